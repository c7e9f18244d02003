"""Why the closing, near or far price is what it is, and who would trade at a price."""

from collections.abc import Sequence
from typing import Literal

from engine.analysis import explaining as why
from engine.analysis.explaining.answer import line
from engine.analysis.explaining.pricing import clause_of_test
from engine.analysis.working import BEYOND_LIMITS, Working, working_of_call, working_of_message
from engine.auction.ranks import Entry
from engine.model.commands import SIDES, SIGN, Side
from engine.model.phrases import Phrase
from engine.model.prices import Price, nearest_tick
from engine.teaching.reasons.lists import KINDS_IN_THE_MESSAGE, named_with_shares
from engine.teaching.scene import LessonScene

_MOST_SHARES_TEST = 1
_BETTER_LIMITS_TEST = 3


def of_close(scene: LessonScene, wrong_price: Price | None) -> Sequence[Phrase]:
    has_call = scene.exchange.day.instrument.kind == "equity"
    working = working_of_call(scene.call) if has_call else None
    if working is None or working.pricing is None:
        return why.explain_close(scene.exchange).lines
    *earlier_tests, deciding_test = working.tests
    lines = [*_gave_way(working), *earlier_tests]
    if working.pricing.test == _BETTER_LIMITS_TEST:
        lines += _passed_over(scene.entries, working)
    return [*lines, deciding_test, *_why_not(working, wrong_price)]


def of_trial_close(scene: LessonScene, name: Literal["near", "far"], wrong_price: Price | None) -> Sequence[Phrase]:
    working = working_of_message(scene.exchange, name)
    if working is None or working.pricing is None:
        return why.explain_field(scene.exchange, name).lines[:1]
    kinds = KINDS_IN_THE_MESSAGE if name == "far" else (*KINDS_IN_THE_MESSAGE, "displayed")
    entries = [entry for entry in scene.entries if entry.kind in kinds]
    return [
        *_gave_way(working),
        *_who_meets_the_mocs(entries, working),
        *working.tests,
        *_why_not(working, wrong_price),
    ]


def of_volume(scene: LessonScene) -> Sequence[Phrase]:
    return why.explain_close(scene.exchange).lines[:1]


def of_one_side(scene: LessonScene, side: Side, price: Price) -> Sequence[Phrase]:
    return [_total(scene.entries, side, price)]


def of_both_sides(scene: LessonScene, price: Price) -> Sequence[Phrase]:
    totals = [_total(scene.entries, side, price) for side in SIDES]
    return [*totals, line("lesson.why.smaller", "7.2")]


def _gave_way(working: Working) -> list[Phrase]:
    if working.pricing and working.pricing.gave_way:
        return [line("why.close.gave_way", "8.4", price=working.pricing.gave_way)]
    return []


def _who_meets_the_mocs(entries: Sequence[Entry], working: Working) -> list[Phrase]:
    """Lists the orders opposite the net MOCs at the price found, unless the book has changed since the message."""
    net_mocs = sum(entry.qty * SIGN[entry.order.side] for entry in entries if not entry.price)
    side: Side = "buy" if net_mocs < 0 else "sell"
    row = next(row for row in working.rows if row.holds(working.price))
    at_the_message = row.demand if side == "buy" else row.supply
    total = _total(entries, side, working.price)
    return [total] if total.values["qty"] == at_the_message else []


def _passed_over(entries: Sequence[Entry], working: Working) -> list[Phrase]:
    """Names the better-priced orders that would not fill in full at the nearest price that fails test 3."""
    volume_at: dict[Price, int] = {}
    for row in working.rows:
        if row.out_by == _BETTER_LIMITS_TEST:
            volume_at.update({price: row.volume for price in (row.low, row.high) if price})
    if not volume_at:
        return []
    nearest = min(volume_at, key=lambda price: abs(price - working.price))
    volume = volume_at[nearest]
    lines = []
    for side in SIDES:
        better_limits = _willing(entries, side, nearest + SIGN[side])  # a millionth better excludes `nearest` itself
        qty = sum(shares for _, shares in better_limits)
        if qty > volume:
            parts = named_with_shares(better_limits)
            lines.append(
                line(
                    "lesson.why.passed_over", "7.2/ties", price=nearest, side=side, parts=parts, qty=qty, volume=volume
                )
            )
    return lines


def _why_not(working: Working, wrong_price: Price | None) -> list[Phrase]:
    """Says which test rules out the price that the learner gave."""
    if wrong_price is None or wrong_price <= 0 or working.pricing is None:
        return []
    price = nearest_tick(wrong_price)
    row = next((row for row in working.rows if row.holds(price)), None)
    test = row.out_by if row else _MOST_SHARES_TEST  # nothing trades at a price that is in no row
    if test is None:
        return []
    if test == BEYOND_LIMITS:
        return [line("lesson.why.beyond", "8.4/limits", price=price)]
    volume = row.volume if row else 0
    left = abs(row.imbalance) if row else 0
    key = "lesson.why.not_most" if test == _MOST_SHARES_TEST else "lesson.why.not_there"
    return [line(key, clause_of_test(test, working.pricing), price=price, volume=volume, left=left, test=test)]


def _willing(entries: Sequence[Entry], side: Side, price: Price) -> list[tuple[str, int]]:
    """Returns the ids and shares on that side that would trade at the price, closing offsets aside."""
    willing = []
    for entry in entries:
        reaches = not entry.price or (entry.price - price) * SIGN[side] >= 0
        if entry.order.side == side and entry.kind != "closing_offset" and reaches:
            willing.append((entry.order.id, entry.qty))
    return willing


def _total(entries: Sequence[Entry], side: Side, price: Price) -> Phrase:
    willing = _willing(entries, side, price)
    qty = sum(shares for _, shares in willing)
    return line(f"lesson.why.{side}", "7.1", price=price, parts=named_with_shares(willing), qty=qty)
