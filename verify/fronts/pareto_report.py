"""What the audit against the whole Pareto front has found, in words and as JSON."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, NamedTuple

from refpk.formats.files import FilePath
from refpk.model.front import ParetoPoint
from refpk.model.numbers import End, Line, format_number
from refpk.model.wording import counted, number, short_number
from verify.account import Account
from verify.fronts.indicators import Indicators
from verify.fronts.report import Audit, Listed, listed
from verify.verdicts.verdict import formatted


class Dominated(NamedTuple):
    """One of the file's points, and a packing that beats it."""

    values: Line
    by: ParetoPoint

    @property
    def items(self) -> tuple[int, ...]:
        return self.by.items


class Run(NamedTuple):
    """One of several runs, measured alone. Its figures are unknown without the whole front."""

    points: int
    covered: int | None
    """How many of the nondominated points it covers, within the audit's ε."""
    eps_needed: End | None
    indicators: Indicators | str
    impossible: int = 0
    """How many of its points no packing equals or beats. They count in its figures too."""

    def cells(self) -> list[str]:
        figures = ["unknown", "unknown"]
        if not isinstance(self.indicators, str):
            figures = [f"{self.indicators.hypervolume:.10g}", f"{self.indicators.igd_plus:.6g}"]
        points = f"{self.points:,}"
        if self.impossible:
            points += f" ({self.impossible:,} impossible)"
        return [points, number(self.covered), short_number(self.eps_needed), *figures]

    def document(self) -> dict[str, Any]:
        exact = {"eps_needed": formatted(self.eps_needed), "indicators": _measured(self.indicators)}
        return self._asdict() | exact


def _measured(indicators: Indicators | str) -> dict[str, Any] | None:
    if isinstance(indicators, str):
        return None
    return indicators._asdict() | {"reference": listed(indicators.reference)}


@dataclass(repr=False)
class ParetoReport(Audit):
    """The audit of a list of objective points against the whole Pareto front.

    `Audit` explains the fields that are not explained here.
    """

    eps: Fraction
    values: list[Line] = field(default_factory=list)
    true_points: list[Line] | None = None
    """The nondominated points, or None if they were out of reach."""
    missing: list[ParetoPoint] = field(default_factory=list)
    """Those that the points do not cover. Without the whole front, it is one such packing."""
    dominated: list[Dominated] = field(default_factory=list)
    """The points that a packing beats. Without the whole front, there may be more."""
    eps_needed: End | None = None
    """The least ε at which the points cover the front. It may be infinite, and None if unknown."""
    indicators: Indicators | str = "the whole front is not known"
    """The hypervolume and IGD+, or why there are none."""
    unchecked_flags: int = 0
    """How many points are marked as extreme or not, where that could not be checked."""
    beyond: list[Line] = field(default_factory=list)
    wrong_packings: list[tuple[Line, str]] = field(default_factory=list)
    taken_on_trust: int = 0
    unread: int = 0
    hint: str | None = None
    is_compared: bool = False
    is_bounded: bool = False
    limit: str | None = None
    proof: FilePath | None = None
    """The file of the proof, if one was saved. `proved` is its statement."""
    proved: str | None = None
    lacking: dict[str, str] = field(default_factory=dict)
    """Under "proof", why there is none, if one was asked for."""
    unwritten: list[str] = field(default_factory=list)
    runs: list[Run] = field(default_factory=list)
    """A row for each run, if the points come in several."""

    def faulty_points(self) -> list[Line]:
        dominated = [] if self.eps else [point.values for point in self.dominated]
        return super().faulty_points() + dominated

    def sections(self) -> dict[str, list[Listed]]:
        dominated: list[Listed] = [(point.values, point) for point in self.dominated]
        return super().sections() | {"dominated, each with a packing that beats it": dominated}

    def run_table(self) -> list[list[str]]:
        rows = [[str(k), *run.cells()] for k, run in enumerate(self.runs, 1)]
        header = ["run", "points", "covered", "eps needed", "hypervolume", "IGD+"]
        return [header, *rows] if rows else []

    def account(self) -> Account:
        account = super().account()
        why = "the whole front is out of reach"
        account.leave(why, self.unchecked_flags, what="mark of a point as extreme or not")
        for what, why in self.lacking.items():
            account.leave(why, what=what)
        account.leave_unwritten(self.unwritten)
        return account

    @property
    def finding(self) -> str:
        faults = {
            "impossible": self.beyond,
            "wrongly stated": self.wrong_packings,
            "dominated": [] if self.eps else self.dominated,
        }
        kinds = [kind for kind, points in faults.items() if points and not self.missing]
        but = f", but some of its points are {' or '.join(kinds)}" if kinds else ""
        return f"{self.verdict}: {self._coverage()}{but}."

    def _coverage(self) -> str:
        if self.true_points is not None:
            found, total = len(self.true_points) - len(self.missing), len(self.true_points)
            within = f" within eps = {format_number(self.eps)}" if self.eps else ""
            return (
                f"the file covers {found:,} of the {counted(total, 'nondominated point')}{within}"
            )
        if self.missing:
            return f"at eps = {format_number(self.eps)}, the file does not cover every packing"
        if self.is_compared:
            return f"the file covers every packing within eps = {format_number(self.eps)}"
        return f"the points were not compared with the whole front: {self.limit}"

    def figures(self) -> list[tuple[str, str]]:
        if self.limit and not (self.is_compared or self.has_fault):
            return []
        at_least = "" if self.true_points is not None else "at least "
        counts = (
            f"{at_least if self.missing else ''}{len(self.missing):,} missing, "
            f"{at_least}{len(self.dominated):,} dominated, {len(self.beyond):,} impossible"
        )
        rows = [("points", f"{len(self.values):,} in the file; {counts}")]
        if self.beyond:
            rows.append(("", "Impossible points count in these figures too."))
        if self.eps_needed is not None:
            rows.append(("eps needed", number(self.eps_needed, True)))
        if isinstance(self.indicators, str):
            return [*rows, ("indicators", f"none: {self.indicators}")]
        reference, own, true, igd_plus = self.indicators
        origin = ", ".join(map(format_number, reference))
        rows.append(("hypervolume", f"{own:.10g} of {true:.10g}, from the point ({origin})"))
        return [*rows, ("IGD+", f"{igd_plus:.6g}, where the true front has 0")]

    def _document(self) -> dict[str, Any]:
        return {
            "format": "refpk-front/3",
            **super()._document(),
            "points": len(self.values),
            "nondominated": None if self.true_points is None else len(self.true_points),
            "eps_needed": formatted(self.eps_needed),
            "missing": ({"values": listed(p.values), "items": p.items} for p in self.missing),
            "dominated": (
                {"values": listed(values), "items": by.items, "by": listed(by.values)}
                for values, by in self.dominated
            ),
            "beyond": [{"values": listed(values)} for values in self.beyond],
            "indicators": _measured(self.indicators),
            **({"runs": [run.document() for run in self.runs]} if self.runs else {}),
            **({"proof": self.proof and str(self.proof)} if self.proof or self.lacking else {}),
        }
