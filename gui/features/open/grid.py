"""A table's rows as they are written. A drop-down says what each column is taken to be, and a box if a row is used."""

from collections.abc import Mapping, Sequence
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QAbstractItemView, QCheckBox, QSizePolicy, QTableWidget, QTableWidgetItem, QWidget

from engine.files.faults import Fault
from engine.files.orders.basket_columns import FIELDS
from engine.files.orders.clues import OF_ORDERS
from engine.files.orders.order_words import COLUMNS
from engine.files.tables.ledger import LeftOutRow
from engine.files.tables.table import Row, Table
from engine.model.commands import Terms
from engine.model.phrases import Phrase
from engine.words import say, tell
from gui.theme import colour, font, px, theme, tint
from gui.widgets.basics import Picker, row, tip

_TITLED = {*COLUMNS, *FIELDS, *OF_ORDERS, "reference", "zone", "prev_close"}
_MOST_COLUMNS = 80
_MOST_LETTERS = 80
_ROWS_MEASURED = 60
_OF_A_LEG = ("symbol", "side", "qty", "held", "target", "price")
_PICKERS_ROW = 0
_FIRST_DATA_ROW = 1
_NARROWEST_COLUMN = 96
_WIDEST_COLUMN = 240
_PICKER_PADDING = 40
_BOX_PADDING = 44


def field_title(name: str) -> str:
    """Returns a field's title in the user's language, or its bare name if the catalogue has none."""
    if name in Terms._fields:
        return say(f"term.field.{name}")
    return say(f"importing.field.{name}") if name in _TITLED else name


