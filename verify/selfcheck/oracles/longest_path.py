"""p* as a parametric longest path in the layered item-by-capacity graph (Eben-Chaime, 1996)."""

from typing import Any

from refpk.limits import checkpoint
from refpk.model.instance import Instance
from refpk.model.numbers import Line, Rational

MAX_NODES = 200_000
_SOURCE, _SINK = (0, 0), "sink"


def by_longest_path(instance: Instance, max_nodes: int = MAX_NODES) -> list[Line] | None:
    """Label each node, in topological order, with its longest path's length as a function of λ.

    >>> by_longest_path(Instance(1, [(1, 3, -1), (1, 0, 1)]))
    [(3, -1), (0, 1)]
    """
    import networkx as nx

    if (layers := _layers(instance, max_nodes)) is None:
        return None
    graph = nx.DiGraph()
    for k, item in enumerate(instance.items):
        for load in layers[k]:
            checkpoint()
            graph.add_edge((k, load), (k + 1, load), lengths=[(0, 0)])
        for load in layers[k]:
            if load + item.weight <= instance.capacity:
                # A weightless item's two arcs join the same nodes.
                graph.add_edge((k, load), packed := (k + 1, load + item.weight))
                lengths = graph[k, load][packed].setdefault("lengths", [])
                lengths.append((item.intercept, item.slope))
    last = len(instance.items)
    graph.add_edges_from((((last, load), _SINK) for load in layers[last]), lengths=[(0, 0)])

    labels: dict[Any, list[Line]] = {_SOURCE: [(0, 0)]}
    for generation in list(nx.topological_generations(graph))[1:]:
        labels = {
            node: _upper_hull(
                [
                    (b + slope, a + intercept)
                    for tail, arc in graph.pred[node].items()
                    for intercept, slope in arc["lengths"]
                    for a, b in labels[tail]
                ]
            )
            for node in generation
        }
    return labels[_SINK]


def _layers(instance: Instance, max_nodes: int) -> list[set[Rational]] | None:
    """Return the loads that the first k items can make, for each k."""
    layers: list[set[Rational]] = [{0}]
    for item in instance.items:
        checkpoint()
        room = instance.capacity - item.weight
        layers.append(layers[-1] | {load + item.weight for load in layers[-1] if load <= room})
        if (max_nodes := max_nodes - len(layers[-1])) < 0:
            return None
    return layers


def _upper_hull(points: list[tuple[Rational, Rational]]) -> list[Line]:
    """Return the lines whose (slope, intercept) points are corners of the upper convex hull."""
    checkpoint()
    hull: list[tuple[Rational, Rational]] = []
    for x, y in dict(sorted(points)).items():
        while len(hull) > 1:
            (x0, y0), (x1, y1) = hull[-2:]
            if (x1 - x0) * (y - y0) < (y1 - y0) * (x - x0):
                break
            hull.pop()
        hull.append((x, y))
    return [(y, x) for x, y in hull]
