"""Which column has which role, for tables, data frames, records and JSON arrays alike."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NoReturn

from refpk.errors import InputError
from refpk.formats.accounting import in_words, left_out, taken
from refpk.formats.objectives import picked
from refpk.formats.tables import headings as known
from refpk.formats.tables.given_columns import (
    RULES,
    NamedColumns,
    describes_a_plan,
    listing,
    position_of,
)
from refpk.keywords import keyword
from refpk.model.numbers import excerpt


@dataclass(frozen=True)
class Columns:
    """The position of each role among the headings `cells`, counted from 0."""

    cells: Sequence[str]
    weight: int
    objectives: Sequence[int]
    """The intercept, and then the slopes. An ordinary knapsack has none of those."""
    name: int | None
    capacity: int | None
    assumed: Collection[str]
    """The roles that neither the user nor a heading of the first choice has given."""
    chosen: Collection[int]
    """The positions that the user has named."""
    limited: Sequence[int] = ()
    """The columns beside the weight that have a limit."""
    rules: Sequence[tuple[str, int]] = ()
    """The role and position of each column that gives rules, such as `required`."""
    ids: int | None = None
    """The column that the user has named for the IDs."""
    is_plan: bool = False
    """The user has named limits, rules or IDs, so reports call the items as the table does."""

    @property
    def others(self) -> list[int]:
        """The positions with no role."""
        with_role = {*self.limited, *(k for _, k in (*self.roles, *self.rules))}
        return [k for k in range(len(self.cells)) if k not in with_role]

    @property
    def numbers(self) -> list[tuple[str, int]]:
        """The role and position of each of an item's numbers, in the order of `Item`."""
        intercept, *slopes = self.objectives
        roles = ["slope"] if len(slopes) == 1 else [f"slope {k + 1}" for k in range(len(slopes))]
        return [("weight", self.weight), ("intercept", intercept), *zip(roles, slopes)]

    @property
    def roles(self) -> list[tuple[str, int]]:
        others = (("name", self.name), ("capacity", self.capacity))
        return self.numbers + [(role, k) for role, k in others if k is not None]

    @property
    def headings(self) -> dict[str, str]:
        """The roles with the user's own headings, on one line each."""
        called = {role.replace(" ", ""): " ".join(self.cells[k].split()) for role, k in self.roles}
        return {role: text for role, text in called.items() if text not in ("", role)}

    def account_for(self, positions: Iterable[int], noun: str = "column") -> None:
        """Report each role that the user has not given, and each of the positions with none."""
        for role, k in self.roles:
            if k not in self.chosen:
                called = role if role[-1].isdigit() else f"the {role}"
                taken(self._shown(k, noun), called, role in self.assumed)
        for k in sorted(set(positions).intersection(self.others)):
            shown = self._shown(k, noun)
            left_out(shown if shown.startswith(noun) else f"the {noun} {shown}")

    def _shown(self, position: int, noun: str) -> str:
        text = self.cells[position].strip()
        return excerpt(text) if text else f"{noun} {position + 1}"


def columns_of(
    cells: Sequence[str],
    objectives: Sequence[int] | None = None,
    named: NamedColumns | None = None,
    texts: Mapping[int, int] | None = None,
    can_ask: bool = True,
) -> Columns:
    """Give the roles to the columns with these headings. Raise InputError where there is doubt.

    `texts` has the columns that hold no numbers, each with its count of different texts.
    `can_ask` is false where the user has no option for naming columns, and must rename them.

    >>> columns_of(["id", "Value (EUR)", "size"]).numbers
    [('weight', 2), ('intercept', 1)]
    """
    return _Choice(cells, named or {}, texts or {}, can_ask).columns(objectives)


def capacity_error(values: int) -> InputError:
    """Return the error for a table that states so many different capacities, and not one."""
    cause = "the capacity column has several values" if values else "it has no capacity"
    return InputError(
        f"{cause}; put one value in a column called capacity, or give it with "
        f"{keyword('capacity')} where that is an option."
    )


