"""Looks over a window as a fussy person would: for text that is cut short, and for things that overlap."""

from contextlib import contextmanager
from itertools import combinations

import pyqtgraph as pg
from PySide6.QtCore import QPoint, QRect, QRectF, Qt
from PySide6.QtGui import QFontMetrics, QFontMetricsF, QPainter, QPicture, QPixmap
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractScrollArea,
    QAbstractSpinBox,
    QComboBox,
    QDockWidget,
    QLabel,
    QLineEdit,
    QMenuBar,
    QScrollArea,
    QTabBar,
    QToolButton,
    QWidget,
)

from gui.shell.dock import Heading
from gui.theme import pixel_font
from gui.widgets.basics import Canvas
from gui.widgets.fields import Field
from gui.widgets.notices import Notice

_QTS_OWN = (QAbstractScrollArea, QAbstractSpinBox, QComboBox, QLineEdit, QMenuBar, QTabBar)  # it places their parts


def faults(window):
    """Each as a sentence. None, if all is well."""
    found = []
    if not window.screen().availableGeometry().contains(window.geometry()):
        found.append(f"{_name(window)} at {window.geometry().getRect()} is off the screen")
    for widget in on_show(window):
        for look in (_placing, _words, _menus, _tabs, _painted, _plotted):
            found += [f"{_name(widget)}: {fault}" for fault in look(widget)]
    return found + under_notices(window)


def under_notices(window):
    """A sentence for each button, field or row of tabs that a notice covers, another notice's included."""
    notices = [each for each in _children(window) if isinstance(each, Notice)]
    controls = [each for each in on_show(window) if isinstance(each, (QAbstractButton, QComboBox, QLineEdit, QTabBar))]
    return [
        f"a notice covers {_name(control)} “{control.accessibleName()}”"
        for control in controls
        for notice in notices
        if not notice.isAncestorOf(control)
        and notice.geometry().intersects(QRect(control.mapTo(window, QPoint()), control.size()))
    ]


def _name(widget):
    dock = widget
    while dock is not None and not isinstance(dock, QDockWidget):
        dock = dock.parentWidget()
    return f"{dock.name + '/' if dock else ''}{type(widget).__name__}"


def _children(widget):
    """A dock behind a tab counts as visible, and is parked out of sight."""
    children = widget.findChildren(QWidget, options=Qt.FindChildOption.FindDirectChildrenOnly)
    return [each for each in children if each.isVisible() and not each.isWindow() and getattr(each, "in_view", True)]


def on_show(widget):
    yield widget
    if isinstance(widget, QScrollArea):
        yield from on_show(widget.widget())
    elif not isinstance(widget, _QTS_OWN) and not getattr(widget, "covered", False):
        for child in _children(widget):
            yield from on_show(child)


def _placing(widget):
    if isinstance(widget, QScrollArea):
        bar = widget.horizontalScrollBar()
        if bar.maximum() and not bar.isVisible():
            yield f"hides {bar.maximum()} pixels at its right"
    if isinstance(widget, _QTS_OWN):
        return
    parts = [each for each in _children(widget) if not each.size().isEmpty()]
    for part in parts:
        if not widget.rect().contains(part.geometry()) and part.x() >= 0:
            yield f"{_name(part)} at {part.geometry().getRect()} is outside its {widget.size().toTuple()}"
    if not isinstance(widget, QDockWidget):  # whose outline and cover lie over it
        parts = [each for each in parts if not isinstance(each, Notice) and each.x() >= 0]
        for one, other in combinations(parts, 2):
            if one.geometry().intersects(other.geometry()):
                yield f"{_name(one)} overlaps {_name(other)}"


def _words(widget):
    metrics = widget.fontMetrics()
    if isinstance(widget, Heading) and (dock := widget.parent().parent()).parent().tabifiedDockWidgets(dock):
        return  # it may give way, since its tab says the same
    if isinstance(widget, QLabel) and (text := widget.text()):
        if widget.textFormat() == Qt.TextFormat.RichText:
            width, height = 0, widget.heightForWidth(widget.width())
        elif widget.wordWrap():
            height = metrics.boundingRect(QRect(0, 0, widget.width(), 10_000), Qt.TextFlag.TextWordWrap, text).height()
            width = max(map(metrics.horizontalAdvance, text.replace("\n", " ").split(" ")))
        else:
            width, height = metrics.size(0, text).toTuple()
        # A caption may end in …, and is then whole in its tooltip. A field's title may not.
        may_end_short = getattr(widget, "elides", False) and not isinstance(widget.parent(), Field)
        if height > widget.height() + 1 or (width > widget.width() + 1 and not may_end_short):
            yield f"“{text}” needs {width}×{height} and has {widget.width()}×{widget.height()}"
    elif isinstance(widget, QAbstractButton) and (text := widget.text()):
        if widget.property("solid") and widget.isEnabled():  # the style sheet makes it bold as it is painted
            metrics = QFontMetrics(pixel_font(widget.font().pixelSize(), True))
        width, height = metrics.size(Qt.TextFlag.TextShowMnemonic, text).toTuple()
        if width + 6 > widget.width() or height > widget.height():
            yield f"“{text}” needs {width}×{height} and has {widget.width()}×{widget.height()}"
    elif isinstance(widget, (QLineEdit, QComboBox)) and metrics.height() > widget.height():
        yield "is lower than its type"


