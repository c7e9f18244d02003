"""One close, played by the class.

While it is live, its run is the host's own. From the close on it keeps a copy of the exchange, so that the trainer may
rewind and try things without moving what the seats see, or their scores.
"""

from collections import defaultdict
from collections.abc import Mapping
from copy import copy

from engine.analysis.viewer import Viewer
from engine.analysis.viewpoint import Viewpoint
from engine.classroom import guard
from engine.classroom.blotter import Answer, SeatBlotter, SeatOrder, Stopped, rejection_in
from engine.classroom.roles import Dealer
from engine.exchange.exchange import Exchange
from engine.exchange.public import PublicView
from engine.files.saved.runs import SavedRun
from engine.files.saved.seating import Assignment, Seating
from engine.model.commands import Cancel, NewOrder, Request
from engine.model.events import Busted, Cancelled, Event, PeriodStarted, Rejected, Trade
from engine.model.participants import MARK, own_id
from engine.model.times import Time
from engine.simulation.run import Run
from engine.simulation.scenario import Scenario
from engine.simulation.state import Action
from engine.tasks.session import Session


class Round:
    def __init__(self, number: int, scenario: Scenario, dealt: bool, *, rewindable: bool = True) -> None:
        self.number = number
        self.scenario = scenario
        self.dealt = dealt
        self.run = Run(scenario, rewindable=rewindable)
        self.start: Time = max(scenario.begins, (scenario.task and scenario.task.starts) or 0)
        self.run.seek(self.start)
        self.time = self.start
        self.closed = False  # every closing price is known
        self.set_aside = False  # the trainer went on to something else
        self.parts: dict[str, Assignment] = {}
        self.unsettled: set[str] = set()  # the seats whose sizes still follow the number of people
        self.blotters: defaultdict[str, SeatBlotter] = defaultdict(SeatBlotter)
        self.dealer = Dealer(scenario, dealt, number)
        self.people = 0  # as the clock started
        self._present: set[str] = set()
        self._read = dict.fromkeys(self.run.symbols, 0)
        self._periods: list[Event] = []
        self._kept: dict[str, Exchange] = {}
        self._commands: tuple[Action, ...] = ()

    @classmethod
    def from_saved(cls, saved: SavedRun, seating: Seating) -> "Round":
        """Enough to score it again. A saved run keeps no answers, nor what never reached the exchange."""
        round = cls(seating.round, saved.scenario, False, rewindable=False)
        round.run = saved.open(rewindable=False)
        round.parts = {each.id: each.part for each in seating.seats}
        for order in saved.commands:
            if isinstance(order, NewOrder) and order.owner in round.parts:
                round.blotters[order.owner].entries[own_id(order.owner, order.id)] = SeatOrder(order)
        round.follow()
        return round

    @property
    def live(self) -> bool:
        return not self._kept

    @property
    def started(self) -> bool:
        return self.time > self.start

    @property
    def untouched(self) -> bool:
        return not (self.started or self.commands or any(each.commands for each in self.blotters.values()))

    @property
    def commands(self) -> tuple[Action, ...]:
        return self.run.commands if self.live else self._commands

    def exchange(self, symbol: str) -> Exchange:
        return self.run.exchange(symbol) if self.live else self._kept[symbol]

    def view(self, symbol: str, seat: str) -> PublicView:
        return self.exchange(symbol).view(seat)

    def exchange_for(self, entry: SeatOrder) -> Exchange:
        """To explain one order before the call: its log has only the periods and that seat's events, so it is short."""
        seat = entry.order.owner
        whole = self.exchange(entry.order.symbol)
        rejected = entry.answer if rejection_in(entry.answer) and not isinstance(entry.answer, Stopped) else ()
        light = copy(whole)
        light.record = copy(whole.record)
        events = (*self._periods, *self.blotters[seat].events, *rejected)
        light.record.events = [event for event in events if event.symbol == whole.symbol]
        return light

    # Seats

    def seat(self, *ids: str, kept: Mapping[str, Assignment] | None = None) -> None:
        """Those in `kept` keep that role and broker. Somebody who comes after the close waits for the next round."""
        kept = kept or {}
        for id in sorted(ids, key=lambda id: id not in kept) if self.live else ():
            self.parts[id] = kept.get(id) or self.dealer.place(self.parts[each] for each in self._present)
            self._present.add(id)
            self.unsettled.add(id)
        self._size()

    def unseat(self, id: str) -> None:
        self._present.discard(id)
        self._size()

    def settle(self, id: str, part: Assignment) -> None:
        self.parts[id] = part
        self.unsettled.discard(id)

    def _size(self) -> None:
        people = len(self._present)
        if not self.started:
            self.people = people
        places = {id: (self.parts[id].role, self.parts[id].broker) for id in self.unsettled}
        parts = {place: Assignment(*place, self.dealer.task(*place, people)) for place in set(places.values())}
        self.parts |= {id: parts[place] for id, place in places.items()}

    # Time

    def follow(self) -> None:
        """Takes in whatever has happened in the run."""
        if self.set_aside:
            return
        self.time = max(self.time, self.run.time)
        for exchange in self._kept.values():
            exchange.advance(self.time)
        exchanges = [self.exchange(symbol) for symbol in self._read]
        for exchange in exchanges:
            self._read_events(exchange)
        if self.live and all(exchange.day.close or exchange.day.official for exchange in exchanges):
            self.closed = True
            self._keep()

    def put_aside(self) -> None:
        if self.live:
            self._keep()
        self.set_aside = True

    def _keep(self) -> None:
        self._commands = self.run.commands
        self._kept = {symbol: self.run.exchange(symbol).copy() for symbol in self._read}

    def _read_events(self, exchange: Exchange) -> None:
        events = exchange.events[self._read[exchange.symbol] :]
        touched = dict[tuple[str, str], str | None]()
        self._read[exchange.symbol] = len(exchange.events)
        for event in events:
            if type(event) is PeriodStarted:
                self._periods.append(event)
            for id in _ids_in(event):
                seat, _, own = id.partition(MARK) if id else ("", "", "")
                if own and seat in self.blotters and (entry := self.blotters[seat].entries.get(own)):
                    blotter = self.blotters[seat]
                    blotter.events.append(event)
                    blotter.version += 1
                    blotter.busts += type(event) is Busted
                    entry.version += 1
                    if type(event) is Cancelled:
                        entry.removal = event.reason.phrase
                    touched.pop((seat, own), None)  # so that orders end in the order of their last events
                    touched[seat, own] = id
        for (seat, own), id in touched.items():
            if id not in exchange.ledger.open:
                self.blotters[seat].end(own)

    # Commands. Each is stamped now, and has its seat as owner and the exchange's id.

    def check(self, request: Request) -> Stopped | None:
        """Why it would not reach the exchange."""
        if not (self.live and request.owner in self.parts):
            reason = self.exchange(request.symbol).check(request) if self.closed else None
            return Stopped(request, reason.code, reason.phrase) if reason else guard.stop(request, "round_over")
        task = self.parts[request.owner].task
        return guard.check(request, task, self.view(request.symbol, request.owner), self.scenario)

    def take(self, request: Request, stopped: Stopped | None, nonce: str = "") -> Answer:
        """Sends it unless it was stopped, and keeps the answer."""
        seat = request.owner
        id = own_id(request.owner, request.id)
        blotter = self.blotters[seat]
        answer: Answer
        if stopped:
            answer = stopped
        else:
            events = Session(self.run, seat).send(request)
            assert isinstance(events, list)  # a session of its own bars a seat nothing
            answer = Viewpoint(self.run, request.symbol, Viewer(seat, public=True)).own_events(events)
        if isinstance(request, NewOrder):
            blotter.entries[id] = SeatOrder(request, answer)
            if rejection_in(answer):
                blotter.end(id)
        elif nonce:
            blotter.changes[nonce] = answer
        blotter.count(request.time, answer)
        self.follow()
        return answer

    def cancels_for(self, seat: str) -> list[Request]:
        """Of all its open orders that the period lets go."""
        cancels = [
            Cancel(self.time, symbol, order.request.id, seat)
            for symbol in (self._read if self.live else ())
            for order in self.view(symbol, seat).orders.values()
        ]
        return [each for each in cancels if not self.exchange(each.symbol).check(each)]


def _ids_in(event: Event) -> tuple[str | None, ...]:
    trade = event.trade if isinstance(event, Busted) else event
    if isinstance(trade, Trade):
        return trade.buy, trade.sell
    if isinstance(event, Rejected):
        return ()
    return (getattr(getattr(event, "order", event), "id", None),)
