"""The stepper: its controls, the picture, and a sentence for each step."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent, QResizeEvent
from PySide6.QtWidgets import QSizePolicy, QStackedLayout, QWidget

from engine.analysis.explaining import Selection
from engine.analysis.explaining.steps import Steps
from engine.words import cite, say, tell
from gui.controller import Controller
from gui.controller.shown import Topic
from gui.features.step_through.picture import Picture
from gui.features.step_through.strip import Strip
from gui.panels.base import Panel
from gui.panels.waiting import why_no_call
from gui.theme import font, px, theme
from gui.widgets.basics import CENTRE, Label, button, column, row, tip

_MOVES: dict[str, Callable[[Steps, int], int]] = {
    "tier_back": Steps.previous_tier,
    "back": lambda _, place: place - 1,
    "forward": lambda _, place: place + 1,
    "tier_forward": Steps.next_tier,
    "jump": Steps.next_jump,
    "start": lambda *_: 0,
    "end": lambda steps, _: steps.last,
}
_KEYS: dict[int, str] = {
    Qt.Key.Key_PageUp: "tier_back",
    Qt.Key.Key_Left: "back",
    Qt.Key.Key_Right: "forward",
    Qt.Key.Key_PageDown: "tier_forward",
    Qt.Key.Key_J: "jump",
    Qt.Key.Key_Home: "start",
    Qt.Key.Key_End: "end",
}
_SIGNS = {"tier_back": " « ", "back": " ‹ ", "forward": " › ", "tier_forward": " » "}  # in a narrow panel
_LINES = 3  # kept for the sentence, so that the picture holds still
_NARROW = 580


class Stepper(Panel):
    def __init__(self, controller: Controller) -> None:
        super().__init__(controller)
        self.steps: Steps | None = None
        self.place = 0
        self.picture = Picture()
        self.strip = Strip()
        self.picture.asked.connect(self._ask)
        self.strip.moved.connect(self.go_to)
        self.buttons = {
            name: button(say(f"stepper.button.{name}"), tooltip=say(f"stepper.tip.{name}"))
            for name in ("tier_back", "back", "forward", "tier_forward", "jump")
        }
        for name, each in self.buttons.items():
            each.setObjectName(name)
            each.setFont(font(12))
            each.setAccessibleName(say(f"stepper.tip.{name}"))
            each.setAutoRepeat(name in ("back", "forward"))
            each.clicked.connect(self._clicked)
        self.sentence = Label("", 13, wrap=True)
        self.sentence.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.sentence.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self._line = self.sentence.fontMetrics().lineSpacing()
        self.waiting = Label("", 13, theme().muted, wrap=True)
        self.waiting.setAlignment(CENTRE)
        self._body = QWidget()
        *moves, jump = self.buttons.values()
        controls = row(*moves, (self.strip, 1), jump, spacing=4)
        column(controls, (self.picture, 1), self.sentence, spacing=4, into=self._body)
        self._pages = QStackedLayout(self)
        self._pages.addWidget(self._body)
        self._pages.addWidget(self.waiting)
        self.setMinimumSize(px(400), px(170))

    @property
    def topics(self) -> tuple[Topic, ...]:
        return ("call",)

    def refresh(self) -> None:
        controller = self.controller
        call = self.controller.shown.call
        if call is None or not call.matches:
            self.steps = None
            self.waiting.setText(
                why_no_call(controller.shown.view, "stepper.hidden") if call is None else say("stepper.no_matches")
            )
            self.caption.setText("")
            self._pages.setCurrentWidget(self.waiting)
            return
        old = self.steps
        if old is None or old.call is not call:
            self.steps = Steps(call, controller.shown.viewpoint.viewer)
            if old and old.matches != self.steps.matches:
                self.place = 0
        self._pages.setCurrentWidget(self._body)
        self._show()

    def go_to(self, place: int) -> None:
        """Stepping stops the clock, or the call would change under the reader."""
        if self.controller.clock.playing:
            self.controller.clock.pause()
        self.place = place
        self._show()

    def remember(self) -> int:
        return self.place

    def recall(self, memory: int) -> None:
        self.place = memory

    def _show(self) -> None:
        steps = self.steps
        if steps is None:
            return
        place = self.place = min(max(0, self.place), steps.last)
        names = self.picture.names = self.controller.shown.names
        self.picture.show_step(steps, place)
        self.strip.show_step(steps, place)
        lines = [*map(names.in_words, steps.words(place))]
        self.sentence.setText(" ".join(map(tell, lines)))
        self.sentence.setToolTip(tip("\n".join(sorted({cite(each.rule) for each in lines if each.rule}))))
        self._fit_sentence()
        self.buttons["jump"].setEnabled(bool(steps.jumps))
        tier, match, made = steps.all[place]
        when = say("stepper.ran" if self.controller.shown.viewpoint.call_has_run else "stepper.now")
        key = "stepper.at_match" if match else "stepper.at_tier" if tier else "stepper.at_ends"
        self.caption.setText(say(key, when=when, tier=tier, made=made, count=len(steps.matches)))

    def _fit_sentence(self) -> None:
        """As large as its lines allow."""
        label = self.sentence
        label.setFixedHeight((_LINES + 2 * (self.width() < px(_NARROW))) * self._line + 2)
        for size in (15, 14, 13, 12, 11):
            label.setFont(font(size))
            bounds = label.fontMetrics().boundingRect(
                0, 0, self.width(), px(999), Qt.TextFlag.TextWordWrap, label.text()
            )
            if bounds.height() <= label.height():
                return

    def _move(self, name: str) -> None:
        if self.steps:
            self.go_to(_MOVES[name](self.steps, self.place))

    def _clicked(self) -> None:
        self._move(self.sender().objectName())
        if not self.isAncestorOf(self.window().focusWidget()):
            self.picture.setFocus()  # so that the arrow keys carry on from a click

    def _ask(self, id: str) -> None:
        self.controller.focus.select(Selection("order", id))

    def keyPressEvent(self, event: QKeyEvent, /) -> None:
        if event.key() in _KEYS:
            self._move(_KEYS[event.key()])
        else:
            super().keyPressEvent(event)

    def resizeEvent(self, event: QResizeEvent, /) -> None:
        for name, sign in _SIGNS.items():
            self.buttons[name].setText(sign if self.width() < px(_NARROW) else say(f"stepper.button.{name}"))
        self._fit_sentence()
