"""Decide the guarantee for several parameters, by bounding p* at the corners of the answer's cells.

A packing's *cell* is the region on which it is the answer's best. There its profit less (1 - ε)·p*
is concave, so that is at least 0 on the whole cell exactly when it is at the cell's corners.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from operator import mul

from refpk.errors import InternalError, LimitError, cause_of
from refpk.limits import in_bulk, progress
from refpk.model.answer import Answer, Piece
from refpk.model.bitsets import members
from refpk.model.box import Box, Corner, Plane, corner_at, dot
from refpk.model.instance import Instance
from refpk.model.numbers import Rational, format_number
from refpk.model.wording import counted, place
from refpk.regions.envelope import Vertex, envelopes_of
from refpk.regions.items import Items
from refpk.regions.knapsacks import Found, Knapsacks
from verify.verdicts.claims import Defect, require_stated, sums_of_packings
from verify.verdicts.rounds import Unsettled, in_rounds
from verify.verdicts.verdict import Verdict, VerdictOnBox, Witness, stopped
from verify.verdicts.worst_ratio import QUOTA


def true_planes(instance: Instance, whole: Items, answer: Answer) -> list[Plane]:
    """Return each piece's plane from the instance. Raise Defect unless each holds a packing."""
    columns = [[row[k] for row in whole.rows] for k in range(1 + whole.parameters)]
    planes = sums_of_packings(instance, answer, whole.weights, whole.capacity, columns)
    for number, (piece, plane) in enumerate(zip(answer.pieces, planes)):
        _require_fitting_form(number, piece, whole.parameters)
        intercept, *slopes = whole.unscaled(plane)
        require_stated(number, "intercept", piece.intercept, intercept)
        for k, (stated, true) in enumerate(zip(piece.slopes or (), slopes), 1):
            require_stated(number, f"slope {k} as", stated, true)
    return planes


def _require_fitting_form(number: int, piece: Piece, parameters: int) -> None:
    if piece.lo is not None:
        raise Defect(
            "ends",
            f"Piece {number} has the ends of one parameter, but there are {parameters}. Leave out "
            "all ends; the best packing then counts at each λ.",
        )
    if piece.slopes is not None and len(piece.slopes) != parameters:
        stated = counted(len(piece.slopes), "slope")
        raise Defect("misstated-line", f"Piece {number} states {stated}, not {parameters}.")


