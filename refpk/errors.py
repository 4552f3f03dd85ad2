"""The ways in which a call can end without a result."""


class InputError(ValueError):
    """The input is malformed. The message names the place and the cause."""


class WrongType(InputError, TypeError):
    """A caller has passed another kind of value than the call takes."""


class LimitError(RuntimeError):
    """A limit on time, memory or size was reached before there was a result."""


class InternalError(RuntimeError):
    """Two parts of refpk disagree: a fault of ours, never of the input."""


def cause_of(error: LimitError | MemoryError) -> str:
    """Say which limit was reached."""
    return "the machine's memory ran out" if isinstance(error, MemoryError) else str(error)


def require_type(value: object, kind: type, name: str, expected: str) -> None:
    """Raise WrongType, saying what was expected, unless the value is of that kind."""
    if not isinstance(value, kind):
        raise WrongType(f"{name} is of type {type(value).__name__}; expected {expected}.")
