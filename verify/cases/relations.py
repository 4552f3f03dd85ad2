"""Metamorphic relations: changes to an instance whose effect on p* is known."""

from collections.abc import Callable
from dataclasses import dataclass

from refpk.model.answer import Answer
from refpk.model.instance import Instance
from refpk.model.numbers import Line, Rational
from verify.cases.dice import Dice


@dataclass(frozen=True)
class Relation:
    """`changed` has the optimum factor·p*(stretch·λ + shift), where p* is that of `original`."""

    name: str
    original: Instance
    changed: Instance
    factor: int = 1
    stretch: int = 1
    shift: int = 0

    def holds(self, original: Answer, changed: Answer) -> bool:
        """Say whether exact answers to the two instances, on the whole line, agree as they must."""
        expected = {_image(self, a, b) for a, b in _lines(self.original, original)}
        return expected == _lines(self.changed, changed)


def _image(relation: Relation, a: Rational, b: Rational) -> Line:
    return relation.factor * (a + relation.shift * b), relation.factor * relation.stretch * b


def _lines(instance: Instance, answer: Answer) -> set[Line]:
    packings = (
        [instance.items[i] for i in piece.items]
        for piece in answer.pieces
        if piece.lo is None or piece.lo != piece.hi
    )
    return {
        (sum(i.intercept for i in items), sum(i.slopes[0] for i in items)) for items in packings
    }


def _mapped(name: str, instance: Instance, heavier: int = 1, **change: int) -> Relation:
    relation = Relation(name, instance, instance, **change)
    items = [(heavier * i.weight, *_image(relation, *i.values)) for i in instance.items]
    return Relation(name, instance, Instance(heavier * instance.capacity, items), **change)


def _permuted(d: Dice, instance: Instance) -> Relation:
    return Relation("permute", instance, Instance(instance.capacity, d.shuffled(instance.items)))


def _padded(d: Dice, instance: Instance) -> Relation:
    useless = [(instance.capacity + 1, d.large(), d.around(9)), (1, 0, 0), (1, -d.roll(1, 9), 0)]
    items = [(i.weight, i.intercept, i.slope) for i in instance.items]
    items.insert(d.roll(0, len(items)), d.pick(useless))
    return Relation("add-useless", instance, Instance(instance.capacity, items))


RELATIONS: tuple[Callable[[Dice, Instance], Relation], ...] = (
    _permuted,
    _padded,
    lambda d, instance: _mapped("mirror", instance, stretch=-1),
    lambda d, instance: _mapped("shift", instance, shift=d.roll(-9, 9)),
    lambda d, instance: _mapped("stretch", instance, stretch=d.pick((2, 3, 10, 1000))),
    lambda d, instance: _mapped("scale-profits", instance, factor=d.pick((2, 7, d.large(100)))),
    lambda d, instance: _mapped("scale-weights", instance, heavier=d.pick((2, 7, d.large(100)))),
)