def _menus(bar):
    if isinstance(bar, QMenuBar):
        corner = bar.cornerWidget().geometry()
        if any(each.isVisible() for each in bar.findChildren(QToolButton, "qt_menubar_ext_button")):
            yield "some menus are folded away"
        for action in bar.actions():
            if action.isVisible() and bar.actionGeometry(action).intersects(corner):
                yield f"“{action.text()}” is under the scenario's pickers"
        for widget in on_show(bar.cornerWidget()):
            yield from (*_placing(widget), *_words(widget))


def _tabs(bar):
    if isinstance(bar, QTabBar) and bar.x() >= 0 and bar.sizeHint().width() > bar.width():
        yield f"the tabs {[bar.tabText(place) for place in range(bar.count())]} are cut"


@contextmanager
def recording(texts):
    """Notes each text that any painter draws, with the box of its ink and the box that clips it."""

    def note(painter, text, ink, clip=None):
        if text.strip():
            to_widget = painter.worldTransform().mapRect
            texts.append((text, to_widget(ink), clip and to_widget(clip)))

    def draw_text(painter, *given):
        metrics, text = QFontMetricsF(painter.font()), given[-1]
        if isinstance(given[0], (QRect, QRectF)):
            box, flags = QRectF(given[0]), int(given[1])
            ink = metrics.boundingRect(box, flags, text)
            lead = (metrics.height() - metrics.capHeight()) / 2  # over the capitals, and under the baseline
            note(painter, text, ink.adjusted(0, lead, 0, -lead), None if flags & Qt.TextFlag.TextDontClip else box)
        else:
            start = given[:2] if len(given) == 3 else given[0].toTuple()
            note(painter, text, metrics.tightBoundingRect(text).translated(*start))

    def draw_static_text(painter, x, y, text):
        metrics = QFontMetricsF(painter.font())
        note(painter, text.text(), metrics.tightBoundingRect(text.text()).translated(x, y + metrics.ascent()))

    real = QPainter.drawText, QPainter.drawStaticText
    QPainter.drawText, QPainter.drawStaticText = draw_text, draw_static_text
    try:
        yield
    finally:
        QPainter.drawText, QPainter.drawStaticText = real


def _forget_pictures(canvas):
    """The ladder and the timeline keep a picture of their still parts."""
    for name in ("_still", "_picture"):
        if getattr(canvas, name, None):
            setattr(canvas, name, None)


def painted(canvas):
    """The texts that it draws, in the order drawn."""
    texts = []
    with recording(texts):
        canvas.grab()
    return [text for text, _, _ in texts]


def _painted(canvas):
    if isinstance(canvas, Canvas):
        texts, picture = [], QPixmap(canvas.size())
        _forget_pictures(canvas)
        with recording(texts), QPainter(picture) as painter:
            painter.setFont(canvas.font())
            canvas.draw(painter)
        _forget_pictures(canvas)
        yield from _crowding(texts, QRectF(canvas.rect()))


def _plotted(area):
    if isinstance(area, pg.GraphicsView):
        texts, picture = [], QPicture()
        area.grab()  # its labels find their places as they are painted
        for item in area.scene().items():
            if isinstance(item, pg.TextItem) and item.isVisible() and (text := item.toPlainText().strip()):
                lead = QFontMetricsF(item.textItem.font()).descent()
                texts.append((text, item.textItem.sceneBoundingRect().adjusted(4, 4 + lead, -4, -4 - lead), None))
            elif isinstance(item, pg.AxisItem) and item.isVisible():
                with QPainter(picture) as painter:
                    specs = item.generateDrawSpecs(painter)
                metrics = QFontMetricsF(item.style["tickFont"])
                for box, flags, text in specs[2] if specs else ():
                    ink = metrics.boundingRect(box, int(flags), text)
                    ink.adjust(0, metrics.descent(), 0, -metrics.descent())
                    texts.append((text, item.mapRectToScene(ink), None))
        yield from _crowding(texts, QRectF(area.rect()))


def _crowding(texts, page):
    for text, ink, clip in texts:
        inner = ink.adjusted(1, 1, -1, -1)
        if not page.contains(inner) or (clip and not clip.contains(inner)):
            yield f"“{text}” is clipped"
        elif "…" in text[1:]:
            yield f"“{text}” is cut short"
    for (one, here, _), (other, there, _) in combinations(texts, 2):
        if here.adjusted(0.5, 0.5, -0.5, -0.5).intersects(there.adjusted(0.5, 0.5, -0.5, -0.5)):
            yield f"“{one}” overlaps “{other}”"
