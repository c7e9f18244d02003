"""The one owner of the simulation. Panels read from it and ask it to act; it tells them when to draw."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from time import perf_counter
from typing import Any, Literal, NamedTuple

from PySide6.QtCore import QObject, Qt, QTimer, Signal

from engine.analysis.preview import Preview, call_to_come
from engine.analysis.schedule import next_message, period_starts
from engine.auction.call import Call
from engine.exchange.exchange import Exchange
from engine.exchange.public import PublicView
from engine.files.loading import Loaded, Options, apply_options
from engine.model.commands import Cancel, Side
from engine.model.events import Event
from engine.model.phrases import Phrase
from engine.model.prices import Price
from engine.model.times import SECOND, Time
from engine.simulation.run import Run
from engine.simulation.state import Action

SPEEDS = (1, 2, 5, 10, 20, 30, 60, 120)
_FRAME_MS = 16
_LONGEST_FRAME = 0.25  # seconds; after a stall the clock goes on from where it was, rather than jump
_CALL_LIFE = 0.3  # seconds for which a trial call serves while the clock runs


class Selection(NamedTuple):
    """What the user asks about: an order's id, a Trade, a Rejected event, a message field's name, a tier or a price."""

    kind: Literal["order", "trade", "rejection", "field", "tier", "price", "gap", "close", "official"]
    value: Any = None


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
    sending = Signal(object)  # an Action, before anything shows it: the moment to save it
    sent = Signal(object, object)  # the Action, and the events it caused
    branched = Signal()  # that command was sent in the past, and the old branch is kept
    refused = Signal(object)  # a guard's Phrase
    closed = Signal()  # the clock has just played through this symbol's call
    selected = Signal(object)  # a Selection
    previewed = Signal()
    ticket_filled = Signal(object)  # a TicketFill
    amend_requested = Signal(str)  # an order's id, for the ticket

    def __init__(self, loaded: Loaded, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.loaded = loaded
        self.run: Run = loaded.start_run()
        self.symbol = self.run.symbols[0]
        self.trainer = True
        self.locked = False  # an exam: the Trader view, no rewind, and the seed hidden
        self.playing = False
        self.speed = 10
        self.motion = True
        self.selection: Selection | None = None
        self.preview: Preview | None = None  # of the order in the ticket
        self.stop_at: Time | None = None  # the clock goes no further, as at a lesson's question
        self.guards: list[Callable[[Action], Phrase | None]] = []  # each may refuse the user's command
        self.driver: Callable[[Time], None] | None = None  # moves the run forward in place of `run.seek`
        self._call: tuple[Exchange, int, float, Call] | None = None
        self._last_frame = self._animate_until = 0.0
        self._clock = QTimer(self, interval=_FRAME_MS, timerType=Qt.TimerType.PreciseTimer)
        self._clock.timeout.connect(self._tick)
        self._scout = QTimer(self, interval=5)
        self._scout.timeout.connect(self._look_ahead)

    # What panels read

    @property
    def time(self) -> Time:
        return self.run.time

    @property
    def view(self) -> PublicView:
        """All that the Trader view may show."""
        return self.run.view(self.symbol)

    @property
    def exchange(self) -> Exchange:
        """Hidden state too: for the Trainer view, for the user's own orders, and for the call once it has run."""
        return self.run.exchange(self.symbol)

    @property
    def call(self) -> Call | None:
        """The call that ran; before it, in the Trainer view only, the call if it ran now."""
        exchange = self.exchange
        if not (self.trainer and call_to_come(exchange)):
            return exchange.call
        events, now = len(exchange.events), perf_counter()
        if self._call and self._call[0] is exchange:
            _, known, made, call = self._call
            if known == events or (self.playing and now - made < _CALL_LIFE):
                return call
        self._call = exchange, events, now, exchange.call_now()
        return self._call[3]

    def renew_call(self) -> bool:
        """Makes the trial call now if it is out of date. True if it was."""
        before = self._call
        return self.call is not None and self._call is not before

    @property
    def ends(self) -> Time:
        return self.run.rules.session_until

    # Runs

    def open(self, loaded: Loaded, run: Run | None = None, *, play: bool = False) -> None:
        """Replaces the run. A scenario's own stops and drivers end with it."""
        self.loaded, self.run = loaded, run or loaded.start_run()
        self.symbol = self.symbol if self.symbol in self.run.symbols else self.run.symbols[0]
        self.selection = self.preview = self.stop_at = self.driver = None
        self.playing = False
        task = self.run.scenario.task
        if task and task.starts and not (self.run.commands or self.run.recording):
            self.run.seek(max(self.time, task.starts))
        self.run_changed.emit()
        self.play() if play else self.pause()

    def restart(self, options: Options | None = None) -> None:
        """From the beginning, with none of the user's commands. Options give another seed or rulebook."""
        scenario = apply_options(self.run.scenario, options) if options else self.run.scenario
        self.open(replace(self.loaded, scenario=scenario), Run(scenario), play=self.playing)

    def show_symbol(self, symbol: str) -> None:
        if symbol != self.symbol:
            self.symbol, self.selection, self.preview = symbol, None, None
            self.refresh()

    def set_trainer(self, trainer: bool) -> None:
        self.trainer, self.preview = trainer and not self.locked, None
        self.refresh()

    def set_locked(self, locked: bool) -> None:
        self.locked = locked
        self.set_trainer(self.trainer)

    def select(self, selection: Selection) -> None:
        self.selection = selection
        self.selected.emit(selection)

    def refresh(self) -> None:
        self._call = None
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
        self.pause() if self.playing else self.play()

    def set_speed(self, speed: int) -> None:
        self.speed = speed
        self.changed.emit()

    def seek(self, time: Time) -> None:
        time = min(max(time, self.time if self.locked else self.run.scenario.begins), self._furthest)
        if time < self.time:
            self.run.seek(time)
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
        self.seek(self._next_period())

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
        if call_to_come(self.exchange):
            goal = min(goal, self._close_time())
        closes = self._go_forward(goal)
        if closes or self.time >= self._furthest:
            self.playing = False
            self._arrive(closes)
        else:
            self.frame.emit()

    def stop(self) -> None:
        self.playing = False
        self._clock.stop()
        self._scout.stop()

    # Commands

    def send(self, action: Action) -> Sequence[Event] | None:
        """Carries out the user's command now. None if a guard refused it, so that it never reached the exchange."""
        for guard in self.guards:
            if refusal := guard(action):
                self.refused.emit(refusal)
                return None
        branches = len(self.run.left_behind)
        events = self.run.send(action)
        self.sending.emit(self.run.commands[-1])
        self._call = None
        self.sent.emit(self.run.commands[-1], events)
        self.refresh()
        if len(self.run.left_behind) > branches:
            self.branched.emit()
        return events

    def cancel_all(self) -> None:
        """The user's open orders in this symbol. Protected ones go last, so that the ticket says why."""
        cancels = [Cancel(self.time, self.symbol, id) for id in self.view.orders]
        for cancel in sorted(cancels, key=lambda each: self.exchange.check(each) is not None):
            self.send(cancel)

    def undo_branch(self) -> None:
        if self.run.left_behind and not self.locked:
            self.run.undo_branch()
            self.selection = None
            self.jumped.emit()
            self.pause()

    @property
    def _furthest(self) -> Time:
        return self.ends if self.stop_at is None else min(self.ends, self.stop_at)

    def _close_time(self) -> Time:
        rules = self.run.rules
        return rules.extension_until if self.exchange.day.delayed else rules.call_at

    def _period_starts(self) -> list[Time]:
        return period_starts(self.view, self.exchange.day.freeze_at)

    def _next_period(self) -> Time:
        return next((start for start in self._period_starts() if start > self.time), self.ends)

    def _go_forward(self, time: Time) -> bool:
        """True if the call ran on the way."""
        before = self.exchange.day.close
        (self.driver or self.run.seek)(time)
        return before is None and self.exchange.day.close is not None

    def _arrive(self, at_call: bool) -> None:
        if at_call:
            self.closed.emit()
        self.refresh()

    def _tick(self) -> None:
        now = perf_counter()
        elapsed, self._last_frame = min(now - self._last_frame, _LONGEST_FRAME), now
        if self.playing:
            self.advance(elapsed)
        else:
            self.frame.emit()
            if now > self._animate_until:
                self._clock.stop()

    def _look_ahead(self) -> None:
        """While paused, prepares the rest of the day so that the timeline drags forward as fast as back."""
        if self.playing or not self.run.look_ahead(self.symbol):
            self._scout.stop()
