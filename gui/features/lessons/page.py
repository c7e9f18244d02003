"""One step of a lesson: its text, its question, and the verdict."""

import re
from collections.abc import Collection, Sequence
from functools import partial
from html import escape

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QGridLayout, QLineEdit, QPushButton

from engine.files.scenarios.lesson_figures import Value
from engine.model.phrases import Phrase
from engine.model.prices import CENT
from engine.model.sources import is_ours
from engine.teaching.attempt import Attempt
from engine.teaching.telling import Told, told
from engine.words import cite, cite_briefly, say, tell
from gui.features.lessons.course import Course
from gui.features.lessons.fitting import Fitted
from gui.theme import px, theme
from gui.widgets.basics import Item, Label, button, column, describe, row, tip
from gui.widgets.fields import price_complaint, typed_price, typed_whole_number

ARROWS = Qt.Key.Key_Left, Qt.Key.Key_Right


def _rich(html: str) -> Label:
    label = Label(html, wrap=True)
    label.setTextFormat(Qt.TextFormat.RichText)
    return label


def prose(text: str) -> Label:
    """Returns a label that renders paragraphs and **bold**, and shows anything else as typed."""
    marked = re.sub(r"\*\*(.+?)\*\*", r"<b>\1</b>", escape(text.strip()))
    paragraphs = [paragraph.replace("\n", "<br>") for paragraph in marked.split("\n\n")]
    return _rich("".join(f"<p>{paragraph}</p>" for paragraph in paragraphs))


def _unbroken(question: str) -> str:
    """Adds a word joiner after the hyphen of a French inversion such as “vend-il”, so that no line ends there."""
    return re.sub(r"-(?=(t-)?(il|elle)s?\b)", "-\u2060", question)


def _with_source(reason: Phrase) -> str:
    """Returns the reason as a line of HTML, followed by its rule's citation."""
    source = ""
    if reason.rule:
        hue = theme().near if is_ours(reason.rule) else theme().muted
        words = escape(cite_briefly(reason.rule)).replace(" ", "&nbsp;")
        source = f' <small style="color:{hue}">{words}</small>'
    return f'<div style="margin-bottom:{px(3)}px">{escape(tell(reason))}{source}</div>'


def _reasons_label(reasons: Sequence[Phrase]) -> Label:
    label = _rich("".join(_with_source(reason) for reason in reasons))
    distinct_sources = dict.fromkeys(cite(reason.rule) for reason in reasons if reason.rule)
    label.setToolTip(tip("\n".join(distinct_sources)))
    return label


def _goal_label(text: str, met: bool | None) -> Label:
    """Returns a goal's label, marked as met or missed. `met` is None until an order has been sent."""
    if met is None:
        return Label(f"○ {text}", hue=theme().text, wrap=True)
    if met:
        return Label(f"✓ {text}", hue=theme().filled, wrap=True)
    return Label(f"✕ {text}", hue=theme().error, wrap=True)


def _choices_in_a_row(labels: Collection[str]) -> int:
    """Returns how many choices fit in a row, going by the characters in the longest."""
    longest = max(len(label) for label in labels)
    if longest <= 10:
        return 3
    return 2 if longest <= 14 else 1


def _bare_answer(typed: str, *, is_qty: bool) -> str:
    """Returns the typed answer without its unit: “800 shares” gives "800". For shares, “none” gives "0"."""
    words = typed.replace("%", "").split()
    if not is_qty:
        return " ".join(words)
    unit_words = say("lesson.type.words").split()
    text = " ".join(word for word in words if word.casefold() not in unit_words)
    return "0" if text.casefold() in say("lesson.type.zero").split() else text


class _AnswerEdit(QLineEdit):
    def event(self, event: QEvent, /) -> bool:
        """Passes Left and Right on to the lesson while the field is empty, since some clickers send those keys."""
        if isinstance(event, QKeyEvent) and event.key() in ARROWS and not self.text():
            event.ignore()
            return False
        return super().event(event)


