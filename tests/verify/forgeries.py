"""Proofs written by hand, and a forgery against each rule of the format."""

import copy
import json
from itertools import combinations

ROWS = [(2, 3, 0), (2, 3, 0), (3, 0, 1)]
# Written by hand from docs/reference/proofs.md: p* = max(3, λ), and one item fits.
PROOF = {
    "format": "refpk-proof/1",
    "claim": "certified",
    "eps": "0",
    "from": "-inf",
    "to": "inf",
    "instance": {
        "capacity": 3,
        "items": [dict(zip(("weight", "intercept", "slope"), row)) for row in ROWS],
    },
    "answer": {
        "pieces": [
            {"from": "-inf", "to": "3", "items": [0], "intercept": 3},
            {"from": "3", "to": "inf", "items": [2]},
        ]
    },
    "bounds": [
        {"lambda": "-inf", "multiplier": "0"},
        {"lambda": "3", "multiplier": "3/2", "order": [1, 0]},
        {"lambda": "inf", "multiplier": "1/3"},
    ],
}
REFUTATION = {
    **PROOF,
    "claim": "refuted",
    "answer": {
        "pieces": [{"from": "-inf", "to": 5, "items": [0]}, {"from": 5, "to": "inf", "items": [2]}]
    },
    "witness": {"lambda": "4", "piece": 0, "better_items": [2]},
}


def altered(path, value, proof=PROOF):
    proof = holder = copy.deepcopy(proof)
    *steps, last = (int(key) if key.isdigit() else key for key in path.split("."))
    for step in steps:
        holder = holder[step]
    holder[last] = value
    return json.dumps(proof)


def places_in(value):
    for key in list(value) if isinstance(value, dict) else range(len(value)):
        yield value, key
        if isinstance(value[key], dict | list):
            yield from places_in(value[key])


def many_states():
    weights = [1000 + 2**k for k in range(14)]
    items = [{"weight": w, "intercept": 2 * w, "slope": 0} for w in weights]
    return json.dumps(
        {
            **PROOF,
            "from": 0,
            "to": 0,
            "instance": {"capacity": 7000, "items": items},
            "answer": {"pieces": [{"items": []}]},
            "bounds": [{"lambda": 0, "multiplier": 2, "order": [*range(14)]}],
        }
    )


