"""The lesson's orders, for working its answers out by hand."""

from engine.model.commands import NewOrder
from engine.words import say
from gui.controller import Controller
from gui.features.lessons.course import Course
from gui.panels.base import Panel
from gui.panels.order_words import side_name, terms_text
from gui.theme import px, theme
from gui.widgets.basics import column
from gui.widgets.columns import Column
from gui.widgets.table import Table


class LessonBook(Panel):
    def __init__(self, controller: Controller, course: Course) -> None:
        super().__init__(controller)
        self._course = course
        t = theme()
        columns = [
            Column(say("lesson.order"), self._name),
            Column(say("blotter.column.time"), lambda order: order.time, "time"),
            Column(say("blotter.column.side"), side_name, hue=lambda order: t.side(order.side)),
            Column(say("blotter.column.type"), lambda order: say(f"term.type.{order.type}")),
            Column(say("blotter.column.qty"), lambda order: order.qty, "qty"),
            Column(say("blotter.column.limit"), lambda order: order.price, "price"),
            Column(say("blotter.column.broker"), lambda order: order.broker),
            Column(say("blotter.column.note"), self._note, hue=lambda _: t.near),
        ]
        self.table = Table(say("lesson.book"), columns, say("lesson.book_empty"))
        self.table.verticalHeader().setMinimumSectionSize(px(19))
        self.table.verticalHeader().setDefaultSectionSize(px(19))  # eight orders fit on a small laptop
        column(self.table, into=self)

    def refresh(self) -> None:
        """Those sent so far, and those that arrive before the step's answer is measured."""
        attempt = self._course.attempt
        scene = attempt.scene if attempt else None
        orders = scene.orders.values() if scene else ()
        self.table.show_rows([order for order in orders if attempt and order.time <= attempt.step.then])

    def _name(self, order: NewOrder) -> str:
        return say("blotter.yours", id=order.id) if self.controller.viewpoint.viewer.owns(order) else order.id

    def _note(self, order: NewOrder) -> str:
        state = self._course.state_of(order)
        if order.time > self.controller.time:
            status = say("lesson.on_its_way")
        elif state is None or not state.open:
            status = say(f"term.status.{state.status if state else 'rejected'}")
        else:
            status = say("order.open", qty=state.open) if state.open != order.qty else ""
        return " · ".join(filter(None, (status, terms_text(order.terms))))
