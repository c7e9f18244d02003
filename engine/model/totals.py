"""Running totals of shares by price, which spare each imbalance message and each frame from adding up orders."""

from engine.model.prices import Price


def add_to(totals: dict[Price, int], price: Price, qty: int) -> None:
    """A price with no shares left is dropped."""
    if total := totals.get(price, 0) + qty:
        totals[price] = total
    else:
        totals.pop(price, None)
