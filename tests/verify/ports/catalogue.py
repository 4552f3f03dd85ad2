"""Our own faulty ports, for the tests and for the benchmark of the time to find each fault."""

import json
import sys
from pathlib import Path
from typing import Any

PORT = [sys.executable, "-S", str(Path(__file__).with_name("faulty.py"))]
PAPER = [sys.executable, str(Path(__file__).with_name("faulty_paper.py"))]
HASTY = [sys.executable, "-S", str(Path(__file__).with_name("hasty.py"))]
OPTIONS: dict[str, list[str]] = {
    "parametric": [],
    "exact": ["--plain"],
    "decimals": ["--plain", "--decimals", "2"],
    "zero-weights": ["--plain", "--zero-weights"],
    "scheme": ["--plain", "--eps", "1/10"],
    "greedy": ["--plain", "--eps", "1/2"],
}
# solver, fault, kind of failure, the most items that may be left
FAULTS = [
    ("parametric", "big-m", "suboptimal", 2),
    ("parametric", "nonnegative-lambda", "suboptimal", 1),
    ("parametric", "drops-negative-intercepts", "suboptimal", 1),
    ("parametric", "int64-products", "suboptimal", 3),
    ("parametric", "parallel-division", "crash", 0),
    ("parametric", "depth-limit", "suboptimal", 8),
    ("parametric", "relative-gap", "suboptimal", 3),
    ("parametric", "merges-close-breakpoints", "suboptimal", 3),
    ("parametric", "omits-empty-packing", "gap", 0),
    ("parametric", "float-breakpoints", "breakpoints", 2),
    ("parametric", "counts-from-one", "unknown-item", 1),
    ("parametric", "json-doubles", "overweight", 2),
    ("parametric", "mask-32", "suboptimal", 33),
    ("exact", "mask-64", "suboptimal", 65),
    ("exact", "float32-profits", "suboptimal", 3),
    ("exact", "double-weights", "overweight", 2),
    ("exact", "int32-sums", "suboptimal", 2),
    ("exact", "one-over", "overweight", 1),
    ("exact", "strict-capacity", "suboptimal", 1),
    ("exact", "drops-full-size-items", "suboptimal", 1),
    ("exact", "beam", "suboptimal", 12),
    ("scheme", "scale-from-oversize", "suboptimal", 2),
    ("scheme", "scale-from-abs", "suboptimal", 2),
    ("scheme", "scale-from-sum", "suboptimal", 5),
    ("scheme", "scale-without-n", "suboptimal", 3),
    ("scheme", "twice-eps", "suboptimal", 5),
    ("scheme", "integer-unit", "crash", 1),
    ("exact", "profit-as-a-double", "misstated-profit", 2),
    ("decimals", "whole-profits", "suboptimal", 2),
    ("zero-weights", "sorts-by-efficiency", "crash", 1),
    ("greedy", "greedy-without-single", "suboptimal", 2),
    ("greedy", "greedy-by-profit", "suboptimal", 4),
    ("greedy", "greedy-packs-losses", "suboptimal", 1),
]
# These show only on large cases: solver, fault, kind, the most items left, further options
LARGE_FAULTS: list[tuple[str, str, str, int, list[str]]] = [
    ("parametric", "array-of-1024", "suboptimal", 1025, ["--max-items", "2000", "--eps", "1/10"]),
    ("greedy", "full-last-word", "suboptimal", 512, []),
    ("exact", "count-in-a-byte", "suboptimal", 260, ["--eps", "1/10"]),
    ("exact", "int32-sums", "suboptimal", 260, ["--max-abs", "1e7"]),
    ("exact", "int32-total-weight", "overweight", 280, ["--max-abs", "1e7"]),
    ("parametric", "room-for-64-pieces", "suboptimal", 70, []),
    ("exact", "room-for-2000-states", "suboptimal", 70, ["--max-abs", "1e5"]),
]
# These show only at the edge of the domain: the port's words, its fault, and the keywords to add
# to 20 items.
_TENTH = {"eps": "1/10"}
EDGE_FAULTS: list[tuple[list[str], str, dict[str, object]]] = [
    (HASTY, "scaled-in-64-bits", {**_TENTH, "max_abs": "1e9"}),
    (HASTY, "sorted-as-doubles", {**_TENTH, "max_abs": "1e9"}),
    (HASTY, "merged-within-1e-9", {**_TENTH, "max_abs": "1e9"}),
    (HASTY, "scaled-in-doubles", {**_TENTH, "max_abs": "1e9"}),
    (HASTY, "merged-within-1e-9", {**_TENTH, "max_abs": "1e6"}),
    (HASTY, "merged-within-1e-9", {"eps": "1/2", "max_sum": "1e6", "lo": 0, "hi": 1}),
    (HASTY, "equal-as-doubles", {"eps": "3/4", "max_abs": "1e9", "positive": True}),
    (HASTY, "scaled-in-64-bits", {**_TENTH, "max_abs": "1e6", "nonnegative": True}),
    (HASTY, "scaled-in-128-bits", {**_TENTH, "max_abs": "1e12"}),
    (HASTY, "critical-values-in-32-bits", {**_TENTH, "max_abs": "1e7"}),
    (HASTY, "phi-in-32-bits", {**_TENTH, "max_abs": "2e8"}),
    ([*PORT, "parametric"], "int64-products", {"max_abs": "1e9"}),
    ([*PORT, "parametric"], "int64-totals", {"max_abs": "5e8"}),
    ([*PORT, "parametric"], "lambda-as-a-double", {"max_abs": "1e9"}),
    ([*PORT, "parametric"], "breakpoints-equal-as-doubles", {"max_abs": "1e9"}),
    ([*PORT, "parametric"], "merges-close-breakpoints", {"max_abs": "2e6"}),
    ([*PORT, "parametric"], "relative-gap", {"max_abs": "1e4"}),
    ([*PORT, "parametric"], "big-m", {"max_abs": "1e8", "nonnegative": True}),
    ([*PORT, "exact"], "double-weights", {"plain": True, "max_abs": "1e17"}),
    ([*PORT, "exact"], "double-profits", {"plain": True, "max_abs": "1e15"}),
    ([*PORT, "exact"], "float32-profits", {"plain": True, "max_abs": "2e7"}),
    ([*PORT, "exact"], "int32-sums", {"plain": True, "max_abs": "1.5e8"}),
    ([*PORT, "exact"], "int32-weights", {"plain": True, "max_abs": "1.1e9"}),
    ([*PORT, "scheme"], "int64-scaling", {"plain": True, **_TENTH, "max_abs": "6e16"}),
    ([*PORT, "greedy"], "int64-cross-products", {"plain": True, "eps": "1/2", "max_abs": "4e9"}),
    ([*PORT, "search"], "order-in-doubles", {"plain": True, "max_abs": "1e12"}),
]

