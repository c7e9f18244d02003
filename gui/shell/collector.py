"""Python's garbage collector, kept on the window's thread.

By default it runs on whichever thread allocates, and a Qt object destroyed by a background job crashes the program.
"""

import gc

from PySide6.QtCore import QCoreApplication, QTimer

_EVERY_MS = 700
_ROUNDS_PER_OLDER_GENERATION = 12  # a generation is collected this often before the next older one is


def collect_garbage_here(app: QCoreApplication) -> None:
    """Turns automatic collection off, and collects from a timer on this thread instead."""
    gc.disable()
    if app.findChild(QTimer, "collector") is None:
        timer = QTimer(app, interval=_EVERY_MS)
        timer.setObjectName("collector")
        timer.timeout.connect(_collect)
        timer.start()


def _collect() -> None:
    """Collects the oldest generation that is due, as Python's automatic collection would."""
    new_objects, young_rounds, middle_rounds = gc.get_count()
    if new_objects <= gc.get_threshold()[0] or gc.isenabled():
        return
    if middle_rounds >= _ROUNDS_PER_OLDER_GENERATION:
        gc.collect(generation=2)
    elif young_rounds >= _ROUNDS_PER_OLDER_GENERATION:
        gc.collect(generation=1)
    else:
        gc.collect(generation=0)
