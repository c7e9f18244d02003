"""A lesson worked through by the engine, step by step, for printing."""

from collections.abc import Callable
from typing import NamedTuple

from engine.files.scenarios.lessons import Lesson
from engine.model.commands import NewOrder
from engine.model.participants import HOST
from engine.model.times import Time
from engine.simulation.scenario import Scenario
from engine.teaching.attempt import Attempt
from engine.teaching.wording import Withheld
from engine.words import say


class Printed(NamedTuple):
    asked: Attempt  # at this step, unanswered
    answered: Attempt  # and once the engine has answered; it has no verdict where no order meets the goals
    time: Time
    new_orders: list[NewOrder]  # since the step before, without the learner's own

    @property
    def earlier_answers(self) -> Withheld:
        """On paper the whole lesson is in view, so a later step must not print an earlier one's answer."""
        steps = self.asked.steps
        verdicts = sorted(self.asked.verdicts.items(), reverse=True)
        return [
            (ask, verdict.answer, say("worksheet.answer_to", step=place + 1))
            for place, verdict in verdicts
            if (ask := steps[place].ask)
        ]


class Worksheet(NamedTuple):
    scenario: Scenario
    steps: list[Printed]


def worksheet(lesson: Lesson, scenario: Scenario, progress: Callable[[float], None] = lambda _: None) -> Worksheet:
    attempt = Attempt(lesson, scenario)
    listed = set[str]()
    steps = []
    for place, step in enumerate(lesson.steps):
        progress(place / len(lesson.steps))
        attempt.place = place
        asked = attempt.twin()
        new = [order for order in attempt.orders if order.id not in listed and order.owner != HOST]
        listed.update(order.id for order in new)
        if step.is_question:
            attempt.reveal(lambda _: progress(attempt.place / len(lesson.steps)))
        steps.append(Printed(asked, attempt.twin(), step.at, new))
    return Worksheet(scenario, steps)