class StepPage(Fitted):
    def __init__(self, course: Course, attempt: Attempt) -> None:
        super().__init__()
        self._course = course
        self._attempt = attempt
        words = told(attempt)
        verdict = attempt.verdict
        self.entry: QLineEdit | None = None
        self.choices: dict[Value, QPushButton] = {}
        self.outcome: Label | None = None
        self.reasons: Label | None = None
        self.complaint = self.sized(Label("", hue=theme().error, wrap=True), 0.75)
        self.complaint.hide()
        self.text = self.sized(prose(words.text))
        question = Label(_unbroken(words.question), hue=theme().near, wrap=True)
        self.question = self.sized(question, 1.05 if verdict else 1.25, bold=True)
        is_done = verdict is not None and attempt.settled
        if is_done and words.text:
            self.spare = self.text
        column(*self._parts(words, is_done=is_done), None, spacing=9, into=self).setContentsMargins(0, px(2), px(4), 0)

    def _parts(self, words: Told, *, is_done: bool) -> list[Item]:
        """Returns the page's parts, from the top down."""
        verdict = self._attempt.verdict
        parts: list[Item] = [self.sized(Label(words.title, wrap=True), 1.25, bold=True)]
        if words.text:
            parts.append(self.text)
        if words.question:
            parts.append(self.question)
        if words.goals and not is_done:
            goals = [self.sized(_goal_label(text, met), 0.85) for text, met in words.goals]
            parts.append(column(*goals, spacing=1))
        if verdict:
            self.outcome = Label(words.outcome, hue=theme().filled if verdict.right else theme().error, wrap=True)
            parts.append(self.sized(self.outcome, 1.15 if verdict.order is None else 1, bold=True))
            if words.reasons:
                self.reasons = self.sized(_reasons_label(words.reasons), 0.9)
                parts.append(self.reasons)
        elif self._attempt.step.ask:
            parts.append(self._choices(words.choices) if words.choices else self._entry())
            parts.append(self.complaint)
        if words.explain:
            parts.append(self.sized(prose(words.explain)))
        return parts

    def _choices(self, labels: dict[Value, str]) -> Item:
        grid = QGridLayout()
        grid.setSpacing(px(5))
        in_a_row = _choices_in_a_row(labels.values())
        for place, (value, label) in enumerate(labels.items()):
            choice = self.sized(button(label, partial(self._course.predict, value)), 0.9)
            if in_a_row == 1:
                choice.setStyleSheet("text-align: left")
            down, across = divmod(place, in_a_row)
            grid.addWidget(choice, down, across)
            self.choices[value] = choice
        return grid

    def _entry(self) -> Item:
        ask = self._attempt.step.ask
        assert ask
        self.entry = self.sized(_AnswerEdit(placeholderText=say(f"lesson.type.{ask.unit}")))
        describe(self.entry, say("lesson.answer"))
        self.entry.returnPressed.connect(self.submit, Qt.ConnectionType.QueuedConnection)
        self.check = self.sized(button(say("lesson.check"), self.submit, tone="near", solid=True), 0.9, bold=True)
        return row((self.entry, 1), self.check)

    def submit(self) -> None:
        ask = self._attempt.step.ask
        if ask is None or self.entry is None:
            return
        is_qty = ask.unit == "qty"
        text = _bare_answer(self.entry.text(), is_qty=is_qty)
        value = typed_whole_number(text) if is_qty else typed_price(text)
        if value is not None:
            # A percentage was read as if it were a price in dollars. The answer is in hundredths of a percent.
            self._course.predict(value // CENT if ask.unit == "percent" else value)
        elif text.casefold() == say("figure.none").casefold():
            self._course.predict(None)
        else:
            field = say("lesson.answer")
            self.complaint.setText(say("ticket.bad_number", field=field) if is_qty else price_complaint(field, text))
            self.complaint.show()
