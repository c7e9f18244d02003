"""A strategy is the text of a Python file. It is sent to workers as text, and never imported."""

import ast
import tokenize
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path
from types import CodeType, ModuleType

from engine.model.phrases import Phrase, phrase
from engine.strategies.constants import SETTER, SIZE, Constant, Value, constants_in, in_place_of, with_setters
from engine.tasks.values import RehearsalError
from resources import resource

BUNDLED = ("moc", "twap", "loc", "split", "offset")


@dataclass(frozen=True, slots=True)
class Strategy:
    name: str
    filename: str
    source: str
    params: tuple[tuple[str, Value], ...] = ()  # in a sweep: the values of its constants, and the task's size

    @property
    def label(self) -> str:
        """What tells it from the others of its batch, such as `split IN_CALL=25`."""
        return " ".join([self.name, *(f"{name}={value}" for name, value in self.params)])

    @property
    def set_constants(self) -> dict[str, Value]:
        return {name: value for name, value in self.params if name != SIZE}

    @property
    def setting(self) -> str:
        """The values of its constants alone, such as `IN_CALL=25`."""
        return " ".join(f"{name}={value}" for name, value in self.set_constants.items())

    @property
    def label_at_its_size(self) -> str:
        """Its label among those that trade the same size, which need not be repeated."""
        return f"{self.name} {self.setting}" if self.setting else self.name

    @property
    def size(self) -> int | None:
        """The task's shares, if the sweep sets them."""
        shares = dict(self.params).get(SIZE)
        return shares if isinstance(shares, int) else None

    @property
    def constants(self) -> Mapping[str, Constant]:
        return _constants(self.source)

    def run_in(self, module: ModuleType) -> None:
        """Runs the file's top level, with the sweep's values in place of its own."""
        values = self.set_constants
        if values:
            vars(module)[SETTER] = lambda name, original: in_place_of(original, values[name])
        exec(_compile(self.source, self.filename, tuple(values)), vars(module))


@lru_cache(maxsize=32)
def _compile(source: str, filename: str, varied: tuple[str, ...] = ()) -> CodeType:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        code = with_setters(ast.parse(source), varied) if varied else source
        return compile(code, filename, "exec", dont_inherit=True)


@lru_cache(maxsize=32)
def _constants(source: str) -> Mapping[str, Constant]:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return constants_in(ast.parse(source))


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
