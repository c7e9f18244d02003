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
        display = order.terms.display or order.lots
        spread = order.terms.display_range
        if spread:
            earlier = self.stored.get(order.id, ())
            fewest = max(1, -((spread - display) // lot))
            most = (display + spread) // lot
            if order.refills < len(earlier) and fewest * lot <= earlier[order.refills] <= most * lot:
                display = earlier[order.refills]
            else:
                digest = sha256(f"{self.stream}/{order.id}/{order.refills}".encode(errors="replace")).digest()
                display = lot * (fewest + int.from_bytes(digest) % (most - fewest + 1))
        order.refills += 1
        return min(display, order.lots)
