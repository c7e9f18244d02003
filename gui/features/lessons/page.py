"""One step of a lesson: its text, its question, and the verdict."""

import re
from collections.abc import Sequence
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
from engine.teaching.telling import told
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
    """Paragraphs and **bold**; anything else shows as typed."""
    marked = re.sub(r"\*\*(.+?)\*\*", r"<b>\1</b>", escape(text.strip()))
    return _rich("".join(f"<p>{part.replace(chr(10), '<br>')}</p>" for part in marked.split("\n\n")))


def _unbroken(question: str) -> str:
    """No line ends inside “vend-il”."""
    return re.sub(r"-(?=(t-)?(il|elle)s?\b)", "-\u2060", question)


def _sourced(reasons: Sequence[Phrase]) -> Label:
    """A line each, with its own source."""
    lines = []
    for each in reasons:
        source = ""
        if each.rule:
            hue = theme().near if is_ours(each.rule) else theme().muted
            words = escape(cite_briefly(each.rule))
            source = f' <small style="color:{hue}">{words.replace(" ", "&nbsp;")}</small>'
        lines.append(f'<div style="margin-bottom:{px(3)}px">{escape(tell(each))}{source}</div>')
    label = _rich("".join(lines))
    label.setToolTip(tip("\n".join(dict.fromkeys(cite(each.rule) for each in reasons if each.rule))))
    return label


class _Entry(QLineEdit):
    def event(self, event: QEvent, /) -> bool:
        """While it is empty it leaves the arrows to the lesson, since some clickers send those."""
        if isinstance(event, QKeyEvent) and event.key() in ARROWS and not self.text():
            event.ignore()
            return False
        return super().event(event)


class Page(Fitted):
    def __init__(self, course: Course, attempt: Attempt) -> None:
        super().__init__()
        self._course = course
        self._attempt = attempt
        t = theme()
        words = told(attempt)
        verdict = attempt.verdict
        self.entry: QLineEdit | None = None
        self.choices: dict[Value, QPushButton] = {}
        self.complaint = self.sized(Label("", hue=t.error, wrap=True), 0.75)
        self.complaint.hide()
        self.text = self.sized(prose(words.text))
        self.question = self.sized(
            Label(_unbroken(words.question), hue=t.near, wrap=True), 1.05 if verdict else 1.25, bold=True
        )
        self.outcome: Label | None = None
        self.reasons: Label | None = None
        parts: list[Item] = [self.sized(Label(words.title, wrap=True), 1.25, bold=True)]
        parts += [label for label, text in ((self.text, words.text), (self.question, words.question)) if text]
        if verdict and attempt.settled:
            self.spare = self.text if words.text else None
        else:
            marks = {None: ("○", t.text), True: ("✓", t.filled), False: ("✕", t.error)}
            goals = [Label(f"{marks[met][0]} {text}", hue=marks[met][1], wrap=True) for text, met in words.goals]
            parts += [column(*(self.sized(each, 0.85) for each in goals), spacing=1)] if goals else []
        if verdict:
            self.outcome = Label(words.outcome, hue=t.filled if verdict.right else t.error, wrap=True)
            parts.append(self.sized(self.outcome, 1.15 if verdict.order is None else 1, bold=True))
            if words.reasons:
                self.reasons = self.sized(_sourced(words.reasons), 0.9)
                parts.append(self.reasons)
        elif attempt.step.ask:
            parts += [self._choices(words.choices) if words.choices else self._entry(), self.complaint]
        if words.explain:
            parts.append(self.sized(prose(words.explain)))
        column(*parts, None, spacing=9, into=self).setContentsMargins(0, px(2), px(4), 0)

    def _choices(self, labels: dict[Value, str]) -> Item:
        grid = QGridLayout()
        longest = max(map(len, labels.values()))
        grid.setSpacing(px(5))
        across = 3 if longest <= 10 else 2 if longest <= 14 else 1
        for place, (value, label) in enumerate(labels.items()):
            self.choices[value] = self.sized(button(label, partial(self._course.predict, value)), 0.9)
            if across == 1:
                self.choices[value].setStyleSheet("text-align: left")
            grid.addWidget(self.choices[value], *divmod(place, min(across, len(labels))))
        return grid

    def _entry(self) -> Item:
        ask = self._attempt.step.ask
        assert ask
        self.entry = self.sized(_Entry(placeholderText=say(f"lesson.type.{ask.unit}")))
        describe(self.entry, say("lesson.answer"))
        self.entry.returnPressed.connect(self.submit, Qt.ConnectionType.QueuedConnection)
        self.check = self.sized(button(say("lesson.check"), self.submit, tone="near", solid=True), 0.9, bold=True)
        return row((self.entry, 1), self.check)

    def submit(self) -> None:
        ask = self._attempt.step.ask
        if not (ask and self.entry):
            return
        extra = say("lesson.type.words").split() if ask.unit == "qty" else []
        text = " ".join(word for word in self.entry.text().replace("%", "").split() if word.casefold() not in extra)
        text = "0" if extra and text.casefold() in say("lesson.type.zero").split() else text
        value = typed_whole_number(text) if ask.unit == "qty" else typed_price(text)
        if value is not None:
            self._course.predict(value // CENT if ask.unit == "percent" else value)
        elif text.strip().casefold() == say("figure.none").casefold():
            self._course.predict(None)
        else:
            field = say("lesson.answer")
            self.complaint.setText(
                say("ticket.bad_number", field=field) if ask.unit == "qty" else price_complaint(field, text)
            )
            self.complaint.show()
