"""A trader's deadlines: the times at which the exchange stops taking some kind of order, cancel or amend."""

from typing import Literal, NamedTuple

from engine.exchange.public import PublicView
from engine.model.times import Time


class CutOff(NamedTuple):
    # "end" is the end of trading in a symbol with no call, and "single" is the one message of the older rules.
    name: Literal["end", "imbalance", "single", "freeze", "call", "extension"]
    time: Time


def next_cut_off(view: PublicView) -> CutOff | None:
    """For the freeze it gives the earliest time at which that may start, since the real time is secret."""
    rules = view.rules
    period = view.period
    if view.instrument.kind != "equity":
        return CutOff("end", rules.call_at) if period == "free_entry" else None
    if period == "free_entry":
        return CutOff("imbalance" if rules.modern_close else "single", rules.imbalance_from)
    if period == "imbalance" and rules.modern_close:
        return CutOff("freeze", rules.freeze_from)
    if period in ("imbalance", "freeze"):
        return CutOff("call", rules.call_at)
    if period == "extension":
        return CutOff("extension", rules.extension_until)
    return None
