"""`refpk plot`."""

from pathlib import Path
from typing import Annotated

from refpk.cli.ending import Outputs
from refpk.cli.flags import AnswerPath, AsJson, FirstItem, InstancePath, Solving, option
from refpk.cli.reading_flags import Reading
from refpk.cli.terminal import complain, say
from refpk.formats.documents import write_document
from refpk.formats.files import label
from refpk.formats.outputs import check_outputs
from refpk.pictures.answers import judged_figure
from refpk.pictures.saving import PICTURES, check_picture, save_picture
from verify.account import Status
from verify.verdicts.claims import Defect
from verify.verdicts.verdict import verdict_document


def plot(
    path: InstancePath,
    output: Annotated[str, option("-o --output", "FILE", "A .png, .svg or .pdf file.")],
    solving: Solving,
    reading: Reading,
    answer_path: AnswerPath = None,
    phi: Annotated[
        bool, option("--phi", None, "Also draw φ, the paper's estimate of the optimum.")
    ] = False,
    hull: Annotated[
        bool, option("--hull", None, "Also draw each packing as a point (slope, intercept).")
    ] = False,
    first_item: FirstItem = 0,
    as_json: AsJson = False,
) -> int:
    """Draw the optimum and an answer, with their ratio below."""
    check_outputs([(output, PICTURES)], [path, answer_path])
    outputs = Outputs([output])
    with solving.limits(outputs):
        check_picture(output)
        span, instance = solving.span, reading.instance(path)
        answer = solving.given(instance, answer_path, first_item) or solving.answer(instance)
        title, kernel = Path(label(path)).name, not solving.no_kernel
        try:
            figure, verdict = judged_figure(
                instance, answer, solving.eps, span, title, (phi, hull), kernel
            )
        except Defect as defect:
            complain(f"refuted, and there is nothing to draw: {defect.reason}")
            outputs.warn_of_older()
            return Status.REFUTED
        save_picture(figure, output)
    if as_json:
        write_document("-", verdict_document(verdict) | {"plot": output})
    else:
        say(f"wrote {output}")
    return Status.DONE
