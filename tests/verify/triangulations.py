"""Random proofs for several parameters, built with no code of refpk's, and changes to them."""

import copy
from fractions import Fraction
from itertools import combinations, pairwise, permutations, product
from math import lcm
from operator import mul

RANGES = [
    ("-inf", "inf"),
    (0, "inf"),
    ("-inf", "1/2"),
    (-2, "3/2"),
    ("1/3", 4),
    ("-2/3", "-2/3"),
]


def steps(lo, hi):
    """Cut one parameter's range into simplices: a point, a segment, or a point and a direction."""
    if lo == hi:
        return [[Fraction(lo)]]
    if (lo, hi) == ("-inf", "inf"):
        return [[Fraction(0), lo], [Fraction(0), hi]]
    if lo == "-inf":
        return [[Fraction(hi), lo]]
    return [[Fraction(lo), hi if hi == "inf" else Fraction(hi)]]


def whole(point):
    u = lcm(*(x.denominator for x in point))
    return (u, *(int(u * x) for x in point))


def cones_of(box):
    """Yield cones that cover the box: each walk along the bounded edges, with the directions."""
    for part in product(*(steps(lo, hi) for lo, hi in box)):
        rays = [
            tuple({"inf": 1, "-inf": -1}[ends[-1]] if i == j else 0 for i in range(-1, len(box)))
            for j, ends in enumerate(part)
            if isinstance(ends[-1], str)
        ]
        bounded = [j for j, ends in enumerate(part) if ends[-1] not in (ends[0], "inf", "-inf")]
        for walk in permutations(bounded):
            point = [ends[0] for ends in part]
            corners = [whole(point)]
            for j in walk:
                point[j] = part[j][1]
                corners.append(whole(point))
            yield corners + rays


def split(cones, rng):
    """Cut every cone on one edge at a point of that edge."""
    a, b = rng.sample(rng.choice(cones), 2)
    weight = rng.randint(1, 2)
    middle = tuple(weight * x + y for x, y in zip(a, b))
    result = []
    for cone in cones:
        if a in cone and b in cone:
            result += [[middle if corner == end else corner for corner in cone] for end in (a, b)]
        else:
            result.append(cone)
    return result


def lines_of(instance):
    """Return every packing with its intercept and slopes."""
    items = instance["items"]
    rows = [[item["intercept"], *item["slopes"]] for item in items]
    return {
        chosen: [sum(rows[i][j] for i in chosen) for j in range(len(rows[0]))]
        for size in range(len(items) + 1)
        for chosen in combinations(range(len(items)), size)
        if sum(items[i]["weight"] for i in chosen) <= instance["capacity"]
    }


def dot(a, b):
    return sum(map(mul, a, b))


def some_proof(rng):
    """Return a certificate whose cones cover the range, and whether it is valid."""
    box = rng.choices(RANGES, k=rng.choice([2, 2, 2, 3, 3, 4, 5]))
    cones = list(cones_of(box))
    for _ in range(rng.randint(0, 4) if len(cones[0]) > 1 else 0):
        cones = split(cones, rng)
    # Slopes that lose towards infinity, or no piece would be good enough on a large cone.
    signs = [int(lo == "-inf") - int(hi == "inf") for lo, hi in box]
    items = [
        {
            "weight": rng.randint(1, 4),
            "intercept": rng.randint(5, 30),
            "slopes": [rng.choice([0, 0, -sign, sign * sign]) for sign in signs],
        }
        for _ in range(3)
    ]
    for item, j in product(items, range(len(box))):
        if "inf" not in str(box[j]):
            item["slopes"][j] = rng.randint(-3, 3)
    instance, eps = {"capacity": 5, "items": items}, Fraction(rng.choice([0, 1, 2, 3]), 4)
    lines, points = lines_of(instance), sorted({corner for cone in cones for corner in cone})
    rng.shuffle(points)
    best = {point: max(dot(line, point) for line in lines.values()) for point in points}
    margins = [
        [
            min(dot(line, point) - (1 - eps) * best[point] for point in cone)
            for line in lines.values()
        ]
        for cone in cones
    ]
    proof = {
        "format": "refpk-proof/3",
        "claim": "certified",
        "eps": str(eps),
        "from": [lo for lo, _ in box],
        "to": [hi for _, hi in box],
        "instance": instance,
        "answer": {"pieces": [{"items": list(chosen)} for chosen in lines]},
        "bounds": [{"corner": list(p), "multiplier": 1, "order": [0, 1, 2]} for p in points],
        "cones": [
            {"piece": row.index(max(row)), "corners": [points.index(point) for point in cone]}
            for cone, row in zip(cones, margins)
        ],
    }
    return proof, all(max(row) >= 0 for row in margins)


def with_other_geometry(proof, rng):
    """Return the proof with one cone, corner or end changed."""
    proof = copy.deepcopy(proof)
    cones, bounds = proof["cones"], proof["bounds"]
    cone, corner = rng.choice(cones)["corners"], rng.choice(bounds)["corner"]
    match rng.randrange(6):
        case 0 if len(cones) > 1:
            cones.pop(rng.randrange(len(cones)))
        case 1:
            cones[rng.randrange(len(cones))] = copy.deepcopy(rng.choice(cones))
        case 2:
            cone[rng.randrange(len(cone))] = rng.randrange(len(bounds))
        case 3:
            end = rng.choice(["from", "to"])
            wider = {"from": ["-inf", -3], "to": ["inf", 5]}[end]
            proof[end][rng.randrange(len(proof[end]))] = rng.choice(wider)
        case _:
            corner[rng.randrange(len(corner))] += rng.choice([-3, -1, 1, 3])
    return proof


def samples(proof, rng):
    """Yield corners for points of the range: on its walls, far out, and in between."""
    choices = []
    for lo, hi in zip(proof["from"], proof["to"]):
        lo, hi = Fraction(-1000 if lo == "-inf" else lo), Fraction(1000 if hi == "inf" else hi)
        cuts = sorted({lo, hi, *(x for x in (-2, -1, 0, 1, 2) if lo < x < hi)})
        choices.append(cuts + [(a + 2 * b) / Fraction(3) for a, b in pairwise(cuts)])
    for _ in range(6):
        yield whole([rng.choice(values) for values in choices])
