"""A wave's orders, before they are sent."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from engine.model.commands import SIDES
from engine.model.prices import DOLLAR
from engine.tasks.waves import Slice
from engine.words import say
from gui.theme import px, theme
from gui.widgets.basics import Label, button, column, row
from gui.widgets.columns import Column
from gui.widgets.screen import Dialog
from gui.widgets.table import TableView


def _columns() -> list[Column]:
    t = theme()

    def title(name: str) -> str:
        return say(f"importing.field.{name}")

    return [
        Column(title("symbol"), lambda each: each.order.symbol),
        Column(title("side"), lambda e: say(f"term.side.{e.order.side}"), hue=lambda each: t.side(each.order.side)),
        Column(title("type"), lambda each: say(f"term.type.{each.order.type}")),
        Column(title("qty"), lambda each: each.order.qty, "qty"),
        Column(say("basket.preview.reference"), lambda each: each.reference, "price"),
        Column(say("blotter.column.limit"), lambda each: each.order.price, "price"),
        Column(say("board.column.value"), lambda each: round(each.value / DOLLAR), "qty"),
        Column(
            say("blotter.column.note"),
            lambda e: say("basket.preview.left_out") * bool(e.obstacle),
            hue=lambda _: t.error,
        ),
    ]


class WavePreview(Dialog):
    def __init__(self, parent: QWidget, slices: Sequence[Slice], send: Callable[[Sequence[Slice]], None]) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle(say("basket.preview.title"))
        self._good = [each for each in slices if not each.obstacle]
        self._send = send
        buy, sell = (round(sum(e.value for e in self._good if e.order.side == side) / DOLLAR) for side in SIDES)
        self.summary = Label(
            say("basket.preview.summary", count=len(self._good), buy=buy, sell=sell), 15, bold=True, wrap=True
        )
        self.table = TableView(say("basket.preview.title"), _columns(), say("basket.preview.nothing"))
        self.table.show_rows(sorted(slices, key=lambda each: each.obstacle is None))
        notes = [say("basket.preview.pegged")] * any(each.pegged for each in self._good)
        notes += [say("basket.preview.book")] * any(each.order.type == "market" for each in self._good)
        if barred := [(each.order.symbol, each.obstacle) for each in slices if each.obstacle]:
            symbol, why = barred[0]
            notes.insert(0, say("basket.preview.barred", count=len(barred), symbol=symbol, why=why))
        self.note = Label(" ".join(notes), 13, theme().error if barred else theme().near, wrap=True)
        self.send_button = button(say("basket.preview.send", count=len(self._good)), self._go, tone="buy", solid=True)
        self.send_button.setEnabled(bool(self._good))
        self.send_button.setDefault(True)
        buttons = row(
            Label(say("basket.preview.paused"), 12, theme().muted),
            None,
            button(say("trade.cancel"), self.reject),
            self.send_button,
        )
        column(self.summary, (self.table, 1), self.note, buttons, spacing=8, into=self).setContentsMargins(
            *[px(14)] * 4
        )
        self.note.setVisible(bool(notes))
        self.resize(px(740), px(480))
        self.send_button.setFocus()

    def _go(self) -> None:
        self.send_button.setEnabled(False)  # a double click sends once
        self._send(self._good)
        self.accept()
