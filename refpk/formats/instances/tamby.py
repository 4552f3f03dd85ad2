"""Tamby and Vanderpooten's layout: objectives; n; the capacity; a profit matrix; the weights."""

from typing import Any

from refpk.errors import InputError
from refpk.formats.documents import parse
from refpk.formats.objectives import picked, slope_column
from refpk.formats.read_options import ReadOptions
from refpk.formats.rows import counted, finished, rows_of, single
from refpk.model.instance import Instance


def _has_length(value: Any, length: int) -> bool:
    return isinstance(value, list) and len(value) == length


def read(text: str, options: ReadOptions) -> Instance:
    head, bracket, tail = text.partition("[")
    rows = rows_of(head)
    m, n = counted(rows, "the number of objectives"), counted(rows)
    capacity = single(rows, "the capacity")
    finished(rows)
    first, *others = picked(m, options.objectives)
    matrix, last_bracket, weight_list = (bracket + tail).rpartition("[")
    if not matrix.rstrip().endswith("]"):
        raise InputError("the file ends before the list of weights.")
    # Leading line ends keep the line numbers in a message true.
    profits = parse("\n" * head.count("\n") + matrix)
    weights = parse("\n" * (head + matrix).count("\n") + last_bracket + weight_list)
    if not _has_length(profits, m) or not all(_has_length(row, n) for row in profits):
        raise InputError(f"the profit matrix must have {m} rows of {n} values.")
    if not _has_length(weights, n):
        raise InputError(f"the list of weights must have {n} values.")
    if any(isinstance(value, list) for k in others for value in profits[k]):
        raise InputError("the profit matrix must hold numbers, not lists.")
    slopes = slope_column([profits[k] for k in others], n)
    return Instance(capacity, zip(weights, profits[first], slopes))
