"""Write an instance, an answer or a front in the format that the file's name asks for."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from refpk.errors import InputError, require_type
from refpk.extras import require
from refpk.formats.accounting import accounted, remark
from refpk.formats.answers.answer_json import streamed_answer
from refpk.formats.answers.plan import plan_sheet
from refpk.formats.documents import document_bytes
from refpk.formats.file_writer import encoded, packed, write_bytes
from refpk.formats.files import MAX_BYTES, FilePath, label, placed
from refpk.formats.fronts.front_writer import front_lines, front_rows, streamed_front
from refpk.formats.instances.instance_json import file_document
from refpk.formats.models.model_writer import lp_text, mps_text, warn_of_solvers
from refpk.formats.read_options import SENSES, check_choice
from refpk.formats.tables.table_writer import (
    Cell,
    answer_rows,
    instance_rows,
    instance_text,
    table_text,
)
from refpk.formats.tables.workbook_writer import Sheet, lay_out_table, workbook_of
from refpk.keywords import keyword
from refpk.model.answer import Answer
from refpk.model.arguments import refuse_constraints
from refpk.model.front import ParetoFront
from refpk.model.instance import Instance

_DELIMITERS = {".csv": ",", ".tsv": "\t"}
_TABLES = (*_DELIMITERS, ".xlsx")
_MODELS = {".lp": lp_text, ".mps": mps_text, ".mop": mps_text}
_SHEET = "Sheet"
_PACKED = (".gz", ".xz")
_LINES = (".txt", ".dat", ".pf")
_SURELY_READABLE = MAX_BYTES // 2  # Item numbers take ten times as much memory as text.
ANSWER_SUFFIXES = (".json", *_DELIMITERS, ".xlsx", *_PACKED)
FRONT_SUFFIXES = (*ANSWER_SUFFIXES, *_LINES)
INSTANCE_SUFFIXES = (*ANSWER_SUFFIXES, *_MODELS)
_OF_OTHERS = (
    ".xls .xlsm .xlsb .ods .numbers .parquet .feather .arrow .h5 .npy .npz .mat .pkl .pickle .db "
    ".sqlite .xml .html .yaml .yml .toml .md .tex .docx .pdf .png .jpg .jpeg .svg .zip .bz2 .zst "
    ".tar .tgz .7z .jsonl .vipr"
)


def check_suffix(path: FilePath, allowed: tuple[str, ...]) -> None:
    """Refuse a name that promises another format than we would write. An unknown one is free."""
    suffixes = [suffix.lower() for suffix in Path(path).suffixes] or [""]
    telling = 2 if suffixes[-1] in _PACKED else 1  # As in items.csv.gz.
    for suffix in suffixes[-telling:]:
        if suffix not in allowed and suffix in (*INSTANCE_SUFFIXES, *_OF_OTHERS.split()):
            raise InputError(
                f"{label(path)}: this cannot be written as {suffix}; use {', '.join(allowed)}."
            )
        if suffix == ".xlsx":
            require("openpyxl", "excel", "a workbook")


def write(
    value: Instance | Answer | ParetoFront,
    path: FilePath,
    *,
    instance: Instance | None = None,
    sense: str | None = None,
    compact: bool = False,
    lambda_name: str | None = None,
    verdict: Any = None,
) -> None:
    """Write an instance, an answer or a front. If that fails, an older file stays as it was.

    Args:
        value: The instance, the answer or the Pareto front.
        path: The file, or "-" for standard output. Its ending chooses the format: .json, .csv,
            .tsv, .xlsx; for an instance also .lp, .mps or .mop; and for a front's values alone
            .txt, .dat or .pf. A further .gz or .xz packs it. An unknown ending gets JSON.
        instance: If it is given, a table of packings names its items.
        sense: The sense of an LP or MPS model: "max", the default, or "min" with negated profits.
        compact: Whether JSON gives each packing by how it differs from an earlier one.
        lambda_name, verdict: What an answer's workbook shows on its sheet for people: a name for
            λ, and the result of `verify.certify`.

    Returns:
        Nothing. A warning names the solvers that would misread a model.

    Raises:
        InputError: The file cannot be written, or its format cannot hold the value.
    """
    if not isinstance(value, Answer | ParetoFront):
        require_type(value, Instance, "value", "a refpk.Instance, Answer or ParetoFront")
    if instance is not None:
        require_type(instance, Instance, "instance", "a refpk.Instance")
    check_choice("sense", sense, SENSES)
    place = label(path)
    check_suffix(path, INSTANCE_SUFFIXES if isinstance(value, Instance) else ANSWER_SUFFIXES)
    suffix, _ = _endings(path)
    if compact:
        require_compactable(path, type(value))
    with accounted(place):
        with placed(place):
            if sense is not None and suffix not in _MODELS:
                raise InputError(f"{keyword('sense')} applies only to {', '.join(_MODELS)}.")
            if isinstance(value, Instance):
                parts = _of_instance(value, suffix, sense or "max")
            elif isinstance(value, Answer) and suffix == ".xlsx":
                plan = plan_sheet(value, instance, lambda_name, verdict)
                parts = [workbook_of(Sheet(_SHEET, answer_rows(value, instance)), plan)]
            elif isinstance(value, Answer):
                parts = _watched(_of_answer(value, suffix, instance, compact), compact)
            else:
                parts = _watched(_of_front(value, suffix, instance, compact), compact)
        _write(parts, path)
        if isinstance(value, Instance) and suffix in _MODELS:
            warn_of_solvers(value, suffix == ".lp", sense or "max")


def write_json(document: dict[str, Any], path: FilePath) -> None:
    _write(document_bytes(document), path)


def write_rows(rows: list[list[Cell]], title: str, path: FilePath, instance: Instance) -> None:
    """Write a table for people, which may hold the names of the instance's items."""
    suffix, _ = _endings(path)
    with placed(label(path)):
        if suffix == ".xlsx":
            parts: Iterable[bytes] = [workbook_of(Sheet(title, rows, lay_out_table))]
        else:
            parts = encoded(table_text(rows, _DELIMITERS[suffix], instance))
    _write(parts, path)


