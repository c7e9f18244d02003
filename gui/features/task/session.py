"""Working a scenario's task: its limits, and sitting it as an exam."""

from hashlib import sha256
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QObject

from engine.files.loading import Options
from engine.model.phrases import Phrase, phrase
from engine.simulation.scenario import Shock, Task
from engine.simulation.state import Action
from engine.tasks.limits import check_limits
from engine.tasks.position import closing_price
from engine.tasks.score import task_start
from engine.words import say

if TYPE_CHECKING:
    from gui.shell.window import Window

_TASK_SPEED = 5


def exam_seed(code: str) -> int:
    """The same for a whole class, however each types the code, and not to be guessed from it."""
    return int.from_bytes(sha256("".join(code.casefold().split()).encode()).digest()[:4])


class Session(QObject):
    def __init__(self, window: "Window") -> None:
        super().__init__(window)
        self.window = window
        self._controller = controller = window.controller
        self._over = False
        controller.guards.append(self._guard)
        controller.run_changed.connect(self._new_run)
        controller.changed.connect(self._watch_for_the_close)
        controller.frame.connect(self._watch_for_the_close)
        controller.branched.connect(self._void_exam)

    @property
    def task(self) -> Task | None:
        return self._controller.run.scenario.task

    @property
    def _keeping(self) -> Any:
        """The feature that saves runs, and with them the trader's name and whether it was an exam."""
        return self.window.features["save"]

    @property
    def candidate(self) -> str:
        return str(self._keeping.trader)

    @property
    def trading(self) -> bool:
        """A task's limits and warnings apply in the Trade layout, and leave a trainer free elsewhere."""
        return self.window.layout_name == "trade" or self._controller.locked

    def start_task(self, seed: int | None = None) -> None:
        controller = self._controller
        if self.task is None:
            return
        controller.restart(Options(seed=seed))
        self.window.use_layout("trade")
        controller.show_symbol(self.task.symbol)
        controller.set_trainer(False)
        controller.seek(task_start(controller.run.scenario))
        controller.set_speed(_TASK_SPEED)
        self.window.show_panel("chart")
        controller.play()

    def ask_for_exam(self) -> None:
        from gui.features.task.exam_dialog import ExamDialog

        ExamDialog(self.window, self.start_exam).open()

    def start_exam(self, name: str, code: str) -> None:
        self.start_task(exam_seed(code) if code.strip() else None)
        self._keeping.trader = name
        self._keeping.exam = True
        self._controller.set_locked(True)

    def give_up(self) -> None:
        self._void_exam()
        self._controller.set_locked(False)

    def _guard(self, action: Action) -> Phrase | None:
        if self._controller.locked and (isinstance(action, Shock) or action.action in ("away", "bust")):
            return phrase("trade.exam.no_directing")
        if self.task and self.trading and action.symbol == self.task.symbol:
            return check_limits(self.task, action, self._controller.run.view(action.symbol))
        return None

    def _void_exam(self) -> None:
        self._keeping.exam = False

    def _is_over(self) -> bool:
        return self.task is not None and closing_price(self._controller.run.view(self.task.symbol)) is not None

    def _new_run(self) -> None:
        self._over = self._is_over()
        self._controller.locked = False
        for key in ("exam", "cut-off"):
            self.window.notices.withdraw(key)

    def _watch_for_the_close(self) -> None:
        controller = self._controller
        if not self.trading:
            return
        was_over, self._over = self._over, self._is_over()
        if self._over and not was_over:
            self.window.show_panel("scorecard")
        if self._over and controller.locked:
            controller.set_locked(False)
            save = say("trade.exam.save"), self._keeping.save_as
            self.window.notices.show(say("trade.exam.over", seed=controller.run.scenario.seed), save, key="exam")
