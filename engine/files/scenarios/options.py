"""The command line's options, which override a scenario's own."""

from dataclasses import dataclass, replace
from typing import Any

from engine.files.faults import Fault, FileError, refusal
from engine.files.scenarios.reading import conflicts
from engine.model.prices import Price
from engine.model.rulebooks import Allocation, Kind
from engine.model.times import Time
from engine.simulation.real_day import under_rules
from engine.simulation.scenario import Scenario


@dataclass(frozen=True, slots=True)
class ScenarioOptions:
    """None leaves the scenario's own value."""

    rules: str | None = None
    prev_close: Price | None = None
    kind: Kind | None = None
    allocation: Allocation | None = None
    board_lot: int | None = None
    freeze_at: Time | None = None
    seed: int | None = None
    symbol: str | None = None

    def given(self, *names: str) -> dict[str, Any]:
        return {name: value for name in names if (value := getattr(self, name)) is not None}


def apply_options(scenario: Scenario, options: ScenarioOptions) -> Scenario:
    """Raises FileError for a symbol that it lacks, or for times that no longer fit together."""
    if options.symbol is not None:
        scenario = _only(scenario, options.symbol)
    if options.rules not in (None, scenario.rules):
        scenario = under_rules(scenario, options.rules or scenario.rules)
    if options.allocation not in (None, scenario.rulebook.allocation):
        scenario = replace(scenario, overrides={**scenario.overrides, "allocation": options.allocation})
    if changes := options.given("prev_close", "kind", "board_lot"):
        scenario = replace(scenario, instruments=[replace(each, **changes) for each in scenario.instruments])
    scenario = replace(scenario, **options.given("freeze_at", "seed"))
    if found := conflicts(scenario):
        raise FileError(scenario.name, [Fault(cause, None, path) for path, cause in found], table=False)
    return scenario


def _only(scenario: Scenario, wanted: str) -> Scenario:
    symbols = [each.symbol for each in scenario.instruments]
    symbol = (
        wanted if wanted in symbols else next((each for each in symbols if each.casefold() == wanted.casefold()), None)
    )
    if symbol is None:
        raise refusal(
            scenario.name,
            "file.no_such_symbol",
            symbol=wanted,
            symbols=", ".join(symbols[:12]) + "…" * (len(symbols) > 12),
        )
    return scenario if len(symbols) == 1 and not scenario.is_basket else scenario.only(symbol)
