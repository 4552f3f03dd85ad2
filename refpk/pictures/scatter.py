"""Points in the space of two or three objectives: the true front, and a file's points on it."""

from fractions import Fraction
from itertools import combinations
from typing import Any, NamedTuple

from matplotlib.figure import Figure

from refpk.model.numbers import Line
from refpk.model.wording import number
from refpk.pictures.captions import Captions
from refpk.pictures.rulers import Ruler
from verify.fronts.pareto_report import ParetoReport

_FEW, _MANY = 150, 20_000


class Scatter(NamedTuple):
    title: str
    captions: Captions
    true: list[Line]
    eps: Fraction
    """The `true` points cover the front within this."""
    report: ParetoReport | None


class _Series(NamedTuple):
    label: str
    points: list[Line]
    marker: str
    colour: str


def _series(scene: Scatter) -> list[_Series]:
    name = f"the front within ε = {number(scene.eps)}" if scene.eps else "the true front"
    if (report := scene.report) is None:
        return [_Series(name, scene.true, ".", "#222222")]
    dominated = [point.values for point in report.dominated]
    others = {*dominated, *report.beyond}
    return [
        _Series(name, scene.true, ".", "0.6"),
        _Series("missing", [point.values for point in report.missing], ".", "#d55e00"),
        _Series("yours", [line for line in report.values if line not in others], "o", "#0072b2"),
        _Series("yours, dominated", dominated, "+", "#009e73"),
        _Series("yours, impossible", report.beyond, "x", "#cc79a7"),
    ]


def draw_scatter(scene: Scatter) -> Figure:
    """Three objectives are shown in space, and from each of three sides."""
    series = [one for one in _series(scene) if one.points]
    columns = zip(*(point for one in series for point in one.points))
    rulers = [Ruler.spanning(min(column), max(column)) for column in columns]
    views: list[tuple[int, ...]] = list(combinations(range(len(rulers)), 2))
    if len(rulers) == 3:
        views.insert(0, (0, 1, 2))
    side = 1 if len(views) == 1 else 2
    figure = Figure(figsize=(8, 6.5) if side == 1 else (11, 9.5), layout="constrained")
    figure.suptitle(scene.title, parse_math=False)
    for place, view in enumerate(views, 1):
        panel: Any = figure.add_subplot(side, side, place, projection="3d" if view[2:] else None)
        for label, points, marker, colour in series:
            panel.plot(
                *([rulers[j](point[j]) for point in points] for j in view),
                marker,
                color=colour,
                label=f"{label} ({len(points):,})",
                markersize=7 if len(points) <= _FEW else 2.5,
                fillstyle="none" if marker == "o" else "full",
                rasterized=len(points) > _MANY,
            )
        for axis, j in zip("xyz", view):
            rulers[j].mark(getattr(panel, f"{axis}axis"), scene.captions.objectives[j])
        panel.grid(alpha=0.25)
    figure.legend(handles=figure.axes[0].lines, loc="outside lower center", ncols=3, frameon=False)
    return figure
