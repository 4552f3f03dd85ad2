"""`refpk plot`."""

import io
from pathlib import Path
from typing import Annotated

from refpk.cli.ending import Outputs
from refpk.cli.options import (
    AnswerPath,
    AsJson,
    InstancePath,
    Reading,
    Solving,
    check_outputs,
    option,
)
from refpk.cli.terminal import Status, complain, say
from refpk.errors import InputError
from refpk.extras import require
from refpk.formats.documents import write_document
from refpk.formats.files import label, printable, write_bytes
from refpk.paper.half import half_approximation
from refpk.parametric.exact import exact
from refpk.problem import Problem
from verify.verdicts.certifier import certify
from verify.verdicts.claims import Defect, stated_claims, true_lines
from verify.verdicts.verdict import verdict_document

_FORMATS = (".png", ".svg", ".pdf")


def plot(
    path: InstancePath,
    output: Annotated[str, option("-o --output", "FILE", "A .png, .svg or .pdf file.")],
    solving: Solving,
    reading: Reading,
    answer_path: AnswerPath = None,
    phi: Annotated[bool, option("--phi", None, "Also draw the 1/2-approximation φ.")] = False,
    hull: Annotated[bool, option("--hull", None, "Also draw the slope-intercept hull.")] = False,
    as_json: AsJson = False,
) -> int:
    """Draw p*, the guarantee and an answer, with their ratio below."""
    if (suffix := Path(output).suffix.lower()) not in _FORMATS:
        raise InputError(f"{output}: a plot's name must end in {', '.join(_FORMATS)}.")
    check_outputs([output], [path, answer_path])
    outputs = Outputs([output])
    with solving.limits(outputs):
        require("matplotlib", "plot", "plot")
        from refpk.cli.figure import Scene, draw

        span, instance = solving.span, reading.instance(path)
        answer = solving.answer_or_given(instance, answer_path)
        verdict = certify(
            instance, answer, solving.eps, lo=span.lo, hi=span.hi, kernel=not solving.no_kernel
        )
        whole = Problem.whole(instance)
        try:
            claims = stated_claims(answer, true_lines(instance, whole, answer), span)
        except Defect as defect:
            complain(f"refuted, and there is nothing to draw: {defect.reason}")
            outputs.warn_of_older()
            return Status.REFUTED
        problem = whole.fitting()
        scene = Scene(
            printable(Path(label(path)).name),
            whole.scale,
            exact(problem, verdict.eps, span, not solving.no_kernel),
            claims,
            verdict,
            half_approximation(problem, span=span) if phi or hull else [],
        )
        stream = io.BytesIO()
        draw(scene, phi, hull).savefig(stream, format=suffix[1:], dpi=120)
    write_bytes(output, stream.getvalue())
    if as_json:
        write_document("-", verdict_document(verdict) | {"plot": output})
    else:
        say(f"wrote {output}")
    return Status.DONE
