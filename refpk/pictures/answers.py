"""`refpk.plot`: what is to be drawn of an instance and an answer."""

from typing import TYPE_CHECKING

from refpk.errors import InputError
from refpk.extras import require
from refpk.formats.files import printable
from refpk.limits import limited
from refpk.methods import solve
from refpk.model.answer import Answer
from refpk.model.arguments import range_for, require_instance, require_one
from refpk.model.box import Box, Ends
from refpk.model.instance import Instance
from refpk.model.lines import Span
from refpk.model.numbers import Number
from refpk.model.problem import Problem
from refpk.paper.half import half_approximation
from refpk.parametric.exact import exact
from refpk.pictures.maps import judged_map
from verify.verdicts.certifier import certify
from verify.verdicts.claims import Defect, stated_claims, true_lines
from verify.verdicts.verdict import Verdict

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def judged_figure(
    instance: Instance,
    answer: Answer,
    eps: Number | None,
    span: Span | Box,
    title: str,
    extras: tuple[bool, bool],
    kernel: bool = True,
) -> tuple["Figure", Verdict]:
    """Judge the answer and draw it. Raise Defect if its pieces hold no packings to draw."""
    from refpk.pictures.figure import Scene, draw

    if any(extras):
        require_one(span, "a picture of φ or of the hull")
    if isinstance(span, Box):
        return judged_map(instance, answer, eps, span, title, kernel)
    verdict = certify(instance, answer, eps, lo=span.lo, hi=span.hi, kernel=kernel)
    whole = Problem.whole(instance)
    claims = stated_claims(answer, true_lines(instance, whole, answer), span)
    problem = whole.fitting()
    phi = half_approximation(problem, span=span) if any(extras) else []
    optimum = exact(problem, verdict.eps, span, kernel)
    return draw(
        Scene(printable(title), whole.scale, optimum, claims, verdict, phi), *extras
    ), verdict


def plot(
    instance: Instance,
    answer: Answer | None = None,
    eps: Number | None = None,
    *,
    lo: Ends = None,
    hi: Ends = None,
    phi: bool = False,
    hull: bool = False,
    title: str = "the answer",
    time_limit: float | None = None,
    memory_limit: float | None = None,
) -> "Figure":
    """Return a matplotlib figure of p* and the answer; without an answer, solve first.

    With two parameters it is a map of where each packing is the answer's best.

    Parameters
    ----------
    instance, answer, eps, lo, hi, time_limit, memory_limit
        As for `verify.certify`.
    phi, hull
        They add the paper's 1/2-approximation, and a panel of slopes and intercepts.
    title
        It stands before the verdict, above the figure.

    Raises
    ------
    InputError
        If an argument is malformed, or the answer's pieces are no packings.
    LimitError
        At a limit.
    """
    require_instance(instance)
    require("matplotlib", "plot", "a plot")
    with limited(time_limit, memory_limit):
        span = range_for(instance, lo, hi)
        if answer is None:
            answer = solve(instance, eps or 0, lo=lo, hi=hi)
        try:
            figure, _ = judged_figure(instance, answer, eps, span, title, (phi, hull))
        except Defect as defect:
            raise InputError(f"there is nothing to draw: {defect.reason}") from None
    return figure
