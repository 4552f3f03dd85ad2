"""A figure's way into a file."""

import io
import os
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

from refpk.errors import InputError
from refpk.extras import require
from refpk.formats.file_writer import write_bytes

if TYPE_CHECKING:
    from matplotlib.figure import Figure

PICTURES = (".png", ".svg", ".pdf")


def check_picture(path: str) -> None:
    """Refuse, before any work, a picture that could not be saved."""
    if Path(path).suffix.lower() not in PICTURES:
        raise InputError(f"{path}: a plot's name must end in {', '.join(PICTURES)}.")
    require_matplotlib()


def require_matplotlib() -> Any:
    """A command that a notebook starts inherits its backend, which may not be installed here."""
    backend = None if "IPython" in sys.modules else os.environ.pop("MPLBACKEND", None)
    try:
        return require("matplotlib", "plot", "a plot")
    finally:
        if backend is not None:
            os.environ["MPLBACKEND"] = backend


def without_latex(figure: "Figure") -> "Figure":
    """Overrule the setting text.usetex: LaTeX would take neither λ nor the user's words."""
    from matplotlib.text import Text

    for text in figure.findobj(Text):
        text.set_usetex(False)
    return figure


def save_picture(figure: Any, path: str) -> None:
    stream = io.BytesIO()
    with require_matplotlib().rc_context({"text.usetex": False}):
        without_latex(figure).savefig(stream, format=Path(path).suffix.lower()[1:], dpi=120)
    write_bytes(path, stream.getvalue())
