"""`refpk plot`."""

from pathlib import Path
from typing import Annotated

from refpk.cli.flags import AnswerPath, AsJson, FirstItem, InstancePath, Solving, option
from refpk.cli.reading_flags import Reading
from refpk.cli.terminal import complain, say
from refpk.errors import InputError
from refpk.formats.documents import write_document
from refpk.formats.files import label
from refpk.formats.fronts.points import FrontOptions
from refpk.formats.outputs import check_outputs
from refpk.model.arguments import range_for
from refpk.model.box import Box
from refpk.pictures.answers import judged_figure
from refpk.pictures.maps import judged_front
from refpk.pictures.saving import PICTURES, check_picture, save_picture
from verify.account import Report, Status
from verify.fronts.audit import front_range
from verify.verdicts.claims import Defect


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
    timeline: Annotated[
        bool, option("--timeline", None, "Draw instead which items are packed at which λ.")
    ] = False,
    front: Annotated[
        str | None, option("--front", "FILE", "Draw a front of three objectives, not an answer.")
    ] = None,
    first_item: FirstItem = 0,
    as_json: AsJson = False,
) -> int:
    """Draw the optimum and an answer, with their ratio below; for two parameters, a map."""
    check_outputs([(output, PICTURES)], [path, answer_path, front])
    limits = solving.limits(output)
    with limits.enforced():
        check_picture(output)
        instance, title = reading.instance(path), Path(label(path)).name
        kernel = not solving.no_kernel
        report: Report
        try:
            if front is None:
                span = range_for(instance, solving.lo, solving.hi)
                answer = solving.given(instance, answer_path, first_item) or solving.answer(
                    instance
                )
                figure, report = judged_figure(
                    instance,
                    answer,
                    solving.eps,
                    span,
                    title,
                    phi=phi,
                    hull=hull,
                    timeline=timeline,
                    kernel=kernel,
                )
            else:
                box = front_range(solving.lo, solving.hi, instance.parameters)
                if answer_path or not isinstance(box, Box):
                    raise InputError("--front takes three objectives or more, and no ANSWER.")
                options = FrontOptions(
                    instance, None, reading.picked(), reading.decimal, first_item
                )
                figure, report = judged_front(front, options, solving.asked, box, title, kernel)
        except Defect as defect:
            complain(f"refuted, and there is nothing to draw: {defect.reason}")
            limits.outputs.warn_of_older()
            return Status.REFUTED
        save_picture(figure, output)
    if as_json:
        write_document("-", report.to_dict() | {"plot": output})
    else:
        say(f"wrote {output}")
    return Status.DONE
