"""A lesson's present step in words: the same for the window, the worksheet and the class."""

from typing import NamedTuple

from engine.files.loading import lesson_number
from engine.files.scenarios.lesson_figures import Value
from engine.model.phrases import Phrase
from engine.simulation.scenario import Scenario
from engine.teaching.attempt import Attempt, Verdict
from engine.teaching.measures import describe
from engine.teaching.wording import Withheld, filled_in, goal_text, labelled, name_of, shown
from engine.words import say, tell


class Told(NamedTuple):
    """`text` and `explain` have paragraphs and **bold**. The last three are empty until there is something to say."""

    title: str
    text: str
    question: str
    goals: list[tuple[str, bool | None]]  # each with whether it was met
    choices: dict[Value, str]
    outcome: str
    reasons: list[Phrase]
    explain: str


def lesson_title(scenario: Scenario) -> str:
    title = tell(scenario.title) or scenario.name
    number = lesson_number(scenario)
    return say("lesson.numbered", number=number, title=title) if number else title


def told(attempt: Attempt, withheld: Withheld = ()) -> Told:
    step = attempt.step
    before = attempt.before
    after = attempt.after()
    verdict = attempt.verdict
    missed = [goal for goal, _ in verdict.missed] if verdict else []
    labels = {value: labelled(value, step.ask.unit, after) for value in attempt.choices()} if step.ask else {}
    return Told(
        filled_in(step.title, before),
        filled_in(step.text, before, withheld),
        filled_in(step.question, before, withheld),
        [(goal_text(goal, after, withheld), goal not in missed if verdict else None) for goal in step.goals],
        {value: label[:1].upper() + label[1:] for value, label in labels.items()},
        _outcome(attempt, verdict) if verdict else "",
        list(verdict.reasons) if verdict else [],
        filled_in(step.explain, attempt.scene) if attempt.settled else "",
    )


def _outcome(attempt: Attempt, verdict: Verdict) -> str:
    if ask := attempt.step.ask:
        answer, given = (labelled(each, ask.unit, attempt.after()) for each in (verdict.answer, verdict.given))
        if verdict.right and verdict.given != verdict.answer:
            return say(f"lesson.other_reading.{attempt.scenario.rulebook.allocation}", answer=answer, given=given)
        key = "revealed" if verdict.revealed else "right" if verdict.right else "wrong"
        return say(f"lesson.{key}", answer=answer, given=given)
    if verdict.revealed and (order := verdict.order):
        key = "lesson.solution_keyed" if order.terms.stp else "lesson.solution"
        return say(key, order=tell(describe(order)), broker=order.broker, stp=order.terms.stp, key=order.terms.stp_key)
    instead = [
        say("figure.goal.equal", name=name_of(goal.figure, attempt.scene), value=shown(found, goal.figure.unit)) + "."
        for goal, found in verdict.missed
    ]
    lead = [say("lesson.instead", at=attempt.step.then)] if instead else []
    return " ".join([say("lesson.goal_met" if verdict.right else "lesson.goal_missed"), *lead, *instead])
