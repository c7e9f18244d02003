"""The Why panel. With nothing selected, it explains the closing price."""

from collections.abc import Callable

from engine.analysis import explaining as why
from engine.auction.tiers import TIERS
from engine.exchange.exchange import Exchange
from engine.words import say
from gui.controller import Controller, Selection
from gui.panels.base import Panel
from gui.widgets.answer_view import AnswerView
from gui.widgets.basics import Picker, column
from gui.widgets.job import Job

_CLOSE = Selection("close")
_LARGE_BOOK = 1_500  # orders; beyond it, the call is run again off the window's thread


def _topics() -> dict[object, str]:
    """What can be asked without a click elsewhere."""
    return {
        None: say("why.panel.topics"),
        _CLOSE: say("why.panel.close"),
        Selection("gap"): say("why.panel.gap"),
        Selection("official"): say("why.title.official.awaited"),
        **{Selection("field", field): say(f"why.field.{field}") for field in why.FIELDS},
        **{Selection("tier", tier): say("why.title.tier.ran", tier=tier) for tier in TIERS},
    }


def _has_happened(exchange: Exchange, selection: Selection) -> bool:
    """A rewind can leave the selection in the future, or on another branch."""
    kind, value = selection
    if kind == "trade":
        return exchange.record.trades[value.number - 1 : value.number] == [value]
    return kind != "rejection" or value in exchange.events


def _book_size(exchange: Exchange) -> int:
    call = exchange.call
    return len(call.auction.buys) + len(call.auction.sells) if call else len(exchange.ledger.open)


def answer(exchange: Exchange, selection: Selection, *, public: bool, what_if: bool) -> why.Explanation:
    kind, value = selection if _has_happened(exchange, selection) else _CLOSE
    match kind:
        case "order":
            return why.explain_order(exchange, value, public=public, what_if=what_if)
        case "trade":
            return why.explain_trade(exchange, value.number, public=public)
        case "rejection":
            return why.explain_rejection(exchange, value, public=public)
        case "field":
            return why.explain_field(exchange, value, public=public)
        case "tier":
            return why.explain_tier(exchange, value, public=public)
        case "price":
            return why.explain_price(exchange, value, public=public)
        case "gap":
            return why.explain_gap(exchange, public=public)
        case "official":
            return why.explain_official(exchange)
    return why.explain_close(exchange, public=public)


class Why(Panel):
    def __init__(self, controller: Controller, show_rule: Callable[[str], None]) -> None:
        super().__init__(controller)
        self.answer = AnswerView(say("why.panel.title"), show_rule)
        self.topics = Picker(say("why.panel.topics"), _topics(), say("why.panel.topics_tip"))
        self.topics.setSizeAdjustPolicy(Picker.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.topics.setMinimumContentsLength(len(say("why.panel.topics")))
        self.topics.view().setMinimumWidth(self.topics.view().sizeHintForColumn(0) + 24)
        self.topics.picked.connect(self._ask)
        self.tools = [self.topics]
        self._selection: Selection | None = None
        self._asked: tuple[object, ...] = ()
        self._job = Job(self)
        self._job.done.connect(self._complete)
        column(self.answer, into=self)

    def refresh(self) -> None:
        c = self.controller
        exchange, selection, public = c.exchange, c.selection or _CLOSE, not c.trainer
        # A click both raises the panel and refreshes it, and the answer is worked out once.
        asked = exchange, len(exchange.events), c.time, selection, public, c.playing
        if asked == self._asked:
            return
        self._job.cancel()
        reruns = selection.kind == "order" and (c.trainer or exchange.call is not None)
        # Running the call over and over would make the clock stutter, for a claim gone before it is read.
        later = reruns and (c.playing or _book_size(exchange) > _LARGE_BOOK)
        found = answer(exchange, selection, public=public, what_if=not later)
        self.answer.show_answer(found, from_top=selection != self._selection)
        self._asked, self._selection = asked, selection
        self.caption.setText(
            say("why.panel.hint" if not later else "why.panel.pause" if c.playing else "why.panel.busy")
        )
        if later and not c.playing:
            copy = exchange.copy()
            self._job.start(lambda _: answer(copy, selection, public=public, what_if=True))

    def _complete(self, found: why.Explanation) -> None:
        self.answer.show_answer(found)
        self.caption.setText(say("why.panel.hint"))

    def _ask(self, topic: Selection | None) -> None:
        self.topics.choose(None)
        if topic:
            self.controller.select(topic)
