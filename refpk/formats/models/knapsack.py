"""A linear model as an instance: its objectives become the intercept and the slopes."""

from dataclasses import replace
from itertools import pairwise

from refpk.errors import InputError
from refpk.formats.accounting import in_words, left_out, remark, taken
from refpk.formats.models.constraints import capacity_side, further_constraints
from refpk.formats.models.linear_model import Model, Objective, beyond_us
from refpk.formats.models.variables import keep_items
from refpk.formats.objectives import picked, slope_column
from refpk.formats.read_options import ReadOptions
from refpk.keywords import keyword
from refpk.model.instance import Instance
from refpk.model.numbers import excerpt
from refpk.model.wording import slope_headings


def instance_of(model: Model, options: ReadOptions) -> Instance:
    keep_items(model)
    names, side = list(model.variables), capacity_side(model, options)
    further = further_constraints(model, side, options)
    objectives = _chosen(model, options)
    _account_for_attributes(objectives, len(model.objectives), options)
    columns = []
    for objective in objectives:
        sign = 1 if (options.sense or objective.sense) == "max" else -1
        columns.append([sign * objective.terms.get(name, 0) for name in names])
        if objective.constant:
            constant_left_out(excerpt(objective.constant), _called(objective))
    if options.sense is None:
        _account_for_negation(objectives)
    unnamed = names == [f"x{k}" for k in range(len(names))]
    slopes = slope_column(columns[1:], len(names))
    weights = [side.factor(name) if side else 0 for name in names]
    instance = Instance.from_columns(
        side.limit if side else 0, weights, columns[0], slopes, None if unnamed else names, further
    )
    if side is None and options.capacity is not None:
        raise InputError(f"no row of the model is a capacity, so leave out {keyword('capacity')}.")
    if side is None:
        return instance
    is_in_doubt = options.capacity is not None and len(model.constraints) > 1
    if further or is_in_doubt:
        taken(f"the constraint {excerpt(side.row.name)}", "the capacity", is_in_doubt)
    is_named = (further or is_in_doubt or options.limits) and side.row.name.lower() != "capacity"
    return replace(instance, headings={"weight": side.row.name}) if is_named else instance


def constant_left_out(constant: str, objective: str) -> None:
    left_out(f"the constant term {constant} of {objective}")
    remark("profits and ε refer to the objective without its constant")


def _called(objective: Objective) -> str:
    return f"the objective {excerpt(objective.name)} (line {objective.line})"


def _chosen(model: Model, options: ReadOptions) -> list[Objective]:
    """Return the objectives that the user picks, or the one that the file names, or all."""
    if not model.objectives:
        beyond_us(model.last_line, "the model has no objective")
    unasked = options.objectives is None
    if unasked and model.sole_objective is not None:
        for objective in model.objectives:
            if objective.name != model.sole_objective:
                left_out(f"the N row {excerpt(objective.name)} (line {objective.line})")
        return [o for o in model.objectives if o.name == model.sole_objective]
    chosen = [model.objectives[k] for k in picked(len(model.objectives), options.objectives)]
    if len(chosen) > 1:
        roles = ["intercept", *slope_headings(len(chosen) - 1)]
        for objective, role in zip(chosen, roles):
            taken(_called(objective), role if role[-1].isdigit() else f"the {role}")
        if unasked and [objective.name.lower() for objective in chosen[1:]] != roles[1:]:
            alone = keyword("objectives", (1,))
            remark(f"most solvers use only the first objective ({alone} reads it alone)")
    return chosen


def _account_for_attributes(chosen: list[Objective], count: int, options: ReadOptions) -> None:
    """λ takes the place of weights and priorities. Those that say no more than that are in use."""
    priorities = [objective.attributes.get("priority", 0) for objective in chosen]
    rising = any(first < second for first, second in pairwise(priorities))
    for rank, objective in enumerate(chosen):
        weight = objective.attributes.get("weight", 1)
        if weight < 0:
            beyond_us(objective.line, "an objective has a negative weight")
        if options.objectives is None and (weight != 1 or rising):
            cause = f"has the weight {excerpt(weight)}"
            if weight == 1:
                cause = "and the others do not stand in the order of their priorities"
            order = keyword("objectives", tuple(range(1, count + 1)))
            raise InputError(
                f"line {objective.line}: the objective {excerpt(objective.name)} {cause}, but in "
                f"refpk only λ weighs the objectives. To read them without weights and priorities, "
                f"name them with the intercept first, as in {order}."
            )
        neutral = {"priority": len(chosen) - rank, "weight": 1, "abstol": 0, "reltol": 0}
        if keys := [key for key, value in objective.attributes.items() if value != neutral[key]]:
            left_out(f"the {in_words(keys)} of {_called(objective)}")


def _account_for_negation(objectives: list[Objective]) -> None:
    negated = [objective for objective in objectives if objective.sense != "max"]
    if len(negated) < len(objectives):
        for objective in negated:
            remark(f"{_called(objective)} is minimised, so profits are its costs negated")
        return
    remark("the model minimises, so profits are its costs negated")
    if objectives[0].sense is None:
        remark(
            "the file states no sense, and some tools lose it when they write MPS "
            f"(if the model maximises, say so with {keyword('sense', 'max')})"
        )
