"""The task's brief, and where the trader stands."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QProgressBar, QScrollArea, QWidget

from engine.simulation.scenario import Task
from engine.tasks.position import mark, position
from engine.words import formats, say, tell
from gui.controller import Controller
from gui.controller.shown import Topic
from gui.features.task.trading import Trading
from gui.panels.base import Panel
from gui.theme import px, theme
from gui.widgets.basics import Figure, Label, button, column, restyle, row


def task_terms(task: Task) -> str:
    aim = say(f"trade.aim.{task.side}", qty=task.qty, symbol=task.symbol) if task.side else say("trade.aim.profit")
    parts = [aim, *([say(f"trade.against.{task.benchmark}")] if task.side else [])]
    limits = {
        "starts": task.starts,
        "limit": task.limit,
        "max_order": task.max_order,
        "max_position": task.max_position,
    }
    return " · ".join(parts + [say(f"trade.limit.{name}", value=value) for name, value in limits.items() if value])


class PositionPanel(Panel):
    def __init__(self, controller: Controller, trading: Trading) -> None:
        super().__init__(controller)
        self._trading = trading
        self.terms = Label("", 13, bold=True, wrap=True)
        self.brief = Label("", 13, theme().muted, wrap=True)
        self.brief.setAlignment(Qt.AlignmentFlag.AlignTop)
        scroll = QScrollArea(widgetResizable=True)
        words = QWidget()
        column(self.terms, (self.brief, 1), spacing=4, into=words)
        scroll.setWidget(words)
        scroll.setMinimumHeight(px(34))
        scroll.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.figures = {
            name: Figure(say(f"trade.{name}"), say(f"trade.{name}_tip"), 19)
            for name in ("shares", "average", "profit", "working")
        }
        grid = QGridLayout()
        grid.setSpacing(px(4))
        for place, figure in enumerate(self.figures.values()):
            grid.addWidget(figure, *divmod(place, 2))
            grid.setColumnStretch(place % 2, 1)
        self.progress = QProgressBar(maximum=1_000)
        self.progress.setAccessibleName(say("trade.progress"))
        self.progress.setFixedHeight(px(20))
        self.start = button(
            say("trade.start"), lambda: trading.start_task(), say("trade.start_tip"), tone="near", solid=True
        )
        self.exam = button(say("trade.exam.start"), trading.ask_for_exam, say("trade.exam.rules"))
        column((scroll, 1), grid, self.progress, row((self.start, 1), self.exam), spacing=4, into=self)

    @property
    def topics(self) -> tuple[Topic, ...]:
        return ("own",)

    def refresh(self) -> None:
        controller = self.controller
        task = self.controller.shown.viewpoint.task
        t = theme()
        view = controller.shown.view
        held = position(view.fills)
        profit = held.profit(mark(view))
        task = task if task and task.symbol == controller.shown.symbol else None
        self.terms.setText(task_terms(task) if task else say("trade.no_task"))
        self.brief.setText(tell(task.brief) if task else say("trade.no_task_help"))
        side = "long" if held.shares > 0 else "short" if held.shares else "flat"
        self.figures["shares"].value.show_text(
            say(f"trade.{side}", qty=abs(held.shares)), {"long": t.buy, "short": t.sell}.get(side, t.text)
        )
        self.figures["average"].value.setText(formats.price(held.average_cost))
        self.figures["profit"].value.show_text(
            formats.money(profit), t.filled if profit > 0 else t.error if profit else t.text
        )
        self.figures["working"].value.setText(formats.qty(sum(order.open for order in view.orders.values())))
        share = held.progress(task) if task else None
        self.progress.setVisible(share is not None)
        if task and share is not None:
            self.progress.setValue(round(min(1.0, max(0.0, share)) * 1_000))
            self.progress.setFormat(say("trade.done_of", done=held.done(task), qty=task.qty))
        begun = controller.shown.viewpoint.has_sent or (controller.clock.playing and not controller.shown.trainer)
        self.start.setText(say("trade.start_again" if begun else "trade.start"))
        restyle(self.start, "solid", not begun)
        for each in (self.start, self.exam):
            each.setVisible(task is not None and controller.may("leave"))
        self.caption.show_text(
            say("trade.exam.sitting", name=self._trading.candidate) if controller.mode == "exam" else "", t.near
        )
