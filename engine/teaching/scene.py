"""A lesson's market at one instant, with the learner's orders in it."""

from dataclasses import dataclass, replace
from functools import cached_property

from engine.auction.call import Call
from engine.auction.ranks import Entry
from engine.exchange.exchange import Exchange
from engine.exchange.official import official_prices
from engine.files.scenarios.lesson_figures import YOURS, LessonFigure
from engine.model.commands import NewOrder
from engine.model.events import Imbalance, Official, Rejected, Trade
from engine.model.reasons import Reason
from engine.model.rulebooks import RULEBOOKS
from engine.model.times import Time
from engine.simulation.run import Run
from engine.simulation.scenario import Scenario, Shock


@dataclass(frozen=True)
class LessonScene:
    """A lesson has one symbol. Until its call has run, the call's figures are measured as if it ran now."""

    scenario: Scenario
    sent: tuple[NewOrder, ...]  # by the learner
    time: Time

    def run(self, *, rewindable: bool = False) -> Run:
        run = Run(self.scenario, self.sent, rewindable=rewindable)
        run.seek(self.time)
        return run

    def as_asked(self, figure: LessonFigure) -> "LessonScene":
        """Returns the scene that a figure asks about: `at` another time, `without` an order, or `under` other rules."""
        if figure.at is None and figure.without is None and figure.under is None:
            return self
        scenario = self.scenario
        sent = self.sent
        if figure.without:
            gone = self.id_of(figure.without)
            script = [action for action in scenario.script if isinstance(action, Shock) or action.id != gone]
            scenario = replace(scenario, script=script)
            sent = tuple(order for order in sent if order.id != gone)
        if figure.under in RULEBOOKS:
            scenario = replace(scenario, rules=figure.under)
        elif figure.under:
            scenario = replace(scenario, overrides={**scenario.overrides, "allocation": figure.under})
        return LessonScene(scenario, sent, self.time if figure.at is None else figure.at)

    def id_of(self, name: str) -> str:
        """`yours` is the learner's latest order. Any other name is an id already."""
        return self.sent[-1].id if name == YOURS and self.sent else name

    @cached_property
    def orders(self) -> dict[str, NewOrder]:
        """Every order of the lesson, those still to come included, in time order."""
        scripted = [action for action in self.scenario.script if isinstance(action, NewOrder)]
        orders: dict[str, NewOrder] = {}
        for order in sorted([*scripted, *self.sent], key=lambda order: order.time):
            orders.setdefault(order.id, order)
        return orders

    @cached_property
    def exchange(self) -> Exchange:
        return self.run().exchange()

    @cached_property
    def call(self) -> Call:
        return self.exchange.call or self.exchange.call_now()

    @cached_property
    def latest_message(self) -> Imbalance:
        """The latest imbalance message. Before the first, it is what a message would say now."""
        return self.exchange.day.message or self.exchange.message_now()

    @cached_property
    def official_prices(self) -> Official:
        return self.exchange.day.official or official_prices(self.exchange.day, self.exchange.ledger)

    @cached_property
    def trades(self) -> list[Trade]:
        """The trades made so far, and those that the call would make."""
        exchange = self.exchange
        trades = [trade for trade in exchange.record.trades if trade.number not in exchange.record.busted]
        if exchange.call is None and exchange.day.instrument.kind == "equity":
            price = self.call.price
            no_number = 0
            trades += [
                Trade(self.time, exchange.symbol, no_number, buy.order.id, sell.order.id, qty, price, "call", tier)
                for tier, buy, sell, qty in self.call.matches
            ]
        return trades

    def trades_of(self, id: str) -> list[Trade]:
        return [trade for trade in self.trades if id in (trade.buy, trade.sell)]

    @property
    def entries(self) -> list[Entry]:
        return [*self.call.auction.buys, *self.call.auction.sells]

    def entries_of(self, id: str) -> list[Entry]:
        return [entry for entry in self.entries if entry.order.id == id]

    def refusal(self, id: str) -> Reason | None:
        rejection = self.rejection(id)
        return rejection.reason if rejection else None

    def rejection(self, id: str) -> Rejected | None:
        """Returns the rejection, if any, of the latest command about that order: its entry, a cancel or an amend."""
        latest = None
        for action in (*self.scenario.script, *self.sent):
            if not isinstance(action, Shock) and action.id == id and action.time <= self.time:
                latest = action
        rejections = (event for event in self.exchange.events if isinstance(event, Rejected))
        return next((event for event in rejections if event.command == latest), None)
