"""Proofs of version 5 written by hand, and a forgery against each of its rules."""

import json

from tests.verify import forgeries, forgeries_4
from tests.verify.forgeries import altered


def instance(capacity, rows, *constraints):
    return {**forgeries_4.instance(capacity, rows), "constraints": list(constraints)}


def search(blocks, multipliers=(), half=1):
    return {"multipliers": list(multipliers), "blocks": blocks, "half": half}


def cases(*arguments):
    return {"cases": [{"scale": 1, **search(*arguments)}]}


HEAD = {"format": "refpk-proof/5", "claim": "certified", "eps": 0}
# The items 0 and 1 exclude each other, so 5 + 3 is best.
BOUND = {
    **HEAD,
    "from": 0,
    "to": 0,
    "instance": instance(2, [(1, 5, 0), (1, 4, 0), (1, 3, 0)], {"items": [1, 0], "at_most": 1}),
    "answer": {"pieces": [{"items": [0, 2]}]},
    "bounds": [
        {
            "lambda": 0,
            "cases": [
                {"branch": 2},
                {"scale": 1, **search([[0, 1]])},
                {"scale": 2, **search([], [[1, 9]])},
            ],
        }
    ],
}
# One item must be packed. They earn 10·(λ - 1) and 11·(λ - 1), so the second may cost 1/10 more.
COSTS = {
    **HEAD,
    "eps": "1/10",
    "from": "-inf",
    "to": "inf",
    "instance": instance(1, [(1, -10, 10), (1, -11, 11)], {"at_least": 1}),
    "answer": {"pieces": [{"items": [1]}]},
    "bounds": [{"lambda": at, **cases([[0, 1]])} for at in ("-inf", 1, "inf")],
}
# Without the item that earns (2, 2), the one that earns (1, 1) is on the front.
FRONT = {
    **HEAD,
    "instance": {**forgeries_4.FRONT["instance"], "constraints": [{"items": [1], "at_most": 0}]},
    "front": {"points": [{"values": values} for values in ([0, 5], [1, 1], [5, 0])]},
    "searches": [
        {"weighting": [1, 1], "threshold": 0, side: [2], **search([[0]], [[0, 5]])}
        for side in ("without", "with")
    ],
    "tree": [{"branch": 2}, -1, -2],
}
# At each of 0, 1 and 2 another item costs least, and the others cost at least a third more.
FEW = {
    **HEAD,
    "eps": "1/2",
    "from": 0,
    "to": 2,
    "instance": instance(1, [(1, -10, -10), (1, -15, 0), (1, -30, 10)], {"at_least": 1}),
    "answer": {"pieces": [{"items": [1]}]},
    "bounds": [{"lambda": at, **cases([[0, 1, 2]])} for at in (0, 2)],
    "few": {
        "max_pieces": 2,
        "eps_at_least": "1/4",
        "stops": [{"lambda": k, "items": [k], **cases([[0, 1, 2]])} for k in range(3)],
    },
}
REFUTED = {
    **COSTS,
    "claim": "refuted",
    "eps": "1/11",
    "witness": {"lambda": 0, "piece": 0, "better_items": [0]},
}
BROKEN = {**BOUND, "claim": "refuted", "answer": {"pieces": [{"items": [0, 1]}]}}
GOOD = [BOUND, COSTS, FRONT, FEW, REFUTED, BROKEN]


def rule(**keys):
    return altered("instance.constraints.0", keys, BOUND)


def case(number, **changes):
    return altered(f"bounds.0.cases.{number}", BOUND["bounds"][0]["cases"][number] | changes, BOUND)


def many(blocks):
    rows = [(2**k, 1, 0) for k in range(7)]
    bound = {"lambda": 0, **cases(blocks, [[0, 0]], 7)}
    changes = {"instance": instance(126, rows), "bounds": [bound]}
    return json.dumps({**BOUND, **changes, "answer": {"pieces": [{"items": []}]}})


