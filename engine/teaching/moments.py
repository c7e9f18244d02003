"""What a trader can see and do at each moment of the close, under two rulebooks side by side."""

from itertools import pairwise
from typing import NamedTuple

from engine.exchange import entry
from engine.model.phrases import Phrase, phrase
from engine.model.prices import DOLLAR
from engine.model.rulebooks import Instrument, Period, Rulebook
from engine.model.times import Time
from engine.teaching.timeline import Allowances, PeriodSpan, timeline

_ANY_STOCK = Instrument("", DOLLAR)


class Scope(NamedTuple):
    """What a trader can see and do under one rulebook, for a stretch of time."""

    period: Period
    sees: Phrase
    allows: Allowances
    takes_offsets: bool


class DayPart(NamedTuple):
    """A stretch of the day in which neither rulebook changes period."""

    start: Time
    end: Time
    first: Scope
    second: Scope


def day_parts(first: Rulebook, second: Rulebook) -> list[DayPart]:
    """Returns the day up to the end of an extension. A freeze is taken to start at the earliest time that it can."""
    spans = [*timeline(first), *timeline(second)]
    edges = sorted({edge for span in spans for edge in (span.start, span.end)})
    return [DayPart(start, end, _scope(first, start), _scope(second, start)) for start, end in pairwise(edges)]


def _scope(rules: Rulebook, time: Time) -> Scope:
    for span in timeline(rules):
        if span.start <= time < span.end:
            moment = entry.Moment(_ANY_STOCK, rules, span.period, message=None, close=None, last_sale=DOLLAR)
            takes_offsets = entry.check_type(moment, "closing_offset") is None
            return Scope(span.period, _sees(rules, span), span.allows, takes_offsets)
    if time < rules.entry_from:
        return Scope("overnight", phrase("reform.sees.nothing"), Allowances(), takes_offsets=False)
    return Scope("closed", phrase("reform.sees.close"), Allowances(), takes_offsets=False)


def _sees(rules: Rulebook, span: PeriodSpan) -> Phrase:
    if span.period == "free_entry":
        return phrase("reform.sees.nothing")
    if span.period == "extension":
        return phrase("reform.sees.delay")
    if rules.modern_close:
        return phrase("reform.sees.repeated", duration=rules.message_interval)
    return phrase("reform.sees.once", at=rules.imbalance_from)
