"""Proofs of version 4 written by hand, and a forgery against each of its rules."""

import json

from tests.verify.forgeries import SEVERAL, altered


def instance(capacity, rows):
    items = [dict(zip(("weight", "intercept", "slope"), row)) for row in rows]
    return {"capacity": capacity, "items": items}


HEAD = {"format": "refpk-proof/4", "claim": "certified", "eps": 0}
# p* = 10 + max(4, 2 + λ). On [0, 4] item 0 is in and item 3 is out; on [3, 4] item 2 is in, too.
REDUCED = {
    **HEAD,
    "from": 0,
    "to": 4,
    "instance": instance(2, [(1, 10, 0), (1, 4, 0), (1, 2, 1), (1, 0, 0)]),
    "answer": {
        "pieces": [
            {"from": 0, "to": 2, "items": [0, 1]},
            {"from": 2, "to": 4, "adds": [2], "drops": [1], "intercept": 12},
        ]
    },
    "reductions": [
        {
            "line": [14, 0],
            "corners": [{"corner": [1, 0], "multiplier": 3}, {"corner": [1, 4], "multiplier": 5}],
        },
        {
            "within": 0,
            "line": [12, 1],
            "corners": [
                {"corner": [1, 3], "shares": [1, 3], "over": 4, "multiplier": 5},
                {"corner": [1, 4], "shares": [0, 1], "over": 1, "multiplier": 4},
            ],
        },
    ],
    "bounds": [
        {"lambda": 0, "within": 0, "shares": [1, 0], "over": 1, "multiplier": 4},
        {"lambda": 2, "within": 0, "shares": [1, 1], "over": 2, "multiplier": 4},
        {"lambda": 4, "within": 1, "shares": [0, 1], "over": 1, "multiplier": 0},
    ],
}
# The point (2, 2) cuts the box first. The four zones start at (6, 0), (3, 1), (1, 3) and (0, 6).
FRONT = {
    **HEAD,
    "instance": instance(1, [(1, 5, 0), (1, 2, 2), (1, 1, 1), (1, 0, 5)]),
    "front": {
        "points": [
            {"values": [0, 5], "items": [3]},
            {"values": [2, 2], "adds": [1], "drops": [3]},
            {"values": ["5", 0], "base": 0, "adds": [0], "drops": [3]},
        ]
    },
    "searches": [{"weighting": [1, 1], "threshold": 4, "multiplier": 5}],
    "tree": [1, 2, -1, -1, 0, -1, -1],
}
VECTORS = {**FRONT, "front": {"points": [{"values": v} for v in ([0, 5], [2, "5/2"], [5, 0])]}}
INCOMPLETE = {
    **FRONT,
    "claim": "refuted",
    "front": {"points": [{"values": [0, 5]}, {"values": [5, 0]}]},
    "witness": {"items": [1]},
}
# p* is 10 at both ends, and no item earns more than 4 at both.
FEW = {
    **HEAD,
    "eps": "3/5",
    "from": 0,
    "to": 1,
    "instance": instance(1, [(1, 10, -10), (1, 4, 0), (1, 0, 10)]),
    "answer": {"pieces": [{"items": [1]}]},
    "bounds": [{"lambda": 0, "multiplier": 10}, {"lambda": 1, "multiplier": 10}],
    "few": {
        "max_pieces": 1,
        "eps_at_least": "3/5",
        "stops": [
            {"lambda": 0, "items": [0]},
            {"lambda": 1, "items": [2], "weighting": [1, 1], "multiplier": 10},
        ],
    },
}
GOOD = [REDUCED, FRONT, VECTORS, INCOMPLETE, FEW, {**SEVERAL, "format": "refpk-proof/4"}]


def listing_all(capacity, rows, weighting):
    search = {"weighting": weighting, "threshold": 0, "multiplier": 0}
    changes = {"instance": instance(capacity, rows), "searches": [search], "tree": [-1]}
    return json.dumps({**VECTORS, **changes})


def bound(number, **changes):
    return altered(f"bounds.{number}", REDUCED["bounds"][number] | changes, REDUCED)


