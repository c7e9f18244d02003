"""How much an iceberg shows (3.3)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from hashlib import sha256

from engine.model.orders import Order


@dataclass(frozen=True, slots=True)
class Refills:
    """Each order has its own random stream, so no other order changes its draws."""

    stream: str = ""
    stored: Mapping[str, Sequence[int]] = field(default_factory=dict)  # a saved run's displays, by order id

    def draw(self, order: Order, lot: int) -> int:
        """Returns the shares that the order shows next."""
        display = order.terms.display or order.lots
        if order.terms.display_range:
            display = self._vary(order, display, order.terms.display_range, lot)
        order.refills += 1
        return min(display, order.lots)

    def _vary(self, order: Order, display: int, spread: int, lot: int) -> int:
        """Returns a size in whole board lots within `spread` shares of `display`. A saved run's size is used first."""
        fewest_lots = max(1, (display - spread + lot - 1) // lot)  # rounded up
        most_lots = (display + spread) // lot
        stored = self.stored.get(order.id, ())
        if order.refills < len(stored) and fewest_lots * lot <= stored[order.refills] <= most_lots * lot:
            return stored[order.refills]
        digest = sha256(f"{self.stream}/{order.id}/{order.refills}".encode(errors="replace")).digest()
        choices = most_lots - fewest_lots + 1
        return lot * (fewest_lots + int.from_bytes(digest) % choices)
