"""The market board: every symbol of the run on one list."""

from typing import TYPE_CHECKING

from gui.controller import Controller
from gui.shell.window import Window

if TYPE_CHECKING:
    from engine.analysis.listings import Listing, Listings
    from gui.features.board.panel import BoardPanel

_MANY_SYMBOLS = 6  # a run with this many opens the board by itself


class MarketBoard:
    def __init__(self, window: Window) -> None:
        self._window = window
        self._opened_itself = False
        self._listings: Listings[Listing] | None = None
        self._dock = window.add_panel("board", "board.title", self._make_panel)
        window.menus.add(None, "board.show", self._search, "Ctrl+B")
        window.controller.run_changed.connect(self._follow_run)
        window.layout_changed.connect(self._follow_run)
        window.stage.rearranged.connect(self._follow_run)  # a run can arrive before the stage's holder has left

    def _make_panel(self, controller: Controller) -> "BoardPanel":
        from gui.features.board.panel import BoardPanel

        board = BoardPanel(controller, self._listings_now)
        board.table.opened.connect(self._show_chart)
        return board

    def _listings_now(self) -> "Listings[Listing]":
        from engine.analysis.listings import Listing, Listings

        session = self._window.session
        if self._listings is None or not self._listings.is_of(session.run):
            self._listings = Listings(session.run, session.viewer, map(Listing, session.run.symbols))
        return self._listings

    def _search(self) -> None:
        self._dock.bring_forward().search.setFocus()

    def _show_chart(self) -> None:
        self._window.first_screen.chart.bring_forward()

    def _follow_run(self) -> None:
        run = self._window.session.run
        if self._listings and not self._listings.is_of(run):
            self._listings = None
        needs_board = len(run.symbols) >= _MANY_SYMBOLS and not run.scenario.is_basket  # a basket has a list of its own
        if needs_board and not self._window.stage.is_set:
            self._opened_itself = True
            self._dock.bring_forward()
        elif self._opened_itself and not needs_board:
            self._opened_itself = False
            self._dock.hide()


def install(window: Window) -> MarketBoard:
    return MarketBoard(window)
