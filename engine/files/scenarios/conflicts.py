"""Finds values in a scenario that are each valid but do not fit together. An option can cause such conflicts too."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from engine.files.limits import MOST_MESSAGES, MOST_TOTAL_WORK, MOST_WORK
from engine.files.run_settings import TIMES_IN_ORDER, TRADER_KINDS
from engine.model.phrases import Phrase, phrase
from engine.model.rulebooks import Rulebook
from engine.model.times import SECOND
from engine.simulation.scenario import Market, Scenario

_FEWEST_SECONDS_COUNTED = 600


class KeyConflict(NamedTuple):
    path: str  # of the key to blame
    cause: Phrase


def conflicts(scenario: Scenario) -> list[KeyConflict]:
    rules = scenario.rulebook
    return [
        *_times_out_of_order(scenario, rules),
        *_too_many_messages(rules),
        *_misplaced_freeze(scenario, rules),
        *_too_much_work(scenario, rules),
    ]


def _times_out_of_order(scenario: Scenario, rules: Rulebook) -> Iterator[KeyConflict]:
    for names in TIMES_IN_ORDER:
        if "freeze_from" in names and not rules.modern_close:
            continue  # the older rulebooks have no freeze
        for early, late in pairwise(names):
            first = getattr(rules, early)
            second = getattr(rules, late)
            may_coincide = "call_at" not in (early, late)
            in_order = first <= second if may_coincide else first < second
            if not in_order:
                blamed = late if late in scenario.overrides else early
                cause = phrase("file.times_out_of_order", early=early, first=first, late=late, second=second)
                yield KeyConflict(f"overrides.{blamed}", cause)


def _too_many_messages(rules: Rulebook) -> Iterator[KeyConflict]:
    if len(rules.message_times()) > MOST_MESSAGES:
        yield KeyConflict("overrides.message_interval", phrase("file.too_many_messages", most=MOST_MESSAGES))


def _misplaced_freeze(scenario: Scenario, rules: Rulebook) -> Iterator[KeyConflict]:
    if scenario.freeze_at is None or not rules.modern_close:
        return
    if not rules.imbalance_from <= scenario.freeze_at < rules.call_at:
        yield KeyConflict("freeze_at", phrase("file.freeze_outside", start=rules.imbalance_from, end=rules.call_at))


def _too_much_work(scenario: Scenario, rules: Rulebook) -> Iterator[KeyConflict]:
    """Blames each market that is too busy by itself, and the one that takes the total over its limit."""
    total = 0
    for number, instrument in enumerate(scenario.instruments, 1):
        market = scenario.markets.get(instrument.symbol)
        if not market:
            continue
        path = f"instrument[{number}].market.activity"
        work = _work(market, scenario, rules)
        if work > MOST_WORK:
            yield KeyConflict(path, phrase("file.too_busy", most=MOST_WORK))
        elif total <= MOST_TOTAL_WORK < total + work:
            yield KeyConflict(path, phrase("file.too_busy", most=MOST_TOTAL_WORK))
        total += work


def _work(market: Market, scenario: Scenario, rules: Rulebook) -> int:
    """Estimates the cost of simulating a market, as traders × activity × seconds."""
    traders: int = sum(getattr(market, kind) for kind in TRADER_KINDS)
    starts = scenario.begins if market.starts is None else market.starts
    seconds = max(_FEWEST_SECONDS_COUNTED, (rules.call_at - starts) // SECOND)
    return int(traders * market.activity * seconds)
