"""A rulebook's day in periods, with what each allows of closing orders."""

from typing import NamedTuple

from engine.model.rulebooks import Period, Rulebook
from engine.model.times import Time


class Allowances(NamedTuple):
    """Whether a period allows each action: "yes", "no", or one of these conditions.

    - "bolder": only an amend that makes an LOC's price more aggressive.
    - "pegged": the LOC is taken, but counts at no better than the reference price.
    - "offsetting": only an LOC against the published imbalance.
    - "uncounted": only for an order that the imbalance message did not count.
    - "new_only": only for an order entered during the extension.
    """

    moc: str = "no"
    loc: str = "no"
    cancel: str = "no"
    amend: str = "no"


ACTIONS = Allowances._fields


class PeriodSpan(NamedTuple):
    period: Period
    start: Time
    end: Time
    allows: Allowances
    clause: str


def timeline(rules: Rulebook) -> list[PeriodSpan]:
    everything = Allowances(moc="yes", loc="yes", cancel="yes", amend="yes")
    if rules.modern_close:
        after_the_message = Allowances(moc="yes", loc="yes", amend="bolder")
        return [
            PeriodSpan("free_entry", rules.entry_from, rules.imbalance_from, everything, "5.1"),
            PeriodSpan("imbalance", rules.imbalance_from, rules.freeze_from, after_the_message, "5.1"),
            PeriodSpan("freeze", rules.freeze_from, rules.call_at, Allowances(loc="pegged"), "5.1"),
            PeriodSpan("extension", rules.call_at, rules.extension_until, Allowances(loc="offsetting"), "8.3"),
        ]
    after_the_message = Allowances(loc="offsetting", cancel="uncounted")
    in_the_extension = Allowances(loc="offsetting", cancel="new_only")
    return [
        PeriodSpan("free_entry", rules.entry_from, rules.imbalance_from, everything, "5.3"),
        PeriodSpan("imbalance", rules.imbalance_from, rules.call_at, after_the_message, "5.3"),
        PeriodSpan("extension", rules.call_at, rules.extension_until, in_the_extension, "8.3"),
    ]
