"""`verify.write_vectors`: the fixed set with its exact results, for a port's own tests."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import refpk
from refpk.errors import LimitError
from refpk.formats.documents import compact
from refpk.formats.file_writer import require_writable, write_bytes
from refpk.formats.files import FilePath
from refpk.limits import progress
from refpk.model.answer import Piece
from refpk.model.instance import Instance
from refpk.model.numbers import Line, Number, format_decimal, format_number
from refpk.model.points import point_at
from verify.account import Account, Report
from verify.cases.domain import Domain
from verify.cases.family import Case
from verify.cases.signatures import with_keywords_of
from verify.cases.stream import Stream
from verify.ports import wire
from verify.ports.options import DEFAULT_TIMEOUT, PortOptions, whole_number
from verify.ports.outcome import OUTSIDE

_OUT_OF_REACH = "the exact result is out of refpk's reach"


@dataclass(repr=False)
class VectorsReport(Report):
    """How many cases were `written` to `path`, and how many were `left_out` for each reason."""

    path: str
    written: int = 0
    left_out: Counter[str] = field(default_factory=Counter)

    def account(self) -> Account:
        account = Account("case", self.written + self.left_out.total())
        account.passed = self.written
        for why, count in self.left_out.items():
            account.leave(why, count, waived=True)
        return account

    def _document(self) -> dict[str, Any]:
        return {"file": self.path, "written": self.written, "left_out": self.left_out.total()}


@with_keywords_of(Domain.read)
def write_vectors(
    path: FilePath,
    *,
    eps: Number = 0,
    examples: int | None = None,
    seed: int = 0,
    wire: str = "json",
    once: str | None = None,
    timeout: float = DEFAULT_TIMEOUT,
    **limits: Any,
) -> VectorsReport:
    """Write the cases that `conform` sends with the same options, each with its exact result.

    Parameters
    ----------
    path
        The file to write, or "-" for standard output. docs/reference/ports.md has its format.
    eps, examples, seed, wire, once
        As for `conform`.
    timeout
        A case that refpk cannot solve in so many seconds is left out.
    limits
        The port's domain; docs/reference/ports.md explains each keyword.

    Returns
    -------
    VectorsReport

    Raises
    ------
    InputError
        If the file cannot be written, or an argument is malformed.
    """
    options = PortOptions.read(["port"], eps, wire=wire, once=once, timeout=timeout, **limits)
    whole_number(examples, "examples", least=0)
    stream = Stream(options.domain, options.eps, whole_number(seed, "seed") or 0)
    if path != "-":
        require_writable(path)
    report = VectorsReport(str(path))
    write_bytes(path, _lines(stream.fixed(examples), options, report))
    return report


def _lines(cases: list[Case], options: PortOptions, report: VectorsReport) -> Iterator[bytes]:
    for done, case in enumerate(cases):
        progress("cases", done, len(cases))
        instance = case.make()
        assert isinstance(instance, Instance)
        if objection := options.domain.objection(instance):
            report.left_out[f"{OUTSIDE}: {objection}"] += 1
            continue
        try:
            expected = _expected(instance, options)
        except LimitError:
            report.left_out[_OUT_OF_REACH] += 1
            continue
        report.written += 1
        request = wire.request(report.written, instance, options).decode()
        if options.wire == "text":
            yield f"{request}{expected}\n".encode()
        else:
            request = compact(request) if options.once else request.rstrip()
            yield f'{{"request": {request}, "expected": {expected}}}\n'.encode()


def _expected(instance: Instance, options: PortOptions) -> str:
    """Return the exact result as it is written. Its numbers are spelled as a request's are."""
    domain, is_text = options.domain, options.wire == "text"
    if domain.pareto:
        front = refpk.pareto_front(instance, time_limit=options.timeout)
        points = [_all_objectives(point.values, domain) for point in front]
        return _counted(points) if is_text else f'{{"points": {_nested(points)}}}'
    lo, hi = domain.span
    pieces = refpk.solve(instance, lo=lo, hi=hi, time_limit=options.timeout).pieces
    if domain.ordinary:
        profit = format_decimal(pieces[0].values[0])
        return profit if is_text else f'{{"profit": {profit}}}'
    if is_text:
        return _counted([(*_ends(piece), *piece.values) for piece in pieces])
    return f'{{"pieces": [{", ".join(map(_piece, pieces))}]}}'


def _all_objectives(values: Line, domain: Domain) -> Line:
    """An instance with no items does not say how many objectives it has."""
    return (*values, *[0] * (1 + domain.parameters - len(values)))


def _ends(piece: Piece) -> list[int]:
    """Return the numerator and the denominator of each end, if the piece has ends."""
    ends = (end for end in (piece.lo, piece.hi) if end is not None)
    return [number for end in ends for number in reversed(point_at(end))]


def _counted(rows: list[Line]) -> str:
    return " ".join([str(len(rows)), *(format_decimal(number) for row in rows for number in row)])


def _list(numbers: Line) -> str:
    return f"[{', '.join(map(format_decimal, numbers))}]"


def _nested(rows: list[Line]) -> str:
    return f"[{', '.join(map(_list, rows))}]"


def _piece(piece: Piece) -> str:
    intercept, *slopes = piece.values
    line = f'"intercept": {format_decimal(intercept)}'
    if piece.lo is None or piece.hi is None:
        return f'{{{line}, "slopes": {_list(tuple(slopes))}}}'
    ends = f'"from": "{format_number(piece.lo)}", "to": "{format_number(piece.hi)}"'
    return f'{{{ends}, {line}, "slope": {format_decimal(slopes[0])}}}'
