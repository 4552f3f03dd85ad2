"""Show `help()` and editors the keywords that a public call passes on, which are defined once."""

import inspect
from collections.abc import Callable
from typing import Any, TypeVar

_Function = TypeVar("_Function", bound=Callable[..., Any])


def with_keywords_of(source: Callable[..., Any]) -> Callable[[_Function], _Function]:
    """Replace `**keywords` in a function's signature by the keyword-only parameters of `source`.

    They stand before the range `lo` and `hi`, or else last.
    """

    def decorate(function: _Function) -> _Function:
        signature = inspect.signature(function)
        own = [p for p in signature.parameters.values() if p.kind != p.VAR_KEYWORD]
        theirs = inspect.signature(source).parameters.values()
        added = [p for p in theirs if p.kind == p.KEYWORD_ONLY]
        place = next((k for k, p in enumerate(own) if p.name == "lo"), len(own))
        parameters = [*own[:place], *added, *own[place:]]
        vars(function)["__signature__"] = signature.replace(parameters=parameters)
        return function

    return decorate
