"""Where each leg of a basket stands, from public facts and the trader's own orders."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import NamedTuple

from engine.analysis.listings import Listing, Listings
from engine.analysis.viewer import Viewer
from engine.auction.imbalance import net_buys_of
from engine.exchange.exchange import Exchange
from engine.model.commands import SIGN, Side
from engine.model.prices import Price
from engine.model.times import Time
from engine.simulation.run import Run
from engine.simulation.scenario import Leg
from engine.simulation.stock import Stock
from engine.tasks.own_imbalance import own_net_buys
from engine.tasks.position import Position, position
from engine.tasks.score import BASIS_POINTS, arrival_price, task_of, task_start


@dataclass(eq=False, slots=True, kw_only=True)
class LegRow(Listing):
    side: Side
    target: int
    prev_close: Price
    adv: float | None  # the average daily volume
    start: Time
    held: Position = Position()  # noqa: RUF009
    working: int = 0
    arrival: Price = 0
    own_net_buys: int = 0  # the trader's own part of the message

    @property
    def done(self) -> int:
        return self.held.shares * SIGN[self.side]

    @property
    def left(self) -> int:
        """The shares that are neither filled nor in an order."""
        return max(0, self.target - self.done - self.working)

    @property
    def day_percent(self) -> float | None:
        return 100 * self.target / self.adv if self.adv else None

    @property
    def help(self) -> int | None:
        """Other people's imbalance, positive when it is on the other side and so helps this leg to fill."""
        if self.message is None:
            return None
        others_net_buys = net_buys_of(self.message) - self.own_net_buys
        return -SIGN[self.side] * others_net_buys

    @property
    def cost(self) -> Price:
        """The cost of the fills so far, against the arrival price."""
        return -self.held.profit(self.arrival)

    @property
    def cost_bps(self) -> float | None:
        return BASIS_POINTS * self.cost / (self.held.traded * self.arrival) if self.held.traded else None

    def clear(self) -> None:
        Listing.clear(self)
        self.held = Position()
        self.working = 0
        self.own_net_buys = 0

    def read(self, exchange: Exchange, viewer: Viewer) -> None:
        has_news = self.events != len(exchange.events)
        earlier_message = self.message
        Listing.read(self, exchange, viewer)
        if self.message and self.message is not earlier_message:
            self.own_net_buys = own_net_buys(self.message, viewer.participant, exchange.events)
        if has_news:
            view = exchange.view(viewer.participant)
            self.held = position(view.fills)
            self.arrival = arrival_price(view, self.start)
            self.working = view.working(self.side)


class Totals(NamedTuple):
    """Money is in price units, and percentages of the basket are by value at the previous close."""

    value: Price
    done_percent: float
    working_percent: float
    net_cash: Price  # bought less sold, so far
    net_target: Price  # the same, once all is done
    cost: Price
    cost_bps: float | None


def leg_rows(run: Run, participant: str) -> Listings[LegRow]:
    rows = [_leg_row(run, leg) for leg in task_of(run.scenario).legs]
    return Listings(run, Viewer(participant, public=True), rows)


def _leg_row(run: Run, leg: Leg) -> LegRow:
    instrument = run.instruments[leg.symbol]
    market = run.scenario.markets.get(leg.symbol)
    return LegRow(
        leg.symbol,
        side=leg.side,
        target=leg.qty,
        prev_close=instrument.prev_close,
        adv=Stock(instrument, market).adv if market else None,
        start=task_start(run.scenario),
    )


def totals(rows: Collection[LegRow]) -> Totals:
    value = sum(row.target * row.prev_close for row in rows)
    done_value = sum(min(row.done, row.target) * row.prev_close for row in rows)
    working_value = sum(row.working * row.prev_close for row in rows)
    traded_value = sum(row.held.traded * row.arrival for row in rows)
    cost = sum(row.cost for row in rows)
    return Totals(
        value=value,
        done_percent=100 * done_value / value,
        working_percent=100 * working_value / value,
        net_cash=-sum(row.held.cash for row in rows),
        net_target=sum(SIGN[row.side] * row.target * row.prev_close for row in rows),
        cost=cost,
        cost_bps=BASIS_POINTS * cost / traded_value if traded_value else None,
    )