# Solvers that cut their search short, by kind: their names in shortcuts.py, and their caps.
SHORTCUTS: dict[str, tuple[list[str], list[int]]] = {
    "grid": (["grid-even", "grid-middles"], [2, 11, 100, 1000]),
    "depth": (["depth"], [2, 5, 12, 16, 30]),
    "pieces": (["pieces"], [8, 32, 100, 256]),
    "states": (
        ["states-core-lightest", "states-core-promising", "states-given-richest"],
        [100, 1000, 20_000, 100_000],
    ),
    "core": (["core-in-order", "core-by-reduced-cost"], [10, 40, 200, 500]),
    "nodes": (["nodes"], [1000, 10**5, 10**6]),
}
FRONT_SHORTCUTS: dict[str, tuple[list[str], list[int]]] = {
    "points": (["front-extreme", "front-thinned", "front-in-steps"], [3, 10, 100, 1000]),
    "states": (["front-states-lightest", "front-states-richest"], [100, 1000, 20_000]),
    "core": (["front-of-core"], [10, 40, 200, 500]),
}
_UNIT = {"lo": 0, "hi": 1, "nonnegative": True}
# The domains in which they are tried, as the keywords of `verify.conform`.
DOMAINS: list[dict[str, Any]] = [
    {},
    {**_TENTH},
    {**_UNIT},
    {**_UNIT, **_TENTH},
    {**_UNIT, "max_abs": 1000},
    {**_UNIT, **_TENTH, "max_abs": 1000},
    {**_UNIT, "eps": "1e-6", "max_abs": 10**9},
    {"lo": 40, "hi": 250, "positive": True, "eps": "1/100", "max_abs": 10**6},
    {"lo": -5, "hi": -2, "positive": True, **_TENTH, "max_sum": 2**31 - 1},
    {"lo": -1, "hi": 1, "max_abs": 10**6, "min_items": 5, "max_items": 50, "all_fit": True},
    {**_UNIT, "parameters": 2},
    {**_UNIT, **_TENTH, "parameters": 3},
    {"plain": True},
    {"plain": True, **_TENTH, "positive": True, "max_abs": 10**6},
    {"plain": True, "max_abs": 10**5, "max_items": 250},
    {"plain": True, "subset_sum": True},
    {"pareto": True},
    {"pareto": True, **_TENTH, "positive": True},
    {"pareto": True, "parameters": 2, "nonnegative": True, "max_abs": 10**6},
]


def shortcut_port(name: str, cap: int, keywords: dict[str, Any]) -> list[str]:
    domain = json.dumps({key: value for key, value in keywords.items() if key != "eps"})
    return [sys.executable, str(Path(__file__).with_name("shortcuts.py")), name, str(cap), domain]
