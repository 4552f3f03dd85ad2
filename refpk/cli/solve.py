"""`refpk solve`."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Annotated, Any, NamedTuple

from refpk.cli.ending import conclude
from refpk.cli.flags import AsJson, Compact, Everything, InstancePath, LambdaName, Solving, option
from refpk.cli.pieces import print_pieces
from refpk.cli.reading_flags import Reading
from refpk.cli.terminal import ITEMS_ALONE, complain, item_list, say, table
from refpk.errors import InputError
from refpk.formats.answers import plan
from refpk.formats.answers.answer_json import streamed_answer
from refpk.formats.answers.trace_json import trace_document
from refpk.formats.documents import write_document
from refpk.formats.files import FilePath
from refpk.formats.outputs import JSON, check_outputs, write_or_keep
from refpk.formats.writing import (
    ANSWER_SUFFIXES,
    names_a_table,
    names_a_workbook,
    require_compactable,
    write,
)
from refpk.methods import choose
from refpk.model.answer import Answer
from refpk.model.arguments import range_for, require_one
from refpk.model.box import Box
from refpk.model.instance import Instance
from refpk.model.lines import Span
from refpk.model.numbers import End, format_number, rational
from refpk.model.wording import counted, number, place
from refpk.paper.trace import traced
from verify.account import Status
from verify.evidence.best_few import BestFewReport, confirmed, tried, with_proof
from verify.verdicts.verdict import formatted


class _Solved(NamedTuple):
    instance: Instance
    span: Span | Box
    answer: Answer
    few: BestFewReport | None


def solve(
    path: InstancePath,
    solving: Solving,
    reading: Reading,
    output: Annotated[
        str | None, option("-o --output", "FILE", "Save the answer: .json, .csv, .tsv or .xlsx.")
    ] = None,
    at: Annotated[str | None, option("--at", "LAMBDA", "Solve at this one λ only.")] = None,
    trace: Annotated[
        str | None, option("--trace", "FILE", "Save each step of one of the paper's methods.")
    ] = None,
    max_pieces: Annotated[
        int | None, option("--max-pieces", "K", "Find the K packings with the best worst ratio.")
    ] = None,
    proof: Annotated[
        str | None, option("--proof", "FILE", "With --max-pieces, prove that none do better.")
    ] = None,
    compact: Compact = False,
    lambda_name: LambdaName = None,
    as_json: AsJson = False,
    everything: Everything = False,
) -> int:
    """Find a best, or nearly best, packing for every λ."""
    saved, as_json = None if output == "-" else output, as_json or output == "-"
    check_outputs([(saved, ANSWER_SUFFIXES), (trace, JSON), (proof, JSON)], [path])
    if compact and saved:
        require_compactable(saved, Answer)
    if at is not None:
        solving = _narrowed(solving, at)
    choice = choose(solving.asked, solving.method, solving.inner, not solving.no_kernel)
    if max_pieces is not None and (trace or solving.eps is not None):
        raise InputError("--max-pieces finds the least eps; leave out --eps and --trace.")
    if proof is not None and max_pieces is None:
        raise InputError("--proof goes with --max-pieces; for other answers use certify --proof.")
    unwritten: list[str] = []

    def save(file: str | None, write_to: Callable[[FilePath], None]) -> None:
        if file and (error := write_or_keep(file, write_to)):
            unwritten.append(error)

    def work() -> _Solved:
        instance = reading.instance(path)
        if at is not None:
            _require_fitting_length(at, instance)
        span = range_for(instance, solving.lo, solving.hi)
        if trace is None:
            answer = solving.answer(instance, max_pieces)
        else:
            answer, phi, steps = traced(instance, *choice, require_one(span, "a trace"))
            save(trace, partial(write_document, document=trace_document(phi, steps)))
        few = None
        if max_pieces is not None:
            few = confirmed(instance, answer, span, not solving.no_kernel)
            few = replace(few, is_compact=compact)
        verdict = None if few is None else few.in_words
        if few is None and saved and names_a_workbook(saved):
            verdict = tried(instance, answer, span, not solving.no_kernel).verdict
        details: dict[str, Any] = {
            "compact": compact,
            "lambda_name": lambda_name,
            "verdict": verdict,
        }
        save(saved, partial(write, answer, instance=instance, **details))
        if few is not None and max_pieces is not None and proof is not None:
            few = with_proof(few, instance, max_pieces, proof, not solving.no_kernel)
        return _Solved(instance, span, answer, few)

    def print_answer(solved: _Solved) -> None:
        instance, span, answer, few = solved
        if at is not None:
            _print_one(instance, answer, span.lo, everything)
        else:
            _print_pieces(instance, answer, span, everything, None if unwritten else saved)
        if max_pieces is not None:
            _print_bounds(answer, max_pieces)
        if few is not None and few.proved:
            say(f"The proof is in {proof}.")

    def show(solved: _Solved) -> int:
        _, span, answer, few = solved
        for error in unwritten:
            complain(error)
        status: int = Status.DONE
        if few is not None:
            status = conclude(few, as_json, partial(print_answer, solved))
        elif as_json:
            write_document("-", _document(answer, None if at is None else span.lo, compact))
        else:
            print_answer(solved)
        return Status.BAD_INPUT if unwritten else status

    return solving.limits(saved, trace, proof).run(work, show)


def _narrowed(solving: Solving, at: str) -> Solving:
    for value in at.split(","):
        rational(value, "--at")
    if (solving.lo, solving.hi) != (None, None):
        raise InputError("--at names one λ; leave out --from and --to.")
    return replace(solving, lo=at, hi=at)


def _require_fitting_length(at: str, instance: Instance) -> None:
    given = len(at.split(","))
    if instance.items and given not in (1, instance.parameters):
        wanted = counted(instance.parameters, "parameter")
        raise InputError(f"--at has {given} values, for {wanted}.")


def _document(answer: Answer, point: End | tuple[End, ...] | None, compact: bool) -> dict[str, Any]:
    document = streamed_answer(answer, compact)
    if point is not None:
        document |= {
            "lambda": formatted(point),
            "profit": format_number(answer.at(point).profit(point)),
        }
    return document


def _print_one(
    instance: Instance, answer: Answer, point: End | tuple[End, ...], everything: bool
) -> None:
    piece = answer.at(point)
    items = piece.items
    weight = sum(instance.items[i].weight for i in items)
    full = everything or len(items) <= ITEMS_ALONE
    table(
        [
            ("λ", place(point)),
            ("profit", number(piece.profit(point), True)),
            ("weight", f"{number(weight)} of {number(instance.capacity)}"),
            ("items", item_list(instance, items, full)),
            ("method", f"{answer.method}, eps = {number(answer.eps)}"),
        ]
    )
    if not full:
        say("Shortened. For everything, add --all or --json.")


def _print_pieces(
    instance: Instance, answer: Answer, span: Span | Box, everything: bool, saved: str | None
) -> None:
    heading = f"{counted(len(answer.pieces), 'piece')} on {span}"
    say(f"{heading}; method {answer.method}, eps = {number(answer.eps)}")
    is_shortened = print_pieces(instance, answer, everything)
    if saved and names_a_workbook(saved):
        say(f"The whole answer is in {saved}. Its sheet {plan.TITLE} is the one for people.")
    elif saved and answer.eps and names_a_table(saved):
        advice = f"A table holds no eps, so certify it with --eps {format_number(answer.eps)}."
        say(f"The pieces are in {saved}. {advice}")
    elif saved:
        say(f"The whole answer is in {saved}.")
    elif is_shortened:
        say("To see everything exactly, add --all, --json or -o FILE.")


def _print_bounds(answer: Answer, most: int) -> None:
    if not answer.eps:
        say("This is optimal at every λ.")
        return
    least, best = (number(1 - (eps or 0)) for eps in (answer.eps, answer.eps_at_least))
    more = "more" if answer.eps == answer.eps_at_least else f"more than {best}"
    say(f"At every λ this earns at least {least} of the optimum.")
    say(f"No answer of {counted(most, 'piece')} can promise {more}.")
