"""`refpk solve`."""

from dataclasses import replace
from typing import Annotated

from refpk.cli.ending import Outputs
from refpk.cli.flags import AsJson, Everything, InstancePath, Solving, option
from refpk.cli.reading_flags import Reading
from refpk.cli.terminal import ITEMS_ALONE, abridged, item_list, say, table
from refpk.errors import InputError
from refpk.formats.answers.answer_json import answer_document
from refpk.formats.answers.trace_json import trace_document
from refpk.formats.documents import render, write_document
from refpk.formats.files import write_text
from refpk.formats.outputs import JSON, check_outputs
from refpk.formats.writing import ANSWER_SUFFIXES, write
from refpk.methods import choose
from refpk.model.answer import Answer
from refpk.model.arguments import range_for, require_one
from refpk.model.instance import Instance
from refpk.model.numbers import End, Rational, rational, spell
from refpk.model.wording import counted, number, place, short_number, slope_headings
from refpk.paper.trace import traced
from verify.account import Status
from verify.verdicts.verdict import spelled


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
    as_json: AsJson = False,
    everything: Everything = False,
) -> int:
    """Find a best, or nearly best, packing for every λ."""
    saved = None if output == "-" else output
    check_outputs([(saved, ANSWER_SUFFIXES), (trace, JSON)], [path])
    if at is not None:
        for value in at.split(","):
            rational(value, "--at")
        if (solving.lo, solving.hi) != (None, None):
            raise InputError("--at names one λ; leave out --from and --to.")
        solving = replace(solving, lo=at, hi=at)
    choice = choose(solving.asked, solving.method, solving.inner, not solving.no_kernel)
    with solving.limits(Outputs([saved, trace])):
        instance = reading.instance(path)
        span = range_for(instance, solving.lo, solving.hi)
        point = None if at is None else span.lo
        if trace is None:
            answer = solving.answer(instance)
        else:
            answer, phi, steps = traced(instance, *choice, require_one(span, "a trace"))
            write_document(trace, trace_document(phi, steps))
        if saved:
            write(answer, saved, instance=instance)
        text = ""
        if as_json or output == "-":
            document = answer_document(answer)
            if point is not None:
                profit = answer.at(point).profit(point)
                document |= {"lambda": spelled(point), "profit": spell(profit)}
            text = render(document) + "\n"
    if text:
        write_text("-", text)
    elif point is not None:
        _print_one(instance, answer, point, everything)
    else:
        heading = f"{counted(len(answer.pieces), 'piece')} on {span}"
        say(f"{heading}; method {answer.method}, eps = {number(answer.eps)}")
        _print_pieces(instance, answer, everything, saved)
    return Status.DONE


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


def _print_pieces(instance: Instance, answer: Answer, everything: bool, saved: str | None) -> None:
    ends = ["from", "to"] if instance.parameters == 1 else []
    rows = [["piece", *ends, "intercept", *slope_headings(instance.parameters), "items"]]
    for entry in abridged(list(enumerate(answer.pieces)), everything):
        if entry is None:
            rows.append(["…"])
        else:
            k, piece = entry
            numbers: list[Rational | End | None] = [piece.lo, piece.hi] if ends else []
            numbers += [piece.intercept, *(piece.slopes or ())]
            cells = (number(x, True) if everything else short_number(x) for x in numbers)
            rows.append([str(k), *cells, item_list(instance, piece.items, everything)])
    table(rows)
    if saved:
        say(f"The whole answer is in {saved}.")
    elif not everything and any("…" in cell or cell[0] == "≈" for row in rows for cell in row):
        say("Shortened. For everything, add --all, --json or -o FILE.")
