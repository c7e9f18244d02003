"""The preview's tables: the commands as the engine will get them, the symbols, and the faults or warnings."""

from collections.abc import Callable
from typing import Any, NamedTuple

from engine.files.faults import Fault
from engine.model.commands import NewOrder
from engine.model.rulebooks import Instrument
from engine.model.times import time_text
from engine.simulation.scenario import Scenario
from engine.simulation.state import Action
from engine.words import say, tell
from gui.panels.order_words import side_name
from gui.theme import theme
from gui.widgets.columns import Column
from gui.widgets.table import TableView


class Finding(NamedTuple):
    fault: Fault
    stops_opening: bool  # False for a warning


class SymbolRow(NamedTuple):
    instrument: Instrument
    is_simulated: bool


def _side_text(action: Action) -> str | None:
    if isinstance(action, NewOrder):
        return side_name(action)
    side = getattr(action, "side", None)
    return say(f"term.side.{side}") if side else None


def _type_text(action: Action) -> str | None:
    return say(f"term.type.{action.type}") if isinstance(action, NewOrder) else None


def _field_if_any(name: str) -> Callable[[Action], Any]:
    return lambda action: getattr(action, name, None)


def actions_table() -> TableView:
    def title(name: str) -> str:
        return say(f"importing.field.{name}")

    columns = [
        Column(title("time"), lambda action: time_text(action.time)),
        Column(title("action"), lambda action: say(f"importing.action.{action.action}")),
        Column(title("id"), _field_if_any("id")),
        Column(title("symbol"), _field_if_any("symbol")),
        Column(title("side"), _side_text, hue=lambda action: theme().side(getattr(action, "side", None))),
        Column(title("type"), _type_text),
        Column(title("qty"), _field_if_any("qty"), "qty"),
        Column(title("price"), _field_if_any("price"), "price"),
        Column(title("broker"), _field_if_any("broker")),
    ]
    return TableView(say("importing.as_read"), columns)


def symbols_table() -> TableView:
    """Returns an empty table for the rows that `symbol_rows` gives."""

    def traders(row: SymbolRow) -> str:
        return say("importing.simulated" if row.is_simulated else "importing.scripted")

    columns = [
        Column(say("importing.field.symbol"), lambda row: row.instrument.symbol),
        Column(say("importing.option.prev_close"), lambda row: row.instrument.prev_close, "price"),
        Column(say("importing.option.board_lot"), lambda row: row.instrument.lot, "qty"),
        Column(say("importing.option.kind"), lambda row: say(f"term.kind.{row.instrument.kind}")),
        Column(say("importing.traders"), traders),
    ]
    return TableView(say("importing.as_read"), columns)


def symbol_rows(scenario: Scenario) -> list[SymbolRow]:
    return [SymbolRow(instrument, instrument.symbol in scenario.markets) for instrument in scenario.instruments]


def findings_table() -> TableView:
    def kind(finding: Finding) -> str:
        return say("importing.fault" if finding.stops_opening else "importing.warning")

    def hue(finding: Finding) -> str:
        return theme().error if finding.stops_opening else theme().near

    def cause(finding: Finding) -> str:
        """Returns the cause with a capital, unless its first word is not a plain word, such as prev_close."""
        text = tell(finding.fault.cause)
        first_word, _, _ = text.partition(" ")
        return text[0].upper() + text[1:] if first_word.replace("’", "").isalpha() else text

    columns = [
        Column(say("importing.finding"), kind, hue=hue),
        Column(say("importing.row"), lambda finding: finding.fault.row, "qty"),
        Column(say("importing.column"), lambda finding: finding.fault.column),
        Column(say("importing.cause"), cause),
    ]
    table = TableView(say("importing.findings"), columns)
    table.setWordWrap(True)
    return table
