"""The call, staged: all that a painter needs to draw any moment of it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from engine.auction.call import Call, run_call
from engine.auction.curves import Band
from engine.auction.imbalance import acceptance_limits
from engine.auction.ranks import Rank
from engine.auction.tiers import TIERS
from engine.exchange.exchange import Exchange
from engine.exchange.public import PublicView
from engine.model.commands import SIDES, Side
from engine.model.phrases import Phrase, phrase
from engine.model.prices import Price
from engine.model.times import Time
from engine.picture.allocation import Marking, TierBlock, bar_of, final_queue, search_queue, tier_blocks
from engine.picture.bars import DETAIL, Bar, span_for
from engine.picture.beats import Beat, BeatKind, plan_beats
from engine.picture.search import TriedPrice, search, try_price

Ending = Literal["traded", "no_trade", "delayed"]


@dataclass(frozen=True, slots=True)
class Staging:
    """One call, ready to paint. It holds no order id but the viewer's own, and does not grow with the orders."""

    ending: Ending
    time: Time
    price: Price  # the close; if the call is delayed, the price that was too far
    volume: int
    left_side: Side | None
    left: int  # shares that were willing to trade at that price, and found nobody
    band: Band | None  # the prices at which the call may run, where that binds the search
    span: int
    start: TriedPrice  # where the search begins
    tried: Sequence[TriedPrice]
    search_bars: Mapping[Side, Bar]
    final_bars: Mapping[Side, Bar]  # with the closing offsets and passive pegged LOC orders that the price lets in
    willing: Mapping[Side, int]  # the solid part of each final bar
    tiers: Sequence[TierBlock]
    beats: Sequence[Beat]
    headline: Phrase
    subtitle: Phrase

    @property
    def value(self) -> int:
        """The value of the shares that traded, in price units."""
        return self.volume * self.price

    @property
    def seconds(self) -> float:
        return self.beats[-1].end

    def beat_at(self, seconds: float) -> Beat:
        return next((beat for beat in self.beats if seconds < beat.end), self.beats[-1])

    def progress(self, kind: BeatKind, seconds: float, index: int | None = None) -> float:
        """Returns how far that beat has come, from 0 to 1. It is always 0 for a beat that this call does not have."""
        for beat in self.beats:
            if beat.kind == kind and (index is None or index == beat.step):
                return beat.progress(seconds)
        return 0.0

    def tiers_filled(self, seconds: float) -> dict[int, float]:
        """Returns how full each of the six tiers is, from 0 to 1.

        A tier that trades nothing counts as full once a later tier, or the result, has begun.
        """
        filled = {}
        later_has_begun = self.progress("result", seconds) > 0
        traded = {tier.number for tier in self.tiers}
        for number in reversed(TIERS):
            if number in traded:
                filled[number] = self.tier_progress(number, seconds)
                later_has_begun = later_has_begun or filled[number] > 0
            else:
                filled[number] = 1.0 if later_has_begun else 0.0
        return filled

    def tier_progress(self, number: int, seconds: float) -> float:
        """How much of that tier has filled."""
        for index, tier in enumerate(self.tiers):
            if tier.number == number:
                return self.progress("tier", seconds, index)
        return 0.0


def stage_close(exchange: Exchange, marking: Marking, detail: int = DETAIL) -> Staging | None:
    """Returns the staging of the call that ran, which anybody may see, or None before the call."""
    call = exchange.call
    close = exchange.day.close
    if call is None or close is None:
        return None
    if call.pricing is None:
        headline = phrase("picture.result.no_trade")
        subtitle = phrase("picture.result.last_sale", price=call.price)
    else:
        headline = phrase("picture.result.traded", value=call.volume * call.price, price=call.price)
        subtitle = phrase("picture.result.shares", qty=call.volume)
    ending: Ending = "traded" if call.pricing else "no_trade"
    return _stage(exchange, call, ending, close.time, call.auction.limits, marking, detail, headline, subtitle)