# Two of the five items fit. With a toll of 10 each, the net profits are the weights: 20 + 8.
COUNTED = {
    **PROOF,
    "format": "refpk-proof/2",
    "from": 0,
    "to": 0,
    "instance": {
        "capacity": 8,
        "items": [{"weight": w, "intercept": w + 10, "slope": 0} for w in (3, 3, 5, 3, 5)],
    },
    "answer": {"pieces": [{"items": [0, 2]}]},
    "bounds": [{"lambda": 0, "multiplier": 1, "toll": 10}],
}
# p* = max(1, λ₁, λ₂) on the quadrant. The three cells meet at λ = (1, 1), which is corner 1.
CORNERS = [(1, 0, 0), (1, 1, 1), (1, 1, 0), (1, 0, 1), (0, 1, 0), (0, 1, 1), (0, 0, 1)]
CONES = [(0, [0, 2, 1]), (0, [0, 1, 3]), (1, [2, 4, 1]), (1, [1, 4, 5])]
CONES += [(2, [1, 5, 6]), (2, [6, 3, 1])]
SEVERAL = {
    "format": "refpk-proof/3",
    "claim": "certified",
    "eps": 0,
    "from": [0, "0"],
    "to": ["inf", "inf"],
    "instance": {
        "capacity": 1,
        "items": [
            {"weight": 1, "intercept": 1, "slopes": [0, 0]},
            {"weight": 1, "intercept": 0, "slopes": [1, 0]},
            {"weight": 1, "intercept": 0, "slopes": [0, 1]},
        ],
    },
    "answer": {
        "pieces": [
            {"items": [0], "intercept": 1, "corners": "ignored"},
            {"items": [1], "slopes": [1, "0"]},
            {"items": [2]},
        ]
    },
    "bounds": [{"corner": list(corner), "multiplier": 1} for corner in CORNERS],
    "cones": [{"piece": piece, "corners": corners} for piece, corners in CONES],
}
SEVERAL_REFUTED = {
    **SEVERAL,
    "claim": "refuted",
    "answer": {"pieces": [{"items": [0]}, {"items": [1]}]},
    "witness": {"lambda": ["1/2", "4/3"], "better_items": [2]},
}
# With λ₂ fixed at 0, one cone covers 0 ≤ λ₁ ≤ 1.
SEGMENT = {
    **SEVERAL,
    "to": [1, 0],
    "bounds": [{"corner": corner, "multiplier": 1} for corner in ([1, 0, 0], [1, 1, 0])],
    "cones": [{"piece": 0, "corners": [0, 1]}],
}
POINT = {
    **SEVERAL,
    "from": ["1/2", "1/3"],
    "to": ["1/2", "1/3"],
    "bounds": [{"corner": [6, 3, 2], "multiplier": 6}],
    "cones": [{"piece": 0, "corners": [0]}],
}
LONG = "1/" + "7" * 9000
# (status, part of the message, text), under the small limits of `outcome` below
BAD = [
    (2, "too large", json.dumps(PROOF) + " " * 50_000),
    (2, "too many digits", altered("note", 1).replace('"note": 1', '"note": ' + "1" * 10_001)),
    (2, "appears twice", json.dumps(PROOF)[:-1] + ', "eps": "0"}'),
    (2, "nested too deeply", "[" * 40_000),
    (2, "as JSON", json.dumps(PROOF)[:-9]),
    (2, "not refpk-proof/1", altered("format", "refpk-proof/6")),
    (2, "claim is unknown", altered("claim", "probably")),
    (2, "wrong type", altered("eps", False)),
    (2, "not a number", altered("eps", "0e999999999")),
    (2, "not a number", altered("eps", "0/0")),
    (2, "must hold integers", altered("answer.pieces.0.items", [True])),
    (2, "is negative", altered("instance.items.1.weight", -2)),
    (2, "denominators are too large", altered("instance.items.1.slope", LONG)),
    (2, "multiplier is too long", altered("bounds.1.multiplier", LONG)),
    (2, "state list is too long", many_states()),
    (2, "lambda has too many", altered("from", LONG, json.loads(altered("bounds.0.lambda", LONG)))),
    (1, "eps is not in", altered("eps", "2")),
    (1, "range is empty", altered("from", "inf", REFUTATION)),
    (1, "another instance", altered("instance.items.1.intercept", 2)),
    (1, "unknown item", altered("answer.pieces.1.items", [-1])),
    (1, "repeats an item", altered("answer.pieces.0.items", [0, 0])),
    (1, "overweight", altered("answer.pieces.1.items", [0, 2])),
    (1, "misstates", altered("answer.pieces.0.intercept", 4)),
    (1, "not in order", altered("answer.pieces", PROOF["answer"]["pieces"] * 2)),
    (1, "leave a gap", altered("answer.pieces.1.from", "4")),
    (1, "stop short", altered("answer.pieces", PROOF["answer"]["pieces"][:1])),
    (1, "no bound is given", altered("bounds", PROOF["bounds"][:2])),
    (1, "multiplier is negative", altered("bounds.0.multiplier", "-1")),
    (1, "unit is not positive", altered("bounds.1.unit", -1)),
    (1, "does not follow", altered("bounds.1.order", [])),
    (1, "does not follow", altered("bounds.1.unit", 2)),
    (1, "does not follow", altered("format", "refpk-proof/1", COUNTED)),
    (1, "does not follow", altered("answer.pieces.0.items", [0, 1], COUNTED)),
    (1, "does not follow", altered("bounds.0.toll", -10, COUNTED)),
    (1, "cannot go with a unit", altered("bounds.0.unit", 2, COUNTED)),
    (1, "does not divide", altered("bounds.0.divisor", 13, COUNTED)),
    (1, "does not divide", altered("bounds.0.divisor", -1, COUNTED)),
    (2, "wrong type", altered("bounds.0.toll", "10", COUNTED)),
    (1, "unknown piece", altered("witness.piece", -2, REFUTATION)),
    (1, "outside its piece", altered("witness.lambda", "6", REFUTATION)),
    (1, "outside its piece", altered("to", "3", REFUTATION)),
    (1, "not better by enough", altered("witness.lambda", "3", REFUTATION)),
    (
        1,
        "not better by enough",
        altered("answer.pieces", [{"items": [0]}, {"items": [2]}], REFUTATION),
    ),
    (1, "overweight", altered("witness.better_items", [0, 2], REFUTATION)),
    (2, "wrong type", altered("answer.pieces", [{"items": [9]}, {"items": 0}], REFUTATION)),
    (2, "wrong type", altered("answer.pieces", [{"items": [9], "from": 0}], REFUTATION)),
    (2, "wrong type", altered("format", "refpk-proof/3")),
    (2, "wrong type", altered("format", "refpk-proof/2", SEVERAL)),
    (2, "wrong type", altered("instance", PROOF["instance"], SEVERAL)),
    (2, "equally many places", altered("to", [1, 1, 1], SEVERAL)),
    (2, "equally many places", json.dumps({**SEVERAL, "from": [0], "to": [0]})),
    (2, "equally many places", json.dumps({**SEVERAL, "from": [0] * 6, "to": [0] * 6})),
    (2, "wrong number of slopes", altered("instance.items.1.slopes", [1], SEVERAL)),
    (2, "wrong number of slopes", altered("instance.items.0.slopes", [0, 0, 9], SEVERAL)),
    (2, "must hold 2 to 5", json.dumps(SEVERAL)),
    (2, "corner has the wrong length", altered("bounds.1.corner", [1, 1], SEVERAL)),
    (2, "corner has the wrong length", altered("bounds.1.corner", [1, 1, 1, 0], SEVERAL)),
    (2, "must hold integers", altered("bounds.1.corner", [1, 1, "1"], SEVERAL)),
    (2, "lambda has the wrong length", altered("witness.lambda", [0, 2, 0], SEVERAL_REFUTED)),
    (1, "range is empty", altered("to.1", -1, SEVERAL_REFUTED)),
    (1, "range is empty", altered("from.1", "inf", SEVERAL_REFUTED)),
    (1, "for one parameter", altered("answer.pieces.2.from", 0, SEVERAL)),
    (1, "for one parameter", altered("answer.pieces.2.to", None, SEVERAL)),
    (1, "for one parameter", altered("answer.pieces.2.slope", 0, SEVERAL)),
    (1, "has no pieces", altered("answer.pieces", [], SEVERAL)),
    (1, "misstates", altered("answer.pieces.1.slopes", [0, 1], SEVERAL)),
    (1, "misstates", altered("answer.pieces.1.slopes", [1], SEVERAL)),
    (1, "misstates", altered("answer.pieces.1.slopes", [1, 0, 0], SEVERAL)),
    (1, "corner lies outside", altered("bounds.0.corner", [1, -1, 0], SEVERAL)),
    (1, "corner lies outside", altered("bounds.0.corner", [-1, 0, 0], SEVERAL)),
    (1, "corner lies outside", altered("to.0", 9, SEVERAL)),
    (1, "corner lies outside", altered("bounds.1.corner", [1, 1, 1], SEGMENT)),
    (1, "corner lies outside", altered("bounds.0.corner", [-6, -3, -2], POINT)),
    (1, "there is no cone", altered("cones", [], SEVERAL)),
    (1, "wrong number of corners", altered("cones.0.corners", [0, 2], SEVERAL)),
    (1, "wrong number of corners", altered("to.1", 1, SEGMENT)),
    (1, "unknown corner", altered("cones.5.corners", [-1, 3, 1], SEVERAL)),
    (1, "unknown corner", altered("cones.5.corners", [7, 3, 1], SEVERAL)),
    (1, "cone names an unknown piece", altered("cones.5.piece", -1, SEVERAL)),
    (1, "cone is flat", altered("cones", [{"piece": 0, "corners": [0, 2, 4]}], SEVERAL)),
    (1, "cone is flat", altered("cones.0.corners", [0, 0, 1], SEVERAL)),
    (1, "cone is flat", altered("bounds.0.corner", [0, 0, 0], POINT)),
    (1, "uncovered", altered("cones", SEVERAL["cones"][1:], SEVERAL)),
    (1, "uncovered", altered("cones", SEVERAL["cones"][:2] * 2, SEVERAL)),  # Doubled.
    (1, "uncovered", altered("bounds.1.corner", [2, 1, 0], SEGMENT)),  # In a fixed end only.
    (1, "uncovered", altered("to.0", "inf", SEGMENT)),
    (1, "uncovered", altered("from.0", "-inf", SEVERAL)),  # λ₁ = 0 is no wall now.
    (1, "uncovered", altered("from.1", "-1/1000", SEVERAL)),
    # Each corner is on some wall, but the facet from (1, 0) to (0, 1) is in none.
    (1, "uncovered", altered("cones", [{"piece": 0, "corners": [0, 2, 3]}], SEVERAL)),
    # Folded: a square, cut along each of its diagonals, has every facet twice.
    (
        1,
        "uncovered",
        altered(
            "cones",
            [{"piece": 0, "corners": list(three)} for three in combinations(range(4), 3)],
            SEVERAL,
        ),
    ),
    (1, "does not follow", altered("cones.3.piece", 0, SEVERAL)),
    (1, "does not divide", altered("bounds.0.divisor", 2, POINT)),
    (1, "outside the range", altered("witness.lambda", [-1, 2], SEVERAL_REFUTED)),
    (1, "outside the range", altered("to.1", 1, SEVERAL_REFUTED)),
    (1, "not better by enough", altered("witness.lambda", [2, 2], SEVERAL_REFUTED)),
    (1, "not better by enough", altered("eps", "1/4", SEVERAL_REFUTED)),
]
# The cases that are checked with `--instance`, and that instance
INSTANCES = {
    "another instance": PROOF["instance"],
    "must hold 2 to 5": {"capacity": 1, "items": [{"weight": 1, "intercept": 1, "slopes": [0]}]},
}
