"""Find the line of a port's standard error that holds its error, and name the cause of a crash."""

import re
import signal

_ERROR = re.compile(
    r"^\s*(Uncaught |Unhandled exception\. )?[\w.$:]*(Error|Exception)\b(:|$| \[)"  # Node, .NET
    r"|^Exception in thread|^panic:|^fatal error:|panicked at|what\(\):|Assertion.*failed"
    r"|^(=+\d+=+)?(ERROR|FATAL|Fatal|Error)\b|runtime error|Check failed|\*\*\* .* \*\*\*",
)
_NUMBERS = re.compile(r"(?:0x[0-9a-f]+|-?\b\d[\d.e+/]*)(?:[, ]+-?\d[\d.e+/]*)*")
_OUT_OF_MEMORY = re.compile(
    r"MemoryError|bad_alloc|OutOfMemory|out of memory|memory allocation of|signal 9 ", re.IGNORECASE
)
_LONGEST = 160


def error_line(stderr: str) -> str:
    """Return the line that names the error, by the habits of common runtimes, or "" if none does.

    >>> error_line("port.js:3\\nTypeError: no y\\n    at f (port.js:3)\\nNode.js v20")
    'TypeError: no y'
    """
    _, python, after = stderr.rpartition("Traceback (most recent call last):\n")
    lines = after.splitlines()
    for k, line in enumerate(lines):
        if line[:1].strip() if python else _ERROR.search(line):
            # Rust gives the place first, and the message on the next line.
            if "panicked at" in line and line.endswith(":"):
                return " ".join(lines[k : k + 2]).strip()
            return line.strip()
    return ""


def fate(status: int) -> str:
    if status < 0:
        return f"was ended by signal {-status} ({signal.strsignal(-status)})"
    return f"exited with status {status}"


def crash_cause(status: int | None, stderr: str) -> str:
    """Name a crash by its signal and its error line. Numbers in that line vary with the case."""
    line = error_line(stderr)
    if not line and stderr.strip() and (status or 0) >= 0:
        line = stderr.strip().splitlines()[-1]
    line = " ".join(_NUMBERS.sub("N", line).split())[:_LONGEST]
    if status is None or (status >= 0 and line):
        return line
    ending = f"signal {-status} ({signal.strsignal(-status)})" if status < 0 else f"status {status}"
    return f"{ending}, {line}" if line else ending


def lacked_memory(cause: str) -> bool:
    return bool(_OUT_OF_MEMORY.search(cause))
