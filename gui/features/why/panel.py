"""The Why panel. With nothing selected, it explains the closing price."""

from collections.abc import Callable

from engine.analysis import explaining as why
from engine.analysis.explaining import Selection
from engine.auction.call import Call
from engine.auction.tiers import TIERS
from engine.model.times import Time
from engine.words import say
from gui.controller import Controller
from gui.controller.shown import Topic
from gui.panels.base import Panel
from gui.widgets.answer_view import AnswerView
from gui.widgets.basics import Picker, column
from gui.widgets.job import Job

_LARGE_BOOK = 1_500  # orders; beyond it, the call is run again off the window's thread
_LIST_PADDING = 24  # pixels


def _questions() -> dict[object, str]:
    """Returns the picker's questions, which need nothing selected in another panel. The first entry is its title."""
    return {
        None: say("why.panel.topics"),
        why.THE_CLOSE: say("why.panel.close"),
        Selection("gap"): say("why.panel.gap"),
        Selection("official"): say("why.title.official.awaited"),
        **{Selection("field", field): say(f"why.field.{field}") for field in why.FIELDS},
        **{Selection("tier", tier): say("why.title.tier.ran", tier=tier) for tier in TIERS},
    }


def _is_large(call: Call) -> bool:
    return len(call.auction.buys) + len(call.auction.sells) > _LARGE_BOOK


class Why(Panel):
    def __init__(self, controller: Controller, show_rule: Callable[[str], None]) -> None:
        super().__init__(controller)
        self.answer = AnswerView(say("why.panel.title"), show_rule)
        self.questions = Picker(say("why.panel.topics"), _questions(), say("why.panel.topics_tip"))
        self.questions.setSizeAdjustPolicy(Picker.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.questions.setMinimumContentsLength(len(say("why.panel.topics")))
        question_list = self.questions.view()
        question_list.setMinimumWidth(question_list.sizeHintForColumn(0) + _LIST_PADDING)
        self.questions.picked.connect(self._ask)
        self.tools = [self.questions]
        self._selection: Selection | None = None
        self._asked: tuple[object, ...] = ()
        self._trial_at: Time | None = None  # the answer quotes the last sale of then, and the ladder's moves on
        self._job = Job(self)
        self._job.done.connect(self._show_whole_answer)
        column(self.answer, into=self)

    @property
    def topics(self) -> tuple[Topic, ...]:
        return ("call", "message", "own")

    def refresh(self) -> None:
        shown = self.controller.shown
        clock = self.controller.clock
        viewpoint = shown.viewpoint
        selection = self.controller.focus.selection or why.THE_CLOSE
        call = shown.call
        # A click refreshes the panel twice, as it also raises it. The answer need only be worked out once.
        asked = viewpoint.revision, clock.time, selection, clock.playing, shown.names
        if asked == self._asked:
            return
        self._job.cancel()

        # An order's what-ifs run the call over and over, which would make the window stutter.
        has_what_ifs = selection.kind == "order"
        what_ifs_wait = has_what_ifs and call is not None and (clock.playing or _is_large(call))
        explanation = viewpoint.explain(selection, what_if=not what_ifs_wait)
        self.answer.show_answer(shown.order_names.in_answer(explanation), from_top=selection != self._selection)
        self._asked = asked
        self._selection = selection
        is_trial = call is not None and not viewpoint.call_has_run
        self._trial_at = clock.time if is_trial else None
        if not what_ifs_wait:
            self._show_hint(say("why.panel.hint"))
        elif clock.playing:
            self._show_hint(say("why.panel.pause"))
        else:
            self._show_hint(say("why.panel.busy"))
            explain_in_full = viewpoint.explaining(selection)
            self._job.start(lambda _: explain_in_full())

    def _show_whole_answer(self, explanation: why.Explanation) -> None:
        self.answer.show_answer(self.controller.shown.order_names.in_answer(explanation))
        self._show_hint(say("why.panel.hint"))

    def _show_hint(self, hint: str) -> None:
        if self._trial_at is not None:
            hint = say("why.panel.as_of", at=self._trial_at, hint=hint)
        self.caption.setText(hint)

    def _ask(self, topic: Selection | None) -> None:
        self.questions.choose(None)
        if topic:
            self.controller.focus.select(topic)
