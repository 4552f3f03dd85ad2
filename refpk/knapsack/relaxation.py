"""The LP relaxation: the greedy order, the break item, the bound, and what reduced costs fix."""

from bisect import bisect_right
from itertools import accumulate

from refpk.limits import paced
from refpk.model.scheme import Knapsack


class Relaxation:
    """The LP optimum: `order[:split]` whole, and a fraction of the break item `order[split]`.

    The capacity's multiplier μ = mu_num/mu_den is the break item's efficiency, or 0 if all fit.
    """

    __slots__ = ("bound", "knapsack", "mu_den", "mu_num", "order", "profit", "room", "split")

    def __init__(self, knapsack: Knapsack) -> None:
        weights, profits, capacity = self.knapsack = knapsack
        self.order = order = knapsack.by_efficiency()
        loads = list(accumulate(map(weights.__getitem__, order), initial=0))
        self.split = split = bisect_right(loads, capacity) - 1
        self.room = capacity - loads[split]
        self.profit = knapsack.profit(order[:split])
        self.mu_num, self.mu_den = 0, 1
        if split < len(order):
            self.mu_num, self.mu_den = profits[order[split]], weights[order[split]]
        self.bound = self.profit + self.room * self.mu_num // self.mu_den

    def gap(self, value: int) -> int:
        """Return how far the LP optimum lies above `value`, times `mu_den`."""
        return (self.profit - value) * self.mu_den + self.room * self.mu_num

    def fixings(self, value: int) -> list[int]:
        """Mark each item +1 if every packing worth `value` or more holds it, -1 if none does."""
        weights, profits, capacity = self.knapsack
        gap, mu_num, mu_den = self.gap(value), self.mu_num, self.mu_den
        return [
            -1
            if w > capacity or (cost := p * mu_den - w * mu_num) < -gap
            else 1
            if cost > gap
            else 0
            for w, p in zip(paced(weights), profits)
        ]

    def open_items(self, value: int) -> tuple[list[int], list[int]]:
        """Return the items before and from the break item on that `fixings` leaves unmarked."""
        weights, profits, _ = self.knapsack
        gap, mu_num, mu_den = self.gap(value), self.mu_num, self.mu_den
        inside, outside = paced(self.order[: self.split]), paced(self.order[self.split :])
        return (
            [i for i in inside if profits[i] * mu_den - weights[i] * mu_num <= gap],
            [i for i in outside if weights[i] * mu_num - profits[i] * mu_den <= gap],
        )

    def costliest_first(self, items: list[int]) -> list[int]:
        """Order items by the size of their reduced costs, the largest first."""
        weights, profits, _ = self.knapsack
        return sorted(
            items, key=lambda i: -abs(profits[i] * self.mu_den - weights[i] * self.mu_num)
        )

    def filled(self) -> list[int]:
        """Return the whole items, and after them each later one that still fits."""
        return self.order[: self.split] + self.knapsack.fill(self.order[self.split :], self.room)
