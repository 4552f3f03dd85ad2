"""`refpk ranges`."""

from collections.abc import Sequence
from fractions import Fraction
from functools import partial
from typing import Annotated, Any

import refpk
from refpk.cli.ending import Outputs, RunLimits
from refpk.cli.flags import (
    AsJson,
    Everything,
    From,
    InstancePath,
    LambdaName,
    MemoryLimit,
    NoKernel,
    TimeLimit,
    To,
    option,
)
from refpk.cli.pieces import is_decimal, written
from refpk.cli.reading_flags import Reading
from refpk.cli.terminal import ITEMS_ALONE, complain, item_list, say, table
from refpk.formats.outputs import check_outputs, write_or_keep
from refpk.formats.ranges_writer import Ranges, write_ranges
from refpk.formats.writing import ANSWER_SUFFIXES
from refpk.model.instance import Instance
from refpk.model.lines import Span
from refpk.model.names import Names
from refpk.model.numbers import End, decimal_places, format_decimal, format_number, tolerance
from verify.account import Status


def ranges(
    path: InstancePath,
    reading: Reading,
    items: Annotated[
        str | None, option("--items", "LIST", "A packing: numbers, IDs or names, with commas.")
    ] = None,
    eps: Annotated[
        str, option("--eps", "E", "The share of the optimum that it may lose, such as 2%.")
    ] = "0",
    lo: From = None,
    hi: To = None,
    output: Annotated[
        str | None, option("-o --output", "FILE", "Save the ranges: .json, .csv, .tsv or .xlsx.")
    ] = None,
    lambda_name: LambdaName = None,
    no_kernel: NoKernel = False,
    time_limit: TimeLimit = None,
    memory_limit: MemoryLimit = None,
    as_json: AsJson = False,
    everything: Everything = False,
) -> int:
    """Say for which λ a packing is good enough, or for which λ each item is packed."""
    saved, as_json = None if output == "-" else output, as_json or output == "-"
    check_outputs([(saved, ANSWER_SUFFIXES)], [path])

    def find() -> tuple[Ranges, str | None]:
        instance = reading.instance(path)
        spans: Any = refpk.ranges(instance, items, eps, lo=lo, hi=hi, kernel=not no_kernel)
        packing = None if items is None else Names(instance).numbers(items)
        stretches = spans if packing is None else [spans]
        found = Ranges(instance, Span.read(lo, hi), tolerance(eps), packing, stretches)
        save = partial(write_ranges, found, lambda_name=lambda_name)
        return found, write_or_keep(saved, save) if saved else None

    def show(result: tuple[Ranges, str | None]) -> int:
        found, unwritten = result
        if as_json:
            write_ranges(found, "-")
        elif found.packing is None:
            _print_items(found.instance, found.stretches, found.span, everything)
        else:
            _print_packing(found.instance, found.stretches[0], found.eps, found.span, everything)
            in_full = everything or len(found.packing) <= ITEMS_ALONE
            table([("Its items:", item_list(found.instance, found.packing, in_full))])
        if unwritten:
            complain(unwritten)
        elif saved and not as_json:
            say(f"wrote {saved}")
        return Status.BAD_INPUT if unwritten else Status.DONE

    return RunLimits(time_limit, memory_limit, Outputs([saved])).run(find, show)


def _texts(instance: Instance, spans: Sequence[Span], everything: bool) -> dict[End, str]:
    ends = list(dict.fromkeys(end for span in spans for end in span))
    return dict(zip(ends, written(ends, is_decimal(instance), everything)))


def _print_packing(
    instance: Instance, found: list[Span], eps: Fraction, span: Span, everything: bool
) -> None:
    share = format_number(eps) if decimal_places(eps) is None else f"{format_decimal(100 * eps)}%"
    how = f"within {share} of the optimum" if eps else "optimal"
    if not found:
        say(f"The packing is {how} at no λ in {span}.")
        return
    texts = _texts(instance, found, everything)
    parts = " and ".join(f"from {texts[lo]} to {texts[hi]}" for lo, hi in found)
    say(f"The packing is {how} for λ {parts}.")
    if any(text.startswith("≈") for text in texts.values()):
        say(f"Exactly, that is {' and '.join(map(str, found))}.")


def _print_items(instance: Instance, found: list[list[Span]], span: Span, everything: bool) -> None:
    always = [k for k, spans in enumerate(found) if spans == [span]]
    never = [k for k, spans in enumerate(found) if not spans]
    sometimes = [k for k, spans in enumerate(found) if spans and spans != [span]]
    shown = sometimes if everything else sometimes[:ITEMS_ALONE]
    texts = _texts(instance, [part for k in shown for part in found[k]], everything)
    rows = [("item", f"is packed, for λ in {span}")]
    for k in shown:
        parts = (f"{texts[lo]} to {texts[hi]}" for lo, hi in found[k])
        rows.append((item_list(instance, [k], True), ", ".join(parts)))
    for title, numbers in (("always", always), ("never", never)):
        if numbers:
            rows.append(
                (title, item_list(instance, numbers, everything or len(found) <= ITEMS_ALONE))
            )
    table(rows)
    is_cut = len(shown) < len(sometimes) or len(found) > ITEMS_ALONE
    if not everything and (is_cut or any(text.startswith("≈") for text in texts.values())):
        say("To see everything exactly, add --all or --json.")
