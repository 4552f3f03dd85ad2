"""p* for several parameters, from every packing and linear programs. It knows no corners."""

from collections.abc import Sequence
from fractions import Fraction
from operator import add, mul

from refpk.limits import checkpoint, paced
from refpk.model.instance import Instance
from refpk.model.numbers import End, Line, Rational
from verify.selfcheck.oracles.packings import all_packings

MAX_PROFITS = 2**13
Ranges = Sequence[tuple[End, End]]


def by_linear_programs(
    instance: Instance, ranges: Ranges, most: int = MAX_PROFITS
) -> list[Line] | None:
    """Return the profit functions that alone are best somewhere, or None if there are too many.

    Of functions that are equal on the whole range, it returns one.

    >>> everywhere = [(float("-inf"), float("inf"))] * 2
    >>> by_linear_programs(Instance(1, [(1, 0, (1, 1)), (1, 0, (2, 2))]), everywhere)
    [(0, 0, 0), (0, 2, 2)]
    """
    if (profits := _profits(instance, len(ranges), most)) is None:
        return None
    kept = profits[:1]
    for profit in profits:
        while (at := where_ahead(profit, kept, ranges)) is not None:
            kept.append(max(profits, key=lambda other: _value(other, at)))
    for profit in list(kept):
        others = [other for other in kept if other != profit]
        if others and where_ahead(profit, others, ranges) is None:
            kept = others
    return sorted(kept)


def _profits(instance: Instance, parameters: int, most: int) -> list[Line] | None:
    """With one constraint, only the lightest packing of each profit function need be kept."""
    if instance.constraints:
        found = all_packings(instance, parameters, 8 * most)
        return None if found is None or len(found) > most else list(found)
    lightest: dict[Line, Rational] = {(0,) * (1 + parameters): 0}
    for item in instance.items:
        for profit, weight in paced(list(lightest.items())):
            packed, load = (
                tuple(map(add, profit, (item.intercept, *item.slopes))),
                weight + item.weight,
            )
            if load <= min(instance.capacity, lightest.get(packed, load)):
                lightest[packed] = load
        if len(lightest) > most:
            return None
    return list(lightest)


def _value(profit: Line, at: Sequence[Rational]) -> Rational:
    value: Rational = profit[0] + sum(map(mul, profit[1:], at))
    return value


def where_ahead(profit: Line, rivals: Sequence[Line], ranges: Ranges) -> list[Fraction] | None:
    """Return a λ at which the function is strictly above all its rivals, if there is one.

    From a start in the range, λ moves up and down by amounts of at least 0, and the lead grows.
    """
    start = [
        next((end for end in ends if isinstance(end, Fraction)), Fraction(0)) for ends in ranges
    ]
    leads = [_value(profit, start) - _value(rival, start) for rival in rivals]
    size, least = len(ranges), min(leads)
    no_move: list[Rational] = [0] * (2 * size)
    rows = [[*no_move, 1, max(0, 1 - least)]]  # A lead of 1 will do.
    for rival, lead in zip(rivals, leads):
        losses = [theirs - own for theirs, own in zip(rival[1:], profit[1:])]
        rows.append([*losses, *(-loss for loss in losses), 1, lead - least])
    for axis, (lo, hi) in enumerate(ranges):
        for column, end, sign in ((axis, hi, 1), (size + axis, lo, -1)):
            if isinstance(end, Fraction):
                rows.append([*no_move, 0, sign * (end - start[axis])])
                rows[-1][column] = 1
    *moves, gained = _maximise_last(rows)
    if least + gained <= 0:
        return None
    return [start[axis] + moves[axis] - moves[size + axis] for axis in range(size)]


def _maximise_last(rows: list[list[Rational]]) -> list[Fraction]:
    """Maximise the last of the x ≥ 0 for which row·x is at most each row's last number.

    This is the simplex method with Bland's rule. x = 0 is feasible, and the maximum is finite.
    """
    count = len(rows[0]) - 1
    objective = [Fraction(0)] * (count - 1) + [Fraction(-1), Fraction(0)]
    table = [[Fraction(entry) for entry in row] for row in rows] + [objective]
    at_zero, basic = list(range(count)), list(range(count, count + len(rows)))
    while improving := [j for j in range(count) if table[-1][j] < 0]:
        checkpoint()
        j = min(improving, key=at_zero.__getitem__)
        limiting = (i for i in range(len(rows)) if table[i][j] > 0)
        i = min(limiting, key=lambda i: (table[i][-1] / table[i][j], basic[i]))
        _pivot(table, i, j)
        basic[i], at_zero[j] = at_zero[j], basic[i]
    values = {variable: row[-1] for variable, row in zip(basic, table)}
    return [values.get(variable, Fraction(0)) for variable in range(count)]


def _pivot(table: list[list[Fraction]], i: int, j: int) -> None:
    pivot = table[i][j]
    table[i][j] = Fraction(1)
    table[i] = [entry / pivot for entry in table[i]]
    for k, row in enumerate(table):
        if k != i and (factor := row[j]):
            row[j] = Fraction(0)
            table[k] = [entry - factor * other for entry, other in zip(row, table[i])]