def stage_delay(exchange: Exchange, marking: Marking) -> Staging | None:
    """The search that ran into the band. It shows the hidden book, so it is for the Trainer view alone.

    The exchange keeps no call that was put off, so it is run again on the orders of before the delay. None if they no
    longer give the price that was announced, as when a closing offset has since been cancelled.
    """
    delayed = exchange.day.delayed
    if delayed is None or exchange.day.close:
        return None
    now = exchange.auction()
    buys = [entry for entry in now.buys if entry.since < delayed.time]
    sells = [entry for entry in now.sells if entry.since < delayed.time]
    call = run_call(now._replace(buys=buys, sells=sells, limits=None))
    if call.pricing is None or call.price != delayed.price:
        return None
    low, high = exchange.closing_band
    headline = phrase("picture.result.delayed", at=exchange.rules.extension_until)
    if low <= high:
        subtitle = phrase("picture.result.outside", price=call.price, low=low, high=high)
    else:
        subtitle = phrase("picture.result.no_band", price=call.price)
    return _stage(exchange, call, "delayed", delayed.time, (low, high), marking, DETAIL, headline, subtitle)


def _stage(
    exchange: Exchange,
    call: Call,
    ending: Ending,
    time: Time,
    band: Band | None,
    marking: Marking,
    detail: int,
    headline: Phrase,
    subtitle: Phrase,
) -> Staging:
    closed_after_delay = exchange.day.close and exchange.day.delayed
    reference = call.auction.last_sale if closed_after_delay else exchange.reference
    tried = search(call, reference, band) if call.pricing else []
    start = tried[0] if tried else try_price(call, reference, band)
    searched = {side: search_queue(call, side) for side in SIDES}
    queues = {side: final_queue(call, side, searched[side]) for side in SIDES}
    willing = {side: _willing(call.ranks[side]) for side in SIDES}
    lengths = [attempt.shares(side) for attempt in (start, *tried) for side in SIDES]
    span = span_for(*lengths, *willing.values())
    if not any(lengths):
        span = span_for(*(sum(entry.qty for entry in queue) for queue in searched.values()))
    tiers = tier_blocks(call, queues, marking) if ending == "traded" else []
    long_side = max(SIDES, key=willing.__getitem__)
    left = willing[long_side] - call.volume
    return Staging(
        ending=ending,
        time=time,
        price=call.price,
        volume=call.volume if ending == "traded" else 0,
        left_side=long_side if left else None,
        left=left,
        band=band,
        span=span,
        start=start,
        tried=tried,
        search_bars={side: bar_of(searched[side], span, marking, detail) for side in SIDES},
        final_bars={side: bar_of(queues[side], span, marking, detail) for side in SIDES},
        willing=willing,
        tiers=tiers,
        beats=plan_beats(call, tried, tiers, band if ending == "delayed" else None),
        headline=headline,
        subtitle=subtitle,
    )


def _willing(ranks: Sequence[Rank]) -> int:
    """Returns the shares willing to trade. A closing offset or a passive pegged LOC counts only as far as it filled."""
    return sum(rank.given if rank.kind in ("closing_offset", "passive") else rank.shares for rank in ranks)


def how_it_moved(view: PublicView) -> Phrase | None:
    """Says how the close differs from the last price that the market was told. Returns None if it does not."""
    close = view.close
    if close is None or not close.qty:
        return None
    if view.delayed and view.message:
        low, high = acceptance_limits(view.message.reference, view.rules)  # its reference is the last sale (8.2)
        key = "picture.gap.unmoved" if view.delayed.price == close.price else "picture.gap.recovered"
        return phrase(key, found=view.delayed.price, price=close.price, low=low, high=high)
    near = view.message.near if view.message else None
    if near is None or near == close.price:
        return None
    return phrase("picture.gap.above" if close.price > near else "picture.gap.below", gap=abs(close.price - near))
