"""The stepper: its controls, the picture, and a sentence for each step."""

from collections.abc import Callable

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QKeyEvent, QResizeEvent
from PySide6.QtWidgets import QPushButton, QSizePolicy, QStackedLayout, QWidget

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
_BUTTONS = ("tier_back", "back", "forward", "tier_forward", "jump")
# The buttons' labels in a narrow panel.
_SIGNS = {"tier_back": " « ", "back": " ‹ ", "forward": " › ", "tier_forward": " » "}
_NARROW = 580  # pixels
_LINES = 3  # lines kept for the sentence, so that the picture holds still
_LINES_IF_NARROW = 5
_SENTENCE_SIZES = (15, 14, 13, 12, 11)
_ANY_HEIGHT = 999


class Stepper(Panel):
    def __init__(self, controller: Controller) -> None:
        super().__init__(controller)
        self.steps: Steps | None = None
        self.place = 0
        self.picture = Picture()
        self.strip = Strip()
        self.picture.asked.connect(self._ask)
        self.strip.moved.connect(self.go_to)
        self.buttons = {name: self._move_button(name) for name in _BUTTONS}
        self.sentence = Label("", 13, wrap=True)
        self.sentence.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.sentence.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self._line_height = self.sentence.fontMetrics().lineSpacing()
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

    def _move_button(self, name: str) -> QPushButton:
        move_button = button(say(f"stepper.button.{name}"), tooltip=say(f"stepper.tip.{name}"))
        move_button.setObjectName(name)
        move_button.setFont(font(12))
        move_button.setAccessibleName(say(f"stepper.tip.{name}"))
        move_button.setAutoRepeat(name in ("back", "forward"))
        move_button.clicked.connect(self._clicked)
        return move_button

    @property
    def topics(self) -> tuple[Topic, ...]:
        return ("call",)

    def refresh(self) -> None:
        shown = self.controller.shown
        call = shown.call
        if call is None:
            self._show_waiting(why_no_call(shown.view, "stepper.hidden"))
            return
        if not call.matches:
            self._show_waiting(say("stepper.no_matches"))
            return
        old = self.steps
        if old is None or old.call is not call:
            self.steps = Steps(call, shown.viewpoint.viewer)
            if old and old.matches != self.steps.matches:
                self.place = 0
        self._pages.setCurrentWidget(self._body)
        self._show()

    def _show_waiting(self, text: str) -> None:
        self.steps = None
        self.waiting.setText(text)
        self.caption.setText("")
        self._pages.setCurrentWidget(self.waiting)

    def go_to(self, place: int) -> None:
        """Shows that step. It pauses the clock, or the call would change while it is being read."""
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
        self.place = min(max(0, self.place), steps.last)
        names = self.controller.shown.order_names
        self.picture.show_step(steps, self.place, names)
        self.strip.show_step(steps, self.place)
        lines = [names.in_words(line) for line in steps.words(self.place)]
        citations = {cite(line.rule) for line in lines if line.rule}
        self.sentence.setText(" ".join(map(tell, lines)))
        self.sentence.setToolTip(tip("\n".join(sorted(citations))))
        self._fit_sentence()
        self.buttons["jump"].setEnabled(bool(steps.jumps))
        self.caption.show_text(self._caption_text(steps), theme().filled)

    def _caption_text(self, steps: Steps) -> str:
        step = steps.all[self.place]
        if step.match:
            key = "stepper.at_match"
        elif step.tier:
            key = "stepper.at_tier"
        else:
            key = "stepper.at_ends"
        if self.controller.shown.viewpoint.call_has_run:
            when = say("stepper.ran")
        else:
            when = say("curves.now_at", price=steps.call.price)
        return say(key, when=when, tier=step.tier, made=step.made, count=len(steps.matches))

    @property
    def _is_narrow(self) -> bool:
        return self.width() < px(_NARROW)

    def _fit_sentence(self) -> None:
        """Sets the sentence in the largest type that fits its lines."""
        label = self.sentence
        lines = _LINES_IF_NARROW if self._is_narrow else _LINES
        label.setFixedHeight(lines * self._line_height + 2)
        room = QRect(0, 0, self.width(), px(_ANY_HEIGHT))
        for size in _SENTENCE_SIZES:
            label.setFont(font(size))
            bounds = label.fontMetrics().boundingRect(room, Qt.TextFlag.TextWordWrap, label.text())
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
            self.buttons[name].setText(sign if self._is_narrow else say(f"stepper.button.{name}"))
        self._fit_sentence()
