"""A run: its scenario, its seed and its participants' commands, at some moment of the day.

Symbols share nothing but the freeze time, so each is simulated alone, and only when somebody looks at it.
"""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain
from typing import NamedTuple

from engine.book.refills import Refills
from engine.exchange.exchange import Exchange
from engine.exchange.public import PublicView
from engine.model.commands import PLAIN, Amend, NewOrder, OrderType, Request, Side, Terms
from engine.model.events import Event, Refilled
from engine.model.participants import DIRECTOR, HOST, TRAINER, exchange_id, is_guest
from engine.model.prices import Price
from engine.model.times import END_OF_DAY, Time
from engine.simulation.recording import MODEL, Recording, SentAtWake
from engine.simulation.scenario import Scenario, Shock, is_freeze
from engine.simulation.state import BEFORE_THE_DAY, BY_TIME, Action, Inputs, State
from engine.simulation.track import Track


class Branch(NamedTuple):
    """One history of commands, and the time that it reached.

    `live_from` gives, by symbol, the time after which live simulated traders replace a saved run's recorded ones.
    """

    commands: tuple[Action, ...] = ()
    time: Time = 0
    live_from: Mapping[str, Time] = {}


def _within_the_day(time: Time) -> Time:
    return min(max(0, time), END_OF_DAY)


