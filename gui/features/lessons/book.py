"""The lesson's orders, for working its answers out by hand."""

from typing import NamedTuple

from engine.analysis.explaining import Selection
from engine.model.commands import PLAIN, NewOrder
from engine.teaching.attempt import Attempt
from engine.words import say
from gui.controller import Controller
from gui.features.lessons.course import Course
from gui.panels.base import Panel
from gui.panels.order_words import side_name, terms_text
from gui.theme import theme
from gui.widgets.basics import column
from gui.widgets.columns import Column
from gui.widgets.fitted_table import FittedTable

_ASKS_ABOUT_FILLS = ("filled", "unfilled", "status")


class _BookRow(NamedTuple):
    order: NewOrder
    name: str
    fills: int | None
    note: str
    asked_about: bool


class _BookTable(FittedTable):
    def tint(self, row: _BookRow) -> str | None:
        return theme().near if row.asked_about else None


def _columns(fills_title: str = "", *, notes: bool = False) -> list[Column]:
    """Returns the table's columns. With no `fills_title`, there is no column of fills."""
    hues = theme()
    columns = [
        Column(say("lesson.order"), lambda row: row.name),
        Column(say("blotter.column.time"), lambda row: row.order.time, "time", lambda _: hues.muted),
        Column(say("blotter.column.side"), lambda row: side_name(row.order), hue=lambda row: hues.side(row.order.side)),
        Column(say("blotter.column.type"), lambda row: say(f"term.type.{row.order.type}")),
        Column(say("blotter.column.qty"), lambda row: row.order.qty, "qty"),
        Column(say("blotter.column.limit"), lambda row: row.order.price, "price"),
        Column(say("blotter.column.broker"), lambda row: row.order.broker),
    ]
    if fills_title:
        columns.append(Column(fills_title, lambda row: row.fills, "qty", lambda _: hues.filled))
    if notes:
        columns.append(Column(say("blotter.column.note"), lambda row: row.note, hue=lambda _: hues.near))
    return columns


def _fills_title(attempt: Attempt) -> str:
    """Returns the title of the column of fills, or "" while that column would give an answer away.

    The column appears once the step is answered, unless its question was about something other than fills.
    """
    ask = attempt.step.ask
    if attempt.verdict is None or (ask and ask.name not in _ASKS_ABOUT_FILLS):
        return ""
    scene = attempt.scene
    is_trial_call = scene.exchange.call is None and any(trade.tier for trade in scene.trades)
    return say("lesson.would_fill" if is_trial_call else "lesson.filled")


class LessonBook(Panel):
    def __init__(self, controller: Controller, course: Course) -> None:
        super().__init__(controller)
        self._course = course
        self.table = _BookTable(say("lesson.book"), _columns(), say("lesson.book_empty"))
        self.table.picked.connect(self._ask_why)
        column(self.table, into=self)

    def refresh(self) -> None:
        attempt = self._course.attempt
        if attempt is None or attempt.scenario.instruments[0].symbol != self.controller.shown.symbol:
            self.table.show_rows([])
            return
        fills_title = _fills_title(attempt)
        rows = [self._row(attempt, order, with_fills=bool(fills_title)) for order in attempt.orders]
        self.table.set_columns(_columns(fills_title, notes=any(row.note for row in rows)))
        self.table.show_rows(rows)

    def _row(self, attempt: Attempt, order: NewOrder, *, with_fills: bool) -> _BookRow:
        is_own = self.controller.shown.viewpoint.viewer.owns(order)
        ask = attempt.step.ask
        return _BookRow(
            order=order,
            name=say("blotter.yours", id=order.id) if is_own else order.id,
            fills=sum(trade.qty for trade in attempt.scene.trades_of(order.id)) if with_fills else None,
            note=self._note(order, with_fills=with_fills),
            asked_about=ask is not None and order.id in ask.arguments,
        )

    def _note(self, order: NewOrder, *, with_fills: bool) -> str:
        status = self._status(order, with_fills=with_fills)
        # The self-trade key is left out of the terms, and worded separately.
        terms = terms_text(order.terms._replace(stp_key=PLAIN.stp_key))
        key = say("lesson.key", key=order.terms.stp_key) if order.terms.stp_key else ""
        return " · ".join(part for part in (status, terms, key) if part)

    def _status(self, order: NewOrder, *, with_fills: bool) -> str:
        """Returns the order's status in words. With `with_fills`, another column already gives the shares filled."""
        if order.time > self.controller.clock.time:
            return say("lesson.on_its_way")
        state = self._course.state_of(order)
        if state is None:
            return say("term.status.rejected")
        if state.open:
            return say("order.open", qty=state.open) if state.open != order.qty else ""
        if state.filled and state.status != "filled":
            rest = say(f"lesson.rest.{state.status}", qty=order.qty - state.filled)
            return rest if with_fills else say("lesson.rest.after", filled=state.filled, rest=rest)
        return say(f"term.status.{state.status}")

    def _ask_why(self, row: _BookRow) -> None:
        """Has the Why panel explain the order, except while a question is open, which it might answer."""
        attempt = self._course.attempt
        order = row.order
        if attempt is None or not attempt.settled or order.time > self.controller.clock.time:
            return
        was_accepted = self._course.state_of(order) is not None
        rejection = None if was_accepted else attempt.scene.rejection(order.id)
        if rejection:
            self.controller.focus.select(Selection("rejection", rejection))
        else:
            self.controller.focus.select(Selection("order", order.id))
