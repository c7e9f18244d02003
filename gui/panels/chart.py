"""The near, far and reference prices over the imbalance's side and size."""

from collections.abc import Iterator
from math import ceil

from PySide6.QtCore import QEvent, QPointF
from PySide6.QtGui import QResizeEvent, QShowEvent
from PySide6.QtWidgets import QMenu

from engine.exchange.public import PublicView
from engine.model.prices import DOLLAR
from engine.model.times import MINUTE, SECOND, Time
from engine.words import formats, say
from gui.controller import Controller
from gui.panels import chart_series as series
from gui.panels.base import Panel
from gui.panels.chart_imbalance import IMBALANCE_STRETCH, PRICES_STRETCH, ImbalanceBars
from gui.panels.chart_overlays import Crosshair, ShadedPeriod, readout_text
from gui.panels.chart_prices import CloseMark, PriceAxis, PriceLines, traded_close
from gui.panels.underlay import Area, Underlay, UnderlayItems
from gui.theme import font, px, theme
from gui.widgets.basics import button, column
from gui.widgets.plots import add_plot, plot_area, set_range
from gui.widgets.spoken import Spoken

_OPTIONAL_LINES = ("last", "vwap", "band")

# How long before the first message the chart starts
_LEAD_BEFORE_MESSAGES = 5 * MINUTE
_LEAD_ONCE_PUBLISHED = MINUTE

# The time axis
_PRICE_AXIS_WIDTH = 58
_LABELS_WIDTH = 66  # right of the last moment
_LEAST_LABELS_SHARE = 0.1  # of the time shown
_LEAST_LINES_WIDTH = 100
_LABEL_GAP_SHARE = 0.008  # of the time shown, between a line's end and its label
_PIXELS_A_TIME = 75
_TIME_STEPS = (60, 120, 300, 600, 1_800, 3_600, 7_200, 14_400, 86_400)  # seconds


