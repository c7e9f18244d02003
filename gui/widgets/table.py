"""A table of any Python rows that sorts, filters, copies and exports. Only the rows in view are ever formatted."""

from collections.abc import Sequence
from itertools import groupby
from typing import Any

from PySide6.QtCore import QItemSelection, QItemSelectionModel, QPoint, Qt, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QAbstractItemView, QHeaderView, QMenu, QTableView

from engine.words import say
from gui.theme import colour, font, px, theme
from gui.widgets.columns import Column
from gui.widgets.exporting import copy_rows, export_rows
from gui.widgets.keys import ENTER_KEYS
from gui.widgets.table_model import RowsModel, SortOrder, rows_showing, sorted_rows

_ROW_HEIGHT = 24
_WIDEST_COLUMN = 260
_LEAST_LAST_COLUMN = 70
_ROOMY_PADDING = 20
_TIGHT_PADDING = 14
_NO_COLUMN = -1

# Columns are fitted to the first rows and the last. A long table is fitted again only once it has grown by a fifth.
_FIRST_ROWS_MEASURED = 8
_LAST_ROWS_MEASURED = 2
_LONG_TABLE = 200
_GROWTH_TO_REFIT = 1.2


class TableView(QTableView):
    """`picked` gives the row that the user selects, and `opened` the one double-clicked or entered."""

    picked = Signal(object)
    opened = Signal(object)
    menu_opening = Signal(QMenu)

    def __init__(self, name: str, columns: Sequence[Column], empty: str = "") -> None:
        super().__init__()
        self.columns = columns
        self.empty = empty
        self._model = RowsModel(columns)
        self._all_rows: Sequence[Any] = ()
        self._filter_words: list[str] = []
        self._replacing_rows = False  # the selection then changes, but not by the user's hand
        self._rows_when_fitted = 0
        self._roomy_width = 0
        self._tight = False  # True while the table is narrower than `_roomy_width`, and so pads its cells less
        self.setModel(self._model)
        self.setAccessibleName(name)
        self.setFont(font())
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setAlternatingRowColors(True)
        self.setTabKeyNavigation(False)
        self.setAutoScroll(False)
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.setMinimumSize(px(120), px(56))
        self.verticalHeader().hide()
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.verticalHeader().setDefaultSectionSize(px(_ROW_HEIGHT))
        header = self.horizontalHeader()
        header.setFont(font(12))
        header.setHighlightSections(False)
        self.setColumnWidth(len(columns) - 1, px(_LEAST_LAST_COLUMN))
        header.setStretchLastSection(True)
        header.setSortIndicatorClearable(True)
        header.setSortIndicator(_NO_COLUMN, Qt.SortOrder.AscendingOrder)
        header.sortIndicatorChanged.connect(self._sort_changed)
        self.selectionModel().selectionChanged.connect(self._selection_changed)
        self.doubleClicked.connect(self._open)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.customContextMenuRequested.connect(self._show_menu)
        self._fit_columns(first=True)

    @property
    def rows(self) -> Sequence[Any]:
        """The rows shown, in their order."""
        return self._model.rows

    @property
    def selected(self) -> Any:
        """The selected row; the first, if there are several."""
        ranges = self.selectionModel().selection()
        if ranges.isEmpty():
            return None
        place = ranges.at(0).top()
        return self.rows[place] if place < len(self.rows) else None

    @property
    def selected_rows(self) -> list[Any]:
        """The selected rows, in the order shown."""
        places: set[int] = set()
        for span in self.selectionModel().selection().toList():
            places.update(range(span.top(), span.bottom() + 1))
        return [self.rows[place] for place in sorted(places) if place < len(self.rows)]

    def texts(self) -> list[list[str]]:
        return [[column.text(row) for column in self.columns] for row in self.rows]

    def set_columns(self, columns: Sequence[Column]) -> None:
        if [column.title for column in columns] != [column.title for column in self.columns]:
            self.columns = columns
            self._model.set_columns(columns)
            self._fit_columns(first=True)

    def show_rows(self, rows: Sequence[Any], *, changes_only: bool = False) -> None:
        """Shows these rows. A row that was selected stays selected if the same object is among them.

        Painting a screenful of cells takes more than a frame, so a large live table asks for `changes_only`.
        """
        afresh = not self._all_rows or len(rows) < len(self._all_rows)
        self._all_rows = rows
        self._replace_rows(self._filtered_and_sorted(rows))
        count = len(self.rows)
        has_grown = count > self._rows_when_fitted * _GROWTH_TO_REFIT
        if count and (afresh or count < _LONG_TABLE or has_grown):
            self._fit_columns(first=afresh)
        if changes_only and count and not afresh:
            self._repaint_changed_cells()
        else:
            self.viewport().update()

    def _replace_rows(self, rows: Sequence[Any]) -> None:
        selected = self.selected_rows
        self._replacing_rows = True
        self._model.set_rows(rows)
        # Qt keeps the selection by position, so other rows may now be under it.
        if list(map(id, self.selected_rows)) != list(map(id, selected)):
            self._select(selected)
        self._replacing_rows = False

    def _places_in_view(self) -> range:
        """Returns the indexes of the rows that are scrolled into view."""
        first = max(0, self.rowAt(0))
        last = self.rowAt(self.viewport().height() - 1)
        if last < 0:  # the rows end above the bottom
            return range(first, len(self.rows))
        return range(first, last + 1)

    def _repaint_changed_cells(self) -> None:
        model = self._model
        for place in self._places_in_view():
            for column_place, column in enumerate(self.columns):
                if model.painted.get((place, column_place)) != column.look(self.rows[place]):
                    self.viewport().update(self.visualRect(model.index(place, column_place)))

    def _select(self, rows: Sequence[Any]) -> None:
        """Selects those rows. Neighbours are selected as one range, since Qt is slow with many ranges."""
        model = self._model
        identities = set(map(id, rows))
        last_column = len(self.columns) - 1
        selection = QItemSelection()
        for is_wanted, neighbours in groupby(range(len(self.rows)), lambda place: id(self.rows[place]) in identities):
            if is_wanted:
                places = list(neighbours)
                selection.select(model.index(places[0], 0), model.index(places[-1], last_column))
        flag = QItemSelectionModel.SelectionFlag
        self.selectionModel().select(selection, flag.ClearAndSelect)
        if not selection.isEmpty():
            self.selectionModel().setCurrentIndex(model.index(selection.at(0).top(), 0), flag.NoUpdate)

    def filter_by(self, text: str) -> None:
        """Keeps the rows that show every word."""
        self._filter_words = text.casefold().split()
        self.show_rows(self._all_rows)

    def _filtered_and_sorted(self, rows: Sequence[Any]) -> Sequence[Any]:
        for word in self._filter_words:
            rows = rows_showing(word, rows, self.columns)
        if order := self._model.sort_order:
            rows = sorted_rows(rows, self.columns[order.column], descending=order.descending)
        return rows

    def _fit_columns(self, *, first: bool = False) -> None:
        """Fits the columns to the rows. After the `first` time they only widen, so that they hold still."""
        self._rows_when_fitted = len(self.rows)
        roomy_widths, tight_widths = self._measure_columns()
        self._roomy_width = sum(roomy_widths)
        was_tight = self._tight
        self._tight = self._roomy_width > self.width()
        widths = tight_widths if self._tight else roomy_widths
        may_narrow = first or self._tight != was_tight
        for place, width in enumerate(widths[:-1]):  # the last column stretches
            if may_narrow or width > self.columnWidth(place):
                self.setColumnWidth(place, width)

    def _measure_columns(self) -> tuple[list[int], list[int]]:
        """Returns the columns' widths with roomy padding, and their widths with tight padding."""
        sample = [*self.rows[:_FIRST_ROWS_MEASURED], *self.rows[-_LAST_ROWS_MEASURED:]]
        width_of = self.fontMetrics().horizontalAdvance
        sort_arrow = width_of("▾")
        roomy_widths = []
        tight_widths = []
        for place, column in enumerate(self.columns):
            cell = width_of(max(map(column.text, sample), key=len, default=""))
            title = width_of(column.title)
            roomy = min(px(_WIDEST_COLUMN), max(cell, title + sort_arrow) + px(_ROOMY_PADDING))
            tight = max(cell, title) + width_of(self._model.indent(place)) + _TIGHT_PADDING
            roomy_widths.append(roomy)
            tight_widths.append(min(roomy, tight))
        return roomy_widths, tight_widths

    def _sort_changed(self, column: int, order: Qt.SortOrder) -> None:
        if column == _NO_COLUMN:
            self._model.sort_order = None
        else:
            self._model.sort_order = SortOrder(column, descending=order == Qt.SortOrder.DescendingOrder)
        self._model.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, len(self.columns) - 1)
        self.show_rows(self._all_rows)

    def _selection_changed(self) -> None:
        if not self._replacing_rows and self.selected is not None:
            self.picked.emit(self.selected)

    def _open(self) -> None:
        if self.selected is not None:
            self.opened.emit(self.selected)

    def copy(self) -> None:
        """Copies the selected rows if there are several, and otherwise the whole table."""
        selected = self.selected_rows
        copy_rows(self.columns, selected if len(selected) > 1 else self.rows)

    def export(self) -> None:
        export_rows(self, self.accessibleName(), self.columns, self.rows)

    def _show_menu(self, point: QPoint) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.menu_opening.emit(menu)
        menu.addAction(say("window.table.copy"), self.copy)
        menu.addAction(say("window.table.export"), self.export)
        menu.popup(self.viewport().mapToGlobal(point))

    def keyPressEvent(self, event: QKeyEvent, /) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            self.copy()
        elif event.key() in ENTER_KEYS:
            self._open()
        else:
            super().keyPressEvent(event)
            if self.currentIndex().isValid():
                self.scrollTo(self.currentIndex().siblingAtColumn(0))

    def resizeEvent(self, event: QResizeEvent, /) -> None:
        super().resizeEvent(event)
        lacks_room = self._roomy_width > self.width()
        if lacks_room != self._tight:
            self._fit_columns()
        self.viewport().update()

    def paintEvent(self, event: QPaintEvent, /) -> None:
        super().paintEvent(event)
        if self.rows:
            return
        text = say("window.table.no_match") if self._all_rows else self.empty
        room = self.viewport().rect().adjusted(12, px(8), -12, 0)
        with QPainter(self.viewport()) as painter:
            painter.setPen(colour(theme().muted))
            painter.drawText(room, Qt.AlignmentFlag.AlignHCenter | Qt.TextFlag.TextWordWrap, text)
