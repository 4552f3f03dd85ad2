"""Check a refpk proof. This file is all that has to be trusted.

A proof says that an answer does, or does not, earn p* - ε·|p*| for every λ, where p* is the
optimum. A refutation needs one better packing (`check_better`). A certificate needs a bound on p*
at each corner of each piece, whose evidence `replay` follows. docs/reference/proofs.md has the
format and the reasons.

Part 1 is all that a plain proof for one parameter needs. Each section of part 2 adds one rule.

    python -I -S checker.py PROOF [--instance INSTANCE.json] [--claim certified|refuted]

Exit status: 0 valid, 1 invalid or short of the claim that is asked for, 2 unreadable.
"""

from __future__ import annotations

import argparse
import functools
import gc
import hashlib
import json
import math
import operator
import os
import re
import sys
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from decimal import MAX_EMAX, MAX_PREC, Context, Decimal
from fractions import Fraction
from itertools import accumulate, chain, compress
from typing import Any, NamedTuple, TypeVar

FORMATS = tuple(f"refpk-proof/{version}" for version in range(1, 6))
INSTANCE_FORMATS = tuple(f"refpk-instance/{version}" for version in range(1, 4))
INSTANCE_KEYS = {"format", "note", "capacity", "items", "constraints", "table"}
ITEM_KEYS = {"name", "weight", "intercept", "slope", "slopes"}
SEVERAL = range(2, 6)  # How many parameters there may be, if not one.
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
# A pricing is the items' reduced profits, and the gap.
Pricing = tuple[list[int], int]
Pulse = Callable[[], None]
Entry = TypeVar("Entry")


class Unreadable(Exception):
    """The file is not a proof, or is beyond the limits."""


class Invalid(Exception):
    """The file does not prove what it states: the `reason`, and the part of it `where` it fails."""

    def __init__(self, reason: str, where: str = "") -> None:
        super().__init__(f"{reason}, {where}" if where else reason)
        self.reason, self.where = reason, where


class Fault(NamedTuple):
    """What a refutation shows, and the λ of its witness if it rests on one."""

    words: str
    at: list[Place] | None = None


class Few(NamedTuple):
    """No answer of at most `max_pieces` keeps a lower ε. The proof's own answer has `pieces`."""

    max_pieces: int
    eps_at_least: Fraction
    pieces: int


class Points(NamedTuple):
    """How many points a front has, and whether each is shown to be that of a packing."""

    number: int
    have_packings: bool


class Statement(NamedTuple):
    """What a valid proof proves: of an answer on the range `box`, or else of a `front`."""

    claim: str
    eps: Fraction
    digest: str
    box: Box
    fault: Fault | None
    few: Few | None = None
    front: Points | None = None


def expect(condition: object, message: str) -> None:
    if not condition:
        raise Unreadable(message)


def need(condition: object, message: str) -> None:
    if not condition:
        raise Invalid(message)


@contextmanager
def located(where: str) -> Iterator[None]:
    """Name the part of the proof that the block checks, in case it fails."""
    try:
        yield
    except Invalid as error:
        raise Invalid(error.reason, where) from None


# PART 1. Reading and writing numbers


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
    """Read every entry of a list with `number`, `place` or `integers`."""
    return [read({key: entry}, key) for entry in get(holder, key, list)]


def optional(holder: Any, key: str, default: int) -> int:
    return int(get(holder, key, int)) if key in holder else default


def integers(holder: Any, key: str) -> list[int]:
    expect(set(map(type, get(holder, key, list))) <= {int}, f'"{key}" must hold integers')
    return list(holder[key])


def vector(holder: Any, key: str, length: int) -> tuple[int, ...]:
    entries = tuple(integers(holder, key))
    expect(len(entries) == length, f"a {key} has the wrong length")
    return entries


def entry_at(entries: list[Entry], position: int, complaint: str) -> Entry:
    need(0 <= position < len(entries), complaint)
    return entries[position]


def version_of(proof: Any) -> int:
    expect(get(proof, "format", str) in FORMATS, "the format is not refpk-proof/1 to /5")
    return FORMATS.index(proof["format"]) + 1


def has_key(proof: Any, key: str) -> bool:
    """Say whether a proof has a key that came with version 4. Earlier versions ignore those."""
    return version_of(proof) >= 4 and key in proof


def check_keys(instance: Any, version: int) -> None:
    """Refuse an instance that may say more than is read. Other faults are left to `Knapsack`.

    Before version 5, an unknown key is ignored unless it speaks of constraints.
    """
    if type(instance) is not dict:
        return
    is_known = "format" not in instance or instance["format"] in INSTANCE_FORMATS
    expect(is_known, "the instance's format is not refpk-instance/1 to /3")
    expect(type(instance.get("constraints", [])) is list, '"constraints" must be a list')
    entries = instance["items"] if type(instance.get("items")) is list else []
    items = [entry for entry in entries if type(entry) is dict]
    for key in sorted((instance.keys() - INSTANCE_KEYS) | (set(chain(*items)) - ITEM_KEYS)):
        is_harmless = version < 5 and "constraint" not in key.lower()
        expect(is_harmless, f"the instance or an item has the unknown key {json.dumps(key[:40])}")
    has_both = any("slope" in item and "slopes" in item for item in items)
    expect(version < 5 or not has_both, 'an item has both "slope" and "slopes"')


def pulsing(entries: Iterable[Entry], pulse: Pulse) -> Iterator[Entry]:
    for entry in entries:
        pulse()
        yield entry


def format_number(value: Fraction | int) -> str:
    return f"{decimal(value.numerator)}/{decimal(value.denominator)}".removesuffix("/1")


def in_brackets(numbers: Iterable[Fraction | int]) -> str:
    return f"({', '.join(map(format_number, numbers))})"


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


def digest_of(capacity: Fraction, columns: list[list[Fraction]], further: list[str]) -> str:
    lines = [" ".join(map(format_number, row)) for row in [(capacity,), *zip(*columns)]]
    text = "".join(line + "\n" for line in lines + further)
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


class Subproblem(NamedTuple):
    """The items that are still open, the room for them, and the line of those that are fixed in."""

    weights: list[int]
    columns: list[list[int]]
    capacity: int
    packed: Line

    def profits(self, corner: Corner) -> list[int]:
        """Return each item's profit at the corner."""
        size = len(self.weights) * sum(map(abs, corner)).bit_length()
        expect(size <= MAX_BITS, "a lambda has too many digits")
        u, v = corner[:2]
        profits = [u * a + v * b for a, b in zip(self.columns[0], self.columns[1])]
        for v, slopes in zip(corner[2:], self.columns[2:]):
            profits = [profit + v * b for profit, b in zip(profits, slopes)]
        return profits

    def only(self, kept: list[int], packed: list[int]) -> Subproblem:
        """Keep the items at some positions open, and fix those at some others in."""
        weights, *columns = ([column[k] for k in kept] for column in (self.weights, *self.columns))
        line = plus(self.packed, [total(column, packed) for column in self.columns])
        room = self.capacity - total(self.weights, packed)
        return Subproblem(weights, columns, room, line)

    def fitting(self) -> Subproblem:
        """Keep the items that fit, and round the room down to a multiple of their weights' gcd."""
        kept = [k for k, weight in enumerate(self.weights) if weight <= self.capacity]
        common = math.gcd(*(self.weights[k] for k in kept)) or 1
        return self.only(kept, [])._replace(capacity=self.capacity - self.capacity % common)


