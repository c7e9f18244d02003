"""The official prices. For an ETF they are the whole story of the close, so the panel comes forward by itself."""

from gui.controller import Controller
from gui.panels.base import Panel
from gui.shell.dock import Dock
from gui.shell.window import Window


class EtfWatcher:
    """Opens the panel when an ETF is shown, and closes it again for another kind of symbol."""

    def __init__(self, window: Window, dock: Dock[Panel]) -> None:
        self._window = window
        self._dock = dock
        self._was_etf = False
        self._opened_itself = False
        window.controller.changed.connect(self._follow_symbol)
        window.controller.run_changed.connect(self._follow_run)
        window.layout_changed.connect(self._follow_layout)
        window.stage.rearranged.connect(self._follow_stage)

    @property
    def _is_etf(self) -> bool:
        return self._window.controller.shown.view.instrument.kind == "etf"

    def _follow_symbol(self) -> None:
        if self._is_etf != self._was_etf:
            self._open_or_close()

    def _follow_layout(self) -> None:
        self._opened_itself = False
        self._follow_run()

    def _follow_stage(self) -> None:
        """Looks again once the stage is free, since a run can be opened before the stage's holder has left."""
        if not self._window.stage.is_set:
            self._follow_layout()

    def _follow_run(self) -> None:
        if self._is_etf and self._window.stage.is_set:  # the stage's holder has chosen the panels
            self._was_etf = True
        else:
            self._open_or_close()

    def _open_or_close(self) -> None:
        self._was_etf = self._is_etf
        if self._window.session.mode == "lesson":  # a lesson points at its own panels
            self._opened_itself = False
        elif self._is_etf:
            if self._dock.isHidden():
                self._opened_itself = True
            self._dock.bring_forward()
        elif self._opened_itself:
            self._opened_itself = False
            self._close()

    def _close(self) -> None:
        """Gives the place back to the chart. Qt would show whichever tab was next."""
        chart = self._window.first_screen.chart
        covers_chart = self._dock.in_view and chart in self._window.tabifiedDockWidgets(self._dock)
        self._dock.close()
        if covers_chart and chart.is_docked:
            chart.bring_forward()


def install(window: Window) -> EtfWatcher:
    def make_panel(controller: Controller) -> Panel:
        from gui.features.official.panel import OfficialPrices

        return OfficialPrices(controller, window.services.show_rule)

    dock = window.add_panel("official", "official.title", make_panel)
    return EtfWatcher(window, dock)
