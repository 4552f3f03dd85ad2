"""A command with its options in groups, which warns of any that does not apply."""

from typing import Any

from typer.core import TyperCommand

from refpk.cli.applying import broken_rules
from refpk.cli.ending import ignored_demands
from refpk.cli.help_groups import in_groups
from refpk.cli.terminal import complain


class HeedfulCommand(TyperCommand):
    def format_options(self, ctx: Any, formatter: Any) -> None:
        for title, parameters in in_groups(self.get_params(ctx)).items():
            if rows := [row for each in parameters if (row := each.get_help_record(ctx))]:
                with formatter.section(title):
                    formatter.write_dl(rows)

    def invoke(self, ctx: Any) -> Any:
        flags = {parameter.name: parameter.opts[-1] for parameter in self.params}
        given = {
            name: str(value[-1] if isinstance(value, list | tuple) else value)
            for name, value in ctx.params.items()
            if value and ctx.get_parameter_source(name).name == "COMMANDLINE"
        }
        demands = []
        for name, rule in broken_rules(self.name or "", given):
            complain(f"warning: {flags[name]} does not apply {rule.where}.")
            if rule.is_demand:
                demands.append(f"{flags[name]} does not apply {rule.where}")
        token = ignored_demands.set(tuple(demands))
        try:
            return super().invoke(ctx)
        finally:
            ignored_demands.reset(token)
