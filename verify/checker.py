"""Check a refpk proof. This file is all that has to be trusted.

A proof says that an answer does, or does not, earn 1 - ε times the optimum p* for every λ. A
refutation needs one better packing (`check_better`). A certificate needs a bound on p* at each
corner of each piece, whose evidence `replay` follows. With several parameters, it lists cones that
have those corners, and they must cover the range (`check_cover`). docs/reference/proofs.md has the
format and the reasons.

    python -I -S checker.py PROOF [--instance INSTANCE.json] [--claim certified|refuted]

Exit status: 0 valid, 1 invalid or of another claim, 2 unreadable.
"""

import argparse
import hashlib
import json
import math
import operator
import os
import re
import sys
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Iterator
from decimal import MAX_EMAX, MAX_PREC, Context, Decimal
from fractions import Fraction
from itertools import accumulate, chain, compress
from typing import Any, NamedTuple, TypeVar

FORMATS = ("refpk-proof/1", "refpk-proof/2", "refpk-proof/3")
SEVERAL = range(2, 6)  # How many parameters version 3 may have.
CLAIMS = ("certified", "refuted")
MAX_BYTES = 2**28
MAX_DIGITS = 250_000
MAX_BITS = 2**31  # in one list of numbers, where each entry counts 1,024 besides its own
DIGITS_TO_ZERO = bytes.maketrans(b"123456789\0", b"0" * 10)  # A zero byte pads a digit in UTF-16.
EXACT = Context(prec=MAX_PREC, Emax=MAX_EMAX)
NUMBER = re.compile(r"-?\d++(/0*+[1-9]\d*+|(\.\d++)?([eE][+-]?\d{1,3})?)", re.ASCII)

# A place on the λ-axis is (0, λ), or (-1, 0) for -inf and (1, 0) for inf: tuples sort as places do.
Place = tuple[int, Fraction]
INFINITIES = {"-inf": (-1, Fraction(0)), "inf": (1, Fraction(0))}
# A box has the ends of each parameter.
Box = list[tuple[Place, Place]]
# A line is a packing's total intercept and slopes, in the integers of `Knapsack`.
Line = tuple[int, ...]
# A corner (u, v₁, …, vₖ) stands for λ = v/u, or for a direction if u = 0.
Corner = tuple[int, ...]
# A state is a partial packing: the room that it leaves, what it earns, and its number of items.
State = tuple[int, int, int]
Pulse = Callable[[], None]
Entry = TypeVar("Entry")


class Unreadable(Exception):
    """The file is not a proof, or is beyond the limits."""


class Invalid(Exception):
    """The file does not prove what it states."""


def expect(condition: object, message: str) -> None:
    if not condition:
        raise Unreadable(message)


def need(condition: object, message: str) -> None:
    if not condition:
        raise Invalid(message)


# Reading and writing numbers


def integer(text: str) -> int:
    """Read an integer. A long one is read by halves, or it takes seconds."""
    expect(len(text) <= MAX_DIGITS, "a number has too many digits")
    if len(text) < 600:
        return int(text)
    half = len(text) // 2
    high, low = integer(text[:-half]) * int(10**half), integer(text[-half:])
    return high - low if text.startswith("-") else high + low


def decimal(whole: int) -> Decimal:
    """Convert an integer for printing; by halves, like `integer`."""
    half = whole.bit_length() // 2
    if half < 1000:
        return Decimal(whole)
    high, low = decimal(whole >> half), decimal(whole & ((1 << half) - 1))
    return EXACT.fma(high, EXACT.power(2, half), low)


def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    expect(len(dict(pairs)) == len(pairs), "a key appears twice in one object")
    return dict(pairs)


def parse(data: bytes | bytearray) -> Any:
    """Read JSON. Decimals stay text, for `number` to read exactly."""
    expect(len(data) <= MAX_BYTES, "the file is too large")
    # Python's own int is faster, but refuses long numbers.
    whole = integer if b"0" * 600 in data.translate(DIGITS_TO_ZERO) else int
    try:
        return json.loads(
            data, parse_int=whole, parse_float=str, parse_constant=str, object_pairs_hook=unique
        )
    except (RecursionError, ValueError) as error:
        cause = error if isinstance(error, ValueError) else "it is nested too deeply"
        raise Unreadable(f"cannot read the file as JSON: {cause}") from None