class ChartPanel(Panel):
    def __init__(self, controller: Controller, underlay: Underlay | None = None) -> None:
        super().__init__(controller)
        self._underlay = underlay
        self._drawn_for: object = None
        self._start: Time = 0
        self._end: Time = 1
        self._points: dict[str, series.Points] = {}  # by line
        self._build_plots()
        self._build_menu()
        column(self.area, into=self)
        self.area.scene().sigMouseMoved.connect(self._follow_pointer)
        Spoken(self.area, self._in_words)

    def _build_plots(self) -> None:
        self.area = plot_area(say("chart.title"))
        self.prices = add_plot(self.area, row=0, left_width=_PRICE_AXIS_WIDTH)
        self.sizes = add_plot(self.area, row=1, left_width=_PRICE_AXIS_WIDTH)
        self.area.ci.layout.setRowStretchFactor(0, PRICES_STRETCH)
        self.area.ci.layout.setRowStretchFactor(1, IMBALANCE_STRETCH)
        self.prices.hideAxis("bottom")
        self.prices.showGrid(y=True, alpha=0.5)
        self._price_axis = PriceAxis(self.prices)
        # Within a layer, what is added later is drawn on top.
        self.lines = PriceLines(self.prices)
        self.freeze = ShadedPeriod("freeze", theme().freeze, self.prices, self.sizes)
        self.extension = ShadedPeriod("extension", theme().extension, self.prices, self.sizes)
        self._close_mark = CloseMark(self.prices)
        self._imbalance = ImbalanceBars(self.sizes)
        self.crosshair = Crosshair(self.prices, self.sizes)
        self.shading = UnderlayItems(self.prices)

    def _build_menu(self) -> None:
        self.menu = QMenu(self)
        self.menu.setFont(font())
        self.options = {name: self.menu.addAction(say(f"chart.show.{name}")) for name in _OPTIONAL_LINES}
        for action in self.options.values():
            action.setCheckable(True)
            action.toggled.connect(self.redraw)
        if underlay := self._underlay:
            self.underlay_action = self.menu.addAction(say(underlay.title_key))
            self.underlay_action.setCheckable(True)
            self.underlay_action.setChecked(underlay.on)
            self.underlay_action.toggled.connect(underlay.switch)
            underlay.when_changed(self._draw_underlay)
        self.more = button(say("chart.more") + " ▾", tooltip=say("chart.more_tip"), quiet=True)
        self.more.setMenu(self.menu)
        self.tools = [self.more]

    def _chosen_options(self) -> list[str]:
        return [name for name, action in self.options.items() if action.isChecked()]

    def remember(self) -> list[str]:
        return self._chosen_options()

    def recall(self, memory: list[str]) -> None:
        for name in memory:
            self.options[name].setChecked(True)

    # Drawing

    def redraw(self) -> None:
        self._drawn_for = None
        self.refresh()

    def showEvent(self, event: QShowEvent, /) -> None:
        self.redraw()

    def resizeEvent(self, event: QResizeEvent, /) -> None:
        self.redraw()

    def refresh(self) -> None:
        shown = self.controller.shown
        view = shown.view
        end = view.rules.extension_until if view.delayed else view.rules.call_at
        now = min(view.time, end)
        state = shown.viewpoint, now // SECOND, shown.versions()["own"], view.period
        if state == self._drawn_for:
            return
        self._drawn_for = state
        self._start = _start_time(shown.viewpoint.begins, view.rules.imbalance_from, now)
        self._end = end
        times = series.sample_times(self._start, end, now)
        self._points = series.chart_lines(view, times, self._chosen_options())
        self._draw_time_axis()
        self._draw_prices(view, now)
        self._imbalance.draw(view, self._start, end, self.height())
        self._draw_periods(view)
        self._draw_underlay()

    def _draw_time_axis(self) -> None:
        lines_width = max(px(_LEAST_LINES_WIDTH), self.width() - px(_PRICE_AXIS_WIDTH + _LABELS_WIDTH))
        labels_share = max(_LEAST_LABELS_SHARE, px(_LABELS_WIDTH) / lines_width)
        left = self._start / SECOND
        right = (self._end + (self._end - self._start) * labels_share) / SECOND
        step = _time_step(right - left, self.width())
        first = ceil(left / step) * step
        times = range(first, self._end // SECOND + 1, step)
        for plot in (self.prices, self.sizes):
            set_range(plot, "bottom", left, right, times, _time_label)

    def _draw_prices(self, view: PublicView, now: Time) -> None:
        prices = [price for points in self._points.values() for _, price in points if price]
        prices += [marked.price for marked in (traded_close(view), view.delayed) if marked]
        lowest = min(prices, default=view.reference)
        highest = max(prices, default=view.reference)
        self._price_axis.cover(lowest, highest, self.height())
        labels = self.lines.draw(view, self._points, now)
        labels += self._close_mark.draw(view)
        labels_x = (now + (self._end - self._start) * _LABEL_GAP_SHARE) / SECOND
        self._price_axis.place_labels(labels, labels_x, self.height())

    def _draw_periods(self, view: PublicView) -> None:
        rules = view.rules
        freeze_at = self.controller.shown.viewpoint.freeze_at
        if view.instrument.kind == "equity" and freeze_at and freeze_at <= view.time:
            self.freeze.show(freeze_at, rules.call_at, self._price_axis.top)
        else:
            self.freeze.hide()
        if view.delayed:
            self.extension.show(rules.call_at, rules.extension_until, self._price_axis.top)
        else:
            self.extension.hide()

    def _draw_underlay(self) -> None:
        if self._underlay is None:
            return
        area = None
        if self.isVisible() and self._drawn_for:
            _, (low, high) = self.prices.viewRange()
            area = Area(self._start, low, high, self.height())
        self.underlay_action.setChecked(self._underlay.on)
        self.shading.show(self._underlay.shade(area), market=self.controller.shown.view.reference / DOLLAR)

    # Reading it

    def _follow_pointer(self, on_scene: QPointF) -> None:
        view = self.controller.shown.view
        point = self.prices.vb.mapSceneToView(on_scene)
        time = int(point.x() * SECOND)
        if self._start <= time <= min(view.time, self._end):
            text = readout_text(view, self._points, time)
            in_right_half = time > (self._start + self._end) / 2
            self.crosshair.show(point, text, self._price_axis.top, text_on_left=in_right_half)
        else:
            self.crosshair.hide()

    def leaveEvent(self, event: QEvent, /) -> None:
        self.crosshair.hide()

    def _in_words(self) -> Iterator[str]:
        view = self.controller.shown.view
        yield say("spoken.chart.span", start=self._start, end=min(view.time, self._end))
        if marked := view.close or view.delayed:
            name = say("spoken.price.close" if view.close else "spoken.price.found")
            yield say("spoken.figure", name=name, value=formats.price(marked.price))
        for line, points in self._points.items():
            if series.last_price(points):
                yield series.in_words(line, [price for _, price in points if price])
        messages = view.messages
        first_and_last = [messages[0], messages[-1]] if len(messages) > 1 else messages
        for message in first_and_last:
            yield say("spoken.chart.imbalance", at=message.time, qty=message.qty, side=message.side)
        if self._underlay:
            yield self._underlay.in_words()


def _start_time(run_begins: Time, first_message: Time, now: Time) -> Time:
    """The whole run so far, until the messages are near. Then only the close."""
    lead = _LEAD_ONCE_PUBLISHED if now >= first_message else _LEAD_BEFORE_MESSAGES
    close_begins = max(run_begins, first_message - lead)
    return run_begins if now < close_begins else close_begins


def _time_step(seconds_shown: float, width: int) -> int:
    """The shortest step at which the times have room."""
    for step in _TIME_STEPS:
        if seconds_shown / step * px(_PIXELS_A_TIME) < width:
            return step
    return _TIME_STEPS[-1]


def _time_label(seconds: float) -> str:
    return formats.time(int(seconds) * SECOND)
