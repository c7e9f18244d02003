"""Why a figure is what it is, in this lesson's own numbers."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from engine.analysis import explaining as why
from engine.analysis.explaining.answer import line, listed
from engine.analysis.explaining.matches import tier_clause
from engine.analysis.explaining.pricing import clause_of_test
from engine.analysis.explaining.ranking import pegging
from engine.analysis.working import BEYOND_LIMITS, Working, working_of_call, working_of_message
from engine.auction.ranks import Entry
from engine.exchange.official import weighted_quotes
from engine.files.scenarios.lesson_figures import FIGURES, LessonFigure, Value
from engine.model.commands import CLOSING_TYPES, SIDES, SIGN, Side
from engine.model.events import Trade
from engine.model.phrases import Phrase, phrase
from engine.model.prices import Price, nearest_tick
from engine.teaching.measures import arguments, measure
from engine.teaching.scene import LessonScene

_FIELDS = {"imbalance": "qty", "imbalance_side": "side", "market_imbalance": "market_qty"}
_FIELDS |= {name: name for name in ("reference", "paired", "market_side", "variation")}
# The Why panel's lines about ranks and tiers. A lesson lists who fills instead, which needs neither word.
_OF_RANKS = ("filled", "missed", "ahead", "named", "largest", "first", "better_price", "enough", "moc_first")
_OF_THE_CALL = ("why.call.", "why.order.expired", "why.order.stays")
_MOST_NAMED = 12
_COUNTED = ("imbalance", "imbalance_side", "paired")
_IN_FAR = ("moc", "loc", "pegged_loc")


def reasons(scene: LessonScene, figure: LessonFigure, wrong: Value = None) -> Sequence[Phrase]:
    """Each has its own source, and together they reach what decided. `wrong` is the learner's wrong answer."""
    name = figure.name
    found = arguments(scene, figure)
    asked = scene.as_asked(figure)
    exchange = asked.exchange
    if None in found:
        return ()
    if name in _FIELDS:
        return _of_message(asked, LessonFigure(name))
    if name in ("close", "test", "near", "far"):
        return _of_price(asked, name, wrong if name != "test" and isinstance(wrong, int) else None)
    if name in ("demand", "supply", "tradable"):
        sides = SIDES[:1] if name == "demand" else SIDES[1:] if name == "supply" else SIDES
        sums = [_sum(asked.entries, side, found[0]) for side in sides]
        return sums + [line("lesson.why.smaller", "7.2")] * (len(sides) > 1)
    if name == "tier_volume":
        return _matches(asked, [each for each in asked.trades if each.tier == found[0]]) or _tier(asked, found[0])
    if name.startswith(("band", "acceptance")):
        kind = name.partition("_")[0]
        low, high = (measure(asked, LessonFigure(f"{kind}_{edge}")) for edge in ("low", "high"))
        last = asked.call.auction.last_sale
        return [line(f"lesson.why.{kind}", "8.1" if kind == "band" else "8.4/limits", last=last, low=low, high=high)]
    if name in ("official_bid", "official_ask") and (weighted := _weighted(asked, name.removeprefix("official_"))):
        return weighted
    if name == "extends":
        price = asked.call.price
        (low, high) = exchange.closing_band
        key = f"lesson.why.extends.{measure(asked, LessonFigure(name))}"
        return [line(key, why.extension_clause(exchange, price), price=price, low=low, high=high)]
    if name.startswith("official") or name == "basis":
        return why.explain_official(exchange).lines[:2]
    if name == "tape":
        hidden = [trade for trade in exchange.record.trades if trade.suppressed]
        clause = "7.6" if any(trade.tier for trade in hidden) else "3.6"
        shares = sum(trade.qty for trade in hidden)
        return [
            line("lesson.why.tape", clause, qty=measure(asked, LessonFigure("tape")), hidden=shares),
            *_not_managed(asked),
        ]
    if name == "volume":
        return why.explain_close(exchange).lines[:1]
    if FIGURES[name].arguments[:1] == ("order",):
        return _of_order(asked, name, *found)
    return ()


def _of_price(scene: LessonScene, name: str, wrong: Price | None) -> Sequence[Phrase]:
    exchange = scene.exchange
    working = working_of_call(scene.call) if exchange.day.instrument.kind == "equity" else None
    if name in ("near", "far"):
        working = working_of_message(exchange, "near" if name == "near" else "far")
        if working is None or working.pricing is None:
            return why.explain_field(exchange, name).lines[:1]
    if working is None or working.pricing is None:
        return why.explain_close(exchange).lines
    gave_way = [line("why.close.gave_way", "8.4", price=working.pricing.gave_way)] if working.pricing.gave_way else []
    kinds = _IN_FAR if name == "far" else (*_IN_FAR, "displayed") if name == "near" else None
    entries = [each for each in scene.entries if kinds is None or each.kind in kinds]
    tests = list(working.tests)
    if working.pricing.test == 3 and kinds is None:
        tests[-1:-1] = _passed_over(entries, working)
    sums = _answering_side(entries, working) if kinds else ()
    return [*gave_way, *sums, *tests, *(_why_not(working, nearest_tick(wrong)) if wrong and wrong > 0 else ())]