# Item 1 is no longer best at λ = 4. The reduction on [0, 2] would hide that.
STRETCHED = {
    **REDUCED,
    "answer": {"pieces": [{"items": [0, 1]}]},
    "reductions": [
        {"line": [14, 0], "corners": [{"corner": [1, v], "multiplier": 4} for v in (0, 2)]}
    ],
    "bounds": [
        REDUCED["bounds"][0],
        {"lambda": 4, "within": 0, "shares": [-1, 2], "over": 1, "multiplier": 0},
    ],
}
OUTER = bound(2, within=0)
BAD = [
    (2, "wrong type", altered("format", "refpk-proof/2", REDUCED)),
    (2, "wrong type", altered("format", "refpk-proof/2", FRONT)),
    (2, 'has "items" beside', altered("answer.pieces.1.items", [0, 2], REDUCED)),
    (2, "base is no earlier", altered("answer.pieces.1.base", 1, REDUCED)),
    (2, "base is no earlier", altered("answer.pieces.1.base", -1, REDUCED)),
    (2, "base is no earlier", altered("answer.pieces", [{"adds": [0]}], REDUCED)),
    (1, "unknown item", altered("answer.pieces.1.drops", [3], REDUCED)),
    (1, "unknown item", altered("answer.pieces.1.drops", [1, 1], REDUCED)),
    (1, "unknown item", altered("answer.pieces.1.drops", [-3], REDUCED)),
    (1, "unknown item", altered("answer.pieces.1.adds", [4], REDUCED)),
    (1, "repeats an item", altered("answer.pieces.1.adds", [0], REDUCED)),
    (1, "overweight", altered("answer.pieces.1.drops", [], REDUCED)),
    (1, "misstates its line", altered("answer.pieces.1.adds", [3], REDUCED)),
    (2, "line has the wrong length", altered("reductions.0.line", [14], REDUCED)),
    (2, "corner has the wrong length", altered("reductions.0.corners.0.corner", [1], REDUCED)),
    (1, "multiplier is negative", altered("reductions.0.corners.0.multiplier", -1, REDUCED)),
    (1, "reduction is unknown", altered("reductions.1.within", 1, REDUCED)),
    (1, "reduction is unknown", bound(2, within=-1)),
    (1, "outside its reduction", altered("reductions.1.corners.1.corner", [1, 5], REDUCED)),
    (1, "outside its reduction", bound(1, within=1)),
    (1, "outside its reduction", bound(1, shares=[0, 0], over=0)),
    (1, "outside its reduction", json.dumps(STRETCHED)),
    (1, "line passes a limit", altered("reductions.0.line", [15, 0], REDUCED)),
    (1, "line passes a limit", altered("reductions.0.line", [8, 3], REDUCED)),  # Only at λ = 4.
    (1, "does not follow", altered("answer", STRETCHED["answer"], json.loads(OUTER))),
    (2, "wrong number of values", altered("front.points.0.values", [0, 5, 0], FRONT)),
    (2, "wrong type", altered("front.points.1", {"values": [2, 2]}, FRONT)),
    (1, "misstates its values", altered("front.points.1.values", [3, 3], FRONT)),
    (1, "overweight", altered("front.points.1.drops", [], FRONT)),
    (1, "eps is not in", altered("eps", 1, FRONT)),
    (2, "weighting has the wrong length", altered("searches.0.weighting", [1], FRONT)),
    (1, "weighting is negative", altered("searches.0.weighting", [9, -1], FRONT)),
    (1, "node too many", altered("tree", [*FRONT["tree"], -1], FRONT)),
    (1, "leaves a box open", altered("tree", FRONT["tree"][:-1], FRONT)),
    (1, "leaves a box open", altered("tree", [], FRONT)),
    (1, "unknown point", altered("tree.0", 3, FRONT)),
    (1, "search is unknown", altered("tree.2", -2, FRONT)),
    (1, "reaches below its search", altered("searches.0.threshold", 5, FRONT)),
    (1, "is not covered", altered("front.points.2.values", ["49/10", 0], VECTORS)),
    (2, "too many states", listing_all(7000, [(9 + 2**k,) * 3 for k in range(11)], [1, 0])),
    (2, "too many starts", listing_all(6, [(1, 2**k, -(2**k)) for k in range(6)], [0, 0])),
    (1, "witness is covered", altered("witness.items", [0], INCOMPLETE)),
    (1, "overweight", altered("witness.items", [0, 1], INCOMPLETE)),
    (2, "is for one parameter", json.dumps({**GOOD[-1], "few": FEW["few"]})),
    (1, "too few stops", altered("few.max_pieces", 2, FEW)),
    (1, "stops are not in order", altered("few.stops", FEW["few"]["stops"][::-1], FEW)),
    (1, "stop lies outside", altered("few.stops.1.lambda", 2, FEW)),
    (1, "stop lies outside", altered("few.stops.0.lambda", "-inf", FEW)),
    (1, "overweight", altered("few.stops.0.items", [0, 1], FEW)),
    (1, "serves two stops", altered("few.eps_at_least", "61/100", FEW)),
    (1, "serves two stops", altered("few.stops.1.items", [], FEW)),
]