def load(path: str) -> Any:
    try:
        with open(0 if path == "-" else path, "rb") as stream:
            return parse(stream.read(MAX_BYTES + 1))
    except (OSError, Unreadable) as error:
        raise Unreadable(f"{path}: {error}") from None


def get(holder: Any, key: str, *kinds: type) -> Any:
    found = type(holder) is dict and type(holder.get(key)) in kinds
    expect(found, f'"{key}" is missing or of the wrong type')
    return holder[key]


def number(holder: Any, key: str) -> Fraction:
    value = get(holder, key, int, str)
    if type(value) is int:
        return Fraction(value)
    expect(len(value) <= MAX_DIGITS and NUMBER.fullmatch(value), f'"{key}" is not a number')
    top, _, bottom = value.partition("/")
    if top.lstrip("-").isdigit():
        return Fraction(integer(top), integer(bottom or "1"))
    return Fraction(Decimal(top))


def place(holder: Any, key: str) -> Place:
    if get(holder, key, int, str) in INFINITIES:
        return INFINITIES[holder[key]]
    return 0, number(holder, key)


def each(holder: Any, key: str, read: Callable[[Any, str], Entry]) -> list[Entry]:
    """Read every entry of a list with `number` or `place`."""
    return [read({key: entry}, key) for entry in get(holder, key, list)]


def optional(holder: Any, key: str, default: int) -> int:
    return int(get(holder, key, int)) if key in holder else default


def integers(holder: Any, key: str) -> list[int]:
    expect(set(map(type, get(holder, key, list))) <= {int}, f'"{key}" must hold integers')
    return list(holder[key])


def format_number(value: Fraction) -> str:
    return f"{decimal(value.numerator)}/{decimal(value.denominator)}".removesuffix("/1")


def show(where: Place) -> str:
    side, finite = where
    if side == 0:
        return format_number(finite)
    return "inf" if side > 0 else "-inf"


# Units: the instance in integers


