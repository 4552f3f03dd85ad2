"""`refpk.plot`: what is to be drawn of an instance and an answer."""

from collections.abc import Sequence
from itertools import pairwise
from typing import TYPE_CHECKING, Any

from refpk.decisions.ranges import ranges_of_items
from refpk.errors import InputError
from refpk.keywords import keyword
from refpk.limits import limited
from refpk.methods import solve
from refpk.model.answer import Answer
from refpk.model.arguments import range_for, refuse_constraints, require_instance, require_one
from refpk.model.bitsets import mask_of
from refpk.model.box import Box, Ends, Range
from refpk.model.instance import Instance
from refpk.model.lines import Segment, Span
from refpk.model.numbers import Number
from refpk.model.points import Packing
from refpk.model.problem import Problem
from refpk.paper.half import half_approximation
from refpk.parametric.exact import exact
from refpk.pictures.captions import Captions
from refpk.pictures.fronts import judged_front
from refpk.pictures.maps import judged_map
from refpk.pictures.saving import require_matplotlib, without_latex
from verify.evidence.stated import certify
from verify.fronts.audit import UNSTATED
from verify.verdicts.cells import Claim
from verify.verdicts.claims import Defect, stated_claims, true_lines
from verify.verdicts.verdict import Verdict

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_TITLE = "the answer"


def judged_figure(
    instance: Instance,
    answer: Answer,
    eps: Number | None,
    span: Range,
    captions: Captions,
    *,
    phi: bool,
    hull: bool,
    timeline: bool,
    kernel: bool = True,
) -> tuple["Figure", Verdict]:
    """Judge the answer and draw it. Raise Defect if its pieces hold no packings to draw."""
    from refpk.pictures.figure import Scene, draw

    if phi or hull or timeline:
        require_one(span, "a picture of φ, of the hull or of the items")
    if timeline and (phi or hull):
        raise InputError(f"{keyword('timeline')} is a picture of its own, without φ and the hull.")
    if phi:
        refuse_constraints(instance, "the paper's φ")
    if isinstance(span, Box):
        return judged_map(instance, answer, eps, span, captions, kernel)
    verdict = certify(instance, answer, eps, lo=span.lo, hi=span.hi, kernel=kernel)
    claims = stated_claims(answer, true_lines(instance, answer, span), span)
    if timeline:
        return _timeline(instance, answer, claims, span, captions), verdict
    problem = Problem.of(instance)
    has_phi = (phi or hull) and not instance.constraints
    estimate = half_approximation(problem, span=span) if has_phi else []
    optimum = exact(problem, verdict.eps, span, kernel)
    scene = Scene(captions, span, problem.scale, optimum, claims, verdict, estimate)
    return draw(scene, phi, hull), verdict


def _timeline(
    instance: Instance, answer: Answer, claims: list[Claim], span: Span, captions: Captions
) -> "Figure":
    from refpk.pictures.timeline import draw_timeline

    if not claims or any(left.span.hi != right.span.lo for left, right in pairwise(claims)):
        raise InputError("the items cannot be drawn, since the pieces leave a gap or overlap.")
    segments = [
        Segment(c.span, Packing(mask=mask_of(answer.pieces[c.piece].items))) for c in claims
    ]
    stretches = ranges_of_items(len(instance.items), segments)
    return draw_timeline(captions, instance, stretches, span)


def plot(
    instance: Instance,
    answer: Answer | None = None,
    eps: Number | None = None,
    *,
    lo: Ends = None,
    hi: Ends = None,
    phi: bool = False,
    hull: bool = False,
    timeline: bool = False,
    title: str = _TITLE,
    time_limit: float | None = None,
    memory_limit: float | None = None,
    front: Any = None,
    pareto: bool = False,
    negated: bool = False,
    front_columns: Sequence[int] | None = None,
    first_item: int = 0,
    lambda_name: str | None = None,
) -> "Figure":
    """Return a matplotlib figure of p* and the answer; without an answer, solve first.

    With two parameters it is a map of where each packing is the answer's best.

    Parameters
    ----------
    instance, answer, eps, lo, hi, time_limit, memory_limit
        As for `verify.certify`.
    phi, hull
        They add the paper's 1/2-approximation, and a panel of slopes and intercepts.
    timeline
        It draws instead which items the answer packs at which λ.
    title, lambda_name
        What stands before the verdict, above the figure; and what λ is called. With several
        parameters, set their names apart with commas.
    front, negated, front_columns, first_item
        In place of an answer: a solver's points and how to read them, as for `certify_front`.
    pareto
        It draws the whole Pareto front of two or three objectives, and `front` against that.

    Raises
    ------
    InputError
        If an argument is malformed, or the answer's pieces are no packings.
    LimitError
        At a limit.
    """
    require_instance(instance)
    require_matplotlib()
    is_front = pareto or front is not None
    title = "the points" if is_front and title == _TITLE else title
    captions = Captions.of(instance, title, lambda_name, is_front)
    with limited(time_limit, memory_limit):
        if is_front:
            if answer is not None or phi or hull or timeline:
                raise InputError("a front is drawn without an answer, phi, hull and timeline.")
            asked = {"lo": lo, "hi": hi, "eps": UNSTATED if eps is None else eps, "pareto": pareto}
            reading = {"negated": negated, "front_columns": front_columns, "first_item": first_item}
            figure, _ = judged_front(instance, front, captions, kernel=True, **asked, **reading)
            return without_latex(figure)
        span = range_for(instance, lo, hi)
        if answer is None:
            answer = solve(instance, eps or 0, lo=lo, hi=hi)
        try:
            figure, _ = judged_figure(
                instance, answer, eps, span, captions, phi=phi, hull=hull, timeline=timeline
            )
        except Defect as defect:
            raise InputError(f"there is nothing to draw: {defect.reason}") from None
    return without_latex(figure)
