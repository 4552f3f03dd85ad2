"""`refpk plot`."""

from pathlib import Path
from typing import Annotated, Any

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
from refpk.model.instance import Instance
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
    title, kernel = Path(label(path)).name, not solving.no_kernel

    def of_answer(instance: Instance) -> tuple[Any, Report]:
        span = range_for(instance, solving.lo, solving.hi)
        answer = solving.given(instance, answer_path, first_item) or solving.answer(instance)
        parts = {"phi": phi, "hull": hull, "timeline": timeline}
        return judged_figure(instance, answer, solving.eps, span, title, kernel=kernel, **parts)

    def of_front(instance: Instance, front: str) -> tuple[Any, Report]:
        box = front_range(solving.lo, solving.hi, instance.parameters)
        if answer_path or not isinstance(box, Box):
            raise InputError("--front takes three objectives or more, and no ANSWER.")
        options = FrontOptions(instance, None, reading.picked(), reading.decimal, first_item)
        return judged_front(front, options, solving.asked, box, title, kernel)

    def draw() -> Report | Defect:
        check_picture(output)
        instance = reading.instance(path)
        try:
            figure, report = of_answer(instance) if front is None else of_front(instance, front)
        except Defect as defect:
            return defect
        save_picture(figure, output)
        return report

    def show(result: Report | Defect) -> int:
        if isinstance(result, Defect):
            complain(f"refuted, and there is nothing to draw: {result.reason}")
            return Status.REFUTED
        if as_json:
            write_document("-", result.to_dict() | {"plot": output})
        else:
            say(f"wrote {output}")
        return Status.DONE

    return solving.limits(output).run(draw, show)
