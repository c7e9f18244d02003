"""The names, as people join."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QFontMetrics, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QListView, QListWidget, QListWidgetItem

from engine.words import say
from gui.controller import Controller
from gui.features.host.dialogs import SeatButtons
from gui.features.host.live import LiveClass
from gui.panels.base import Panel
from gui.theme import colour, font, px, theme, tint
from gui.widgets.basics import CENTRE, column, tip

_SEAT = Qt.ItemDataRole.UserRole
_SIZES = 22, 19, 16, 14, 12  # of type: the largest in which everybody fits, and then it scrolls
_NARROWEST = 58
_WHOLE_NAMES = 0.85  # of them: one very long name does not shrink everybody's


class NameList(QListWidget):
    def __init__(self) -> None:
        super().__init__()
        t = theme()
        self.setAccessibleName(say("hosting.panel.people"))
        self.setFlow(QListView.Flow.LeftToRight)
        self.setWrapping(True)
        self.setTextElideMode(Qt.TextElideMode.ElideMiddle)  # two of one name differ at the end
        self.setResizeMode(QListView.ResizeMode.Adjust)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setMinimumSize(px(160), px(80))
        self.setStyleSheet(
            f"""QListView::item {{ background: {tint(t.text, 0.07)}; border-radius: 6px; margin: 1px 2px; }}
            QListView::item:selected {{ background: {tint(t.buy, 0.35)}; }}"""
        )

    def fit(self) -> None:
        items = [self.item(place) for place in range(self.count())]
        if not items:
            return
        metrics = QFontMetrics(font(_SIZES[0]))
        widths = sorted(metrics.horizontalAdvance(item.text()) for item in items)
        usual = widths[int(_WHOLE_NAMES * len(widths))] / _SIZES[0]
        width = self.width() - self.verticalScrollBar().sizeHint().width() - 4
        for size in _SIZES:
            ems = min(max(usual, px(3)), px(9))
            across = max(1, int(width / (ems * size + px(14))))
            height = px(size * 2 - 4)
            if -(-len(items) // across) * height <= self.height() - 2:
                break
        else:  # a name cut short is better than one out of sight
            wanted = -(-len(items) // max(1, (self.height() - 2) // height))
            across = wanted if width // wanted >= px(_NARROWEST) else across
        self.setFont(font(size))
        for item in items:
            item.setSizeHint(QSize(width // across, height))

    def resizeEvent(self, event: QResizeEvent, /) -> None:
        super().resizeEvent(event)
        self.fit()

    def paintEvent(self, event: QPaintEvent, /) -> None:
        super().paintEvent(event)
        if not self.count():
            with QPainter(self.viewport()) as painter:
                painter.setFont(font(15))
                painter.setPen(colour(theme().muted))
                painter.drawText(self.viewport().rect(), CENTRE | Qt.TextFlag.TextWordWrap, say("hosting.nobody"))


class People(Panel):
    def __init__(self, controller: Controller, live: LiveClass) -> None:
        super().__init__(controller)
        self._live = live
        self._shown: list[tuple[str, str, bool]] = []
        self.names = NameList()
        self.buttons = SeatButtons(live, self._chosen)
        column((self.names, 1), self.buttons, into=self)
        self.names.itemSelectionChanged.connect(self.buttons.refresh)
        self.names.itemActivated.connect(self.buttons.ask_for_name)
        live.looked.connect(self._look)

    def _chosen(self) -> str | None:
        return next((item.data(_SEAT) for item in self.names.selectedItems()), None)

    def _look(self) -> None:
        if self.isVisible():
            self.refresh()

    def refresh(self) -> None:
        people = [(each.seat, each.name, each.status == "away") for each in self._live.roster]
        if people != self._shown:
            self._list(people)
        self.caption.setText(say("hosting.count.seats", count=len(people)))
        self.buttons.refresh()

    def _list(self, people: list[tuple[str, str, bool]]) -> None:
        names = self.names
        chosen = self._chosen()
        bar = self.names.verticalScrollBar()
        place = bar.value()
        following = bar.value() == bar.maximum() and not chosen
        self._shown = people
        names.clear()
        for seat, name, away in people:
            item = QListWidgetItem(name, names)
            item.setData(_SEAT, seat)
            item.setTextAlignment(CENTRE)
            item.setToolTip(tip(f"{name} · {say('hosting.status.away')}" if away else name))
            item.setForeground(colour(theme().muted if away else theme().text))
            if seat == chosen:
                names.setCurrentItem(item)
        names.fit()
        names.doItemsLayout()
        bar.setValue(bar.maximum() if following else place)
