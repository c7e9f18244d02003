"""A table's first rows as they are written, under a drop-down for each column that says what it is taken to be."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QAbstractItemView, QSizePolicy, QTableWidget, QTableWidgetItem, QWidget

from engine.files.faults import Fault
from engine.files.orders.order_words import COLUMNS
from engine.files.tables.table import Row, Table
from engine.model.commands import Terms
from engine.simulation.basket import PROFILE
from engine.words import say, tell
from gui.theme import colour, font, px, theme, tint
from gui.widgets.basics import Picker, row, tip

_TITLED = {*COLUMNS, "reference", "zone", "prev_close", *PROFILE}
_MOST_COLUMNS = 80
_MOST_LETTERS = 80


def field_title(name: str) -> str:
    """In the user's language, where the column is a usual one."""
    if name in Terms._fields:
        return say(f"term.field.{name}")
    return say(f"importing.field.{name}") if name in _TITLED else name


class PreviewGrid(QTableWidget):
    mapped = Signal(int, object)  # a column's place, and its field or None

    def __init__(self) -> None:
        super().__init__()
        self.pickers: list[Picker] = []
        self._labels: list[str] = []
        self._numbers: list[int] = []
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
        width = min(_MOST_COLUMNS, max(len(cells) for cells in (names, *(cells for _, cells in rows))))
        self._labels = [table.label(place) for place in range(width)]
        self._numbers = [number for number, _ in rows]
        self.clear()
        self.setColumnCount(width)
        self.setRowCount(len(rows) + 1)
        self.setHorizontalHeaderLabels(self._labels)
        self.setVerticalHeaderLabels([say("importing.read_as"), *map(str, self._numbers)])
        self.setRowHeight(0, px(32))
        for place, (_, cells) in enumerate(rows, 1):
            for column, cell in enumerate(cells[:width] + [""] * (width - len(cells))):
                self.setItem(place, column, QTableWidgetItem(cell[:_MOST_LETTERS]))
        self.resizeColumnsToContents()
        self.pickers = []
        for column, name in enumerate(names[:width]):
            choices: dict[object, str] = {None: say("importing.left_out")}
            choices |= {field: field_title(field) for field in (*fields, name) if field}
            picker = Picker(say("importing.column_is", column=self._labels[column]), choices)
            picker.view().setMinimumWidth(px(210))
            picker.choose(name)
            picker.picked.connect(partial(self.mapped.emit, column))
            self.pickers.append(picker)
            least = picker.fontMetrics().horizontalAdvance(picker.currentText()) + px(40)
            self.setColumnWidth(column, min(px(240), max(px(96), least, self.columnWidth(column))))
            picker.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
            holder = QWidget()
            row(picker, into=holder)
            self.setCellWidget(0, column, holder)

    def mark(self, faults: Sequence[Fault]) -> None:
        """Dims the columns that are left out, and tints the cells that cannot be read."""
        causes = {(fault.row, fault.column): fault.cause for fault in faults}
        for place, number in enumerate(self._numbers, 1):
            for column, label in enumerate(self._labels):
                if item := self.item(place, column):
                    cause = causes.get((number, label))
                    used = column < len(self.pickers) and self.pickers[column].value
                    item.setForeground(colour(theme().error if cause else theme().text if used else theme().muted))
                    item.setFont(font(bold=cause is not None))
                    item.setBackground(colour(tint(theme().error, 0.2) if cause else theme().panel))
                    item.setToolTip(tip(tell(cause)) if cause else "")

    def reveal(self, fault: Fault) -> None:
        if fault.row in self._numbers and fault.column in self._labels:
            self.setCurrentCell(self._numbers.index(fault.row) + 1, self._labels.index(fault.column))
