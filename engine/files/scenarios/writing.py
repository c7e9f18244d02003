"""A scenario as TOML that reads back the same. Values at their defaults are left out."""

from collections.abc import Mapping
from dataclasses import fields
from typing import Any

import tomli_w

from engine.files.orders.writing import order_cells
from engine.files.run_settings import written
from engine.files.scenarios.reading import FORMAT
from engine.model.phrases import Text
from engine.simulation.scenario import Scenario, Shock, Task


def _table(values: Mapping[str, Any]) -> dict[str, Any]:
    return {
        key: written(key, value) for key, value in values.items() if value is not None and value not in ("", Text())
    }


def _changed(thing: Any) -> dict[str, Any]:
    return _table({each.name: value for each in fields(thing) if (value := getattr(thing, each.name)) != each.default})


def _task(task: Task) -> dict[str, Any]:
    if not task.legs:
        return _changed(task)
    terms = {key: value for key, value in _changed(task).items() if key not in ("symbol", "side", "qty", "legs")}
    return terms | {"leg": [_changed(leg) for leg in task.legs]}


def scenario_to_table(scenario: Scenario) -> dict[str, Any]:
    overrides = dict(scenario.overrides)
    top = {key: getattr(scenario, key) for key in ("title", "description", "rules", "seed", "start", "freeze_at")}
    table = {"format": FORMAT} | _table(top | {"allocation": overrides.pop("allocation", None)})
    parts = {
        "overrides": _table(overrides),
        "instrument": [
            _changed(each)
            | ({"market": _changed(scenario.markets[each.symbol])} if each.symbol in scenario.markets else {})
            for each in scenario.instruments
        ],
        "order": [_table(order_cells(each)) for each in scenario.script if not isinstance(each, Shock)],
        "shock": [
            _changed(each) | _table({"percent": each.percent}) for each in scenario.script if isinstance(each, Shock)
        ],
        "task": _task(scenario.task) if scenario.task else None,
    }
    return table | {key: part for key, part in parts.items() if part}


def scenario_text(scenario: Scenario, others: Mapping[str, Any] | None = None) -> str:
    """`others` are the parts of its file that are no part of a scenario, such as a lesson's steps."""
    return tomli_w.dumps({**scenario_to_table(scenario), **(others or {})}, multiline_strings=True)
