"""Uses the window at random, through its real widgets and menus.

For a long go: python -m tests.gui.features.save.monkey 10000 [SEED]
With `restarts 50` for its arguments, it gives the memory after each restart.
"""

import gc
import os
import sys
import time
import traceback
from collections import Counter
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory
from unittest.mock import patch

from PySide6.QtCore import QCoreApplication, QEvent, QObject, QPoint, QPointF, Qt, QTimer, qInstallMessageHandler
from PySide6.QtGui import QDesktopServices, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractScrollArea,
    QApplication,
    QComboBox,
    QFileDialog,
    QLineEdit,
    QMenu,
    QWidget,
)
from shiboken6 import isValid

from engine.model.times import SECOND, at
from tests.gui.driving import LEFT, click, send, type_in
from tests.gui.features.host.posing import on_loopback

TEXTS = [
    "", "0", "1", "7", "100", "2500", "40 000", "-5", "42.01", "41,99", "0.005", "1e9", "5000000000", "9" * 30, "abc",
    "<b>x</b>", "=1+1", "é", "15:57", "MAPL", "U1", "%{x}", " ",
]  # fmt: skip
KEYS = [
    Qt.Key.Key_Return, Qt.Key.Key_Escape, Qt.Key.Key_Tab, Qt.Key.Key_Up, Qt.Key.Key_Down, Qt.Key.Key_Left,
    Qt.Key.Key_Right, Qt.Key.Key_Delete, Qt.Key.Key_Home, Qt.Key.Key_End, Qt.Key.Key_PageDown, Qt.Key.Key_Space,
    Qt.Key.Key_B, Qt.Key.Key_S,
]  # fmt: skip
_ENDS_THE_TEST = ("window.action.quit",)


class Monkey:
    """It chooses no file, opens nothing outside the window, and hosts on loopback alone."""

    def __init__(self, window, seed, folder):
        self.window, self.random, self.folder = window, Random(seed), folder
        self.done = Counter()
        self.last = ""
        self._turns_in_dialog = 0

    def play(self, count):
        moves = {
            self.press: 26, self.point: 20, self.type: 9, self.choose: 4, self.key: 8, self.menu: 11, self.order: 8,
            self.clock: 10, self.panel: 3, self.resize: 0.5, self.save: 0.5,
        }  # fmt: skip
        # A dialog or menu that runs its own loop would wait for ever; this timer runs inside that loop.
        rescue = QTimer(interval=150)
        rescue.timeout.connect(self._leave_dialogs)
        with patch.object(QDesktopServices, "openUrl"), on_loopback():
            for move in self.random.choices(list(moves), list(moves.values()), k=count):
                self.last = move.__name__
                rescue.start()
                try:
                    move()
                except Exception:
                    sys.excepthook(*sys.exc_info())
                rescue.stop()
                self.done[move.__name__] += 1
                settle()
                self._turns_in_dialog = self._turns_in_dialog + 1 if self._top() is not self.window else 0
                if self._turns_in_dialog > 8 or isinstance(self._top(), QFileDialog):
                    self._leave_dialogs()
            self._leave_dialogs()

    def _top(self):
        return QApplication.activePopupWidget() or QApplication.activeModalWidget() or self.window

    def _leave_dialogs(self):
        for _ in range(4):
            if self._top() is not self.window:
                self._top().close()

    def _pick(self, kind, fits=lambda widget: True):
        top = self._top()
        widgets = top.findChildren(kind) + [top] * isinstance(top, kind)
        usable = [each for each in widgets if each.isVisible() and each.isEnabled() and fits(each)]
        widget = self.random.choice(usable) if usable else None
        if widget:
            self.last += f" {type(widget).__name__} {widget.accessibleName()!r}"
        return widget

    def _spot(self, widget):
        return QPoint(self.random.randrange(max(1, widget.width())), self.random.randrange(max(1, widget.height())))

    def press(self):
        if button := self._pick(QAbstractButton):
            click(button)

    def point(self):
        """Clicks, drags, hovers or scrolls on something that draws itself: a ladder, a plot, a table."""
        widget = self._pick(QWidget, _draws_itself)
        if widget is None:
            return
        widget = widget.viewport() if isinstance(widget, QAbstractScrollArea) else widget
        spot, choice, plain = self._spot(widget), self.random.random(), Qt.KeyboardModifier.NoModifier
        if choice < 0.4:
            QTest.mouseClick(widget, LEFT if choice < 0.35 else Qt.MouseButton.RightButton, pos=spot)
        elif choice < 0.5:
            QTest.mouseDClick(widget, LEFT, pos=spot)
        elif choice < 0.7:
            end = self._spot(widget)
            QTest.mousePress(widget, LEFT, pos=spot)
            if isValid(widget):
                QTest.mouseMove(widget, end)
                QTest.mouseRelease(widget, LEFT, pos=end)
        elif choice < 0.85:
            QTest.mouseMove(widget, spot)
        else:
            turn, phase = QPoint(0, self.random.choice([-360, -120, 120])), Qt.ScrollPhase.NoScrollPhase
            where = QPointF(spot), QPointF(widget.mapToGlobal(spot))
            QApplication.sendEvent(
                widget, QWheelEvent(*where, QPoint(), turn, Qt.MouseButton.NoButton, plain, phase, False)
            )

    def type(self):
        if edit := self._pick(QLineEdit, lambda each: not each.isReadOnly()):
            type_in(edit, self.random.choice(TEXTS))
            if self.random.random() < 0.4 and isValid(edit):
                QTest.keyClick(edit, Qt.Key.Key_Return)

    def choose(self):
        if box := self._pick(QComboBox, QComboBox.count):
            index = self.random.randrange(box.count())
            if box.model().flags(box.model().index(index, 0)) & Qt.ItemFlag.ItemIsEnabled:
                box.setCurrentIndex(index)
                box.activated.emit(index)

    def key(self):
        if widget := self._pick(QWidget, lambda each: each.focusPolicy() != Qt.FocusPolicy.NoFocus):
            widget.setFocus()
            QTest.keyClick(widget, self.random.choice(KEYS))

    def menu(self):
        if self._top() is self.window:
            actions = self.window.menus.actions
            key = self.random.choice([key for key in actions if key not in _ENDS_THE_TEST])
            self.last += f" {key}"
            actions[key].trigger()

    def panel(self):
        self.random.choice(list(self.window.menus.panels.values())).trigger()

    def order(self):
        if self._top() is self.window:
            choice = self.random.choice
            self.window.show_panel("ticket")
            type, price = (
                choice(["limit", "market", "moc", "loc"]),
                f"{self.window.controller.shown.view.last_sale / 1e6:.2f}",
            )
            qty = choice(["100", "150", "5000", "90000", "5000000000"])
            send(self.window, choice(["buy", "sell"]), type, qty, price if type in ("limit", "loc") else None)

    def clock(self):
        controller = self.window.controller
        if self.random.random() < 0.3:
            controller.clock.seek(at("15:44") + self.random.randrange(35 * 60) * SECOND)
        else:
            controller.clock.advance(self.random.choice([0.016, 0.25]))

    def resize(self):
        self.window.resize(*self.random.choice([(1366, 768), (1600, 900), (1920, 1080), (900, 600)]))

    def save(self):
        self.window.features["save"].saving.save_to(self.folder / "monkey.closecall")


