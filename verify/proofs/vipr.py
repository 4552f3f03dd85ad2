"""One knapsack bound as a VIPR 1.0 certificate: a branch-and-bound tree with LP leaves."""

from collections.abc import Generator, Iterable, Mapping
from fractions import Fraction

from refpk.errors import LimitError
from refpk.knapsack.counting import CardinalityBound, best_count_multiplier, cardinality_bound
from refpk.knapsack.relaxation import Relaxation
from refpk.limits import MIB, reserve
from refpk.model.numbers import Rational, format_number
from refpk.model.scheme import Knapsack
from verify.proofs.trees import Leaf, Pricing, Tree, smallest_tree

MAX_FILE_BYTES = 256 * MIB
_TOO_LARGE = "the VIPR export would be too large"


def _sparse(entries: Iterable[tuple[int, Rational]]) -> str:
    from gmpy2 import mpq

    parts = [f"{index} {mpq(value)}" for index, value in entries if value]
    return " ".join([str(len(parts)), *parts])


def certificate(lp: Relaxation, limit: int, comment: str) -> str:
    """Return a certificate that no packing earns more than `limit`.

    Constraint j is xⱼ ≥ 0, constraint n + j is xⱼ ≤ 1, and constraint 2n is the capacity.
    """
    weights, profits, capacity = lp.knapsack
    # With every profit 0 there is nothing to derive, and viprchk aborts on a bound that says so.
    trivial = limit >= 0 and not any(profits)
    n, derivations = len(weights), [] if trivial else _Derivations(lp, limit).lines
    lines = [
        f"% {comment}",
        "VER 1.0",
        f"VAR {n}",
        " ".join(f"x{j}" for j in range(n)),
        f"INT {n}",
        " ".join(map(str, range(n))),
        "OBJ max",
        _sparse(enumerate(profits)),
        f"CON {2 * n + 1} {2 * n}",
        *(f"lower{j} G 0 1 {j} 1" for j in range(n)),
        *(f"upper{j} L 1 1 {j} 1" for j in range(n)),
        f"capacity L {format_number(capacity)} {_sparse(enumerate(weights))}",
        f"RTP range -inf {'inf' if trivial else format_number(limit)}",
        "SOL 0",
        f"DER {len(derivations)}",
        *derivations,
    ]
    return "\n".join(lines) + "\n"


def _result(search: Generator[int, None, CardinalityBound]) -> CardinalityBound:
    try:
        while True:
            next(search)
    except StopIteration as end:
        return CardinalityBound(*end.value)


