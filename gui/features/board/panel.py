"""The market board's panel."""

from collections.abc import Callable
from time import perf_counter
from typing import Any

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QLineEdit

from engine.analysis.listings import Listing, Listings
from engine.model.prices import DOLLAR, round_half_up
from engine.words import say
from gui.controller import Controller
from gui.panels.base import Panel
from gui.theme import px, theme
from gui.widgets.basics import Label, Picker, column, describe, row
from gui.widgets.columns import Column
from gui.widgets.table import TableView

_SLICE = 0.006  # seconds of simulation between the window's other events
_PAUSE_MS = 10  # between slices while the clock runs
_REDRAW = 0.3  # seconds
_FILTERS: dict[object, Callable[[Listing], object]] = {
    "all": lambda each: True,
    "buy": lambda each: each.message and each.message.side == "buy",
    "sell": lambda each: each.message and each.message.side == "sell",
    "large": lambda each: (each.value or 0) >= 1_000_000 * DOLLAR,
    "extended": lambda each: _extended(each),
    "mine": lambda each: each.mine,
}
_VALUE_COLUMN = 3
_REFERENCE_COLUMN = 4
_CLOSE_COLUMN = 7


def _extended(each: Listing) -> bool:
    return each.period == "extension" or bool(each.close and each.close.extended)


def _state(each: Listing) -> str:
    if each.period is None:
        return "…"
    if each.close and each.close.extended:
        return say("board.closed_late")
    return say(f"board.period.{each.period}")


def _columns() -> list[Column]:
    t = theme()

    def fading(hue: Callable[[Listing], str | None] = lambda each: None) -> Callable[[Listing], str | None]:
        return lambda each: hue(each) if each.current else t.muted

    def side(each: Listing) -> str | None:
        return say(f"term.side.{each.message.side}") if each.message and each.message.side else None

    def dollars(each: Listing) -> int | None:
        return None if each.value is None else round_half_up(each.value, DOLLAR) // DOLLAR

    by_side = fading(lambda each: t.side(each.message.side if each.message else None))
    near = fading(lambda each: t.near)
    by_state = fading(lambda each: t.extension if _extended(each) else each.period and t.period(each.period))
    return [
        Column(say("board.column.symbol"), lambda each: each.symbol, tooltip=say("board.tip.symbol")),
        Column(say("message.field.side"), side, "text", by_side, say("message.tip.qty")),
        Column(say("board.column.size"), lambda e: e.message and e.message.qty, "qty", by_side, say("message.tip.qty")),
        Column(say("board.column.value"), dollars, "qty", fading(), say("board.tip.value")),
        Column(say("board.column.reference"), lambda e: e.message and e.message.reference, "price", fading(),
               say("message.tip.reference")),
        Column(say("board.column.near"), lambda e: e.indicative and e.indicative.near, "price", near,
               say("message.tip.near")),
        Column(say("board.column.variation"), lambda e: e.indicative and e.indicative.variation, "percent", fading(),
               say("message.tip.variation")),
        Column(say("board.column.close"), lambda each: each.price, "price", fading(), say("board.tip.close")),
        Column(say("board.column.state"), _state, "text", by_state, say("board.tip.state")),
    ]  # fmt: skip


