"""The texts that are on screen after each paint. Nothing is asked to paint, so a widget that lags is seen to lag."""

from typing import NamedTuple

import pyqtgraph as pg
from PySide6.QtCore import QCoreApplication, QEvent, QObject, QRectF
from PySide6.QtWidgets import QAbstractButton, QLabel, QProgressBar, QTableView, QTextEdit

from gui.panels.ladder_view import LadderView
from gui.widgets.basics import Canvas, Figure
from tests.gui.screens.looking import on_show, recording


class Text(NamedTuple):
    place: str  # the panel's name, "header" or "theatre"
    words: str
    box: QRectF | None = None  # of a painted text


def note_what_canvases_paint(monkeypatch):
    """Each keeps its texts in `last_painted`. A paint of part of it leaves the others as they were."""
    paint = Canvas.paintEvent
    still_parts = LadderView._still_parts

    def paint_and_note(canvas, event):
        drawn = []
        with recording(drawn):
            paint(canvas, event)
        texts = [(words, ink) for words, ink, _ in drawn]
        if not event.rect().contains(canvas.rect()):
            texts = _painted_over(getattr(canvas, "last_painted", []), texts, QRectF(event.rect()))
        canvas.last_painted = texts

    def keep_and_note(ladder):
        drawn = []
        with recording(drawn):
            picture = still_parts(ladder)
        if drawn:
            ladder.kept_in_picture = [(words, ink) for words, ink, _ in drawn]
        return picture

    monkeypatch.setattr(Canvas, "paintEvent", paint_and_note)
    monkeypatch.setattr(LadderView, "_still_parts", keep_and_note)


def _painted_over(old, new, area):
    """In the order of the new ones, since a figure may take its name from the text before it."""
    shown = [(words, ink) for words, ink in new if area.intersects(ink) or (words, ink) in old]
    left = [(words, ink) for words, ink in old if not area.intersects(ink) and (words, ink) not in new]
    return shown + left


class Camera(QObject):
    """Lets the window paint, and then looks."""

    def __init__(self, window, look):
        super().__init__(window)
        self._look = look
        self._is_painting = False
        window.installEventFilter(self)

    def eventFilter(self, watched, event):
        if event.type() != QEvent.Type.UpdateRequest or self._is_painting:
            return False
        self._is_painting = True
        QCoreApplication.sendEvent(watched, event)
        self._is_painting = False
        self._look()
        return True


def texts_on(window):
    places = {"header": window.header}
    places |= {name: dock for name, dock in window.docks.items() if dock.in_view}
    if window.house_lights.theatre:
        places["theatre"] = window.house_lights.theatre
    for place, top in places.items():
        for widget in on_show(top):
            for words, box in _texts_of(widget):
                yield Text(place, " ".join(words.split()), box)


def _texts_of(widget):
    if isinstance(widget, Canvas):
        return getattr(widget, "kept_in_picture", []) + getattr(widget, "last_painted", [])
    return [(words, None) for words in _words_of(widget)]


def _words_of(widget):
    """Qt paints these anew whenever their words change."""
    if isinstance(widget, Figure):
        return [f"{widget.title.text()}: {widget.value.text()}"]
    if isinstance(widget, (QLabel, QAbstractButton, QProgressBar)) and not isinstance(widget.parent(), Figure):
        return [widget.text()]
    if isinstance(widget, QTextEdit):
        return widget.toPlainText().splitlines()
    if isinstance(widget, QTableView):
        return _rows_in_view(widget)
    if isinstance(widget, pg.GraphicsView):
        items = widget.scene().items()
        return [item.toPlainText() for item in items if isinstance(item, pg.TextItem) and item.isVisible()]
    return []


def _rows_in_view(table):
    """A cell is painted only when it is asked to be, so each is taken as Qt last read it."""
    model = table.model()
    page = table.viewport().rect()
    for row in range(max(0, table.rowAt(0)), model.rowCount()):
        if table.rowViewportPosition(row) > page.bottom():
            return
        cells = [model.index(row, column) for column in range(model.columnCount())]
        in_view = [cell for cell in cells if page.intersects(table.visualRect(cell))]
        yield " | ".join(model.painted.get((row, cell.column()), ("",))[0] for cell in in_view)
