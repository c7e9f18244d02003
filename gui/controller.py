"""What panels and features act through: the clock, the view and the user's commands. It tells them when to draw.

It gives out neither the run nor, in the Trader view, the exchange. Features reach the run through `window.session`.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from time import perf_counter
from typing import Literal, NamedTuple

from PySide6.QtCore import QObject, Qt, QTimer, Signal

from engine.analysis.explaining import Selection
from engine.analysis.preview import Preview, call_to_come
from engine.analysis.schedule import next_message, period_starts
from engine.analysis.seat_names import SeatNames
from engine.analysis.viewpoint import Viewpoint
from engine.analysis.working import Subject, Working
from engine.auction.call import Call
from engine.exchange.exchange import Exchange
from engine.exchange.public import PublicView
from engine.files.loading import Loaded, ScenarioOptions, apply_options
from engine.model.commands import Cancel, Side
from engine.model.events import Event
from engine.model.phrases import Phrase
from engine.model.prices import Price
from engine.model.times import SECOND, Time
from engine.simulation.run import Run
from engine.simulation.state import Action
from engine.tasks.session import Mode, Right, Session
from engine.teaching.what_if import take_out

SPEEDS = (1, 2, 5, 10, 20, 30, 60, 120)
_FRAME_MS = 16
_LONGEST_FRAME = 0.25  # seconds; after a stall the clock goes on from where it was, rather than jump

Topic = Literal["call", "message", "own"]  # what several panels show at once


class TicketFill(NamedTuple):
    """A click on the ladder. With no price it is on the MOC row."""

    side: Side
    closing: bool  # in the MOC book's column
    price: Price | None
    send: bool = False


class Controller(QObject):
    run_changed = Signal()  # another run, or a restart
    changed = Signal()  # a jump, a command, another symbol or view: everything is redrawn
    frame = Signal()  # the clock moved on, or something is animating
    jumped = Signal()  # the user moved the clock, or changed branch
    sent = Signal(object, object)  # the user's Action, and the events of it that this view may know
    branched = Signal()  # that command was sent in the past, and the old branch is kept
    took_out = Signal()  # some of the user's commands were taken out of the run, and the old branch is kept
    refused = Signal(object)  # the Phrase for a command that did not reach the exchange
    barred = Signal(object)  # the Phrase for anything else that may not be done now
    closed = Signal()  # the clock has just played through this symbol's call
    exam_ended = Signal()
    call_changed = Signal()  # a panel has read a newer call than the others show
    selected = Signal(object)  # a Selection
    previewed = Signal()
    studied = Signal()  # the worked table and the curves show another price's book, or mark another price
    ticket_filled = Signal(object)  # a TicketFill
    amend_requested = Signal(str)  # an order's id, for the ticket

    def __init__(self, session: Session, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.playing = False
        self.speed = 10
        self.motion = True
        self.selection: Selection | None = None
        self.preview: Preview | None = None  # of the order in the ticket
        self.subject: Subject = "close"  # the price whose book the worked table and the curves show
        self.table_on_show = False
        self.marked: Price | None = None  # the price that both mark
        self.refreshes = 0  # what a lesson takes can change at any of them, with no event at all
        self.names = SeatNames()  # of a class's seats
        self.ask_first: Callable[[str, Callable[[], None]], None] | None = None  # before a step that a class would feel
        self._session = session
        self._symbol = session.run.symbols[0]
        self._viewpoint: Viewpoint | None = None
        self._driver: Callable[[Time], None] | None = None
        self._call_read: Call | None = None
        self._call_made: Call | None = None
        self._calls_read = 0
        self._holding = False
        self._last_frame = self._animate_until = 0.0
        self._clock = QTimer(self, interval=_FRAME_MS, timerType=Qt.TimerType.PreciseTimer)
        self._clock.timeout.connect(self._tick)
        self._scout = QTimer(self, interval=5)
        self._scout.timeout.connect(self._look_ahead)

    # What panels read

    @property
    def time(self) -> Time:
        return self._run.time

    @property
    def symbol(self) -> str:
        return self._symbol

    @property
    def trainer(self) -> bool:
        return not self._session.viewer.public

    @property
    def viewpoint(self) -> Viewpoint:
        """The chosen symbol as this view may know it. Another run, symbol or view gives another object."""
        viewer = self._session.viewer
        made = self._viewpoint
        if made is None or made.viewer != viewer:
            made = self._viewpoint = Viewpoint(self._run, self._symbol, viewer)
            self.preview = None
        return made

    @property
    def view(self) -> PublicView:
        return self.viewpoint.view

    @property
    def exchange(self) -> Exchange | None:
        """With all that is hidden. None in the Trader view."""
        return self.viewpoint.exchange

    @property
    def call(self) -> Call | None:
        """The call that ran; before it, in the Trainer view only, the call if it ran now."""
        call = self.viewpoint.call
        if call is not self._call_read:
            self._call_read = self._call_made = call
            self._calls_read += 1
            self.call_changed.emit()
        return call

    @property
    def working(self) -> Working | None:
        _ = self.call  # which brings the other panels that show it into step
        return self.viewpoint.working(self.subject)

    def study(self, subject: Subject, marked: Price | None = None) -> None:
        if (subject, marked) != (self.subject, self.marked):
            self.subject = subject
            self.marked = marked
            self.studied.emit()

    def make_call(self) -> bool:
        """Works the call out ahead of its panels. If that took work, the clock waits a frame for them to draw it."""
        before = self._call_made
        self._call_made = self.viewpoint.call
        self._holding = self._call_made is not before
        return self._holding

    def versions(self) -> dict[Topic, object]:
        """Each changes when the panels that show that topic must change, and must do so together."""
        view = self.view
        return {
            "call": (self._calls_read, view.close),
            "message": (view.message, view.close),
            "own": (len(view.fills), len(view.orders), self._run.commands),
        }

    def may(self, right: Right) -> bool:
        return self._session.may(right)

    def bar(self, right: Right) -> Phrase | None:
        return self._session.bar(right)

    @property
    def mode(self) -> Mode:
        return self._session.mode

    # Runs

    def open(self, loaded: Loaded, run: Run | None = None, *, play: bool = False, symbol: str | None = None) -> bool:
        """Replaces the run, and ends its lesson, stop and driver. False if it may not be left."""
        run = run or loaded.start_run()
        if barred := self._session.open(loaded, run):
            self.barred.emit(barred)
            return False
        self._symbol = next(each for each in (symbol, self._symbol, run.symbols[0]) if each and each in run.instruments)
        self.selection = self._viewpoint = self._driver = self.marked = None
        self.playing = False
        seating = loaded.saved and loaded.saved.seating
        self.names = SeatNames({seat.id: seat.name for seat in seating.seats} if seating else {})
        task = run.scenario.task
        if task and task.starts and not (run.commands or run.recording):
            run.seek(max(self.time, task.starts))
        self.run_changed.emit()
        if play:
            self.play()
        else:
            self.pause()
        return True

    def restart(self, options: ScenarioOptions | None = None) -> bool:
        """From the beginning, with none of the user's commands. Options give another seed or rulebook."""
        scenario = apply_options(self._run.scenario, options) if options else self._run.scenario
        return self.open(replace(self._session.loaded, scenario=scenario), Run(scenario), play=self.playing)

    def drive_with(self, driver: Callable[[Time], None] | None) -> None:
        """It moves the run forward in place of `run.seek`, as a live strategy must."""
        self._driver = driver

    def show_symbol(self, symbol: str) -> None:
        if symbol != self._symbol:
            self._symbol = symbol
            self.selection = None
            self._viewpoint = None
            self.marked = None
            self.refresh()

    def set_trainer(self, trainer: bool) -> None:
        if trainer and not self.trainer:
            self._deliberately("hidden", lambda: self._set_trainer(True))
        else:
            self._set_trainer(trainer)

    def _deliberately(self, what: str, step: Callable[[], None]) -> None:
        if self.ask_first and self.mode == "class":
            self.ask_first(what, step)
            self.changed.emit()  # so that the control that asked shows what still holds
        else:
            step()

    def _set_trainer(self, trainer: bool) -> None:
        was = self.trainer
        self._session.show_hidden(trainer)
        if self.trainer != was and self.selection and self.selection.kind == "order":
            # The two views have different names for other people's orders.
            self.selection = self.selection if self.viewpoint.order(self.selection.value) else None
        self.refresh()

    def select(self, selection: Selection) -> None:
        self.selection = selection
        self.selected.emit(selection)

    def refresh(self) -> None:
        self.refreshes += 1
        self._scout.start()
        self.changed.emit()

    # The clock

    def play(self) -> None:
        self.playing = self.time < self._furthest
        self._last_frame = perf_counter()
        self._clock.start()
        self.refresh()

    def pause(self) -> None:
        self.playing = False
        self.refresh()

    def toggle_play(self) -> None:
        if self.playing:
            self.pause()
        else:
            self.play()

    def set_speed(self, speed: int) -> None:
        self.speed = speed
        self.changed.emit()

    def seek(self, time: Time) -> None:
        time = min(max(time, self._run.scenario.begins if self.may("rewind") else self.time), self._furthest)
        if time < self.time:
            self._run.seek(time)
            self.jumped.emit()
            self.refresh()
        elif time > self.time:
            closes = self._go_forward(time)
            self.jumped.emit()
            self._arrive(closes and self.time == self._close_time())

    def step_message(self) -> None:
        """To the next message; where none is to come, ten seconds on."""
        self.playing = False
        view = self.view
        self.seek(next_message(view) or min(self.time + 10 * SECOND, self._next_period()))
        self.refresh()

    def next_period(self) -> None:
        self._deliberately("skip", lambda: self.seek(self._next_period()))

    def previous_period(self) -> None:
        self.seek(max((start for start in self._period_starts() if start < self.time - SECOND), default=0))

    def animate(self, seconds: float) -> None:
        """Keeps frames coming while paused, for that long."""
        self._animate_until = max(self._animate_until, perf_counter() + seconds)
        if not self._clock.isActive():
            self._clock.start()

    def advance(self, seconds: float) -> None:
        """One frame, that long after the last. Playing stops at the call, so that the room can look."""
        goal = min(self.time + int(seconds * self.speed * SECOND), self._furthest)
        if call_to_come(self._exchange):
            goal = min(goal, self._close_time())
        closes = self._go_forward(goal)
        if closes or self.time >= self._furthest:
            self.playing = False
            self._arrive(closes)
        else:
            self.frame.emit()

    def end_exam_if_closed(self) -> None:
        if self._session.end_exam_if_closed():
            self.exam_ended.emit()

    def stop(self) -> None:
        self.playing = False
        self._clock.stop()
        self._scout.stop()

    # Commands

    def refusal(self, action: Action) -> Phrase | None:
        return self._session.refusal(action)

    def send(self, action: Action) -> Sequence[Event] | None:
        """Carries out the user's command now. None if it was refused, so that it never reached the exchange."""
        return self.send_all([action])[0]

    def send_all(self, actions: Iterable[Action]) -> list[Sequence[Event] | None]:
        """As `send`, with one redraw. Each is asked for only once the one before it has gone."""
        branches = len(self._run.left_behind)
        outcomes = [self._send(action) for action in actions]
        if any(events is not None for events in outcomes):
            self.refresh()
        if len(self._run.left_behind) > branches:
            self.branched.emit()
        return outcomes

    def _send(self, action: Action) -> Sequence[Event] | None:
        outcome = self._session.send(action)
        if isinstance(outcome, Phrase):
            self.refused.emit(outcome)
            return None
        viewpoint = self.viewpoint
        if action.symbol != viewpoint.symbol:
            viewpoint = Viewpoint(self._run, action.symbol, viewpoint.viewer)
        events = viewpoint.own_events(outcome)
        self.sent.emit(self._run.commands[-1], events)
        return events

    def cancel(self, ids: Iterable[str]) -> None:
        """The user's orders in this symbol. Protected ones go last, so that the ticket says why."""
        cancels = [Cancel(self.time, self._symbol, id) for id in ids]
        cancels.sort(key=lambda each: self.viewpoint.check(each) is not None)
        self.send_all(cancels)

    def cancel_all(self) -> None:
        self.cancel(self.view.orders)

    @property
    def can_undo_branch(self) -> bool:
        return bool(self._run.left_behind) and self.may("rewind")

    def undo_branch(self) -> None:
        if self.can_undo_branch:
            self._run.undo_branch()
            self._changed_branch()

    def take_out(self, moves: Iterable[Action]) -> None:
        """The day goes on as if they had never been sent. The branch that has them is kept."""
        if barred := self.bar("rewind") or self.bar("direct"):
            self.barred.emit(barred)
        elif take_out(self._run, moves):
            self._changed_branch()
            self.took_out.emit()

    def return_to_exam(self) -> None:
        self._session.return_to_exam()
        self._changed_branch()

    def _changed_branch(self) -> None:
        self.selection = None
        self.jumped.emit()
        self.pause()

    @property
    def _run(self) -> Run:
        return self._session.run

    @property
    def _exchange(self) -> Exchange:
        return self._run.exchange(self._symbol)

    @property
    def _furthest(self) -> Time:
        ends = self._run.rules.session_until
        stop_at = self._session.stop_at
        return ends if stop_at is None else min(ends, stop_at)

    def _close_time(self) -> Time:
        rules = self._run.rules
        return rules.extension_until if self._exchange.day.delayed else rules.call_at

    def _period_starts(self) -> list[Time]:
        return period_starts(self.view, self._exchange.day.freeze_at)

    def _next_period(self) -> Time:
        return next((start for start in self._period_starts() if start > self.time), self._run.rules.session_until)

    def _go_forward(self, time: Time) -> bool:
        """True if the call ran on the way."""
        before = self._exchange.day.close
        (self._driver or self._run.seek)(time)
        self.end_exam_if_closed()
        return before is None and self._exchange.day.close is not None

    def _arrive(self, at_call: bool) -> None:
        if at_call:
            self.closed.emit()
        self.refresh()

    def _tick(self) -> None:
        if self._holding:  # the time that passes meanwhile is made up at the next frame
            self._holding = False
            self.frame.emit()
            return
        now = perf_counter()
        elapsed = min(now - self._last_frame, _LONGEST_FRAME)
        self._last_frame = now
        if self.playing:
            self.advance(elapsed)
        else:
            self.frame.emit()
            if now > self._animate_until:
                self._clock.stop()

    def _look_ahead(self) -> None:
        """While paused, prepares the rest of the day so that the timeline drags forward as fast as back."""
        if self.playing or not self._run.look_ahead(self._symbol):
            self._scout.stop()