class Knapsack:
    """An instance in integers: weights on one scale, intercepts and slopes on another.

    `rows` are its further constraints. `whole` leaves them out, which only adds packings.
    """

    def __init__(self, instance: Any, parameters: int | None = None) -> None:
        capacity, items = number(instance, "capacity"), get(instance, "items", list)
        weights = [number(item, "weight") for item in items]
        intercepts = [number(item, "intercept") for item in items]
        columns = [intercepts, *slope_columns(items, parameters or parameters_of(items))]
        expect(min([capacity, *weights]) >= 0, "a weight or the capacity is negative")
        further = list(inequalities_of(instance, len(items))) if "constraints" in instance else []
        self.digest = digest_of(capacity, [weights, *columns], [spelled(x) for x in further])
        self.rows = [row_of(*inequality) for inequality in further]
        self.weights, weight_scale = scaled(weights)
        self.capacity = math.floor(capacity * weight_scale)
        joined, self.scale = scaled(list(chain(*columns)))
        size = len(items)
        self.columns = [joined[k * size : (k + 1) * size] for k in range(len(columns))]
        self.whole = Subproblem(self.weights, self.columns, self.capacity, (0,) * len(columns))


def total(column: list[int], items: list[int]) -> int:
    return sum(map(column.__getitem__, items))


def plus(line: Iterable[int], other: Iterable[int]) -> Line:
    return tuple(map(operator.add, line, other))


def direction(where: Place) -> Corner:
    """Return (u, v): u·intercept + v·slope is u times a profit at λ = v/u, or its trend at ±inf."""
    side, finite = where
    if side == 0:
        return finite.denominator, finite.numerator
    return 0, side


def value(line: Iterable[int], corner: Corner) -> int:
    return sum(map(operator.mul, line, corner))


