"""An ETF's last quotes. Each is drawn as wide as it lasted, above a bar that shows its weight (rule 9.4)."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import pairwise

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QFontMetrics, QKeyEvent, QMouseEvent, QPainter, QPen

from engine.analysis.explaining.official import OfficialAccount
from engine.exchange.official import WeightedQuote
from engine.model.prices import Price, round_half_up, tick_size
from engine.model.rulebooks import Rulebook
from engine.model.times import MINUTE, Time
from engine.words import formats, say
from gui.theme import colour, font, px, theme, tint
from gui.widgets.basics import CENTRE, LEFT, RIGHT, Canvas, describe, fitting_font, wrapped
from gui.widgets.plots import round_steps
from gui.widgets.spoken import Spoken

_LINE = 16  # the height of a line of text
_FOR_ONE_LINE = 600  # the width in which the readout has one line, not two
_AXIS_WIDTH = 52  # on the left, for the prices
_LABEL_WIDTH = 116  # on the right, for the results
_LABEL_GAP = 8


class Quotes(Canvas):
    def __init__(self) -> None:
        super().__init__(say("official.quotes"), min_width=300, min_height=84)
        self._account: OfficialAccount | None = None
        self._rules = Rulebook()
        self._aim: int | None = None  # the place of the quote under the pointer or the keys
        self._low = 0.0
        self._high = 0.0
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        describe(self, say("official.quotes"), say("official.quotes_tip"))
        Spoken(self, self._in_words)

    def show_account(self, account: OfficialAccount, rules: Rulebook) -> None:
        self._account = account
        self._rules = rules
        prices = [account.prices.close]
        for quote in account.quotes:
            prices += quote.bid, quote.ask
        margin = max(tick_size(account.prices.close) / 2, (max(prices) - min(prices)) / 12)
        self._low = min(prices) - margin
        self._high = max(prices) + margin
        self.update()

    @property
    def _quotes(self) -> Sequence[WeightedQuote]:
        return self._account.quotes if self._account else ()

    @property
    def aimed(self) -> WeightedQuote | None:
        """The quote chosen with the pointer or the arrow keys, or else the one with the most weight."""
        quotes = self._quotes
        if self._aim is not None and self._aim < len(quotes):
            return quotes[self._aim]
        return max(quotes, key=lambda quote: quote.seconds, default=None)

    @property
    def readout(self) -> str:
        quote = self.aimed
        if quote is None:
            return say("official.no_quotes", since=self._rules.weighting_from, until=self._rules.call_at)
        total = sum(other.seconds for other in self._quotes)
        share = round_half_up(Fraction(10_000 * quote.seconds, total), 1)  # in hundredths of a percent
        return say("official.readout", **quote._asdict(), total=total, share=share)

    def _in_words(self) -> Iterator[str]:
        yield self.readout
        if self._account is None:
            return
        prices = self._account.prices
        for name, price in (("close", prices.close), ("bid", prices.bid), ("ask", prices.ask)):
            if price:
                yield say(f"official.line.{name}", price=price)

    @property
    def _is_narrow(self) -> bool:
        return self.width() < px(_FOR_ONE_LINE)

    def _readout_lines(self) -> list[str]:
        return wrapped(self.readout, 2, QFontMetrics(font(12))) if self._is_narrow else [self.readout]

    def _areas(self) -> tuple[QRectF, QRectF]:
        """Returns the area for the prices, and the area under it for the weights."""
        left = px(_AXIS_WIDTH)
        width = self.width() - left - px(_LABEL_GAP + _LABEL_WIDTH)
        top = 2 * px(_LINE) if self._is_narrow else px(_LINE)
        height = self.height() - top - px(_LINE) - px(4)
        weights_height = min(px(70), height * 0.3)
        prices = QRectF(left, top + 2, width, height - weights_height - px(3))
        weights = QRectF(left, prices.bottom() + px(3), width, weights_height)
        return prices, weights

    def x_of(self, time: Time) -> float:
        area, _ = self._areas()
        start = self._rules.weighting_from
        return area.left() + area.width() * (time - start) / max(1, self._rules.call_at - start)

    def _y_of(self, price: float) -> float:
        area, _ = self._areas()
        return area.bottom() - area.height() * (price - self._low) / (self._high - self._low)

    def draw(self, painter: QPainter) -> None:
        account = self._account
        hues = theme()
        if account is None or not account.quotes:
            painter.setFont(font())
            painter.setPen(colour(hues.muted))
            painter.drawText(self.rect(), CENTRE | Qt.TextFlag.TextWordWrap, self.readout)
            return
        painter.setFont(font(12))
        painter.setPen(colour(hues.text))
        for place, line in enumerate(self._readout_lines()):
            painter.drawText(QRectF(0, place * px(_LINE), self.width(), px(_LINE)), LEFT, line)
        self._draw_axes(painter, account.prices.close)
        self._draw_quotes(painter, account)
        self._draw_results(painter, account)

    def _draw_axes(self, painter: QPainter, close: Price) -> None:
        hues = theme()
        prices, bars = self._areas()
        rules = self._rules
        for price in round_steps(self._low, self._high, int(prices.height() / px(22)), tick_size(close)):
            y = self._y_of(price)
            painter.setPen(colour(tint(hues.line, 0.6)))
            painter.drawLine(QLineF(prices.left(), y, prices.right(), y))
            painter.setPen(colour(hues.muted))
            painter.drawText(QRectF(0, y - px(8), prices.left() - px(5), px(16)), RIGHT, formats.price(round(price)))
        painter.setPen(colour(hues.muted))
        weights = say("official.weights")
        painter.setFont(fitting_font(weights, px(_LABEL_WIDTH), 12))
        painter.drawText(
            QRectF(bars.right() + px(_LABEL_GAP), bars.top(), px(_LABEL_WIDTH), bars.height()), LEFT, weights
        )
        painter.setFont(font(12))
        for time in round_steps(rules.weighting_from, rules.call_at, int(bars.width() / px(58)), MINUTE):
            label = QRectF(self.x_of(int(time)) - px(40), bars.bottom() + 2, px(80), px(_LINE))
            painter.drawText(label, CENTRE, formats.time(int(time)))

    def _draw_quotes(self, painter: QPainter, account: OfficialAccount) -> None:
        hues = theme()
        prices, bars = self._areas()
        aimed = self.aimed
        heaviest = max(quote.seconds for quote in account.quotes)
        bids: list[QPointF] = []
        asks: list[QPointF] = []
        painter.setFont(font(11))
        for quote in account.quotes:
            left = self.x_of(quote.start)
            right = self.x_of(quote.end)
            top = self._y_of(quote.ask)
            bottom = self._y_of(quote.bid)
            width = right - left
            if quote is aimed:
                painter.fillRect(
                    QRectF(left, prices.top(), width, bars.bottom() - prices.top()), colour(hues.text, 0.07)
                )
            painter.fillRect(QRectF(left, top, width, bottom - top), colour(hues.muted, 0.14))
            bids += QPointF(left, bottom), QPointF(right, bottom)
            asks += QPointF(left, top), QPointF(right, top)
            height = max(1.5, (bars.height() - px(12)) * quote.seconds / heaviest)
            bar = QRectF(left + 0.5, bars.bottom() - height, max(0.6, width - 1), height)
            painter.fillRect(bar, colour(hues.text if quote is aimed else tint(hues.muted, 0.6)))
            weight = formats.qty(quote.seconds)
            if painter.fontMetrics().horizontalAdvance(weight) < width:
                painter.setPen(colour(hues.text if quote is aimed else hues.muted))
                painter.drawText(QRectF(left, bar.top() - px(13), width, px(13)), CENTRE, weight)
        for points, hue in ((bids, hues.buy), (asks, hues.sell)):
            painter.setPen(QPen(colour(hue), px(2)))
            painter.drawLines([QLineF(one, other) for one, other in pairwise(points)])

    def _draw_results(self, painter: QPainter, account: OfficialAccount) -> None:
        hues = theme()
        area, _ = self._areas()
        prices = account.prices
        sale = account.sale
        results = [("ask", prices.ask, hues.sell), ("close", prices.close, hues.text), ("bid", prices.bid, hues.buy)]
        highest_first = sorted(((price, name, hue) for name, price, hue in results if price), reverse=True)
        painter.setFont(font(12, bold=True))
        pitch = px(_LINE - 2)
        previous_top = area.top() - px(_LINE)
        for place, (price, name, hue) in enumerate(highest_first):
            y = self._y_of(price)
            painter.setPen(QPen(colour(hue), 1.2, Qt.PenStyle.DashLine))
            painter.drawLine(QLineF(area.left(), y, area.right() + px(4), y))
            # A label is level with its line, but clear of the one above, and leaves room for those below.
            level = y - px(_LINE) / 2
            lowest = area.bottom() + px(4) - (len(highest_first) - place) * pitch
            highest = previous_top + pitch
            top = max(highest, min(level, lowest))
            previous_top = top
            label = QRectF(area.right() + px(_LABEL_GAP), top, px(_LABEL_WIDTH), px(_LINE))
            painter.drawText(label, LEFT, say(f"official.line.{name}", price=price))
        if sale and prices.basis == "recent_sale":
            painter.setPen(QPen(colour(hues.panel), 1.5))
            painter.setBrush(colour(hues.text))
            painter.drawEllipse(QPointF(self.x_of(sale.time), self._y_of(sale.price)), px(5), px(5))

    def _aim_at(self, place: int | None) -> None:
        self._aim = place
        self.update()

    def _place_at(self, x: float) -> int | None:
        for place, quote in enumerate(self._quotes):
            if self.x_of(quote.start) <= x < self.x_of(quote.end):
                return place
        return None

    def mouseMoveEvent(self, event: QMouseEvent, /) -> None:
        self._aim_at(self._place_at(event.position().x()))

    def leaveEvent(self, event: object, /) -> None:
        self._aim_at(None)

    def keyPressEvent(self, event: QKeyEvent, /) -> None:
        quote = self.aimed
        if quote and event.key() == Qt.Key.Key_Right:
            self._aim_at(min(self._quotes.index(quote) + 1, len(self._quotes) - 1))
        elif quote and event.key() == Qt.Key.Key_Left:
            self._aim_at(max(self._quotes.index(quote) - 1, 0))
        else:
            super().keyPressEvent(event)
