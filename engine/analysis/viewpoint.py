"""One symbol of a run, as one viewer may know it. This is all that a panel is given."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from engine.analysis.captions import Caption, current_caption
from engine.analysis.explaining import Explanation, Selection, explain
from engine.analysis.explaining.official import OfficialAccount, official_account
from engine.analysis.order_log import OrderLog
from engine.analysis.preview import call_to_come
from engine.analysis.viewer import OrderAliases, Viewer
from engine.analysis.working import Subject, Working, working_of_call, working_of_message
from engine.auction.call import Call
from engine.exchange.exchange import Exchange
from engine.exchange.public import PublicView
from engine.model.commands import PLAIN, NewOrder, OrderType, Request, Side, Terms
from engine.model.events import Accepted, Event, Rejected, Trade
from engine.model.orders import OrderState
from engine.model.participants import exchange_id
from engine.model.phrases import Phrase
from engine.model.prices import Price
from engine.model.reasons import Reason
from engine.model.times import Time
from engine.simulation.run import Run
from engine.simulation.stock import public_size


class Viewpoint:
    """It follows the run through time. In public, nothing that it gives leads to the exchange or the seed."""

    def __init__(self, run: Run, symbol: str, viewer: Viewer) -> None:
        self.symbol = symbol
        self.viewer = viewer
        self.symbols = run.symbols
        whole = run.scenario.task
        self.task = whole.on(symbol) if whole and whole.legs else whole  # of a basket, this symbol's leg
        self.begins = run.scenario.begins
        self.simulated = symbol in run.scenario.markets  # it has simulated traders
        self._run = run
        self._seen = run.exchange(symbol)
        self._replay = object()
        self._log = OrderLog(self._seen, viewer)
        self._names = OrderAliases(self._seen, viewer)
        self._view: tuple[object, PublicView] | None = None
        self._call: tuple[object, Call | None] = None, None
        self._brokers: set[str] | None = None
        self._workings: dict[Subject, tuple[object, Working | None]] = {}

    @property
    def _exchange(self) -> Exchange:
        exchange = self._run.exchange(self.symbol)
        if exchange is not self._seen:
            self._seen = exchange
            self._replay = object()
            self._log = OrderLog(exchange, self.viewer)
            self._names = OrderAliases(exchange, self.viewer)
        elif exchange.call is not self._names.call:
            self._names = OrderAliases(exchange, self.viewer)
        return exchange

    # The market

    @property
    def view(self) -> PublicView:
        exchange = self._exchange
        made_for = self._replay, exchange.now, len(exchange.events)
        if self._view is None or self._view[0] != made_for:
            self._view = made_for, exchange.view(self.viewer.participant)
        return self._view[1]

    @property
    def exchange(self) -> Exchange | None:
        """With all that is hidden, for reading only. None in public."""
        return None if self.viewer.public else self._exchange

    @property
    def revision(self) -> tuple[object, int]:
        """It changes whenever anything happens; its first part only when the day is replayed, as after a rewind."""
        events = len(self._exchange.events)
        return self._replay, events

    @property
    def freeze_at(self) -> Time | None:
        """In public, None until the freeze has begun."""
        freeze_at = self._exchange.day.freeze_at
        return None if self.viewer.public and (freeze_at or 0) > self._run.time else freeze_at

    @property
    def call_has_run(self) -> bool:
        return self._exchange.call is not None

    @property
    def call(self) -> Call | None:
        """The call that ran. Before it, and not in public, the call if it ran now. Each is made once."""
        exchange = self._exchange
        trial = not self.viewer.public and call_to_come(exchange)
        made_for = self.revision if trial else self._names
        if made_for != self._call[0]:
            self._call = made_for, exchange.call_now() if trial else self._names.in_call()
        return self._call[1]

    def working(self, subject: Subject) -> Working | None:
        """How that price is found. It is made once, and is None while this viewer may not know it."""
        exchange = self._exchange
        call = self.call if subject == "close" else None
        published = exchange.day.message and (self._replay, exchange.day.message, exchange.call is None)
        made_for = (self._call[0] if subject == "close" else published or self.revision), self.view.period
        if subject not in self._workings or self._workings[subject][0] != made_for:
            if subject == "close":
                made = working_of_call(call) if call else None
            else:
                made = working_of_message(exchange, subject, public=self.viewer.public)
            self._workings[subject] = made_for, made
        return self._workings[subject][1]

    @property
    def official(self) -> OfficialAccount:
        return official_account(self._exchange)

    # Orders. In public these know the participant's own alone.

    @property
    def log(self) -> OrderLog:
        _ = self._exchange  # which starts the log afresh after a rewind
        return self._log.catch_up()

    @property
    def has_sent(self) -> bool:
        return bool(self._run.commands)

    @property
    def usual_qty(self) -> int:
        """An order of a size that matters here, for a ticket to start from."""
        instrument = self._run.instruments[self.symbol]
        size = public_size(self._run.scenario, instrument, self._run.time)
        return 10 * size if size else max(100, instrument.lot)

    def order(self, id: str) -> OrderState | None:
        """Open or not."""
        order = self._exchange.order(self._exchange_id(id))
        return order if order and (self.viewer.owns(order.request) or not self.viewer.public) else None

    def executable_price(self, id: str) -> Price | None:
        order = self.order(id)
        return self._exchange.executable_price(order.request.id) if order and order.open else None

    def new_order(
        self, side: Side, type: OrderType, qty: int, price: Price | None = None, broker: str = "", terms: Terms = PLAIN
    ) -> NewOrder:
        """With an unused id, and a broker's number as this market writes it. It is not sent yet."""
        broker = self._as_written(broker)
        return self._run.new_order(side, type, qty, price, broker, terms, self.symbol, self.viewer.participant)

    def _as_written(self, broker: str) -> str:
        """Brokers are compared as text, but somebody who types 2 means the 02 on the screen."""
        if not (broker.isascii() and broker.isdigit()):
            return broker
        if self._brokers is None:
            scenario = self._run.scenario
            known = {each.broker for each in scenario.script if isinstance(each, NewOrder)}
            known.update(*(market.brokers for market in scenario.markets.values()))
            self._brokers = known | ({scenario.task.broker} if scenario.task else set())
        number = broker.lstrip("0")
        alike = sorted(each for each in self._brokers if each and each.lstrip("0") == number)
        return broker if broker in alike else alike[0] if alike else number.zfill(2)

    def check(self, request: Request) -> Reason | None:
        """Why the exchange would reject it now, coming from this participant."""
        participant = self.viewer.participant
        return self._exchange.check(replace(request, id=exchange_id(participant, request.id), owner=participant))

    def own_events(self, events: Sequence[Event]) -> Sequence[Event]:
        """Of what a command caused, what the viewer may know. A trade then names neither number nor counterparty."""
        if not self.viewer.public:
            return events
        owns = partial(self.viewer.owns_id, self._exchange)
        known: list[Event] = []
        for event in events:
            if isinstance(event, Trade):
                buy, sell = (id if owns(id) else None for id in (event.buy, event.sell))
                known += [replace(event, number=0, buy=buy, sell=sell)] if buy or sell else []
            elif isinstance(event, Accepted | Rejected):
                command = event.order if isinstance(event, Accepted) else event.command
                known += [event] if self.viewer.is_concerned(self._exchange, command) else []
            elif owns(getattr(event, "id", None)):
                known.append(event)
        return known

    def _exchange_id(self, id: str) -> str:
        return exchange_id(self.viewer.participant, id) if self.viewer.public else id

    # Words

    def named(self, words: Phrase) -> Phrase:
        """With any other order in them named as the viewer may know it."""
        _ = self._exchange
        return self._names.in_words(words)

    def explain(self, selection: Selection, *, what_if: bool = True) -> Explanation:
        return explain(self._exchange, selection, self.viewer, what_if=what_if)

    def explaining(self, selection: Selection) -> Callable[[], Explanation]:
        """The whole answer as it stands now, to be worked out on another thread."""
        copy = self._exchange.copy()
        viewer = self.viewer
        return lambda: explain(copy, selection, viewer)

    def caption(self, hold: Time) -> Caption:
        return current_caption(self._run, self.symbol, hold, self.viewer)
