"""`refpk ranges`."""

from collections.abc import Sequence
from fractions import Fraction
from functools import cache, partial
from typing import Annotated, Any

import refpk
from refpk.cli.ending import Limits
from refpk.cli.flags import (
    AsJson,
    Everything,
    From,
    InstancePath,
    MemoryLimit,
    NoKernel,
    TimeLimit,
    To,
    option,
)
from refpk.cli.pieces import is_decimal, written
from refpk.cli.reading_flags import Reading
from refpk.cli.terminal import ITEMS_ALONE, item_list, say, table
from refpk.formats.documents import write_document
from refpk.model.instance import Instance
from refpk.model.lines import Span
from refpk.model.names import Names
from refpk.model.numbers import End, decimal_places, format_decimal, format_number, tolerance
from verify.account import Status

FORMAT = "refpk-ranges/1"


def ranges(
    path: InstancePath,
    reading: Reading,
    items: Annotated[
        str | None, option("--items", "LIST", "A packing: item numbers or names, with commas.")
    ] = None,
    eps: Annotated[
        str, option("--eps", "E", "The share of the optimum that it may lose, such as 2%.")
    ] = "0",
    lo: From = None,
    hi: To = None,
    no_kernel: NoKernel = False,
    time_limit: TimeLimit = None,
    memory_limit: MemoryLimit = None,
    as_json: AsJson = False,
    everything: Everything = False,
) -> int:
    """Say for which λ a packing is good enough, or for which λ each item is packed."""
    read = cache(partial(reading.instance, path))

    def find() -> Any:
        return refpk.ranges(read(), items, eps, lo=lo, hi=hi, kernel=not no_kernel)

    def show(found: Any) -> int:
        instance = read()
        span, asked = Span.read(lo, hi), tolerance(eps)
        document = {
            "format": FORMAT,
            "eps": format_number(asked),
            "from": format_number(span.lo),
            "to": format_number(span.hi),
        }
        if items is None and as_json:
            entries = [
                {"item": k, "name": item.name, "ranges": _spelled(spans)}
                for k, (item, spans) in enumerate(zip(instance.items, found))
            ]
            write_document("-", {**document, "items": entries})
        elif items is None:
            _print_items(instance, found, span, everything)
        elif as_json:
            packing = Names(instance).numbers(items)
            write_document("-", {**document, "packing": packing, "ranges": _spelled(found)})
        else:
            _print_packing(instance, found, asked, span, everything)
        return Status.DONE

    return Limits(time_limit, memory_limit).run(find, show)


def _spelled(spans: Sequence[Span]) -> list[list[str]]:
    return [[format_number(lo), format_number(hi)] for lo, hi in spans]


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
    (served,), texts = found, _texts(instance, found, everything)
    say(f"The packing is {how} for λ from {texts[served.lo]} to {texts[served.hi]}.")
    if any(text.startswith("≈") for text in texts.values()):
        say(f"Exactly, that is {served}.")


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
