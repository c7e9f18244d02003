"""The dialog that lists a wave's orders before they are sent. Each `Slice` is one leg's order."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from engine.files.tables.export import Kind
from engine.model.commands import Side
from engine.model.prices import DOLLAR
from engine.tasks.displayed_book import BookEstimate, added_up
from engine.tasks.waves import Slice
from engine.words import formats, say
from gui.theme import px, theme
from gui.widgets.basics import Label, button, column, row
from gui.widgets.columns import Column
from gui.widgets.screen import Dialog
from gui.widgets.table import TableView

_WIDTH = 740
_WIDTH_WITH_ESTIMATES = 900
_HEIGHT = 480


def _columns(*, into_book: bool, with_notes: bool) -> list[Column]:
    hues = theme()

    def title(name: str) -> str:
        return say(f"importing.field.{name}")

    def side_hue(leg_slice: Slice) -> str:
        return hues.side(leg_slice.order.side)

    def note(leg_slice: Slice) -> str:
        return say("basket.preview.left_out") if leg_slice.obstacle else ""

    value = Column(say("board.column.value"), lambda leg_slice: round(leg_slice.value / DOLLAR), "qty")
    columns = [
        Column(title("symbol"), lambda leg_slice: leg_slice.order.symbol),
        Column(title("side"), lambda leg_slice: say(f"term.side.{leg_slice.order.side}"), hue=side_hue),
        Column(title("type"), lambda leg_slice: say(f"term.type.{leg_slice.order.type}")),
        Column(title("qty"), lambda leg_slice: leg_slice.order.qty, "qty"),
        Column(say("basket.preview.reference"), lambda leg_slice: leg_slice.reference, "price"),
        Column(say("blotter.column.limit"), lambda leg_slice: leg_slice.order.price, "price"),
        *(_estimate_columns() if into_book else [value]),
    ]
    if with_notes:
        columns.append(Column(say("blotter.column.note"), note, hue=lambda _: hues.error))
    return columns


def _estimate_columns() -> list[Column]:
    def estimated(name: str, read: Callable[[BookEstimate], object], kind: Kind, hue: str | None = None) -> Column:
        def value(leg_slice: Slice) -> object:
            return read(leg_slice.estimate) if leg_slice.estimate else None

        return Column(say(f"basket.estimate.{name}"), value, kind, lambda _: hue, say(f"basket.estimate.{name}_tip"))

    return [
        estimated("average", lambda estimate: estimate.average_price, "price"),
        estimated("cost", lambda estimate: estimate.cost_bps, "number"),
        estimated("undone", lambda estimate: estimate.undone or None, "qty", theme().error),
    ]


def _estimate_in_words(slices: Sequence[Slice]) -> str:
    """Says what a wave into the book would fill, cost and leave undone. For any other wave it is empty."""
    estimates = [leg_slice.estimate for leg_slice in slices if leg_slice.estimate]
    if not estimates:
        return ""
    whole = added_up(estimates)
    sentences = []
    if whole.filled:
        bps = formats.number(whole.cost_bps)
        sentences.append(say("basket.estimate.fills", qty=whole.filled, cost=formats.amount(whole.cost), bps=bps))
    if whole.undone:
        short = {leg_slice.order.symbol for leg_slice in slices if leg_slice.estimate and leg_slice.estimate.undone}
        is_limited = any(leg_slice.order.price for leg_slice in slices)
        key = "basket.estimate.beyond_limit" if is_limited else "basket.estimate.beyond_book"
        sentences.append(say(key, qty=whole.undone, count=len(short)))
    return " ".join(sentences)


def _whole_dollars(slices: Sequence[Slice], side: Side) -> int:
    value = sum(leg_slice.value for leg_slice in slices if leg_slice.order.side == side)
    return round(value / DOLLAR)


def _notes(sendable: Sequence[Slice], barred: Sequence[Slice]) -> list[str]:
    notes = []
    if barred:
        first = barred[0]
        notes.append(say("basket.preview.barred", count=len(barred), symbol=first.order.symbol, why=first.obstacle))
    if any(leg_slice.pegged for leg_slice in sendable):
        notes.append(say("basket.preview.pegged"))
    if any(leg_slice.estimate for leg_slice in sendable):
        notes.append(say("basket.preview.book"))
    return notes


class WavePreview(Dialog):
    def __init__(self, parent: QWidget, slices: Sequence[Slice], send: Callable[[Sequence[Slice]], None]) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle(say("basket.preview.title"))
        sendable = [leg_slice for leg_slice in slices if not leg_slice.obstacle]
        barred = [leg_slice for leg_slice in slices if leg_slice.obstacle]
        self._sendable = sendable
        self._send = send

        buy = _whole_dollars(sendable, "buy")
        sell = _whole_dollars(sendable, "sell")
        summary = say("basket.preview.summary", count=len(sendable), buy=buy, sell=sell)
        self.summary = Label(summary, 15, bold=True, wrap=True)
        self.estimate = Label(_estimate_in_words(sendable), 14, wrap=True)
        into_book = any(leg_slice.estimate for leg_slice in sendable)
        columns = _columns(into_book=into_book, with_notes=bool(barred))
        self.table = TableView(say("basket.preview.title"), columns, say("basket.preview.nothing"))
        self.table.show_rows(barred + sendable)
        notes = _notes(sendable, barred)
        self.note = Label(" ".join(notes), 13, theme().error if barred else theme().near, wrap=True)
        self.send_button = button(
            say("basket.preview.send", count=len(sendable)), self._send_wave, tone="buy", solid=True
        )
        self.send_button.setEnabled(bool(sendable))
        self.send_button.setDefault(True)
        paused = Label(say("basket.preview.paused"), 12, theme().muted)
        buttons = row(paused, None, button(say("trade.cancel"), self.reject), self.send_button)

        layout = column(self.summary, self.estimate, (self.table, 1), self.note, buttons, spacing=8, into=self)
        margin = px(14)
        layout.setContentsMargins(margin, margin, margin, margin)
        self.note.setVisible(bool(notes))
        self.estimate.setVisible(into_book)
        self.resize(px(_WIDTH_WITH_ESTIMATES if into_book else _WIDTH), px(_HEIGHT))
        self.send_button.setFocus()

    def _send_wave(self) -> None:
        self.send_button.setEnabled(False)  # so that a double click sends only once
        self._send(self._sendable)
        self.accept()