def limits_at(line: Line, spanning: list[Corner], eps: Fraction) -> list[int]:
    """Return the most that a packing may earn at each corner, for the line to keep its guarantee.

    It is kept where ℓ ≥ (1 - ε)·p*, and where ℓ ≥ (1 + ε)·p*. As p* is convex, either holds between
    some corners if it holds at them all. The second is the weaker demand where ℓ is not positive.
    """
    earned = [value(line, corner) for corner in spanning]
    share = eps.denominator + (eps.numerator if max(earned) <= 0 else -eps.numerator)
    return [x * eps.denominator // share for x in earned]


# One bound. The steps are numbered as in docs/reference/proofs.md.


class Useful(NamedTuple):
    """The items that can be in a best packing, with their positions among all."""

    numbers: list[int]
    weights: list[int]
    profits: list[int]
    capacity: int


class Multipliers(NamedTuple):
    """A bound's Lagrangian multipliers: μ for each unit of weight, and ν for each item.

    μ is mu_num/mu_den. ν is `count_multiplier`, which a proof stores as "toll". A packing that
    reaches the target pays at most μ times the capacity for its weight, and at most `count_term`
    for its number of items. So it earns at most these two sums, plus the reduced profits of its
    items, which are their profits less the charges. ν helps where the LP bound packs more items
    than fit, or fewer than are needed. Reduced profits and gaps are kept as integers, times mu_den.
    """

    mu_num: int
    mu_den: int
    count_multiplier: int
    count_term: int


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


def count_term_of(count_multiplier: int, target: int, useful: Useful) -> int:
    """Step 2: return the most that a packing which reaches the target can pay for its count."""
    if count_multiplier > 0:
        loads = list(accumulate(sorted(useful.weights)))
        most_that_fit = bisect_right(loads, useful.capacity)
        return count_multiplier * most_that_fit
    if count_multiplier < 0:
        sums = list(accumulate(sorted(useful.profits, reverse=True), initial=0))
        fewest_that_reach = bisect_left(sums, target)
        return count_multiplier * fewest_that_reach
    return 0


def reduced_profits(useful: Useful, multipliers: Multipliers, target: int) -> Pricing:
    """Step 2: return the reduced profits, and the gap by which their bound passes the target."""
    mu_num, mu_den, count_multiplier, count_term = multipliers
    need(mu_num >= 0, "a multiplier is negative")
    length = (mu_num + mu_den + abs(count_multiplier)).bit_length()
    expect(len(useful.weights) * length <= MAX_BITS, "a multiplier is too long")
    reduced = [
        (p - count_multiplier) * mu_den - w * mu_num for w, p in zip(useful.weights, useful.profits)
    ]
    positive = sum([r for r in reduced if r > 0])
    return reduced, useful.capacity * mu_num + (count_term - target) * mu_den + positive


def fix_items(useful: Useful, reduced: list[int], gap: int) -> tuple[State, dict[int, Item]]:
    """Step 3: return the state that packs the items fixed in, and the undecided items by number.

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
    """Step 3: raise the profits of the order's items to multiples of the unit. Nothing is lost."""
    for i in order:
        weight, profit, reduced = undecided[i]
        undecided[i] = Item(weight, profit + -profit % unit, reduced)


def undominated(states: list[State]) -> list[State]:
    """Step 4: keep the states that fit, and that earn more than all those with more room."""
    kept, richest = [], -1
    for state in sorted(states, reverse=True):
        room, earned, _ = state
        if room >= 0 and earned > richest:
            kept.append(state)
            richest = earned
    return kept


def within_cardinality_bound(
    states: list[State], rest: list[Item], multipliers: Multipliers, target: int
) -> list[State]:
    """Step 4: keep the states that can reach the target by the bound of step 2."""
    mu_num, mu_den, count_multiplier, count_term = multipliers
    hope = sum([item.reduced for item in rest if item.reduced > 0]) + (count_term - target) * mu_den
    return [
        (room, earned, count)
        for room, earned, count in states
        if (earned - count_multiplier * count) * mu_den + room * mu_num + hope >= 0
    ]


def within_lp_bound(states: list[State], rest: list[Item], target: int) -> list[State]:
    """Step 4: keep the states that can reach the target if a fraction of an item may be packed.

    `rest` has the most profit for its weight first, and `states` the most room.
    """
    kept, items, load, lack = [], iter(rest), 0, target
    too_heavy = Item(states[0][0] + 1 if states else 1, 0, 0)
    weight, profit, _ = next(items, too_heavy)
    for state in reversed(states):
        room, earned, _ = state
        while load + weight <= room:
            load, lack = load + weight, lack - profit
            weight, profit, _ = next(items, too_heavy)
        if (room - load) * profit >= (lack - earned) * weight:
            kept.append(state)
    return kept[::-1]


def prune(
    states: list[State], rest: list[Item], multipliers: Multipliers, target: int
) -> list[State]:
    states = undominated(states)
    if multipliers.count_multiplier:
        states = within_cardinality_bound(states, rest, multipliers, target)
    return within_lp_bound(states, rest, target)


def decide(states: list[State], item: Item) -> list[State]:
    """Step 5: return each state without the item, and with it."""
    weight, profit, _ = item
    return states + [(room - weight, earned + profit, count + 1) for room, earned, count in states]


def by_efficiency(items: Iterable[Item]) -> list[Item]:
    """Return the items that earn something, with the most profit for their weight first."""
    earning = [item for item in items if item.profit > 0]
    # Unequal ratios differ by at least 1/(p·p'), so these floors keep their order.
    shift = 2 * max([item.profit for item in earning], default=0).bit_length()
    return sorted(earning, key=lambda item: (item.weight << shift) // item.profit)


def search(
    start: State,
    undecided: dict[int, Item],
    order: list[int],
    multipliers: Multipliers,
    target: int,
) -> Iterator[list[State]]:
    """Steps 4 and 5: yield the states before each decision. Raise Invalid if one outlasts them."""
    rest = by_efficiency(undecided.values())
    states = prune([start], rest, multipliers, target)
    for i in order:
        if not states:
            break
        yield states
        rest.remove(undecided[i])
        states = prune(decide(states, undecided[i]), rest, multipliers, target)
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
    count_multiplier = optional(bound, "toll", 0)
    need(unit >= 1, "a unit is not positive")
    useful = useful_items(weights, profits, capacity)
    target = target_above(limit, divisor, useful)
    need(unit == 1 or count_multiplier == 0, "a toll cannot go with a unit")
    mu_num, mu_den = number(bound, "multiplier").as_integer_ratio()
    multipliers = Multipliers(
        mu_num, mu_den, count_multiplier, count_term_of(count_multiplier, target, useful)
    )
    reduced, gap = reduced_profits(useful, multipliers, target)
    if gap < 0:
        return
    start, undecided = fix_items(useful, reduced, gap)
    listed = integers(bound, "order") if "order" in bound else []
    order = [i for i in dict.fromkeys(listed) if i in undecided]
    round_up(undecided, order, unit)
    state_bits = 1024 + useful.capacity.bit_length() + (sum(useful.profits) + unit).bit_length()
    for states in search(start, undecided, order, multipliers, target):
        expect(len(states) * state_bits <= MAX_BITS, "a state list is too long")
        yield states


class Bounds:
    """The check of a proof's bounds. Those with `cases` or `within` rest on part 2."""

    def __init__(self, knapsack: Knapsack, proof: Any, pulse: Pulse) -> None:
        self.whole, self.version, self.pulse = knapsack.whole, version_of(proof), pulse
        self.system = system_of(knapsack) if self.version >= 5 else None
        has_any = has_key(proof, "reductions")
        self.reductions = reductions_of(self.whole.fitting(), proof, pulse) if has_any else []

    def check(self, corner: Corner, limit: int, bound: Any) -> None:
        """Check that no packing earns more than the limit at the corner."""
        self.pulse()
        if self.system and "cases" in bound:
            check_cases(self.system, self.whole.profits(corner), limit, bound, self.pulse)
            return
        problem = self.whole
        if self.version == 1:  # It has no such rules, and ignores unknown keys.
            bound = {**bound, "divisor": 1, "toll": 0}
        if self.version >= 4 and (outer := outer_of(bound, self.reductions)):
            problem = subproblem_at(outer, corner, limit, bound)
        limit -= value(problem.packed, corner)
        for _ in replay(problem.weights, problem.profits(corner), problem.capacity, limit, bound):
            self.pulse()


# An answer's packings


class Recipe(NamedTuple):
    """A packing: that of the entry at `base`, or else the empty one, less `drops`, plus `adds`."""

    base: int | None
    adds: list[int]
    drops: list[int]


def recipe_of(entry: Any, position: int, may_be_compact: bool) -> Recipe:
    if not (may_be_compact and type(entry) is dict and ("adds" in entry or "drops" in entry)):
        return Recipe(None, integers(entry, "items"), [])
    expect("items" not in entry, 'an entry has "items" beside "adds" or "drops"')
    base = optional(entry, "base", position - 1)
    expect(0 <= base < position, "a base is no earlier entry")
    adds, drops = (integers(entry, key) if key in entry else [] for key in ("adds", "drops"))
    return Recipe(base, adds, drops)


def packing_lines(knapsack: Knapsack, recipes: list[Recipe]) -> Iterator[Line]:
    """Yield each recipe's line, from its changes alone. Raise Invalid if it gives no packing."""
    size, columns = len(knapsack.weights), [knapsack.weights, *knapsack.columns]
    last_use = {recipe.base: k for k, recipe in enumerate(recipes)}
    # For each base that is still needed: a mark for each item that it holds, and its totals.
    bases: dict[int | None, tuple[bytearray, list[int]]] = {}
    bases[None] = bytearray(size), [0] * len(columns)
    for k, (base, adds, drops) in enumerate(recipes):
        marks, totals = bases.pop(base) if last_use[base] == k else bases[base]
        held = marks.copy()
        for i in drops:
            need(0 <= i < size and held[i], "a packing has an unknown item")
            held[i] = 0
        need(not adds or 0 <= min(adds) <= max(adds) < size, "a packing has an unknown item")
        repeats = len(set(adds)) < len(adds) or any(map(held.__getitem__, adds))
        need(not repeats, "a packing repeats an item")
        totals = [x + total(xs, adds) - total(xs, drops) for x, xs in zip(totals, columns)]
        need(totals[0] <= knapsack.capacity, "a packing is overweight")
        for i in adds:
            held[i] = 1
        need(all(row.is_kept(held) for row in knapsack.rows), "a packing breaks a constraint")
        if k in last_use:
            bases[k] = held, totals
        yield tuple(totals[1:])


def line_of(knapsack: Knapsack, holder: Any, key: str) -> Line:
    """Return the line of one list of items. Raise Invalid if they are no packing."""
    return next(packing_lines(knapsack, [Recipe(None, integers(holder, key), [])]))


class Stated(NamedTuple):
    """All that is read of a piece: its packing, and what it says of its ends and its line."""

    recipe: Recipe
    ends: tuple[Place, Place] | None
    intercept: Fraction | None
    slopes: list[Fraction] | None
    is_wrong_kind: bool
    """True if it has a key for one parameter, where there are several."""


def stated_pieces(proof: Any, several: bool) -> list[Stated]:
    """Read a proof's answer. With one parameter, every piece has both ends, or none has any."""
    entries = get(get(proof, "answer", dict), "pieces", list)
    may_be_compact = version_of(proof) >= 4
    recipes = [recipe_of(entry, k, may_be_compact) for k, entry in enumerate(entries)]
    has_ends = not several and any("from" in entry or "to" in entry for entry in entries)
    pieces = []
    for entry, recipe in zip(entries, recipes):
        intercept = number(entry, "intercept") if "intercept" in entry else None
        slopes = None
        if several and "slopes" in entry:
            slopes = each(entry, "slopes", number)
        if not several and "slope" in entry:
            slopes = [number(entry, "slope")]
        ends = (place(entry, "from"), place(entry, "to")) if has_ends else None
        is_wrong_kind = several and any(key in entry for key in ("from", "to", "slope"))
        pieces.append(Stated(recipe, ends, intercept, slopes, is_wrong_kind))
    return pieces


def true_lines(knapsack: Knapsack, stated: list[Stated]) -> Iterator[Line]:
    """Yield each piece's line. Raise Invalid if a piece is no packing, or states another line."""
    lines = packing_lines(knapsack, [piece.recipe for piece in stated])
    for k, piece in enumerate(stated):
        with located(f"in piece {k}"):
            line = next(lines)
            intercept, *slopes = (Fraction(whole, knapsack.scale) for whole in line)
            truthful = piece.intercept in (None, intercept) and piece.slopes in (None, slopes)
            need(truthful, "a piece misstates its line")
        yield line


def check_better(
    knapsack: Knapsack, lines: list[Line], corner: Corner, eps: Fraction, witness: Any
) -> None:
    """Check that all the lines fall short of the guarantee against the witness's packing."""
    earned = max(value(line, corner) for line in lines)
    with located("in the witness"):
        better = value(line_of(knapsack, witness, "better_items"), corner)
    # Without constraints the empty packing fits, so no negative profit keeps the guarantee.
    least = better - eps * abs(better) if knapsack.rows else (1 - eps) * better
    need(earned < least, "the witness is not better by enough")


# One parameter


class Piece(NamedTuple):
    lo: Place
    hi: Place
    line: Line


def pieces_of(knapsack: Knapsack, proof: Any, lo: Place, hi: Place) -> tuple[list[Piece], bool]:
    """Return the pieces cut to the range, and whether they are a bare set, with no ends.

    Raise Invalid if the answer is not sound.
    """
    stated = stated_pieces(proof, several=False)
    ends = [piece.ends or (lo, hi) for piece in stated]
    lines = list(true_lines(knapsack, stated))
    started = INFINITIES["-inf"]
    for k, (start, end) in enumerate(ends):
        with located(f"in piece {k}"):
            need(started <= start <= end, "the pieces are not in order")
        started = start
    pieces = [Piece(max(start, lo), min(end, hi), line) for (start, end), line in zip(ends, lines)]
    inside = [piece for piece in pieces if corners(piece.lo, piece.hi)]
    covered = lo
    for piece in inside:
        if piece.lo > covered:
            raise Invalid("the pieces leave a gap", f"after lambda = {show(covered)}")
        covered = max(covered, piece.hi)
    with located(f"after lambda = {show(covered)}"):
        need(inside and covered == hi, "the pieces stop short of the range")
    return pieces, stated[0].ends is None


def corners(lo: Place, hi: Place) -> list[Place]:
    """Return the places that decide the guarantee on [lo, hi]: none if it holds no real number."""
    if lo > hi or lo == INFINITIES["inf"] or hi == INFINITIES["-inf"]:
        return []
    if lo == INFINITIES["-inf"] and hi == INFINITIES["inf"]:
        return [lo, (0, Fraction(0)), hi]
    return [lo, hi]


def parts_of(piece: Piece, eps: Fraction) -> list[list[Place]]:
    """Return the piece's corners, or those of its two parts if its guarantee changes at ℓ = 0."""
    lo, hi, line = piece
    earned = [value(line, direction(where)) for where in corners(lo, hi)]
    if eps == 0 or not min(earned) < 0 < max(earned):
        return [corners(lo, hi)]
    zero = 0, Fraction(-line[0], line[1])
    return [corners(lo, zero), corners(zero, hi)]


def limits(pieces: list[Piece], eps: Fraction) -> dict[Place, int]:
    """Return, for each place that matters, the most that a packing may earn there."""
    found: dict[Place, int] = {}
    for piece in pieces:
        for part in parts_of(piece, eps) if corners(piece.lo, piece.hi) else []:
            for where, limit in zip(part, limits_at(piece.line, [*map(direction, part)], eps)):
                found[where] = min(limit, found.get(where, limit))
    return found


def check_bounds(
    knapsack: Knapsack, pieces: list[Piece], eps: Fraction, proof: Any, pulse: Pulse
) -> None:
    reduced = Bounds(knapsack, proof, pulse)
    bounds = {place(bound, "lambda"): bound for bound in get(proof, "bounds", list)}
    for where, limit in limits(pieces, eps).items():
        need(where in bounds, f"no bound is given at lambda = {show(where)}")
        with located(f"at lambda = {show(where)}"):
            reduced.check(direction(where), limit, bounds[where])


def check_witness(
    knapsack: Knapsack, pieces: list[Piece], bare: bool, eps: Fraction, proof: Any
) -> Fault:
    """Return the fault that the witness shows."""
    witness = get(proof, "witness", dict)
    where, accused = (0, number(witness, "lambda")), get(witness, "piece", int)
    need(0 <= accused < len(pieces), "the witness names an unknown piece")
    need(pieces[accused].lo <= where <= pieces[accused].hi, "the witness lies outside its piece")
    lines = [piece.line for piece in pieces] if bare else [pieces[accused].line]
    check_better(knapsack, lines, direction(where), eps, witness)
    return Fault(f"piece {accused} falls short at lambda = {show(where)}", [where])


# The whole proof


def box_of(proof: Any) -> Box:
    """Return the proof's range."""
    several = has_key(proof, "from") and type(proof["from"]) is list
    if not several and version_of(proof) != 3:
        return [(place(proof, "from"), place(proof, "to"))]
    los, his = each(proof, "from", place), each(proof, "to", place)
    fitting = len(los) == len(his) and len(los) in SEVERAL
    expect(fitting, '"from" and "to" must hold equally many places, 2 to 5')
    return list(zip(los, his))


def judge_one(
    knapsack: Knapsack, box: Box, eps: Fraction, proof: Any, pulse: Pulse
) -> Fault | None:
    """Return the answer's proved fault, or None if it is certified, for one parameter."""
    try:
        pieces, bare = pieces_of(knapsack, proof, *box[0])
    except Invalid as defect:
        return unsound(defect, proof)
    if proof["claim"] == "refuted":
        return check_witness(knapsack, pieces, bare, eps, proof)
    check_bounds(knapsack, pieces, eps, proof, pulse)
    return None


def unsound(defect: Invalid, proof: Any) -> Fault:
    """An answer that is not sound proves a refutation, and spoils a certificate."""
    if proof["claim"] == "certified":
        raise defect
    return Fault(defect.reason)


def statement_of(proof: Any, digest: str | None = None, pulse: Pulse = lambda: None) -> Statement:
    """Check a proof, and return what it proves.

    `proof` is what `parse` returns. `digest`, if given, is that of the instance which the proof
    must be about. `pulse` is called often, and may raise an exception to stop the check.
    Raise Invalid if the proof does not prove its claim, and Unreadable if it is no proof.
    """
    version, claim, eps = version_of(proof), get(proof, "claim", str), number(proof, "eps")
    expect(claim in CLAIMS, "the claim is unknown")
    check_keys(proof.get("instance"), version)
    box = [] if has_key(proof, "front") else box_of(proof)
    need(0 <= eps < 1, "eps is not in [0, 1)")
    need(all(corners(lo, hi) for lo, hi in box), "the range is empty")
    knapsack = Knapsack(get(proof, "instance", dict), len(box) or None)
    need(version >= 5 or not knapsack.rows, "a proof before version 5 says nothing of constraints")
    need(digest in (None, knapsack.digest), "the proof is about another instance")
    if has_key(proof, "front"):
        return judge_front(knapsack, eps, proof, pulse)
    judge = judge_one if len(box) == 1 else judge_several
    fault = judge(knapsack, box, eps, proof, pulse)
    few = judge_few(knapsack, box, proof, pulse) if has_key(proof, "few") else None
    return Statement(claim, eps, knapsack.digest, box, fault, few)


def in_words(proved: Statement) -> str:
    _, eps, digest, box, fault, few, front = proved
    about = f"instance sha256:{digest}, eps = {format_number(eps)}"
    if front:
        complete = "complete: every packing is covered within eps by one of its points"
        verdict = f"INCOMPLETE: {fault.words}" if fault else complete
        vectors = "ONLY VECTORS that no packing need reach"
        kind = "each that of a packing" if front.have_packings else vectors
        return f"the front is {verdict}; points: {front.number}, {kind}; {about}"
    within = "within 1 - eps of the optimum on the whole range"
    verdict = f"REFUTED: {fault.words}" if fault else within
    if few:
        verdict += (
            f"; it has {few.pieces} piece{'' if few.pieces == 1 else 's'}, and no answer of "
            f"{decimal(few.max_pieces)} or fewer pieces keeps an eps below "
            f"{format_number(few.eps_at_least)}"
        )
    ranges = " x ".join(f"[{show(lo)}, {show(hi)}]" for lo, hi in box)
    return f"the answer is {verdict}; {about}, range {ranges}"


def check(proof: Any, digest: str | None = None, pulse: Pulse = lambda: None) -> str:
    """Do as `statement_of`, and return the statement in words."""
    return in_words(statement_of(proof, digest, pulse))


def outcome(
    path: str, instance: str | None, read: Callable[[str], Any] = load, claim: str | None = None
) -> tuple[int, str]:
    """Return the exit status and the line to print."""
    try:
        proof, wanted = load(path), None
        if instance is not None:
            check_keys(document := read(instance), version_of(proof))
            wanted = Knapsack(document).digest
        proved = statement_of(proof, wanted)
        words = in_words(proved)
        if claim not in (None, proved.claim):
            return 1, f"insufficient: the claim is not {claim}; it proves that {words}"
        if claim == "certified" and proved.front and not proved.front.have_packings:
            return 1, f"insufficient: the points have no packings; it proves that {words}"
        return 0, f"valid: {words}"
    except Invalid as error:
        return 1, f"invalid: {error}"
    except (Unreadable, MemoryError) as error:
        return 2, f"unreadable: {str(error) or 'the memory ran out'}"


def main() -> None:
    parser = argparse.ArgumentParser(description="Check a refpk proof.")
    parser.add_argument("proof")
    parser.add_argument("--instance", help="a JSON instance that the proof must be about")
    parser.add_argument("--claim", choices=CLAIMS, help="what the proof must claim of its answer")
    given = parser.parse_args()
    gc.disable()  # Nothing here makes a cycle, and the search for them slows a large check.
    status, line = outcome(given.proof, given.instance, claim=given.claim)
    try:
        print(line, file=sys.stderr if status == 2 else sys.stdout, flush=True)
    except OSError:  # Python would exit with 1, which says that the proof is invalid.
        os._exit(2)
    sys.exit(status)


# PART 2. You can stop here if your proof has one parameter, an instance without "constraints",
# and none of the keys "reductions", "front", "few" and "cases". The file ends by calling `main`.


# Reductions, with which neighbouring bounds share the work of fixing items


class Reduction(NamedTuple):
    """A packing outside the subproblem earns at most what one of the lines does, on a whole cone.

    The cone is that of the corners.
    """

    subproblem: Subproblem
    corners: list[Corner]
    lines: list[Line]


def priced(problem: Subproblem, corner: Corner, target: int, evidence: Any) -> Pricing:
    """Take step 2 on all the open items, with ν = 0."""
    mu_num, mu_den = number(evidence, "multiplier").as_integer_ratio()
    items = Useful([], problem.weights, problem.profits(corner), problem.capacity)
    return reduced_profits(
        items, Multipliers(mu_num, mu_den, 0, 0), target - value(problem.packed, corner)
    )


def narrowed(problem: Subproblem, pricings: list[Pricing]) -> Subproblem:
    """Fix the items that step 3 fixes in the same way for all the pricings.

    A packing that goes against one of them misses every pricing's target.
    """
    inside = outside = everything = list(range(len(problem.weights)))
    for reduced, gap in pricings:
        inside = [k for k in inside if reduced[k] > gap]
        outside = [k for k in outside if reduced[k] < -gap]
    return problem.only(sorted(set(everything).difference(inside, outside)), inside)


def check_within(outer: Reduction, corner: Corner, evidence: Any) -> None:
    """Check that the corner is a sum of the reduction's corners, each times its share."""
    shares, over = tuple(integers(evidence, "shares")), get(evidence, "over", int)
    sums = [value([other[j] for other in outer.corners], shares) for j in range(len(corner))]
    inside = over > 0 and min(shares, default=0) >= 0 and sums == [over * x for x in corner]
    need(inside, "a corner lies outside its reduction")


def outer_of(entry: Any, reductions: list[Reduction]) -> Reduction | None:
    """Return the reduction within which a bound or another reduction is."""
    if type(entry) is not dict or "within" not in entry:
        return None
    return entry_at(reductions, get(entry, "within", int), "a reduction is unknown")


def reduce(whole: Subproblem, outer: Reduction | None, entry: Any) -> Reduction:
    """Fix the items against which no packing can earn more than the line, at any of the corners."""
    problem, _, lines = outer or Reduction(whole, [], [])
    line = vector(entry, "line", len(problem.columns))
    spanning, pricings = [], []
    for evidence in get(entry, "corners", list):
        corner = vector(evidence, "corner", len(line))
        if outer:
            check_within(outer, corner, evidence)
        spanning.append(corner)
        pricings.append(priced(problem, corner, value(line, corner) + 1, evidence))
    return Reduction(narrowed(problem, pricings), spanning, [line, *lines])


def reductions_of(whole: Subproblem, proof: Any, pulse: Pulse) -> list[Reduction]:
    reductions: list[Reduction] = []
    for k, entry in pulsing(enumerate(get(proof, "reductions", list)), pulse):
        with located(f"in reduction {k}"):
            reductions.append(reduce(whole, outer_of(entry, reductions), entry))
    return reductions


def subproblem_at(outer: Reduction, corner: Corner, limit: int, bound: Any) -> Subproblem:
    """Return the reduction's subproblem, if no packing outside it passes the corner's limit."""
    check_within(outer, corner, bound)
    highest = max(value(line, corner) for line in outer.lines)
    need(highest <= limit, "a reduction's line passes a limit")
    return outer.subproblem


# Several parameters


class Cone(NamedTuple):
    """A piece's number, and the numbers of the corners that span the cone, in rising order."""

    piece: int
    corners: tuple[int, ...]


def lines_of(knapsack: Knapsack, proof: Any, pulse: Pulse) -> list[Line]:
    """Return the lines of a bare set. Raise Invalid if the answer is not sound."""
    stated = stated_pieces(proof, several=True)
    need(not any(piece.is_wrong_kind for piece in stated), "a piece is for one parameter")
    need(stated, "the answer has no pieces")
    return list(pulsing(true_lines(knapsack, stated), pulse))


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
    if min(inside) < 0:
        raise Invalid("a corner lies outside the range", f"at the corner {in_brackets(corner)}")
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
    for position, (_, spanning) in pulsing(enumerate(cones), pulse):
        with located(f"in cone {position}"):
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
        if not closing.intersection(*(walls[i] for i in facet)):
            where = f"beside the corners of the bounds {list(facet)}"
            raise Invalid("the cones leave part of the range uncovered", where)


def cone_limits(
    points: list[Corner], cones: list[Cone], lines: list[Line], eps: Fraction, pulse: Pulse
) -> dict[int, int]:
    """Return, for each corner that a cone uses, the most that a packing may earn there."""
    least: dict[int, int] = {}
    for position, (piece, spanning) in pulsing(enumerate(cones), pulse):
        if not 0 <= piece < len(lines):
            raise Invalid("a cone names an unknown piece", f"in cone {position}")
        for i, limit in zip(spanning, limits_at(lines[piece], [points[i] for i in spanning], eps)):
            least[i] = min(limit, least.get(i, limit))
    return least


def check_cones(
    knapsack: Knapsack, lines: list[Line], box: Box, eps: Fraction, proof: Any, pulse: Pulse
) -> None:
    reduced = Bounds(knapsack, proof, pulse)
    bounds = get(proof, "bounds", list)
    points = [vector(bound, "corner", 1 + len(box)) for bound in pulsing(bounds, pulse)]
    cones = [
        Cone(get(cone, "piece", int), tuple(sorted(integers(cone, "corners"))))
        for cone in pulsing(get(proof, "cones", list), pulse)
    ]
    check_cover(points, cones, box, pulse)
    for i, limit in cone_limits(points, cones, lines, eps, pulse).items():
        with located(f"at the corner {in_brackets(points[i])}"):
            reduced.check(points[i], limit, bounds[i])


def check_point(
    knapsack: Knapsack, lines: list[Line], box: Box, eps: Fraction, proof: Any
) -> Fault:
    """Return the fault that the witness shows."""
    witness = get(proof, "witness", dict)
    point = each(witness, "lambda", number)
    expect(len(point) == len(box), "the witness's lambda has the wrong length")
    inside = all(lo <= (0, x) <= hi for x, (lo, hi) in zip(point, box))
    need(inside, "the witness lies outside the range")
    u = math.prod(x.denominator for x in point)
    check_better(knapsack, lines, (u, *(int(u * x) for x in point)), eps, witness)
    words = f"every piece falls short at lambda = {in_brackets(point)}"
    return Fault(words, [(0, x) for x in point])


def judge_several(
    knapsack: Knapsack, box: Box, eps: Fraction, proof: Any, pulse: Pulse
) -> Fault | None:
    """Return the answer's proved fault, or None if it is certified, for several parameters."""
    try:
        lines = lines_of(knapsack, proof, pulse)
    except Invalid as defect:
        return unsound(defect, proof)
    if proof["claim"] == "refuted":
        return check_point(knapsack, lines, box, eps, proof)
    check_cones(knapsack, lines, box, eps, proof, pulse)
    return None


# Further constraints


# An inequality has a coefficient for some items, and the most that the packed ones may add up to.
Inequality = tuple[dict[int, Fraction], Fraction]
CONSTRAINT_KEYS = {"name", "items", "coefficients", "at_most", "at_least"}


def inequalities_of(instance: Any, size: int) -> Iterator[Inequality]:
    """Yield each constraint's `at_most`, and then its `at_least` with all signs changed."""
    count = 0
    for entry in get(instance, "constraints", list):
        known = type(entry) is dict and CONSTRAINT_KEYS.issuperset(entry)
        expect(known, "a constraint is no object, or has an unknown key")
        items = integers(entry, "items") if "items" in entry else list(range(size))
        expect((count := count + len(items)) * 256 <= MAX_BITS, "the constraints are too large")
        fitting = len({i for i in items if 0 <= i < size}) == len(items)
        expect(fitting, "a constraint has an unknown item, or repeats one")
        factors = [Fraction(1)] * len(items)
        if "coefficients" in entry:
            factors = each(entry, "coefficients", number)
        expect(len(factors) == len(items), "a constraint has the wrong number of coefficients")
        expect("at_most" in entry or "at_least" in entry, "a constraint has no limit")
        for key, sign in (("at_most", 1), ("at_least", -1)):
            if key in entry:
                terms = {i: sign * a for i, a in sorted(zip(items, factors)) if a}
                yield terms, sign * number(entry, key)


def spelled(inequality: Inequality) -> str:
    """Return an inequality's line in the digest, such as "1:1 2:-1 <= 0"."""
    terms, limit = inequality
    left = "".join(f"{i}:{format_number(a)} " for i, a in terms.items())
    return f"{left}<= {format_number(limit)}"


class Row(NamedTuple):
    """An inequality in integers that have no common divisor."""

    terms: dict[int, int]
    limit: int

    def is_kept(self, held: bytearray) -> bool:
        return sum([a for i, a in self.terms.items() if held[i]]) <= self.limit


def row_of(terms: Mapping[int, Fraction | int], limit: Fraction | int) -> Row:
    whole, scale = scaled(list(map(Fraction, terms.values())))
    common = math.gcd(*whole) or 1
    return Row({i: a // common for i, a in zip(terms, whole) if a}, limit * scale // common)


class System(NamedTuple):
    """All rows, of which the first is the capacity, and each item's (row, coefficient) pairs."""

    rows: list[Row]
    by_item: list[list[tuple[int, int]]]


def system_of(knapsack: Knapsack, *more: Row) -> System:
    rows = [row_of(dict(enumerate(knapsack.weights)), knapsack.capacity), *knapsack.rows, *more]
    by_item: list[list[tuple[int, int]]] = [[] for _ in knapsack.weights]
    for j, row in enumerate(rows):
        for i, a in row.terms.items():
            by_item[i].append((j, a))
    return System(rows, by_item)


# A search in two halves, which lists the packings above a threshold under all rows


# Fixings say of some items whether they are packed.
Fixings = dict[int, bool]
# A block's options are the sets of its items that may be packed.
Options = list[list[int]]
# Totals are those of some items: their reduced profit, their sum in each row that has a
# multiplier, and for a front their line.
Totals = tuple[int, ...]
# A hull has the least and the greatest of each entry but the line, among some totals.
Hull = tuple[Totals, Totals]


class Goal(NamedTuple):
    """What the totals of a listed packing must meet.

    They keep the limits. Their reduced profit, less each row's slack times its multiplier, is at
    least `least`. That is the threshold, less each limit times its multiplier.
    """

    limits: list[int]
    multipliers: list[int]
    least: int

    def hopeful(self, candidates: Iterable[Totals], hull: Hull) -> list[Totals]:
        """Keep the candidates that something in the hull might complete. A point surely does."""
        (low, high), kept = hull, []
        least = self.least - high[0]
        rows = [
            (j, limit - low[j], limit - high[j], mu)
            for j, (limit, mu) in enumerate(zip(self.limits, self.multipliers), start=1)
        ]
        for totals in candidates:
            hope = totals[0]
            for j, most, filling, mu in rows:
                used = totals[j]
                if used > most:
                    break
                if used < filling:
                    hope -= mu * (filling - used)
            else:
                if hope >= least:
                    kept.append(totals)
        return kept

    def hull_of(self, some: list[Totals]) -> Hull:
        columns = [[totals[j] for totals in some] for j in range(1 + len(self.limits))]
        return tuple(map(min, columns)), tuple(map(max, columns))


def widened(hull: Hull, other: Hull) -> Hull:
    """Return the hull of all sums of something in the one and something in the other."""
    return plus(hull[0], other[0]), plus(hull[1], other[1])


def fixing(fixed: Fixings, item: int, is_packed: bool, size: int) -> Fixings:
    need(0 <= item < size and item not in fixed, "an item is unknown, or is fixed twice")
    return {**fixed, item: is_packed}


def spares_of(system: System, fixed: Fixings) -> list[int]:
    """Return what is left of each row's limit, if every item adds the least that it can."""
    return [
        limit - sum([a for i, a in terms.items() if fixed.get(i, a < 0)])
        for terms, limit in system.rows
    ]


def options_of(block: list[int], system: System, fixed: Fixings, spares: list[int]) -> Options:
    """Return the ways to pack some of a block's items that use no more than any row can spare.

    To pack a free item uses its positive coefficients, and to leave it out uses its negative ones.
    """
    choices: list[tuple[list[int], dict[int, int]]] = [([i for i in block if fixed.get(i)], {})]
    for i in block:
        if i in fixed:
            continue
        longer = []
        for packed, used in choices:
            for sign, items in ((-1, packed), (1, [*packed, i])):
                more = {j: used.get(j, 0) + sign * a for j, a in system.by_item[i] if sign * a > 0}
                if all(amount <= spares[j] for j, amount in more.items()):
                    longer.append((items, used | more))
        choices = longer
        expect(len(choices) * 2048 <= MAX_BITS, "a block has too many options")
    return [packed for packed, _ in choices]


def within_gap(ways: list[Options], reduced: list[int], least: int) -> list[Options]:
    """Keep each block's options that can reach `least` with the best of all other blocks."""
    worths = [[total(reduced, packed) for packed in options] for options in ways]
    bests = [max(some, default=0) for some in worths]
    gap = sum(bests) - least
    return [
        [packed for packed, worth in zip(options, some) if best - worth <= gap]
        for options, some, best in zip(ways, worths, bests)
    ]


def combined(
    start: Totals, blocks: list[list[Totals]], outside: Hull, goal: Goal, pulse: Pulse
) -> list[Totals]:
    """Return the start plus an option of each block, where something outside might complete it."""
    rests = list(accumulate(map(goal.hull_of, reversed(blocks)), widened, initial=outside))
    states = goal.hopeful([start], rests.pop())
    state_bits = 512 + sum(abs(x).bit_length() for x in [goal.least, *goal.limits])
    for options in blocks:
        rest, best = rests.pop(), dict[Totals, Totals]()
        for option in pulsing(options, pulse):
            for state in goal.hopeful(states, widened(rest, (option, option))):
                longer = plus(state, option)
                # Of totals that differ only in their reduced profit, the greatest serves for all.
                if best.setdefault(longer[1:], longer) < longer:
                    best[longer[1:]] = longer
            expect(len(best) * state_bits <= MAX_BITS, "a half has too many states")
        states = list(best.values())
    return states


def matched(asking: list[Totals], held: list[Totals], goal: Goal, pulse: Pulse) -> Iterator[Totals]:
    """Yield the sums of an entry from each list that meet the goal.

    This walks a k-d tree of the second list. How that is split decides only the speed.
    """
    nodes = [(asking, held)]
    while nodes:
        pulse()
        asking, held = nodes.pop()
        few, many = sorted((asking, held), key=len)
        if len(few) <= 8:
            for one in few:
                yield from (plus(other, one) for other in goal.hopeful(many, (one, one)))
        elif asking := goal.hopeful(asking, hull := goal.hull_of(held)):
            weights = [mu or 1 for mu in (1, *goal.multipliers)]
            widths = [(high - low) * weight for low, high, weight in zip(*hull, weights)]
            held = sorted(held, key=operator.itemgetter(widths.index(max(widths))))
            nodes += [(asking, held[: len(held) // 2]), (asking, held[len(held) // 2 :])]


def plan_of(evidence: Any, system: System) -> tuple[list[list[int]], list[list[int]], int]:
    """Read a search's multipliers, its blocks, and how many of those make the first half.

    An item that is in no block gets one of its own, at the start of the second half.
    """
    pairs, blocks = each(evidence, "multipliers", integers), each(evidence, "blocks", integers)
    expect(all(len(pair) == 2 for pair in pairs), "a multiplier is no pair of a row and a number")
    half, size = max(0, get(evidence, "half", int)), len(system.by_item)
    need(all(0 <= j < len(system.rows) for j, _ in pairs), "a multiplier is for an unknown row")
    need(all(mu >= 0 for _, mu in pairs), "a row's multiplier is negative")
    named = {i for block in blocks for i in block if 0 <= i < size}
    need(len(named) == sum(map(len, blocks)), "the blocks have an unknown item, or repeat one")
    loose = [[i] for i in range(size) if i not in named]
    return pairs, blocks[:half] + loose + blocks[half:], min(half, len(blocks))


def search_halves(
    system: System,
    fixed: Fixings,
    profits: list[int],
    threshold: int,
    columns: list[list[int]],
    evidence: Any,
    pulse: Pulse,
) -> Iterator[Line]:
    """Yield the columns' sums for every packing that keeps the fixings and earns the threshold.

    A packing earns its reduced profit plus its sum in each row times that row's multiplier.
    """
    pairs, blocks, half = plan_of(evidence, system)
    rows, multipliers = [system.rows[j] for j, _ in pairs], [mu for _, mu in pairs]
    limits = [row.limit for row in rows]
    goal = Goal(limits, multipliers, threshold - value(limits, tuple(multipliers)))
    reduced, dense = profits, [[row.terms.get(i, 0) for i in range(len(profits))] for row in rows]
    for mu, column in zip(multipliers, dense):
        reduced = [r - mu * a for r, a in zip(reduced, column)]
    spares = spares_of(system, fixed)
    ways = [options_of(block, system, fixed, spares) for block in pulsing(blocks, pulse)]
    ways = within_gap(ways, reduced, goal.least)
    if min(spares) < 0 or not all(ways):
        return

    def totals_of(packed: list[int]) -> Totals:
        return tuple([total(column, packed) for column in (reduced, *dense, *columns)])

    settled = totals_of([i for options in ways if len(options) == 1 for i in options[0]])
    first, second = (
        [list(map(totals_of, options)) for options in part if len(options) > 1]
        for part in (ways[:half], ways[half:])
    )
    nothing = totals_of([])
    rest = functools.reduce(widened, map(goal.hull_of, second), (nothing, nothing))
    if held := combined(settled, first, rest, goal, pulse):
        asking = combined(nothing, second, goal.hull_of(held), goal, pulse)
        yield from (totals[1 + len(rows) :] for totals in matched(asking, held, goal, pulse))


def check_cases(system: System, profits: list[int], limit: int, bound: Any, pulse: Pulse) -> None:
    """Check that no packing earns more than the limit, on each side of the bound's branches."""
    sides: list[Fixings] = [{}]
    for case in get(bound, "cases", list):
        need(sides, "there is a case too many")
        fixed = sides.pop()
        if type(case) is dict and "branch" in case:
            item = get(case, "branch", int)
            sides += [fixing(fixed, item, is_packed, len(profits)) for is_packed in (True, False)]
            continue
        scale = get(case, "scale", int)
        need(scale >= 0, "a scale is negative")
        expect(len(profits) * scale.bit_length() <= MAX_BITS, "a scale is too long")
        earned = [scale * profit for profit in profits]
        found = search_halves(system, fixed, earned, scale * (limit + 1), [], case, pulse)
        need(next(found, None) is None, "a search finds a packing above the limit")
    need(not sides, "the cases leave a side open")


# A search in two passes, which lists the packings above a threshold under the capacity alone


# A start is a partial packing: the room that it leaves, what it earns, and its line.
Start = tuple[int, int, Line]
RIVALS = 4  # With how many others each start is compared. Only the speed depends on that.


def is_below(line: Line, other: Line) -> bool:
    return all(map(operator.le, line, other))


def completions_of(items: list[Item], room: int, target: int, pulse: Pulse) -> list[list[State]]:
    """Pass 1: return the states of steps 4 and 5 for the first k items, for each k from 0 on."""
    rest, no_multipliers = by_efficiency(items), Multipliers(0, 1, 0, 0)
    lists, size = [prune([(room, 0, 0)], rest, no_multipliers, target)], 0
    for item in pulsing(items, pulse):
        if item.profit > 0 and lists[-1]:
            rest.remove(item)
        lists.append(prune(decide(lists[-1], item), rest, no_multipliers, target))
        size += len(lists[-1])
        expect(size * (256 + target.bit_length()) <= 4 * MAX_BITS, "a listing has too many states")
    return lists


def completed(starts: list[Start], completions: list[State], room: int, target: int) -> list[Start]:
    """Keep the starts that reach the target with the best completion that fits beside them."""
    weights = [room - left for left, _, _ in completions]  # A heavier completion earns more.
    return [
        (left, earned, line)
        for left, earned, line in starts
        if (fitting := bisect_right(weights, left))
        and earned + completions[fitting - 1][1] >= target
    ]


def unbeaten(starts: list[Start]) -> list[Start]:
    """Drop starts that one with no less room equals or beats in every objective."""
    kept: list[Start] = []
    best: list[Line] = []  # In rising order, so that a line's likeliest rivals come right after it.
    for start in sorted(starts, reverse=True):
        line = start[2]
        first = last = bisect_left(best, line)
        if not any(is_below(line, rival) for rival in best[last : last + RIVALS]):
            while first and is_below(best[first - 1], line):
                first -= 1
            best[first:last] = [line]
            kept.append(start)
    return kept


def weighting_of(problem: Subproblem, evidence: Any) -> Corner:
    weighting = vector(evidence, "weighting", len(problem.columns))
    need(min(weighting) >= 0, "a weighting is negative")
    return weighting


def listing(
    problem: Subproblem, weighting: Corner, threshold: int, evidence: Any, pulse: Pulse
) -> list[Line]:
    """Return packings' lines that equal or beat each one whose weighted sum reaches the threshold.

    Pass 2 decides the items in the opposite order to pass 1, which has the best completions.
    """
    reduced, gap = priced(problem, weighting, threshold, evidence)
    problem = narrowed(problem, [(reduced, gap)])
    reduced = [r for r in reduced if abs(r) <= gap]
    items = map(Item, problem.weights, problem.profits(weighting), reduced)
    rows = sorted(zip(items, zip(*problem.columns)), key=lambda row: abs(row[0].reduced))
    room, target = problem.capacity, threshold - value(problem.packed, weighting)
    lists = completions_of([item for item, _ in rows], room, target, pulse)
    starts = completed([(room, 0, problem.packed)], lists.pop(), room, target)
    for item, own in pulsing(reversed(rows), pulse):
        starts += [(r - item.weight, x + item.profit, plus(line, own)) for r, x, line in starts]
        starts = unbeaten(completed(starts, lists.pop(), room, target))
        expect(len(starts) * (1024 + target.bit_length()) <= MAX_BITS, "there are too many starts")
    return [line for _, _, line in starts]


# A Pareto front


def gives_packings(entries: list[Any]) -> bool:
    return any(key in entry for entry in entries for key in ("items", "adds", "drops"))


def points_of(knapsack: Knapsack, proof: Any) -> tuple[list[list[Fraction]], bool]:
    """Return the front's points in the knapsack's units, and whether they come with packings."""
    entries = get(get(proof, "front", dict), "points", list)
    points = [[x * knapsack.scale for x in each(entry, "values", number)] for entry in entries]
    fitting = all(len(point) == len(knapsack.columns) for point in points)
    expect(fitting, "a point has the wrong number of values")
    if entries and not gives_packings(entries):
        return points, False
    recipes = [recipe_of(entry, k, may_be_compact=True) for k, entry in enumerate(entries)]
    lines = packing_lines(knapsack, recipes)
    for k, point in enumerate(points):
        with located(f"in point {k}"):
            need(point == list(next(lines)), "a point misstates its values")
    return points, True


def reach(point: list[Fraction], eps: Fraction) -> Line:
    """Return the greatest line y that the point covers: pⱼ ≥ yⱼ - ε·|yⱼ| for each j."""
    return tuple(x // (1 - eps if x >= 0 else 1 + eps) for x in point)


def beyond(top: Line, low: Line, high: Line) -> Iterator[tuple[Line, Line]]:
    """Cut what is not below `top` out of a box: a box for each objective that can first pass it."""
    for j, x in enumerate(top):
        if x < high[j]:
            yield (*low[:j], max(low[j], x + 1), *low[j + 1 :]), high
            high = (*high[:j], x, *high[j + 1 :])


def cover_test(tops: list[Line]) -> Callable[[Line], bool]:
    """Return a test of whether a line is below one of the tops.

    For each objective and value, a bit mask says which tops reach it. They go in groups, since the
    masks' memory grows with the square of a group's size.
    """
    groups = []
    for start in range(0, len(tops), 4096):
        group = []
        for column in zip(*tops[start : start + 4096]):
            ranked = sorted((x, 1 << k) for k, x in enumerate(column))
            masks = accumulate((bit for _, bit in reversed(ranked)), operator.or_, initial=0)
            group.append(([x for x, _ in ranked], list(masks)[::-1]))
        groups.append(group)

    def is_covered(line: Line) -> bool:
        for group in groups:
            reaching = -1
            for x, (values, masks) in zip(line, group):
                reaching &= masks[bisect_left(values, x)]
            if reaching:
                return True
        return False

    return is_covered


class Region(NamedTuple):
    """The packings that keep the fixings, and whose weighted sum reaches the threshold."""

    weighting: Corner
    threshold: int
    fixed: Fixings


def region_of(knapsack: Knapsack, evidence: Any, may_fix: bool) -> Region:
    weighting, threshold = weighting_of(knapsack.whole, evidence), get(evidence, "threshold", int)
    fixed: Fixings = {}
    for key in ("with", "without"):
        for item in integers(evidence, key) if may_fix and key in evidence else []:
            fixed = fixing(fixed, item, key == "with", len(knapsack.weights))
    return Region(weighting, threshold, fixed)


def check_tree(
    knapsack: Knapsack, tops: list[Line], regions: list[Region], proof: Any, pulse: Pulse
) -> None:
    """Check that the tree cuts up all packings, until each part is below a top or in a region."""
    columns = (knapsack.whole if knapsack.rows else knapsack.whole.fitting()).columns
    may_branch = version_of(proof) >= 5
    lowest = tuple(sum(x for x in column if x < 0) for column in columns)
    highest = tuple(sum(x for x in column if x > 0) for column in columns)
    boxes: list[tuple[Line, Line, Fixings]] = [(lowest, highest, {})]
    for node in pulsing(get(proof, "tree", list), pulse):
        need(boxes, "the tree has a node too many")
        low, high, fixed = boxes.pop()
        if type(node) is not int:
            expect(may_branch, '"tree" must hold integers')
            item, size = get(node, "branch", int), len(knapsack.weights)
            boxes += [(low, high, fixing(fixed, item, packed, size)) for packed in (True, False)]
        elif node >= 0:
            top = entry_at(tops, node, "the tree names an unknown point")
            boxes += reversed([(*box, fixed) for box in beyond(top, low, high)])
        else:
            weighting, threshold, assumed = entry_at(regions, -1 - node, "a search is unknown")
            if value(low, weighting) < threshold:
                raise Invalid("a box reaches below its search", f"in search {-1 - node}")
            need(assumed.items() <= fixed.items(), "a search fixes an item that its box does not")
    need(not boxes, "the tree leaves a box open")


def check_complete(knapsack: Knapsack, tops: list[Line], proof: Any, pulse: Pulse) -> None:
    """Check that each packing's line is below one of the tops. A search shows it for a region."""
    searches, whole = get(proof, "searches", list), knapsack.whole
    system = system_of(knapsack) if version_of(proof) >= 5 else None
    regions = [region_of(knapsack, evidence, system is not None) for evidence in searches]
    check_tree(knapsack, tops, regions, proof, pulse)
    fitting = whole.fitting()
    for k, (weighting, threshold, fixed) in pulsing(enumerate(regions), pulse):
        is_covered = cover_test([top for top in tops if value(top, weighting) >= threshold])
        with located(f"in search {k}"):
            lines: Iterable[Line]
            if system and "blocks" in searches[k]:
                profits = whole.profits(weighting)
                lines = search_halves(
                    system, fixed, profits, threshold, whole.columns, searches[k], pulse
                )
            else:
                lines = listing(fitting, weighting, threshold, searches[k], pulse)
            covered = all(map(is_covered, pulsing(lines, pulse)))
            need(covered, "a search finds a packing that is not covered")


def judge_front(knapsack: Knapsack, eps: Fraction, proof: Any, pulse: Pulse) -> Statement:
    """Return what is proved of a front."""
    points, has_packings = points_of(knapsack, proof)
    tops, fault = [reach(point, eps) for point in pulsing(points, pulse)], None
    if proof["claim"] == "certified":
        check_complete(knapsack, tops, proof, pulse)
    else:
        with located("in the witness"):
            line = line_of(knapsack, get(proof, "witness", dict), "items")
        need(not any(is_below(line, top) for top in tops), "the witness is covered")
        values = in_brackets(Fraction(x, knapsack.scale) for x in line)
        fault = Fault(f"no point covers the packing with the values {values}")
    front = Points(len(points), has_packings)
    return Statement(proof["claim"], eps, knapsack.digest, [], fault, front=front)


# The best few packings


class Stop(NamedTuple):
    """A packing *serves* a stop if it earns `enough` there, as any does that keeps a lower ε."""

    where: Place
    enough: int


def stop_of(knapsack: Knapsack, lo: Place, hi: Place, eps: Fraction, entry: Any) -> Stop:
    where = place(entry, "lambda")
    need(lo <= where <= hi, "a stop lies outside the range")
    own = value(line_of(knapsack, entry, "items"), direction(where))
    if not knapsack.rows:  # The empty packing fits, and may stand in.
        own = max(own, 0)
    return Stop(where, min(own, math.floor(own - eps * abs(own)) + 1))


def check_apart(
    knapsack: Knapsack, first: Stop, second: Stop, evidence: Any, version: int, pulse: Pulse
) -> None:
    """Check that no packing serves both stops."""
    need(first.where <= second.where, "the stops are not in order")
    at_both = [direction(first.where), direction(second.where)]
    if version >= 5 and "cases" in evidence:
        left, right = map(knapsack.whole.profits, at_both)
        serving = row_of({i: -profit for i, profit in enumerate(left)}, -first.enough)
        check_cases(system_of(knapsack, serving), right, second.enough - 1, evidence, pulse)
        return
    whole, both = knapsack.whole.fitting(), (first.enough, second.enough)
    pair = whole._replace(columns=list(map(whole.profits, at_both)))
    weighting = weighting_of(pair, evidence)
    lines = listing(pair, weighting, value(both, weighting), evidence, pulse)
    need(not any(is_below(both, line) for line in lines), "a packing serves two stops")


def judge_few(knapsack: Knapsack, box: Box, proof: Any, pulse: Pulse) -> Few:
    """Return what is proved of all answers with few pieces: each stop needs a packing of its own.

    Neighbours are enough to check. A stop's own packing serves it, and so not its neighbours.
    One that served both of those would beat it at both, and so serve the stop between them too.
    """
    few = get(proof, "few", dict)
    most, eps = get(few, "max_pieces", int), number(few, "eps_at_least")
    entries = get(few, "stops", list)
    expect(len(box) == 1, '"few" is for one parameter')
    need(most < len(entries), "there are too few stops")
    stops = []
    for k, entry in enumerate(entries):
        with located(f"in stop {k}"):
            stops.append(stop_of(knapsack, *box[0], eps, entry))
    for k in range(1, len(stops)):
        with located(f"in stop {k}"):
            check_apart(knapsack, stops[k - 1], stops[k], entries[k], version_of(proof), pulse)
    return Few(most, eps, len(proof["answer"]["pieces"]))


if __name__ == "__main__":
    main()
