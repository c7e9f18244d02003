"""One symbol of a run, as one viewer may know it. This is all that a panel is given."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Generic, TypeVar

from engine.analysis.captions import Caption, current_caption
from engine.analysis.explaining import Explanation, Selection, explain
from engine.analysis.explaining.official import OfficialAccount, official_account
from engine.analysis.explaining.results import result_sentences
from engine.analysis.jumps import PriceStory, price_story
from engine.analysis.order_log import OrderLog
from engine.analysis.preview import call_to_come
from engine.analysis.viewer import OrderAliases, Viewer
from engine.analysis.working import Subject, Working, working_of_call, working_of_message
from engine.auction.call import Call
from engine.exchange.exchange import Exchange
from engine.exchange.public import PublicView
from engine.model.commands import PLAIN, NewOrder, OrderType, Request, Side, Terms
from engine.model.events import Accepted, Cancelled, Event, Rejected, Trade
from engine.model.orders import OrderState
from engine.model.participants import exchange_id
from engine.model.phrases import Phrase
from engine.model.prices import Price
from engine.model.reasons import Reason
from engine.model.times import Time
from engine.picture.allocation import Marking
from engine.picture.staging import Staging, stage_close, stage_delay
from engine.simulation.run import Run
from engine.simulation.stock import public_size

T = TypeVar("T")


class _Memo(Generic[T]):
    """A value that is costly to make, with the state of things that it was made for."""

    def __init__(self, state: object, value: T) -> None:
        self.state = state
        self.value = value


class Viewpoint:
    """It follows the run through time. In public, nothing that it gives leads to the exchange or the seed."""

    def __init__(self, run: Run, symbol: str, viewer: Viewer) -> None:
        self.symbol = symbol
        self.viewer = viewer
        self.symbols = run.symbols
        task = run.scenario.task
        self.task = task.on(symbol) if task and task.legs else task  # of a basket, this symbol's leg
        self.begins = run.scenario.begins
        self.simulated = symbol in run.scenario.markets  # it has simulated traders
        self._run = run
        self._view: _Memo[PublicView] | None = None
        self._call: _Memo[Call | None] = _Memo(state=None, value=None)
        self._staging: _Memo[Staging | None] = _Memo(state=None, value=None)
        self._result_sentences: _Memo[Sequence[Phrase]] = _Memo(state=None, value=())
        self._workings: dict[Subject, _Memo[Working | None]] = {}
        self._start_afresh(run.exchange(symbol))

    def _start_afresh(self, exchange: Exchange) -> None:
        self._followed = exchange
        self._replay = object()  # stands for that exchange, which must not be given out
        self._log = OrderLog(exchange, self.viewer)
        self._aliases = OrderAliases(exchange, self.viewer)

    def _follow(self) -> Exchange:
        """The symbol's exchange, brought up to the run's time. After a rewind it is another object."""
        exchange = self._run.exchange(self.symbol)
        if exchange is not self._followed:
            self._start_afresh(exchange)
        elif exchange.call is not self._aliases.call:
            self._aliases = OrderAliases(exchange, self.viewer)
        return exchange

    # The market

    @property
    def view(self) -> PublicView:
        exchange = self._follow()
        state = self._replay, exchange.now, len(exchange.events)
        if self._view is None or self._view.state != state:
            self._view = _Memo(state, exchange.view(self.viewer.participant))
        return self._view.value

    @property
    def exchange(self) -> Exchange | None:
        """With all that is hidden, for reading only. None in public."""
        return None if self.viewer.public else self._follow()

    @property
    def revision(self) -> tuple[object, int]:
        """It changes whenever anything happens; its first part only when the day is replayed, as after a rewind."""
        exchange = self._follow()
        return self._replay, len(exchange.events)

    @property
    def freeze_at(self) -> Time | None:
        """In public, None until the freeze has begun."""
        freeze_at = self._follow().day.freeze_at
        still_to_come = freeze_at is not None and freeze_at > self._run.time
        return None if self.viewer.public and still_to_come else freeze_at

    @property
    def call_has_run(self) -> bool:
        return self._follow().call is not None

    @property
    def call(self) -> Call | None:
        """The call that ran. Before it, and not in public, the call if it ran now. Each is made once."""
        exchange = self._follow()
        trial = not self.viewer.public and call_to_come(exchange)
        state = self.revision if trial else self._aliases
        if self._call.state != state:
            call = exchange.call_now() if trial else self._aliases.in_call()
            self._call = _Memo(state, call)
        return self._call.value

    def staging(self, names: Mapping[str, str]) -> Staging | None:
        """The call that ran; or, not in public, the one that an extension has put off. `names` are a class's seats'."""
        exchange = self._follow()
        state = self._replay, exchange.day.delayed, exchange.day.close, dict(names)
        if self._staging.state != state:
            marking = Marking(self.viewer.participant, names)
            staging = stage_close(exchange, marking)
            if staging is None and not self.viewer.public:
                staging = stage_delay(exchange, marking)
            self._staging = _Memo(state, staging)
        return self._staging.value

    @property
    def result_sentences(self) -> Sequence[Phrase]:
        """Empty before the call."""
        exchange = self._follow()
        state = self._replay, exchange.day.close
        if self._result_sentences.state != state:
            self._result_sentences = _Memo(state, result_sentences(exchange, self.viewer))
        return self._result_sentences.value

    def working(self, subject: Subject) -> Working | None:
        """How that price is found. It is made once, and is None while this viewer may not know it."""
        exchange = self._follow()
        call = None
        if subject == "close":
            call = self.call
            source = self._call.state
        elif exchange.day.message:
            source = self._replay, exchange.day.message, self.call_has_run
        else:
            source = self.revision
        state = source, exchange.period
        if subject not in self._workings or self._workings[subject].state != state:
            if subject == "close":
                working = working_of_call(call) if call else None
            else:
                working = working_of_message(exchange, subject, public=self.viewer.public)
            self._workings[subject] = _Memo(state, working)
        return self._workings[subject].value

    def price_story(self, *, with_hidden: bool) -> PriceStory:
        """In public, `with_hidden` adds nothing."""
        if self.viewer.public or not with_hidden:
            return price_story(self._run, self.view, hidden=None)
        self._run.watch(self.symbol)
        return price_story(self._run, self.view, self._follow())

    @property
    def official(self) -> OfficialAccount:
        return official_account(self._follow())

    # Orders. In public these know the participant's own alone.

    @property
    def log(self) -> OrderLog:
        self._follow()  # which starts the log afresh after a rewind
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
        order = self._follow().order(self._exchange_id(id))
        if order and self.viewer.public and not self.viewer.owns(order.request):
            return None
        return order

    def executable_price(self, id: str) -> Price | None:
        order = self.order(id)
        return self._follow().executable_price(order.request.id) if order and order.open else None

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
        if broker in self._brokers:
            return broker
        number = broker.lstrip("0")
        same_number = [known for known in self._brokers if known and known.lstrip("0") == number]
        return min(same_number, default=number.zfill(2))

    @cached_property
    def _brokers(self) -> set[str]:
        """Every broker that the scenario names."""
        scenario = self._run.scenario
        brokers = {action.broker for action in scenario.script if isinstance(action, NewOrder)}
        for market in scenario.markets.values():
            brokers.update(market.brokers)
        if scenario.task:
            brokers.add(scenario.task.broker)
        return brokers

    def check(self, request: Request) -> Reason | None:
        """Why the exchange would reject it now, coming from this participant."""
        participant = self.viewer.participant
        return self._follow().check(replace(request, id=exchange_id(participant, request.id), owner=participant))

    def own_events(self, events: Sequence[Event]) -> Sequence[Event]:
        """Of what a command caused, what the viewer may know. It names nobody else's order, and no trade's number."""
        if not self.viewer.public:
            return events
        exchange = self._follow()
        known = [self._as_known(exchange, event) for event in events]
        return [event for event in known if event]

    def _as_known(self, exchange: Exchange, event: Event) -> Event | None:
        """The event as the viewer may know it in public; None if it is about nothing of the viewer's."""
        viewer = self.viewer
        if isinstance(event, Trade):
            buy = event.buy if viewer.owns_id(exchange, event.buy) else None
            sell = event.sell if viewer.owns_id(exchange, event.sell) else None
            return replace(event, number=0, buy=buy, sell=sell) if buy or sell else None
        if isinstance(event, Accepted):
            return event if viewer.owns(event.order) else None
        if isinstance(event, Rejected):
            return event if viewer.is_concerned(exchange, event.command) else None
        if not viewer.owns_id(exchange, getattr(event, "id", None)):
            return None
        if isinstance(event, Cancelled):  # self-trade prevention names the order that it met
            values = self._aliases.in_words(event.reason.phrase).values
            return replace(event, reason=event.reason._replace(values=values))
        return event

    def _exchange_id(self, id: str) -> str:
        return exchange_id(self.viewer.participant, id) if self.viewer.public else id

    # Words

    def named(self, words: Phrase) -> Phrase:
        """With any other order in them named as the viewer may know it."""
        self._follow()
        return self._aliases.in_words(words)

    def explain(self, selection: Selection, *, what_if: bool = True) -> Explanation:
        return explain(self._follow(), selection, self.viewer, what_if=what_if)

    def explaining(self, selection: Selection) -> Callable[[], Explanation]:
        """The whole answer as it stands now, to be worked out on another thread."""
        copy = self._follow().copy()
        viewer = self.viewer
        return lambda: explain(copy, selection, viewer)

    def caption(self, hold: Time) -> Caption:
        caption = current_caption(self._run, self.symbol, hold, self.viewer)
        return caption._replace(words=self.named(caption.words))
