"""The worked table of the close, the near price or the far price. The curves draw the same book beside it."""

from typing import cast, get_args

from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QStackedLayout, QWidget

from engine.analysis.explaining import Selection
from engine.analysis.working import Subject, WorkedRow, Working
from engine.model.phrases import Phrase
from engine.model.prices import Price
from engine.words import cite, say, tell
from gui.controller import Controller
from gui.controller.shown import Topic
from gui.features.worked_table.rows import WorkedRows
from gui.panels.base import Panel
from gui.panels.working_words import hue_of, is_provisional, when_worked, why_no_working
from gui.theme import theme
from gui.widgets.basics import CENTRE, Choice, Label, column, describe, row, tip

_TESTS = range(6)  # the five tests that pick the price, and 0 for the table before any test


def _test_choice() -> Choice:
    labels = {str(test): str(test) for test in _TESTS}
    labels["0"] = say("working.no_test")
    choice = Choice(labels, quiet=True)
    for test in _TESTS[1:]:
        name = say("working.test", number=test, test=test)
        describe(choice.buttons[str(test)], name, tooltip=name)
    return choice


def _price_in(worked_row: WorkedRow) -> Price | None:
    """Returns the row's lowest price, or its highest if the row has no lower bound."""
    return worked_row.low or worked_row.high


def _last_finding(working: Working, tested: int) -> Phrase | None:
    findings = working.tests[:tested]
    return findings[-1] if findings else None


class WorkedTable(Panel):
    def __init__(self, controller: Controller) -> None:
        super().__init__(controller)
        self._chosen_test: int | None = None  # None shows as many tests as the price takes
        self._drawn: object = None
        subjects = {subject: say(f"working.subject.{subject}") for subject in get_args(Subject)}
        self.subjects = Choice(subjects, quiet=True)
        self.tests = _test_choice()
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
        controller.run_changed.connect(self._start_afresh)
        controller.clock.jumped.connect(self._start_afresh)

    @property
    def topics(self) -> tuple[Topic, ...]:
        return ("call", "message")

    def remember(self) -> int | None:
        return self._chosen_test

    def recall(self, memory: int | None) -> None:
        self._chosen_test = memory

    def refresh(self) -> None:
        shown = self.controller.shown
        focus = self.controller.focus
        working = shown.working
        self.subjects.choose(focus.subject)
        if working is None:
            self._pages.setCurrentWidget(self.waiting)
            self.waiting.setText(why_no_working(shown.view, focus.subject, "working.hidden"))
            self.caption.setText("")
            self._drawn = None
            return
        self._pages.setCurrentWidget(self._table)
        tested = working.last_test
        if self._chosen_test is not None:
            tested = min(tested, self._chosen_test)
        if self.rows.working is working and self._drawn == (tested, focus.marked):
            return
        self._drawn = tested, focus.marked
        ran = working.subject == "close" and shown.viewpoint.call_has_run
        self.rows.show_working(working, tested, focus.marked, provisional=is_provisional(working, ran))
        self.tests.choose(str(tested))
        for test in _TESTS:
            self.tests.buttons[str(test)].setEnabled(test <= working.last_test)
        self.caption.show_text(when_worked(working, ran), hue_of(working))
        self._tell_finding(working, tested)

    def _tell_finding(self, working: Working, tested: int) -> None:
        finding = _last_finding(working, tested)
        if finding:
            sentences = [tell(finding)]
        elif tested:
            sentences = [say("working.no_call", lot=working.lot)]
        else:
            sentences = [say("working.start")]
        passive = self._passive_shares(working)
        if passive > 0 and tested == working.last_test:
            sentences.append(say("working.passive", qty=passive))
        if any(depth.offsets for depth in working.depth.values()):
            sentences.append(say("working.offsets"))
        self.finding.setText(" ".join(sentences))
        self.finding.setToolTip(tip(cite(finding.rule)) if finding and finding.rule else "")

    def _passive_shares(self, working: Working) -> int:
        """Returns the shares that the call trades beyond the volume that set its price."""
        if working.subject != "close":
            return 0
        call = self.controller.shown.call
        if call is None or not call.pricing:
            return 0
        return call.volume - call.pricing.volume

    def _choose_subject(self, subject: str) -> None:
        self.controller.focus.study(cast(Subject, subject))

    def _choose_test(self, test: str) -> None:
        working = self.controller.shown.working
        is_last = working is not None and int(test) >= working.last_test
        self._chosen_test = None if is_last else int(test)
        self.refresh()

    def _mark(self, picked: WorkedRow) -> None:
        self.controller.focus.study(self.controller.focus.subject, _price_in(picked))

    def _ask_why(self, picked: WorkedRow) -> None:
        subject = self.controller.focus.subject
        price = _price_in(picked)
        assert price
        selection = Selection("price", price) if subject == "close" else Selection("field", subject)
        self.controller.focus.select(selection)

    def _studied(self) -> None:
        if self.isVisible():
            self.refresh()

    def _start_afresh(self) -> None:
        self._chosen_test = None

    def resizeEvent(self, event: QResizeEvent, /) -> None:
        if self.rows.working:
            self.rows.centre_on(self.controller.focus.marked or self.rows.working.price)
