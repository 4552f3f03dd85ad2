"""Write an instance or an answer in the format that the file's name asks for."""

from pathlib import Path

from refpk.errors import InputError
from refpk.extras import require
from refpk.formats.answers.answer_json import answer_document
from refpk.formats.documents import render
from refpk.formats.files import FilePath, label, packed, placed, write_bytes
from refpk.formats.instances.instance_json import instance_document
from refpk.formats.models import lp, mps
from refpk.formats.tables.table_writer import answer_rows, instance_rows, table_text
from refpk.formats.tables.workbook import workbook_of
from refpk.model.answer import Answer
from refpk.model.instance import Instance

_DELIMITERS = {".csv": ",", ".tsv": "\t"}
_MODELS = {".lp": lp.written, ".mps": mps.written, ".mop": mps.written}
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
    for suffix in suffixes[-2 if suffixes[-1] in _PACKED else -1 :]:
        if suffix not in allowed and suffix in (*INSTANCE_SUFFIXES, *_OF_OTHERS.split()):
            raise InputError(
                f"{label(path)}: this cannot be written as {suffix}; use {', '.join(allowed)}."
            )
        if suffix == ".xlsx":
            require("openpyxl", "excel", "a workbook")


def write(value: Instance | Answer, path: FilePath, *, instance: Instance | None = None) -> None:
    """Write atomically, in the format of the name's ending, or else JSON; "-" is standard output.

    An answer's table names the items of `instance`, if it is given.
    """
    check_suffix(path, INSTANCE_SUFFIXES if isinstance(value, Instance) else ANSWER_SUFFIXES)
    name = Path(Path(path).name.lower())
    with placed(label(path)):
        if name.suffix in _PACKED:
            data = packed(_content(value, Path(name.stem).suffix, instance), name.suffix)
        else:
            data = _content(value, name.suffix, instance)
    write_bytes(path, data)


def _content(value: Instance | Answer, suffix: str, instance: Instance | None) -> bytes:
    if suffix in (*_DELIMITERS, ".xlsx"):
        rows = instance_rows(value) if isinstance(value, Instance) else answer_rows(value, instance)
        if suffix == ".xlsx":
            return workbook_of(rows)
        text = table_text(rows, _DELIMITERS[suffix])
    elif isinstance(value, Answer):
        text = render(answer_document(value)) + "\n"
    elif suffix in _MODELS:
        text = _MODELS[suffix](value)
    else:
        text = render(instance_document(value)) + "\n"
    return text.encode("utf-8", errors="backslashreplace")
