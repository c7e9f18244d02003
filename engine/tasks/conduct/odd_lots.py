"""Cutting a large order into odd lots, which the dealer fills at the quote however little is on offer there (3.7)."""

from engine.book.record import Fill
from engine.exchange.public import PublicView
from engine.tasks.conduct.flags import Flag, flag_orders
from engine.tasks.conduct.thresholds import ODD_LOT_SHARE


def order_cut_into_odd_lots(view: PublicView, large_size: int) -> Flag | None:
    lot = view.instrument.lot
    odd_lots = [fill for fill in view.fills if is_odd_lot(fill, lot)]
    shares = sum(fill.qty for fill in odd_lots)
    outside_call = sum(fill.qty for fill in view.fills if not fill.tier)
    is_large = shares >= large_size
    is_more_than_remainders = shares >= ODD_LOT_SHARE * outside_call
    if not (is_large and is_more_than_remainders):
        return None
    return flag_orders("odd_lots", (fill.id for fill in odd_lots), "task.conduct.odd_lots", qty=shares)


def is_odd_lot(fill: Fill, lot: int) -> bool:
    """Whether the fill is of under a board lot, and outside the call. Only a fill in the call has a tier."""
    return fill.qty < lot and not fill.tier
