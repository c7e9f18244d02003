"""A table's first rows as they are written, under a drop-down for each column that says what it is taken to be."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QAbstractItemView, QSizePolicy, QTableWidget, QTableWidgetItem, QWidget

from engine.files.faults import Fault
from engine.files.orders.order_words import COLUMNS
from engine.files.tables.table import Row, Table
from engine.model.commands import Terms
from engine.model.phrases import Phrase
from engine.simulation.basket import PROFILE
from engine.words import say, tell
from gui.theme import colour, font, px, theme, tint
from gui.widgets.basics import Picker, row, tip

_TITLED = {*COLUMNS, "reference", "zone", "prev_close", *PROFILE}
_MOST_COLUMNS = 80
_MOST_LETTERS = 80
_PICKERS_ROW = 0
_FIRST_DATA_ROW = 1
_NARROWEST_COLUMN = 96
_WIDEST_COLUMN = 240
_PICKER_PADDING = 40


def field_title(name: str) -> str:
    """Returns a field's title in the user's language, or its bare name if the catalogue has none."""
    if name in Terms._fields:
        return say(f"term.field.{name}")
    return say(f"importing.field.{name}") if name in _TITLED else name


class PreviewGrid(QTableWidget):
    mapped = Signal(int, object)  # a column's place, and its field or None

    def __init__(self) -> None:
        super().__init__()
        self.pickers: list[Picker] = []
        self._column_labels: list[str] = []
        self._row_numbers: list[int] = []  # as the file numbers them
        self.setAccessibleName(say("importing.grid"))
        self.setFont(font())
        self.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.setCornerButtonEnabled(False)
        self.setStyleSheet(f"QTableCornerButton::section {{ background: {theme().panel}; border: 0; }}")
        self.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        self.verticalHeader().setStyleSheet("QHeaderView::section { border: 0; }")
        self.verticalHeader().setDefaultSectionSize(px(24))

    def show_table(
        self, table: Table, rows: Sequence[tuple[int, Row]], names: Sequence[str | None], fields: Sequence[str]
    ) -> None:
        """Fills the grid. `names` has the field that each column is read as, and `fields` the fields on offer."""
        row_lengths = [len(cells) for _, cells in rows]
        width = min(_MOST_COLUMNS, max([len(names), *row_lengths]))
        self._column_labels = [table.label(place) for place in range(width)]
        self._row_numbers = [number for number, _ in rows]
        self.clear()
        self.setColumnCount(width)
        self.setRowCount(_FIRST_DATA_ROW + len(rows))
        self.setHorizontalHeaderLabels(self._column_labels)
        self.setVerticalHeaderLabels([say("importing.read_as"), *map(str, self._row_numbers)])
        self.setRowHeight(_PICKERS_ROW, px(32))
        for place, (_, cells) in enumerate(rows, _FIRST_DATA_ROW):
            for column in range(width):
                text = cells[column] if column < len(cells) else ""
                self.setItem(place, column, QTableWidgetItem(text[:_MOST_LETTERS]))
        self.resizeColumnsToContents()
        self.pickers = []
        for column, name in enumerate(names[:width]):
            self._add_picker(column, name, fields)

    def _add_picker(self, column: int, name: str | None, fields: Sequence[str]) -> None:
        choices: dict[object, str] = {None: say("importing.left_out")}
        choices |= {field: field_title(field) for field in (*fields, name) if field}
        picker = Picker(say("importing.column_is", column=self._column_labels[column]), choices)
        picker.view().setMinimumWidth(px(210))
        picker.choose(name)
        picker.picked.connect(partial(self.mapped.emit, column))
        picker.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.pickers.append(picker)
        picker_width = picker.fontMetrics().horizontalAdvance(picker.currentText()) + px(_PICKER_PADDING)
        width = max(px(_NARROWEST_COLUMN), picker_width, self.columnWidth(column))
        self.setColumnWidth(column, min(px(_WIDEST_COLUMN), width))
        holder = QWidget()
        row(picker, into=holder)
        self.setCellWidget(_PICKERS_ROW, column, holder)

    def mark(self, faults: Sequence[Fault]) -> None:
        """Dims the columns that are left out, and tints the cells that cannot be read."""
        causes = {(fault.row, fault.column): fault.cause for fault in faults}
        for column, label in enumerate(self._column_labels):
            is_used = column < len(self.pickers) and bool(self.pickers[column].value)
            for place, number in enumerate(self._row_numbers, _FIRST_DATA_ROW):
                if item := self.item(place, column):
                    _mark_cell(item, causes.get((number, label)), is_used=is_used)

    def reveal(self, fault: Fault) -> None:
        if fault.row in self._row_numbers and fault.column in self._column_labels:
            self.setCurrentCell(
                _FIRST_DATA_ROW + self._row_numbers.index(fault.row), self._column_labels.index(fault.column)
            )


def _mark_cell(item: QTableWidgetItem, cause: Phrase | None, *, is_used: bool) -> None:
    hues = theme()
    if cause:
        item.setForeground(colour(hues.error))
        item.setBackground(colour(tint(hues.error, 0.2)))
        item.setToolTip(tip(tell(cause)))
    else:
        item.setForeground(colour(hues.text if is_used else hues.muted))
        item.setBackground(colour(hues.panel))
        item.setToolTip("")
    item.setFont(font(bold=cause is not None))
