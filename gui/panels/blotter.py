"""The blotter: my orders, all orders, trades and messages."""

from typing import Any

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QLineEdit, QMenu

from engine.analysis.explaining import Selection
from engine.model.events import Accepted, Rejected, Trade
from engine.words import say
from gui.controller import Controller
from gui.controller.shown import Topic
from gui.panels.base import Panel
from gui.panels.blotter_rows import BlotterRows
from gui.theme import font, px
from gui.widgets.basics import Choice, button, column, describe, row, stack
from gui.widgets.table import TableView

_TABS = ("mine", "orders", "trades", "messages")
_TYPING_PAUSE_MS = 150


class BlotterPanel(Panel):
    def __init__(self, controller: Controller) -> None:
        super().__init__(controller)
        self.rows = rows = BlotterRows(controller)
        self.tabs = Choice({name: say(f"blotter.tab.{name}") for name in _TABS}, quiet=True)
        columns = {
            "mine": rows.order_columns(mine=True),
            "orders": rows.order_columns(mine=False),
            "trades": rows.trade_columns(),
            "tape": rows.tape_columns(),
            "messages": rows.message_columns(),
        }
        self.tables = {
            name: TableView(say(f"blotter.tab.{name}"), each, say(f"blotter.empty.{name}"))
            for name, each in columns.items()
        }
        self._pages = stack(self, *self.tables.values())
        for table in self.tables.values():
            table.picked.connect(self._picked)
        mine = self.tables["mine"]
        mine.selectionModel().selectionChanged.connect(self._enable)
        mine.opened.connect(self.amend)
        mine.menu_opening.connect(self._add_to_menu)
        # A Mac's delete key sends Backspace, and Qt's standard Delete would also claim Ctrl+D.
        for key in ("Del", "Backspace"):
            QShortcut(QKeySequence(key), mine, self.cancel, context=Qt.ShortcutContext.WidgetShortcut)
        self.filter = QLineEdit(placeholderText=say("blotter.filter"))
        self.filter.setFont(font(12))
        self.filter.setMinimumWidth(px(60))
        self.filter.setMaximumWidth(px(130))
        self.filter.setStyleSheet("padding: 1px 4px")
        describe(self.filter, say("blotter.filter"), say("blotter.filter_tip"))
        self._typing = QTimer(self, singleShot=True, interval=_TYPING_PAUSE_MS)
        self._typing.timeout.connect(self._filter)
        self.filter.textChanged.connect(self._typed)
        self.amend_button = button(say("blotter.amend"), self.amend, say("blotter.amend_tip"), quiet=True)
        self.cancel_button = button(say("blotter.cancel"), self.cancel, say("blotter.cancel_tip"), quiet=True)
        self.cancel_all_button = button(
            say("blotter.cancel_all"), controller.commands.cancel_all, say("blotter.cancel_all_tip"), quiet=True
        )
        self.export_button = button(say("blotter.export"), self._export, say("blotter.export_tip"), quiet=True)
        self.tools = [self.tabs]
        self._actions = self.amend_button, self.cancel_button, self.cancel_all_button
        column(
            (self._pages, 1),
            row((self.filter, 9), None, *self._actions, self.export_button, spacing=2),
            spacing=3,
            into=self,
        )
        self.tabs.chosen.connect(self._filter)

    @property
    def table(self) -> TableView:
        name = self.tabs.value
        return self.tables["tape" if name == "trades" and not self.controller.shown.trainer else name]

    @property
    def topics(self) -> tuple[Topic, ...]:
        controller = self.controller
        tab = self.tabs.value
        if tab == "mine":
            return (
                ("own", "call")
                if (controller.shown.view.orders and controller.shown.trainer)
                or (controller.shown.view.fills and controller.shown.view.close)
                else ("own",)
            )
        return ("message",) if tab == "messages" else ()

    def remember(self) -> Any:
        return self.tabs.value

    def recall(self, memory: Any) -> None:
        self.tabs.choose(memory)

    def refresh(self) -> None:
        table = self.table
        tab = self.tabs.value
        trainer = self.controller.shown.trainer
        self._pages.setCurrentWidget(table)
        self.tables["orders"].empty = say("blotter.empty.orders" if trainer else "blotter.empty.orders_hidden")
        self.rows.catch_up(with_call="call" in self.topics)
        table.show_rows(self.rows.of(tab))
        for each in self._actions:
            each.setVisible(tab == "mine")
        self._enable()

    def _typed(self) -> None:
        self.filter.setClearButtonEnabled(True)  # not sooner: its icon costs a start a twentieth of a second
        self._typing.start()

    def _filter(self) -> None:
        self.refresh()
        self.table.filter_by(self.filter.text())

    def _open_ids(self) -> list[str]:
        """The selected orders that are open; with nothing selected, the only open one."""
        selected = self.tables["mine"].selected_rows
        open_ids = self.controller.shown.view.orders
        if not selected:
            return list(open_ids) if len(open_ids) == 1 else []
        return [each.order.id for each in selected if isinstance(each, Accepted) and each.order.id in open_ids]

    def _cancel_text(self) -> str:
        count = len(self._open_ids())
        return say("blotter.cancel_many", count=count) if count > 1 else say("blotter.cancel")

    def _enable(self) -> None:
        count = len(self._open_ids())
        self.amend_button.setEnabled(count == 1)
        self.cancel_button.setEnabled(count > 0)
        self.cancel_button.setText(self._cancel_text())
        self.cancel_all_button.setEnabled(bool(self.controller.shown.view.orders))

    def amend(self) -> None:
        if len(ids := self._open_ids()) == 1:
            self.controller.commands.ask_to_amend(ids[0])

    def cancel(self) -> None:
        self.controller.commands.cancel(self._open_ids())

    def _export(self) -> None:
        self.table.export()

    def _add_to_menu(self, menu: QMenu) -> None:
        if ids := self._open_ids():
            menu.addAction(say("blotter.amend"), self.amend).setEnabled(len(ids) == 1)
            menu.addAction(self._cancel_text(), self.cancel)

    def _picked(self, event: object) -> None:
        if isinstance(event, Accepted):
            self.controller.focus.select(Selection("order", event.order.id))
        elif isinstance(event, Rejected):
            self.controller.focus.select(Selection("rejection", event))
        elif isinstance(event, Trade):
            self.controller.focus.select(Selection("trade", event))
