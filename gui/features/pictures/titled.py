"""A picture that can stand alone on a slide: a title strip, and under it a panel or the whole window."""

from collections.abc import Iterator
from typing import NamedTuple

from PySide6.QtCore import QPoint, QRect, QSize, Qt
from PySide6.QtGui import QFont, QFontMetrics, QPainter, QPixmap
from PySide6.QtWidgets import QAbstractButton, QComboBox, QWidget

from engine.words import say, tell
from gui.panels.base import Panel
from gui.shell.dock import Dock
from gui.shell.window import Window
from gui.theme import colour, font, px, theme
from gui.widgets.basics import Choice

_MARGIN = 12
_ABOVE_AND_BELOW = 7
_SEPARATOR = " · "
_WRAPPED = Qt.TextFlag.TextWordWrap


class StripLine(NamedTuple):
    text: str
    face: QFont
    hue: str


def panel_picture(window: Window, dock: Dock[Panel]) -> QPixmap:
    """Returns a picture of the dock's panel, with the title strip in place of its title bar."""
    body = dock.widget()
    assert body is not None
    # A cover belongs to the dock, so a picture of the body alone would show what it hides.
    picture = dock.grab(body.geometry()) if dock.covered else body.grab()
    return _under_strip(strip_lines(window, dock), picture)


def window_picture(window: Window) -> QPixmap:
    picture = window.grab()
    with QPainter(picture) as painter:
        for tool in _title_bar_tools(window):
            painter.fillRect(QRect(tool.mapTo(window, QPoint()), tool.size()), colour(theme().panel))
    return _under_strip(strip_lines(window, None), picture)


def _title_bar_tools(window: Window) -> Iterator[QWidget]:
    for dock in window.docks.values():
        if dock.in_view and dock.is_docked and not dock.covered:
            for child in dock.titleBarWidget().findChildren(QWidget):
                if isinstance(child, QAbstractButton | QComboBox) and child.isVisible():
                    yield child


def strip_lines(window: Window, dock: Dock[Panel] | None) -> list[StripLine]:
    """Returns the title strip's lines for the dock, or for the whole window if `dock` is None."""
    hues = theme()
    title = _panel_title(dock) if dock else say("saving.picture.product")
    lines = [StripLine(title, font(14, bold=True), hues.text)]
    lines.append(StripLine(_SEPARATOR.join(_moment(window)), font(12), hues.text))
    if dock and not dock.covered and dock.panel.caption.text():
        lines.append(StripLine(dock.panel.caption.text(), font(12), hues.muted))
    return lines


def _panel_title(dock: Dock[Panel]) -> str:
    """Returns the dock's title and any tab chosen in its title bar, which says what the panel is showing."""
    choices = [tool for tool in dock.panel.tools if isinstance(tool, Choice) and tool.isVisible()]
    tabs = [choice.buttons[choice.value].text() for choice in choices]
    return _SEPARATOR.join([dock.windowTitle(), *tabs])


def _moment(window: Window) -> Iterator[str]:
    """Yields the symbol, the scenario, the time and the close. The close is left out while a lesson hides it."""
    controller = window.controller
    scenario = window.session.run.scenario
    yield controller.shown.symbol
    yield tell(scenario.title) or scenario.name
    yield say("saving.picture.time", at=controller.clock.time)
    close = controller.shown.view.close
    answer_is_held_back = any(dock.covered for dock in window.docks.values())
    if close and not answer_is_held_back:
        yield say("saving.picture.close", price=close.price)


def _under_strip(lines: list[StripLine], picture: QPixmap) -> QPixmap:
    size = picture.deviceIndependentSize().toSize()
    text_width = size.width() - 2 * px(_MARGIN)
    heights = [
        QFontMetrics(line.face).boundingRect(0, 0, text_width, 0, _WRAPPED, line.text).height() for line in lines
    ]
    strip_height = sum(heights) + 2 * px(_ABOVE_AND_BELOW)
    ratio = picture.devicePixelRatio()
    titled = QPixmap(QSize(size.width(), size.height() + strip_height) * ratio)
    titled.setDevicePixelRatio(ratio)
    titled.fill(colour(theme().panel))
    with QPainter(titled) as painter:
        top = px(_ABOVE_AND_BELOW)
        for line, height in zip(lines, heights, strict=True):
            painter.setFont(line.face)
            painter.setPen(colour(line.hue))
            painter.drawText(QRect(px(_MARGIN), top, text_width, height), _WRAPPED, line.text)
            top += height
        painter.fillRect(0, strip_height - 1, size.width(), 1, colour(theme().line))
        painter.drawPixmap(0, strip_height, picture)
    return titled
