"""Makes `random` and `numpy.random` follow the run's seed while a strategy plays.

Both belong to the whole process, so this holds only where a process plays one close at a time.
"""

import random
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, nullcontext, suppress
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from secrets import randbits
from types import ModuleType
from typing import Any

from engine.model.times import Time
from engine.strategies.script import Script
from engine.strategies.strategy import Strategy
from engine.strategies.turn import Briefing

_NUMPY_RANDOM = "numpy.random"
_NUMPY_SEED_BITS = 32


class SeededScript(Script):
    """Seeds the process's generators before the file runs, so that what its top level draws follows the seed too."""

    def begin(self, briefing: Briefing) -> Time | None:
        random.seed(briefing.draws)
        _numpy.follow(briefing.draws)
        return super().begin(briefing)


@contextmanager
def script_maker(strategy: Strategy) -> Iterator[Callable[[Strategy], Script]]:
    """Yields the kind of script to play that strategy with, and afterwards puts the generators back as they were."""
    # On a thread of somebody's program, other threads may be drawing. Only a strategy that draws is worth the risk.
    is_alone = threading.current_thread() is threading.main_thread()
    seeds = is_alone or "random" in strategy.source
    with _loan.held() if seeds else nullcontext():
        yield SeededScript if seeds else Script


class _NumpySeeder(MetaPathFinder):
    """Seeds `numpy.random` now if it is loaded, and otherwise as it is imported. So it never imports numpy itself."""

    def __init__(self) -> None:
        self._draws = 0

    def follow(self, draws: int) -> None:
        self._draws = draws
        if module := sys.modules.get(_NUMPY_RANDOM):
            self._seed(module)
        elif self not in sys.meta_path:
            sys.meta_path.insert(0, self)

    def state(self) -> object:
        module = sys.modules.get(_NUMPY_RANDOM)
        return module.get_state(legacy=False) if module else None

    def restore(self, state: object) -> None:
        """`state` is None if numpy was not loaded when it was taken."""
        self._stop_watching()
        if module := sys.modules.get(_NUMPY_RANDOM):
            module.bit_generator.randbits = randbits
            if state is None:
                module.seed()
            else:
                module.set_state(state)

    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        if name != _NUMPY_RANDOM:
            return None
        self._stop_watching()
        spec = find_spec(name)
        if spec and spec.loader:
            spec.loader = _LoaderThen(spec.loader, self._seed)
        return spec

    def _stop_watching(self) -> None:
        with suppress(ValueError):
            sys.meta_path.remove(self)

    def _seed(self, module: Any) -> None:
        stream = random.Random(f"{self._draws}/numpy")
        module.seed(stream.getrandbits(_NUMPY_SEED_BITS))
        module.bit_generator.randbits = stream.getrandbits  # where `default_rng()` gets a seed when it is given none


class _LoaderThen(Loader):
    """Loads a module with its own loader, and then hands it to `then`."""

    def __init__(self, loader: Loader, then: Callable[[ModuleType], None]) -> None:
        self._loader = loader
        self._then = then

    def exec_module(self, module: ModuleType) -> None:
        module.__loader__ = self._loader
        if module.__spec__:
            module.__spec__.loader = self._loader
        self._loader.exec_module(module)
        self._then(module)


class _GeneratorLoan:
    """Keeps the generators' states from when the first close begins until the last ends, since closes may overlap."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._holders = 0

    @contextmanager
    def held(self) -> Iterator[None]:
        with self._lock:
            if not self._holders:
                self._random_state = random.getstate()
                self._numpy_state = _numpy.state()
            self._holders += 1
        try:
            yield
        finally:
            with self._lock:
                self._holders -= 1
                if not self._holders:
                    random.setstate(self._random_state)
                    _numpy.restore(self._numpy_state)


_numpy = _NumpySeeder()
_loan = _GeneratorLoan()
