"""Shares by price. Levels keep their totals, so that a message or a frame never counts orders."""

from engine.model.prices import Price


def add_to(totals: dict[Price, int], price: Price, qty: int) -> None:
    """A price with no shares left is dropped."""
    if total := totals.get(price, 0) + qty:
        totals[price] = total
    else:
        totals.pop(price, None)
