"""An ETF's last quotes, each drawn as wide as it lasted, above a bar as high as it weighs (9.4)."""

from collections.abc import Iterator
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

_LINE = 16  # of text
_FOR_ONE_LINE = 600  # the width that the readout takes


class Quotes(Canvas):
    def __init__(self) -> None:
        super().__init__(say("official.quotes"), 300, 84)
        self._account: OfficialAccount | None = None
        self._rules = Rulebook()
        self._aim: int | None = None
        self._low = self._high = 0.0
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        describe(self, say("official.quotes"), say("official.quotes_tip"))
        Spoken(self, self._in_words)

    def show_account(self, account: OfficialAccount, rules: Rulebook) -> None:
        self._account = account
        self._rules = rules
        prices = [account.prices.close, *(price for quote in account.quotes for price in (quote.bid, quote.ask))]
        margin = max(tick_size(prices[0]) / 2, (max(prices) - min(prices)) / 12)
        self._low = min(prices) - margin
        self._high = max(prices) + margin
        self.update()

    @property
    def aimed(self) -> WeightedQuote | None:
        """The quote under the pointer or the keys, or else the heaviest."""
        quotes = self._account.quotes if self._account else ()
        if self._aim is not None and self._aim < len(quotes):
            return quotes[self._aim]
        return max(quotes, key=lambda quote: quote.seconds, default=None)

    @property
    def readout(self) -> str:
        quote = self.aimed
        if not (quote and self._account):
            return say("official.no_quotes", since=self._rules.weighting_from, until=self._rules.call_at)
        total = sum(each.seconds for each in self._account.quotes)
        share = round_half_up(10_000 * quote.seconds, total) // total
        return say("official.readout", **quote._asdict(), total=total, share=share)

    def _in_words(self) -> Iterator[str]:
        yield self.readout
        for name in ("close", "bid", "ask"):
            if self._account and (price := getattr(self._account.prices, name)):
                yield say(f"official.line.{name}", price=price)

    def _readout_lines(self) -> list[str]:
        return wrapped(self.readout, 2, QFontMetrics(font(12))) if self.width() < px(_FOR_ONE_LINE) else [self.readout]

    def _areas(self) -> tuple[QRectF, QRectF]:
        """For the prices, and for the weights."""
        left = px(52)
        width = self.width() - px(52) - px(124)
        top = px(_LINE) * (2 if self.width() < px(_FOR_ONE_LINE) else 1)
        height = self.height() - top - px(_LINE) - px(4)
        bars = min(px(70), height * 0.3)
        prices = QRectF(left, top + 2, width, height - bars - px(3))
        return prices, QRectF(left, prices.bottom() + px(3), width, bars)

    def x_of(self, time: Time) -> float:
        area = self._areas()[0]
        start = self._rules.weighting_from
        return area.left() + area.width() * (time - start) / max(1, self._rules.call_at - start)

    def _y_of(self, price: float) -> float:
        area = self._areas()[0]
        return area.bottom() - area.height() * (price - self._low) / (self._high - self._low)

    def draw(self, painter: QPainter) -> None:
        account = self._account
        t = theme()
        painter.setFont(font(12))
        if not (account and account.quotes):
            painter.setFont(font())
            painter.setPen(colour(t.muted))
            painter.drawText(self.rect(), CENTRE | Qt.TextFlag.TextWordWrap, self.readout)
            return
        painter.setPen(colour(t.text))
        for place, line in enumerate(self._readout_lines()):
            painter.drawText(QRectF(0, place * px(_LINE), self.width(), px(_LINE)), LEFT, line)
        self._draw_axes(painter, account.prices.close)
        self._draw_quotes(painter, account)
        self._draw_results(painter, account)

    def _draw_axes(self, painter: QPainter, close: Price) -> None:
        t = theme()
        (prices, bars) = self._areas()
        rules = self._rules
        for price in round_steps(self._low, self._high, int(prices.height() / px(22)), tick_size(close)):
            y = self._y_of(price)
            painter.setPen(colour(tint(t.line, 0.6)))
            painter.drawLine(QLineF(prices.left(), y, prices.right(), y))
            painter.setPen(colour(t.muted))
            painter.drawText(QRectF(0, y - px(8), prices.left() - px(5), px(16)), RIGHT, formats.price(round(price)))
        painter.setPen(colour(t.muted))
        weights = say("official.weights")
        painter.setFont(fitting_font(weights, px(116), 12))
        painter.drawText(QRectF(bars.right() + px(8), bars.top(), px(116), bars.height()), LEFT, weights)
        painter.setFont(font(12))
        for time in round_steps(rules.weighting_from, rules.call_at, int(bars.width() / px(58)), MINUTE):
            label = QRectF(self.x_of(int(time)) - px(40), bars.bottom() + 2, px(80), px(_LINE))
            painter.drawText(label, CENTRE, formats.time(int(time)))

    def _draw_quotes(self, painter: QPainter, account: OfficialAccount) -> None:
        t = theme()
        (prices, bars) = self._areas()
        aimed = self.aimed
        most = max(quote.seconds for quote in account.quotes)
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
                painter.fillRect(QRectF(left, prices.top(), width, bars.bottom() - prices.top()), colour(t.text, 0.07))
            painter.fillRect(QRectF(left, top, width, bottom - top), colour(t.muted, 0.14))
            bids += QPointF(left, bottom), QPointF(right, bottom)
            asks += QPointF(left, top), QPointF(right, top)
            height = max(1.5, (bars.height() - px(12)) * quote.seconds / most)
            bar = QRectF(left + 0.5, bars.bottom() - height, max(0.6, width - 1), height)
            painter.fillRect(bar, colour(t.text if quote is aimed else tint(t.muted, 0.6)))
            if painter.fontMetrics().horizontalAdvance(weight := formats.qty(quote.seconds)) < width:
                painter.setPen(colour(t.text if quote is aimed else t.muted))
                painter.drawText(QRectF(left, bar.top() - px(13), width, px(13)), CENTRE, weight)
        for points, hue in ((bids, t.buy), (asks, t.sell)):
            painter.setPen(QPen(colour(hue), px(2)))
            painter.drawLines([QLineF(one, other) for one, other in pairwise(points)])

    def _draw_results(self, painter: QPainter, account: OfficialAccount) -> None:
        t = theme()
        area = self._areas()[0]
        prices = account.prices
        sale = account.sale
        results = [("ask", prices.ask, t.sell), ("close", prices.close, t.text), ("bid", prices.bid, t.buy)]
        ordered = sorted(((price, name, hue) for name, price, hue in results if price), reverse=True)
        painter.setFont(font(12, bold=True))
        top = area.top() - px(_LINE)
        for number, (price, name, hue) in enumerate(ordered):
            y = self._y_of(price)
            painter.setPen(QPen(colour(hue), 1.2, Qt.PenStyle.DashLine))
            painter.drawLine(QLineF(area.left(), y, area.right() + px(4), y))
            lowest = area.bottom() + px(4) - (len(ordered) - number) * px(_LINE - 2)
            top = max(top + px(_LINE - 2), min(y - px(_LINE) / 2, lowest))
            label = QRectF(area.right() + px(8), top, px(116), px(_LINE))
            painter.drawText(label, LEFT, say(f"official.line.{name}", price=price))
        if sale and prices.basis == "recent_sale":
            painter.setPen(QPen(colour(t.panel), 1.5))
            painter.setBrush(colour(t.text))
            painter.drawEllipse(QPointF(self.x_of(sale.time), self._y_of(sale.price)), px(5), px(5))

    def _aim_at(self, number: int | None) -> None:
        self._aim = number
        self.update()

    def mouseMoveEvent(self, event: QMouseEvent, /) -> None:
        x = event.position().x()
        quotes = enumerate(self._account.quotes if self._account else ())
        self._aim_at(next((n for n, quote in quotes if self.x_of(quote.start) <= x < self.x_of(quote.end)), None))

    def leaveEvent(self, event: object, /) -> None:
        self._aim_at(None)

    def keyPressEvent(self, event: QKeyEvent, /) -> None:
        quote = self.aimed
        if self._account and quote and event.key() in (Qt.Key.Key_Left, Qt.Key.Key_Right):
            number = self._account.quotes.index(quote) + (1 if event.key() == Qt.Key.Key_Right else -1)
            self._aim_at(min(max(0, number), len(self._account.quotes) - 1))
        else:
            super().keyPressEvent(event)
