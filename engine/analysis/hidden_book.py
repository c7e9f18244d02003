"""The shares that only a trainer sees, by price."""

from collections.abc import Mapping
from typing import NamedTuple

from engine.exchange.exchange import Exchange
from engine.model.commands import Side
from engine.model.prices import Price


class HiddenSide(NamedTuple):
    moc: int = 0
    loc: Mapping[Price, int] = {}
    pegged_loc: Mapping[Price, int] = {}  # by the price at which they count now
    offsets: Mapping[Price, int] = {}
    reserves: Mapping[Price, int] = {}
    dark: Mapping[Price, int] = {}  # by executable price, as the pegs are
    pegs: Mapping[Price, int] = {}


def hidden_side(exchange: Exchange, side: Side) -> HiddenSide:
    closing = exchange.closing
    book = exchange.book
    pool = book.pools[side]
    return HiddenSide(
        moc=closing.market[side],
        loc=closing.limits[side],
        pegged_loc=closing.pegged_at(side, exchange.reference),
        offsets=closing.offsets[side],
        reserves=book.ladders[side].reserves,
        dark=pool.shares(book.quote, pegs=False),
        pegs=pool.shares(book.quote, pegs=True) if exchange.now < exchange.rules.call_at else {},
    )
