"""The lesson's orders, for working its answers out by hand."""

from engine.model.commands import NewOrder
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


class _Orders(FittedTable):
    named: frozenset[str] = frozenset()  # those that the question is about

    def tint(self, row: NewOrder) -> str | None:
        return theme().near if row.id in self.named else None


class LessonBook(Panel):
    def __init__(self, controller: Controller, course: Course) -> None:
        super().__init__(controller)
        self._course = course
        self._fills: dict[str, int] = {}
        self.table = _Orders(say("lesson.book"), self._columns(), say("lesson.book_empty"))
        column(self.table, into=self)

    def _columns(self, fills: str = "", *, notes: bool = False) -> list[Column]:
        t = theme()
        columns = [
            Column(say("lesson.order"), self._name),
            Column(say("blotter.column.time"), lambda order: order.time, "time", lambda _: t.muted),
            Column(say("blotter.column.side"), side_name, hue=lambda order: t.side(order.side)),
            Column(say("blotter.column.type"), lambda order: say(f"term.type.{order.type}")),
            Column(say("blotter.column.qty"), lambda order: order.qty, "qty"),
            Column(say("blotter.column.limit"), lambda order: order.price, "price"),
            Column(say("blotter.column.broker"), lambda order: order.broker),
        ]
        if fills:
            columns.append(Column(fills, lambda order: self._fills[order.id], "qty", lambda _: t.filled))
        return [*columns, Column(say("blotter.column.note"), self._note, hue=lambda _: t.near)] if notes else columns

    def refresh(self) -> None:
        attempt = self._course.attempt
        orders = attempt.orders if attempt else []
        ask = attempt.step.ask if attempt else None
        self.table.named = frozenset(each for each in (ask.arguments if ask else ()) if isinstance(each, str))
        fills = ""
        self.table.show_rows([])
        if attempt and _answers_fills(attempt):
            scene = attempt.scene
            self._fills = {order.id: sum(trade.qty for trade in scene.trades_of(order.id)) for order in orders}
            supposed = any(trade.tier for trade in scene.trades) and scene.exchange.call is None
            fills = say("lesson.would_fill" if supposed else "lesson.filled")
        self.table.set_columns(self._columns(fills, notes=any(map(self._note, orders))))
        self.table.show_rows(orders)

    def _name(self, order: NewOrder) -> str:
        return say("blotter.yours", id=order.id) if self.controller.viewpoint.viewer.owns(order) else order.id

    def _note(self, order: NewOrder) -> str:
        state = self._course.state_of(order)
        if order.time > self.controller.time:
            status = say("lesson.on_its_way")
        elif state is None:
            status = say("term.status.rejected")
        elif state.open:
            status = say("order.open", qty=state.open) if state.open != order.qty else ""
        elif state.filled and state.status != "filled":
            status = say("lesson.rest", qty=order.qty - state.filled, status=say(f"term.status.{state.status}"))
        else:
            status = say(f"term.status.{state.status}")
        return " · ".join(filter(None, (status, terms_text(order.terms))))


def _answers_fills(attempt: Attempt) -> bool:
    """Any sooner, the column would answer a question still to come."""
    step = attempt.step
    return attempt.verdict is not None and (step.ask is None or step.ask.name in _OF_FILLS)
