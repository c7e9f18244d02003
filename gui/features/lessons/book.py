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

_OF_FILLS = ("filled", "unfilled", "status")


class _Row(NamedTuple):
    order: NewOrder
    name: str
    fills: int | None
    note: str
    asked_about: bool


class _Orders(FittedTable):
    def tint(self, row: _Row) -> str | None:
        return theme().near if row.asked_about else None


def _columns(fills: str = "", *, notes: bool = False) -> list[Column]:
    t = theme()
    columns = [
        Column(say("lesson.order"), lambda row: row.name),
        Column(say("blotter.column.time"), lambda row: row.order.time, "time", lambda _: t.muted),
        Column(say("blotter.column.side"), lambda row: side_name(row.order), hue=lambda row: t.side(row.order.side)),
        Column(say("blotter.column.type"), lambda row: say(f"term.type.{row.order.type}")),
        Column(say("blotter.column.qty"), lambda row: row.order.qty, "qty"),
        Column(say("blotter.column.limit"), lambda row: row.order.price, "price"),
        Column(say("blotter.column.broker"), lambda row: row.order.broker),
    ]
    columns += [Column(fills, lambda row: row.fills, "qty", lambda _: t.filled)] * bool(fills)
    return columns + [Column(say("blotter.column.note"), lambda row: row.note, hue=lambda _: t.near)] * notes


class LessonBook(Panel):
    def __init__(self, controller: Controller, course: Course) -> None:
        super().__init__(controller)
        self._course = course
        self.table = _Orders(say("lesson.book"), _columns(), say("lesson.book_empty"))
        self.table.picked.connect(self._ask_why)
        column(self.table, into=self)

    def refresh(self) -> None:
        attempt = self._course.attempt
        if attempt is None or attempt.scenario.instruments[0].symbol != self.controller.shown.symbol:
            self.table.show_rows([])
            return
        ask = attempt.step.ask
        scene = attempt.scene
        title = ""
        if _answers_fills(attempt):
            supposed = any(trade.tier for trade in scene.trades) and scene.exchange.call is None
            title = say("lesson.would_fill" if supposed else "lesson.filled")
        rows = [
            _Row(
                order,
                say("blotter.yours", id=order.id) if self.controller.shown.viewpoint.viewer.owns(order) else order.id,
                sum(trade.qty for trade in scene.trades_of(order.id)) if title else None,
                self._note(order, counted=bool(title)),
                ask is not None and order.id in ask.arguments,
            )
            for order in attempt.orders
        ]
        self.table.set_columns(_columns(title, notes=any(row.note for row in rows)))
        self.table.show_rows(rows)

    def _ask_why(self, row: _Row) -> None:
        """Not while a question is open, since the answer would be in it."""
        attempt = self._course.attempt
        if attempt and attempt.settled and row.order.time <= self.controller.clock.time:
            refused = attempt.scene.rejection(row.order.id) if self._course.state_of(row.order) is None else None
            self.controller.focus.select(
                Selection("rejection", refused) if refused else Selection("order", row.order.id)
            )

    def _note(self, order: NewOrder, *, counted: bool) -> str:
        """`counted` is whether another column gives its fills."""
        state = self._course.state_of(order)
        if order.time > self.controller.clock.time:
            status = say("lesson.on_its_way")
        elif state is None:
            status = say("term.status.rejected")
        elif state.open:
            status = say("order.open", qty=state.open) if state.open != order.qty else ""
        elif state.filled and state.status != "filled":
            status = say(f"lesson.rest.{state.status}", qty=order.qty - state.filled)
            status = status if counted else say("lesson.rest.after", filled=state.filled, rest=status)
        else:
            status = say(f"term.status.{state.status}")
        key = say("lesson.key", key=order.terms.stp_key) if order.terms.stp_key else ""
        return " · ".join(filter(None, (status, terms_text(order.terms._replace(stp_key=PLAIN.stp_key)), key)))


def _answers_fills(attempt: Attempt) -> bool:
    """Any sooner, the column would answer a question still to come."""
    step = attempt.step
    return attempt.verdict is not None and (step.ask is None or step.ask.name in _OF_FILLS)
