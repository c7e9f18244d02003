"""Prices that follow the quote: the cap (3.5), dark and pegged prices (4.1), and those of SDL orders (4.4).

An SDL order seeks dark liquidity. `sign` is 1 for a buy and -1 for a sell.
"""

from typing import NamedTuple

from engine.model.packing import packed
from engine.model.prices import CENT, DOLLAR, MAX_PRICE, MIN_PRICE, Price, add_ticks, passive_tick, tick_number
from engine.model.rulebooks import Rulebook

# How far an order with no price may trade through the quote, for a quote under each of these prices.
_ROOM_UNDER = {DOLLAR: 10 * CENT, 5 * DOLLAR: 25 * CENT, 50 * DOLLAR: 50 * CENT, 100 * DOLLAR: DOLLAR}
_MOST_ROOM = 5 * DOLLAR
_NO_BOUND = {1: 1_000 * MAX_PRICE, -1: 0}  # by sign: a price that holds no order back


class Quote(NamedTuple):
    """Our own bid and ask, the away markets', and the better of each: the national quote (2.2)."""

    bid: Price | None
    ask: Price | None
    away_bid: Price | None
    away_ask: Price | None
    national_bid: Price | None
    national_ask: Price | None

    @property
    def locked(self) -> bool:
        """Whether the national bid is at or above the national ask."""
        return bool(self.national_bid and self.national_ask and self.national_bid >= self.national_ask)

    def national(self, sign: int) -> tuple[Price | None, Price | None]:
        """Returns the national quote on an order's own side, and on the opposite one."""
        return (self.national_bid, self.national_ask) if sign > 0 else (self.national_ask, self.national_bid)


def make_quote(bid: Price | None, ask: Price | None, away_bid: Price | None, away_ask: Price | None) -> Quote:
    national_bid = bid or away_bid
    if bid and away_bid:
        national_bid = max(bid, away_bid)
    national_ask = ask or away_ask
    if ask and away_ask:
        national_ask = min(ask, away_ask)
    return packed(Quote, (bid, ask, away_bid, away_ask, national_bid, national_ask))


def less_aggressive(sign: int, one: Price, other: Price) -> Price:
    return min(one, other) if sign > 0 else max(one, other)


def cap(sign: int, quote: Quote, last_sale: Price) -> Price:
    """Returns the limit that the exchange gives to an order sent with no price."""
    _, opposite = quote.national(sign)
    start = opposite or last_sale
    return passive_tick(max(MIN_PRICE, start + sign * _room_from(start)), sign)


def _room_from(price: Price) -> Price:
    for ceiling, room in _ROOM_UNDER.items():
        if price < ceiling:
            return room
    return _MOST_ROOM


def dark_bound(type: str, offset: int, conditional: bool, sign: int, quote: Quote, rules: Rulebook) -> Price | None:
    """Returns the price that a dark order would have with no limit of its own, or None while it cannot trade.

    A `conditional` dark limit has a minimum size in force, and stays one tick short of our opposite quote.
    """
    if type == "dark":
        our_opposite, away_opposite = (quote.ask, quote.away_ask) if sign > 0 else (quote.bid, quote.away_bid)
        bound = away_opposite or _NO_BOUND[sign]
        if conditional and our_opposite:
            bound = less_aggressive(sign, bound, add_ticks(our_opposite, -sign))
        return None if sign > 0 and bound <= 0 else bound
    price = None if quote.locked else _peg_price(type, offset, sign, quote, rules.narrow_pegs_at_midpoint)
    if price is None or (sign > 0 and price <= 0):
        return None
    return max(MIN_PRICE, price)


def _peg_price(type: str, offset: int, sign: int, quote: Quote, narrow_at_midpoint: bool) -> Price | None:
    own, opposite = quote.national(sign)
    midpoint = None
    spread = None  # in ticks
    if own and opposite:
        midpoint = (own + opposite) // 2
        spread = abs(tick_number(own) - tick_number(opposite))
    if type == "peg_mid":
        return midpoint
    if type == "peg_market":
        if narrow_at_midpoint and not offset and spread == 1:
            return midpoint
        ticks_inside = max(1, -offset)
        return add_ticks(opposite, -sign * ticks_inside) if opposite else None
    if not own:
        return None
    if type == "peg_mpi":  # minimum price improvement: one tick better than its own side's quote
        if spread is not None and spread <= 2:
            return midpoint if narrow_at_midpoint else own
        return add_ticks(own, sign)
    # What is left is a primary peg.
    if offset > 0 and spread == 1:
        return midpoint
    price = add_ticks(own, sign * offset)
    return less_aggressive(sign, price, add_ticks(opposite, -sign)) if opposite else price


def seeking_bound(type: str, sign: int, quote: Quote) -> Price:
    """Returns the worst price at which an SDL order may trade, its own limit aside."""
    own, opposite = quote.national(sign)
    if not opposite:
        return _NO_BOUND[sign]
    our_opposite = quote.ask if sign > 0 else quote.bid
    if type == "sdl2" and opposite != our_opposite:
        return opposite
    inside = add_ticks(opposite, -sign)
    if own and inside == own:  # the spread is one tick, so only the midpoint is inside it
        return (own + opposite) // 2
    return inside


def within_limit(type: str, sign: int, bound: Price | None, limit: Price) -> Price | None:
    """Returns the bound, held back to the limit. A midpoint peg is not held back, but gets None and waits."""
    if bound is None or (type == "peg_mid" and (bound - limit) * sign > 0):
        return None
    return less_aggressive(sign, bound, limit)
