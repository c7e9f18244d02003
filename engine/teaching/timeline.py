"""A rulebook's day in periods, with what each allows of closing orders."""

from typing import NamedTuple

from engine.model.rulebooks import Period, Rulebook
from engine.model.times import Time

ACTIONS = ("moc", "loc", "cancel", "amend")


class PeriodSpan(NamedTuple):
    """`allows` says, for each of ACTIONS, `yes`, `no`, or the name of the condition."""

    period: Period
    start: Time
    end: Time
    allows: tuple[str, str, str, str]
    clause: str


def timeline(rules: Rulebook) -> list[PeriodSpan]:
    free = PeriodSpan("free_entry", rules.entry_from, rules.imbalance_from, ("yes", "yes", "yes", "yes"), "5.1")
    extension = PeriodSpan("extension", rules.call_at, rules.extension_until, ("no", "offsetting", "no", "no"), "8.3")
    if rules.modern_close:
        return [
            free,
            PeriodSpan("imbalance", rules.imbalance_from, rules.freeze_from, ("yes", "yes", "no", "bolder"), "5.1"),
            PeriodSpan("freeze", rules.freeze_from, rules.call_at, ("no", "pegged", "no", "no"), "5.1"),
            extension,
        ]
    return [
        free._replace(clause="5.3"),
        PeriodSpan("imbalance", rules.imbalance_from, rules.call_at, ("no", "offsetting", "uncounted", "no"), "5.3"),
        extension._replace(allows=("no", "offsetting", "new_only", "no")),
    ]
