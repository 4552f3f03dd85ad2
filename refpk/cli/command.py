"""A command that warns of each option which is overridden, or which does not apply."""

import copy
from typing import Any

from typer.core import TyperCommand, TyperOption

from refpk.cli.applying import Given, broken_rules
from refpk.cli.ending import ignored_demands
from refpk.cli.terminal import complain
from refpk.model.numbers import excerpt


class HeedfulCommand(TyperCommand):
    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        ctx.meta[__name__] = list(args)
        return super().parse_args(ctx, args)

    def invoke(self, ctx: Any) -> Any:
        flags = {parameter.name: parameter.opts[-1] for parameter in self.params}
        demands = []
        for name, rule in broken_rules(self.name or "", self._given(ctx)):
            complain(f"warning: {flags[name]} does not apply {rule.where}.")
            if rule.is_demand:
                demands.append(f"{flags[name]} does not apply {rule.where}")
        token = ignored_demands.set(tuple(demands))
        try:
            return super().invoke(ctx)
        finally:
            ignored_demands.reset(token)

    def _given(self, ctx: Any) -> Given:
        """Parse again, as if every option could be repeated. Warn of values that do not count."""
        twin = copy.copy(self)
        twin.params = list(map(copy.copy, self.params))
        options = [parameter for parameter in twin.params if isinstance(parameter, TyperOption)]
        single = [option for option in options if not (option.multiple or option.is_flag)]
        for option in single:
            option.multiple = True
        parsed, _, _ = twin.make_parser(ctx).parse_args(list(ctx.meta[__name__]))
        given = {name: value for name, value in parsed.items() if value not in (None, ())}
        for option in single:
            if values := given.get(option.name or ""):
                given[option.name or ""] = last = values[-1]
                if len(set(values)) > 1:
                    flag = option.opts[-1]
                    complain(
                        f"warning: {flag} has several values; the last counts: {excerpt(last)}."
                    )
        return given
