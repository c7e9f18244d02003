"""The self-running tour. It plays in a window of its own, so the user's run, lesson and layout are never touched."""

from time import perf_counter

from PySide6.QtCore import QObject, Qt, QTimer, Signal
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QApplication, QProgressBar, QWidget

from engine.files.loading import load
from engine.model.times import SECOND
from engine.words import say, tell
from gui.controller import Controller
from gui.controller.clock import SPEEDS
from gui.features.tour.stops import STOPS, TourScript
from gui.panels.base import Panel
from gui.shell.layouts import across, down
from gui.shell.window import Window
from gui.theme import apply_theme, px, theme
from gui.widgets.basics import button, column
from gui.widgets.subtitle import Subtitle

_LENGTH = sum(stop.seconds for stop in STOPS)
_LONGEST_TICK = 0.5  # seconds; a laptop that slept has not missed the tour


class Narration(Panel):
    slow = False

    def __init__(self, controller: Controller, tour: "Tour") -> None:
        super().__init__(controller)
        self._tour = tour
        self.subtitle = Subtitle()
        self.progress = QProgressBar(textVisible=False, maximum=_LENGTH * 10)
        self.progress.setFixedSize(px(70), px(6))
        self.progress.setAccessibleName(say("tour.title"))
        self.pause = button(say("tour.pause"), tour.toggle_pause, quiet=True)
        self.next = button(say("tour.next"), tour.next, quiet=True)
        self.stop = button(say("tour.stop"), tour.stop, quiet=True)
        self.tools = [self.progress, self.pause, self.next, self.stop]
        column(self.subtitle, into=self)

    def refresh(self) -> None:
        tour = self._tour
        self.subtitle.show_text(tour.words)
        self.caption.setText(say("tour.place", number=tour.place + 1, count=len(STOPS)))
        self.progress.setValue(int(10 * (sum(stop.seconds for stop in STOPS[: tour.place]) + tour.spent)))
        self.pause.setText(say("tour.resume" if tour.paused else "tour.pause"))


class Tour(QObject):
    ended = Signal()

    def __init__(self, home: Window) -> None:
        super().__init__(home)
        self.place = 0
        self.spent = 0.0  # seconds at this stop
        self.words = ""
        self.paused = False
        self._home = home
        self._over = False
        self._look = theme(), px(1_000) / 1_000
        self._geometry = home.saveGeometry()
        home.controller.clock.pause()
        self.window = window = home.temporary_copy(load("demo"))
        window.controller.clock.set_motion(home.controller.clock.motion)
        self._script = TourScript(window)
        self._from = self._until = window.controller.clock.time
        self._set_stage()
        window.show()
        # The type's size is the whole application's, and would distort them.
        self._put_aside = [home, *(dock for dock in home.docks.values() if dock.isFloating() and dock.isVisible())]
        for each in self._put_aside:
            each.hide()
        window.activateWindow()
        window.closing.connect(self.stop)
        self._ticked = perf_counter()
        self.timer = QTimer(self, interval=100)
        self.timer.timeout.connect(self._tick)
        self.timer.start()
        self._begin()

    def _set_stage(self) -> None:
        window = self.window
        # The narration takes the captions' place, and has no button to hide it.
        window.docks.pop("captions").hide()
        window.add_panel("captions", "tour.title", lambda controller: Narration(controller, self), beside="")
        window.use_layout("present")
        # The script quotes the run, so nothing but the tour may move it.
        window.session.give_tour()
        window.menus.space.setEnabled(False)  # the tour has its own use for that key
        for name, dock in window.docks.items():
            dock.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents, name != "captions")
        window.header.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        for key, then in (
            ("Esc", self.stop),
            ("Space", self.toggle_pause),
            ("Right", self.next),
            ("PgDown", self.next),
        ):
            QShortcut(QKeySequence(key), window, then)

    def _begin(self) -> None:
        window = self.window
        stop = STOPS[self.place]
        controller = window.controller
        names = stop.panels.replace("*", "").split()
        window.stage(down((across(*zip(names, (44, 56), strict=False)), 76), ("captions", 24)))
        window.point_at(next((name[1:] for name in stop.panels.split() if name[0] == "*"), None))
        window.session.give_tour()
        self.words = tell(stop.begin(self._script))
        self.spent = 0.0
        for each in window.findChildren(QWidget):
            each.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        window.setFocus()
        self._from = controller.clock.time
        self._until = stop.until(self._script) if stop.until else self._from
        window.session.give_tour(max(self._from, self._until))
        seconds = (self._until - self._from) / SECOND
        controller.clock.set_speed(next((speed for speed in SPEEDS if speed * stop.seconds >= seconds), SPEEDS[-1]))
        self._run_clock()

    def _run_clock(self) -> None:
        if self.paused or self._until < self._from:
            self.window.controller.clock.pause()
        else:
            self.window.controller.clock.play()

    def _wind_back(self) -> None:
        """As a hand would drag the timeline, once the caption has been read."""
        share = min(1.0, max(0.0, 2 * self.spent / STOPS[self.place].seconds - 0.6))
        self.window.controller.clock.seek(self._from - round(share * (self._from - self._until) / SECOND) * SECOND)

    def _tick(self) -> None:
        now = perf_counter()
        elapsed = min(now - self._ticked, _LONGEST_TICK)
        self._ticked = now
        self.advance(elapsed)

    def advance(self, seconds: float) -> None:
        if not self.paused:
            self.spent += seconds
            if self._until < self._from:
                self._wind_back()
            self.window.panel("captions").refresh()
            if self.spent >= STOPS[self.place].seconds:
                self.next()

    def next(self) -> None:
        if self.place + 1 == len(STOPS):
            self.stop()
            return
        self.window.controller.clock.seek(self._until)
        self.place += 1
        self._begin()

    def toggle_pause(self) -> None:
        self.paused = not self.paused
        self._run_clock()

    def stop(self) -> None:
        if self._over:
            return
        self._over = True
        self.timer.stop()
        self._script.job.cancel()
        self.window.controller.clock.stop()
        self.window.hide()
        app = QApplication.instance()
        assert isinstance(app, QApplication)
        apply_theme(app, *self._look)
        self._home.restoreGeometry(self._geometry)
        for each in self._put_aside:
            each.show()
        self._home.activateWindow()
        self.window.deleteLater()
        self.deleteLater()
        self.ended.emit()
