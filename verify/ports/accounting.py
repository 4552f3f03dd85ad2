"""How the outcomes of a port's cases go into an account."""

from collections.abc import Mapping

from verify.account import Account
from verify.ports.outcome import (
    DECLINED,
    NO_REASON,
    NO_STEPS,
    OUTSIDE,
    PROFIT_ALONE,
    UNREAD_PACKING,
    Outcome,
)


def enter_skipped(account: Account, reason: str, count: int = 1) -> None:
    """Only two reasons waive a case: the stated domain, and a reason that the port gives."""
    is_chosen = reason.startswith((OUTSIDE, DECLINED)) and reason != NO_REASON
    account.leave(reason, count, waived=is_chosen)


def enter_known(account: Account, key: str, count: int = 1) -> None:
    account.leave(f"a known failure: {key}", count, waived=True)


def enter_undecided(account: Account, count: int = 1) -> None:
    account.leave("refpk reached a limit before it could judge the port's answer", count)


def enter_too_slow(account: Account, count: int) -> None:
    """Large and hard cases are sent on trial: a port need not be quick on them."""
    why = "too slow or too large for the port, which is no failure on these"
    account.leave(why, count, what="large case", waived=True)


def enter_notes(account: Account, notes: Mapping[str, int]) -> None:
    why = "the replies state a profit and no items"
    account.leave(why, notes.get(PROFIT_ALONE, 0), what="packing", waived=True)
    why = 'the replies have no "items", but a list or an object under another key'
    account.leave(why, notes.get(UNREAD_PACKING, 0), what="packing")


def enter_left_out(account: Account, left_out: Mapping[str, int]) -> None:
    """A port may leave any key out of its traces, which waives that key."""
    for why, count in left_out.items():
        account.leave(why, count, what="trace", waived=True)


def enter(account: Account, outcome: Outcome) -> None:
    """Record one case."""
    match outcome.status:
        case "passed":
            account.passed += 1
        case "failed":
            account.failed += 1
        case "skipped":
            enter_skipped(account, outcome.reason)
        case "known":
            enter_known(account, outcome.key)
        case "undecided" if outcome.reason.startswith(NO_STEPS):
            account.leave(outcome.reason)
        case "undecided":
            enter_undecided(account)
        case "unreadable":
            account.has_bad_input = True
            account.leave("the file is unreadable")
        case "slow":
            account.leave("the port did not finish in time")
    enter_notes(account, dict.fromkeys(outcome.notes, 1))
    enter_left_out(account, dict.fromkeys(outcome.left_out, 1))
