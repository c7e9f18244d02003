"""The command line's options, as fields. A blank one leaves the file's own value."""

from typing import Any, get_args

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QGridLayout, QLineEdit, QWidget

from engine.files.faults import BadValue
from engine.files.run_settings import OPTIONS
from engine.files.scenarios.options import ScenarioOptions
from engine.files.tables.cells import trimmed
from engine.model.rulebooks import RULEBOOKS, Allocation, Kind
from engine.simulation.scenario import Scenario
from engine.words import formats, say
from gui.theme import px
from gui.widgets.basics import Picker, restyle
from gui.widgets.fields import BadField, Field

_ORDER = ("rules", "allocation", "kind", "symbol", "prev_close", "board_lot", "freeze_at", "seed")
_FIELDS_PER_ROW = 4


class OptionFields(QWidget):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        choices: dict[str, dict[object, str]] = {
            "rules": {name: name for name in RULEBOOKS},
            "allocation": {name: say(f"term.allocation.{name}") for name in get_args(Allocation)},
            "kind": {name: say(f"term.kind.{name}") for name in get_args(Kind)},
        }
        files_own: dict[object, str] = {None: say("importing.own")}
        self.pickers = {name: Picker("", files_own | labels) for name, labels in choices.items()}
        self.edits = {name: QLineEdit(maxLength=60) for name in _ORDER if name not in choices}
        for picker in self.pickers.values():
            picker.picked.connect(self.changed)
        for edit in self.edits.values():
            edit.textChanged.connect(self.changed)
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setHorizontalSpacing(px(10))
        for place, name in enumerate(_ORDER):
            input = self.pickers.get(name) or self.edits[name]
            field = Field(say(f"importing.option.{name}"), say(f"cli.option.{name}"), input)
            row, column = divmod(place, _FIELDS_PER_ROW)
            grid.addWidget(field, row, column)
            grid.setColumnStretch(column, 1)

    def options(self) -> ScenarioOptions:
        """Returns the options as typed. If any cannot be read, marks each such field and raises BadField."""
        values: dict[str, Any] = {name: picker.value for name, picker in self.pickers.items()}
        faults = []
        for name, edit in self.edits.items():
            text = trimmed(edit.text())
            try:
                values[name] = OPTIONS[name](text) if text else None
            except BadValue as error:
                faults.append(say("file.fault", place=edit.accessibleName(), cause=error.cause))
                restyle(edit, "faulty", True)
            else:
                restyle(edit, "faulty", False)
        if faults:
            raise BadField(faults[0])
        return ScenarioOptions(**values)

    def show_defaults(self, scenario: Scenario) -> None:
        """Shows in each blank field the value that the scenario has for it."""
        first = scenario.instruments[0]
        single = len(scenario.instruments) == 1
        own = say("importing.own")
        placeholders = {
            "symbol": first.symbol if single else say("importing.all_symbols", count=len(scenario.instruments)),
            "prev_close": formats.price(first.prev_close) if single else own,
            "board_lot": formats.qty(first.lot) if single else own,
            "freeze_at": say("importing.random") if scenario.freeze_at is None else formats.clock(scenario.freeze_at),
            "seed": str(scenario.seed),
        }
        for name, text in placeholders.items():
            self.edits[name].setPlaceholderText(text)
        own_values = {
            "rules": scenario.rules,
            "allocation": say(f"term.allocation.{scenario.rulebook.allocation}"),
            "kind": say(f"term.kind.{first.kind}") if single else "",
        }
        for name, text in own_values.items():
            picker = self.pickers[name]
            is_files_own = picker.value is None  # otherwise the scenario has the user's choice
            picker.setItemText(0, say("importing.own_value", value=text) if text and is_files_own else own)
