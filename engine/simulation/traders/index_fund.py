"""Index funds must trade at the close whatever it is. They bring the day's MOC orders, and a few cautious LOC ones."""

from dataclasses import replace

from engine.exchange.public import PublicView
from engine.model.commands import SIDES, SIGN, Command, OrderType
from engine.model.times import Time
from engine.simulation.traders.conditions import Conditions, valid_price
from engine.simulation.traders.flow import ClientOrder, Flow, time_between
from engine.simulation.traders.trader import Trader

_PROTECTION = 0.02  # a cautious fund's LOC goes this far through the market
_CAUTIOUS = 0.04  # the most of its flow that it adds in each of them


class IndexFund(Trader):
    prefix = "IX"

    def __init__(self, conditions: Conditions, number: int, broker: str, flow: Flow) -> None:
        super().__init__(conditions, number, broker)
        random = self.random.random
        rules = conditions.rules
        self._side = flow.side
        tickets = flow.tickets[number :: conditions.market.index_funds]
        self._plan: list[tuple[ClientOrder, OrderType]] = [(ticket, "moc") for ticket in tickets]
        first = max(conditions.start, rules.entry_from)
        for side in SIDES if first < rules.imbalance_from else ():
            total = sum(each.qty for each in tickets if each.side == side and each.time < rules.imbalance_from)
            for _ in range(3):
                time = time_between(random, first, rules.imbalance_from)
                lots = int(total * _CAUTIOUS * random() / self.stock.lot + random())
                if lots:
                    self._plan.append((ClientOrder(time, side, lots * self.stock.lot), "loc"))
        self._plan.sort(reverse=True)

    def first_wake(self) -> Time | None:
        return self._plan[-1][0].time if self._plan else None

    def next_wake(self, now: Time) -> Time | None:
        return self.first_wake()

    def wake(self, view: PublicView) -> list[Command]:
        (_, side, qty), type = self._plan.pop()
        price = valid_price(view.reference * (1 + SIGN[side] * _PROTECTION)) if type == "loc" else None
        order = self.order(view, side, type, qty, price)
        brokers = self.conditions.market.brokers
        # The funds' own flow goes through their own brokers. The other side comes from all over the street.
        broker = brokers[int(self.random.random() * len(brokers))]
        return [order if side == self._side and type == "moc" else replace(order, broker=broker)]
