"""Which items an answer packs at which λ: a bar for each item whose fate changes."""

from fractions import Fraction

from matplotlib.figure import Figure

from refpk.formats.files import printable
from refpk.model.instance import Instance
from refpk.model.lines import Span
from refpk.model.wording import counted
from refpk.pictures.captions import Captions
from refpk.pictures.rulers import Ruler, window

_MOST_NAMED = 120
_LONGEST_NAME = 40


def draw_timeline(
    captions: Captions, instance: Instance, stretches: list[list[Span]], span: Span
) -> Figure:
    """`stretches` holds, for each item, the λ at which it is packed."""
    packed = [k for k, parts in enumerate(stretches) if parts]
    always = [k for k in packed if stretches[k] == [span]]
    shown = packed if len(packed) <= _MOST_NAMED else [k for k in packed if stretches[k] != [span]]
    shown.sort(key=lambda k: (stretches[k][0].lo, stretches[k][-1].hi))
    lo, hi = window([end for parts in stretches for part in parts for end in part], span)
    x = Ruler.spanning(lo, hi)

    height = 1.8 + 0.2 * min(len(shown), _MOST_NAMED)
    figure = Figure(figsize=(9, height), layout="constrained")
    panel = figure.subplots()
    bars = [
        (row, part.within(Span(lo, hi))) for row, k in enumerate(shown) for part in stretches[k]
    ]
    starts, ends = ([x(Fraction(part[side])) for _, part in bars] for side in (0, 1))
    thickness = 9 * min(1, _MOST_NAMED / max(1, len(shown)))
    rows = [row for row, _ in bars]
    panel.hlines(rows, starts, ends, color="#3aa0e8", linewidth=thickness)
    # A mark at each start keeps a bar in sight that is shorter than a pixel.
    panel.plot(starts, rows, "|", color="#3aa0e8", markersize=thickness, clip_on=False)
    if len(shown) <= _MOST_NAMED:
        names = [printable(f"{k} {instance.items[k].name or ''}"[:_LONGEST_NAME]) for k in shown]
        panel.set_yticks(range(len(shown)), names, parse_math=False, fontsize=8)
    else:
        panel.set(yticks=[], ylabel=f"{len(shown):,} items, by where they enter")
    panel.set(xlim=(x(lo), x(hi)), ylim=(len(shown), -1))
    x.mark(panel.xaxis, captions.parameters[0])
    panel.grid(axis="x", alpha=0.25)
    never = counted(len(stretches) - len(packed), "item")
    panel.set_title(f"always packed: {counted(len(always), 'item')}; never: {never}", fontsize=9)
    figure.suptitle(f"{captions.title}: where each item is packed", parse_math=False)
    return figure
