"""A table of any Python rows that sorts, filters, copies and exports. Only the rows in view are ever formatted."""

from collections.abc import Sequence
from itertools import chain, groupby
from typing import Any

from PySide6.QtCore import (
    QAbstractTableModel,
    QItemSelection,
    QItemSelectionModel,
    QModelIndex,
    QPersistentModelIndex,
    QPoint,
    Qt,
    Signal,
)
from PySide6.QtGui import QKeyEvent, QKeySequence, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QAbstractItemView, QHeaderView, QMenu, QTableView

from engine.words import say
from gui.theme import colour, font, px, theme
from gui.widgets.basics import LEFT, RIGHT, tip
from gui.widgets.columns import FORMATS, Column
from gui.widgets.exporting import copy_rows, export_rows

Index = QModelIndex | QPersistentModelIndex

_ROLE = Qt.ItemDataRole
_DISPLAY, _ALIGNMENT, _COLOUR, _TIP = map(
    int, (_ROLE.DisplayRole, _ROLE.TextAlignmentRole, _ROLE.ForegroundRole, _ROLE.ToolTipRole)
)
_NO_PARENT = QModelIndex()
_TIGHT_PADDING = 14


class _Model(QAbstractTableModel):
    def __init__(self, columns: Sequence[Column]) -> None:
        super().__init__()
        self.columns = columns
        self.rows: Sequence[Any] = ()
        self.count = 0
        self.painted: dict[tuple[int, int], tuple[str, str | None]] = {}  # each cell's text and colour
        self.sort_by: tuple[int, bool] | None = None  # a column, and whether downwards

    def rowCount(self, parent: Index = _NO_PARENT, /) -> int:
        return self.count

    def columnCount(self, parent: Index = _NO_PARENT, /) -> int:
        return len(self.columns)

    def indent(self, place: int) -> str:
        """Text that follows a figure would otherwise run into it."""
        left, right = (self.columns[at].kind in ("text", "time") for at in (max(0, place - 1), place))
        return "\u2002" if right and not left else ""

    def data(self, index: Index, /, role: int = _DISPLAY) -> Any:
        if role not in (_DISPLAY, _ALIGNMENT, _COLOUR, _TIP) or index.row() >= len(self.rows):
            return None
        column = self.columns[index.column()]
        row = self.rows[index.row()]
        if role == _DISPLAY:
            look = self.painted[index.row(), index.column()] = column.look(row)
            return self.indent(index.column()) + look[0]
        if role == _ALIGNMENT:
            return LEFT if column.kind in ("text", "time") else RIGHT
        if role == _TIP:
            return tip(column.text(row))
        return colour(hue) if column.hue and (hue := column.hue(row)) else None

    def headerData(self, section: int, orientation: Qt.Orientation, /, role: int = _DISPLAY) -> Any:
        if orientation != Qt.Orientation.Horizontal or section >= len(self.columns):
            return None
        column = self.columns[section]
        if role == _ALIGNMENT:
            return LEFT if column.kind in ("text", "time") else RIGHT
        if role == _DISPLAY:  # Qt's own arrow would overlap a title on the right
            by = self.sort_by
            return (
                self.indent(section)
                + column.title
                + ("" if by is None or by[0] != section else " ▾" if by[1] else " ▴")
            )
        return tip(column.tooltip) if role == _TIP else None