def scaled(values: list[Fraction]) -> tuple[list[int], int]:
    """Return the values times their least common denominator, and that denominator."""
    scale = 1
    for denominator in {value.denominator for value in values}:
        scale = math.lcm(scale, denominator)
        expect(len(values) * scale.bit_length() <= MAX_BITS, "the denominators are too large")
    return [value.numerator * (scale // value.denominator) for value in values], scale


def digest_of(capacity: Fraction, columns: list[list[Fraction]]) -> str:
    rows = [(capacity,), *zip(*columns)]
    text = "".join(" ".join(map(format_number, row)) + "\n" for row in rows)
    return hashlib.sha256(text.encode()).hexdigest()


def parameters_of(items: list[Any]) -> int:
    """Return the number of parameters, going by the first item."""
    if not items or type(items[0]) is not dict or "slope" in items[0] or "slopes" not in items[0]:
        return 1
    count = len(get(items[0], "slopes", list))
    expect(count in SEVERAL, '"slopes" must hold 2 to 5 numbers')
    return count


def slope_columns(items: list[Any], parameters: int) -> list[list[Fraction]]:
    if parameters == 1:
        return [[number(item, "slope") for item in items]]
    rows = [each(item, "slopes", number) for item in items]
    expect(all(len(row) == parameters for row in rows), "an item has the wrong number of slopes")
    return [[row[j] for row in rows] for j in range(parameters)]


class Knapsack:
    """An instance in integers: weights on one scale, intercepts and slopes on another."""

    def __init__(self, instance: Any, parameters: int | None = None) -> None:
        capacity, items = number(instance, "capacity"), get(instance, "items", list)
        weights = [number(item, "weight") for item in items]
        intercepts = [number(item, "intercept") for item in items]
        columns = [intercepts, *slope_columns(items, parameters or parameters_of(items))]
        expect(min([capacity, *weights]) >= 0, "a weight or the capacity is negative")
        self.digest = digest_of(capacity, [weights, *columns])
        self.weights, weight_scale = scaled(weights)
        self.capacity = math.floor(capacity * weight_scale)
        joined, self.scale = scaled(list(chain(*columns)))
        size = len(items)
        self.columns = [joined[k * size : (k + 1) * size] for k in range(len(columns))]

    def line(self, items: list[int]) -> Line:
        """Return the line of these items. Raise Invalid if they are no packing."""
        known = not items or 0 <= min(items) <= max(items) < len(self.weights)
        need(known, "a packing has an unknown item")
        need(len(set(items)) == len(items), "a packing repeats an item")
        need(total(self.weights, items) <= self.capacity, "a packing is overweight")
        return tuple(total(column, items) for column in self.columns)

    def profits(self, corner: Corner) -> list[int]:
        """Return each item's profit at the corner."""
        size = len(self.weights) * sum(map(abs, corner)).bit_length()
        expect(size <= MAX_BITS, "a lambda has too many digits")
        u, v = corner[:2]
        profits = [u * a + v * b for a, b in zip(self.columns[0], self.columns[1])]
        for v, slopes in zip(corner[2:], self.columns[2:]):
            profits = [profit + v * b for profit, b in zip(profits, slopes)]
        return profits


def total(column: list[int], items: list[int]) -> int:
    return sum(map(column.__getitem__, items))


def direction(where: Place) -> Corner:
    """Return (u, v): u·intercept + v·slope is u times a profit at λ = v/u, or its trend at ±inf."""
    side, finite = where
    if side == 0:
        return finite.denominator, finite.numerator
    return 0, side


def value(line: Line, corner: Corner) -> int:
    return sum(map(operator.mul, line, corner))


# One bound. The steps are numbered as in docs/reference/proofs.md.


class Useful(NamedTuple):
    """The items that can be in a best packing, with their numbers in the instance."""

    numbers: list[int]
    weights: list[int]
    profits: list[int]
    capacity: int


class Prices(NamedTuple):
    """What a bound charges: μ = price/per for each unit of weight, and a toll for each item.

    A packing that reaches the target pays at most μ times the capacity for its weight, and at most
    `refund` in tolls. So it earns at most these two sums, plus the reduced profits of its items,
    which are their profits less the charges. A toll helps where the LP bound packs more items than
    fit, or fewer than are needed. Reduced profits and gaps are kept as integers, times `per`.
    """

    price: int
    per: int
    toll: int
    refund: int


class Item(NamedTuple):
    """An undecided item."""

    weight: int
    profit: int
    reduced: int


def useful_items(weights: list[int], profits: list[int], capacity: int) -> Useful:
    """Step 1: keep the items that earn something and fit, and drop room that they cannot use."""
    kept = [profit > 0 and weight <= capacity for weight, profit in zip(weights, profits)]
    numbers = list(compress(range(len(kept)), kept))
    weights, profits = list(compress(weights, kept)), list(compress(profits, kept))
    common = math.gcd(*weights) or 1
    return Useful(numbers, weights, profits, capacity - capacity % common)


def target_above(limit: int, divisor: int, useful: Useful) -> int:
    """Step 2: return the target, which is the least that a packing above the limit can earn."""
    divides = divisor == 1 or (divisor > 1 and math.gcd(*useful.profits) % divisor == 0)
    need(divides, "a divisor does not divide")
    return (limit // divisor + 1) * divisor


def refund_of(toll: int, target: int, useful: Useful) -> int:
    """Step 3: return the most that a packing which reaches the target can pay in tolls."""
    if toll > 0:
        loads = list(accumulate(sorted(useful.weights)))
        most_that_fit = bisect_right(loads, useful.capacity)
        return toll * most_that_fit
    if toll < 0:
        sums = list(accumulate(sorted(useful.profits, reverse=True), initial=0))
        fewest_that_reach = bisect_left(sums, target)
        return toll * fewest_that_reach
    return 0


def reduced_profits(useful: Useful, prices: Prices, target: int) -> tuple[list[int], int]:
    """Step 4: return the reduced profits, and the gap by which their bound passes the target."""
    price, per, toll, refund = prices
    need(price >= 0, "a multiplier is negative")
    length = (price + per + abs(toll)).bit_length()
    expect(len(useful.numbers) * length <= MAX_BITS, "a multiplier is too long")
    reduced = [(p - toll) * per - w * price for w, p in zip(useful.weights, useful.profits)]
    positive = sum([r for r in reduced if r > 0])
    return reduced, useful.capacity * price + (refund - target) * per + positive


def fix_items(useful: Useful, reduced: list[int], gap: int) -> tuple[State, dict[int, Item]]:
    """Step 5: return the state that packs the items fixed in, and the undecided items by number.

    To leave out an item with a positive reduced profit, or to pack one with a negative, lowers the
    bound by that much. No packing that reaches the target can afford more than the gap.
    """
    packed = [r > gap for r in reduced]
    room = useful.capacity - sum(compress(useful.weights, packed))
    earned = sum(compress(useful.profits, packed))
    undecided = {
        useful.numbers[k]: Item(useful.weights[k], useful.profits[k], r)
        for k, r in enumerate(reduced)
        if abs(r) <= gap
    }
    return (room, earned, packed.count(True)), undecided


def round_up(undecided: dict[int, Item], order: list[int], unit: int) -> None:
    """Step 6: raise the profits of the order's items to multiples of the unit. Nothing is lost."""
    for i in order:
        weight, profit, reduced = undecided[i]
        undecided[i] = Item(weight, profit + -profit % unit, reduced)


def undominated(states: list[State]) -> list[State]:
    """Step 7: keep the states that fit, and that earn more than all those with more room."""
    kept, richest = [], -1
    for state in sorted(states, reverse=True):
        room, earned, _ = state
        if room >= 0 and earned > richest:
            kept.append(state)
            richest = earned
    return kept


def within_toll_bound(
    states: list[State], rest: list[Item], prices: Prices, target: int
) -> list[State]:
    """Step 7: keep the states that can reach the target by the bound of step 4."""
    price, per, toll, refund = prices
    hope = sum([item.reduced for item in rest if item.reduced > 0]) + (refund - target) * per
    return [
        (room, earned, count)
        for room, earned, count in states
        if (earned - toll * count) * per + room * price + hope >= 0
    ]


def within_lp_bound(states: list[State], rest: list[Item], target: int) -> list[State]:
    """Step 7: keep the states that can reach the target if a fraction of an item may be packed.

    `rest` has the most profit for its weight first.
    """
    loads = list(accumulate([item.weight for item in rest], initial=0))
    sums = list(accumulate([item.profit for item in rest], initial=0))
    kept = []
    for state in states:
        room, earned, _ = state
        whole = bisect_right(loads, room) - 1
        bound = earned + sums[whole]
        if whole < len(rest):
            split = rest[whole]
            bound += (room - loads[whole]) * split.profit // split.weight
        if bound >= target:
            kept.append(state)
    return kept


def prune(states: list[State], rest: list[Item], prices: Prices, target: int) -> list[State]:
    states = undominated(states)
    if prices.toll:
        states = within_toll_bound(states, rest, prices, target)
    return within_lp_bound(states, rest, target)


def decide(states: list[State], item: Item) -> list[State]:
    """Step 8: return each state without the item, and with it."""
    weight, profit, _ = item
    return states + [(room - weight, earned + profit, count + 1) for room, earned, count in states]


def search(
    start: State, undecided: dict[int, Item], order: list[int], prices: Prices, target: int
) -> Iterator[list[State]]:
    """Steps 7 to 9: yield the states before each decision. Raise Invalid if one outlasts them."""
    rest = sorted(undecided.values(), key=lambda item: Fraction(item.weight, item.profit))
    states = prune([start], rest, prices, target)
    for i in order:
        if not states:
            break
        yield states
        rest.remove(undecided[i])
        states = prune(decide(states, undecided[i]), rest, prices, target)
    if states:
        yield states
    need(not states, "a bound does not follow from its evidence")


def replay(
    weights: list[int], profits: list[int], capacity: int, limit: int, bound: Any
) -> Iterator[list[State]]:
    """Show that no packing earns more than `limit`, or raise Invalid.

    The bound's prices settle most items. The others are decided in the bound's order. Before each,
    yield the states that might still pass the limit. The bound holds once none is left.
    """
    unit, divisor = optional(bound, "unit", 1), optional(bound, "divisor", 1)
    toll = optional(bound, "toll", 0)
    need(unit >= 1, "a unit is not positive")
    useful = useful_items(weights, profits, capacity)
    target = target_above(limit, divisor, useful)
    need(unit == 1 or toll == 0, "a toll cannot go with a unit")
    price, per = number(bound, "multiplier").as_integer_ratio()
    prices = Prices(price, per, toll, refund_of(toll, target, useful))
    reduced, gap = reduced_profits(useful, prices, target)
    if gap < 0:
        return
    start, undecided = fix_items(useful, reduced, gap)
    listed = integers(bound, "order") if "order" in bound else []
    order = [i for i in dict.fromkeys(listed) if i in undecided]
    round_up(undecided, order, unit)
    state_bits = 1024 + useful.capacity.bit_length() + (sum(useful.profits) + unit).bit_length()
    for states in search(start, undecided, order, prices, target):
        expect(len(states) * state_bits <= MAX_BITS, "a state list is too long")
        yield states


def check_bound(knapsack: Knapsack, corner: Corner, limit: int, bound: Any, pulse: Pulse) -> None:
    pulse()
    for _ in replay(knapsack.weights, knapsack.profits(corner), knapsack.capacity, limit, bound):
        pulse()


# An answer's packings


class Stated(NamedTuple):
    """All that is read of a piece: its items, and what it says of its ends and its line."""

    items: list[int]
    ends: tuple[Place, Place] | None
    intercept: Fraction | None
    slopes: list[Fraction] | None
    is_wrong_kind: bool
    """True if it has a key for one parameter, where there are several."""


def stated_pieces(answer: Any, several: bool) -> list[Stated]:
    """Read an answer. With one parameter, every piece has both ends, or none has any."""
    entries = get(answer, "pieces", list)
    packings = [integers(entry, "items") for entry in entries]
    has_ends = not several and any("from" in entry or "to" in entry for entry in entries)
    pieces = []
    for entry, items in zip(entries, packings):
        intercept = number(entry, "intercept") if "intercept" in entry else None
        slopes = None
        if several and "slopes" in entry:
            slopes = each(entry, "slopes", number)
        if not several and "slope" in entry:
            slopes = [number(entry, "slope")]
        ends = (place(entry, "from"), place(entry, "to")) if has_ends else None
        is_wrong_kind = several and any(key in entry for key in ("from", "to", "slope"))
        pieces.append(Stated(items, ends, intercept, slopes, is_wrong_kind))
    return pieces


def true_line(knapsack: Knapsack, stated: Stated) -> Line:
    """Return a piece's line. Raise Invalid if the piece is no packing, or states another line."""
    line = knapsack.line(stated.items)
    intercept, *slopes = (Fraction(whole, knapsack.scale) for whole in line)
    truthful = stated.intercept in (None, intercept) and stated.slopes in (None, slopes)
    need(truthful, "a piece misstates its line")
    return line


def check_better(
    knapsack: Knapsack, lines: list[Line], corner: Corner, eps: Fraction, witness: Any
) -> None:
    """Check that all the lines earn less than 1 - ε times the witness's packing at the corner."""
    earned = max(value(line, corner) for line in lines)
    better = value(knapsack.line(integers(witness, "better_items")), corner)
    need(earned < (1 - eps) * better, "the witness is not better by enough")


# One parameter


class Piece(NamedTuple):
    lo: Place
    hi: Place
    line: Line


def pieces_of(knapsack: Knapsack, answer: Any, lo: Place, hi: Place) -> tuple[list[Piece], bool]:
    """Return the pieces cut to the range, and whether they are a bare set, with no ends.

    Raise Invalid if the answer is not sound.
    """
    stated = stated_pieces(answer, several=False)
    ends = [piece.ends or (lo, hi) for piece in stated]
    lines = [true_line(knapsack, piece) for piece in stated]
    started = INFINITIES["-inf"]
    for start, end in ends:
        need(started <= start <= end, "the pieces are not in order")
        started = start
    pieces = [Piece(max(start, lo), min(end, hi), line) for (start, end), line in zip(ends, lines)]
    inside = [piece for piece in pieces if corners(piece.lo, piece.hi)]
    covered = lo
    for piece in inside:
        need(piece.lo <= covered, "the pieces leave a gap")
        covered = max(covered, piece.hi)
    need(inside and covered == hi, "the pieces stop short of the range")
    return pieces, stated[0].ends is None


def corners(lo: Place, hi: Place) -> list[Place]:
    """Return the places that decide the guarantee on [lo, hi], as profit - (1-ε)·p* is concave.

    There are none if it holds no real number.
    """
    if lo > hi or lo == INFINITIES["inf"] or hi == INFINITIES["-inf"]:
        return []
    if lo == INFINITIES["-inf"] and hi == INFINITIES["inf"]:
        return [lo, (0, Fraction(0)), hi]
    return [lo, hi]


def limits(pieces: list[Piece], eps: Fraction) -> dict[Place, int]:
    """Return, for each place that matters, the most that a packing may earn there."""
    found: dict[Place, int] = {}
    for lo, hi, line in pieces:
        for where in corners(lo, hi):
            limit = value(line, direction(where)) // (1 - eps)
            found[where] = min(limit, found.get(where, limit))
    return found


def check_bounds(
    knapsack: Knapsack, pieces: list[Piece], eps: Fraction, proof: Any, pulse: Pulse
) -> None:
    bounds = {place(bound, "lambda"): bound for bound in get(proof, "bounds", list)}
    for where, limit in limits(pieces, eps).items():
        need(where in bounds, f"no bound is given at lambda = {show(where)}")
        bound = bounds[where]
        if proof["format"] == FORMATS[0]:  # It has no such rules, and ignores unknown keys.
            bound = {**bound, "divisor": 1, "toll": 0}
        check_bound(knapsack, direction(where), limit, bound, pulse)


def check_witness(
    knapsack: Knapsack, pieces: list[Piece], bare: bool, eps: Fraction, proof: Any
) -> str:
    """Return the fault that the witness shows."""
    witness = get(proof, "witness", dict)
    where, accused = (0, number(witness, "lambda")), get(witness, "piece", int)
    need(0 <= accused < len(pieces), "the witness names an unknown piece")
    need(pieces[accused].lo <= where <= pieces[accused].hi, "the witness lies outside its piece")
    lines = [piece.line for piece in pieces] if bare else [pieces[accused].line]
    check_better(knapsack, lines, direction(where), eps, witness)
    return f"piece {accused} falls short at lambda = {show(where)}"


# Several parameters


class Cone(NamedTuple):
    """A piece's number, and the numbers of the corners that span the cone, in rising order."""

    piece: int
    corners: tuple[int, ...]


def lines_of(knapsack: Knapsack, answer: Any, pulse: Pulse = lambda: None) -> list[Line]:
    """Return the lines of a bare set. Raise Invalid if the answer is not sound."""
    stated = stated_pieces(answer, several=True)
    need(not any(piece.is_wrong_kind for piece in stated), "a piece is for one parameter")
    need(stated, "the answer has no pieces")
    return [true_line(knapsack, piece) for piece in pulsing(stated, pulse)]


def pulsing(entries: Iterable[Entry], pulse: Pulse) -> Iterator[Entry]:
    for entry in entries:
        pulse()
        yield entry


def margins(corner: Corner, box: Box) -> list[int]:
    """Return how far a corner is inside each wall of the range: 0 on it, and less beyond it.

    The walls are u = 0 and the finite ends.
    """
    u, found = corner[0], [corner[0]]
    for v, ((lo_side, lo), (hi_side, hi)) in zip(corner[1:], box):
        if lo_side == 0:
            found.append(v * lo.denominator - u * lo.numerator)
        if hi_side == 0:
            found.append(u * hi.numerator - v * hi.denominator)
    return found


def walls_through(corner: Corner, box: Box) -> set[int]:
    """Return the numbers of the walls on which a corner lies. It must lie in the range."""
    inside = margins(corner, box)
    need(min(inside) >= 0, "a corner lies outside the range")
    return {wall for wall, margin in enumerate(inside) if margin == 0}


def orientation(rows: list[list[int]]) -> int:
    """Return the sign of a square matrix's determinant, by Bareiss's elimination."""
    sign, previous = 1, 1
    while rows:
        k = next((k for k, row in enumerate(rows) if row[0] != 0), None)
        if k is None:
            return 0
        if k % 2 == 1:  # Moving row k to the top takes k swaps.
            sign = -sign
        pivot, *top = rows[k]
        rows = [
            [(pivot * x - first * y) // previous for x, y in zip(others, top)]
            for first, *others in rows[:k] + rows[k + 1 :]
        ]
        previous = pivot
    return sign if previous > 0 else -sign


def check_cover(points: list[Corner], cones: list[Cone], box: Box, pulse: Pulse) -> None:
    """Check that the cones, whose corners are among the points, cover the range.

    A facet of a cone is spanned by all its corners but one, the apex. Walk in general position from
    inside a cone to any point of the range. A cone is left through one facet, which is in no wall.
    If each such facet has a cone on its other side, the walk ends in a cone.
    """
    walls = [walls_through(point, box) for point in pulsing(points, pulse)]
    free = [0] + [j for j, (lo, hi) in enumerate(box, start=1) if lo < hi]
    rows = [[point[j] for j in free] for point in points]
    need(cones, "there is no cone")
    facets: dict[int, set[tuple[int, ...]]] = {1: set(), -1: set()}  # By the side of their cone.
    for _, spanning in pulsing(cones, pulse):
        need(len(spanning) == len(free), "a cone has the wrong number of corners")
        need(spanning[0] >= 0 and spanning[-1] < len(points), "a cone has an unknown corner")
        # The side is the sign of the determinant with the apex first, and the others in order.
        side = orientation([rows[i] for i in spanning])
        need(side != 0, "a cone is flat")
        for k in range(len(spanning)):
            facets[side].add(spanning[:k] + spanning[k + 1 :])
            side = -side
    # The ends of a fixed parameter hold the whole range, so they close nothing.
    everywhere = set.intersection(*(walls[i] for i in cones[0].corners))
    closing = set(range(len(margins(points[0], box)))) - everywhere
    for facet in pulsing(facets[1] ^ facets[-1], pulse):
        in_wall = closing.intersection(*(walls[i] for i in facet))
        need(in_wall, "the cones leave part of the range uncovered")


def cone_limits(
    points: list[Corner], cones: list[Cone], lines: list[Line], eps: Fraction, pulse: Pulse
) -> dict[int, int]:
    """Return, for each corner that a cone uses, the most that a packing may earn there."""
    least: dict[int, int] = {}
    for piece, spanning in pulsing(cones, pulse):
        need(0 <= piece < len(lines), "a cone names an unknown piece")
        for i in spanning:
            earned = value(lines[piece], points[i])
            least[i] = min(earned, least.get(i, earned))
    return {i: earned // (1 - eps) for i, earned in pulsing(least.items(), pulse)}


def check_cones(
    knapsack: Knapsack, lines: list[Line], box: Box, eps: Fraction, proof: Any, pulse: Pulse
) -> None:
    bounds = get(proof, "bounds", list)
    points = [tuple(integers(bound, "corner")) for bound in pulsing(bounds, pulse)]
    expect(all(len(point) == 1 + len(box) for point in points), "a corner has the wrong length")
    cones = [
        Cone(get(cone, "piece", int), tuple(sorted(integers(cone, "corners"))))
        for cone in pulsing(get(proof, "cones", list), pulse)
    ]
    check_cover(points, cones, box, pulse)
    for i, limit in cone_limits(points, cones, lines, eps, pulse).items():
        check_bound(knapsack, points[i], limit, bounds[i], pulse)


def check_point(knapsack: Knapsack, lines: list[Line], box: Box, eps: Fraction, proof: Any) -> str:
    """Return the fault that the witness shows."""
    witness = get(proof, "witness", dict)
    point = each(witness, "lambda", number)
    expect(len(point) == len(box), "the witness's lambda has the wrong length")
    inside = all(lo <= (0, x) <= hi for x, (lo, hi) in zip(point, box))
    need(inside, "the witness lies outside the range")
    u = math.prod(x.denominator for x in point)
    check_better(knapsack, lines, (u, *(int(u * x) for x in point)), eps, witness)
    return f"every piece falls short at lambda = ({', '.join(map(format_number, point))})"


# The whole proof


def box_of(proof: Any) -> Box:
    """Return the proof's range."""
    if proof["format"] != FORMATS[2]:
        return [(place(proof, "from"), place(proof, "to"))]
    los, his = each(proof, "from", place), each(proof, "to", place)
    fitting = len(los) == len(his) and len(los) in SEVERAL
    expect(fitting, '"from" and "to" must hold equally many places, 2 to 5')
    return list(zip(los, his))


def judge_one(knapsack: Knapsack, box: Box, eps: Fraction, proof: Any, pulse: Pulse) -> str | None:
    """Return the answer's proved fault, or None if it is certified, for one parameter."""
    try:
        pieces, bare = pieces_of(knapsack, get(proof, "answer", dict), *box[0])
    except Invalid as defect:
        return unsound(defect, proof)
    if proof["claim"] == "refuted":
        return check_witness(knapsack, pieces, bare, eps, proof)
    check_bounds(knapsack, pieces, eps, proof, pulse)
    return None


def judge_several(
    knapsack: Knapsack, box: Box, eps: Fraction, proof: Any, pulse: Pulse
) -> str | None:
    """Return the answer's proved fault, or None if it is certified, for several parameters."""
    try:
        lines = lines_of(knapsack, get(proof, "answer", dict), pulse)
    except Invalid as defect:
        return unsound(defect, proof)
    if proof["claim"] == "refuted":
        return check_point(knapsack, lines, box, eps, proof)
    check_cones(knapsack, lines, box, eps, proof, pulse)
    return None


def unsound(defect: Invalid, proof: Any) -> str:
    """An answer that is not sound proves a refutation, and spoils a certificate."""
    need(proof["claim"] == "refuted", str(defect))
    return str(defect)


def check(proof: Any, digest: str | None = None, pulse: Pulse = lambda: None) -> str:
    """Return the statement that a proof proves.

    `proof` is what `parse` returns. `digest`, if given, is that of the instance which the proof
    must be about. `pulse` is called often, and may raise an exception to stop the check.
    Raise Invalid if the proof does not prove its claim, and Unreadable if it is no proof.
    """
    expect(get(proof, "format", str) in FORMATS, "the format is not refpk-proof/1, /2 or /3")
    claim, eps = get(proof, "claim", str), number(proof, "eps")
    expect(claim in CLAIMS, "the claim is unknown")
    box = box_of(proof)
    need(0 <= eps < 1, "eps is not in [0, 1)")
    need(all(corners(lo, hi) for lo, hi in box), "the range is empty")
    knapsack = Knapsack(get(proof, "instance", dict), len(box))
    need(digest in (None, knapsack.digest), "the proof is about another instance")
    judge = judge_one if len(box) == 1 else judge_several
    fault = judge(knapsack, box, eps, proof, pulse)
    ranges = " x ".join(f"[{show(lo)}, {show(hi)}]" for lo, hi in box)
    about = f"instance sha256:{knapsack.digest}, eps = {format_number(eps)}, range {ranges}"
    if fault is not None:
        return f"the answer is REFUTED: {fault}; {about}"
    return f"the answer is within 1 - eps of the optimum on the whole range; {about}"


def outcome(
    path: str, instance: str | None, read: Callable[[str], Any] = load, claim: str | None = None
) -> tuple[int, str]:
    """Return the exit status and the line to print."""
    try:
        wanted = None if instance is None else Knapsack(read(instance)).digest
        proof = load(path)
        statement = check(proof, wanted)
        if claim not in (None, proof["claim"]):
            return 1, f"insufficient: the claim is not {claim}; it proves that {statement}"
        return 0, f"valid: {statement}"
    except Invalid as error:
        return 1, f"invalid: {error}"
    except (Unreadable, MemoryError) as error:
        return 2, f"unreadable: {str(error) or 'the memory ran out'}"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Check a refpk proof.")
    parser.add_argument("proof")
    parser.add_argument("--instance", help="a JSON instance that the proof must be about")
    parser.add_argument("--claim", choices=CLAIMS, help="what the proof must claim of its answer")
    given = parser.parse_args()
    status, line = outcome(given.proof, given.instance, claim=given.claim)
    try:
        print(line, file=sys.stderr if status == 2 else sys.stdout, flush=True)
    except OSError:  # Python would exit with 1, which says that the proof is invalid.
        os._exit(2)
    sys.exit(status)
