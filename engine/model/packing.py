"""Two ways to speed up code that makes small objects by the hundred thousand."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

# `packed(Print, (time, qty, ...))` makes a named tuple from all its fields, in half the time that `Print(...)` takes.
packed = tuple.__new__


@contextmanager
def collector_paused() -> Iterator[None]:
    """Turns the garbage collector off for a while. The engine's objects are long-lived, so it would find nothing."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()