CASES = BOUND["bounds"][0]["cases"]
OLDER = [
    *(forgeries.PROOF, forgeries.REFUTATION, forgeries.COUNTED, forgeries.SEVERAL),
    *(forgeries_4.REDUCED, forgeries_4.FRONT, forgeries_4.INCOMPLETE, forgeries_4.FEW),
]
BAD = [
    *(
        (1, "nothing of constraints", altered("instance.constraints", [{"at_most": 9}], proof))
        for proof in OLDER
    ),
    (1, "nothing of constraints", altered("format", "refpk-proof/4", BROKEN)),
    (2, "must be a list", altered("instance.constraints", {"at_most": 0}, forgeries.PROOF)),
    (2, "unknown key", rule(items=[0, 1], at_most=1, equals=0)),
    (2, "is no object", altered("instance.constraints.0", ["at_most"], BOUND)),
    (2, "unknown item, or repeats", rule(items=[0, 1, 3], at_most=1)),
    (2, "unknown item, or repeats", rule(items=[0, 1, 1], at_most=1)),
    (2, "number of coefficients", rule(coefficients=[1, 1], at_most=1)),
    (2, "constraints are too large", altered("instance.constraints", [{"at_most": 3}] * 40, BOUND)),
    (2, "has no limit", rule(items=[0, 1])),
    (1, "breaks a constraint", altered("claim", "certified", BROKEN)),
    (1, "breaks a constraint", altered("answer.pieces.0.items", [], COSTS)),
    (1, "breaks a constraint", altered("witness.better_items", [], REFUTED)),
    (1, "breaks a constraint", altered("few.stops.0.items", [], FEW)),
    (1, "not better by enough", altered("eps", "1/10", REFUTED)),
    (1, "above the limit", rule(items=[0, 1], at_most=2)),
    (1, "above the limit", case(1, blocks=[])),
    (1, "above the limit", case(2, scale=0)),
    (1, "above the limit", altered("answer.pieces.0.items", [1, 2], BOUND)),
    (1, "above the limit", altered("eps", "1/11", COSTS)),
    (1, "above the limit", altered("few.eps_at_least", "34/100", FEW)),
    (1, "no bound is given at lambda = 1", altered("bounds.1.lambda", 0, COSTS)),
    (2, 'unknown key "rules"', altered("instance.rules", [], BOUND)),
    (2, 'unknown key "cost"', altered("instance.items.1.cost", 1, BOUND)),
    (2, 'unknown key "myConstraint"', altered("instance.myConstraint", [])),
    (2, 'unknown key "constraints"', altered("instance.items.1.constraints", [])),
    (2, "not refpk-instance/1 to /3", altered("instance.format", "refpk-instance/4")),
    (2, 'both "slope" and "slopes"', altered("instance.items.1.slopes", [5, 5], BOUND)),
    (1, "scale is negative", case(1, scale=-1)),
    (2, "scale is too long", case(1, scale=2**9000)),
    (2, "no pair of a row", case(2, multipliers=[[1]])),
    (1, "for an unknown row", case(2, multipliers=[[-1, 9]])),
    (1, "for an unknown row", case(2, multipliers=[[2, 9]])),
    (1, "row's multiplier is negative", case(2, multipliers=[[1, -1]])),
    (1, "blocks have an unknown item", case(1, blocks=[[0, 1], [-1]])),
    (1, "blocks have an unknown item, or repeat", case(1, blocks=[[0, 1], [1]])),
    (1, "is unknown, or is fixed twice", case(0, branch=3)),
    (1, "is unknown, or is fixed twice", case(1, branch=2)),
    (1, "a case too many", altered("bounds.0.cases", [*CASES, CASES[1]], BOUND)),
    (1, "leave a side open", altered("bounds.0.cases", CASES[:2], BOUND)),
    (1, "leave a side open", altered("bounds.0.cases", [], BOUND)),
    (2, "too many options", many([[*range(7)]])),
    (2, "half has too many states", many([[k] for k in range(7)])),
    (2, '"tree" must hold integers', altered("tree", [{"branch": 2}], forgeries_4.FRONT)),
    (1, "its box does not", altered("tree", [{"branch": 2}, -2, -1], FRONT)),
    (1, "its box does not", altered("tree", [-1], FRONT)),
    (1, "leaves a box open", altered("tree", [{"branch": 2}, -1], FRONT)),
    (1, "is unknown, or is fixed twice", altered("searches.0.with", [2], FRONT)),
    (1, "is not covered", altered("front.points.1.values", [1, 0], FRONT)),
    (1, "is not covered", altered("instance.constraints.0.at_most", 1, FRONT)),
]
