"""The self-running tour. It plays in a window of its own, so the user's run, lesson and layout are never touched."""

from time import perf_counter

from PySide6.QtCore import QObject, Qt, QTimer, Signal
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QApplication, QProgressBar, QWidget

from engine.files.loading import load
from engine.model.times import SECOND, Time
from engine.words import say, tell
from gui.controller import Controller
from gui.controller.clock import SPEEDS
from gui.features.tour.stops import STOPS, Stop, TourScript
from gui.panels.base import Panel
from gui.shell.arrangement import across, down
from gui.shell.stage import Clicker, StageHolder
from gui.shell.window import Window
from gui.theme import apply_theme, px, theme
from gui.widgets.basics import button, column
from gui.widgets.subtitle import Subtitle

_TOTAL_SECONDS = sum(stop.seconds for stop in STOPS)
_LONGEST_TICK = 0.5  # seconds; a longer gap, as when a laptop sleeps, counts as only this much
_TICKS_PER_SECOND = 10
_PANEL_SHARES = 44, 56  # of the width, from left to right
_WINDING_STARTS = 0.3  # how far through its stop the clock starts to go back
_WINDING_LASTS = 0.5  # and for how much of the stop


def _speed_to_cover(stretch: Time, seconds: int) -> int:
    """Returns the slowest speed that plays that stretch of the day within that many seconds."""
    for speed in SPEEDS:
        if speed * seconds * SECOND >= stretch:
            return speed
    return SPEEDS[-1]


class Narration(Panel):
    slow = False
    follows_staging = True

    def __init__(self, controller: Controller, tour: "Tour") -> None:
        super().__init__(controller)
        self._tour = tour
        self.subtitle = Subtitle()
        self.progress = QProgressBar(textVisible=False, maximum=_TOTAL_SECONDS * _TICKS_PER_SECOND)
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
        elapsed = sum(stop.seconds for stop in STOPS[: tour.place]) + tour.spent
        self.progress.setValue(int(elapsed * _TICKS_PER_SECOND))
        self.pause.setText(say("tour.resume" if tour.paused else "tour.pause"))


class Tour(QObject):
    ended = Signal()

    def __init__(self, home: Window) -> None:
        super().__init__(home)
        self.place = 0
        self.spent = 0.0  # seconds at this stop
        self.words = ""
        self.paused = False
        self._over = False
        self._home = home
        self._home_theme = theme()
        self._home_scale = home.scale
        self._home_geometry = home.saveGeometry()
        home.controller.clock.pause()

        window = home.temporary_copy(load("demo"))
        self.window = window
        self._clock = window.controller.clock
        self._clock.set_motion(home.controller.clock.motion)
        self._script = TourScript(window)
        self._from = self._clock.time  # during a stop, the clock goes from `_from` to `_until`
        self._until = self._clock.time
        self._narration = window.add_panel(
            "narration", "tour.title", lambda controller: Narration(controller, self), beside=""
        )
        self._holder = StageHolder(window.stage, clicker=Clicker(forward=self.next))
        window.use_layout("present")
        self._holder.take()
        self._take_over_input()
        self._show_in_place_of_home()
        window.closing.connect(self.stop)

        self._ticked = perf_counter()
        self.timer = QTimer(self, interval=1000 // _TICKS_PER_SECOND)
        self.timer.timeout.connect(self._tick)
        self.timer.start()
        self._begin_stop()

    def _take_over_input(self) -> None:
        """Blocks the user's mouse and keys, since the script's words would be wrong if anything else moved the run."""
        window = self.window
        window.session.give_tour()
        for dock in window.docks.values():
            if dock is not self._narration:
                dock.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        window.header.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        window.menus.space.setEnabled(False)
        QShortcut(QKeySequence("Space"), window, self.toggle_pause)
        QShortcut(QKeySequence("Right"), window, self.next)
        QShortcut(QKeySequence("Esc"), window, self.stop)

    def _show_in_place_of_home(self) -> None:
        """Shows the tour's window and hides the user's, which the tour's type size would otherwise distort."""
        self.window.show()
        floating = [dock for dock in self._home.docks.values() if dock.isFloating() and dock.isVisible()]
        self._put_aside: list[QWidget] = [self._home, *floating]
        for widget in self._put_aside:
            widget.hide()
        self.window.activateWindow()

    def _begin_stop(self) -> None:
        window = self.window
        stop = STOPS[self.place]
        self._set_stage(stop)
        window.session.give_tour(stop_at=None)  # the script may move the clock as it begins
        self.words = tell(stop.begin(self._script))
        self.spent = 0.0
        for widget in window.findChildren(QWidget):
            widget.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        window.setFocus()
        self._from = self._clock.time
        self._until = stop.until(self._script) if stop.until else self._from
        window.session.give_tour(stop_at=max(self._from, self._until))
        self._clock.set_speed(_speed_to_cover(self._until - self._from, stop.seconds))
        self._run_clock()

    def _set_stage(self, stop: Stop) -> None:
        stage = self.window.stage
        docks = [stage.dock_named(name) for name in stop.panels]
        panels = across(*zip(docks, _PANEL_SHARES, strict=False))
        self._holder.arrange(down((panels, 76), (self._narration, 24)))
        self._holder.point_at(stage.dock_named(stop.point) if stop.point else None)

    @property
    def _goes_back(self) -> bool:
        return self._until < self._from

    def _run_clock(self) -> None:
        if self.paused or self._goes_back:
            self._clock.pause()
        else:
            self._clock.play()

    def _wind_back(self) -> None:
        """Moves the clock back gradually, as if the timeline were dragged, after a pause to read the caption."""
        through_stop = self.spent / STOPS[self.place].seconds
        wound = min(1.0, max(0.0, (through_stop - _WINDING_STARTS) / _WINDING_LASTS))
        seconds_back = round(wound * (self._from - self._until) / SECOND)
        self._clock.seek(self._from - seconds_back * SECOND)

    def _tick(self) -> None:
        now = perf_counter()
        elapsed = min(now - self._ticked, _LONGEST_TICK)
        self._ticked = now
        self.advance(elapsed)

    def advance(self, seconds: float) -> None:
        if self.paused:
            return
        self.spent += seconds
        if self._goes_back:
            self._wind_back()
        self._narration.panel.refresh()
        if self.spent >= STOPS[self.place].seconds:
            self.next()

    def next(self) -> None:
        if self.place + 1 == len(STOPS):
            self.stop()
            return
        self.window.controller.staged.skip()
        self._clock.seek(self._until)
        self.place += 1
        self._begin_stop()

    def toggle_pause(self) -> None:
        self.paused = not self.paused
        self._run_clock()

    def stop(self) -> None:
        if self._over:
            return
        self._over = True
        self.timer.stop()
        self._script.job.cancel()
        self._clock.stop()
        self.window.hide()
        app = QApplication.instance()
        assert isinstance(app, QApplication)
        apply_theme(app, self._home_theme, self._home_scale)
        self._home.restoreGeometry(self._home_geometry)
        for widget in self._put_aside:
            widget.show()
        self._home.activateWindow()
        self.window.deleteLater()
        self.deleteLater()
        self.ended.emit()
