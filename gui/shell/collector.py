"""Python's garbage collector, kept on the window's thread.

Left alone it runs on whichever thread allocates, and a Qt object destroyed by a background job crashes the program.
"""

import gc

from PySide6.QtCore import QCoreApplication, QTimer

_EVERY_MS = 700
_YOUNG_ROUNDS = 12  # between collections of the middle generation, and as many of those between full ones


def collect_garbage_here(app: QCoreApplication) -> None:
    gc.disable()
    if app.findChild(QTimer, "collector") is None:
        timer = QTimer(app, interval=_EVERY_MS)
        timer.setObjectName("collector")
        timer.timeout.connect(_collect)
        timer.start()


def _collect() -> None:
    new, young_rounds, middle_rounds = gc.get_count()
    if new > gc.get_threshold()[0] and not gc.isenabled():
        gc.collect(2 if middle_rounds >= _YOUNG_ROUNDS else 1 if young_rounds >= _YOUNG_ROUNDS else 0)
