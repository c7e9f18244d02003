"""Why a figure is what it is, in this lesson's own numbers."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from engine.analysis import explaining as why
from engine.analysis.explaining.answer import line, listed
from engine.exchange.official import weighted_quotes
from engine.files.scenarios.lesson_figures import FIGURES, Figure, Value
from engine.model.commands import SIDES, SIGN, Side
from engine.model.phrases import Phrase, phrase
from engine.model.prices import Price
from engine.teaching.measures import arguments, measure
from engine.teaching.scene import Scene

_FIELDS = {"imbalance": "qty", "imbalance_side": "side", "market_imbalance": "market_qty"}
_FIELDS |= {name: name for name in ("reference", "paired", "market_side", "near", "far", "variation")}


def reasons(scene: Scene, figure: Figure, wrong: Value = None) -> Sequence[Phrase]:
    """`wrong` is the learner's answer, where it was not the right one."""
    name, found, asked = figure.name, arguments(scene, figure), scene.as_asked(figure)
    exchange = asked.exchange
    if None in found:
        return ()
    if name in _FIELDS:
        return _of_message(asked, Figure(name))
    if name in ("demand", "supply", "tradable"):
        sides = SIDES[:1] if name == "demand" else SIDES[1:] if name == "supply" else SIDES
        return [_sum(asked, side, found[0]) for side in sides] + [line("lesson.why.smaller", "7.2")] * (len(sides) > 1)
    if name == "tier_volume":
        return why.explain_tier(exchange, found[0]).lines
    if name.startswith(("band", "acceptance")):
        kind = name.partition("_")[0]
        low, high = (measure(asked, Figure(f"{kind}_{edge}")) for edge in ("low", "high"))
        last = asked.call.auction.last_sale
        return [line(f"lesson.why.{kind}", "8.1" if kind == "band" else "8.4", last=last, low=low, high=high)]
    if name in ("official_bid", "official_ask") and (weighted := _weighted(asked, name.removeprefix("official_"))):
        return weighted
    if name == "extends":
        return [line("lesson.why.found", "7.2", price=asked.call.price), *reasons(asked, Figure("band_high"))]
    if name.startswith("official") or name == "basis":
        return why.explain_official(exchange).lines
    if name == "tape":
        hidden = sum(trade.qty for trade in exchange.record.trades if trade.suppressed)
        return [line("lesson.why.tape", "3.6", qty=measure(asked, Figure("tape")), hidden=hidden)]
    if name in ("close", "volume", "test"):
        instead = (
            why.explain_price(exchange, wrong).lines[:1] if name == "close" and isinstance(wrong, int) and wrong else ()
        )
        return [*instead, *why.explain_close(exchange).lines]
    if FIGURES[name].arguments[:1] == ("order",):
        return _of_order(asked, name, *found)
    return ()


def _of_message(scene: Scene, figure: Figure) -> Sequence[Phrase]:
    """Before the first message, that message explains the figure if the book stays as it is."""
    published = scene if scene.exchange.day.message else replace(scene, time=scene.exchange.rules.imbalance_from)
    same = measure(published, figure) == measure(scene, figure) and published.exchange.day.message
    return why.explain_field(published.exchange, _FIELDS[figure.name]).lines if same else ()


def _sum(scene: Scene, side: Side, price: Price) -> Phrase:
    entries = scene.call.auction.buys if side == "buy" else scene.call.auction.sells
    willing = [
        each
        for each in entries
        if each.kind != "closing_offset" and (not each.price or (each.price - price) * SIGN[side] >= 0)
    ]
    parts = [phrase("lesson.why.part", id=each.order.id, qty=each.qty) for each in willing] or [phrase("figure.none")]
    return line(f"lesson.why.{side}", "7.2", price=price, parts=listed(parts), qty=sum(each.qty for each in willing))


def _weighted(scene: Scene, side: str) -> Sequence[Phrase]:
    """One side alone, so that the next question is not given away."""
    rules, seconds = scene.exchange.rules, Counter[Price]()
    for quote in weighted_quotes(scene.exchange.record.quotes, rules.weighting_from, min(scene.time, rules.call_at)):
        seconds[getattr(quote, side)] += quote.seconds
    parts = [phrase("lesson.why.stood", price=price, seconds=stood) for price, stood in seconds.items()]
    if not parts or scene.exchange.day.instrument.kind != "etf":
        return ()
    return [line("lesson.why.weighted", "9.4", parts=listed(parts), price=getattr(scene.official_prices, side))]


def _of_order(scene: Scene, name: str, id: str, other: str | None = None) -> Sequence[Phrase]:
    matches = [each for each in scene.trades_of(id) if each.tier and other in (None, each.buy, each.sell)]
    if name in ("partner", "traded", "tier") and matches:
        return [
            line(
                "lesson.why.match", "7.4", number=each.tier, tier=each.tier, buy=each.buy, sell=each.sell, qty=each.qty
            )
            for each in matches[: 1 if other is None else None]
        ]
    if name == "taken":
        refusal = scene.refusal(id)
        return [refusal.phrase if refusal else line("lesson.why.taken", "5.1")]
    entry = next(iter(scene.entries_of(id)), None)
    if name == "counts_at" and entry and entry.price != entry.limit:
        if entry.kind == "pegged_loc":
            return [
                line(
                    "lesson.why.pegged", "5.2", reference=scene.exchange.reference, limit=entry.limit, price=entry.price
                )
            ]
        return [line("lesson.why.at_quote", "7.1", limit=entry.limit, price=entry.price)]
    lines = why.explain_order(scene.exchange, id, what_if=False).lines
    about_the_book = [each for each in lines if name == "open" and not (each.rule or "").startswith("7")]
    return about_the_book or lines
