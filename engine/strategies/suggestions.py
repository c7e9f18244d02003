"""What a sweep could vary, and values to start from."""

import io
import tokenize
from collections.abc import Iterable, Sequence
from decimal import Decimal
from math import isfinite

from engine.simulation.scenario import Scenario
from engine.strategies.constants import SIZE, Constant
from engine.strategies.strategy import Strategy
from engine.tasks.score import task_size
from engine.words import language, say

_PERCENTAGES = {"IN_CALL": (0, 25, 50, 75, 100)}
_MULTIPLES = (Decimal("0.5"), Decimal(1), Decimal(2))
_USUAL_SIZE = 10_000  # shares, where the scenario has no task


def suggested_values(strategies: Sequence[Strategy], scenario: Scenario) -> dict[str, str]:
    """Returns, for each name that can be varied, some values as the user would type them. They may be blank."""
    suggestions: dict[str, str] = {}
    for strategy in strategies:
        for name, constant in strategy.constants.items():
            suggestions.setdefault(name, _around(constant))
    if not scenario.is_basket:
        size = task_size(scenario.task) if scenario.task else _USUAL_SIZE
        suggestions[SIZE] = _as_typed(_in_thousands(max(1, int(size * multiple))) for multiple in _MULTIPLES)
    return suggestions


def meanings(strategies: Sequence[Strategy]) -> dict[str, str]:
    """Returns, for each name that can be varied, whose it is and what the comment beside it says."""
    owners: dict[str, list[str]] = {}
    comments: dict[str, str] = {}
    for strategy in strategies:
        by_line = _comments(strategy.source)
        for name, constant in strategy.constants.items():
            owners.setdefault(name, []).append(strategy.name)
            if constant.line in by_line:
                comments.setdefault(name, by_line[constant.line])
    found = {
        name: say("rehearsal.vary.meaning", owners=", ".join(names), comment=comments.get(name) or None)
        for name, names in owners.items()
    }
    return found | {SIZE: say("rehearsal.vary.size_meaning")}


def _comments(source: str) -> dict[int, str]:
    tokens = tokenize.generate_tokens(io.StringIO(source).readline)
    return {token.start[0]: token.string.lstrip("#").strip() for token in tokens if token.type == tokenize.COMMENT}


def _around(constant: Constant) -> str:
    if constant.name in _PERCENTAGES:
        return _as_typed(_PERCENTAGES[constant.name])
    if constant.kind == "truth":
        return _as_typed([False, True])
    match constant.literal:
        case int(whole):
            return _as_typed(int(whole * multiple) or whole for multiple in _MULTIPLES)
        case float(number) if isfinite(number):
            return _as_typed(f"{(Decimal(str(number)) * multiple).normalize():f}" for multiple in _MULTIPLES)
        case str(text):
            return text
    return ""


def _in_thousands(shares: int) -> str:
    thousands, rest = divmod(shares, 1_000)
    return str(shares) if rest else f"{thousands}k"


def _as_typed(values: Iterable[object]) -> str:
    texts = dict.fromkeys(map(str, values))
    if language() == "fr" and len(texts) > 1:
        return "; ".join(text.replace(".", ",") for text in texts)
    return ", ".join(texts)