def _write(parts: Iterable[bytes], path: FilePath) -> None:
    _, packing = _endings(path)
    write_bytes(path, packed(parts, packing) if packing else parts)


def require_compactable(path: FilePath, kind: type) -> None:
    is_json = names_json(path) if kind is ParetoFront else not names_a_table(path)
    if kind is Instance or not is_json:
        cause = f"{keyword('compact')} applies only to an answer or a front in JSON"
        raise InputError(f"{label(path)}: {cause}.")


def names_a_model(path: FilePath) -> bool:
    """Say whether `write` would make an LP or MPS file of that name."""
    return _endings(path)[0] in _MODELS


def names_a_table(path: FilePath) -> bool:
    """Say whether `write` would make a table or a workbook of that name."""
    return _endings(path)[0] in _TABLES


def names_a_workbook(path: FilePath) -> bool:
    return _endings(path)[0] == ".xlsx"


def names_json(path: FilePath) -> bool:
    """Say whether `write` would make JSON of a front under that name."""
    return _endings(path)[0] not in (*_TABLES, *_LINES)


def _endings(path: FilePath) -> tuple[str, str | None]:
    """Return the ending that gives the format, and the one that packs it, if there is one."""
    name = Path(Path(path).name.lower())
    return (Path(name.stem).suffix, name.suffix) if name.suffix in _PACKED else (name.suffix, None)


def _of_instance(instance: Instance, suffix: str, sense: str) -> Iterable[bytes]:
    if suffix in _TABLES:
        refuse_constraints(instance, "a table", "; write .json, .lp or .mps")
    if suffix == ".xlsx":
        return [workbook_of(Sheet(_SHEET, instance_rows(instance)))]
    if suffix in _DELIMITERS:
        return encoded(instance_text(instance, _DELIMITERS[suffix]))
    if suffix in _MODELS:
        return encoded([_MODELS[suffix](instance, sense)])
    return document_bytes(file_document(instance))


def _of_answer(
    answer: Answer, suffix: str, instance: Instance | None, compact: bool
) -> Iterable[bytes]:
    if suffix in _DELIMITERS:
        return encoded(table_text(answer_rows(answer, instance), _DELIMITERS[suffix], instance))
    return document_bytes(streamed_answer(answer, compact))


def _of_front(
    front: ParetoFront, suffix: str, instance: Instance | None, compact: bool
) -> Iterable[bytes]:
    if suffix == ".xlsx":
        return [workbook_of(Sheet(_SHEET, front_rows(front, instance, as_text=False)))]
    if suffix in _DELIMITERS:
        rows = front_rows(front, instance, as_text=True)
        return encoded(table_text(rows, _DELIMITERS[suffix], instance))
    if suffix in _LINES:
        return encoded(front_lines(front))
    return document_bytes(streamed_front(front, compact))


def _watched(parts: Iterable[bytes], is_compact: bool) -> Iterator[bytes]:
    """Pass the parts on, and warn if refpk may be unable to read them back."""
    size = 0
    for part in parts:
        size += len(part)
        yield part
    if size > _SURELY_READABLE:
        way_out = "" if is_compact else f"; JSON with {keyword('compact', True)} is far smaller"
        remark(f"at {size // 10**6:,} MB, this may be too large for refpk to read back{way_out}")
