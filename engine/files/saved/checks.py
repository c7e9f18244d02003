"""Whether a saved run can be played at all. A file that we wrote passes; these stop one that was made by hand."""

from collections.abc import Collection, Iterable, Sequence
from itertools import pairwise
from typing import Any

from engine.files.saved.values import DamagedField
from engine.model.commands import MAX_QTY
from engine.model.prices import MAX_PRICE
from engine.model.rulebooks import Rulebook
from engine.model.times import END_OF_DAY, SECOND, Time
from engine.simulation.recording import Recording
from engine.simulation.scenario import Market, Scenario, Shock, Task

_TRADERS = ("market_makers", "noise_traders", "index_funds", "offsetters", "hidden_traders")
_MOST_TRADERS = 1_000  # of one kind
_MOST_MESSAGES = 100_000
_MOST_BUSTLE = 20_000_000  # traders × activity × seconds, in one symbol; looser than for a scenario file
_RULEBOOK_TIMES = (
    "entry_from", "continuous_from", "vwap_from", "imbalance_from", "weighting_from", "freeze_from",
    "freeze_until", "call_at", "extension_until", "session_from", "session_until", "long_life_wait",
)  # fmt: skip


def require(holds: object, name: str) -> None:
    if not holds:
        raise DamagedField(name)


def require_order(times: Iterable[Any], name: str) -> None:
    require(all(one <= other for one, other in pairwise(times)), name)


def _within(value: object, least: int, most: int, *names: str) -> None:
    for name in names:
        found = getattr(value, name)
        require(found is None or least <= found <= most, name)


def check_scenario(scenario: Scenario) -> None:
    symbols = {instrument.symbol for instrument in scenario.instruments}
    require(symbols and len(symbols) == len(scenario.instruments) and symbols >= scenario.markets.keys(), "instruments")
    _within(scenario, 0, END_OF_DAY, "start", "freeze_at")
    rules = scenario.rulebook
    begins = scenario.begins
    _check_rulebook(rules)
    for instrument in scenario.instruments:
        _within(instrument, 1, MAX_PRICE, "prev_close")
        _within(instrument, 1, MAX_QTY, "board_lot")
    for market in scenario.markets.values():
        _check_market(market, rules, begins)
    check_task(scenario.task, symbols)
    require_order((action.time for action in scenario.script), "script")


def check_task(task: Task | None, symbols: Collection[str]) -> None:
    if task:
        require(
            task.symbol in symbols and all(leg.symbol in symbols and 0 < leg.qty <= MAX_QTY for leg in task.legs),
            "task",
        )
        require(len({leg.symbol for leg in task.legs}) == len(task.legs), "task")
        _within(task, 0, MAX_QTY, "qty", "max_order", "max_position", "unfilled_bps")
        _within(task, 0, END_OF_DAY, "starts")
        _within(task, 1, MAX_PRICE, "limit")


def check_recording(recording: Recording, symbols: Sequence[str]) -> None:
    _within(recording, 0, END_OF_DAY, "freeze_at")
    require(set(symbols) >= recording.sent.keys() | recording.refills.keys(), "recording")
    for symbol, sent in recording.sent.items():
        require_order((each[:2] for each in sent), "sent")
        for time, _, commands in sent:
            require(all(c.time == time and c.symbol == symbol and not isinstance(c, Shock) for c in commands), "sent")


def _check_rulebook(rules: Rulebook) -> None:
    _within(rules, 0, END_OF_DAY, *_RULEBOOK_TIMES)
    _within(rules, 1, END_OF_DAY, "message_interval", "call_at")
    _within(rules, 0, MAX_QTY, "extension_percent", "extension_ticks", "acceptance_percent", "acceptance_ticks")
    require(len(rules.message_times()) <= _MOST_MESSAGES, "message_interval")
    day = (rules.imbalance_from, rules.call_at, rules.extension_until, rules.session_from, rules.session_until)
    require_order(day, "rulebook")


def _check_market(market: Market, rules: Rulebook, begins: Time) -> None:
    _within(market, 0, _MOST_TRADERS, *_TRADERS)
    _within(market, 0, MAX_QTY, "imbalance", "paired", "size", "volatility", "activity", "adv", "block")
    _within(market, 0, MAX_QTY, "spread_bps", "daily_volatility", "closing_flow", "block_buys")
    _within(market, -MAX_QTY, MAX_QTY, "drift", "beta")
    _within(market, 0, END_OF_DAY, "starts")
    require(market.brokers, "brokers")
    seconds = max(0, rules.call_at - (begins if market.starts is None else market.starts)) // SECOND
    require(sum(getattr(market, name) for name in _TRADERS) * market.activity * seconds <= _MOST_BUSTLE, "activity")
