"""Whether a price has come close enough to the edge of a band, or gone beyond it, for that edge to matter."""

from engine.auction.curves import Band
from engine.model.prices import Price

_PARTS = 4  # the outer quarters of a band are near its edges


def nears_low(price: Price, band: Band) -> bool:
    low, _ = band
    return price <= low + _margin(band)


def nears_high(price: Price, band: Band) -> bool:
    _, high = band
    return price >= high - _margin(band)


def _margin(band: Band) -> Price:
    low, high = band
    return max(0, high - low) // _PARTS