def _answering_side(entries: Sequence[Entry], working: Working) -> Sequence[Phrase]:
    """Who meets the MOC orders at that price. Nothing, if the book has changed since the message."""
    row = next(each for each in working.rows if each.holds(working.price))
    unpriced = sum(each.qty * SIGN[each.order.side] for each in entries if not each.price)
    told = _sum(entries, "buy" if unpriced < 0 else "sell", working.price)
    return [told] if told.values["qty"] == (row.demand if unpriced < 0 else row.supply) else []


def _passed_over(entries: Sequence[Entry], working: Working) -> Iterator[Phrase]:
    """Who would go short at the nearest price that test 3 puts out."""
    out = [(price, row) for row in working.rows if row.out_by == 3 for price in (row.low, row.high) if price]
    for price, row in sorted(out, key=lambda each: abs(each[0] - working.price))[:1]:
        for side in SIDES:
            better = _willing(entries, side, price + SIGN[side])
            if (qty := sum(shares for _, shares in better)) > row.volume:
                values = {"price": price, "side": side, "parts": _parts(better), "qty": qty, "volume": row.volume}
                yield line("lesson.why.passed_over", "7.2/ties", **values)


def _not_managed(scene: LessonScene) -> Iterator[Phrase]:
    """The learner's order met a managed one, and their trade was published."""
    for trade in scene.trades_of(scene.sent[-1].id)[:1] if scene.sent else ():
        other = scene.orders.get((trade.sell if trade.buy == scene.sent[-1].id else trade.buy) or "")
        if other and other.terms.stp == "manage" and not trade.suppressed and not trade.tier:
            yield line("lesson.why.not_managed", "3.6", id=other.id, broker=other.broker, key=other.terms.stp_key)


def _why_not(working: Working, price: Price) -> Sequence[Phrase]:
    row = next((each for each in working.rows if each.holds(price)), None)
    test, volume, left = (row.out_by, row.volume, abs(row.imbalance)) if row else (1, 0, 0)
    if test is None or working.pricing is None:
        return ()
    if test == BEYOND_LIMITS:
        return [line("lesson.why.beyond", "8.4/limits", price=price)]
    key = "lesson.why.not_most" if test == 1 else "lesson.why.not_there"
    return [line(key, clause_of_test(test, working.pricing), price=price, volume=volume, left=left, test=test)]


def _of_message(scene: LessonScene, figure: LessonFigure) -> Sequence[Phrase]:
    """Before the first message, that message explains the figure if the book stays as it is."""
    published = scene if scene.exchange.day.message else replace(scene, time=scene.exchange.rules.imbalance_from)
    same = measure(published, figure) == measure(scene, figure) and published.exchange.day.message
    lines = why.explain_field(published.exchange, _FIELDS[figure.name]).lines if same else ()
    told = [each for each in lines if not each.key.startswith("why.meaning.")]
    price = published.latest_message.reference
    short = [
        phrase("lesson.why.limit", id=each.order.id, limit=each.price)
        for each in published.entries
        if each.kind in _IN_FAR and each.price and (each.price - price) * SIGN[each.order.side] < 0
    ]
    if told and short and figure.name in _COUNTED:
        told.append(line("lesson.why.short", "6/imbalance", price=price, parts=listed(short[:_MOST_NAMED])))
    return told


def _parts(shares: Iterable[tuple[str, int]]) -> Phrase:
    parts = [phrase("lesson.why.part", id=id, qty=qty) for id, qty in shares]
    more = [phrase("lesson.why.more", count=len(parts) - _MOST_NAMED)] if len(parts) > _MOST_NAMED else []
    return listed(parts[:_MOST_NAMED] + more or [phrase("figure.none")])


def _willing(entries: Sequence[Entry], side: Side, price: Price) -> list[tuple[str, int]]:
    return [
        (each.order.id, each.qty)
        for each in entries
        if each.order.side == side
        and each.kind != "closing_offset"
        and (not each.price or (each.price - price) * SIGN[side] >= 0)
    ]


