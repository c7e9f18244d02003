"""The worked table of the close, the near price or the far price. The curves draw the same book beside it."""

from typing import Any, cast, get_args

from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QStackedLayout, QWidget

from engine.analysis.explaining import Selection
from engine.analysis.working import Subject, WorkedRow, Working
from engine.words import cite, say, tell
from gui.controller import Controller
from gui.controller.shown import Topic
from gui.features.worked_table.rows import WorkedRows
from gui.panels.base import Panel
from gui.panels.working_words import hue_of, when_worked, why_no_working
from gui.theme import theme
from gui.widgets.basics import CENTRE, Choice, Label, column, describe, row, tip

_TESTS = range(6)  # 0 is the table before any


class WorkedTable(Panel):
    def __init__(self, controller: Controller) -> None:
        super().__init__(controller)
        self._tested: int | None = None  # None is all that it takes
        self._shown: object = None
        self.subjects = Choice({each: say(f"working.subject.{each}") for each in get_args(Subject)}, quiet=True)
        self.tests = Choice({str(test): str(test) if test else say("working.no_test") for test in _TESTS}, quiet=True)
        for test in _TESTS[1:]:
            name = say("working.test", number=test, test=test)
            describe(self.tests.buttons[str(test)], name, name)
        self.rows = WorkedRows()
        self.finding = Label("", 13, wrap=True)
        self.waiting = Label("", 13, theme().muted, wrap=True)
        self.waiting.setAlignment(CENTRE)
        self.tools = [self.subjects]
        self._table = QWidget()
        controls = row(Label(say("working.tests"), 12, theme().muted), self.tests, spacing=4)
        column((self.rows, 1), row(controls, (self.finding, 1), spacing=10), spacing=4, into=self._table)
        self._pages = QStackedLayout(self)
        self._pages.addWidget(self._table)
        self._pages.addWidget(self.waiting)
        self.subjects.chosen.connect(self._choose_subject)
        self.tests.chosen.connect(self._choose_test)
        self.rows.picked.connect(self._mark)
        self.rows.opened.connect(self._ask_why)
        controller.focus.studied.connect(self._studied)
        for moved_on in (controller.run_changed, controller.clock.jumped):
            moved_on.connect(self._start_afresh)

    @property
    def topics(self) -> tuple[Topic, ...]:
        return ("call", "message")

    def remember(self) -> Any:
        return self._tested

    def recall(self, memory: Any) -> None:
        self._tested = memory

    def refresh(self) -> None:
        controller = self.controller
        working = self.controller.shown.working
        self.subjects.choose(controller.focus.subject)
        self._pages.setCurrentWidget(self._table if working else self.waiting)
        if working is None:
            self.waiting.setText(why_no_working(controller.shown.view, controller.focus.subject, "working.hidden"))
            self.caption.setText("")
            self._shown = None
            return
        tested = working.last_test if self._tested is None else min(self._tested, working.last_test)
        if self._shown == (id(working), tested, controller.focus.marked) and self.rows.working is working:
            return
        self._shown = id(working), tested, controller.focus.marked
        ran = working.subject == "close" and controller.shown.viewpoint.call_has_run
        self.rows.show_working(working, tested, controller.focus.marked, hue_of(working, ran))
        self.tests.choose(str(tested))
        for test in _TESTS:
            self.tests.buttons[str(test)].setEnabled(test <= working.last_test)
        self.caption.setText(when_worked(working, ran))
        self._tell_finding(working, tested)

    def _tell_finding(self, working: Working, tested: int) -> None:
        found = working.tests[min(tested, len(working.tests)) - 1] if tested and working.tests else None
        text = tell(found) if found else say("working.no_call", lot=working.lot) if tested else say("working.start")
        call = self.controller.shown.call if working.subject == "close" else None
        if call and call.pricing and call.volume > call.pricing.volume and tested == working.last_test:
            text += " " + say("working.passive", qty=call.volume - call.pricing.volume)
        if any(side.offsets for side in working.depth.values()):
            text += " " + say("working.offsets")
        self.finding.setText(text)
        self.finding.setToolTip(tip(cite(found.rule)) if found and found.rule else "")

    def _choose_subject(self, subject: str) -> None:
        self.controller.focus.study(cast(Subject, subject))

    def _choose_test(self, test: str) -> None:
        working = self.controller.shown.working
        self._tested = None if working and int(test) >= working.last_test else int(test)
        self.refresh()

    def _mark(self, picked: WorkedRow) -> None:
        self.controller.focus.study(self.controller.focus.subject, picked.low or picked.high)

    def _ask_why(self, picked: WorkedRow) -> None:
        subject = self.controller.focus.subject
        price = picked.low or picked.high
        assert price
        self.controller.focus.select(Selection("price", price) if subject == "close" else Selection("field", subject))

    def _studied(self) -> None:
        if self.isVisible():
            self.refresh()

    def _start_afresh(self) -> None:
        self._tested = None

    def resizeEvent(self, event: QResizeEvent, /) -> None:
        if self.rows.working:
            self.rows.centre_on(self.controller.focus.marked or self.rows.working.price)
