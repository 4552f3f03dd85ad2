"""The picture. Everything is computed exactly, and becomes a float only to be drawn."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Callable
from fractions import Fraction
from typing import Any, NamedTuple

from matplotlib.figure import Figure

from refpk.model.guarantee import least_needed, ratio_to
from refpk.model.lines import Segment, Span, height
from refpk.model.numbers import End
from refpk.model.points import Packing
from refpk.model.wording import counted, number
from refpk.pictures.captions import Captions
from refpk.pictures.rulers import Ruler, window
from verify.verdicts.cells import Claim
from verify.verdicts.verdict import Verdict

_SAMPLES = 400
_FEW = 60
_LOWEST = -1  # Lower ratios are drawn at this one.
_OPTIMUM, _ANSWER, _PHI, _MARK = "#222222", "#3aa0e8", "#009e73", "#d55e00"


class Scene(NamedTuple):
    captions: Captions
    span: Span
    scale: int
    optimum: list[Segment]
    claims: list[Claim]
    verdict: Verdict
    phi: list[Segment]

    @property
    def marked(self) -> Any:
        """The λ of the witness, or else of the worst ratio, or None."""
        return self.verdict.witness.at if self.verdict.witness else self.verdict.worst_at

    def value(self, segments: list[Segment], at: Fraction) -> Fraction:
        at = Fraction(min(at, self.span.hi))  # A range of one point is shown with a margin.
        return Fraction(height(segments, at), at.denominator * self.scale)

    def earned(self, line: Packing, at: Fraction) -> Fraction:
        return (line.intercept + at * line.slope) / self.scale

    def ratio(self, line: Packing, at: Fraction) -> float:
        if not (best := self.value(self.optimum, at)):
            return math.nan
        return float(max(ratio_to(best, self.earned(line, at)), Fraction(_LOWEST)))


class _View:
    """The λ that are shown, the points sampled among them, and the rulers of both axes."""

    def __init__(self, scene: Scene) -> None:
        self.scene = scene
        ends = [end for segment in scene.optimum for end in segment.span]
        ends += [end for claim in scene.claims for end in claim.span]
        places = {end for end in (scene.marked, *ends) if isinstance(end, Fraction)}
        self.lo, self.hi = window(places, scene.span)
        self.x = Ruler.spanning(self.lo, self.hi)
        self.linear_up_to = self._linear_up_to(places)
        self.grid = self._samples(places)
        inside = (at for at in self.grid if scene.span.lo <= at <= scene.span.hi)
        self.optimum = {at: scene.value(scene.optimum, at) for at in inside}
        self.has_losses = any(best < 0 for best in self.optimum.values())
        heights = [scene.value(scene.optimum, at) for at in (self.lo, self.hi)]
        heights += [scene.earned(c.line, self.clamped(at)) for c in scene.claims for at in c.span]
        self.y = Ruler.spanning(0, max(map(abs, heights)))

    def _linear_up_to(self, places: set[Fraction]) -> Fraction:
        """Where a few breakpoints lie far out, the axes are linear only up to a typical one."""
        if len(places) <= 8 or self.x.origin or self.x.power:
            return Fraction(0)
        typical = sorted(map(abs, places))[len(places) // 2]
        return typical if 40 * typical < self.hi - self.lo else Fraction(0)

    def _samples(self, ends: set[Fraction]) -> list[Fraction]:
        """Return the ends of all pieces, and points that are even on a linear and a log scale."""
        places = [self.lo + (self.hi - self.lo) * k / _SAMPLES for k in range(_SAMPLES + 1)]
        places += [self.linear_up_to * Fraction(math.sinh(k / 25)) for k in range(-700, 701)]
        places += [s.span.hi for s in self.scene.phi if isinstance(s.span.hi, Fraction)]
        return sorted(place for place in ends.union(places) if self.lo <= place <= self.hi)

    def clamped(self, place: End) -> Fraction:
        return Fraction(min(max(place, self.lo), self.hi))

    def along(self, claim: Claim) -> list[Fraction]:
        start, end = map(self.clamped, claim.span)
        inner = self.grid[bisect_right(self.grid, start) : bisect_left(self.grid, end)]
        return [start, *inner, end]


def draw(scene: Scene, show_phi: bool, show_hull: bool) -> Figure:
    figure = Figure(figsize=(12 if show_hull else 8, 6), layout="constrained")
    layout = "AH;AH;RH" if show_hull else "A;A;R"
    axes: dict[Any, Any] = figure.subplot_mosaic(layout, width_ratios=[3, 2] if show_hull else [3])
    view = _View(scene)
    axes["R"].sharex(axes["A"])
    _draw_profits(view, axes["A"], show_phi)
    _draw_ratio(view, axes["R"])
    if show_hull:
        _draw_hull(scene, axes["H"])
    verdict = scene.verdict
    title = scene.captions.judged(verdict.verdict, verdict.eps)
    figure.suptitle(title + (f" ({verdict.fault})" if verdict.fault else ""), parse_math=False)
    for panel in axes.values():
        panel.grid(alpha=0.25)
    return figure


def _pieces(view: _View, panel: Any, y: Callable[[Packing, Fraction], float], label: str) -> None:
    """Draw the answer's pieces apart, so that a jump or a gap shows as one."""
    xs, ys = list[float](), list[float]()
    for claim in view.scene.claims:
        places = view.along(claim)
        xs += [*(view.x(at) for at in places), math.nan]
        ys += [*(y(claim.line, at) for at in places), math.nan]
    panel.plot(xs, ys, color=_ANSWER, linewidth=1.3, label=label)


