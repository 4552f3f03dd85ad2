"""A figure's way into a file."""

import io
from pathlib import Path
from typing import Any

from refpk.errors import InputError
from refpk.extras import require
from refpk.formats.file_writer import write_bytes

PICTURES = (".png", ".svg", ".pdf")


def check_picture(path: str) -> None:
    """Refuse, before any work, a picture that could not be saved."""
    if Path(path).suffix.lower() not in PICTURES:
        raise InputError(f"{path}: a plot's name must end in {', '.join(PICTURES)}.")
    require("matplotlib", "plot", "a plot")


def save_picture(figure: Any, path: str) -> None:
    stream = io.BytesIO()
    figure.savefig(stream, format=Path(path).suffix.lower()[1:], dpi=120)
    write_bytes(path, stream.getvalue())
