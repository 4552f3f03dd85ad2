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
import os
import re
import sys
from bisect import bisect_right
from collections.abc import Callable, Iterator
from decimal import MAX_EMAX, MAX_PREC, Context, Decimal
from fractions import Fraction
from itertools import accumulate, compress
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


def integer(text: str) -> int:
    expect(len(text) <= MAX_DIGITS, "a number has too many digits")
    if len(text) < 600:
        return int(text)
    half, sign = len(text) // 2, -1 if text[0] == "-" else 1  # By halves, or it takes seconds.
    return integer(text[:-half]) * int(10**half) + sign * integer(text[-half:])


def decimal(whole: int) -> Decimal:
    """Convert an integer for printing; by halves, like `integer`."""
    if (half := whole.bit_length() // 2) < 1000:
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
    if type(value := get(holder, key, int, str)) is int:
        return Fraction(value)
    expect(len(value) <= MAX_DIGITS and NUMBER.fullmatch(value), f'"{key}" is not a number')
    top, _, bottom = value.partition("/")
    if top.lstrip("-").isdigit():
        return Fraction(integer(top), integer(bottom or "1"))
    return Fraction(Decimal(top))


def place(holder: Any, key: str) -> Place:
    return INFINITIES.get(get(holder, key, int, str)) or (0, number(holder, key))


def integers(holder: Any, key: str) -> list[int]:
    expect(set(map(type, get(holder, key, list))) <= {int}, f'"{key}" must hold integers')
    return list(holder[key])


def spell(value: Fraction) -> str:
    return f"{decimal(value.numerator)}/{decimal(value.denominator)}".removesuffix("/1")


def show(where: Place) -> str:
    return ("-inf", spell(where[1]), "inf")[where[0] + 1]


def scaled(values: list[Fraction]) -> tuple[list[int], int]:
    """Return the values times their least common denominator, and that denominator."""
    scale = 1
    for denominator in {value.denominator for value in values}:
        scale = math.lcm(scale, denominator)
        expect(len(values) * scale.bit_length() <= MAX_BITS, "the denominators are too large")
    return [value.numerator * (scale // value.denominator) for value in values], scale


class Knapsack:
    """An instance in integers: weights on one scale, intercepts and slopes on another."""

    def __init__(self, instance: Any) -> None:
        capacity, items = number(instance, "capacity"), get(instance, "items", list)
        w, a, b = (
            [number(item, key) for item in items] for key in ("weight", "intercept", "slope")
        )
        expect(min([capacity, *w]) >= 0, "a weight or the capacity is negative")
        text = "".join(" ".join(map(spell, row)) + "\n" for row in [(capacity,), *zip(w, a, b)])
        self.digest = hashlib.sha256(text.encode()).hexdigest()
        (self.weights, unit), (both, self.scale) = scaled(w), scaled(a + b)
        self.intercepts, self.slopes = both[: len(items)], both[len(items) :]
        self.capacity = math.floor(capacity * unit)

    def line(self, items: list[int]) -> tuple[int, int]:
        """Return the intercept and slope of a packing."""
        known = not items or 0 <= min(items) <= max(items) < len(self.weights)
        need(known, "a packing has an unknown item")
        need(len(set(items)) == len(items), "a packing repeats an item")
        columns = self.weights, self.intercepts, self.slopes
        weight, intercept, slope = (sum(map(column.__getitem__, items)) for column in columns)
        need(weight <= self.capacity, "a packing is overweight")
        return intercept, slope

    def profits(self, where: Place) -> list[int]:
        u, v = direction(where)
        size = len(self.weights) * (u + abs(v)).bit_length()
        expect(size <= MAX_BITS, "a lambda has too many digits")
        return [u * a + v * b for a, b in zip(self.intercepts, self.slopes)]


def direction(where: Place) -> tuple[int, int]:
    """Return (u, v): u·intercept + v·slope is u times a profit at λ = v/u, or its trend at ±inf."""
    return (0, where[0]) if where[0] else (where[1].denominator, where[1].numerator)


def value(line: tuple[int, int], where: Place) -> int:
    u, v = direction(where)
    return u * line[0] + v * line[1]


class Piece(NamedTuple):
    lo: Place
    hi: Place
    line: tuple[int, int]


def pieces_of(knapsack: Knapsack, answer: Any, lo: Place, hi: Place) -> tuple[list[Piece], bool]:
    """Return the pieces cut to the range, and whether they are a bare set, with no ends."""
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
        pieces.append(piece := Piece(max(start, lo), min(end, hi), line))
        if corners(piece.lo, piece.hi):
            need(piece.lo <= covered, "the pieces leave a gap")
            covered, any_inside = max(covered, piece.hi), True
    need(any_inside and covered == hi, "the pieces stop short of the range")
    return pieces, bare


def corners(lo: Place, hi: Place) -> list[Place]:
    """Return the places that decide the guarantee on [lo, hi], as profit - (1-ε)·p* is concave."""
    if lo > hi or (lo == hi and lo[0]):
        return []
    return [lo, (0, Fraction(0)), hi] if lo[0] and hi[0] else [lo, hi]


def limits(pieces: list[Piece], eps: Fraction) -> dict[Place, int]:
    """Return, for each place that matters, the most that a packing may earn there."""
    found: dict[Place, int] = {}
    for lo, hi, line in pieces:
        for where in corners(lo, hi):
            limit = value(line, where) // (1 - eps)
            found[where] = min(limit, found.get(where, limit))
    return found


def count_limit(
    weights: list[int], profits: list[int], capacity: int, limit: int, most: bool
) -> int:
    """Return the most items that fit, or else the fewest that can earn more than `limit`."""
    if most:
        return bisect_right(list(accumulate(sorted(weights))), capacity)
    return bisect_right(list(accumulate(sorted(profits, reverse=True), initial=0)), limit)


def replay(
    weights: list[int], profits: list[int], capacity: int, limit: int, bound: Any
) -> Iterator[list[tuple[int, int, int]]]:
    """Show that no packing earns more than `limit`, or raise Invalid.

    The bound's multiplier μ, a price for weight, settles most items. The others are decided in the
    bound's order. After each, yield the states (room, profit, count): the partial packings that
    might still pass the limit. The bound holds once none is left.
    """
    useful = [profit > 0 and weight <= capacity for weight, profit in zip(weights, profits)]
    items, w, p = (list(compress(row, useful)) for row in (range(len(useful)), weights, profits))
    capacity -= capacity % (math.gcd(*w) or 1)
    unit, divisor, toll = (
        get(bound, key, int) if key in bound else absent
        for key, absent in (("unit", 1), ("divisor", 1), ("toll", 0))
    )
    need(unit >= 1, "a unit is not positive")
    need(divisor == 1 or (divisor > 1 and math.gcd(*p) % divisor == 0), "a divisor does not divide")
    need(unit == 1 or not toll, "a toll cannot go with a unit")
    limit += (-limit - 1) % divisor  # Every profit is a multiple of the divisor.
    # A packing above the limit pays at most `refund` if each of its items pays the toll ν.
    refund = toll and toll * count_limit(w, p, capacity, limit, toll > 0)
    # For μ ≥ 0 it earns at most μW + refund + Σ max(0, p - μw - ν), less |p - μw - ν| for each item
    # that it treats against that number's sign. All of this is multiplied by μ's denominator.
    price, per = number(bound, "multiplier").as_integer_ratio()
    need(price >= 0, "a multiplier is negative")
    length = (price + per + abs(toll)).bit_length()
    expect(len(items) * length <= MAX_BITS, "a multiplier is too long")
    reduced = [(profit - toll) * per - weight * price for weight, profit in zip(w, p)]
    gap = capacity * price + sum([c for c in reduced if c > 0]) + (refund - limit - 1) * per
    if gap < 0:
        return
    packed = [cost > gap for cost in reduced]
    states = [(capacity - sum(compress(w, packed)), sum(compress(p, packed)), sum(packed))]
    costs = {i: cost for i, cost in zip(items, reduced) if abs(cost) <= gap}
    gains = {i: profits[i] for i in costs}
    order = integers(bound, "order") if "order" in bound else []
    order = [i for i in dict.fromkeys(order) if i in gains]
    gains.update({i: -(-gains[i] // unit) * unit for i in order})  # Rounding up only adds profit.
    rest = sorted(gains, key=lambda i: Fraction(weights[i], gains[i]))
    size = 1024 + capacity.bit_length() + (sum(p) + unit).bit_length()
    for item in [None, *order]:
        if item is not None:
            rest.remove(item)
            states += [(r - weights[item], e + gains[item], n + 1) for r, e, n in states]
        loads = list(accumulate((weights[i] for i in rest), initial=0))
        sums = list(accumulate((gains[i] for i in rest), initial=0))
        hope = toll and sum(max(0, costs[i]) for i in rest) + (refund - limit - 1) * per
        kept, richest = [], -1
        for room, earned, count in sorted(states, reverse=True):
            # A state stays if it fits, earns more than all with more room, and can still pass
            # the limit: by the bound above, and with the undecided items packed fractionally.
            if room >= 0 and earned > richest:
                richest, k = earned, bisect_right(loads, room) - 1
                if toll and (earned - toll * count) * per + room * price + hope < 0:
                    continue
                part = k < len(rest) and (room - loads[k]) * gains[rest[k]] // weights[rest[k]]
                if earned + sums[k] + part > limit:
                    kept.append((room, earned, count))
        if not (states := kept):
            break
        expect(len(states) * size <= MAX_BITS, "a state list is too long")
        yield states
    need(not states, "a bound does not follow from its evidence")


def check_witness(knapsack: Knapsack, pieces: list[Piece], bare: bool, eps: Any, proof: Any) -> str:
    witness = get(proof, "witness", dict)
    where, accused = (0, number(witness, "lambda")), get(witness, "piece", int)
    need(0 <= accused < len(pieces), "the witness names an unknown piece")
    need(pieces[accused].lo <= where <= pieces[accused].hi, "the witness lies outside its piece")
    earned = max(value(piece.line, where) for piece in (pieces if bare else [pieces[accused]]))
    better = value(knapsack.line(integers(witness, "better_items")), where)
    need(earned < (1 - eps) * better, "the witness is not better by enough")
    return f"piece {accused} falls short at lambda = {show(where)}"


def check(proof: Any, digest: str | None = None, pulse: Callable[[], None] = lambda: None) -> str:
    """Return the statement that the proof proves. Raise Invalid or Unreadable otherwise."""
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
        return (
            f"the answer is REFUTED: {check_witness(knapsack, pieces, bare, eps, proof)}; {about}"
        )
    bounds = {place(bound, "lambda"): bound for bound in get(proof, "bounds", list)}
    for where, limit in limits(pieces, eps).items():
        need(where in bounds, f"no bound is given at lambda = {show(where)}")
        pulse()
        profits, bound = knapsack.profits(where), bounds[where]
        if proof["format"] == FORMATS[0]:  # It has no such rules, and ignores unknown keys.
            bound = {**bound, "divisor": 1, "toll": 0}
        for _ in replay(knapsack.weights, profits, knapsack.capacity, limit, bound):
            pulse()
    return f"the answer is within 1 - eps of the optimum on the whole range; {about}"


def outcome(
    path: str, instance: str | None, read: Callable[[str], Any] = load, claim: str | None = None
) -> tuple[int, str]:
    """Return the exit status and the line to print."""
    try:
        wanted = None if instance is None else Knapsack(read(instance)).digest
        statement = check(proof := load(path), wanted)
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
