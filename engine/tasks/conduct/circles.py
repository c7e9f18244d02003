"""The circles of seats round which shares went: two seats that traded both ways, or a longer ring."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from engine.exchange.exchange import Exchange
from engine.model.events import Trade
from engine.model.orders import Order
from engine.model.participants import guest_of


class SeatTrade(NamedTuple):
    """A trade outside the call, between two different seats."""

    seller: str
    buyer: str
    sell: Order
    buy: Order
    trade: Trade

    @property
    def incoming(self) -> Order:
        """The order that was entered later."""
        return max(self.sell, self.buy, key=lambda order: (order.request.time, order.sequence))

    @property
    def resting(self) -> Order:
        return self.buy if self.incoming is self.sell else self.sell

    def order_of(self, seat: str) -> Order:
        return self.sell if seat == self.seller else self.buy


class Circle(NamedTuple):
    seats: tuple[str, ...]
    trades: list[SeatTrade]  # in order

    @property
    def passes(self) -> list[list[SeatTrade]]:
        """A pass is all that one seat sold to the next, until another seat's turn came."""
        return [list(in_turn) for _, in_turn in groupby(self.trades, key=lambda sale: sale.seller)]

    @property
    def laps(self) -> int:
        """The fewest passes that any of its seats made."""
        passes_by_seller = Counter(one_pass[0].seller for one_pass in self.passes)
        return min(passes_by_seller.values())

    @property
    def shares_round(self) -> int:
        """The shares that went all the way round."""
        return min(shares_of(self.sales_by(seat)) for seat in self.seats)

    def trades_of(self, seat: str) -> list[SeatTrade]:
        return [sale for sale in self.trades if seat in (sale.seller, sale.buyer)]

    def sales_by(self, seat: str) -> list[SeatTrade]:
        return [sale for sale in self.trades if sale.seller == seat]

    def purchases_by(self, seat: str) -> list[SeatTrade]:
        return [sale for sale in self.trades if sale.buyer == seat]


def shares_of(trades: Iterable[SeatTrade]) -> int:
    return sum(sale.trade.qty for sale in trades)


def circles_through(seat: str, exchange: Exchange) -> Iterator[Circle]:
    """Yields each pair in which the seat traded both ways, and then its ring, if it is in one."""
    yield from pairs_with(seat, exchange)
    if ring := _ring_through(seat, exchange):
        yield ring


def pairs_with(seat: str, exchange: Exchange) -> Iterator[Circle]:
    by_classmate: defaultdict[str, list[SeatTrade]] = defaultdict(list)
    for sale in _trades_with_seats(seat, exchange):
        classmate = sale.buyer if sale.seller == seat else sale.seller
        by_classmate[classmate].append(sale)
    for classmate, trades in by_classmate.items():
        if {sale.seller for sale in trades} == {seat, classmate}:
            yield Circle((seat, classmate), trades)


def joined(circles: Sequence[Circle]) -> Circle:
    seats = dict.fromkeys(seat for circle in circles for seat in circle.seats)
    trades = [sale for circle in circles for sale in circle.trades]
    return Circle(tuple(seats), sorted(trades, key=lambda sale: sale.trade.number))


def _ring_through(seat: str, exchange: Exchange) -> Circle | None:
    """Follows each seat to the one that bought most from it. A ring comes back to the first, by two others or more."""
    seats: list[str] = []
    trades: list[SeatTrade] = []
    seller = seat
    while seller not in seats:
        sales = _sales_to_main_buyer(seller, exchange)
        if not sales:
            return None
        seats.append(seller)
        trades += sales
        seller = sales[0].buyer
    is_a_pair = len(seats) == 2
    if seller != seat or is_a_pair:
        return None
    trades.sort(key=lambda sale: sale.trade.number)
    return Circle(tuple(seats), trades)


def _sales_to_main_buyer(seller: str, exchange: Exchange) -> Sequence[SeatTrade]:
    by_buyer: defaultdict[str, list[SeatTrade]] = defaultdict(list)
    for sale in _trades_with_seats(seller, exchange):
        if sale.seller == seller:
            by_buyer[sale.buyer].append(sale)
    return max(by_buyer.values(), key=shares_of, default=())


def _trades_with_seats(seat: str, exchange: Exchange) -> Iterator[SeatTrade]:
    """A busted trade is not among them, since it has left the seat's fills."""
    record = exchange.record
    for number in record.fill_numbers[seat]:
        trade = record.trades[number - 1]
        if trade.tier or not trade.buy or not trade.sell:
            continue
        seller = guest_of(trade.sell)
        buyer = guest_of(trade.buy)
        if seller and buyer and seller != buyer:
            yield SeatTrade(seller, buyer, _order(trade.sell, exchange), _order(trade.buy, exchange), trade)


def _order(id: str, exchange: Exchange) -> Order:
    order = exchange.ledger.find(id)
    assert order is not None  # it has traded
    return order
