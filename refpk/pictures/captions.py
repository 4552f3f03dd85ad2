"""The words on a picture: the user's own, where there are any."""

from fractions import Fraction
from typing import NamedTuple

from refpk.errors import InputError
from refpk.formats.files import printable
from refpk.keywords import keyword
from refpk.model.instance import Instance
from refpk.model.wording import counted, number

_SUBSCRIPTS = "₁₂₃₄₅"


class Captions(NamedTuple):
    title: str
    parameters: list[str]
    """A name for each λ."""
    objectives: list[str]
    """A name for the intercept, and one for each slope."""
    profit: str

    def judged(self, verdict: str, eps: Fraction) -> str:
        return f"{self.title}: {verdict} at ε = {number(eps)}"

    @staticmethod
    def of(instance: Instance, title: str, lambda_name: str | None, is_front: bool) -> "Captions":
        count = instance.parameters
        names = ["λ"] if count == 1 else [f"λ{digit}" for digit in _SUBSCRIPTS[:count]]
        if lambda_name is not None:
            names = [lambda_name] if count == 1 else list(map(str.strip, lambda_name.split(",")))
        if len(names) != count:
            given = f"{keyword('lambda_name')} has {counted(len(names), 'name')}"
            raise InputError(f"{given}, for {count} parameters; set them apart with commas.")
        objectives = [
            printable(instance.called(role, f"objective {j}" if is_front or count > 1 else None))
            for j, role in enumerate(instance.roles, 1)
        ]
        profit = "profit"
        if {"intercept", "slope"} <= set(instance.headings or ()):
            profit = f"{objectives[0]} + λ · {objectives[1]}"
        return Captions(printable(title), list(map(printable, names)), objectives, profit)
