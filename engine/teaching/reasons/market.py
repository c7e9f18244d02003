"""Why the imbalance message, the extension, the official prices and the tape are what they are."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from engine.analysis import explaining as why
from engine.analysis.explaining.answer import line, listed
from engine.exchange.official import weighted_quotes
from engine.files.scenarios.lesson_figures import LessonFigure
from engine.model.commands import SIGN
from engine.model.phrases import OrderId, Phrase, PublicText, phrase
from engine.model.prices import Price
from engine.teaching.measures import acceptance_band, measure
from engine.teaching.reasons.lists import KINDS_IN_THE_MESSAGE, MOST_NAMED
from engine.teaching.scene import LessonScene

# The message's field that each of these figures reads.
MESSAGE_FIELDS = {
    "imbalance": "qty",
    "imbalance_side": "side",
    "market_imbalance": "market_qty",
    "market_side": "market_side",
    "reference": "reference",
    "paired": "paired",
    "variation": "variation",
}
_COUNTING_LOCS = ("imbalance", "imbalance_side", "paired")  # the figures that count some LOCs and leave out others


def of_message(scene: LessonScene, name: str) -> Sequence[Phrase]:
    """Explains a message's figure. Before the first message it uses that message, if the figure is then the same."""
    published = scene
    if not scene.exchange.day.message:
        published = replace(scene, time=scene.exchange.rules.imbalance_from)
    figure = LessonFigure(name)
    if not published.exchange.day.message or measure(published, figure) != measure(scene, figure):
        return []
    explanation = why.explain_field(published.exchange, MESSAGE_FIELDS[name])
    lines = [reason for reason in explanation.lines if not reason.key.startswith("why.meaning.")]
    if lines and name in _COUNTING_LOCS:
        lines += _locs_left_out(published)
    return lines


def _locs_left_out(scene: LessonScene) -> list[Phrase]:
    reference = scene.latest_message.reference
    limits = []
    for entry in scene.entries:
        falls_short = entry.price and (entry.price - reference) * SIGN[entry.order.side] < 0
        if entry.kind in KINDS_IN_THE_MESSAGE and falls_short:
            limits.append(phrase("lesson.why.limit", id=OrderId(entry.order.id), limit=entry.price))
    if not limits:
        return []
    return [line("lesson.why.short", "6/imbalance", price=reference, parts=listed(limits[:MOST_NAMED]))]


def of_band(scene: LessonScene) -> Sequence[Phrase]:
    low, high = scene.exchange.closing_band
    return [line("lesson.why.band", "8.1", last=scene.call.auction.last_sale, low=low, high=high)]


def of_acceptance_limits(scene: LessonScene) -> Sequence[Phrase]:
    low, high = acceptance_band(scene)
    return [line("lesson.why.acceptance", "8.4/limits", last=scene.call.auction.last_sale, low=low, high=high)]


def of_extension(scene: LessonScene) -> Sequence[Phrase]:
    price = scene.call.price
    low, high = scene.exchange.closing_band
    yes_or_no = measure(scene, LessonFigure("extends"))
    clause = why.extension_clause(scene.exchange, price)
    return [line(f"lesson.why.extends.{yes_or_no}", clause, price=price, low=low, high=high)]


def of_official_close(scene: LessonScene) -> Sequence[Phrase]:
    return why.explain_official(scene.exchange).lines[:2]


def of_official_quote(scene: LessonScene, bid_or_ask: str) -> Sequence[Phrase]:
    """An ETF's official quote is weighted by time. Only one side is explained, since the other may be asked next."""
    exchange = scene.exchange
    until = min(scene.time, exchange.rules.call_at)
    seconds_at = Counter[Price]()
    for quote in weighted_quotes(exchange.record.quotes, exchange.rules.weighting_from, until):
        seconds_at[getattr(quote, bid_or_ask)] += quote.seconds
    if not seconds_at or exchange.day.instrument.kind != "etf":
        return of_official_close(scene)
    parts = [phrase("lesson.why.stood", price=price, seconds=seconds) for price, seconds in seconds_at.items()]
    return [line("lesson.why.weighted", "9.4", parts=listed(parts), price=getattr(scene.official_prices, bid_or_ask))]


def of_tape(scene: LessonScene) -> Sequence[Phrase]:
    suppressed = [trade for trade in scene.exchange.record.trades if trade.suppressed]
    clause = "7.6" if any(trade.tier for trade in suppressed) else "3.6"
    published = measure(scene, LessonFigure("tape"))
    hidden = sum(trade.qty for trade in suppressed)
    return [line("lesson.why.tape", clause, qty=published, hidden=hidden), *_not_managed(scene)]


def _not_managed(scene: LessonScene) -> list[Phrase]:
    """Says so if the learner's latest order first met a managed one in the book, and their trade was published."""
    if not scene.sent:
        return []
    learners_id = scene.sent[-1].id
    trade = next(iter(scene.trades_of(learners_id)), None)
    if trade is None or trade.suppressed or trade.tier:
        return []
    other_id = trade.sell if trade.buy == learners_id else trade.buy
    other = scene.orders.get(other_id) if other_id else None
    if other is None or other.terms.stp != "manage":
        return []
    broker = PublicText(other.broker)
    key = PublicText(other.terms.stp_key)
    return [line("lesson.why.not_managed", "3.6", id=OrderId(other.id), broker=broker, key=key)]