def _draw_profits(view: _View, panel: Any, show_phi: bool) -> None:
    scene, x, y = view.scene, view.x, view.y
    grid, optimum = view.optimum.keys(), view.optimum.values()
    xs = [x(at) for at in grid]
    label = f"p* ({counted(len(scene.optimum), 'piece')})"
    panel.plot(xs, [y(p) for p in optimum], color=_OPTIMUM, linewidth=2.8, label=label)
    if eps := scene.verdict.eps:
        floor = [y(least_needed(p, eps)) for p in optimum]
        label = "p* − ε·|p*|" if view.has_losses else "(1 − ε)·p*"
        panel.plot(xs, floor, "--", color="gray", linewidth=1, label=label)
    if show_phi:
        panel.plot(xs, [y(scene.value(scene.phi, at)) for at in grid], ":", color=_PHI, label="φ")
    label = f"answer ({counted(len(scene.claims), 'piece')})"
    _pieces(view, panel, lambda line, at: y(scene.earned(line, at)), label)
    if len(scene.claims) <= _FEW:
        joints = [(at, c.line) for c in scene.claims for at in c.span if isinstance(at, Fraction)]
        heights = [y(scene.earned(line, at)) for at, line in joints]
        panel.plot([x(at) for at, _ in joints], heights, "o", color=_ANSWER, markersize=4)
    if view.linear_up_to:
        panel.set_xscale("asinh", linear_width=x(view.linear_up_to))
        typical = scene.value(scene.optimum, view.clamped(view.linear_up_to))
        panel.set_yscale("asinh", linear_width=abs(y(typical)) or 1)
    panel.set(xlim=(x(view.lo), x(view.hi)))
    y.mark(panel.yaxis, scene.captions.profit)
    panel.tick_params(labelbottom=False)
    panel.legend()


def _draw_ratio(view: _View, panel: Any) -> None:
    verdict, at = view.scene.verdict, view.scene.marked
    _pieces(view, panel, view.scene.ratio, "")
    panel.axhline(float(1 - verdict.eps), color="gray", linestyle="--", linewidth=1)
    panel.ticklabel_format(axis="y", useOffset=False)
    remark = " (both axes are logarithmic far from 0)" if view.linear_up_to else ""
    panel.set(ylabel="1 − (p* − answer) / |p*|" if view.has_losses else "answer / p*")
    view.x.mark(panel.xaxis, view.scene.captions.parameters[0], remark)
    if verdict.witness:
        line = next(c.line for c in view.scene.claims if c.piece == verdict.witness.piece)
        name, ratio = "witness", view.scene.ratio(line, at)
    else:
        name, ratio = f"worst ratio {number(verdict.worst_ratio)}", float(verdict.worst_ratio or 0)
    if at is not None:
        label = f"{name} {'as λ →' if isinstance(at, float) else 'at λ ='} {number(at)}"
        spot = view.x(view.clamped(at)), _LOWEST if math.isnan(ratio) else ratio
        panel.plot(*spot, "o", color=_MARK, label=label, clip_on=False)
        panel.legend(loc="lower center", bbox_to_anchor=(0.5, 1), frameon=False, borderpad=0)


def _draw_hull(scene: Scene, panel: Any) -> None:
    """The paper's Figure 2: each line as the point (slope, intercept)."""
    series: list[tuple[str, str, str, list[Packing]]] = [
        ("p*", ".-", _OPTIMUM, [segment.packing for segment in scene.optimum]),
        ("φ", "x:", _PHI, [segment.packing for segment in scene.phi]),
        ("answer", "o", _ANSWER, [claim.line for claim in scene.claims]),
    ]
    numbers = [abs(value) for *_, lines in series for line in lines for value in line.values]
    ruler = Ruler.spanning(0, Fraction(max(numbers), scene.scale))
    for name, style, color, lines in (one for one in series if one[-1]):
        xs = [ruler(Fraction(line.slope, scene.scale)) for line in lines]
        ys = [ruler(Fraction(line.intercept, scene.scale)) for line in lines]
        size = 7 if len(lines) <= _FEW else 1
        panel.plot(xs, ys, style, color=color, label=name, markersize=size, fillstyle="none")
    for axis, name in zip((panel.yaxis, panel.xaxis), scene.captions.objectives):
        ruler.mark(axis, name)
    panel.legend()