class _Choice:
    """The user's word counts first, then a heading of the first choice, and then a fallback."""

    def __init__(
        self, cells: Sequence[str], named: NamedColumns, texts: Mapping[int, int], can_ask: bool
    ) -> None:
        self.cells, self.texts, self.can_ask = cells, texts, can_ask
        self.given = {
            role: [position_of(name, cells) for name in listed] for role, listed in named.items()
        }
        self.used = {k for positions in self.given.values() for k in positions}
        # A column that the user has named is out of the running for any other role.
        self.headings = ["" if k in self.used else known.heading(c) for k, c in enumerate(cells)]
        self.assumed: set[str] = set()

    def columns(self, objectives: Sequence[int] | None) -> Columns:
        weight = self._weight()
        found = self._objectives()
        capacities = [] if "limit" in self.given else self._first_choices("capacity")
        capacity = self._only("capacity", capacities)
        name = self._name(weight)
        if len(found) == 1 and objectives is None:
            self._require_ordinary(found[0])
        chosen = [found[k] for k in picked(len(found), objectives)]
        given = {k for positions in self.given.values() for k in positions}
        rules = [(role, k) for role in (*RULES, "category") for k in self.given.get(role, [])]
        limited = self._limited(weight)
        ids, is_plan = self.given.get("id", [None])[0], describes_a_plan(self.given)
        return Columns(
            self.cells,
            weight,
            chosen,
            name,
            capacity,
            self.assumed,
            given,
            limited,
            rules,
            ids,
            is_plan,
        )

    def _limited(self, weight: int) -> list[int]:
        first, *further = limited = self.given.get("limit", [weight])
        if first != weight:
            raise InputError(
                f"the first column with a {keyword('capacity')} is the weight, and that is "
                f"{excerpt(self.cells[first])}, not {excerpt(self.cells[weight])}."
            )
        if twice := [k for k in further if limited.count(k) > 1]:
            raise InputError(f"the column {excerpt(self.cells[twice[0]])} has two limits.")
        return further

    def _first_choices(self, role: str) -> list[int]:
        found = [k for k, text in enumerate(self.headings) if known.FIRST_CHOICE.get(text) == role]
        return self.given.get(role, found)

    def _of_numbers(self) -> list[tuple[int, str]]:
        """Return the columns that are still free and may hold numbers, with their headings."""
        closed = {*self.used, *self.texts}
        return [(k, text) for k, text in enumerate(self.headings) if k not in closed]

    def _only(self, role: str, candidates: Sequence[int]) -> int | None:
        if len(candidates) > 1:
            self._ask(role, sorted(candidates))
        self.used.update(candidates)
        return candidates[0] if candidates else None

    def _required(self, role: str, candidates: list[int]) -> int:
        if not candidates:
            candidates = [k for k, h in enumerate(self.headings) if known.FALLBACK.get(h) == role]
            if candidates:
                self.assumed.add(role)
                candidates += [k for k, h in self._of_numbers() if known.RIVALS[role].fullmatch(h)]
        position = self._only(role, candidates)
        return self._lacking(role) if position is None else position

    def _weight(self) -> int:
        candidates = self._first_choices("weight")
        if candidates and "weight" not in self.given:
            candidates += [k for k, h in self._of_numbers() if known.NUMBERED_WEIGHT.fullmatch(h)]
        return self._required("weight", candidates)

    def _objectives(self) -> list[int]:
        intercepts, slopes = self._first_choices("intercept"), self._slopes()
        series = known.numbered(known.NUMBERED_OBJECTIVE, self.headings)
        if not intercepts and not slopes and len(series) > 1:
            return self._in_series("intercept", series)
        return [self._required("intercept", intercepts), *slopes]

    def _slopes(self) -> list[int]:
        if "slope" in self.given:
            return self.given["slope"]
        series = known.numbered(known.NUMBERED_SLOPE, self.headings)
        if single := self._first_choices("slope"):
            self._only("slope", single + [k for _, k in series if k not in self.texts])
            return single
        return self._in_series("slope", [pair for pair in series if pair[1] not in self.texts])

    def _in_series(self, role: str, series: list[tuple[int, int]]) -> list[int]:
        numbers, positions = [number for number, _ in series], [k for _, k in series]
        if len(set(numbers)) < len(numbers):
            self._ask(role, sorted(positions))
        if numbers != list(range(1, len(numbers) + 1)):
            self.assumed.add("intercept")
        self.used.update(positions)
        return positions

    def _name(self, weight: int) -> int | None:
        if candidates := self._first_choices("name"):
            return next((k for k in candidates if self.headings[k] == "name"), candidates[0])
        candidates = [
            k
            for k, different in self.texts.items()
            if different and k not in self.used and not known.REMARKS.fullmatch(self.headings[k])
        ]
        if not candidates:
            return None
        self.assumed.add("name")

        def fitness(k: int) -> tuple[bool, int, bool]:
            between = range(min(k, weight) + 1, max(k, weight))
            is_in_table = all(self.cells[other].strip() for other in between)
            return is_in_table, self.texts[k], not known.NUMBERING.fullmatch(self.headings[k])

        return max(candidates, key=fitness)

    def _unknown(self) -> list[int]:
        return [
            k
            for k, text in self._of_numbers()
            if text not in known.FIRST_CHOICE and not known.NUMBERING.fullmatch(text)
        ]

    def _require_ordinary(self, intercept: int) -> None:
        """A table of profits alone is an ordinary knapsack; beside an unknown column it is not."""
        if "intercept" in self.given:
            return
        if self._unknown() or not self.headings[intercept].startswith(("p", "v")):
            ordinary = self._option("profit", intercept)
            self._lacking("slope", f" If there is none, say so with {ordinary}.")

    def _option(self, role: str, position: int) -> str:
        """Show how to name a column: by its heading if that is easily typed, else by position."""
        text = self.cells[position].strip()
        easy = text.isascii() and text.isidentifier() and self.cells.count(text) == 1
        return keyword("columns", {role: text if easy else position + 1})

    def _ask(self, role: str, candidates: Sequence[int]) -> NoReturn:
        names = in_words([excerpt(self.cells[k]) for k in candidates])
        cause = f"the columns {names} could {'all' if candidates[2:] else 'both'} give the {role}"
        if not self.can_ask:
            raise InputError(f"{cause}; rename or remove one.")
        ways = " or ".join(self._option(role, k) for k in candidates[:3])
        several = " For several parameters, name each slope." if role == "slope" else ""
        raise InputError(f"{cause}. Say which with {ways}.{several} {listing(self.cells)}")

    def _lacking(self, role: str, otherwise: str = "") -> NoReturn:
        cause = f"no column gives the {role}. {listing(self.cells)}"
        if not self.can_ask:
            raise InputError(f"{cause} Call one of them {role}.")
        option = keyword("columns", {role: "HEADING"})
        raise InputError(f"{cause} Name it, by heading or position, with {option}.{otherwise}")
