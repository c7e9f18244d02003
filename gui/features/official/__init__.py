"""The official prices. For an ETF they are the whole story of the close, so the panel comes forward by itself."""

from gui.controller import Controller
from gui.panels.base import Panel
from gui.shell.window import Window


class _Usher:
    def __init__(self, window: Window) -> None:
        self._window = window
        self._etf = False
        self._opened = False  # by us, so ours to close
        window.controller.changed.connect(self._follow)
        window.controller.run_changed.connect(self._place)
        window.layout_changed.connect(self._rearranged)

    def _shows_etf(self) -> bool:
        return self._window.controller.shown.view.instrument.kind == "etf"

    def _follow(self) -> None:
        if self._shows_etf() != self._etf:
            self._place()

    def _rearranged(self) -> None:
        self._opened = False
        self._place()

    def _place(self) -> None:
        dock = self._window.docks["official"]
        self._etf = self._shows_etf()
        if self._window.session.mode == "lesson":  # which sets its own stage
            self._opened = False
        elif self._etf:
            self._opened = self._opened or dock.isHidden()
            self._window.show_panel("official")
        elif self._opened:
            self._opened = False
            dock.close()


def install(window: Window) -> object:
    def make_panel(controller: Controller) -> Panel:
        from gui.features.official.panel import OfficialPrices

        return OfficialPrices(controller, window.services.show_rule)

    window.add_panel("official", "official.title", make_panel)
    window.menus.add("teach", "official.title", lambda: window.show_panel("official"), rank=22)
    return _Usher(window)