class Board(Panel):
    def __init__(self, controller: Controller, listings_now: Callable[[], Listings[Listing]]) -> None:
        super().__init__(controller)
        self._listings_now = listings_now
        self.listings = listings_now()
        self._drawn = 0.0
        self._marked = ""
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

    def remember(self) -> Any:
        header = self.table.horizontalHeader()
        sort = header.sortIndicatorSection(), header.sortIndicatorOrder()
        return self.search.text(), self.filter.value, sort

    def recall(self, memory: Any) -> None:
        search, filter, sort = memory
        self.filter.choose(filter)
        self.search.setText(search)
        self.table.horizontalHeader().setSortIndicator(*sort)

    def _follow(self) -> None:
        controller = self.controller
        table = self.table
        if self.listings is not self._listings_now():
            self.listings = self._listings_now()
            self._marked = ""
            table.show_rows(())
        top = max(0, table.rowAt(0))
        in_sight = table.rows[top : top + 1 + table.viewport().height() // table.verticalHeader().defaultSectionSize()]
        self.listings.follow(
            controller.shown.viewpoint.viewer, (self.listings.rows[controller.shown.symbol], *in_sight)
        )

    def _work(self) -> None:
        if not self.isVisible() or self.visibleRegion().isEmpty() or self.listings is not self._listings_now():
            self._worker.stop()
            return
        self.listings.work(_SLICE, self.controller.shown.symbol)
        if not self.listings.busy:
            self._worker.stop()
        if not self.controller.clock.playing and (not self.listings.busy or perf_counter() > self._drawn + _REDRAW):
            self.refresh()

    def _draw(self) -> None:
        self._drawn = perf_counter()
        everything = self.listings.rows.values()
        keep = _FILTERS[self.filter.value]
        starts = tuple(self.search.text().replace(",", " ").casefold().split()) or ("",)
        shown = [each for each in everything if each.symbol.casefold().startswith(starts) and keep(each)]
        self.table.show_rows(shown)
        self._fit_columns(shown)
        self._mark_watched()
        buy, sell = (sum(each.value or 0 for each in shown if _FILTERS[side](each)) for side in ("buy", "sell"))
        buy, sell = (round_half_up(total, DOLLAR) // DOLLAR for total in (buy, sell))
        self.totals.setText(say("board.totals", buy=buy, sell=sell) if buy or sell else "")
        if behind := self.listings.behind:
            self.caption.setText(say("board.updating", done=len(everything) - behind, count=len(everything)))
        else:
            self.caption.setText(say("board.count", shown=len(shown), count=len(everything)))
        self.note.setText(self._note())

    def _fit_columns(self, shown: list[Listing]) -> None:
        """Figures arrive long after the rows, so widths follow the largest. The close takes the reference's place."""
        table = self.table
        called = self.controller.clock.time >= self.controller.shown.view.rules.call_at
        table.setColumnHidden(_REFERENCE_COLUMN, called)
        table.setColumnHidden(_CLOSE_COLUMN, not called)
        for place, each in enumerate(table.columns[:-1] if shown else ()):
            if each.kind == "text":
                text = max({each.value(listing) or "" for listing in shown}, key=len)
            else:
                text = each.text(max(shown, key=lambda listing: each.value(listing) or 0))
            half_cent = "0" if each.kind == "price" else ""
            width = min(px(200), table.fontMetrics().horizontalAdvance(text + half_cent) + px(14))
            if width > table.columnWidth(place) > 0:
                table.setColumnWidth(place, width)

    def _note(self) -> str:
        rules = self.controller.shown.view.rules
        everything = self.listings.rows.values()
        if self.controller.clock.time < rules.imbalance_from:
            return say(
                "board.note.hidden" if self.controller.shown.trainer else "board.note.waiting", at=rules.imbalance_from
            )
        if any(each.unpublished for each in everything):
            return say("board.note.unpublished")
        return say("board.note.published" if rules.modern_close else "board.note.single", rules=rules.name)

    def _mark_watched(self) -> None:
        """The selection follows a symbol chosen elsewhere, and is otherwise left to the user."""
        watched = self.listings.rows.get(self.controller.shown.symbol)
        if watched and (self._marked != watched.symbol or self.table.selected is None) and watched in self.table.rows:
            self._marked = watched.symbol
            self.table.selectRow(self.table.rows.index(watched))

    def _pick(self, listing: Listing) -> None:
        self._marked = listing.symbol
        self.controller.shown.show_symbol(listing.symbol)

    def _pick_first(self) -> None:
        typed = self.search.text().strip().casefold()
        if rows := [each for each in self.table.rows if each.symbol.casefold() == typed] or self.table.rows:
            self.controller.shown.show_symbol(rows[0].symbol)
