"""The prices of the close and the causes of their jumps, over the imbalance's side and size."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from math import ceil

from PySide6.QtCore import QEvent, QPointF
from PySide6.QtGui import QResizeEvent, QShowEvent
from PySide6.QtWidgets import QMenu

from engine.analysis.jumps import PriceStory
from engine.exchange.public import PublicView
from engine.model.phrases import PublicText
from engine.model.prices import DOLLAR, Price
from engine.model.times import MINUTE, SECOND, Time
from engine.words import formats, say
from gui.controller import Controller
from gui.controller.shown import Topic
from gui.panels import chart_series as series
from gui.panels.base import Panel
from gui.panels.chart_bands import band_lines
from gui.panels.chart_imbalance import ImbalanceBars, imbalance_height
from gui.panels.chart_overlays import Crosshair, ShadedPeriod, readout_text
from gui.panels.chart_prices import (
    CloseMark,
    PriceAxis,
    PriceLines,
    closing_price,
    end_labels_width,
    labels_that_fit,
    place_end_labels,
)
from gui.panels.chart_series import Points
from gui.panels.chart_tags import Scale, Tags, cause_tags, cause_words
from gui.panels.underlay import Area, Underlay, UnderlayItems
from gui.theme import font, px, theme
from gui.widgets.basics import button, column
from gui.widgets.plots import add_plot, plot_area, set_range
from gui.widgets.spoken import Spoken

_OPTIONAL_LINES = ("last", "vwap", "band")
_MOST_JUMPS_SPOKEN = 4

# How long before the first message the chart starts
_LEAD_BEFORE_MESSAGES = 5 * MINUTE
_LEAD_ONCE_PUBLISHED = MINUTE

# The time axis
_PRICE_AXIS_WIDTH = 58
_LABELS_MARGIN = 16  # right of the last moment, besides the labels' own width
_LEAST_LINES_WIDTH = 100
_PIXELS_PER_TIME_LABEL = 75
_TIME_STEPS = (60, 120, 300, 600, 1_800, 3_600, 7_200, 14_400, 86_400)  # seconds


class ChartPanel(Panel):
    def __init__(self, controller: Controller, underlay: Underlay | None = None) -> None:
        super().__init__(controller)
        self._underlay = underlay
        self._drawn_for: object = None
        self._scaled_for: object = None
        self._figure: object = None
        self._labels_width = 0.0
        self._start: Time = 0
        self._end: Time = 1
        self._points: dict[str, Points] = {}  # by line
        self._story = PriceStory(would_close=(), jumps=())
        self._build_plots()
        self._build_menu()
        column(self.area, into=self)
        self.area.scene().sigMouseMoved.connect(self._follow_pointer)
        self.prices.vb.sigResized.connect(self._plot_resized)
        Spoken(self.area, self._in_words)

    def _build_plots(self) -> None:
        self.area = plot_area(say("chart.title"))
        self.prices = add_plot(self.area, row=0, left_width=_PRICE_AXIS_WIDTH)
        self.sizes = add_plot(self.area, row=1, left_width=_PRICE_AXIS_WIDTH)
        self.prices.hideAxis("bottom")
        self.prices.showGrid(y=True, alpha=0.5)
        self._price_axis = PriceAxis(self.prices)
        # Within a layer, what is added later is drawn on top.
        self.lines = PriceLines(self.prices)
        self.freeze = ShadedPeriod("freeze", theme().freeze, self.prices, self.sizes)
        self.extension = ShadedPeriod("extension", theme().extension, self.prices, self.sizes)
        self.close_mark = CloseMark(self.prices)
        self.tags = Tags(self.prices)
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

    @property
    def topics(self) -> tuple[Topic, ...]:
        return ("call", "outcome") if self.controller.shown.sees_hidden_now else ("outcome",)

    def redraw(self) -> None:
        self._drawn_for = None
        self.refresh()

    def showEvent(self, event: QShowEvent, /) -> None:
        self.redraw()

    def resizeEvent(self, event: QResizeEvent, /) -> None:
        self.area.ci.layout.setRowFixedHeight(1, imbalance_height(self.height()))

    def _plot_resized(self) -> None:
        """Labels are placed by the pixel, and the plot gets its size later than the panel."""
        if self.isVisible():
            self.redraw()

    def refresh(self) -> None:
        if draw_rest := self.refresh_figures():
            draw_rest()

    def refresh_figures(self) -> Callable[[], None] | None:
        """Draws the chart at once if the call's price has changed.

        Otherwise it may return the drawing, for a later frame.
        """
        shown = self.controller.shown
        sees_hidden = shown.sees_hidden_now
        call = shown.call if sees_hidden else None  # reading it brings the other panels that show it into step
        view = shown.view
        seen_as = shown.viewpoint, sees_hidden
        figure = seen_as, view.close, call.price if call else None
        state = figure, min(view.time, _end_time(view)) // SECOND, shown.versions()["own"], view.period, view.official
        if state == self._drawn_for:
            return None
        if seen_as != self._scaled_for:
            self._scaled_for = seen_as
            self._price_axis.forget()
            self._labels_width = end_labels_width(view) + px(_LABELS_MARGIN)
        self._story = shown.viewpoint.price_story(with_hidden=sees_hidden)
        if call and figure == self._figure:
            return partial(self._draw, state)
        self._figure = figure
        self._draw(state)
        return None

    def _draw(self, state: object) -> None:
        self._drawn_for = state
        shown = self.controller.shown
        view = shown.view
        end = _end_time(view)
        now = min(view.time, end)
        self._start = _start_time(shown.viewpoint.begins, view.rules.imbalance_from, now)
        self._end = end
        self._points = self._lines_of(view, self._story.would_close, now)
        self._draw_time_axis()
        self._draw_price_axis(view)
        self._imbalance.draw(view, self._start, end, self.height())
        self._draw_periods(view)
        self._draw_underlay()
        self._draw_prices(view, now)

    def _lines_of(self, view: PublicView, would_close: Sequence[tuple[Time, Price]], now: Time) -> dict[str, Points]:
        options = self._chosen_options()
        times = series.sample_times(self._start, self._end, now)
        lines = series.chart_lines(view, times, options)
        if would_close:
            lines["would_close"] = [(time, price) for time, price in would_close if time >= self._start]
        closes = [*lines["near"], *would_close]  # what this view knows of where the close is going
        closes += [(event.time, event.price) for event in (view.delayed, view.close) if event]
        return lines | band_lines(view, times, closes, forced="band" in options)

    def _draw_time_axis(self) -> None:
        lines_width = max(px(_LEAST_LINES_WIDTH), self.width() - px(_PRICE_AXIS_WIDTH) - self._labels_width)
        labels_share = self._labels_width / lines_width
        left = self._start / SECOND
        right = (self._end + (self._end - self._start) * labels_share) / SECOND
        step = _time_step(right - left, self.width())
        first = ceil(left / step) * step
        times = range(first, self._end // SECOND + 1, step)
        for plot in (self.prices, self.sizes):
            set_range(plot, "bottom", left, right, times, _time_label)

    def _draw_price_axis(self, view: PublicView) -> None:
        prices = [price for points in self._points.values() for _, price in points if price]
        if view.delayed:
            prices.append(view.delayed.price)
        if close := closing_price(view):
            prices.append(close)
        lowest = min(prices, default=view.reference)
        highest = max(prices, default=view.reference)
        self._price_axis.cover(lowest, highest, self.height())

    def _draw_prices(self, view: PublicView, now: Time) -> None:
        """Draws the lines and their words. Words with a fixed place come first, and the others keep clear of them."""
        scale = Scale(self.prices)
        labels = self.lines.draw(view, self._points, now)
        labels += self.close_mark.draw(view, self._end)
        labels = labels_that_fit(labels, scale)
        period_names = [period.label for period in (self.extension, self.freeze) if period.label.isVisible()]
        name_boxes = [scale.box_of(name) for name in period_names]
        in_the_way = [box.bottom() for box in name_boxes if box.right() > scale.x(now / SECOND)]
        place_end_labels(labels, now, scale, top=max(in_the_way, default=0))
        words = [scale.box_of(label.text_item) for label in labels]
        for name, box in zip(period_names, name_boxes, strict=True):
            if any(box.intersects(other) for other in words):
                name.hide()  # the timeline names the period too
            else:
                words.append(box)
        if self.shading.legend.isVisible():
            words.append(scale.box_of(self.shading.legend))
        tags = [
            *self.close_mark.tags(view),
            *cause_tags(self._story.jumps, scale),
            *self.lines.tags(view, self._points),
        ]
        self.tags.draw(tags, scale, self.lines.drawn, words)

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
        if message := view.message:
            yield say("chart.spoken.message", at=message.time)
        for line, points in self._points.items():
            if series.last_price(points):
                yield series.in_words(line, [price for _, price in points if price])
        for jump in self._story.jumps[:_MOST_JUMPS_SPOKEN]:
            yield say("chart.spoken.jump", cause=PublicText(cause_words(jump)), at=jump.time, price=jump.after)
        messages = view.messages
        first_and_last = [messages[0], messages[-1]] if len(messages) > 1 else messages
        for message in first_and_last:
            yield say("spoken.chart.imbalance", at=message.time, qty=message.qty, side=message.side)
        if self._underlay:
            yield self._underlay.in_words()


def _end_time(view: PublicView) -> Time:
    return view.rules.extension_until if view.delayed else view.rules.call_at


def _start_time(run_begins: Time, first_message: Time, now: Time) -> Time:
    """Returns the chart's first moment: the run's start, or once the messages are near, shortly before the first."""
    lead = _LEAD_ONCE_PUBLISHED if now >= first_message else _LEAD_BEFORE_MESSAGES
    close_begins = max(run_begins, first_message - lead)
    return run_begins if now < close_begins else close_begins


def _time_step(seconds_shown: float, width: int) -> int:
    """Returns the shortest step, in seconds, at which the time labels have room."""
    for step in _TIME_STEPS:
        if seconds_shown / step * px(_PIXELS_PER_TIME_LABEL) < width:
            return step
    return _TIME_STEPS[-1]


def _time_label(seconds: float) -> str:
    return formats.time(int(seconds) * SECOND)
