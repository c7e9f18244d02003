"""The market board's panel."""

from collections.abc import Callable
from time import perf_counter
from typing import NamedTuple

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QLineEdit

from engine.analysis.listings import Listing, Listings
from engine.files.tables.export import Kind
from engine.model.commands import Side
from engine.model.prices import DOLLAR, Price, round_half_up
from engine.words import say
from gui.controller import Controller
from gui.panels.base import Panel
from gui.theme import px, theme
from gui.widgets.basics import Label, Picker, column, describe, row
from gui.widgets.columns import Column
from gui.widgets.table import TableView

_SLICE_SECONDS = 0.006  # of simulating, between the window's other events
_PAUSE_MS = 10  # between slices while the clock runs
_REDRAW_SECONDS = 0.3  # between redraws, while rows are catching up and the clock is paused
_LARGE_IMBALANCE = 1_000_000 * DOLLAR
_VALUE_COLUMN = 3
_REFERENCE_COLUMN = 4
_CLOSE_COLUMN = 7

RowHue = Callable[[Listing], str | None]


class _BoardChoices(NamedTuple):
    search: str
    filter: object
    sort_column: int
    sort_order: Qt.SortOrder


def _side(listing: Listing) -> Side | None:
    return listing.message.side if listing.message else None


def _extended(listing: Listing) -> bool:
    return listing.period == "extension" or bool(listing.close and listing.close.extended)


_FILTERS: dict[object, Callable[[Listing], bool]] = {
    "all": lambda listing: True,
    "buy": lambda listing: _side(listing) == "buy",
    "sell": lambda listing: _side(listing) == "sell",
    "large": lambda listing: (listing.value or 0) >= _LARGE_IMBALANCE,
    "extended": _extended,
    "mine": lambda listing: listing.mine,
}


def _whole_dollars(value: Price) -> int:
    return round_half_up(value, DOLLAR) // DOLLAR


def _total_imbalance(listings: list[Listing], side: Side) -> int:
    """Returns the value of the imbalances on that side, in whole dollars."""
    return _whole_dollars(sum(listing.value or 0 for listing in listings if _side(listing) == side))


# The cells


def _side_name(listing: Listing) -> str | None:
    side = _side(listing)
    return say(f"term.side.{side}") if side else None


def _size(listing: Listing) -> int | None:
    return listing.message.qty if listing.message else None


def _dollars(listing: Listing) -> int | None:
    return None if listing.value is None else _whole_dollars(listing.value)


def _reference(listing: Listing) -> Price | None:
    return listing.message.reference if listing.message else None


def _near(listing: Listing) -> Price | None:
    return listing.indicative.near if listing.indicative else None


def _variation(listing: Listing) -> int | None:
    return listing.indicative.variation if listing.indicative else None


def _state(listing: Listing) -> str:
    if listing.period is None:
        return "…"
    if listing.close and listing.close.extended:
        return say("board.closed_late")
    return say(f"board.period.{listing.period}")


def _columns() -> list[Column]:
    hues = theme()

    def by_side(listing: Listing) -> str | None:
        return hues.side(_side(listing))

    def by_state(listing: Listing) -> str | None:
        if _extended(listing):
            return hues.extension
        return hues.period(listing.period) if listing.period else None

    def fading(
        title_key: str, value: Callable[[Listing], object], kind: Kind, tip_key: str, hue: RowHue | None = None
    ) -> Column:
        """A column whose cells are grey in a row that is behind the clock."""

        def hue_or_grey(listing: Listing) -> str | None:
            if not listing.current:
                return hues.muted
            return hue(listing) if hue else None

        return Column(say(title_key), value, kind, hue_or_grey, say(tip_key))

    return [
        Column(say("board.column.symbol"), lambda listing: listing.symbol, tooltip=say("board.tip.symbol")),
        fading("message.field.side", _side_name, "text", "message.tip.qty", by_side),
        fading("board.column.size", _size, "qty", "message.tip.qty", by_side),
        fading("board.column.value", _dollars, "qty", "board.tip.value"),
        fading("board.column.reference", _reference, "price", "message.tip.reference"),
        fading("board.column.near", _near, "price", "message.tip.near", lambda _: hues.near),
        fading("board.column.variation", _variation, "percent", "message.tip.variation"),
        fading("board.column.close", lambda listing: listing.price, "price", "board.tip.close"),
        fading("board.column.state", _state, "text", "board.tip.state", by_state),
    ]


def _widest_text(cells: Column, listings: list[Listing]) -> str:
    if cells.kind == "text":
        texts: set[str] = {cells.value(listing) or "" for listing in listings}
        return max(texts, key=len)
    largest = max(listings, key=lambda listing: cells.value(listing) or 0)
    room_for_half_cent = "0" if cells.kind == "price" else ""
    return cells.text(largest) + room_for_half_cent


