"""The imbalance message (6), the pegged LOC's price (5.2) and the extension's distances (8.1, 8.4)."""

from collections.abc import Mapping
from fractions import Fraction
from math import ceil, floor

from engine.auction.curves import Band
from engine.auction.depth import Depth
from engine.auction.price import indicative_price
from engine.model.commands import SIGN, Side
from engine.model.events import Imbalance
from engine.model.prices import MIN_PRICE, Price, ceil_tick, floor_tick, round_half_up, tick_size
from engine.model.rulebooks import Rulebook
from engine.model.times import Time


def pegged_bound(sign: int, reference: Price) -> Price:
    """Returns the most aggressive price of a pegged LOC.

    A reference between two ticks is rounded up for a buy and down for a sell, so the order stays in the message.
    """
    return ceil_tick(reference) if sign > 0 else floor_tick(reference)


def pegged_price(limit: Price, sign: int, reference: Price) -> Price:
    bound = pegged_bound(sign, reference)
    return min(limit, bound) if sign > 0 else max(limit, bound)


def counts_in_message(price: Price, sign: int, reference: Price) -> bool:
    """An LOC counts if it is priced at or through the reference."""
    return (price - reference) * sign >= 0


def side_and_size(net_buys: int) -> tuple[Side | None, int]:
    """Turns the shares to buy less those to sell into a side and a size, as a message gives them."""
    if net_buys > 0:
        return "buy", net_buys
    if net_buys < 0:
        return "sell", -net_buys
    return None, 0


def net_buys_of(message: Imbalance) -> int:
    """Returns a message's imbalance as the shares to buy less those to sell."""
    return SIGN[message.side] * message.qty if message.side else 0


def _variation(near: Price, reference: Price) -> int:
    """Returns how far the near price is from the reference, in hundredths of a percent."""
    return round_half_up(10_000 * abs(near - reference), reference) // reference


def four_field_message(time: Time, symbol: str, buys: Depth, sells: Depth, reference: Price) -> Imbalance:
    """`buys` and `sells` are the MOC and LOC orders."""
    side, qty = side_and_size(buys.at(reference, SIGN["buy"]) - sells.at(reference, SIGN["sell"]))
    return Imbalance(time, symbol, reference, side, qty)


def ten_field_message(
    time: Time,
    symbol: str,
    closing: tuple[Depth, Depth],
    displayed: tuple[Mapping[Price, int], Mapping[Price, int]],
    reference: Price,
    last_sale: Price,
    lot: int,
) -> Imbalance:
    buys, sells = closing
    bids, asks = displayed
    demand = buys.at(reference, SIGN["buy"])
    supply = sells.at(reference, SIGN["sell"])
    side, qty = side_and_size(demand - supply)
    market_side, market_qty = side_and_size(buys.market - sells.market)
    near = indicative_price(buys.plus(bids), sells.plus(asks), last_sale, lot)
    return Imbalance(
        time,
        symbol,
        reference,
        side,
        qty,
        full=True,
        paired=min(demand, supply),
        market_side=market_side,
        market_qty=market_qty,
        near=near,
        far=indicative_price(buys, sells, last_sale, lot),
        variation=_variation(near, reference) if near else None,
    )


def _band(centre: Price | Fraction, percent: Fraction, ticks: int) -> Band:
    """Returns the lowest and highest tick within `percent` or `ticks` of the centre, whichever reaches further."""
    distance = max(centre * percent / 100, Fraction(ticks * tick_size(centre)))
    low = ceil_tick(max(MIN_PRICE, ceil(centre - distance)))
    high = floor_tick(floor(centre + distance))
    return low, high


def extension_band(centre: Price | Fraction, rules: Rulebook) -> Band:
    return _band(centre, rules.extension_percent, rules.extension_ticks)


def acceptance_limits(last_sale: Price, rules: Rulebook) -> Band:
    low, high = _band(last_sale, rules.acceptance_percent, rules.acceptance_ticks)
    # A band too narrow to hold a tick comes back with its ends swapped. It is widened to the ticks on either side.
    return min(low, high), max(low, high)


def closing_band(last_sale: Price, vwap: Fraction | None, rules: Rulebook) -> Band:
    """Returns the prices that need no extension. If the last sale and the VWAP are far apart, low is above high."""
    bands = [extension_band(centre, rules) for centre in (last_sale, vwap) if centre is not None]
    return max(low for low, _ in bands), min(high for _, high in bands)