def _draws_itself(widget):
    ours = type(widget).__module__.startswith("gui.") and not widget.layout()
    return ours or isinstance(widget, QAbstractScrollArea | QMenu)


def settle():
    QApplication.processEvents()
    QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)


def restart_and_measure(window, restarts):
    """Plays a close with an order in it and restarts. Gives the live Python and Qt objects after each restart."""
    counts = []
    for _ in range(restarts):
        window.show_panel("ticket")
        send(window, "buy", "moc", "1000", time="15:47")
        for moment in ("15:52", "15:58", "16:01"):
            window.controller.clock.seek(at(moment))
            settle()
        window.menus.actions["window.action.restart"].trigger()
        window.controller.clock.stop()
        settle()
        gc.collect()
        counts.append((len(gc.get_objects()), len(window.findChildren(QObject))))
    return counts


def _resident_megabytes():
    """Where the system has /proc."""
    status = Path("/proc/self/statm")
    return int(status.read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE") // 10**6 if status.exists() else None


def main(folder):
    from engine.files.loading import ScenarioOptions, load
    from gui.app import application, open_window

    os.environ["CLOSECALL_HOME"] = str(folder)
    application(offscreen=True)
    seed, faults = int(sys.argv[2]) if sys.argv[2:] else 0, Counter()
    monkey = Monkey(None, seed, folder)

    def record(kind, error, trace):
        place = traceback.extract_tb(trace)[-1][:2] if trace else str(error)[:40]
        faults[kind, place] += 1
        if faults[kind, place] == 1:
            print(f"after {monkey.last}:", *traceback.format_exception(kind, error, trace, limit=-6), flush=True)

    def warned(_kind, _context, message):
        if not message.startswith("This plugin does not support"):
            record(RuntimeWarning, RuntimeWarning(message), None)

    sys.excepthook = record
    qInstallMessageHandler(warned)
    window = monkey.window = open_window(load("demo", ScenarioOptions()), "en", play=False)
    if sys.argv[1] == "restarts":
        for number in range(1, int(sys.argv[2]) + 1):
            (python, qt), *_ = restart_and_measure(window, 1)
            print(f"restart {number}: {python} Python objects, {qt} Qt objects, {_resident_megabytes()} MB")
    else:
        while left := int(sys.argv[1]) - monkey.done.total():
            monkey.play(min(left, 500))
            spent = f"{time.process_time():.0f} s of CPU, {_resident_megabytes()} MB"
            print(f"{monkey.done.total()} actions, {faults.total()} errors, {spent}", flush=True)
        print(dict(monkey.done))
    window.close()
    return bool(faults)


if __name__ == "__main__":
    with TemporaryDirectory() as scratch:
        sys.exit(main(Path(scratch)))
