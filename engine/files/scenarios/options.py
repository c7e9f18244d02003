"""The command line's options, which override a scenario's own."""

from dataclasses import dataclass, replace
from typing import Any

from engine.files.faults import Fault, FileError, first_few, refusal
from engine.files.scenarios.conflicts import conflicts
from engine.model.prices import Price
from engine.model.rulebooks import Allocation, Kind
from engine.model.times import Time
from engine.simulation.real_day import under_rules
from engine.simulation.scenario import Scenario

_MOST_SYMBOLS_LISTED = 12


@dataclass(frozen=True, slots=True)
class ScenarioOptions:
    """Each option that is not None replaces the scenario's own value."""

    rules: str | None = None
    prev_close: Price | None = None
    kind: Kind | None = None
    allocation: Allocation | None = None
    board_lot: int | None = None
    freeze_at: Time | None = None
    seed: int | None = None
    symbol: str | None = None

    def given(self, *names: str) -> dict[str, Any]:
        """Returns the named options that are not None, by name."""
        values = {name: getattr(self, name) for name in names}
        return {name: value for name, value in values.items() if value is not None}


def apply_options(scenario: Scenario, options: ScenarioOptions) -> Scenario:
    """Returns the scenario with the options applied.

    Raises FileError for an unknown symbol, or for times that no longer fit together.
    """
    if options.symbol is not None:
        scenario = _only(scenario, options.symbol)
    if options.rules is not None and options.rules != scenario.rules:
        scenario = under_rules(scenario, options.rules)
    if options.allocation is not None and options.allocation != scenario.rulebook.allocation:
        scenario = replace(scenario, overrides={**scenario.overrides, "allocation": options.allocation})
    if changes := options.given("prev_close", "kind", "board_lot"):
        instruments = [replace(instrument, **changes) for instrument in scenario.instruments]
        scenario = replace(scenario, instruments=instruments)
    scenario = replace(scenario, **options.given("freeze_at", "seed"))
    faults = [Fault(conflict.cause, column=conflict.path) for conflict in conflicts(scenario)]
    if faults:
        raise FileError(scenario.name, faults, table=False)
    return scenario


def _only(scenario: Scenario, wanted: str) -> Scenario:
    """Returns the scenario with only the wanted symbol, which may be typed in upper or lower case."""
    symbols = [instrument.symbol for instrument in scenario.instruments]
    matches = [symbol for symbol in symbols if symbol.casefold() == wanted.casefold()]
    if not matches:
        listed = first_few(symbols, _MOST_SYMBOLS_LISTED)
        raise refusal(scenario.name, "file.no_such_symbol", symbol=wanted, symbols=listed)
    if len(symbols) == 1 and not scenario.is_basket:
        return scenario
    # If two symbols differ only in case, the one that is spelt exactly as typed wins.
    symbol = wanted if wanted in matches else matches[0]
    return scenario.only(symbol)
