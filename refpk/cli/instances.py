"""`refpk generate` and `refpk convert`."""

from typing import Annotated

from typer import Argument

from refpk import families
from refpk.cli.flags import AsJson, InstancePath, option
from refpk.cli.reading_flags import Reading
from refpk.cli.terminal import say
from refpk.formats import converting
from refpk.formats.writing import write
from refpk.model.instance import Instance
from refpk.model.wording import counted
from verify.account import Status

_FAMILIES = [*families.FAMILIES, *families.CONSTRAINED_FAMILIES]
_OUTPUT = option(
    "-o --output",
    "FILE",
    "Its ending says the format: .json, .csv, .tsv, .xlsx, .lp, .mps or .mop.",
)


def _report(instance: Instance, output: str, as_json: bool) -> int:
    if output != "-" and as_json:
        write(instance, "-")
    elif output != "-":
        further = counted(len(instance.constraints), "further constraint")
        beside = f" and {further}" if instance.constraints else ""
        say(f"wrote {counted(len(instance.items), 'item')}{beside} to {output}")
    return Status.DONE


def generate(
    family: Annotated[str, Argument(metavar="FAMILY", help=f"One of {', '.join(_FAMILIES)}.")],
    size: Annotated[
        int, option("--size", "N", "The number of items; exponential makes N² of them.")
    ],
    seed: Annotated[
        int, option("--seed", "S", "The same seed gives the same instance. Default: 0.")
    ] = 0,
    top: Annotated[
        int, option("--range", "R", "How large the numbers are. Default: 1000.")
    ] = families.RANGE,
    parameters: Annotated[
        int, option("--parameters", "K", "How many slopes an item has, up to 5. Default: 1.")
    ] = 1,
    output: Annotated[str, _OUTPUT] = "-",
    sense: Annotated[
        str | None, option("--sense", "max|min", "The sense of an LP or MPS file. Default: max.")
    ] = None,
    constraints: Annotated[
        int | None,
        option("--constraints", "M", "For zitzler and chu-beasley: how many constraints in all."),
    ] = None,
    tightness: Annotated[
        str | None,
        option("--tightness", "SHARE", "For those two: each limit as a share of its row's sum."),
    ] = None,
    as_json: AsJson = False,
) -> int:
    """Make a random instance of a standard family."""
    instance = families.generate(
        family,
        size,
        seed,
        range=top,
        parameters=parameters,
        constraints=constraints,
        tightness=tightness,
    )
    write(instance, output, sense=sense)
    return _report(instance, output, as_json)


def convert(
    path: InstancePath, output: Annotated[str, _OUTPUT], reading: Reading, as_json: AsJson = False
) -> int:
    """Write an instance in another format."""
    return _report(converting.convert(path, output, **reading.keywords()), output, as_json)