class Run:
    """One day being played.

    `commands` and `recording` come from a saved run. A run that is not `rewindable` keeps no checkpoints, and goes back
    by starting over.
    """

    def __init__(
        self,
        scenario: Scenario,
        commands: Iterable[Action] = (),
        recording: Recording | None = None,
        *,
        rewindable: bool = True,
    ) -> None:
        self.identity = object()  # identifies the run to code that must not hold the run itself
        self.scenario = scenario
        self.rules = scenario.rulebook
        self.recording = recording
        self.instruments = {instrument.symbol: instrument for instrument in scenario.instruments}
        self.symbols = list(self.instruments)
        self.time: Time = scenario.begins
        self.commands: tuple[Action, ...] = tuple(sorted(commands, key=BY_TIME))
        self.left_behind: list[Branch] = []  # branches given up by acting after a rewind, latest last
        self._rewindable = rewindable
        self._reached = self.time  # the latest time that this branch has been at
        self._live_from: Mapping[str, Time] = {}
        self._freeze_at = recording.freeze_at if recording else scenario.freeze_time
        self._scripts = self._by_symbol(scenario.script)
        self._commands_by_symbol = self._by_symbol(self.commands)
        self._tracks: dict[str, Track] = {}
        self._watched: set[str] = set()  # readings cost a tenth of a close, so only a symbol that is on show keeps them
        self._scripted_ids: dict[tuple[str, str], set[str]] = {}  # by symbol and prefix

    # Time

    def seek(self, time: Time) -> None:
        """Moves to that time, forward or back. Everything stamped with that very instant has then happened."""
        self.time = _within_the_day(time)
        self._reached = max(self._reached, self.time)

    def finish(self) -> None:
        self.seek(END_OF_DAY)

    def seek_or_fill(self, time: Time, symbol: str | None = None, participant: str = HOST) -> None:
        """Goes forward, but stops at the instant at which the participant is next filled in that symbol."""
        self._state(symbol)  # brings the symbol up to now, so that an earlier fill does not stop it
        stopped = self._track(symbol).seek(_within_the_day(time), until_filled=participant)
        self.seek(stopped.time)

    def look_ahead(self, symbol: str | None = None) -> bool:
        """Plays a few milliseconds' work ahead, so that later jumps are quick.

        Returns False once the day is covered.
        """
        return self._rewindable and self._track(symbol).look_ahead()

    # Looking. With no symbol, the first one is meant.

    def exchange(self, symbol: str | None = None) -> Exchange:
        """Returns the symbol's exchange at the run's time, for reading only.

        A rewind replaces it, so do not keep it.
        """
        return self._state(symbol).exchange

    def view(self, symbol: str | None = None, participant: str = HOST) -> PublicView:
        return self.exchange(symbol).view(participant)

    def watch(self, symbol: str) -> None:
        """Has the symbol's exchange keep readings of where the call would close, if the run is rewindable.

        A symbol that has kept none so far is played again.
        """
        if symbol not in self._watched:
            self._watched.add(symbol)
            self._tracks.pop(symbol, None)

    def events(self) -> Sequence[Event]:
        """Every symbol's events so far, in time order."""
        logs = [self.exchange(symbol).events for symbol in self.symbols]
        return logs[0] if len(logs) == 1 else sorted(chain(*logs), key=BY_TIME)

    def commands_in(self, symbol: str) -> Sequence[Action]:
        return self._commands_by_symbol.get(symbol, ())

    def has_closed(self, symbol: str) -> bool:
        """Whether the symbol has been simulated up to its closing price.

        This simulates nothing, so False may only mean that nobody has looked yet.
        """
        track = self._tracks.get(symbol)
        if track is None or track.state.time > self.time:
            return False
        day = track.state.exchange.day
        return bool(day.close or day.official)

    @property
    def guests(self) -> set[str]:
        """The participants, besides the host, who have sent anything."""
        return {action.owner for action in self.commands if isinstance(action, Request) and is_guest(action.owner)}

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
        """Returns an order stamped now, with an unused id. The order is not sent."""
        symbol = symbol or self.symbols[0]
        id = self._unused_id(symbol, owner)
        return NewOrder(self.time, symbol, id, side, type, qty, price, broker, terms, owner)

    def _unused_id(self, symbol: str, owner: str) -> str:
        """Returns the next unused id: U1, U2 and so on, or D1, D2 for the director."""
        ledger = self.exchange(symbol).ledger
        prefix = exchange_id(owner, "D" if owner == DIRECTOR else "U")
        scripted = self.scripted_ids(symbol, prefix)
        sent = {action.id for action in self.commands if isinstance(action, NewOrder) and action.time <= self.time}
        number = sum(id.startswith(prefix) for id in sent)
        while True:
            number += 1
            id = f"{prefix}{number}"
            if id not in sent and id not in scripted and not ledger.find(id):
                return id

    def scripted_ids(self, symbol: str, prefix: str) -> set[str]:
        """Returns the scripted orders' ids that begin with the prefix, so that new ids can avoid them."""
        if (symbol, prefix) not in self._scripted_ids:
            orders = (action for action in self._scripts.get(symbol, ()) if isinstance(action, NewOrder))
            self._scripted_ids[symbol, prefix] = {order.id for order in orders if order.id.startswith(prefix)}
        return self._scripted_ids[symbol, prefix]

    def send(self, action: Action) -> Sequence[Event]:
        """Carries out a command now, and returns the events that it caused. After a rewind, it starts a new branch."""
        action = replace(action, time=self.time)
        if isinstance(action, Request):
            action = replace(action, id=exchange_id(action.owner, action.id))
        known_events = len(self.exchange(action.symbol).events)
        old = Branch(self.commands, self._reached, self._live_from)
        sent_so_far = bisect_right(self.commands, self.time, key=BY_TIME)
        dropped = self.commands[sent_so_far:]
        if dropped or self.recording:
            live_from = dict(self._live_from)
            for changed in (action, *dropped):
                self.end_recording(live_from, changed, self.time)
            self._switch_to(Branch((*self.commands[:sent_so_far], action), self.time, live_from))
        else:
            self.append(action)
        try:
            events = self.exchange(action.symbol).events[known_events:]
        except BaseException:
            # A command that the exchange fails on must not stay, or every later look would fail too.
            self._switch_to(old)
            self.time = action.time
            raise
        if dropped or self.time < old.time:
            self.left_behind.append(old)
        return events

    def end_recording(self, live_from: dict[str, Time], changed: Action, time: Time) -> None:
        """Notes in a new branch's `live_from` that a command is added or taken out at that time.

        The recorded traders knew nothing of the change, so today's take over in the symbols that it concerns.
        """
        if self.recording:
            for symbol in self._symbols_of(changed):
                live_from[symbol] = min(time, live_from.get(symbol, END_OF_DAY))

    def undo_branch(self) -> None:
        """Returns to the branch that was last left, where it was left."""
        self._switch_to(self.left_behind.pop())

    @property
    def branch(self) -> Branch:
        return Branch(self.commands, self.time, self._live_from)

    def resume(self, branch: Branch, left_behind: Iterable[Branch] = ()) -> None:
        """Moves to a branch taken from another run of the same scenario and recording."""
        self._switch_to(branch)
        self.left_behind = list(left_behind)

    # Other runs

    def variant(self, commands: Iterable[Action], *, rewindable: bool = False) -> "Run":
        """Returns a run of the same market with other commands. It uses live simulated traders, not a recording."""
        return Run(replace(self.scenario, freeze_at=self._freeze_at), commands, rewindable=rewindable)

    def copy(self, *, rewindable: bool = False) -> "Run":
        """Returns a copy at the same time. The two share nothing that changes, so another thread may use the copy."""
        twin = Run(self.scenario, recording=self.recording, rewindable=rewindable)
        twin.resume(self.branch)
        return twin

    def alone(self, symbol: str) -> "Run":
        """Returns a copy with only that symbol, so that a basket's legs can be played and freed one at a time."""
        twin = Run(self.scenario.only(symbol), recording=self.recording, rewindable=False)
        twin.resume(Branch(tuple(self.commands_in(symbol)), self.time, self._live_from))
        return twin

    def record(self, symbol: str) -> tuple[list[SentAtWake], dict[str, list[int]]]:
        """Plays a symbol's whole day separately. Returns what its traders sent, and its icebergs' random displays."""
        log: list[SentAtWake] = []
        exchange = self._new_track(symbol, rewindable=False, log=log).seek(END_OF_DAY).exchange
        displays: defaultdict[str, list[int]] = defaultdict(list)
        for event in exchange.events:
            if isinstance(event, Refilled):
                displays[event.id].append(event.qty)
        random_displays = {}
        for id, sizes in displays.items():
            order = exchange.order(id)
            if order and order.terms.display_range:
                random_displays[id] = sizes
        return log, random_displays

    def make_recording(self, progress: Callable[[float], None] | None = None) -> Recording:
        """Records the whole day. `progress` is called with the share that is done, and may raise to cancel."""
        sent = {}
        refills = {}
        for done, symbol in enumerate(self.symbols):
            if progress:
                progress(done / len(self.symbols))
            if not self._draws_at_random(symbol):
                continue
            wakes, displays = self.record(symbol)
            if wakes:
                sent[symbol] = wakes
            if displays:
                refills[symbol] = displays
        model = self.recording.model if self.recording else MODEL
        return Recording(self._freeze_at, sent, refills, model)

    def _draws_at_random(self, symbol: str) -> bool:
        """Whether the symbol has simulated traders or a random iceberg. If not, it can be saved without playing it."""
        if symbol in self.scenario.markets or (self.recording and symbol in self.recording.sent):
            return True
        for action in chain(self._scripts.get(symbol, ()), self.commands_in(symbol)):
            if type(action) is NewOrder and action.terms.display_range:
                return True
            if type(action) is Amend and action.display_range:
                return True
        return False

    def _switch_to(self, branch: Branch) -> None:
        self.commands = branch.commands
        self.time = branch.time
        self._live_from = branch.live_from
        self._reached = self.time
        self._commands_by_symbol = self._by_symbol(self.commands)
        for symbol, track in self._tracks.items():
            track.rebase(self.commands_in(symbol), self._recorded_until(symbol))

    def append(self, action: Action) -> None:
        """Adds a command after all the others. It does not scan them, since a class sends thousands.

        It must have the run's time and the exchange's id. Unlike `send`, this starts no branch and ends no recording.
        """
        self.commands += (action,)
        self._reached = self.time
        for symbol in self._symbols_of(action):
            commands = self.commands if len(self.symbols) == 1 else (*self.commands_in(symbol), action)
            self._commands_by_symbol[symbol] = commands
            if symbol in self._tracks:
                self._tracks[symbol].rebase(commands, self._recorded_until(symbol), in_common=len(commands) - 1)

    def _symbols_of(self, action: Action) -> Sequence[str]:
        return self.symbols if is_freeze(action) else (action.symbol,)

    def _by_symbol(self, actions: Sequence[Action]) -> dict[str, Sequence[Action]]:
        if len(self.symbols) == 1:
            return {self.symbols[0]: actions}
        split: defaultdict[str, list[Action]] = defaultdict(list)
        for action in actions:
            if type(action) is Shock:
                for symbol in self._symbols_of(action):
                    split[symbol].append(action)
            else:  # the common case, kept free of calls for speed
                split[action.symbol].append(action)
        return dict(split)

    def _recorded_until(self, symbol: str) -> Time:
        return self._live_from.get(symbol, END_OF_DAY) if self.recording else BEFORE_THE_DAY

    def _new_track(self, symbol: str, *, rewindable: bool, log: list[SentAtWake] | None = None) -> Track:
        inputs = Inputs(
            script=self._scripts.get(symbol, ()),
            commands=self.commands_in(symbol),
            recorded=self.recording.sent.get(symbol, ()) if self.recording else (),
            recorded_until=self._recorded_until(symbol),
            log=log,
        )
        recorded_displays = self.recording.refills.get(symbol, {}) if self.recording else {}
        refills = Refills(f"{self.scenario.seed}/{symbol}", recorded_displays)
        watched = rewindable and symbol in self._watched
        start = partial(State, self.scenario, self.instruments[symbol], self._freeze_at, refills, watched)
        return Track(start, inputs, rewindable=rewindable)

    def _track(self, symbol: str | None) -> Track:
        symbol = symbol or self.symbols[0]
        if symbol not in self._tracks:
            self._tracks[symbol] = self._new_track(symbol, rewindable=self._rewindable)
        return self._tracks[symbol]

    def _state(self, symbol: str | None) -> State:
        """Returns the symbol's state, played to the run's time."""
        track = self._track(symbol)
        state = track.state
        commands = track.inputs.commands
        command_waits = state.commands_done < len(commands) and commands[state.commands_done].time <= self.time
        if state.time == self.time and not command_waits:
            return state
        try:
            return track.seek(self.time)
        except BaseException:
            del self._tracks[symbol or self.symbols[0]]  # it stopped in mid-step, so the next look plays it afresh
            raise


def split_commands(run: Run, participant: str = HOST, symbol: str | None = None) -> tuple[list[Action], list[Action]]:
    """Splits the commands into the participant's own, and the rest: shocks, others' orders, away quotes and busts.

    What the trainer does to one of the participant's orders counts as the participant's.
    """
    commands = run.commands if symbol is None else run.commands_in(symbol)
    own_orders = {
        (action.symbol, action.id)
        for action in commands
        if isinstance(action, NewOrder) and action.owner == participant
    }
    own: list[Action] = []
    others: list[Action] = []
    for action in commands:
        if not isinstance(action, Request):
            others.append(action)
            continue
        by_trainer_on_own_order = action.owner == TRAINER and (action.symbol, action.id) in own_orders
        if action.owner == participant or by_trainer_on_own_order:
            own.append(action)
        else:
            others.append(action)
    return own, others
