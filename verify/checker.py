"""Check a refpk proof. This file is all that has to be trusted.

A proof says that an answer does, or does not, earn 1 - ε times the optimum p* for every λ. A
refutation needs one better packing (`check_witness`). A certificate needs a bound on p* at the ends
of each piece (`limits`), whose evidence `replay` follows. docs/reference/proofs.md has the format.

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
from collections.abc import Callable, Iterator
from decimal import MAX_EMAX, MAX_PREC, Context, Decimal
from fractions import Fraction
from itertools import accumulate, chain, compress
from typing import Any, NamedTuple

FORMATS = ("refpk-proof/1", "refpk-proof/2")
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
# A line is a packing's total intercept and slope, in the integers of `Knapsack`.
Line = tuple[int, ...]
# A corner (u, v) stands for λ = v/u, or for a direction if u = 0.
Corner = tuple[int, ...]
# A state is a partial packing: the room that it leaves, what it earns, and its number of items.
State = tuple[int, int, int]
Pulse = Callable[[], None]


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


def optional(holder: Any, key: str, default: int) -> int:
    return int(get(holder, key, int)) if key in holder else default


def integers(holder: Any, key: str) -> list[int]:
    expect(set(map(type, get(holder, key, list))) <= {int}, f'"{key}" must hold integers')
    return list(holder[key])


def spell(value: Fraction) -> str:
    return f"{decimal(value.numerator)}/{decimal(value.denominator)}".removesuffix("/1")


def show(where: Place) -> str:
    side, finite = where
    if side == 0:
        return spell(finite)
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
    text = "".join(" ".join(map(spell, row)) + "\n" for row in rows)
    return hashlib.sha256(text.encode()).hexdigest()


class Knapsack:
    """An instance in integers: weights on one scale, intercepts and slopes on another."""

    def __init__(self, instance: Any) -> None:
        capacity, items = number(instance, "capacity"), get(instance, "items", list)
        weights = [number(item, "weight") for item in items]
        columns = [[number(item, key) for item in items] for key in ("intercept", "slope")]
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
        u, v = corner
        return [u * a + v * b for a, b in zip(*self.columns)]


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
    rest = sorted(undecided.values(), key=lambda item: Fraction(item.weight, item.profit))
    state_bits = 1024 + useful.capacity.bit_length() + (sum(useful.profits) + unit).bit_length()
    states = prune([start], rest, prices, target)
    for i in order:
        if not states:
            break
        yield states
        rest.remove(undecided[i])
        states = prune(decide(states, undecided[i]), rest, prices, target)
        expect(len(states) * state_bits <= MAX_BITS, "a state list is too long")
    if states:
        yield states
    need(not states, "a bound does not follow from its evidence")


def check_bound(knapsack: Knapsack, corner: Corner, limit: int, bound: Any, pulse: Pulse) -> None:
    pulse()
    for _ in replay(knapsack.weights, knapsack.profits(corner), knapsack.capacity, limit, bound):
        pulse()


# An answer for one parameter


class Piece(NamedTuple):
    lo: Place
    hi: Place
    line: Line


def pieces_of(knapsack: Knapsack, answer: Any, lo: Place, hi: Place) -> tuple[list[Piece], bool]:
    """Return the pieces cut to the range, and whether they are a bare set, with no ends.

    Raise Invalid if the answer is not sound.
    """
    entries, pieces = get(answer, "pieces", list), []
    lines = [knapsack.line(integers(entry, "items")) for entry in entries]
    bare = not any("from" in entry or "to" in entry for entry in entries)
    started, covered, any_inside = INFINITIES["-inf"], lo, False
    for entry, line in zip(entries, lines):
        for key, true in zip(("intercept", "slope"), line):
            stated = key not in entry or number(entry, key) * knapsack.scale == true
            need(stated, "a piece misstates its line")
        start, end = (lo, hi) if bare else (place(entry, "from"), place(entry, "to"))
        need(started <= start <= end, "the pieces are not in order")
        started = start
        piece = Piece(max(start, lo), min(end, hi), line)
        pieces.append(piece)
        if corners(piece.lo, piece.hi):
            need(piece.lo <= covered, "the pieces leave a gap")
            covered, any_inside = max(covered, piece.hi), True
    need(any_inside and covered == hi, "the pieces stop short of the range")
    return pieces, bare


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


def check_better(
    knapsack: Knapsack, lines: list[Line], corner: Corner, eps: Fraction, witness: Any
) -> None:
    earned = max(value(line, corner) for line in lines)
    better = value(knapsack.line(integers(witness, "better_items")), corner)
    need(earned < (1 - eps) * better, "the witness is not better by enough")


# The whole proof


def check(proof: Any, digest: str | None = None, pulse: Pulse = lambda: None) -> str:
    """Return the statement that a proof proves.

    `proof` is what `parse` returns. `digest`, if given, is that of the instance which the proof
    must be about. `pulse` is called often, and may raise an exception to stop the check.
    Raise Invalid if the proof does not prove its claim, and Unreadable if it is no proof.
    """
    expect(get(proof, "format", str) in FORMATS, "the format is not refpk-proof/1 or /2")
    claim, eps = get(proof, "claim", str), number(proof, "eps")
    expect(claim in CLAIMS, "the claim is unknown")
    lo, hi = place(proof, "from"), place(proof, "to")
    need(0 <= eps < 1, "eps is not in [0, 1)")
    need(corners(lo, hi), "the range is empty")
    knapsack = Knapsack(get(proof, "instance", dict))
    need(digest in (None, knapsack.digest), "the proof is about another instance")
    about = f"instance sha256:{knapsack.digest}, eps = {spell(eps)}, range [{show(lo)}, {show(hi)}]"
    try:
        pieces, bare = pieces_of(knapsack, get(proof, "answer", dict), lo, hi)
    except Invalid as defect:
        need(claim == "refuted", str(defect))
        return f"the answer is REFUTED: {defect}; {about}"
    if claim == "refuted":
        fault = check_witness(knapsack, pieces, bare, eps, proof)
        return f"the answer is REFUTED: {fault}; {about}"
    check_bounds(knapsack, pieces, eps, proof, pulse)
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
