"""`refpk plot`."""

from pathlib import Path
from typing import Annotated, Any

from refpk.cli.certify_front import FrontFlags
from refpk.cli.flags import AnswerPath, AsJson, FirstItem, InstancePath, LambdaName, Solving, option
from refpk.cli.reading_flags import Reading
from refpk.cli.terminal import complain, say
from refpk.errors import InputError
from refpk.formats.documents import write_document
from refpk.formats.files import label
from refpk.formats.outputs import check_outputs
from refpk.model.arguments import range_for
from refpk.model.instance import Instance
from refpk.pictures.answers import judged_figure
from refpk.pictures.captions import Captions
from refpk.pictures.fronts import judged_front
from refpk.pictures.saving import PICTURES, check_picture, save_picture
from verify.account import Report, Status
from verify.verdicts.claims import Defect


def plot(
    path: InstancePath,
    output: Annotated[str, option("-o --output", "FILE", "A .png, .svg or .pdf file.")],
    solving: Solving,
    flags: FrontFlags,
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
    lambda_name: LambdaName = None,
    first_item: FirstItem = 0,
    as_json: AsJson = False,
) -> int:
    """Draw the optimum and an answer, with their ratio below; for two parameters, a map.

    With --pareto, draw the Pareto front, and the points of --front against it.
    """
    check_outputs([(output, PICTURES)], [path, answer_path, flags.front])
    title, kernel = Path(label(path)).name, not solving.no_kernel

    def of_answer(instance: Instance, captions: Captions) -> tuple[Any, Report]:
        span = range_for(instance, solving.lo, solving.hi)
        answer = solving.given(instance, answer_path, first_item) or solving.answer(instance)
        parts = {"phi": phi, "hull": hull, "timeline": timeline}
        return judged_figure(instance, answer, solving.eps, span, captions, kernel=kernel, **parts)

    def of_front(instance: Instance, captions: Captions) -> tuple[Any, Report | None]:
        if answer_path:
            raise InputError("--front and --pareto take no ANSWER.")
        keywords = flags.keywords(solving, reading, first_item)
        if flags.front is None:
            keywords = {key: keywords[key] for key in ("eps", "lo", "hi", "pareto", "kernel")}
        return judged_front(instance, flags.front, captions, **keywords)

    def draw() -> Report | Defect | None:
        check_picture(output)
        instance, is_front = reading.instance(path), flags.pareto or flags.front is not None
        named = None if flags.pareto else lambda_name
        captions = Captions.of(instance, title, named, is_front)
        try:
            figure, report = (of_front if is_front else of_answer)(instance, captions)
        except Defect as defect:
            return defect
        save_picture(figure, output)
        return report

    def show(result: Report | Defect | None) -> int:
        if isinstance(result, Defect):
            complain(f"refuted, and there is nothing to draw: {result.reason}")
            return Status.REFUTED
        if as_json:
            write_document("-", ({} if result is None else result.to_dict()) | {"plot": output})
        else:
            say(f"wrote {output}")
            if hint := getattr(result, "hint", None):
                say(f"hint: {hint}")
        return Status.DONE

    return solving.limits(output).run(draw, show)
