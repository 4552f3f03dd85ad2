"""`verify.certify`: judge all that an answer states, which is its guarantee and its least ε."""

from dataclasses import replace
from fractions import Fraction

from refpk.errors import InternalError, LimitError, cause_of
from refpk.limits import limited, share_of_time
from refpk.model.answer import Answer
from refpk.model.arguments import range_for, require_answer, require_instance
from refpk.model.box import Box, Ends
from refpk.model.instance import Instance
from refpk.model.lines import Span, upper_envelope
from refpk.model.numbers import Number, format_number, tolerance
from refpk.model.problem import Problem
from refpk.model.wording import counted
from verify.account import Unchecked
from verify.verdicts.certifier import judge
from verify.verdicts.hints import with_hint
from verify.verdicts.verdict import Verdict
from verify.verdicts.worst_ratio import QUOTA

LEAST_EPS = "eps_at_least"
"""The fault of an answer that keeps its guarantee, but is not as near to the best as it states."""


def certify(
    instance: Instance,
    answer: Answer,
    eps: Number | None = None,
    *,
    lo: Ends = None,
    hi: Ends = None,
    time_limit: float | None = None,
    memory_limit: float | None = None,
    kernel: bool = True,
) -> Verdict:
    """Decide whether the answer earns at least p* - eps·|p*| for every λ from `lo` to `hi`.

    If the answer states an `eps_at_least`, that is checked too, on the range that its pieces cover.

    Parameters
    ----------
    instance, answer
        The items, and the packings that are claimed to be good enough.
    eps
        The share of the optimum that may be lost. The default is the answer's own, or else 0.
    lo, hi
        The range of λ. An end that is left out is infinite. With several parameters, give one
        value for all of them, or a list.
    time_limit, memory_limit
        In seconds and in MiB.
    kernel
        False does without compiled code.

    Returns
    -------
    Verdict
        It is true only if the answer is certified. At a limit it is "undecided".

    Raises
    ------
    InputError
        If an argument is malformed. A wrong answer is refuted, and raises nothing.

    >>> import refpk
    >>> instance = refpk.Instance(1, [(1, 2, 0), (1, 1, 0)])
    >>> verdict = certify(instance, refpk.Answer([refpk.Piece("-inf", "inf", [1])]), "1/3")
    >>> verdict.verdict, verdict.worst_ratio, verdict.witness.better_items
    ('refuted', Fraction(1, 2), (0,))
    """
    require_instance(instance)
    require_answer(answer)
    asked = tolerance((answer.eps or 0) if eps is None else eps)
    with limited(time_limit, memory_limit):
        span = range_for(instance, lo, hi)

        def passes(other: Answer, eps: Fraction) -> bool:
            return bool(judge(instance, other, eps, span, QUOTA, kernel))

        verdict = judge(instance, answer, asked, span, kernel=kernel)
        if eps is None:
            verdict = replace(verdict, eps_source="default" if answer.eps is None else "answer")
        if verdict and answer.eps_at_least:
            return _with_least_eps(verdict, instance, answer, kernel)
        return with_hint(verdict, instance, answer, passes)


def _with_least_eps(verdict: Verdict, instance: Instance, answer: Answer, kernel: bool) -> Verdict:
    def unchecked(why: str) -> Verdict:
        part = Unchecked("claim", f"{LEAST_EPS} is open: {why}", 1, waived=False)
        return replace(verdict, left=(*verdict.left, part))

    least, span = answer.eps_at_least or Fraction(0), verdict.range
    if isinstance(span, Box):
        return unchecked("it can be checked only for one parameter")
    if ends := [end for p in answer.pieces for end in (p.lo, p.hi) if end is not None]:
        span = Span(min(ends), max(ends))
    try:
        with limited(share_of_time(9 / 10)):
            rival = _better_than(least, instance, len(answer.pieces), span, kernel)
    except (LimitError, MemoryError) as error:
        return unchecked(cause_of(error))
    stated = f"no answer of {counted(len(answer.pieces), 'piece')} has an eps below"
    stated += f" {format_number(least)} on {span}"
    if rival is None:
        return replace(verdict, reason=f"{verdict.reason} As its {LEAST_EPS} states, {stated}.")
    packings = " and ".join(str(list(piece.items)) for piece in rival.pieces)
    reason = (
        f"The guarantee holds, but its {LEAST_EPS} states that {stated}, and the items {packings} "
        f"have {format_number(rival.eps or 0)}."
    )
    return replace(verdict, verdict="refuted", fault=LEAST_EPS, reason=reason)


def _better_than(
    least: Fraction, instance: Instance, most: int, span: Span, kernel: bool
) -> Answer | None:
    """Return an answer of so many pieces with a lower ε, which the certifier has confirmed."""
    from refpk.decisions.best_few import Covers, near_optimum, true_ratio  # They import numpy.

    problem = Problem.of(instance)
    optimum, known = near_optimum(problem, span, kernel)
    covers = Covers(problem, optimum, most, kernel)
    if (packings := covers.better_than(1 - least)) is None:
        return None
    eps = 1 - true_ratio(problem, covers.worst_ratio(packings), known)
    if eps >= least:
        raise LimitError("a limit was reached before the optimum was known closely enough")
    rival = Answer(problem.pieces(upper_envelope(packings, span)), eps)
    confirmation = judge(instance, rival, eps, span, kernel=kernel)
    if confirmation.verdict == "refuted":
        raise InternalError(f"the packings that refute {LEAST_EPS} are no better")
    if not confirmation:
        raise LimitError("a limit was reached while better packings were being confirmed")
    return rival