def _sum(entries: Sequence[Entry], side: Side, price: Price) -> Phrase:
    willing = _willing(entries, side, price)
    return line(f"lesson.why.{side}", "7.1", price=price, parts=_parts(willing), qty=sum(qty for _, qty in willing))


def _tier(scene: LessonScene, tier: int) -> Sequence[Phrase]:
    return why.explain_tier(scene.exchange, tier).lines[:2]


def _matches(scene: LessonScene, trades: Sequence[Trade]) -> list[Phrase]:
    return [
        line(
            "lesson.why.match", tier_clause(each.tier, scene.exchange.rules),
            number=each.tier, tier=each.tier, buy=each.buy, sell=each.sell, qty=each.qty,
        )
        for each in trades[:_MOST_NAMED]
        if each.tier
    ]  # fmt: skip


def _who_fills(scene: LessonScene, side: Side) -> Phrase:
    call = scene.call
    filled = Counter[str]()
    for rank in call.ranks[side]:
        for entry in rank.entries:
            filled[entry.order.id] = sum(call.fills.get(entry.order.id, {}).values())
    return line(
        f"lesson.why.fills.{side}", "7.3", volume=call.volume, price=call.price, parts=_parts((+filled).items())
    )


def _weighted(scene: LessonScene, side: str) -> Sequence[Phrase]:
    """One side alone, so that the next question is not given away."""
    rules = scene.exchange.rules
    seconds = Counter[Price]()
    for quote in weighted_quotes(scene.exchange.record.quotes, rules.weighting_from, min(scene.time, rules.call_at)):
        seconds[getattr(quote, side)] += quote.seconds
    parts = [phrase("lesson.why.stood", price=price, seconds=stood) for price, stood in seconds.items()]
    if not parts or scene.exchange.day.instrument.kind != "etf":
        return ()
    return [line("lesson.why.weighted", "9.4", parts=listed(parts), price=getattr(scene.official_prices, side))]


def _taken(scene: LessonScene, id: str) -> Phrase:
    if refusal := scene.refusal(id):
        return refusal.phrase
    order = scene.orders.get(id)
    exchange = scene.exchange
    if order is None or order.type not in CLOSING_TYPES:
        return line("lesson.why.taken", "2.7")
    clause = "5.4" if order.type == "closing_offset" else "8.3" if exchange.day.delayed else None
    return line("lesson.why.taken", clause or ("5.1" if exchange.rules.modern_close else "5.3"))


def _of_order(scene: LessonScene, name: str, id: str, other: str | None = None) -> Sequence[Phrase]:
    trades = [each for each in scene.trades_of(id) if each.tier and other in (None, each.buy, each.sell)]
    if name in ("partner", "traded", "tier") and trades:
        return _matches(scene, trades[: 1 if other is None else None])
    if name == "taken":
        return [_taken(scene, id)]
    entry = next(iter(scene.entries_of(id)), None)
    if name == "counts_at" and entry and entry.kind == "pegged_loc":
        return list(pegging(entry.order.side, entry.price, entry.limit, scene.exchange.reference))
    if name == "counts_at" and entry and entry.price != entry.limit:
        return [line("lesson.why.at_quote", "7.1/capped", limit=entry.limit, price=entry.price)]
    if name == "paid" and trades and len(trades) == len(scene.trades_of(id)):
        return [line("lesson.why.one_price", "7.2", price=scene.call.price)]
    lines = why.explain_order(scene.exchange, id, what_if=False).lines
    if name == "in_call":
        left_out = [each for each in lines if each.key.endswith("_left_out")]
        return [line("lesson.why.in_call", "7.1")] if entry else left_out or lines
    if name == "open":
        return [each for each in lines if not (each.rule or "").startswith("7")] or lines
    if entry is None or scene.call.pricing is None:
        return lines
    plain = [each for each in lines if each.key.removeprefix("why.call.").partition(".")[0] not in _OF_RANKS]
    causes = [*_earlier(scene, entry), *(each for each in plain if each.key.startswith(_OF_THE_CALL))]
    return [_who_fills(scene, entry.order.side), *causes]


def _earlier(scene: LessonScene, entry: Entry) -> Iterator[Phrase]:
    """Where it goes short behind others of its own rank that fill."""
    call = scene.call
    id = entry.order.id
    filled = {name: tiers.total() for name, tiers in call.fills.items()}
    peers = next((rank.entries for rank in call.ranks[entry.order.side] if entry in rank.entries), ())
    ahead = [each.order.id for each in peers if each.sequence < entry.sequence and filled.get(each.order.id)]
    if ahead and entry.price and filled.get(id, 0) < entry.qty:
        yield line("lesson.why.earlier", "7.4", id=id, parts=_parts((each, filled[each]) for each in ahead))
