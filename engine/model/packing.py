"""Ways to speed up code that makes small objects by the hundred thousand."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

# `packed(Print, (time, qty, ...))` makes a named tuple from all its fields, in half the time that `Print(...)` takes.
packed = tuple.__new__

_NEVER = 2**31 - 1  # as a threshold of the garbage collector


def large_index() -> dict[str, Any]:
    """Returns an empty dict for very many ids.

    A dict whose keys have all been text keeps no hashes, and fetches them from the keys, wherever those lie in memory.
    One that has held any other key keeps them, so its searches and its growth stay quick.
    """
    index: dict[Any, Any] = {None: None}
    del index[None]
    return index


@contextmanager
def full_collections_paused() -> Iterator[None]:
    """Keeps the garbage collector from walking all objects for a while. The engine's last, so it would find nothing.

    It still looks at new objects, while they are in the processor's cache. With the collector off they would pile up,
    and walking them afterwards would cost more for each, the more there were.
    """
    young, middle, old = gc.get_threshold()
    if old == _NEVER or not gc.isenabled():
        yield
        return
    gc.set_threshold(young, middle, _NEVER)
    try:
        yield
    finally:
        gc.set_threshold(young, middle, old)
