"""`refpk certify --front`."""

from dataclasses import replace

from refpk.cli.ending import Outputs
from refpk.cli.options import Reading, Solving
from refpk.cli.terminal import Status, abridged, item_list, say, table
from refpk.formats.answer_json import piece_document
from refpk.formats.documents import coefficient, write_document
from refpk.formats.front import read_front
from refpk.formats.options import ReadOptions
from refpk.instance import Instance
from refpk.numbers import spell
from refpk.wording import counted, number
from verify.verdicts.front import FrontReport, compare_front


def certify_front(
    path: str, front: str, solving: Solving, reading: Reading, as_json: bool, everything: bool
) -> int:
    """Both objectives are maximised, so the range starts at λ = 0 unless the user moves it."""
    solving = solving if solving.lo is not None else replace(solving, lo="0")
    with solving.limits(Outputs()):
        span, instance = solving.span, reading.instance(path)
        options = ReadOptions(objectives=reading.picked(), decimal=reading.decimal)
        points = read_front(front, options, reading.encoding)
        report = compare_front(solving.answer(instance), points)
    if as_json:
        lists = {key: getattr(report, key) for key in ("extreme", "not_extreme", "beyond")}
        document = {
            "format": "refpk-front/1",
            "complete": report.complete,
            "from": spell(span.lo),
            "to": spell(span.hi),
            "missing": [piece_document(piece) for piece in report.missing],
            **{key: [[*map(coefficient, point)] for point in part] for key, part in lists.items()},
        }
        write_document("-", document)
    else:
        true = counted(len(report.extreme) + len(report.missing), "extreme supported point")
        verdict = "complete" if report.complete else "refuted"
        say(f"{verdict}: the file has {len(report.extreme):,} of the {true} on {span}.")
        _print(instance, report, everything)
    return Status.DONE if report.complete else Status.REFUTED


def _print(instance: Instance, report: FrontReport, everything: bool) -> None:
    missing = [
        [*map(number, (p.intercept, p.slope)), item_list(instance, p.items, everything)]
        for p in report.missing
    ]
    sections = {
        "missing, each with a packing": missing,
        "beyond the optimum, so no packing has them": [[*map(number, p)] for p in report.beyond],
        "not extreme; with no packing given, nothing is known of whether they can be reached": [
            [*map(number, p)] for p in report.not_extreme
        ],
    }
    shown = []
    for title, rows in sections.items():
        if rows:
            say(f"{counted(len(rows), 'point')} {title}:")
            table(part := [row or ["…"] for row in abridged(rows, everything)], "  ")
            shown += part
    if not everything and any("…" in row[-1] for row in shown):
        say("Shortened. For everything, add --all or --json.")
