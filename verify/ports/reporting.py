"""What the reports of `conform` and `fuzz` say where Python shows them."""

import os
import sys

from verify.account import Report


class PortReport(Report):
    """A report that tells its first failure."""

    def _first_failure(self) -> list[str]:
        """Return its name, its reason and the command that replays it, if there is one."""
        raise NotImplementedError

    def __repr__(self) -> str:
        return "\n  ".join([super().__repr__(), *self._first_failure()])

    def __bool__(self) -> bool:
        has_passed = super().__bool__()
        # pytest cuts a long repr short, but shows in full what a failing test has printed.
        if not has_passed and "PYTEST_CURRENT_TEST" in os.environ:
            print(repr(self), file=sys.stderr)
        return has_passed
