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
    "orders", "ladder", "message", "chart", "curves", "table",
    "ticket", "blotter", "tiers", "why", "stepper", "official",
)  # fmt: skip
MOST_STEPS = 200
MOST_ORDERS = 500


@dataclass(frozen=True, slots=True)
class LessonStep:
    """It waits at `at`. Once answered the clock moves to `then`, which is when the answer is measured."""

    title: Text
    text: Text
    at: Time
    then: Time
    question: Text
    explain: Text
    ask: LessonFigure | None  # a prediction
    goals: Sequence[Goal]  # or what the learner's order must bring about
    point: str | None  # the panel to look at
    show: str | None  # and the one that shows the answer

    @property
    def is_question(self) -> bool:
        return bool(self.ask or self.goals)


@dataclass(frozen=True, slots=True)
class Lesson:
    steps: Sequence[LessonStep]
    source: str  # the file's text

    @property
    def questions(self) -> int:
        return sum(step.is_question for step in self.steps)


def read_lesson(document: Document, scenario: Scenario) -> Lesson:
    """Its faults go to the document."""
    root = document.root
    sections = document.root.sections("step")
    if len(scenario.instruments) > 1 or scenario.markets or len(scenario.script) > MOST_ORDERS:
        root.fault("instrument", phrase("lesson_fault.small_book", most=MOST_ORDERS))
    if not 0 < len(sections) <= MOST_STEPS:
        root.fault("step", phrase("lesson_fault.steps", most=MOST_STEPS))
    orders = list(dict.fromkeys(each.id for each in scenario.script[:MOST_ORDERS] if isinstance(each, NewOrder)))
    steps: list[LessonStep] = []
    for section in sections[:MOST_STEPS]:
        steps.append(_step(section, steps[-1].then if steps else scenario.start, scenario, orders))
        if steps[-1].goals:
            orders = [*orders, YOURS]
    return Lesson(steps, document.text)


def _step(section: Section, earliest: Time, scenario: Scenario, orders: Sequence[str]) -> LessonStep:
    def checked(key: str, read: Callable[[str, Collection[str]], T], text: str, known: Sequence[str]) -> T | None:
        try:
            return read(text, known)
        except FigureError as error:
            section.fault(key, error.phrase)
            return None

    def words(key: str, known: Sequence[str], *, needed: bool = False) -> Text:
        text = section.words(key, needed=needed)
        for blank in dict.fromkeys(BLANK.findall(text.en + text.fr)):
            checked(key, read_figure, blank, known)
        return text

    at = section.get("at", read_time, earliest)
    then = section.get("then", read_time, at)
    for key, time, least in (("at", at, earliest), ("then", then, at)):
        if not least <= time <= scenario.rulebook.session_until:
            section.fault(key, phrase("lesson_fault.time", start=least, end=scenario.rulebook.session_until))
    asked = section.get("ask", str, "")
    wanted = section.values("goal", str)
    if asked and wanted:
        section.fault("goal", phrase("lesson_fault.ask_and_goal"))
    question = words("question", orders, needed=bool(asked or wanted))
    if (question.en or question.fr) and not (asked or wanted):
        section.fault("question", phrase("lesson_fault.no_answer"))
    return LessonStep(
        words("title", orders, needed=True),
        words("text", orders),
        at,
        then,
        question,
        words("explain", [*orders, YOURS] if wanted else orders),
        checked("ask", read_question, asked, orders) if asked else None,
        [goal for text in wanted if (goal := checked("goal", read_goal, text, orders))],
        section.get("point", one_of(*PANELS), None),
        section.get("show", one_of(*PANELS), None),
    )
