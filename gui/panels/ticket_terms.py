"""The ticket's rarer fields. Each appears only with the types that use it."""

from typing import Any, get_args

from PySide6.QtCore import Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QCheckBox, QGridLayout, QLineEdit, QWidget

from engine.model.commands import PLAIN, SEEKING_TYPES, TYPES_TAKING, CrossKind, SelfTrade, Terms, TimeInForce
from engine.words import say
from gui.theme import font, px
from gui.widgets.basics import Picker, describe
from gui.widgets.fields import Field

_NUMBERS = ("display", "display_range", "offset", "min_qty", "mis")
_FLAGS = ("short", "anonymous", "jitney", "long_life", "bypass")
_ALWAYS_SHOWN = ("offset", "min_qty", "mis", "cross_kind")  # with their types, since they are what those are for
_COLUMN_WIDTH = 150
_MOST_COLUMNS = 3


class TermFields(QWidget):
    edited = Signal()

    def __init__(self) -> None:
        super().__init__()
        choices: dict[str, dict[object, str]] = {
            "cross_kind": {kind: say(f"term.trade_kind.{kind}") for kind in get_args(CrossKind)},
            "tif": {tif: say(f"term.tif.{tif}") for tif in get_args(TimeInForce)},
            "stp": {None: say("ticket.no_stp")} | {stp: say(f"term.stp.{stp}") for stp in get_args(SelfTrade)},
        }
        self.inputs: dict[str, Any] = {}
        self._cells: dict[str, QWidget] = {}
        self._in_use: list[str] = []
        for name in ("cross_kind", *_NUMBERS, "tif", "stp", "stp_key", *_FLAGS):
            label = say(f"term.field.{name}")
            tooltip = say(f"ticket.tip.{name}")
            if name in _FLAGS:
                box = self.inputs[name] = self._cells[name] = QCheckBox(label)
                box.setFont(font(12))
                describe(box, label, tooltip)
                box.toggled.connect(self.edited)
                continue
            if name in choices:
                picker = self.inputs[name] = Picker(label, choices[name])
                picker.setSizeAdjustPolicy(Picker.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
                picker.currentIndexChanged.connect(self.edited)
            else:
                self.inputs[name] = QLineEdit()
                self.inputs[name].textChanged.connect(self.edited)
            self._cells[name] = Field(label, tooltip, self.inputs[name])
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setSpacing(px(4))
        self._columns = 2
        for cell in self._cells.values():
            cell.setParent(self)

    def show_for(self, type: str | None, side: str, *, expanded: bool) -> None:
        """None is for what is no order. Fields that are not shown count for nothing."""

        def applies(name: str) -> bool:
            if type is None or type not in TYPES_TAKING.get(name, (type,)):
                return False
            if (name == "short" and side != "sell") or (type == "cross" and name in ("stp", "stp_key", "short")):
                return False
            return expanded or name in _ALWAYS_SHOWN or (name == "tif" and type in SEEKING_TYPES)

        if type in SEEKING_TYPES and self.inputs["tif"].value == "day":
            self.inputs["tif"].choose("ioc")
        in_use = [name for name in self._cells if applies(name)]
        if in_use != self._in_use or not in_use:
            self._in_use = in_use
            self._place()
        self.setVisible(bool(in_use))

    def _place(self) -> None:
        for cell in self._cells.values():
            self._grid.removeWidget(cell)
            cell.setVisible(any(self._cells[name] is cell for name in self._in_use))
        for column in range(_MOST_COLUMNS):
            self._grid.setColumnStretch(column, int(column < self._columns))
        fields = sum(name not in _FLAGS for name in self._in_use)
        for place, name in enumerate(self._in_use):
            place += -fields % self._columns if name in _FLAGS else 0  # the check boxes start a row of their own
            self._grid.addWidget(self._cells[name], *divmod(place, self._columns))

    def resizeEvent(self, event: QResizeEvent, /) -> None:
        if (columns := min(_MOST_COLUMNS, max(2, self.width() // px(_COLUMN_WIDTH)))) != self._columns:
            self._columns = columns
            self._place()

    def terms(self) -> Terms:
        """Raises BadField."""
        given: dict[str, Any] = {}
        for name in self._in_use:
            cell = self._cells[name]
            widget = self.inputs[name]
            if name in _NUMBERS and isinstance(cell, Field):
                value = cell.whole_number(needed=False)
            else:
                value = (
                    widget.isChecked()
                    if name in _FLAGS
                    else widget.text().strip()
                    if name == "stp_key"
                    else widget.value
                )
            if value is not None and value != getattr(PLAIN, name):
                given[name] = value
        return Terms(**given) if given else PLAIN

    def remember(self) -> dict[str, Any]:
        return {
            name: each.isChecked() if name in _FLAGS else each.value if isinstance(each, Picker) else each.text()
            for name, each in self.inputs.items()
        }

    def recall(self, values: dict[str, Any]) -> None:
        for name, value in values.items():
            each = self.inputs[name]
            if isinstance(each, QLineEdit):
                each.setText(str(value or ""))
            else:
                if name in _FLAGS:
                    each.setChecked(value)
                else:
                    each.choose(value)
