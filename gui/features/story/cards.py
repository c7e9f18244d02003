"""A stop's large figures, painted alike on the stage and on a slide."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QFont, QPainter
from PySide6.QtWidgets import QApplication

from engine.files.stories.story import FigureCard, Stop
from engine.words import say, tell
from gui.controller import Controller
from gui.panels.base import Panel
from gui.theme import Theme, colour, theme, tint
from gui.widgets.basics import CENTRE, LEFT, Canvas, column
from gui.widgets.fitted_text import FittedText, fit_text

_TOP = Qt.AlignmentFlag.AlignHCenter | Qt.AlignmentFlag.AlignTop
_SMALLEST_TYPE = 9

# Shares of the height of the cards' area
_GAP = 0.055
_ROUNDING = 0.035
_FIGURE_TYPE = 0.25
_LABEL_TYPE = 0.085
_FIGURE_TOP = 0.12
_FIGURE_HEIGHT = 0.38
_LABEL_TOP = 0.54
_BAR_TYPE = 0.13

_BARS_WIDTH = 0.56  # of the area's width; their words take the rest
_BAR_FIGURE_HEIGHT = 0.6  # of a bar's height
_HEADING_HEIGHT = 0.19  # of the panel's height


def plain_font(pixels: float, *, bold: bool = False) -> QFont:
    """Returns a font that ignores the window's scale. It has no ligatures, so that a search of a PDF finds "fill"."""
    face = QFont(QApplication.font().family())
    face.setPixelSize(round(pixels))
    face.setBold(bold)
    face.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    face.setFeature(QFont.Tag("liga"), 0)
    return face


def fitted(text: str, box: QRectF, largest: float, *, bold: bool = False) -> FittedText:
    sizes = range(max(_SMALLEST_TYPE, round(largest)), _SMALLEST_TYPE - 1, -1)
    return fit_text(text, box.size(), sizes, partial(plain_font, bold=bold))


def _common_size(texts: Sequence[str], box: QRectF, largest: float, *, bold: bool = False) -> int:
    return min(fitted(text, box, largest, bold=bold).face.pixelSize() for text in texts)


def _on_one_line(card: FigureCard) -> str:
    return tell(card.figure).replace(" ", "\N{NO-BREAK SPACE}")


def paint_cards(painter: QPainter, area: QRectF, cards: Sequence[FigureCard], hues: Theme) -> None:
    if all(card.bar is not None for card in cards):
        _paint_bars(painter, area, cards, hues)
    else:
        _paint_tiles(painter, area, cards, hues)


def _fill(painter: QPainter, box: QRectF, hue: str, radius: float) -> None:
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(colour(hue))
    painter.drawRoundedRect(box, radius, radius)


def _paint_tiles(painter: QPainter, area: QRectF, cards: Sequence[FigureCard], hues: Theme) -> None:
    height = area.height()
    gap = _GAP * height
    width = (area.width() + gap) / len(cards) - gap
    inner_width = width - 2 * gap
    figure_box = QRectF(gap, _FIGURE_TOP * height, inner_width, _FIGURE_HEIGHT * height)
    label_box = QRectF(gap, _LABEL_TOP * height, inner_width, (1 - _LABEL_TOP) * height - gap)
    figure_size = _common_size([_on_one_line(card) for card in cards], figure_box, _FIGURE_TYPE * height, bold=True)
    label_size = _common_size([tell(card.label) for card in cards], label_box, _LABEL_TYPE * height)
    for place, card in enumerate(cards):
        tile = QRectF(area.left() + place * (width + gap), area.top(), width, height)
        hue = getattr(hues, card.tone)
        _fill(painter, tile, tint(hue, 0.08, hues.panel), _ROUNDING * height)
        painter.setPen(colour(hue))
        figure = fitted(_on_one_line(card), figure_box, figure_size, bold=True)
        figure.draw(painter, figure_box.translated(tile.topLeft()), CENTRE)
        painter.setPen(colour(hues.text))
        fitted(tell(card.label), label_box, label_size).draw(painter, label_box.translated(tile.topLeft()), _TOP)


def _paint_bars(painter: QPainter, area: QRectF, cards: Sequence[FigureCard], hues: Theme) -> None:
    """A bar that is the difference of the first two is drawn in the gap between their ends."""
    lengths = [card.bar or 0 for card in cards]
    per_share = _BARS_WIDTH * area.width() / max(1, *lengths)
    gap = _GAP * area.height()
    height = (area.height() + gap) / len(cards) - gap
    words_left = area.left() + _BARS_WIDTH * area.width() + gap
    for place, (card, length) in enumerate(zip(cards, lengths, strict=True)):
        is_difference = place == 2 and length == abs(lengths[0] - lengths[1])
        start = min(lengths[:2]) if is_difference else 0
        top = area.top() + place * (height + gap)
        hue = getattr(hues, card.tone)
        _fill(painter, QRectF(area.left() + start * per_share, top, length * per_share, height), hue, gap / 3)
        figure_box = QRectF(words_left, top, area.right() - words_left, _BAR_FIGURE_HEIGHT * height)
        label_box = QRectF(words_left, figure_box.bottom(), figure_box.width(), height - figure_box.height())
        painter.setPen(colour(hue))
        fitted(_on_one_line(card), figure_box, _BAR_TYPE * area.height(), bold=True).draw(painter, figure_box, LEFT)
        painter.setPen(colour(hues.text))
        fitted(tell(card.label), label_box, _LABEL_TYPE * area.height()).draw(painter, label_box, LEFT)


class _CardsView(Canvas):
    def __init__(self, stop: Callable[[], Stop | None]) -> None:
        super().__init__(say("story.telling.cards"), min_width=300, min_height=140)
        self._stop = stop

    def draw(self, painter: QPainter) -> None:
        stop = self._stop()
        if stop is None or not stop.cards:
            return
        margin = _GAP * self.height()
        area = QRectF(self.rect()).adjusted(margin, 0, -margin, -margin)
        heading = QRectF(area.left(), 0, area.width(), _HEADING_HEIGHT * area.height())
        painter.setPen(colour(theme().text))
        fitted(tell(stop.title), heading, heading.height() / 2, bold=True).draw(painter, heading, CENTRE)
        paint_cards(painter, area.adjusted(0, heading.height() + margin, 0, 0), stop.cards, theme())


class CardsPanel(Panel):
    shows_title = False

    def __init__(self, controller: Controller, stop: Callable[[], Stop | None]) -> None:
        super().__init__(controller)
        self._stop = stop
        self.view = _CardsView(stop)
        column(self.view, into=self)

    def refresh(self) -> None:
        stop = self._stop()
        cards = stop.cards if stop else ()
        self.view.setAccessibleDescription(". ".join(f"{tell(card.figure)} {tell(card.label)}" for card in cards))
        self.view.update()
