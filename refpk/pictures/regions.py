"""The map of an answer's cells over two parameters. It is exact up to the moment of drawing."""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import chain
from typing import Any, NamedTuple

from matplotlib import colormaps
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.path import Path

from refpk.errors import InputError
from refpk.model.box import Box
from refpk.model.envelope import envelopes_of
from refpk.model.lines import Span
from refpk.model.numbers import Line, in_common_units
from refpk.model.points import Point, Values, point_at
from refpk.model.wording import counted
from refpk.pictures.captions import Captions
from refpk.pictures.rulers import Ruler

_FEW = 60
_MARK = "#d55e00"
_HEIGHT = math.sqrt(3) / 2
Spot = tuple[float, float]


class Map(NamedTuple):
    title: str
    captions: Captions
    box: Box
    lines: list[Line]
    """The profits of the answer's packings."""
    wanted: list[list[Line]]
    """Of a refuted answer: multiples of the exact one. It fails where it is below all of them."""
    witness: Any
    """A λ to mark, or None."""


def free_axes(box: Box) -> list[int]:
    """Return the two parameters that vary. Raise InputError if there are more or fewer."""
    free = [axis for axis, (lo, hi) in enumerate(box.spans) if lo < hi]
    if len(free) != 2:
        raise InputError(
            f"a map shows two parameters, but the range lets {len(free)} vary; give the others "
            "equal ends."
        )
    return free


def _whole(lines: Sequence[Line]) -> list[Values]:
    numbers, _ = in_common_units(value for line in lines for value in line)
    width = len(lines[0])
    return [tuple(numbers[start : start + width]) for start in range(0, len(numbers), width)]


def _cells(lines: Sequence[Line], box: Box) -> dict[int, list[Point]]:
    """Return each line's corners, in a box that needs no cutting into parts."""
    (envelope,) = envelopes_of(_whole(lines), box)
    return {k: [vertex.corner for vertex in cell] for k, cell in envelope.cells().items()}


def _bad_cells(scene: Map, wanted: list[Line], window: Box) -> list[list[Point]]:
    """Return the regions on which a wanted profit is above all of the answer's."""
    cells = _cells([*scene.lines, *wanted], window)
    return [cell for number, cell in cells.items() if number >= len(scene.lines)]


def _window(scene: Map, witness: tuple[Fraction, ...] | None) -> Box:
    """Cut infinite ends off beyond most of the corners, and beyond the witness if one is given."""
    envelopes = envelopes_of(_whole([*scene.lines, *chain(*scene.wanted)]), scene.box)
    corners = [vertex.corner for envelope in envelopes for vertex in envelope.vertices]
    spans = []
    for axis, (lo, hi) in enumerate(scene.box.spans):
        places = sorted(Fraction(c[1 + axis], c[0]) for c in corners if c[0])
        outliers = len(places) // 10
        shown = [places[outliers], places[-1 - outliers]]
        shown += [end for end in (lo, hi) if isinstance(end, Fraction)]
        if witness:
            shown.append(witness[axis])
        margin = (max(shown) - min(shown)) / 4 or Fraction(1)
        spans.append(Span(lo, hi).within(Span(min(shown) - margin, max(shown) + margin)))
    return Box.of(spans)


def _on_triangle(corner: Point) -> Spot:
    """Take the corner as three weights that sum to 1."""
    _, second, third = (Fraction(value, sum(corner)) for value in corner)
    return float(second + third / 2), float(third) * _HEIGHT


def _triangle(panel: Any, objectives: list[str]) -> Callable[[Point], Spot]:
    panel.set(aspect="equal", xlim=(-0.05, 1.05), ylim=(-0.08, _HEIGHT + 0.06))
    panel.axis("off")
    for (x, y), name in zip([(0, -0.05), (1, -0.05), (0.5, _HEIGHT + 0.02)], objectives):
        panel.text(x, y, name, ha="center", parse_math=False)
    return _on_triangle


def _rectangle(panel: Any, window: Box, names: list[str]) -> Callable[[Point], Spot]:
    across, up = free_axes(window)
    ends = [[Fraction(end) for end in window.spans[axis]] for axis in (across, up)]
    x, y = (Ruler.spanning(*pair) for pair in ends)
    panel.set(xlim=[x(end) for end in ends[0]], ylim=[y(end) for end in ends[1]])
    x.mark(panel.xaxis, names[across])
    y.mark(panel.yaxis, names[up])
    return lambda c: (x(Fraction(c[1 + across], c[0])), y(Fraction(c[1 + up], c[0])))


def _middle(spots: list[Spot]) -> Spot:
    return sum(x for x, _ in spots) / len(spots), sum(y for _, y in spots) / len(spots)


def _polygon(spots: list[Spot]) -> list[Spot]:
    x, y = _middle(spots)
    return sorted(spots, key=lambda spot: math.atan2(spot[1] - y, spot[0] - x))


def _draw_failures(panel: Any, scene: Map, window: Box, spot: Callable[[Point], Spot]) -> None:
    bad, *others = (
        [_polygon([*map(spot, cell)]) for cell in _bad_cells(scene, wanted, window)]
        for wanted in scene.wanted
    )
    shading = panel.add_collection(PolyCollection(bad, facecolors=_MARK, linewidths=0, alpha=0.75))
    for polygons in others:
        outlines = (Path([*polygon, polygon[0]], closed=True) for polygon in polygons)
        shading.set_clip_path(Path.make_compound_path(*outlines), panel.transData)


def draw_map(scene: Map) -> Figure:
    """Draw on the triangle of weights if the range is all λ ≥ 0, and else over the two λ."""
    figure = Figure(figsize=(8, 7), layout="constrained")
    panel = figure.subplots()
    figure.suptitle(scene.title, parse_math=False)
    if scene.box.spans == [Span(lo=Fraction(0))] * 2:
        window, spot = scene.box, _triangle(panel, scene.captions.objectives)
    else:
        window = _window(scene, None)
        if scene.witness and not all(_bad_cells(scene, lines, window) for lines in scene.wanted):
            window = _window(scene, scene.witness)
        spot = _rectangle(panel, window, scene.captions.parameters)

    cells = {k: _polygon([*map(spot, cell)]) for k, cell in _cells(scene.lines, window).items()}
    colours = [colormaps["GnBu"](0.05 + 5 * k % 8 / 14) for k in cells]
    width = 0.8 if len(cells) <= _FEW else 0.2
    panel.add_collection(
        PolyCollection(list(cells.values()), facecolors=colours, edgecolors="0.3", linewidths=width)
    )
    for number, polygon in cells.items() if len(cells) <= _FEW else ():
        panel.text(*_middle(polygon), str(number), ha="center", va="center", fontsize=8)
    legend: list[Any] = [
        Patch(facecolor=colours[0], edgecolor="0.3", label=counted(len(cells), "cell"))
    ]
    if scene.wanted:
        _draw_failures(panel, scene, window, spot)
        legend.append(Patch(color=_MARK, alpha=0.75, label="where the guarantee fails"))
    if scene.witness and all(lo <= x <= hi for x, (lo, hi) in zip(scene.witness, window.spans)):
        legend += panel.plot(*spot(point_at(*scene.witness)), "kx", label="witness", clip_on=False)
    figure.legend(handles=legend, loc="outside lower center", ncols=3, frameon=False)
    return figure
