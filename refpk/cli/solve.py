"""`refpk solve`."""

from collections.abc import Iterator
from functools import cache, partial
from typing import Annotated

from refpk.cli.ending import conclude, deliver
from refpk.cli.flags import AsJson, Compact, Everything, InstancePath, LambdaName, Solving, option
from refpk.cli.pieces import print_pieces
from refpk.cli.reading_flags import Reading
from refpk.cli.terminal import ITEMS_ALONE, item_list, say, table
from refpk.formats.answers import plan
from refpk.formats.answers.plan_text import may_lose
from refpk.formats.outputs import JSON, check_outputs
from refpk.formats.writing import ANSWER_SUFFIXES, names_a_table, names_a_workbook
from refpk.model.answer import Answer
from refpk.model.box import Place, Range
from refpk.model.budgets import budgets_of
from refpk.model.instance import Instance
from refpk.model.numbers import format_decimal, format_number
from refpk.model.wording import counted, number, place
from verify.evidence.solving import SolveReport, solve_with_evidence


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
    instance = cache(partial(reading.instance, path))

    def work() -> SolveReport:
        return solve_with_evidence(
            instance(),
            solving.eps,
            at=at,
            max_pieces=max_pieces,
            output=saved,
            compact=compact,
            lambda_name=lambda_name,
            trace=trace,
            proof=proof,
            **solving.keywords(),
        )

    def print_answer(report: SolveReport) -> None:
        if report.at is not None:
            _print_one(instance(), report.answer, report.at, everything)
        else:
            kept = None if report.unwritten else saved
            _print_pieces(instance(), report.answer, report.span, everything, kept)
        if max_pieces is not None:
            _print_bounds(instance(), report.answer, max_pieces)
        if report.proved:
            say(f"The proof is in {proof}.")

    def show(report: SolveReport) -> int:
        end = deliver if report.verdict is None else conclude
        return end(report, as_json, partial(print_answer, report))

    return solving.limits(saved, trace, proof).run(work, show)


def _print_one(instance: Instance, answer: Answer, point: Place, everything: bool) -> None:
    piece = answer.at(point)
    items = piece.items
    full = everything or len(items) <= ITEMS_ALONE
    table(
        [
            ("λ", place(point)),
            ("profit", number(piece.profit(point), True)),
            *_budgets(instance, set(items)),
            ("items", item_list(instance, items, full)),
            ("method", f"{answer.method}, eps = {number(answer.eps)}"),
        ]
    )
    if not full:
        say("Shortened. For everything, add --all or --json.")


def _budgets(instance: Instance, packed: set[int]) -> Iterator[tuple[str, str]]:
    """Yield what a packing uses of the capacity, and of each further budget."""
    weight = sum(instance.items[i].weight for i in packed)
    if not instance.constraints:
        yield "weight", f"{number(weight)} of {number(instance.capacity)}"
        return
    for budget in budgets_of(instance):
        yield budget.name, f"{format_decimal(budget.total(packed))}, which must be {budget.limits}"


def _print_pieces(
    instance: Instance, answer: Answer, span: Range, everything: bool, saved: str | None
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


def _print_bounds(instance: Instance, answer: Answer, most: int) -> None:
    if not answer.eps:
        say("This is optimal at every λ.")
        return
    if may_lose(answer, instance):
        lost, least_lost = number(answer.eps), number(answer.eps_at_least or 0)
        less = "less" if answer.eps == answer.eps_at_least else f"less than {least_lost}"
        say(f"At every λ this falls short by at most {lost} of the optimum's absolute value.")
        say(f"No answer of {counted(most, 'piece')} can promise to lose {less}.")
        return
    least, best = (number(1 - (eps or 0)) for eps in (answer.eps, answer.eps_at_least))
    more = "more" if answer.eps == answer.eps_at_least else f"more than {best}"
    say(f"At every λ this earns at least {least} of the optimum.")
    say(f"No answer of {counted(most, 'piece')} can promise {more}.")
