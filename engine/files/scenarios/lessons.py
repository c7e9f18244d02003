"""A lesson: a scenario file with steps. No answer is written in it: each step names what to ask the engine."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from typing import TypeVar

from engine.files.run_settings import one_of
from engine.files.scenarios.lesson_figures import (
    BLANK,
    YOURS,
    FigureError,
    Goal,
    LessonFigure,
    read_figure,
    read_goal,
    read_question,
)
from engine.files.scenarios.sections import Document, Section
from engine.files.tables.cells import read_time
from engine.model.commands import NewOrder
from engine.model.phrases import Text, phrase
from engine.model.times import Time
from engine.simulation.scenario import Scenario

T = TypeVar("T")

PANELS = (
    "orders",
    "ladder",
    "message",
    "chart",
    "curves",
    "table",
    "ticket",
    "blotter",
    "tiers",
    "why",
    "stepper",
    "official",
)
MOST_STEPS = 200
MOST_ORDERS = 500


@dataclass(frozen=True, slots=True)
class LessonStep:
    """One step of a lesson.

    The clock waits at `at`. After the answer it moves to `then`, where the answer is checked.
    """

    title: Text
    text: Text
    at: Time
    then: Time
    question: Text
    explain: Text
    ask: LessonFigure | None  # the figure that the learner must predict
    goals: Sequence[Goal]  # what the learner's order must bring about, in a step with no `ask`
    point: str | None  # the panel to look at
    show: str | None  # the panel that shows the answer

    @property
    def is_question(self) -> bool:
        return bool(self.ask or self.goals)


@dataclass(frozen=True, slots=True)
class Lesson:
    steps: Sequence[LessonStep]
    source: str  # the file's text

    @property
    def questions(self) -> int:
        return sum(1 for step in self.steps if step.is_question)


def read_lesson(document: Document, scenario: Scenario) -> Lesson:
    """Reads the lesson's steps. Any faults are added to the document."""
    root = document.root
    sections = root.sections("step")
    if len(scenario.instruments) > 1 or scenario.markets or len(scenario.script) > MOST_ORDERS:
        root.fault("instrument", phrase("lesson_fault.small_book", most=MOST_ORDERS))
    if not 0 < len(sections) <= MOST_STEPS:
        root.fault("step", phrase("lesson_fault.steps", most=MOST_STEPS))
    scripted_ids = [action.id for action in scenario.script[:MOST_ORDERS] if isinstance(action, NewOrder)]
    orders = list(dict.fromkeys(scripted_ids))
    steps = []
    earliest = scenario.start
    latest = scenario.rulebook.session_until
    for section in sections[:MOST_STEPS]:
        step = _step(section, earliest, latest, orders)
        steps.append(step)
        earliest = step.then
        if step.goals:
            orders = [*orders, YOURS]
    return Lesson(steps, document.text)


def _step(section: Section, earliest: Time, latest: Time, orders: Sequence[str]) -> LessonStep:
    """Reads one step, whose times must be from `earliest` to `latest`. `orders` are the ids that it may name."""
    at = section.get("at", read_time, default=earliest)
    then = section.get("then", read_time, default=at)
    if not earliest <= at <= latest:
        section.fault("at", phrase("lesson_fault.time", start=earliest, end=latest))
    if not at <= then <= latest:
        section.fault("then", phrase("lesson_fault.time", start=at, end=latest))

    ask_text = section.get("ask", str, default="")
    goal_texts = section.values("goal", str)
    if ask_text and goal_texts:
        section.fault("goal", phrase("lesson_fault.ask_and_goal"))
    has_answer = bool(ask_text or goal_texts)
    question = words_with_figures(section, "question", orders, needed=has_answer)
    if (question.en or question.fr) and not has_answer:
        section.fault("question", phrase("lesson_fault.no_answer"))

    title = words_with_figures(section, "title", orders, needed=True)
    text = words_with_figures(section, "text", orders)
    orders_once_answered = [*orders, YOURS] if goal_texts else orders
    explain = words_with_figures(section, "explain", orders_once_answered)
    ask = parsed(section, "ask", read_question, ask_text, orders) if ask_text else None
    goals = [parsed(section, "goal", read_goal, goal_text, orders) for goal_text in goal_texts]
    return LessonStep(
        title=title,
        text=text,
        at=at,
        then=then,
        question=question,
        explain=explain,
        ask=ask,
        goals=[goal for goal in goals if goal],
        point=section.get("point", one_of(*PANELS), default=None),
        show=section.get("show", one_of(*PANELS), default=None),
    )


def words_with_figures(section: Section, key: str, orders: Sequence[str], *, needed: bool = False) -> Text:
    """Reads a text, and checks that each blank in it, such as {filled B}, names a figure."""
    text = section.words(key, needed=needed)
    for blank in dict.fromkeys(BLANK.findall(text.en + text.fr)):
        parsed(section, key, read_figure, blank, orders)
    return text


def parsed(
    section: Section, key: str, read: Callable[[str, Collection[str]], T], text: str, orders: Sequence[str]
) -> T | None:
    """Returns what `read` makes of the text. If it cannot be read, adds a fault for that key and returns None."""
    try:
        return read(text, orders)
    except FigureError as error:
        section.fault(key, error.phrase)
        return None
