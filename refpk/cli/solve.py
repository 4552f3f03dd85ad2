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
from refpk.model.instance import Instance
from refpk.model.numbers import Rational, rational, spell
from refpk.model.wording import counted, number, short_number
from refpk.paper.trace import traced
from verify.account import Status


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
    place = None if at is None else rational(at, "--at")
    if place is not None:
        if (solving.lo, solving.hi) != (None, None):
            raise InputError("--at names one λ; leave out --from and --to.")
        solving = replace(solving, lo=at, hi=at)
    choice = choose(solving.asked, solving.method, solving.inner, not solving.no_kernel)
    with solving.limits(Outputs([saved, trace])):
        span, instance = solving.span, reading.instance(path)
        if trace is None:
            answer = solving.answer(instance)
        else:
            answer, phi, steps = traced(instance, *choice, span)
            write_document(trace, trace_document(phi, steps))
        if saved:
            write(answer, saved, instance=instance)
        text = ""
        if as_json or output == "-":
            document = answer_document(answer)
            if place is not None:
                profit = answer.at(place).profit(place)
                document |= {"lambda": spell(place), "profit": spell(profit)}
            text = render(document) + "\n"
    if text:
        write_text("-", text)
    elif place is not None:
        _print_one(instance, answer, place, everything)
    else:
        heading = f"{counted(len(answer.pieces), 'piece')} on {span}"
        say(f"{heading}; method {answer.method}, eps = {number(answer.eps)}")
        _print_pieces(instance, answer, everything, saved)
    return Status.DONE


def _print_one(instance: Instance, answer: Answer, place: Rational, everything: bool) -> None:
    piece = answer.at(place)
    items = piece.items
    weight = sum(instance.items[i].weight for i in items)
    full = everything or len(items) <= ITEMS_ALONE
    table(
        [
            ("λ", number(place, True)),
            ("profit", number(piece.profit(place), True)),
            ("weight", f"{number(weight)} of {number(instance.capacity)}"),
            ("items", item_list(instance, items, full)),
            ("method", f"{answer.method}, eps = {number(answer.eps)}"),
        ]
    )
    if not full:
        say("Shortened. For everything, add --all or --json.")


def _print_pieces(instance: Instance, answer: Answer, everything: bool, saved: str | None) -> None:
    rows = [["piece", "from", "to", "intercept", "slope", "items"]]
    for entry in abridged(list(enumerate(answer.pieces)), everything):
        if entry is None:
            rows.append(["…"])
        else:
            k, piece = entry
            numbers = (piece.lo, piece.hi, piece.intercept, piece.slope)
            cells = (number(x, True) if everything else short_number(x) for x in numbers)
            rows.append([str(k), *cells, item_list(instance, piece.items, everything)])
    table(rows)
    if saved:
        say(f"The whole answer is in {saved}.")
    elif not everything and any("…" in cell or cell[0] == "≈" for row in rows for cell in row):
        say("Shortened. For everything, add --all, --json or -o FILE.")
