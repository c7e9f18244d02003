"""The edges of the extension band, and of the acceptance limits during an extension, as lines of the chart."""

from bisect import bisect_right
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import lru_cache
from operator import itemgetter

from engine.analysis.nearing import nears_high, nears_low
from engine.auction.curves import Band
from engine.auction.imbalance import acceptance_limits, closing_band
from engine.exchange.public import PublicView
from engine.model.prices import Price
from engine.model.rulebooks import Rulebook
from engine.model.times import Time
from gui.panels.chart_series import Points, last_sales, vwaps

_SAMPLES_PER_POINT = 4  # the band is slow to work out, and moves little

_Bands = list[tuple[Time, Band]]


def band_lines(view: PublicView, times: Sequence[Time], prices: Points, *, forced: bool) -> dict[str, Points]:
    """Returns a line for each edge that one of the prices has ever neared, or with `forced`, for every edge."""
    if view.instrument.kind != "equity" and not forced:
        return {}
    call_at = view.rules.call_at
    known = [(time, price) for time, price in prices if price and time >= times[0]]
    before_call = [(time, price) for time, price in known if time <= call_at]
    lines = _edges("band", _closing_bands(view, times), before_call, forced=forced)
    if view.delayed:
        in_extension = [(time, price) for time, price in known if time >= call_at]
        lines |= _edges("limit", [(call_at, _acceptance_limits(view))], in_extension, forced=forced)
    return lines


def _edges(name: str, bands: _Bands, prices: Iterable[tuple[Time, Price]], *, forced: bool) -> dict[str, Points]:
    shows_low = forced
    shows_high = forced
    for time, price in prices:
        _, band = bands[max(0, bisect_right(bands, time, key=itemgetter(0)) - 1)]
        shows_low = shows_low or nears_low(price, band)
        shows_high = shows_high or nears_high(price, band)
    edges: dict[str, Points] = {}
    if shows_low:
        edges[f"{name}_low"] = [(time, low) for time, (low, _) in bands]
    if shows_high:
        edges[f"{name}_high"] = [(time, high) for time, (_, high) in bands]
    return edges


def _closing_bands(view: PublicView, times: Sequence[Time]) -> _Bands:
    """Returns, for moments up to the call, the band of prices at which a close would start no extension."""
    until = min(times[-1], view.rules.call_at)
    moments = [*(time for time in times[::_SAMPLES_PER_POINT] if time < until), until]
    band_at = _band_finder(view.rules)
    bands = []
    for (time, sale), (_, vwap) in zip(last_sales(view, moments), vwaps(view, moments), strict=True):
        bands.append((time, band_at(sale or 0, vwap)))
    return bands


@lru_cache(maxsize=1)
def _band_finder(rules: Rulebook) -> Callable[[Price, Price | None], Band]:
    """Returns a cached function that gives the band, since each drawing asks for nearly the same bands as the last."""

    @lru_cache(maxsize=256)
    def band_at(last_sale: Price, vwap: Price | None) -> Band:
        return closing_band(last_sale, None if vwap is None else Fraction(vwap), rules)

    return band_at


def _acceptance_limits(view: PublicView) -> Band:
    """Returns the extension's limits. The call moves the last sale, so after it they come from the last message."""
    last_sale = view.messages[-1].reference if view.close else view.last_sale
    return acceptance_limits(last_sale, view.rules)
