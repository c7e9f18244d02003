"""A run: its scenario, its seed and its participants' commands, at some moment of the day.

Symbols share nothing but the freeze time, so each is simulated alone, and only when somebody looks at it.
"""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain, count
from typing import NamedTuple

from engine.book.refills import Refills
from engine.exchange.exchange import Exchange
from engine.exchange.public import PublicView
from engine.model.commands import PLAIN, NewOrder, OrderType, Request, Side, Terms
from engine.model.events import Event, Refilled
from engine.model.participants import DIRECTOR, HOST, TRAINER, exchange_id, is_guest
from engine.model.prices import Price
from engine.model.times import END_OF_DAY, Time
from engine.simulation.recording import MODEL, Recording, SentAtWake
from engine.simulation.scenario import Scenario, Shock
from engine.simulation.state import BY_TIME, Action, Inputs, State
from engine.simulation.track import Track


class Branch(NamedTuple):
    """One line of events. `live_from` says, by symbol, after when today's traders replace a recording."""

    commands: tuple[Action, ...] = ()
    time: Time = 0
    live_from: Mapping[str, Time] = {}


class Run:
    """`commands` and `recording` come from a saved run. A run that is not `rewindable` goes back by starting over."""

    def __init__(
        self,
        scenario: Scenario,
        commands: Iterable[Action] = (),
        recording: Recording | None = None,
        *,
        rewindable: bool = True,
    ) -> None:
        self.identity = object()  # tells one run from another, for those who may not hold the run itself
        self.scenario = scenario
        self.rules = scenario.rulebook
        self.recording = recording
        self.instruments = {instrument.symbol: instrument for instrument in scenario.instruments}
        self.symbols = list(self.instruments)
        self.time: Time = scenario.begins
        self.commands: tuple[Action, ...] = tuple(sorted(commands, key=BY_TIME))
        self.left_behind: list[Branch] = []  # the branches that rewinding and sending left, latest last
        self._rewindable = rewindable
        self._reached = self.time
        self._live_from: Mapping[str, Time] = {}
        self._freeze_at = recording.freeze_at if recording else scenario.freeze_time
        self._scripts = self._by_symbol(scenario.script)
        self._commands = self._by_symbol(self.commands)
        self._tracks: dict[str, Track] = {}
        self._reserved: dict[tuple[str, str], set[str]] = {}

    # Time

    def seek(self, time: Time) -> None:
        """Goes forward or back. Everything stamped with that instant has happened."""
        self.time = min(max(0, time), END_OF_DAY)
        self._reached = max(self._reached, self.time)

    def finish(self) -> None:
        self.seek(END_OF_DAY)

    def seek_or_fill(self, time: Time, symbol: str | None = None, participant: str = HOST) -> None:
        """Goes forward, but stops at the instant at which the participant is next filled in that symbol."""
        self._state(symbol)
        self.seek(self._track(symbol).seek(min(max(0, time), END_OF_DAY), until_filled=participant).time)

    def look_ahead(self, symbol: str | None = None) -> bool:
        """Spends a few milliseconds on making jumps into the future quick. False once there is no more to do."""
        return self._rewindable and self._track(symbol).look_ahead()

    # Looking. With no symbol, the first one is meant.

    def exchange(self, symbol: str | None = None) -> Exchange:
        """The symbol's exchange at the run's time, for reading only. A rewind replaces it, so do not keep it."""
        return self._state(symbol).exchange

    def view(self, symbol: str | None = None, participant: str = HOST) -> PublicView:
        return self.exchange(symbol).view(participant)

    def events(self) -> Sequence[Event]:
        """Every symbol's events so far, in time order."""
        logs = [self.exchange(symbol).events for symbol in self.symbols]
        return logs[0] if len(logs) == 1 else sorted(chain(*logs), key=BY_TIME)

    def commands_in(self, symbol: str) -> Sequence[Action]:
        return self._commands.get(symbol, ())

    def has_closed(self, symbol: str) -> bool:
        """Whether the symbol has been played to its closing price. It plays nothing, so False may be out of date."""
        state = self._tracks[symbol].state if symbol in self._tracks else None
        return bool(state and state.time <= self.time and (state.exchange.day.close or state.exchange.day.official))

    @property
    def guests(self) -> set[str]:
        """The participants, besides the host, who have sent anything."""
        return {each.owner for each in self.commands if isinstance(each, Request) and is_guest(each.owner)}

    def traders_differ(self, symbol: str | None = None) -> bool:
        """Whether, so far, today's simulated traders would not have sent what the saved run holds."""
        return self._state(symbol).differs

    # Acting

    def new_order(
        self,
        side: Side,
        type: OrderType,
        qty: int,
        price: Price | None = None,
        broker: str = "",
        terms: Terms = PLAIN,
        symbol: str | None = None,
        owner: str = HOST,
    ) -> NewOrder:
        """An order stamped now, with an unused id. It is not sent yet."""
        symbol = symbol or self.symbols[0]
        ledger = self.exchange(symbol).ledger
        letter = "D" if owner == DIRECTOR else "U"
        prefix = exchange_id(owner, letter)
        sent = {each.id for each in self.commands if isinstance(each, NewOrder) and each.time <= self.time}
        ids = (f"{prefix}{number}" for number in count(1 + sum(id.startswith(prefix) for id in sent)))
        scripted = self.scripted_ids(symbol, prefix)
        id = next(id for id in ids if id not in sent and id not in scripted and not ledger.find(id))
        return NewOrder(self.time, symbol, id, side, type, qty, price, broker, terms, owner)

    def scripted_ids(self, symbol: str, prefix: str) -> set[str]:
        """The scenario's own that begin so, which the host's must keep clear of."""
        if (symbol, prefix) not in self._reserved:
            orders = (each for each in self._scripts.get(symbol, ()) if isinstance(each, NewOrder))
            self._reserved[symbol, prefix] = {order.id for order in orders if order.id.startswith(prefix)}
        return self._reserved[symbol, prefix]

    def send(self, action: Action) -> Sequence[Event]:
        """Carries out a command now, and returns what it caused. In the past, that starts a new branch."""
        action = replace(action, time=self.time)
        if isinstance(action, Request):
            action = replace(action, id=exchange_id(action.owner, action.id))
        before = len(self.exchange(action.symbol).events)
        old = Branch(self.commands, self._reached, self._live_from)
        kept = self.commands[: bisect_right(self.commands, self.time, key=BY_TIME)]
        if len(kept) == len(self.commands) and not self.recording:
            self._add(action)
        else:
            live_from = dict(self._live_from)
            for changed in (action, *self.commands[len(kept) :]) if self.recording else ():
                for symbol in self._symbols_of(changed):
                    live_from[symbol] = min(self.time, live_from.get(symbol, END_OF_DAY))
            self._take(Branch((*kept, action), self.time, live_from))
        try:
            events = self.exchange(action.symbol).events[before:]
        except BaseException:
            # A command that the exchange fails on must not stay, or every later look would fail too.
            self._take(old)
            self.time = action.time
            raise
        if self.time < old.time or len(kept) < len(old.commands):
            self.left_behind.append(old)
        return events

    def undo_branch(self) -> None:
        """Returns to the branch that was last left, where it was left."""
        self._take(self.left_behind.pop())

    @property
    def branch(self) -> Branch:
        return Branch(self.commands, self.time, self._live_from)

    def resume(self, branch: Branch, left_behind: Iterable[Branch] = ()) -> None:
        """Takes up where another run of the same scenario and recording stood."""
        self._take(branch)
        self.left_behind = list(left_behind)

    # Other runs

    def variant(self, commands: Iterable[Action], *, rewindable: bool = False) -> "Run":
        """The same market with other commands, played by today's traders."""
        return Run(replace(self.scenario, freeze_at=self._freeze_at), commands, rewindable=rewindable)

    def copy(self, *, rewindable: bool = False) -> "Run":
        """The same run at the same time. It shares nothing that changes, so another thread may use it."""
        twin = Run(self.scenario, (), self.recording, rewindable=rewindable)
        twin.resume(self.branch)
        return twin

    def alone(self, symbol: str) -> "Run":
        """A copy with that symbol only, so that a basket's legs can be played one at a time and let go."""
        twin = Run(self.scenario.only(symbol), (), self.recording, rewindable=False)
        twin.resume(Branch(tuple(self.commands_in(symbol)), self.time, self._live_from))
        return twin

    def record(self, symbol: str) -> tuple[list[SentAtWake], dict[str, list[int]]]:
        """Plays a symbol's whole day aside, for a Recording: what the traders send, and the random displays."""
        log: list[SentAtWake] = []
        exchange = self._new_track(symbol, rewindable=False, log=log).seek(END_OF_DAY).exchange
        displays: defaultdict[str, list[int]] = defaultdict(list)
        for event in exchange.events:
            if isinstance(event, Refilled):
                displays[event.id].append(event.qty)
        return log, {id: sizes for id, sizes in displays.items() if (o := exchange.order(id)) and o.terms.display_range}

    def make_recording(self, progress: Callable[[float], None] | None = None) -> Recording:
        """`progress` is told the share that is done, and may raise to cancel."""
        records = {}
        for done, symbol in enumerate(self.symbols):
            if progress:
                progress(done / len(self.symbols))
            if self._draws_at_random(symbol):
                records[symbol] = self.record(symbol)
        return Recording(
            self._freeze_at,
            {symbol: sent for symbol, (sent, _) in records.items() if sent},
            {symbol: displays for symbol, (_, displays) in records.items() if displays},
            self.recording.model if self.recording else MODEL,
        )

    def _draws_at_random(self, symbol: str) -> bool:
        """A plain order file does not, which spares playing it to save it."""
        if symbol in self.scenario.markets or (self.recording and symbol in self.recording.sent):
            return True
        return any(
            action.terms.display_range if isinstance(action, NewOrder) else getattr(action, "display_range", None)
            for action in chain(self._scripts.get(symbol, ()), self._commands.get(symbol, ()))
        )

    def _take(self, branch: Branch) -> None:
        self.commands, self.time, self._live_from = branch
        self._reached = self.time
        self._commands = self._by_symbol(self.commands)
        for symbol, track in self._tracks.items():
            track.rebase(self._commands.get(symbol, ()), self._recorded_until(symbol))

    def _add(self, action: Action) -> None:
        """As `_take` with one more command at the end, without going through the others: a class sends thousands."""
        self.commands += (action,)
        self._reached = self.time
        for symbol in self._symbols_of(action):
            own = self.commands if len(self.symbols) == 1 else (*self._commands.get(symbol, ()), action)
            self._commands[symbol] = own
            if symbol in self._tracks:
                self._tracks[symbol].rebase(own, self._recorded_until(symbol), same=len(own) - 1)

    def _symbols_of(self, action: Action) -> Sequence[str]:
        return self.symbols if isinstance(action, Shock) and action.kind == "freeze" else (action.symbol,)

    def _by_symbol(self, actions: Sequence[Action]) -> dict[str, Sequence[Action]]:
        if len(self.symbols) == 1:
            return {self.symbols[0]: actions}
        split: defaultdict[str, list[Action]] = defaultdict(list)
        for action in actions:
            for symbol in self._symbols_of(action):
                split[symbol].append(action)
        return dict(split)

    def _recorded_until(self, symbol: str) -> Time:
        return self._live_from.get(symbol, END_OF_DAY) if self.recording else -1

    def _new_track(self, symbol: str, *, rewindable: bool, log: list[SentAtWake] | None = None) -> Track:
        recording = self.recording
        refills = Refills(f"{self.scenario.seed}/{symbol}", recording.refills.get(symbol, {}) if recording else {})
        inputs = Inputs(
            self._scripts.get(symbol, ()),
            self._commands.get(symbol, ()),
            recording.sent.get(symbol, ()) if recording else (),
            self._recorded_until(symbol),
            log,
        )
        return Track(
            partial(State, self.scenario, self.instruments[symbol], self._freeze_at, refills), inputs, rewindable
        )

    def _track(self, symbol: str | None) -> Track:
        symbol = symbol or self.symbols[0]
        if symbol not in self._tracks:
            self._tracks[symbol] = self._new_track(symbol, rewindable=self._rewindable)
        return self._tracks[symbol]

    def _state(self, symbol: str | None) -> State:
        track = self._track(symbol)
        state = track.state
        commands = track.inputs.commands
        waiting = state.commands_done < len(commands) and commands[state.commands_done].time <= self.time
        if not waiting and state.time == self.time:
            return state
        try:
            return track.seek(self.time)
        except BaseException:
            del self._tracks[symbol or self.symbols[0]]  # it stopped in mid-step, so the next look plays it afresh
            raise


def split_commands(run: Run, participant: str = HOST, symbol: str | None = None) -> tuple[list[Action], list[Action]]:
    """The participant's trading, and all else that was sent: shocks, others' orders, away quotes, busts.

    What the trainer does to one of the participant's orders counts as its own.
    """
    commands = run.commands if symbol is None else run.commands_in(symbol)
    ids = {(each.symbol, each.id) for each in commands if isinstance(each, NewOrder) and each.owner == participant}
    own: list[Action] = []
    others: list[Action] = []
    for each in commands:
        is_own = isinstance(each, Request) and (
            each.owner == participant or (each.owner == TRAINER and (each.symbol, each.id) in ids)
        )
        (own if is_own else others).append(each)
    return own, others
