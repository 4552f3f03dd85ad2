"""Write an instance or an answer in the format that the file's name asks for."""

from pathlib import Path

from refpk.errors import InputError, require_type
from refpk.extras import require
from refpk.formats.answers.answer_json import answer_document
from refpk.formats.documents import render
from refpk.formats.file_writer import packed, write_bytes
from refpk.formats.files import FilePath, label, placed
from refpk.formats.instances.instance_json import instance_document
from refpk.formats.models.model_writer import lp_text, mps_text, warn_of_solvers
from refpk.formats.read_options import SENSES, check_choice
from refpk.formats.tables.table_writer import answer_rows, instance_rows, table_text
from refpk.formats.tables.workbook_writer import workbook_of
from refpk.keywords import keyword
from refpk.model.answer import Answer
from refpk.model.instance import Instance

_DELIMITERS = {".csv": ",", ".tsv": "\t"}
_TABLES = (*_DELIMITERS, ".xlsx")
_MODELS = {".lp": lp_text, ".mps": mps_text, ".mop": mps_text}
_PACKED = (".gz", ".xz")
ANSWER_SUFFIXES = (".json", *_DELIMITERS, ".xlsx", *_PACKED)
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
    value: Instance | Answer,
    path: FilePath,
    *,
    instance: Instance | None = None,
    sense: str | None = None,
) -> None:
    """Write an instance or an answer. If that fails, an older file of that name stays as it was.

    Args:
        value: The instance or the answer.
        path: The file, or "-" for standard output. Its ending chooses the format: .json, .csv,
            .tsv, .xlsx, and for an instance .lp, .mps or .mop. A further .gz or .xz packs it. An
            unknown ending gets JSON.
        instance: If it is given, an answer's table names its items.
        sense: The sense of an LP or MPS model: "max", the default, or "min" with negated profits.

    Returns:
        Nothing. A warning names the solvers that would misread a model.

    Raises:
        InputError: The file cannot be written, or its format cannot hold the value.
    """
    if not isinstance(value, Answer):
        require_type(value, Instance, "value", "a refpk.Instance or a refpk.Answer")
    if instance is not None:
        require_type(instance, Instance, "instance", "a refpk.Instance")
    check_choice("sense", sense, SENSES)
    place = label(path)
    check_suffix(path, INSTANCE_SUFFIXES if isinstance(value, Instance) else ANSWER_SUFFIXES)
    suffix, packing = _endings(path)
    with placed(place):
        if sense is not None and suffix not in _MODELS:
            raise InputError(f"{keyword('sense')} applies only to {', '.join(_MODELS)}.")
        data = _content(value, suffix, instance, sense or "max")
    write_bytes(path, packed(data, packing) if packing else data)
    if isinstance(value, Instance) and suffix in _MODELS:
        warn_of_solvers(place, value, suffix == ".lp", sense or "max")


def names_a_model(path: FilePath) -> bool:
    """Say whether `write` would make an LP or MPS file of that name."""
    return _endings(path)[0] in _MODELS


def names_a_table(path: FilePath) -> bool:
    """Say whether `write` would make a table or a workbook of that name."""
    return _endings(path)[0] in _TABLES


def _endings(path: FilePath) -> tuple[str, str | None]:
    """Return the ending that gives the format, and the one that packs it, if there is one."""
    name = Path(Path(path).name.lower())
    return (Path(name.stem).suffix, name.suffix) if name.suffix in _PACKED else (name.suffix, None)


def _content(value: Instance | Answer, suffix: str, instance: Instance | None, sense: str) -> bytes:
    if suffix in _TABLES:
        rows = instance_rows(value) if isinstance(value, Instance) else answer_rows(value, instance)
        if suffix == ".xlsx":
            return workbook_of(rows)
        text = table_text(rows, _DELIMITERS[suffix])
    elif isinstance(value, Answer):
        text = render(answer_document(value)) + "\n"
    elif suffix in _MODELS:
        text = _MODELS[suffix](value, sense)
    else:
        text = render(instance_document(value)) + "\n"
    return text.encode("utf-8", errors="backslashreplace")
