"""Index funds must trade at the close whatever it is. They bring the day's MOC orders, and a few cautious LOC ones."""

from collections.abc import Iterator
from dataclasses import replace

from engine.exchange.public import PublicView
from engine.model.commands import SIDES, SIGN, Command, OrderType
from engine.model.times import Time
from engine.simulation.draws import time_between
from engine.simulation.traders.conditions import Conditions, valid_price
from engine.simulation.traders.flow import ClientOrder, Flow
from engine.simulation.traders.trader import Trader

_LOCS_PER_SIDE = 3
_LARGEST_LOC = 0.04  # of the MOC shares that the fund brings on that side before the first message
_LOC_THROUGH = 0.02  # how far through the reference price an LOC's limit is, as a share of that price


class IndexFund(Trader):
    prefix = "IX"

    def __init__(self, conditions: Conditions, number: int, broker: str, flow: Flow) -> None:
        super().__init__(conditions, number, broker)
        self._heavy_side = flow.side
        mocs = flow.orders[number :: conditions.market.index_funds]  # dealt to the funds in turn
        self._plan: list[tuple[ClientOrder, OrderType]] = [(order, "moc") for order in mocs]
        self._plan += [(order, "loc") for order in self._draw_locs(mocs)]
        self._plan.sort(reverse=True)  # latest first, so that `pop` gives the next order

    def _draw_locs(self, mocs: list[ClientOrder]) -> Iterator[ClientOrder]:
        """Yields the fund's LOC orders, which all come before the first message."""
        random = self.random.random
        lot = self.stock.lot
        first = max(self.conditions.start, self.conditions.rules.entry_from)
        last = self.conditions.rules.imbalance_from
        if first >= last:
            return
        for side in SIDES:
            moc_shares = sum(order.qty for order in mocs if order.side == side and order.time < last)
            for _ in range(_LOCS_PER_SIDE):
                time = time_between(random, first, last)
                shares = moc_shares * _LARGEST_LOC * random()
                lots = int(shares / lot + random())  # rounded up or down at random
                if lots:
                    yield ClientOrder(time, side, lots * lot)

    def first_wake(self) -> Time | None:
        if not self._plan:
            return None
        planned, _ = self._plan[-1]
        return planned.time

    def next_wake(self, now: Time) -> Time | None:
        return self.first_wake()

    def wake(self, view: PublicView) -> list[Command]:
        brokers = self.conditions.market.brokers
        any_broker = brokers[int(self.random.random() * len(brokers))]
        planned, type = self._plan.pop()
        price = None
        if type == "loc":
            price = valid_price(self.conditions.anchor(view) * (1 + SIGN[planned.side] * _LOC_THROUGH))
        order = self.order(view, planned.side, type, planned.qty, price)
        # MOC orders on the imbalance's side use the fund's own broker. Any other order uses a broker drawn at random.
        if type == "moc" and planned.side == self._heavy_side:
            return [order]
        return [replace(order, broker=any_broker)]
