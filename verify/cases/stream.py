"""The one stream of cases for a domain, an ε and a seed. Nothing else decides what a case is."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property, lru_cache, partial
from itertools import count, zip_longest

from refpk.model.instance import Instance
from verify.cases.aimed import aimed_cases
from verify.cases.corpus import as_sent, shipped_cases
from verify.cases.dice import Dice
from verify.cases.domain import Domain
from verify.cases.drawing import draw_aimed, draw_case
from verify.cases.family import Case, Family, Rung
from verify.cases.hard.ladders import HARD
from verify.cases.large import LARGE
from verify.cases.ordinary import HOW_OFTEN, ORDINARY, SIZES, sizes_at

ON_TRIAL = (*LARGE, *HARD)
_TRAP_EVERY, _AIMED_EVERY = 7, 14
_FIXED_TRAPS = 60


@lru_cache(maxsize=256)
def heights_of(family: Family, domain: Domain, eps: Fraction) -> Sequence[int]:
    return family.heights(domain, eps)


def usual_examples(domain: Domain) -> int:
    """Return how many ordinary cases the fixed set has, unless the user says."""
    if domain.ordinary:
        return 12_000
    return 4000 if domain.parameters == 1 and not domain.pareto else 2000


@dataclass(frozen=True)
class Stream:
    domain: Domain
    eps: Fraction
    seed: int = 0
    most_ordinary: int | None = None
    """No number in an ordinary case that is drawn without end is beyond this."""

    def _dice(self, name: str) -> Dice:
        return Dice.seeded(f"{self.seed}/{name}", self.domain, self.eps)

    def fixed(self, examples: int | None = None) -> list[Case]:
        """Return the fixed set: the corpus, the aimed cases, ordinary ones, then large and hard."""
        examples = usual_examples(self.domain) if examples is None else examples
        return [*self.aimed(), *self.ordinary(examples), *self.climb(ON_TRIAL)]

    def aimed(self) -> Iterator[Case]:
        """Yield the corpus, and the cases that are made for this ε and this domain's edge."""
        made = (Case.of(*named) for named in aimed_cases(self.eps, self.domain))
        yield from as_sent([*shipped_cases(self.domain), *made], self.domain)
        if self.domain.parameters > 1 or self.domain.subset_sum:  # The corpus has none of these.
            for number in range(1, _FIXED_TRAPS + 1):
                trap = self.trap(f"trap-{number}", is_aimed=False)
                yield trap._replace(name=f"{trap.family}-{number}", is_drawn=False)

    def ordinary(self, examples: int) -> Iterator[Case]:
        """Yield so many ordinary cases, the small ones first."""
        heights, dice = self._ordinary_heights, self._dice("sizes")
        drawn = (heights[number % len(heights)] for number in range(examples))
        sizes = sorted((dice.pick(sizes_at(self.domain, height)), height) for height in drawn)
        for number, (size, height) in enumerate(sizes, 1):
            rung = Rung(ORDINARY[number % len(ORDINARY)], height)
            yield self._case(f"ordinary-{number}", rung, size, is_drawn=True)

    @cached_property
    def _ordinary_heights(self) -> list[int]:
        """The heights in rising order, each as often as it is drawn."""
        inside = heights_of(ORDINARY[0], self.domain, self.eps)
        often = dict(zip(SIZES, HOW_OFTEN))
        return [height for height in inside for _ in range(often.get(height, 1))]

    def _case(self, name: str, rung: Rung, height: int, is_drawn: bool) -> Case:
        def make() -> Instance | None:
            return rung.family.build(self._dice(name), height)

        return Case(name, rung.family.name, make, rung, is_drawn=is_drawn)

    def ladders(self, families: Sequence[Family]) -> list[list[Rung]]:
        """Return the rungs of each family that suits the domain."""
        ladders = ([Rung(f, h) for h in heights_of(f, self.domain, self.eps)] for f in families)
        return [ladder for ladder in ladders if ladder]

    def climb(self, families: Sequence[Family]) -> Iterator[Case]:
        """Yield the fixed cases of each family's lowest rung, then of its next, and so on."""
        for rungs in zip_longest(*self.ladders([f for f in families if f.fixed_up_to])):
            for rung in rungs:
                if rung and rung.height <= rung.family.fixed_up_to:
                    names = [str(rung), *(f"{rung}-{k + 1}" for k in range(1, rung.family.draws))]
                    cases = (self._case(name, rung, rung.height, False) for name in names)
                    yield from (case for case in cases if case.make())

    def at_rung(self, rung: Rung, name: str, is_first: bool) -> Case:
        """Return a new case of a rung. After the first, it may lie halfway down to the next."""
        heights = heights_of(rung.family, self.domain, self.eps)
        below = max((height for height in heights if height < rung.height), default=rung.height)
        least = rung.height if is_first else (below + rung.height + 1) // 2
        height = self._dice(f"{name}/height").roll(least, rung.height)
        return self._case(name, rung, height, is_drawn=True)

    def drawn(self, name: str, start: int = 0) -> Iterator[Case]:
        """Yield cases without end. Most are ordinary, in rounds that each start small."""
        heights = self._ordinary_heights
        for number in count(start):
            label = f"{name}/{number}"
            if number % _TRAP_EVERY == _TRAP_EVERY - 1:
                yield self.trap(label, is_aimed=number % _AIMED_EVERY == _AIMED_EVERY - 1)
            else:
                turn, place = divmod(number, _TRAP_EVERY)
                rung = Rung(ORDINARY[place], heights[turn % len(heights)])
                make = partial(self._of_any_size, label, rung)
                yield Case(label, rung.family.name, make, rung, is_drawn=True)

    @cached_property
    def _ordinary_domain(self) -> Domain:
        limits = filter(None, (self.domain.max_abs, self.most_ordinary))
        return replace(self.domain, max_abs=min(limits, default=None))

    def _of_any_size(self, name: str, rung: Rung) -> Instance | None:
        dice = Dice.seeded(f"{self.seed}/{name}", self._ordinary_domain, self.eps)
        return rung.family.build(dice, dice.pick(sizes_at(self.domain, rung.height)))

    def trap(self, name: str, is_aimed: bool) -> Case:
        """Return a small case that is aimed at some kind of fault."""
        family, instance = (draw_aimed if is_aimed else draw_case)(self._dice(name))
        return Case(name, family, lambda: instance, is_drawn=True)
