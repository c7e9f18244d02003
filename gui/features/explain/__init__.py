"""One door to the four panels that explain a price. Once it is open, a row of buttons on each leads to the others."""

from functools import partial

from PySide6.QtWidgets import QWidget

from engine.analysis.explaining import Selection
from engine.words import say
from gui.panels.base import Panel
from gui.shell.dock import Dock
from gui.shell.window import Window
from gui.widgets.basics import Choice, row


class WaysToExplain(QWidget):
    def __init__(self, ways: list[str], shown: str) -> None:
        super().__init__()
        self.choice = Choice({way: say(f"window.explain.{way}") for way in ways}, quiet=True)
        self.choice.choose(shown)
        row(self.choice, None, into=self)


class Explaining:
    def __init__(self, window: Window) -> None:
        self._window = window
        self.strips: dict[str, WaysToExplain] = {}
        self._opened: Dock[Panel] | None = None  # the panel that was not on show until a button asked for it
        window.menus.add("teach", "window.explain.menu", self.open, rank=20)
        window.arranger.placing.connect(self._close)
        window.rebuilt.connect(self._follow_rebuild)

    @property
    def _docks(self) -> dict[str, Dock[Panel]]:
        shared = self._window.services.shared_docks
        curves = self._window.first_screen.curves
        return {"words": shared.why, "curves": curves, "table": shared.table, "matches": shared.stepper}

    def open(self) -> None:
        self._add_strips()
        self._show("words")
        is_equity = self._window.controller.shown.view.instrument.kind == "equity"
        self._window.controller.focus.select(Selection("close" if is_equity else "official"))

    def _add_strips(self) -> None:
        """An ETF's close is explained in words alone, so it gets no buttons."""
        self._remove_strips()
        docks = {way: dock for way, dock in self._docks.items() if self._window.arranger.serves(dock)}
        if len(docks) == 1:
            return
        for way, dock in docks.items():
            strip = WaysToExplain(list(docks), way)
            strip.choice.chosen.connect(partial(self._switch, way))
            dock.add_strip(strip)
            self.strips[way] = strip

    def _switch(self, left: str, chosen: str) -> None:
        had_focus = self.strips[left].choice.buttons[chosen].hasFocus()
        self.strips[left].choice.choose(left)
        self._show(chosen)
        if had_focus:
            self.strips[chosen].choice.buttons[chosen].setFocus()

    def _show(self, way: str) -> None:
        """Shows that panel in place of the last one opened, so that the four never crowd the tabs."""
        dock = self._docks[way]
        if dock is self._opened:
            dock.bring_forward()
            return
        if self._opened:
            self._opened.hide()
        self._opened = dock if dock.isHidden() else None
        dock.bring_forward()

    def _remove_strips(self) -> None:
        for strip in self.strips.values():
            strip.hide()
            strip.deleteLater()
        self.strips = {}

    def _close(self) -> None:
        self._remove_strips()
        self._opened = None

    def _follow_rebuild(self) -> None:
        if self.strips:
            self._add_strips()


def install(window: Window) -> Explaining:
    return Explaining(window)
