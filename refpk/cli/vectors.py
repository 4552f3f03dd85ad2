"""`refpk vectors`."""

from typing import Annotated

import verify
from refpk.cli.flags import option
from refpk.cli.port_flags import Eps, Ordinary, Seed, Terms
from refpk.cli.terminal import complain, say, showing_progress
from refpk.model.wording import counted


def vectors(
    terms: Terms,
    output: Annotated[
        str, option("-o --output", "FILE", "The file to write, or - for standard output.")
    ],
    eps: Eps = "0",
    examples: Ordinary = None,
    seed: Seed = 0,
) -> int:
    """Write the cases of conform with their exact results, for a port's own tests."""
    with showing_progress():
        report = verify.write_vectors(
            output, eps=eps, examples=examples, seed=seed, **terms.keywords()
        )
    tell = complain if output == "-" else say
    tell(f"wrote {counted(report.written, 'case')} to {output}")
    for why, count in report.left_out.items():
        tell(f"left out {counted(count, 'case')}: {why}")
    return report.status
