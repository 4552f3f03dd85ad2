"""Pabulib's budget for each category. A project's whole cost counts in each of its categories."""

from dataclasses import replace

from refpk.errors import InputError
from refpk.formats.accounting import in_words, remark
from refpk.formats.files import placed
from refpk.formats.rows import Row
from refpk.formats.tables.item_cells import label_key
from refpk.keywords import keyword
from refpk.model.constraint import Constraint
from refpk.model.instance import Instance
from refpk.model.numbers import excerpt, rational
from refpk.model.wording import counted


def listed(cell: str) -> list[str]:
    return [entry.strip() for entry in cell.split(",") if entry.strip()]


def with_category_budgets(instance: Instance, names: Row | None, budgets: Row | None) -> Instance:
    """`names` and `budgets` are the lines `categories` and `budget_per_category` of META."""
    column = next((c for c in instance.origin.columns if c.heading == "category"), None)
    if names is None or budgets is None or column is None:
        raise InputError(
            f"{keyword('category_budgets', True)} needs categories and budget_per_category in "
            "META, and the projects' column category."
        )
    if instance.called("weight") != "cost":
        raise InputError("the categories' budgets limit the cost, so that must be the weight.")
    categories, amounts = (listed(",".join(row.words[1:])) for row in (names, budgets))
    with placed(f"line {budgets.line}"):
        if len(amounts) != len(categories):
            there = f"line {names.line} has {len(categories)} categories"
            raise InputError(f"it gives {counted(len(amounts), 'budget')}, but {there}.")
        limits = [rational(amount, "a budget") for amount in amounts]
    of_items = [{label_key(entry): entry for entry in listed(cell)} for cell in column.cells]
    constraints = list(instance.constraints)
    for category, limit in zip(categories, limits):
        items = [k for k, own in enumerate(of_items) if label_key(category) in own]
        costs = [instance.items[k].weight for k in items]
        constraints.append(
            Constraint(name=category, items=items, coefficients=costs, at_most=limit)
        )
    known = set(map(label_key, categories))
    if free := sorted({own[key] for own in of_items for key in own.keys() - known}):
        remark(f"META gives no budget for the category {in_words(list(map(excerpt, free)))}")
    return replace(instance, constraints=tuple(constraints))