class PreviewGrid(QTableWidget):
    mapped = Signal(int, object)  # a column's place, and its field or None
    rows_chosen = Signal(list, bool)  # the rows' numbers, and whether to use them

    def __init__(self) -> None:
        super().__init__()
        self.pickers: list[Picker] = []
        self._column_labels: list[str] = []
        self._row_numbers: list[int] = []  # as the file numbers them
        self._left_out: Mapping[int, LeftOutRow] = {}
        self.only_left_out: QCheckBox | None = None
        self.setAccessibleName(say("importing.grid"))
        self.setFont(font())
        self.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.setSelectionMode(QAbstractItemView.SelectionMode.ExtendedSelection)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.setCornerButtonEnabled(False)
        self.setStyleSheet(f"QTableCornerButton::section {{ background: {theme().panel}; border: 0; }}")
        self.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        self.verticalHeader().setStyleSheet("QHeaderView::section { border: 0; }")
        self.verticalHeader().setDefaultSectionSize(px(24))
        self.horizontalHeader().setResizeContentsPrecision(_ROWS_MEASURED)
        self.itemChanged.connect(self._box_clicked)

    @property
    def use_column(self) -> int:
        """The column of boxes. It is shown first but numbered last, so that the others keep the file's places."""
        return len(self._column_labels)

    def show_table(
        self, table: Table, rows: Sequence[tuple[int, Row]], names: Sequence[str | None], fields: Sequence[str]
    ) -> None:
        """Fills the grid. `names` has the field that each column is read as, and `fields` the fields on offer."""
        row_lengths = [len(cells) for _, cells in rows]
        width = min(_MOST_COLUMNS, max([len(names), *row_lengths]))
        self._column_labels = [table.label(place) for place in range(width)]
        self._row_numbers = [number for number, _ in rows]
        self.blockSignals(True)
        self.clear()
        self.setColumnCount(0)  # which forgets the order of the columns, and the rows that were hidden
        self.setRowCount(0)
        self.setColumnCount(width + 1)
        self._put_first(names[:width])
        self.setRowCount(_FIRST_DATA_ROW + len(rows))
        self.setHorizontalHeaderLabels([*self._column_labels, say("importing.row_is")])
        self.setVerticalHeaderLabels([say("importing.read_as"), *map(str, self._row_numbers)])
        self.setRowHeight(_PICKERS_ROW, px(32))
        for place, (_, cells) in enumerate(rows, _FIRST_DATA_ROW):
            for column in range(width):
                text = cells[column] if column < len(cells) else ""
                self.setItem(place, column, QTableWidgetItem(text[:_MOST_LETTERS]))
            self.setItem(place, self.use_column, QTableWidgetItem())
        self.resizeColumnsToContents()
        self._add_filter()
        self.pickers = []
        for column, name in enumerate(names[:width]):
            self._add_picker(column, name, fields)
        self.blockSignals(False)

    def _put_first(self, names: Sequence[str | None]) -> None:
        """Shows the boxes first. In a fund's wide file, a leg's own columns come next, so that they are in sight."""
        first = [self.use_column]
        if "asset_class" in names or "value" in names:
            first += [names.index(name) for name in _OF_A_LEG if name in names]
        header = self.horizontalHeader()
        for shown_at, column in enumerate(first):
            header.moveSection(header.visualIndex(column), shown_at)

    def _add_filter(self) -> None:
        self.only_left_out = QCheckBox(say("importing.only_left_out"))
        self.only_left_out.toggled.connect(self._filter)
        holder = QWidget()
        row(self.only_left_out, into=holder).setContentsMargins(px(4), 0, 0, 0)
        self.setCellWidget(_PICKERS_ROW, self.use_column, holder)

    def _filter(self, only_left_out: bool) -> None:
        """A row that is then ticked stays in view, so that the click can be undone."""
        for place, number in enumerate(self._row_numbers, _FIRST_DATA_ROW):
            self.setRowHidden(place, only_left_out and number not in self._left_out)

    def _box_clicked(self, box: QTableWidgetItem) -> None:
        """A box in a selected row sets those of all the selected rows."""
        selected = {index.row() for index in self.selectedIndexes() if not self.isRowHidden(index.row())}
        places = selected if box.row() in selected else {box.row()}
        numbers = [self._row_numbers[place - _FIRST_DATA_ROW] for place in places - {_PICKERS_ROW}]
        self.rows_chosen.emit(numbers, box.checkState() == Qt.CheckState.Checked)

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

    def mark(self, faults: Sequence[Fault], names: Sequence[str | None], left_out: Mapping[int, LeftOutRow]) -> None:
        """Dims the columns and rows that are left out, and tints the cells that cannot be read."""
        self._left_out = left_out
        for picker, name in zip(self.pickers, names, strict=False):
            picker.choose(name)  # a choice for one column may change what another is taken to be
        causes = {(fault.row, fault.column): fault.cause for fault in faults}
        self.blockSignals(True)
        for column, label in enumerate(self._column_labels):
            is_read = column < len(names) and bool(names[column])
            for place, number in enumerate(self._row_numbers, _FIRST_DATA_ROW):
                if item := self.item(place, column):
                    _mark_cell(item, causes.get((number, label)), is_used=is_read and number not in left_out)
        self._mark_boxes()
        self.blockSignals(False)

    def _mark_boxes(self) -> None:
        texts = {say("importing.only_left_out")}
        for place, number in enumerate(self._row_numbers, _FIRST_DATA_ROW):
            if box := self.item(place, self.use_column):
                _mark_box(box, self._left_out.get(number))
                texts.add(box.text())
        widest = max(map(self.fontMetrics().horizontalAdvance, texts))
        self.setColumnWidth(self.use_column, widest + px(_BOX_PADDING))

    def reveal(self, fault: Fault) -> None:
        if fault.row in self._row_numbers and fault.column in self._column_labels:
            self.setCurrentCell(
                _FIRST_DATA_ROW + self._row_numbers.index(fault.row), self._column_labels.index(fault.column)
            )


def _mark_box(box: QTableWidgetItem, left_out: LeftOutRow | None) -> None:
    box.setText(say("importing.row_left_out", why=left_out.why) if left_out else say("importing.row_used"))
    box.setForeground(colour(theme().near if left_out else theme().text))
    flags = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
    if left_out and left_out.is_final:
        box.setFlags(flags)
        box.setData(Qt.ItemDataRole.CheckStateRole, None)
    else:
        box.setFlags(flags | Qt.ItemFlag.ItemIsUserCheckable)
        box.setCheckState(Qt.CheckState.Unchecked if left_out else Qt.CheckState.Checked)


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