class Cells:
    """The corners of the cells of some planes, and what is known about p* there."""

    @in_bulk()
    def __init__(self, items: Items, planes: list[Plane], box: Box, kernel: bool) -> None:
        self.items, self.planes, self.box = items, planes, box
        self.envelopes = list(envelopes_of(planes, box))
        self.vertices: dict[Corner, Vertex] = {
            vertex.corner: vertex for envelope in self.envelopes for vertex in envelope.vertices
        }
        self._knapsacks = Knapsacks(items.fitting(), kernel)
        self._upper: dict[Corner, int] = {}
        self.work = 0

    def search(self, corner: Corner, beat: int, quota: float, first: bool = True) -> Found:
        found = self._knapsacks.bracket(corner, beat, first=first, quota=quota)
        self._upper[corner] = min(found.upper, self._upper.get(corner, found.upper))
        self.work += found.work
        return found

    def decide(self, eps: Fraction, most: float) -> Unsettled[Corner, Found] | None:
        top, bottom = (1 / (1 - eps)).as_integer_ratio()
        allowed = [(c, vertex.height * top // bottom) for c, vertex in self.vertices.items()]
        return in_rounds(allowed, self.search, most)

    def _floor(self, corner: Corner) -> Fraction:
        """Return a ratio that the one at the corner is proved to reach. p* is 0 there, or more."""
        if corner not in self._upper:
            self.search(corner, 0, 0)
        upper = self._upper[corner]
        return Fraction(self.vertices[corner].height, upper) if upper else Fraction(1)

    def worst(self) -> tuple[Fraction | None, Fraction | None, tuple[Corner, Found] | None]:
        """Return the worst ratio if the quota allows, a bound on it, and where it was lowest.

        Unless the answer makes a loss somewhere, the worst ratio lies at a corner.
        """
        if any(vertex.height < 0 for vertex in self.vertices.values()):
            return None, None, None
        end = self.work + QUOTA + 20 * len(self.items)
        ratio, floor, lowest = Fraction(1), None, None
        try:
            floors = {corner: self._floor(corner) for corner in self.vertices}
            for done, corner in enumerate(sorted(floors, key=floors.__getitem__)):
                if (floor := floors[corner]) >= ratio:
                    break
                progress("worst ratio: points", done, len(floors))
                height = self.vertices[corner].height
                found = self.search(corner, height // ratio, max(0, end - self.work), first=False)
                if found.mask is not None:
                    ratio, lowest = Fraction(height, found.value), (corner, found)
                if found.upper > found.value and ratio:
                    return None, floor, lowest
        except (LimitError, MemoryError):
            return None, floor, lowest
        return ratio, ratio, lowest

    def witness(self, corner: Corner, better: Plane, eps: Fraction) -> tuple[Fraction, ...]:
        """Return a finite λ at which a plane wins by too much: the corner's, or one toward it."""
        u, *values = corner
        if u:
            return tuple(Fraction(value, u) for value in values)
        start, distance = self.box.inner_point, 1
        while True:
            at = tuple(near + distance * value for near, value in zip(start, values))
            point = corner_at(at)
            if dot(point, self.planes[self.best_at(point)]) < (1 - eps) * dot(point, better):
                return at
            distance = max(2 * distance, distance**2 // 16)

    def best_at(self, corner: Corner) -> int:
        return max(range(len(self.planes)), key=lambda k: dot(corner, self.planes[k]))


def judge_several(
    instance: Instance,
    answer: Answer,
    eps: Fraction,
    box: Box,
    quota: float = math.inf,
    kernel: bool = True,
) -> Verdict:
    """Do as `certifier.judge`, on a box."""
    verdict = VerdictOnBox("undecided", eps, box.lo, box.hi, "", bare=True)
    try:
        whole = Items.whole(instance, len(box.lo))
        cells = Cells(whole, true_planes(instance, whole, answer), box, kernel)
    except Defect as defect:
        return replace(verdict, verdict="refuted", reason=defect.reason, fault=defect.fault)
    except (LimitError, MemoryError) as error:
        return stopped(eps, box, f"{cause_of(error)} before the answer's cells were known")

    outcome = cells.decide(eps, quota)
    if outcome is not None and outcome.found is None:
        at = box.place_of(outcome.point)
        reason = f"λ = {place(at)} is open: {outcome.cause}. A higher limit may settle it."
        return replace(verdict, reason=reason, open_at=at)
    ratio, at_least, lowest = cells.worst() if eps or outcome else (Fraction(1), None, None)
    verdict = replace(verdict, worst_ratio=ratio, ratio_at_least=at_least)
    if ratio is not None and lowest is not None:
        corner, _ = lowest
        verdict = replace(verdict, worst_at=box.place_of(corner), worst_corner=corner)
    if outcome is None or outcome.found is None:
        how = f"earns at least {format_number(1 - eps)} of the optimum" if eps else "is optimal"
        reason = f"For every λ in {box} the best of the answer's packings {how}."
        at_least = max(at_least or Fraction(0), 1 - eps)
        return replace(verdict, verdict="certified", reason=reason, ratio_at_least=at_least)

    witness = _witness(cells, eps, [lowest, (outcome.point, outcome.found)])
    reason = _checked_by_hand(instance, answer, witness, eps)
    return replace(verdict, verdict="refuted", reason=reason, fault="suboptimal", witness=witness)


def _witness(cells: Cells, eps: Fraction, finds: Sequence[tuple[Corner, Found] | None]) -> Witness:
    """Take the first of the finds that refutes."""
    for corner, found in filter(None, finds):
        if found.mask is not None and cells.vertices[corner].height < (1 - eps) * found.value:
            at = cells.witness(corner, found.plane, eps)
            return Witness(at, cells.best_at(corner_at(at)), members(found.mask))
    raise InternalError("a refutation has no witness")


def _checked_by_hand(instance: Instance, answer: Answer, witness: Witness, eps: Fraction) -> str:
    """Redo the witness's arithmetic in the user's own units, and return it as a sentence."""

    def earned_by(numbers: Sequence[int]) -> Rational:
        items = [instance.items[i] for i in numbers]
        slopes = list(map(sum, zip(*(item.slopes for item in items))))
        return sum(item.intercept for item in items) + sum(map(mul, witness.at, slopes))

    earned, rival = earned_by(answer.pieces[witness.piece].items), earned_by(witness.better_items)
    weight = sum(instance.items[i].weight for i in witness.better_items)
    if earned >= (1 - eps) * rival or weight > instance.capacity:
        raise InternalError(f"the witness at λ = {place(witness.at)} does not hold")
    share = f"{format_number(1 - eps)} of " if eps else ""
    return (
        f"At λ = {place(witness.at)}, the answer's best is piece {witness.piece}. It earns "
        f"{format_number(earned)}, less than {share}the {format_number(rival)} that a better packing earns."
    )