class BoardPanel(Panel):
    def __init__(self, controller: Controller, listings_now: Callable[[], Listings[Listing]]) -> None:
        super().__init__(controller)
        self._listings_now = listings_now
        self.listings = listings_now()
        self._drawn_at = 0.0
        self._marked = ""  # the symbol whose row was last selected
        self.search = QLineEdit(placeholderText=say("board.search"), clearButtonEnabled=True)
        self.search.setFixedWidth(px(150))
        describe(self.search, say("board.search"), say("board.tip.search"))
        self.filter = Picker(say("board.filter.name"), {name: say(f"board.filter.{name}") for name in _FILTERS})
        self.totals = Label("", 12, theme().muted, elide=True)
        self.note = Label("", 12, theme().muted, elide=True)
        self.table = TableView(say("board.title"), _columns(), say("window.table.no_match"))
        self.table.horizontalHeader().setSortIndicator(_VALUE_COLUMN, Qt.SortOrder.DescendingOrder)
        column(row(self.search, self.filter, (self.totals, 1)), (self.table, 1), self.note, spacing=4, into=self)
        self._worker = QTimer(self)
        self._worker.timeout.connect(self._work)
        self.search.textChanged.connect(self._draw)
        self.search.returnPressed.connect(self._pick_first)
        self.filter.picked.connect(self._draw)
        self.table.picked.connect(self._pick)

    def refresh(self) -> None:
        self._follow()
        self._draw()
        if self.listings.busy:
            self._worker.start(_PAUSE_MS if self.controller.clock.playing else 0)

    def remember(self) -> _BoardChoices:
        header = self.table.horizontalHeader()
        return _BoardChoices(
            self.search.text(), self.filter.value, header.sortIndicatorSection(), header.sortIndicatorOrder()
        )

    def recall(self, memory: _BoardChoices) -> None:
        self.filter.choose(memory.filter)
        self.search.setText(memory.search)
        self.table.horizontalHeader().setSortIndicator(memory.sort_column, memory.sort_order)

    def _follow(self) -> None:
        """Starts bringing the rows up to the clock, with the chosen symbol and the rows in sight first."""
        shown = self.controller.shown
        table = self.table
        if self.listings is not self._listings_now():
            self.listings = self._listings_now()
            self._marked = ""
            table.show_rows(())
        top = max(0, table.rowAt(0))
        rows_that_fit = table.viewport().height() // table.verticalHeader().defaultSectionSize()
        in_sight = table.rows[top : top + rows_that_fit + 1]
        self.listings.follow(shown.viewpoint.viewer, (self.listings.rows[shown.symbol], *in_sight))

    def _work(self) -> None:
        in_sight = self.isVisible() and not self.visibleRegion().isEmpty()
        if not in_sight or self.listings is not self._listings_now():
            self._worker.stop()
            return
        self.listings.work(_SLICE_SECONDS, self.controller.shown.symbol)
        finished = not self.listings.busy
        if finished:
            self._worker.stop()
        redraw_due = finished or perf_counter() > self._drawn_at + _REDRAW_SECONDS
        if redraw_due and not self.controller.clock.playing:  # a running clock redraws it anyway
            self.refresh()

    def _matching(self) -> list[Listing]:
        """Returns the listings that pass the filter and whose symbol begins with any word of the search."""
        passes = _FILTERS[self.filter.value]
        words = self.search.text().replace(",", " ").casefold().split()
        beginnings = tuple(words) if words else ""  # every symbol begins with ""
        listings = self.listings.rows.values()
        return [listing for listing in listings if listing.symbol.casefold().startswith(beginnings) and passes(listing)]

    def _draw(self) -> None:
        self._drawn_at = perf_counter()
        matching = self._matching()
        self.table.show_rows(matching)
        self._fit_columns(matching)
        self._mark_watched()
        buy = _total_imbalance(matching, "buy")
        sell = _total_imbalance(matching, "sell")
        self.totals.setText(say("board.totals", buy=buy, sell=sell) if buy or sell else "")
        count = len(self.listings.rows)
        if behind := self.listings.behind:
            self.caption.setText(say("board.updating", done=count - behind, count=count))
        else:
            self.caption.setText(say("board.count", shown=len(matching), count=count))
        self.note.setText(self._note())

    def _fit_columns(self, listings: list[Listing]) -> None:
        """Widens each column for its largest figure. From the call on, the close's column replaces the reference's."""
        table = self.table
        called = self.controller.clock.time >= self.controller.shown.view.rules.call_at
        table.setColumnHidden(_REFERENCE_COLUMN, called)
        table.setColumnHidden(_CLOSE_COLUMN, not called)
        if not listings:
            return
        for place, cells in enumerate(table.columns[:-1]):  # the last one takes what is left
            width = min(px(200), table.fontMetrics().horizontalAdvance(_widest_text(cells, listings)) + px(14))
            if not table.isColumnHidden(place) and width > table.columnWidth(place):
                table.setColumnWidth(place, width)

    def _note(self) -> str:
        rules = self.controller.shown.view.rules
        if self.controller.clock.time < rules.imbalance_from:
            key = "board.note.hidden" if self.controller.shown.trainer else "board.note.waiting"
            return say(key, at=rules.imbalance_from)
        if any(listing.unpublished for listing in self.listings.rows.values()):
            return say("board.note.unpublished")
        return say("board.note.published" if rules.modern_close else "board.note.single", rules=rules.name)

    def _mark_watched(self) -> None:
        """Selects the row of a symbol that was chosen elsewhere. Otherwise the selection is left to the user."""
        watched = self.listings.rows.get(self.controller.shown.symbol)
        if watched is None:
            return
        is_marked = self._marked == watched.symbol and self.table.selected is not None
        if not is_marked and watched in self.table.rows:
            self._marked = watched.symbol
            self.table.selectRow(self.table.rows.index(watched))

    def _pick(self, listing: Listing) -> None:
        self._marked = listing.symbol
        self.controller.shown.show_symbol(listing.symbol)

    def _pick_first(self) -> None:
        """Shows the symbol that was typed in full, or else the first row's."""
        typed = self.search.text().strip().casefold()
        exact = [listing for listing in self.table.rows if listing.symbol.casefold() == typed]
        candidates = exact or self.table.rows
        if candidates:
            self.controller.shown.show_symbol(candidates[0].symbol)
