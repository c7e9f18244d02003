"""The market board: every symbol of the run on one list."""

from typing import TYPE_CHECKING

from gui.controller import Controller
from gui.panels.base import Panel

if TYPE_CHECKING:
    from gui.shell.window import Window

_MANY = 6  # symbols, from which the board opens by itself


class Boarding:
    def __init__(self, window: "Window") -> None:
        self._window = window
        self._opened_itself = False
        window.add_panel("board", "board.title", self._make_panel)
        window.menus.add("view", "board.show", self._show, "Ctrl+B", rank=21)
        window.controller.run_changed.connect(self._follow_run)
        window.layout_changed.connect(self._follow_run)

    def _make_panel(self, controller: Controller) -> Panel:
        from gui.features.board.panel import Board

        board = Board(controller)
        board.table.opened.connect(self._show_chart)
        return board

    def _show(self) -> None:
        self._window.show_panel("board").search.setFocus()

    def _show_chart(self) -> None:
        self._window.show_panel("chart")

    def _follow_run(self) -> None:
        many, dock = len(self._window.controller.run.symbols) >= _MANY, self._window.docks["board"]
        if many:
            self._opened_itself = True
            self._window.show_panel("board")
        elif self._opened_itself:
            self._opened_itself = False
            dock.hide()


def install(window: "Window") -> Boarding:
    return Boarding(window)
