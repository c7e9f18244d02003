"""Python's garbage collector, kept on the window's thread and out of the way of its frames.

By default it runs on whichever thread allocates, and a Qt object destroyed by a background job crashes the program.

A collection cannot be interrupted, and a basket keeps millions of objects. So new objects are collected often, a few
at a time, and old ones only when nobody is waiting.
"""

import gc
import sys
from time import monotonic, perf_counter, process_time

from PySide6.QtCore import QCoreApplication, QTimer

_BUSY_TURN_MS = 40
_IDLE_TURN_MS = 200
_BUSY_SHARE = 0.05  # of a core; a window that plays or works uses more

# New objects are walked once or twice, and are then old.
_FEWEST_NEW = 700  # fewer are not worth a collection
_MANY_NEW = 5_000  # so many are walked only once
_MOST_NEW = 40_000  # more, as one long step can make, would hold up a frame
_MOST_YOUNG_SECONDS = 0.002  # the second walk is due once the first walks have taken this long,
_MOST_YOUNG_ROUNDS = 100  # or there have been this many

# When old objects are collected.
_IDLE_SECONDS = 4
_FULL_EVERY_SECONDS = 60
_WEIGH_EVERY_SECONDS = 5
_MOST_GROWTH = 6_000_000  # in Python's blocks of memory; a basket of 60 legs takes about 2,000,000


def collect_garbage_here(app: QCoreApplication) -> None:
    """Turns automatic collection off, and collects from a timer on this thread instead."""
    gc.disable()
    if app.findChild(QTimer, "collector") is not None:
        return
    collector = Collector()
    timer = QTimer(app, interval=_IDLE_TURN_MS)
    timer.setObjectName("collector")

    def take_turn() -> None:
        collector.take_turn(monotonic(), process_time())
        timer.setInterval(_BUSY_TURN_MS if collector.is_busy else _IDLE_TURN_MS)

    timer.timeout.connect(take_turn)
    timer.start()


class Collector:
    def __init__(self) -> None:
        self.is_busy = False  # whether the program worked between the last two turns
        self._turn_at = monotonic()
        self._worked = process_time()
        self._busy_at = self._turn_at
        self._weighed_at = self._turn_at
        self._young_seconds = 0.0
        self._young_rounds = 0
        # These three concern the last full collection.
        self._full_at = self._turn_at
        self._blocks_after_full = sys.getallocatedblocks()
        self._any_grew_old = False

    def take_turn(self, now: float, worked: float) -> None:
        """Collects what is due. `worked` is the processor time that the program has used; both are in seconds."""
        self.is_busy = worked - self._worked > _BUSY_SHARE * (now - self._turn_at)
        self._turn_at = now
        self._worked = worked
        if self.is_busy:
            self._busy_at = now
        if gc.isenabled():
            return
        new_objects, _, _ = gc.get_count()
        if new_objects > _MOST_NEW:
            _make_all_old()
            self._note_growing_old(now)
        elif self.is_busy or new_objects > _FEWEST_NEW:  # freed objects come off the count, and so can hide new ones
            self._collect_young(now, new_objects)
        elif self._any_grew_old and self._is_good_time_for_all(now):
            self._collect_all(now)

    def _collect_young(self, now: float, new_objects: int) -> None:
        second_walk_is_due = self._young_seconds >= _MOST_YOUNG_SECONDS or self._young_rounds >= _MOST_YOUNG_ROUNDS
        if second_walk_is_due or new_objects >= _MANY_NEW:
            gc.collect(generation=1)
            self._note_growing_old(now)
        else:
            started = perf_counter()
            gc.collect(generation=0)
            self._young_seconds += perf_counter() - started
            self._young_rounds += 1

    def _note_growing_old(self, now: float) -> None:
        self._young_seconds = 0.0
        self._young_rounds = 0
        self._any_grew_old = True
        if now - self._weighed_at >= _WEIGH_EVERY_SECONDS:  # a window that is never idle must not fill the memory
            self._weighed_at = now
            growth = sys.getallocatedblocks() - self._blocks_after_full
            if growth > max(_MOST_GROWTH, self._blocks_after_full):
                self._collect_all(now)

    def _is_good_time_for_all(self, now: float) -> bool:
        return now - self._busy_at >= _IDLE_SECONDS and now - self._full_at >= _FULL_EVERY_SECONDS

    def _collect_all(self, now: float) -> None:
        gc.collect()
        self._full_at = now
        self._blocks_after_full = sys.getallocatedblocks()
        self._any_grew_old = False


def _make_all_old() -> None:
    """Moves every object to the oldest generation, without walking any."""
    gc.freeze()
    gc.unfreeze()
