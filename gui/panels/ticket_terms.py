"""The ticket's rarer fields. Each appears only with the types that use it."""

from typing import Any, get_args

from PySide6.QtCore import Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QCheckBox, QGridLayout, QLineEdit, QWidget

from engine.model.commands import PLAIN, SEEKING_TYPES, TYPES_TAKING, CrossKind, SelfTrade, Side, Terms, TimeInForce
from engine.words import say
from gui.theme import font, px
from gui.widgets.basics import Picker, describe
from gui.widgets.fields import Field

TermInput = QCheckBox | Picker | QLineEdit

_NUMBERS = ("display", "display_range", "offset", "min_qty", "mis")
_FLAGS = ("short", "anonymous", "jitney", "long_life", "bypass")
_ALL_TERMS = ("cross_kind", *_NUMBERS, "tif", "stp", "stp_key", *_FLAGS)  # in the order shown
_ALWAYS_SHOWN = ("offset", "min_qty", "mis", "cross_kind")  # shown unexpanded, for the types that take them
_NOT_FOR_A_CROSS = ("stp", "stp_key", "short")
_COLUMN_WIDTH = 150
_LEAST_COLUMNS = 2
_MOST_COLUMNS = 3


def _choices() -> dict[str, dict[object, str]]:
    """The terms that are drop-downs, with their values and labels."""
    self_trade: dict[object, str] = {stp: say(f"term.stp.{stp}") for stp in get_args(SelfTrade)}
    return {
        "cross_kind": {kind: say(f"term.trade_kind.{kind}") for kind in get_args(CrossKind)},
        "tif": {tif: say(f"term.tif.{tif}") for tif in get_args(TimeInForce)},
        "stp": {None: say("ticket.no_stp"), **self_trade},
    }


def _is_shown(term: str, type: str, side: Side, expanded: bool) -> bool:
    if term in TYPES_TAKING and type not in TYPES_TAKING[term]:
        return False
    if term == "short" and side != "sell":
        return False
    if type == "cross" and term in _NOT_FOR_A_CROSS:
        return False
    if term == "tif" and type in SEEKING_TYPES:  # which must be IOC or FOK
        return True
    return expanded or term in _ALWAYS_SHOWN


def _value_in(widget: TermInput) -> object:
    if isinstance(widget, QCheckBox):
        return widget.isChecked()
    if isinstance(widget, Picker):
        return widget.value
    return widget.text()


class TermFields(QWidget):
    edited = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.inputs: dict[str, TermInput] = {}
        self._cells: dict[str, QWidget] = {}  # each input with its label
        self._in_use: list[str] = []
        self._columns = _LEAST_COLUMNS
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setSpacing(px(4))
        choices = _choices()
        for term in _ALL_TERMS:
            self._add(term, choices.get(term))

    def _add(self, term: str, choices: dict[object, str] | None) -> None:
        label = say(f"term.field.{term}")
        tooltip = say(f"ticket.tip.{term}")
        widget: TermInput
        cell: QWidget
        if term in _FLAGS:
            widget = QCheckBox(label)
            widget.setFont(font(12))
            describe(widget, label, tooltip)
            widget.toggled.connect(self.edited)
            cell = widget
        elif choices:
            widget = Picker(label, choices)
            widget.setSizeAdjustPolicy(Picker.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
            widget.currentIndexChanged.connect(self.edited)
            cell = Field(label, tooltip, widget)
        else:
            widget = QLineEdit()
            widget.textChanged.connect(self.edited)
            cell = Field(label, tooltip, widget)
        cell.setParent(self)
        self.inputs[term] = widget
        self._cells[term] = cell

    def show_for(self, type: str | None, side: Side, *, expanded: bool) -> None:
        """Shows the fields that the order type takes, or none if `type` is None. Hidden fields are not read."""
        if type in SEEKING_TYPES and _value_in(self.inputs["tif"]) == "day":
            self.recall({"tif": "ioc"})
        in_use = [term for term in _ALL_TERMS if type and _is_shown(term, type, side, expanded)]
        if in_use != self._in_use or not in_use:
            self._in_use = in_use
            self._place()
        self.setVisible(bool(in_use))

    def _place(self) -> None:
        """Lays the fields out in rows, and then the check boxes, which start a new row."""
        for term, cell in self._cells.items():
            self._grid.removeWidget(cell)
            cell.setVisible(term in self._in_use)
        for column in range(_MOST_COLUMNS):
            self._grid.setColumnStretch(column, 1 if column < self._columns else 0)
        fields = [term for term in self._in_use if term not in _FLAGS]
        flags = [term for term in self._in_use if term in _FLAGS]
        row = 0
        for terms in (fields, flags):
            for start in range(0, len(terms), self._columns):
                for column, term in enumerate(terms[start : start + self._columns]):
                    self._grid.addWidget(self._cells[term], row, column)
                row += 1

    def resizeEvent(self, event: QResizeEvent, /) -> None:
        columns = min(_MOST_COLUMNS, max(_LEAST_COLUMNS, self.width() // px(_COLUMN_WIDTH)))
        if columns != self._columns:
            self._columns = columns
            self._place()

    def terms(self) -> Terms:
        """Returns the terms that the fields on show give. Raises BadField."""
        given: dict[str, Any] = {}
        for term in self._in_use:
            value = self._read(term)
            if value is not None and value != getattr(PLAIN, term):
                given[term] = value
        return Terms(**given) if given else PLAIN

    def _read(self, term: str) -> object:
        cell = self._cells[term]
        if term in _NUMBERS and isinstance(cell, Field):
            return cell.whole_number(needed=False)
        value = _value_in(self.inputs[term])
        return value.strip() if isinstance(value, str) else value

    def remember(self) -> dict[str, Any]:
        return {term: _value_in(widget) for term, widget in self.inputs.items()}

    def recall(self, values: dict[str, Any]) -> None:
        for term, value in values.items():
            widget = self.inputs[term]
            if isinstance(widget, QCheckBox):
                widget.setChecked(value)
            elif isinstance(widget, Picker):
                widget.choose(value)
            else:
                widget.setText(str(value or ""))
