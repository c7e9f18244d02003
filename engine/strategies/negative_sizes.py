"""A negative size in `take` or `to_close` sends nothing. It is most often a slip, so its line is noted."""

import inspect
from collections.abc import Iterable
from typing import Any

from engine.model.phrases import Phrase, phrase

STRATEGY_MODULE = "closecall_strategy"


def is_negative(qty: Any) -> bool:
    try:
        return bool(qty < 0)
    except (TypeError, ValueError, ArithmeticError):
        return False  # it is no number, which the desk goes on to say


def calling_line() -> int | None:
    """Returns the innermost line of the strategy's own file that is now running."""
    frame = inspect.currentframe()
    while frame and frame.f_globals.get("__name__") != STRATEGY_MODULE:
        frame = frame.f_back
    return frame.f_lineno if frame else None


def negative_size_warning(name: str, lines: Iterable[int]) -> Phrase:
    numbers = sorted(lines)
    listed = ", ".join(map(str, numbers))
    return phrase("strategy.negative.warning", name=name, count=len(numbers), lines=listed)