class TableView(QTableView):
    """`picked` gives the row that the user selects, and `opened` the one double-clicked or entered."""

    picked = Signal(object)
    opened = Signal(object)
    menu_opening = Signal(QMenu)

    def __init__(self, name: str, columns: Sequence[Column], empty: str = "") -> None:
        super().__init__()
        self.columns = columns
        self.empty = empty
        self._model = _Model(columns)
        self._all: Sequence[Any] = ()
        self._words: list[str] = []
        self._settling = False
        self._fitted = self._roomy_width = 0
        self._tight = False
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
        self.verticalHeader().setDefaultSectionSize(px(24))
        header = self.horizontalHeader()
        header.setFont(font(12))
        header.setHighlightSections(False)
        self.setColumnWidth(len(columns) - 1, px(70))  # the least that it stretches from
        header.setStretchLastSection(True)
        header.setSortIndicatorClearable(True)
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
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
        return self.rows[top] if ranges.count() and (top := ranges.at(0).top()) < len(self.rows) else None

    @property
    def selected_rows(self) -> list[Any]:
        """In the order shown."""
        spans = (range(each.top(), each.bottom() + 1) for each in self.selectionModel().selection().toList())
        return [self.rows[place] for place in sorted({*chain(*spans)}) if place < len(self.rows)]

    def texts(self) -> list[list[str]]:
        return [[column.text(row) for column in self.columns] for row in self.rows]

    def set_columns(self, columns: Sequence[Column]) -> None:
        if [each.title for each in columns] != [each.title for each in self.columns]:
            self._model.beginResetModel()
            self.columns = self._model.columns = columns
            self._model.endResetModel()
            self._fit_columns(first=True)

    def show_rows(self, rows: Sequence[Any], *, changes_only: bool = False) -> None:
        """Rows are known by identity, so those selected stay selected while they are among them.

        Painting a screenful of cells takes more than a frame, so a large live table asks for `changes_only`.
        """
        first = len(rows) < len(self._all) or not self._all
        self._all = rows
        model = self._model
        selected = self.selected_rows
        shown = self._arranged(rows)
        self._settling = True
        if len(shown) > model.count:
            model.beginInsertRows(_NO_PARENT, model.count, len(shown) - 1)
            model.rows = shown
            model.count = len(shown)
            model.endInsertRows()
        elif len(shown) < model.count:
            model.beginRemoveRows(_NO_PARENT, len(shown), model.count - 1)
            model.rows = shown
            model.count = len(shown)
            model.endRemoveRows()
        model.rows = shown
        if list(map(id, self.selected_rows)) != list(map(id, selected)):
            self._select({id(row) for row in selected})
        self._settling = False
        if shown and (first or len(shown) < 200 or len(shown) > self._fitted * 1.2):
            self._fit_columns(first=first)
        if changes_only and shown and not first:
            self._update_changes()
        else:
            self.viewport().update()

    def _update_changes(self) -> None:
        model = self._model
        last = self.rowAt(self.viewport().height() - 1)
        for place in range(max(0, self.rowAt(0)), len(self.rows) if last < 0 else last + 1):
            for at, column in enumerate(self.columns):
                if model.painted.get((place, at)) != column.look(self.rows[place]):
                    self.viewport().update(self.visualRect(model.index(place, at)))

    def _select(self, ids: set[int]) -> None:
        model = self._model
        selection = QItemSelection()
        for wanted, run in groupby(range(len(self.rows)), key=lambda place: id(self.rows[place]) in ids):
            if wanted:
                places = list(run)
                selection.select(model.index(places[0], 0), model.index(places[-1], len(self.columns) - 1))
        flag = QItemSelectionModel.SelectionFlag
        self.selectionModel().select(selection, flag.ClearAndSelect)
        if selection.count():
            self.selectionModel().setCurrentIndex(model.index(selection.at(0).top(), 0), flag.NoUpdate)

    def filter_by(self, text: str) -> None:
        """Keeps the rows that show every word."""
        self._words = text.casefold().split()
        self.show_rows(self._all)

    def _arranged(self, rows: Sequence[Any]) -> Sequence[Any]:
        for word in self._words:
            rows = self._showing(word, rows)
        if by := self._model.sort_by:
            value = self.columns[by[0]].value
            blank = [row for row in rows if value(row) is None]
            rows = sorted((row for row in rows if value(row) is not None), key=value, reverse=by[1]) + blank
        return rows

    def _showing(self, word: str, rows: Sequence[Any]) -> list[Any]:
        """Column by column, each distinct value formatted once: a day's orders have few."""
        found = bytearray(len(rows))
        figures = word.strip("0123456789.,:$%−+-") == ""
        for column in self.columns:
            if column.kind == "text" or figures:
                values = list(map(column.value, rows))
                form = FORMATS[column.kind]
                texts = {value: form(value).casefold() for value in set(values) if value is not None}
                hits = {value for value, text in texts.items() if word in text or word in "".join(text.split(","))}
                hits |= {value for value, text in texts.items() if figures and word in "".join(text.split())}
                if hits:
                    found = bytearray(was or value in hits for was, value in zip(found, values, strict=True))
        return [row for row, hit in zip(rows, found, strict=True) if hit]

    def _fit_columns(self, *, first: bool = False) -> None:
        """While rows are added, columns only widen, so that they hold still and keep what the user dragged."""
        self._fitted = len(self.rows)
        sample = [*self.rows[:8], *self.rows[-2:]]
        metrics = self.fontMetrics()
        longest = [max((column.text(row) for row in sample), key=len, default="") for column in self.columns]

        roomy = []
        tight = []
        for place, (text, column) in enumerate(zip(longest, self.columns, strict=True)):
            cell, title, indent = map(metrics.horizontalAdvance, (text, column.title, self._model.indent(place)))
            roomy.append(min(px(260), max(cell, title + metrics.horizontalAdvance("▾")) + px(20)))
            tight.append(min(roomy[-1], max(cell, title) + indent + _TIGHT_PADDING))
        self._roomy_width = sum(roomy)
        was_tight = self._tight
        self._tight = self._roomy_width > self.width()  # its figures then sit closer
        for place, width in enumerate((tight if self._tight else roomy)[:-1]):
            if first or self._tight != was_tight or width > self.columnWidth(place):
                self.setColumnWidth(place, width)

    def _sort_changed(self, column: int, order: Qt.SortOrder) -> None:
        self._model.sort_by = (column, order == Qt.SortOrder.DescendingOrder) if column >= 0 else None
        self._model.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, len(self.columns) - 1)
        self.show_rows(self._all)

    def _selection_changed(self) -> None:
        if not self._settling and self.selected is not None:
            self.picked.emit(self.selected)

    def _open(self) -> None:
        if self.selected is not None:
            self.opened.emit(self.selected)

    def copy(self) -> None:
        """The selected rows if there are several; otherwise the whole table."""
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
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._open()
        else:
            super().keyPressEvent(event)
            if self.currentIndex().isValid():
                self.scrollTo(self.currentIndex().siblingAtColumn(0))

    def resizeEvent(self, event: QResizeEvent, /) -> None:
        super().resizeEvent(event)
        if self._tight != (self._roomy_width > self.width()):
            self._fit_columns()
        self.viewport().update()

    def paintEvent(self, event: QPaintEvent, /) -> None:
        super().paintEvent(event)
        if not self.rows:
            with QPainter(self.viewport()) as painter:
                painter.setPen(colour(theme().muted))
                text = say("window.table.no_match") if self._all else self.empty
                painter.drawText(
                    self.viewport().rect().adjusted(12, px(8), -12, 0),
                    Qt.AlignmentFlag.AlignHCenter | Qt.TextFlag.TextWordWrap,
                    text,
                )
