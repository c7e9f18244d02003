"""Working a scenario's task, and sitting it as an exam."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject

from engine.files.loading import ScenarioOptions
from engine.simulation.scenario import Task
from engine.tasks.exams import exam_seed
from engine.tasks.score import AnyScore, is_over, score, task_start
from engine.words import say
from gui.shell.window import Window
from gui.widgets.job import Progress

if TYPE_CHECKING:
    from engine.strategies.rivals import Standings

_TASK_SPEED = 5


class Trading(QObject):
    def __init__(self, window: Window) -> None:
        super().__init__(window)
        self._window = window
        self._session = window.session
        self._controller = controller = window.controller
        self._over = False
        self._basket_score: tuple[object, AnyScore] | None = None
        self._counted = False  # as an exam
        window.layout_changed.connect(self._layout_changed)
        controller.run_changed.connect(self._new_run)
        controller.clock.exam_ended.connect(self._offer_to_save)
        controller.changed.connect(self._follow)
        controller.clock.frame.connect(self._follow)

    # For the panels

    @property
    def candidate(self) -> str:
        return self._session.trader

    @property
    def seed(self) -> int | None:
        return self._session.run.scenario.seed if self._session.may("see_seed") else None

    def score(self) -> AnyScore | None:
        """A basket has none until every leg has closed: to score it sooner would play them all at once."""
        run = self._session.run
        participant = self._session.participant
        if not self.started:
            return None
        if not run.scenario.is_basket:
            return score(run, participant) if run.scenario.task else None
        if not is_over(run):
            return None
        if self._basket_score is None or self._basket_score[0] != self.play():
            self._basket_score = self.play(), score(run, participant)
        return self._basket_score[1]

    @property
    def started(self) -> bool:
        return self._session.task_started

    @property
    def task(self) -> Task | None:
        return self._session.run.scenario.task

    def play(self) -> object:
        """It changes when the score's comparisons would."""
        return self._session.run.identity, self._session.run.commands

    def standings(self) -> Callable[[Progress], "Standings"]:
        """For another thread."""
        from engine.strategies.rivals import standings

        return partial(standings, self._session.run.copy())

    # Starting and ending

    def start_task(self, seed: int | None = None) -> bool:
        controller = self._controller
        task = self._session.run.scenario.task
        if task is None or not controller.restart(ScenarioOptions(seed=seed)):
            return False
        self._session.task_started = True
        self._window.use_layout("basket" if task.legs else "trade")
        controller.shown.show_symbol(task.symbol)
        controller.shown.set_trainer(False)
        controller.clock.seek(task_start(self._session.run.scenario))
        controller.clock.set_speed(_TASK_SPEED)
        for name in ("ladder", "message", "basket") if task.legs else ("chart", "position"):
            self._window.show_panel(name)
        if task.side and not task.legs:
            self._window.order_entry().prepare(side=task.side, qty=min(task.qty, task.max_order or task.qty))
        controller.clock.play()
        return True

    def ask_for_exam(self) -> None:
        from gui.features.task.exam_dialog import ExamDialog

        ExamDialog(self._window, self.start_exam).open()

    def start_exam(self, name: str, code: str) -> None:
        self._controller.shown.set_trainer(False)  # or the new market's hidden book would be drawn once
        if self.start_task(exam_seed(code) if code.strip() else None):
            self._session.begin_exam(name)
            self._controller.refresh()

    def ask_to_give_up(self) -> None:
        self._window.notices.show(say("trade.exam.sure"), (say("trade.exam.give_up"), self.give_up), key="barred")

    def give_up(self) -> None:
        self._session.give_up_exam()
        self._window.notices.withdraw("barred")
        self._controller.refresh()

    def _layout_changed(self, name: str) -> None:
        """A task's limits and warnings apply in the Trade and Basket layouts, and leave a trainer free elsewhere."""
        self._session.work_task(name in ("trade", "basket"))

    def _new_run(self) -> None:
        self._over = is_over(self._session.run)
        self._counted = self._session.counts_as_exam
        for key in ("exam", "cut-off"):
            self._window.notices.withdraw(key)

    def _follow(self) -> None:
        session = self._session
        if session.mode in ("task", "exam"):
            was_over = self._over
            self._over = is_over(self._session.run)
            if self._over and not was_over and self.started:
                self._window.show_panel("scorecard")
        counted = self._counted
        self._counted = session.counts_as_exam
        if session.sat_exam and counted and not self._counted:
            back = say("trade.exam.return"), self._controller.commands.return_to_exam
            self._window.notices.show(say("trade.exam.changed"), back, key="exam")
        elif session.sat_exam and self._counted and not counted:
            self._offer_to_save()

    def _offer_to_save(self) -> None:
        self._window.show_panel("scorecard")
        storage = self._window.services.storage
        answers = [(say("trade.exam.save"), storage.save_as)] if storage else []
        self._window.notices.show(say("trade.exam.over", seed=self._session.run.scenario.seed), *answers, key="exam")
        self._controller.refresh()
