"""One step of a lesson: its text, its question, and the verdict."""

import re
from functools import partial
from html import escape

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QLineEdit, QPushButton, QWidget

from engine.files.scenarios.lesson_figures import Value
from engine.model.prices import CENT
from engine.teaching.attempt import Attempt, Verdict
from engine.teaching.wording import filled_in, goal_text, name_of, shown
from engine.words import cite, language, say, tell
from gui.features.lessons.course import Course
from gui.theme import px, theme
from gui.widgets.basics import Item, Label, button, column, describe, row
from gui.widgets.fields import price_complaint, typed_price, typed_whole_number

_MOST_REASONS = 4


def prose(text: str, size: float = 14) -> Label:
    """Paragraphs and **bold**; anything else shows as typed."""
    marked = re.sub(r"\*\*(.+?)\*\*", r"<b>\1</b>", escape(text.strip()))
    label = Label("".join(f"<p>{part.replace(chr(10), '<br>')}</p>" for part in marked.split("\n\n")), size, wrap=True)
    label.setTextFormat(Qt.TextFormat.RichText)
    return label


class Page(QWidget):
    def __init__(self, course: Course, attempt: Attempt) -> None:
        super().__init__()
        self._course, self._attempt = course, attempt
        self.entry: QLineEdit | None = None
        self.choices: dict[Value, QPushButton] = {}
        self.complaint = Label("", 12, theme().error, wrap=True)
        self.outcome: Label | None = None
        step, before, verdict = attempt.step, attempt.before, attempt.verdict
        parts: list[Item] = [
            Label(filled_in(step.title, before), 18, bold=True, wrap=True),
            prose(filled_in(step.text, before)),
        ]
        if step.is_question:
            parts.append(Label(filled_in(step.question, before), 14, theme().near, bold=True, wrap=True))
        missed = [goal for goal, _ in verdict.missed] if verdict else []
        for goal in step.goals:
            mark, hue = (
                ("○", theme().text)
                if not verdict
                else ("✕", theme().error)
                if goal in missed
                else ("✓", theme().filled)
            )
            parts.append(Label(f"{mark} {goal_text(goal, attempt.after())}", 13, hue, wrap=True))
        if verdict:
            parts += self._verdict(verdict)
        elif step.ask:
            parts += [self._inputs(), self.complaint]
        if attempt.settled and tell(step.explain):
            parts.append(prose(filled_in(step.explain, attempt.scene)))
        column(*parts, None, spacing=7, into=self).setContentsMargins(0, 0, px(4), 0)

    def _inputs(self) -> Item:
        ask = self._attempt.step.ask
        assert ask
        if values := self._attempt.choices():
            grid = QGridLayout()
            labels = [shown(value, ask.unit) for value in values]
            across = 4 if max(map(len, labels)) <= 6 else 2 if max(map(len, labels)) <= 14 else 1
            for place, (value, label) in enumerate(zip(values, labels, strict=True)):
                self.choices[value] = button(label[:1].upper() + label[1:], partial(self._course.predict, value))
                self.choices[value].setMinimumWidth(px(40))
                grid.addWidget(self.choices[value], *divmod(place, across))
            return grid
        self.entry = QLineEdit(placeholderText=say(f"lesson.type.{ask.unit}"))
        describe(self.entry, say("lesson.answer"))
        self.entry.returnPressed.connect(self._check, Qt.ConnectionType.QueuedConnection)
        self.check = button(say("lesson.check"), self._check, tone="near", solid=True)
        return row((self.entry, 1), self.check)

    def _check(self) -> None:
        ask = self._attempt.step.ask
        if not (ask and self.entry):
            return
        text = self.entry.text().replace("%", "")
        value = typed_whole_number(text) if ask.unit == "qty" else typed_price(text, decimal_comma=language() == "fr")
        if value is not None:
            self._course.predict(value // CENT if ask.unit == "percent" else value)
        elif text.strip().casefold() == say("figure.none").casefold():
            self._course.predict(None)
        elif ask.unit == "qty":
            self.complaint.setText(say("ticket.bad_number", field=say("lesson.answer")))
        else:
            self.complaint.setText(price_complaint(say("lesson.answer"), text))

    def _verdict(self, verdict: Verdict) -> list[Item]:
        t, ask = theme(), self._attempt.step.ask
        if ask:
            key = "lesson.right" if verdict.right else "lesson.wrong"
            text = say(key, answer=shown(verdict.answer, ask.unit), given=shown(verdict.given, ask.unit))
        else:
            scene = self._attempt.scene
            instead = (
                say("figure.goal.equal", name=name_of(goal.figure, scene), value=shown(found, goal.figure.unit)) + "."
                for goal, found in verdict.missed
            )
            text = " ".join([say("lesson.goal_met" if verdict.right else "lesson.goal_missed"), *instead])
        self.outcome = Label(text, 14, t.filled if verdict.right else t.error, bold=True, wrap=True)
        lines = verdict.reasons[: 2 if verdict.right else _MOST_REASONS]
        rule = next((each.rule for each in lines if each.rule), None)
        reasons: list[Item] = [Label(" ".join(map(tell, lines)), 13, wrap=True)] if lines else []
        return [self.outcome, *reasons, *([Label(cite(rule), 11, t.muted, wrap=True)] if rule else [])]
