"""The linear relaxation, in HiGHS. Its floats only suggest: any multipliers give a true bound."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any, NamedTuple

import highspy
import numpy as np

from refpk.constrained.blocks import Blocks, Fixings
from refpk.limits import checkpoint, seconds_left
from refpk.model.points import Point, Values, dot
from refpk.model.problem import Problem
from refpk.model.solver import Table

_BITS = 48


class Multipliers(NamedTuple):
    """Whole multipliers of the large rows, for `scale` times the weighting.

    A scale of 0 means that they seem to show that there is no packing.
    """

    scale: int
    of_rows: list[int]
    shares: Table
    """How much of each item the relaxation packs."""


class _Model:
    """A warm model over the items. Each row is divided by its largest coefficient."""

    def __init__(self, count: int, blocks: Blocks) -> None:
        self.highs: Any = highspy.Highs()
        settings = {"output_flag": False, "presolve": "off", "dual_feasibility_tolerance": 1e-9}
        for name, value in settings.items():
            self.highs.setOptionValue(name, value)
        self.highs.changeObjectiveSense(highspy.ObjSense.kMaximize)
        self.highs.addVars(count, np.zeros(count), np.ones(count))
        self.units = [max(map(abs, row.terms.values()), default=1) for row in blocks.rows]
        for (terms, limit, _), unit in zip(blocks.rows, self.units):
            checkpoint()
            self.add_row(terms, unit, min(limit, unit * len(terms)) / unit)
        self._fixings: Fixings = {}

    def add_row(self, terms: Mapping[int, int], unit: int, limit: float) -> None:
        factors = [factor / unit for factor in terms.values()]
        self.highs.addRow(-np.inf, limit, len(terms), list(terms), factors)

    def run(self, fixings: Fixings) -> Any:
        """Solve, and return the status."""
        for item in self._fixings.keys() - fixings.keys():
            self.highs.changeColBounds(item, 0, 1)
        for item, is_packed in fixings.items() - self._fixings.items():
            self.highs.changeColBounds(item, is_packed, is_packed)
        self._fixings = fixings
        self.highs.setOptionValue("time_limit", self.highs.getRunTime() + max(0, seconds_left()))
        self.highs.run()
        checkpoint()
        return self.highs.getModelStatus()


class Program:
    """The relaxations of one problem."""

    def __init__(self, problem: Problem, blocks: Blocks) -> None:
        self._problem, self._blocks, self._count = problem, blocks, len(problem)

    @cached_property
    def _model(self) -> _Model:
        return _Model(self._count, self._blocks)

    @cached_property
    def _columns(self) -> Table:
        sizes = self._blocks.value_sizes
        return np.array([[x / size for x in c] for c, size in zip(self._problem.columns, sizes)])

    def without_multipliers(self) -> Multipliers:
        return Multipliers(1, [0] * len(self._blocks.large), np.zeros(self._count))

    def multipliers(self, point: Point, fixings: Fixings) -> Multipliers:
        """Return the relaxation's multipliers, at a scale at which rounding them loses little."""
        if not self._blocks.large:
            return self.without_multipliers()
        sizes, model = self._blocks.value_sizes, self._model
        norm = max(1, dot(tuple(map(abs, point)), sizes))
        profits = np.array([factor * size / norm for factor, size in zip(point, sizes)])
        profits = profits @ self._columns * self._count
        model.highs.changeColsCost(self._count, np.arange(self._count, dtype=np.int32), profits)
        status, fine = model.run(fixings), max(1 << _BITS, sum(self._blocks.row_sizes) << 16)
        if status == highspy.HighsModelStatus.kOptimal:
            solution, scale = model.highs.getSolution(), max(1, fine // norm)
            duals = np.array(solution.row_dual) / self._count
            shares = np.array(solution.col_value, np.float32)
            return Multipliers(scale, self._whole(duals, scale * norm), shares)
        _, has_ray, ray = model.highs.getDualRay()
        if status != highspy.HighsModelStatus.kInfeasible or not has_ray or not ray.any():
            return self.without_multipliers()
        duals = np.abs(ray) / np.abs(ray).max() / self._count
        return Multipliers(0, self._whole(duals, fine), np.zeros(self._count))

    def _whole(self, duals: Table, factor: int) -> list[int]:
        """Return each large row's dual times `factor`, in the row's own units, rounded down."""
        large, units = self._blocks.large, self._model.units
        ratios = map(float.as_integer_ratio, np.clip(np.nan_to_num(duals[large]), 0, None).tolist())
        return [top * factor // (bottom * units[row]) for (top, bottom), row in zip(ratios, large)]

    @cached_property
    def _aiming(self) -> _Model:
        """Maximise t, where each objective, as a share of its size, is t above a given vector."""
        model = _Model(self._count, self._blocks)
        model.highs.addCol(1, -np.inf, np.inf, 0, [], [])
        for column, size in zip(self._problem.columns, self._blocks.value_sizes):
            terms = {item: -x * self._count for item, x in enumerate(column) if x}
            model.add_row(terms | {self._count: size}, size, 0)
        return model

    def weighting_toward(self, corner: Values, fixings: Fixings) -> list[float] | None:
        """Return the duals of the objectives, or None if the relaxation has no optimum."""
        model, first = self._aiming, len(self._blocks.rows)
        for row, (least, size) in enumerate(zip(corner, self._blocks.value_sizes), first):
            model.highs.changeRowBounds(row, -np.inf, -least * self._count / size)
        if model.run(fixings) != highspy.HighsModelStatus.kOptimal:
            return None
        return list(np.clip(np.nan_to_num(model.highs.getSolution().row_dual[first:]), 0, 1))
