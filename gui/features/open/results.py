"""What a reading gave: the commands as the engine will get them, and the list of faults or warnings."""

from collections.abc import Callable
from typing import Any

from engine.files.faults import Fault
from engine.model.commands import NewOrder
from engine.model.rulebooks import Instrument
from engine.model.times import time_text
from engine.simulation.scenario import Scenario
from engine.simulation.state import Action
from engine.words import say, tell
from gui.theme import theme
from gui.widgets.columns import Column
from gui.widgets.table import TableView

Finding = tuple[bool, Fault]  # whether it stops the file from opening, and what it is


def _side(action: Action) -> str | None:
    if isinstance(action, NewOrder) and (action.type == "cross" or action.terms.short):
        return say("term.side.both" if action.type == "cross" else "term.side.short")
    return say(f"term.side.{side}") if (side := getattr(action, "side", None)) else None


def _part(name: str) -> Callable[[Any], Any]:
    return lambda action: getattr(action, name, None)


def actions_table() -> TableView:
    def title(name: str) -> str:
        return say(f"importing.field.{name}")

    columns = [
        Column(title("time"), lambda action: time_text(action.time)),
        Column(title("action"), lambda action: say(f"importing.action.{action.action}")),
        Column(title("id"), _part("id")),
        Column(title("symbol"), _part("symbol")),
        Column(title("side"), _side, hue=lambda action: theme().side(getattr(action, "side", None))),
        Column(title("type"), lambda action: say(f"term.type.{action.type}") if isinstance(action, NewOrder) else None),
        Column(title("qty"), _part("qty"), "qty"),
        Column(title("price"), _part("price"), "price"),
        Column(title("broker"), _part("broker")),
    ]
    return TableView(say("importing.as_read"), columns)


def symbols_table() -> TableView:
    """Its rows come from `symbol_rows`."""
    columns = [
        Column(say("importing.field.symbol"), lambda row: row[0].symbol),
        Column(say("importing.option.prev_close"), lambda row: row[0].prev_close, "price"),
        Column(say("importing.option.board_lot"), lambda row: row[0].lot, "qty"),
        Column(say("importing.option.kind"), lambda row: say(f"term.kind.{row[0].kind}")),
        Column(say("importing.traders"), lambda row: say("importing.simulated" if row[1] else "importing.scripted")),
    ]
    return TableView(say("importing.as_read"), columns)


def symbol_rows(scenario: Scenario) -> list[tuple[Instrument, bool]]:
    return [(each, each.symbol in scenario.markets) for each in scenario.instruments]


def findings_table() -> TableView:
    def hue(finding: Finding) -> str:
        return theme().error if finding[0] else theme().near

    def cause(finding: Finding) -> str:
        text = tell(finding[1].cause)
        return text[:1].upper() + text[1:] if text.partition(" ")[0].isalpha() else text

    columns = [
        Column(
            say("importing.finding"), lambda each: say("importing.fault" if each[0] else "importing.warning"), hue=hue
        ),
        Column(say("importing.row"), lambda each: each[1].row, "qty"),
        Column(say("importing.column"), lambda each: each[1].column),
        Column(say("importing.cause"), cause),
    ]
    table = TableView(say("importing.findings"), columns)
    table.setWordWrap(True)
    return table
