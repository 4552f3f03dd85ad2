"""Where the formal checker is built, it gets every proof that a test puts to the Python checker."""

import json
import re
import subprocess
import sys
from pathlib import Path

import pytest

from verify import checker

BUILD = Path(__file__).parent.parent / "build"
FORMAL = BUILD / "refpk-formal"
needs_formal = pytest.mark.skipif(not FORMAL.exists(), reason="`make formal` has not been run")


def formal_outcomes(texts):
    """Return the status and the line for each proof, whose text is one line, from one process."""
    ran = subprocess.run(
        [BUILD / "formal/line-by-line"],
        input=b"".join(text + b"\n" for text in texts),
        stdout=subprocess.PIPE,
        check=True,
    )
    return [(int(line[0]), line[2:]) for line in ran.stdout.decode().splitlines()]


def agree(ours, theirs):
    unplaced = (ours[0], re.sub(r", (in|after|beside) .*", "", ours[1]))
    if "outside the range, at the corner" in ours[1]:
        unplaced = (1, ours[1].partition(", at")[0])
    return theirs in (ours, unplaced) or theirs[0] == ours[0] == 2


def assert_agreement(judged):
    """Compare with the Python checker's outcomes. Only "unreadable" may be worded differently.

    The formal checker names the place of a failure only if that is a bound's.
    """
    formal = formal_outcomes([text for text, _ in judged])
    for (text, ours), theirs in zip(judged, formal, strict=True):
        assert agree(ours, theirs), (ours, theirs, text[:5000])


def one_line(proof):
    most = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(0)
    try:
        return json.dumps(proof).encode()
    finally:
        sys.set_int_max_str_digits(most)


@pytest.fixture(autouse=FORMAL.exists())
def second_opinion():
    check, judged = checker.statement_of, []
    limits = checker.MAX_BITS, checker.MAX_DIGITS

    def recorded(proof, *more, **named):
        if limits != (checker.MAX_BITS, checker.MAX_DIGITS):  # The test has lowered them.
            return check(proof, *more, **named)
        try:
            statement = check(proof, *more, **named)
        except checker.Invalid as error:
            if str(error) != "the proof is about another instance":
                judged.append((one_line(proof), (1, f"invalid: {error}")))
            raise
        except checker.Unreadable as error:
            judged.append((one_line(proof), (2, f"unreadable: {error}")))
            raise
        judged.append((one_line(proof), (0, f"valid: {checker.in_words(statement)}")))
        return statement

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(checker, "statement_of", recorded)
        yield
    if judged:
        assert_agreement(judged)
