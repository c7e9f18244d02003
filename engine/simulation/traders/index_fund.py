"""Index funds must trade at the close whatever it is. They bring the MOC flow, nearly all before the first message."""

from dataclasses import replace

from engine.exchange.public import PublicView
from engine.model.commands import OPPOSITE, SIGN, Command, OrderType, Side
from engine.model.times import MILLISECOND, Time
from engine.simulation.traders.conditions import Conditions, valid_price
from engine.simulation.traders.trader import Trader

_SLICES = 5  # a side
_PROTECTION = 0.02  # a cautious fund's LOC goes this far through the market


class IndexFund(Trader):
    prefix = "IX"

    def __init__(self, conditions: Conditions, number: int, broker: str) -> None:
        super().__init__(conditions, number, broker)
        market, funds = conditions.market, conditions.market.index_funds
        self._plan: list[tuple[Time, Side, OrderType, int]] = []
        totals = {market.side: market.paired + market.imbalance, OPPOSITE[market.side]: market.paired}
        for side, total in totals.items():
            share = self._lots_of(total, number + 1, funds) - self._lots_of(total, number, funds)
            cuts = [0, *sorted(self._lots_of(share, self.random.random(), 1) for _ in range(_SLICES - 1)), share]
            for index in range(_SLICES):
                if qty := cuts[index + 1] - cuts[index]:
                    late = index == _SLICES - 1 and qty * _SLICES <= share
                    self._plan.append((self._when(early=index == 0, late=late), side, "moc", qty))
            for _ in range(3 if total else 0):
                qty = conditions.shares(total / conditions.size / funds * 0.04 * self.random.random())
                self._plan.append((self._when(early=False, late=False), side, "loc", qty))
        self._plan = sorted((step for step in self._plan if step[0] < conditions.rules.moc_until), reverse=True)

    def _lots_of(self, total: int, part: float, whole: int) -> int:
        """part/whole of the total, in board lots unless it is all of it."""
        return total if part == whole else int(total * part / whole) // self.conditions.lot * self.conditions.lot

    def _when(self, *, early: bool, late: bool) -> Time:
        rules, draw = self.conditions.rules, self.random.random()
        first, last = max(self.conditions.start, rules.entry_from), rules.imbalance_from
        if late and rules.modern_close:
            first, last = max(first, rules.imbalance_from), rules.freeze_from
        return first if early else first + int(max(0, last - first) // MILLISECOND * draw) * MILLISECOND

    def first_wake(self) -> Time | None:
        return self._plan[-1][0] if self._plan else None

    def next_wake(self, now: Time) -> Time | None:
        return self.first_wake()

    def wake(self, view: PublicView) -> list[Command]:
        _, side, type, qty = self._plan.pop()
        price = valid_price(view.reference * (1 + SIGN[side] * _PROTECTION)) if type == "loc" else None
        order, market = self.order(view, side, type, qty, price), self.conditions.market
        # The funds' own flow goes through their own brokers. The other side comes from all over the street.
        broker = market.brokers[int(self.random.random() * len(market.brokers))]
        return [order if side == market.side and type == "moc" else replace(order, broker=broker)]
