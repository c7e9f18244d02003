"""The Why panel. With nothing selected, it explains the closing price."""

from collections.abc import Callable

from engine.analysis import explaining as why
from engine.analysis.explaining import Selection
from engine.auction.tiers import TIERS
from engine.words import say
from gui.controller import Controller
from gui.controller.shown import Topic
from gui.panels.base import Panel
from gui.widgets.answer_view import AnswerView
from gui.widgets.basics import Picker, column
from gui.widgets.job import Job

_LARGE_BOOK = 1_500  # orders; beyond it, the call is run again off the window's thread


def _questions() -> dict[object, str]:
    """What can be asked without a click elsewhere."""
    return {
        None: say("why.panel.topics"),
        why.THE_CLOSE: say("why.panel.close"),
        Selection("gap"): say("why.panel.gap"),
        Selection("official"): say("why.title.official.awaited"),
        **{Selection("field", field): say(f"why.field.{field}") for field in why.FIELDS},
        **{Selection("tier", tier): say("why.title.tier.ran", tier=tier) for tier in TIERS},
    }


class Why(Panel):
    def __init__(self, controller: Controller, show_rule: Callable[[str], None]) -> None:
        super().__init__(controller)
        self.answer = AnswerView(say("why.panel.title"), show_rule)
        self.questions = Picker(say("why.panel.topics"), _questions(), say("why.panel.topics_tip"))
        self.questions.setSizeAdjustPolicy(Picker.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.questions.setMinimumContentsLength(len(say("why.panel.topics")))
        self.questions.view().setMinimumWidth(self.questions.view().sizeHintForColumn(0) + 24)
        self.questions.picked.connect(self._ask)
        self.tools = [self.questions]
        self._selection: Selection | None = None
        self._asked: tuple[object, ...] = ()
        self._job = Job(self)
        self._job.done.connect(self._complete)
        column(self.answer, into=self)

    @property
    def topics(self) -> tuple[Topic, ...]:
        return ("call", "message", "own")

    def refresh(self) -> None:
        controller = self.controller
        viewpoint = controller.shown.viewpoint
        selection = controller.focus.selection or why.THE_CLOSE
        call = controller.shown.call
        # A click both raises the panel and refreshes it, and the answer is worked out once.
        asked = viewpoint.revision, controller.clock.time, selection, controller.clock.playing, controller.shown.names
        if asked == self._asked:
            return
        self._job.cancel()
        entries = len(call.auction.buys) + len(call.auction.sells) if call else 0
        # Running the call over and over would make the clock stutter, for a claim gone before it is read.
        later = selection.kind == "order" and call is not None and (controller.clock.playing or entries > _LARGE_BOOK)
        found = viewpoint.explain(selection, what_if=not later)
        self.answer.show_answer(controller.shown.names.in_answer(found), from_top=selection != self._selection)
        self._asked = asked
        self._selection = selection
        self.caption.setText(
            say("why.panel.hint" if not later else "why.panel.pause" if controller.clock.playing else "why.panel.busy")
        )
        if later and not controller.clock.playing:
            whole_answer = viewpoint.explaining(selection)
            self._job.start(lambda _: whole_answer())

    def _complete(self, found: why.Explanation) -> None:
        self.answer.show_answer(self.controller.shown.names.in_answer(found))
        self.caption.setText(say("why.panel.hint"))

    def _ask(self, topic: Selection | None) -> None:
        self.questions.choose(None)
        if topic:
            self.controller.focus.select(topic)