class _Derivations:
    """The DER section. Items that reduced costs fix go in one branch, so leaves stay short."""

    def __init__(self, lp: Relaxation, limit: int) -> None:
        weights, profits, capacity = lp.knapsack
        self.lines: list[str] = []
        self._lp, self._limit, self._size = lp, limit, 0
        self._goal = f"L {format_number(limit)} OBJ"
        self._n = n = len(weights)
        self._floors, self._ceilings = list(range(n)), list(range(n, 2 * n))
        self._branches: dict[int, tuple[int, int]] = {}
        for j in (j for j in range(n) if weights[j] > capacity):
            others = {i: Fraction(-weights[i], weights[j]) for i in range(n) if i != j}
            rows = {2 * n: Fraction(1, weights[j])}
            self._ceilings[j] = self._combine(f"L 0 1 {j} 1", rows, others)
        mu = Fraction(lp.mu_num, lp.mu_den)
        costs = {j: profits[j] - mu * weights[j] for j in range(n)}
        if lp.bound <= limit:
            self._combine(self._goal, {2 * n: mu}, costs)
        else:
            self._split_off_fixed(mu, costs)

    def _add(self, constraint: str, reason: str) -> int:
        reserve(2 * self._size if len(self.lines) % 4096 == 0 else 0)
        index = 2 * self._n + 1 + len(self.lines)
        self.lines.append(f"d{index} {constraint} {{ {reason} }} -1")
        self._size += len(self.lines[-1])
        if self._size > MAX_FILE_BYTES:
            raise LimitError(f"{_TOO_LARGE}: one bound passes {MAX_FILE_BYTES // MIB} MiB")
        return index

    def _combine(
        self, constraint: str, rows: Mapping[int, Rational], rest: Mapping[int, Rational]
    ) -> int:
        """Add up the rows, make up each item's remaining coefficient from its bound, and round."""
        bounds = [((self._ceilings if c > 0 else self._floors)[j], c) for j, c in rest.items()]
        return self._add(constraint, f"rnd {_sparse([*rows.items(), *bounds])}")

    def _split_off_fixed(self, mu: Fraction, costs: dict[int, Fraction]) -> None:
        """Either every fixed item is on its side, or the LP bound falls below the limit."""
        lp, (weights, profits, capacity) = self._lp, self._lp.knapsack
        fixings = {j: fixing for j, fixing in enumerate(lp.fixings(self._limit + 1)) if fixing}
        self._free = [j for j in range(self._n) if j not in fixings]
        self._order = [j for j in lp.order if j not in fixings]
        packed = [j for j, fixing in fixings.items() if fixing > 0]
        room, earned = capacity - lp.knapsack.weight(packed), lp.knapsack.profit(packed)
        if not fixings:
            self._capacity_row, self._profit_rows = 2 * self._n, {}
            self._solve(room, earned)
            return
        row = _sparse(fixings.items())
        kept = self._add(f"G {len(packed)} {row}", "asm")
        broken = self._add(f"L {len(packed) - 1} {row}", "asm")
        loss = Fraction(lp.gap(self._limit + 1) + 1, lp.mu_den)
        rest = {j: cost - loss * fixings.get(j, 0) for j, cost in costs.items()}
        if_broken = self._combine(self._goal, {2 * self._n: mu, broken: loss}, rest)

        big = max(max(weights), *map(abs, profits))
        self._capacity_row = self._combine(
            f"L {format_number(room)} {_sparse((j, weights[j]) for j in self._free)}",
            {2 * self._n: 1, kept: -big},
            {j: big * fixing - weights[j] for j, fixing in fixings.items()},
        )
        fixed_profit = self._combine(
            f"L {format_number(earned)} {_sparse((j, profits[j]) for j in fixings)}",
            {kept: -big},
            {j: big * fixing + profits[j] for j, fixing in fixings.items()},
        )
        self._profit_rows = {fixed_profit: 1}
        if_kept = self._solve(room, earned)
        self._add(self._goal, f"uns {if_broken} {broken} {if_kept} {kept}")

    def _solve(self, room: int, earned: int) -> int:
        """Derive the goal for the free items. Where counting helps, first branch on their count."""
        weights, profits, _ = self._lp.knapsack
        free, needed = self._order, self._limit + 1 - earned
        rest = Knapsack([weights[j] for j in free], [profits[j] for j in free], room)
        if room < 0 or not _result(cardinality_bound(rest, needed)).count_multiplier:
            return self._tree(room, earned, [self._pricing(room, 0, 0, 0)])
        lp, row, parts = Relaxation(rest), _sparse((j, 1) for j in free), []
        for sense, sign, count in (("L", 1, lp.split), ("G", -1, lp.split + 1)):
            assumed = self._add(f"{sense} {count} {row}", "asm")
            nu = _result(best_count_multiplier(lp, sign, count, needed)).count_multiplier
            pricings = [self._pricing(room, t, count, assumed) for t in dict.fromkeys((nu, 0))]
            parts += [self._tree(room, earned, pricings), assumed]
        return self._add(self._goal, "uns " + " ".join(map(str, parts)))

    def _pricing(self, room: int, count_multiplier: int, count: int, row: int) -> Pricing:
        weights, profits, _ = self._lp.knapsack
        net = dict.fromkeys(self._free, 0) | dict.fromkeys(self._order, count_multiplier)
        net = {j: profits[j] - charged for j, charged in net.items()}
        listed = Knapsack(weights, [net.get(j, 0) for j in range(self._n)], sum(weights))
        order = listed.by_efficiency()
        lp = Relaxation(listed._replace(capacity=max(0, room)))
        # Deciding the costliest items first keeps the tree narrow.
        costly = lp.costliest_first(self._order)
        return Pricing(count_multiplier, count_multiplier * count, row, net, order, costly)

    def _tree(self, room: int, earned: int, pricings: list[Pricing]) -> int:
        tree = smallest_tree(self._lp.knapsack.weights, pricings, room, self._limit + 1 - earned)
        return self._derive(tree)

    def _derive(self, tree: Tree) -> int:
        """Derive the goal under the assumptions made so far."""
        if isinstance(tree, Leaf):
            weights, (count_multiplier, _, row, net, _, _), mu = self._lp.knapsack.weights, *tree
            rows = {row: count_multiplier, self._capacity_row: mu, **self._profit_rows}
            return self._combine(self._goal, rows, {j: net[j] - mu * weights[j] for j in net})
        item = tree.item
        if item not in self._branches:
            self._branches[item] = (
                self._add(f"L 0 1 {item} 1", "asm"),
                self._add(f"G 1 1 {item} 1", "asm"),
            )
        out, packed = self._branches[item]
        self._ceilings[item] = out
        if_out = self._derive(tree.without)
        self._ceilings[item], self._floors[item] = self._n + item, packed
        if_packed = self._derive(tree.packed)
        self._floors[item] = item
        return self._add(self._goal, f"uns {if_out} {out} {if_packed} {packed}")
