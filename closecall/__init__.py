"""Close Call: the Toronto Stock Exchange's closing auction, simulated.

    day = closecall.load("demo")
    day.run("15:49")
    day.send("buy", "moc", 40_000)
    day.run().events("close")
    closecall.rehearse("demo", ["moc", "twap"], runs=100)

The names in `__all__` are the whole public API; docs/api.md describes them.
"""

from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "1.0.0"
__all__ = ["Day", "Desk", "Difference", "Rehearsal", "Result", "events", "load", "rehearse", "run", "send"]

if TYPE_CHECKING:
    from closecall.day import Day, events, load, run, send
    from closecall.rehearsal import Difference, Rehearsal, Result, rehearse
    from engine.strategies.desk import Desk
else:
    # Imported when first used, so that the command line does not pay for them.
    _MODULES = {
        **dict.fromkeys(("Day", "events", "load", "run", "send"), "closecall.day"),
        **dict.fromkeys(("Difference", "Rehearsal", "Result", "rehearse"), "closecall.rehearsal"),
        "Desk": "engine.strategies.desk",
    }

    def __getattr__(name):
        if name not in _MODULES:
            raise AttributeError(f"module 'closecall' has no attribute {name!r}")
        return getattr(import_module(_MODULES[name]), name)

    def __dir__():
        return [*globals(), *__all__]
