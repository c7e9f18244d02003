"""A strategy is the text of a Python file. It is sent to workers as text, and never imported."""

import tokenize
import warnings
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path
from types import CodeType

from engine.model.phrases import Phrase, phrase
from engine.tasks.values import RehearsalError
from resources import resource

BUNDLED = ("moc", "twap", "loc", "split", "offset")


@dataclass(frozen=True, slots=True)
class Strategy:
    name: str
    filename: str
    source: str

    @property
    def code(self) -> CodeType:
        return _compile(self.source, self.filename)


@lru_cache(maxsize=32)
def _compile(source: str, filename: str) -> CodeType:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return compile(source, filename, "exec", dont_inherit=True)


def read_strategy(given: str | Path, name: str | None = None) -> Strategy:
    """`given` is a bundled strategy's name or a path. The file is checked for syntax, and not run."""
    path = resource("strategies", f"{given}.py") if given in BUNDLED else Path(given)
    try:
        with tokenize.open(path) as file:
            strategy = Strategy(name or str(given), str(path), file.read())
        _compile(strategy.source, strategy.filename)
    except FileNotFoundError:
        raise RehearsalError(phrase("strategy.file.missing", file=str(given), bundled=", ".join(BUNDLED))) from None
    except SyntaxError as error:
        problem = phrase("strategy.file.syntax", file=str(given), line=error.lineno or 1, cause=error.msg)
        raise RehearsalError(problem) from None
    except (OSError, ValueError, RecursionError, MemoryError) as error:
        cause = getattr(error, "strerror", None) or str(error)
        raise RehearsalError(phrase("strategy.file.unreadable", file=str(given), cause=cause)) from None
    return strategy


def named_apart(strategies: Iterable[Strategy]) -> tuple[Strategy, ...]:
    """Numbers any repeat of a name, since results are kept by name."""
    named: dict[str, Strategy] = {}
    for strategy in strategies:
        name = strategy.name
        number = 1
        while name in named:
            number += 1
            name = f"{strategy.name} ({number})"
        named[name] = replace(strategy, name=name)
    return tuple(named.values())


def title_of(bundled: str) -> Phrase:
    return phrase(f"strategy.title.{bundled}")


def summary_of(bundled: str) -> Phrase:
    return phrase(f"strategy.summary.{bundled}")
