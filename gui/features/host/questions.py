"""A lesson's step as the phones get it, in both languages at once."""

from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction

from engine.classroom.polls import Question, Reply, Solution
from engine.files.scenarios.lesson_figures import Value
from engine.model.commands import NewOrder
from engine.model.phrases import Text
from engine.model.prices import dollars
from engine.teaching.attempt import Attempt
from engine.teaching.telling import told
from engine.teaching.wording import labelled
from engine.words import LANGUAGES, formats, say, speaking, tell
from gui.panels.order_words import side_name, terms_text

_PER_UNIT = {"qty": 1, "price": dollars("1"), "percent": 100}  # the engine's integers in one of what is typed


def _in_both(words: Callable[[], Sequence[str]]) -> list[Text]:
    versions = []
    for language in LANGUAGES:
        with speaking(language):
            versions.append([each.replace("**", "").strip() for each in words()])
    return [Text(*each) for each in zip(*versions, strict=True)]


def _paragraphs(*parts: str) -> str:
    return "\n\n".join(part.strip() for part in parts if part)


def _cells(order: NewOrder) -> list[str]:
    type = " ".join(filter(None, (say(f"term.type.{order.type}"), terms_text(order.terms))))
    limit = formats.price(order.price) if order.price else ""
    return [order.id, formats.clock(order.time), side_name(order), type, formats.qty(order.qty), limit, order.broker]


def _titles() -> list[str]:
    names = "time", "side", "type", "qty", "limit", "broker"
    return [say("lesson.order"), *(say(f"blotter.column.{name}") for name in names)]


def _answer(attempt: Attempt) -> str:
    ask = attempt.step.ask
    verdict = attempt.verdict
    assert ask and verdict
    return labelled(verdict.answer, ask.unit, attempt.after())


def _explanation(attempt: Attempt) -> str:
    """The right answer's, whatever the trainer may have tried."""
    assert attempt.verdict
    reasons = attempt.mark(attempt.verdict.answer).reasons
    return _paragraphs(" ".join(map(tell, reasons)), told(attempt).explain)


def question_of(attempt: Attempt) -> Question:
    """One that can be answered only while the step's prediction is open. Any other step is there to be read."""
    ask = attempt.step.ask
    open = ask is not None and attempt.verdict is None

    def words() -> list[str]:
        step = told(attempt)
        if open:
            return [step.title, step.text, step.question, *step.choices.values()]
        if ask:
            outcome = say("hosting.answers.was", answer=_answer(attempt)), _explanation(attempt)
        else:
            outcome = step.outcome, step.explain
        goals = "\n".join(f"• {goal}" for goal, _ in step.goals)
        waits = attempt.step.goals and not attempt.settled
        sender = say("hosting.answers.trainer_sends") if waits else ""
        return [step.title, _paragraphs(sender, step.text, step.question, goals, *outcome), ""]

    title, text, question, *choices = _in_both(words)
    unit = _in_both(lambda: [say(f"hosting.unit.{ask.unit}")])[0] if ask and open and not choices else None
    rows = [_in_both(lambda order=order: _cells(order)) for order in attempt.orders]  # type: ignore[misc]
    lesson = attempt.scenario.title if attempt.scenario.title != Text() else Text(attempt.scenario.name)
    return Question(title, text, question, _in_both(_titles), rows, choices, unit, lesson, attempt.place + 1)


def solution_of(attempt: Attempt, replies: Iterable[Reply]) -> Solution:
    """The engine marks each reply as it would a learner's own. A phone has no word for no price, so 0 stands in."""
    ask = attempt.step.ask
    verdict = attempt.verdict
    choices = list(attempt.choices())
    assert ask and verdict

    def is_right(reply: Reply) -> bool:
        if choices:
            return attempt.mark(choices[int(reply)]).right
        amount = Fraction(reply) * _PER_UNIT[ask.unit]
        readings: list[Value] = [int(amount)] if amount else [0, None]
        return amount.denominator == 1 and any(attempt.mark(each).right for each in readings)

    if choices:
        right = Fraction(choices.index(verdict.answer))
    else:
        right = Fraction(verdict.answer if isinstance(verdict.answer, int) else 0, _PER_UNIT[ask.unit])
    also = [Fraction(each) for each in sorted(set(replies)) if each != right and is_right(each)]

    def words() -> list[str]:
        return [_paragraphs(_explanation(attempt), say("hosting.answers.also") if also else ""), _answer(attempt)]

    explanation, answer = _in_both(words)
    return Solution(right, explanation, answer, also)


def interlude() -> Question:
    title, text = _in_both(lambda: [say("hosting.answers.between_title"), say("hosting.answers.between")])
    return Question(title, text)
