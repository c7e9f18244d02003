"""Whether a learner's prediction is right, and whether their order meets a step's goals."""

import operator
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from engine.files.scenarios.lesson_figures import YOURS, Goal, LessonFigure, Value
from engine.model.commands import NewOrder
from engine.model.phrases import Phrase
from engine.model.rulebooks import Allocation, Rulebook
from engine.teaching.measures import measure, target_of
from engine.teaching.reasons import reasons
from engine.teaching.scene import LessonScene

_INEQUALITIES = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_ORDERS_OWN_FIELDS = [LessonFigure(name, (YOURS,)) for name in ("side", "type", "qty", "limit")]


class Verdict(NamedTuple):
    right: bool
    reasons: Sequence[Phrase]
    answer: Value = None  # the right answer, if the question was a prediction
    given: Value = None
    order: NewOrder | None = None
    missed: Sequence[tuple[Goal, Value]] = ()  # each goal that the order missed, and what came about instead
    revealed: bool = False  # the engine gave the answer or the order, and the learner none
    passed_over: bool = False  # the engine gave the order only because the learner skipped this step


def other_reading(rules: Rulebook) -> Allocation:
    """TMX's texts on the allocation can be read in two ways (7.3). Returns the reading that is not in force."""
    return "literal" if rules.allocation == "ranked" else "ranked"


def mark_prediction(scene: LessonScene, ask: LessonFigure, given: Value) -> Verdict:
    """An answer that is right under either reading of the allocation passes, unless the question names its rules."""
    answer = measure(scene, ask)
    right = given == answer
    if not right and ask.under is None:
        read_otherwise = replace(ask, under=other_reading(scene.scenario.rulebook))
        right = given == measure(scene, read_otherwise)
    explained = reasons(scene, ask, wrong=None if right else given)
    return Verdict(right, explained, answer, given)


def mark_order(goals: Sequence[Goal], order: NewOrder, with_it: LessonScene, without_it: LessonScene) -> Verdict:
    """An order that the exchange rejects is never right, whatever goals are met."""
    missed = []
    for goal in goals:
        outcome = measure(with_it, goal.figure)
        if not _meets(outcome, goal, without_it):
            missed.append((goal, outcome))
    if refusal := with_it.refusal(order.id):
        return Verdict(right=False, reasons=[refusal.phrase], order=order, missed=missed)
    # A wrong side or size speaks for itself. The first goal that the market decided is explained.
    by_the_market = [goal for goal, _ in missed if not is_about_the_order(goal)]
    explained = reasons(with_it, by_the_market[0].figure) if by_the_market else ()
    return Verdict(right=not missed, reasons=explained, order=order, missed=missed)


def is_right_order(goals: Sequence[Goal], order: NewOrder, with_it: LessonScene, without_it: LessonScene) -> bool:
    """A quick `mark_order`, for a search through thousands. It stops at the first goal missed and explains nothing."""
    meets_all = all(_meets(measure(with_it, goal.figure), goal, without_it) for goal in goals)
    return meets_all and not with_it.refusal(order.id)


def is_about_the_order(goal: Goal) -> bool:
    """Whether the goal concerns the side, type, size or limit that the learner sends, and not what comes of it."""
    return goal.figure in _ORDERS_OWN_FIELDS


def _meets(outcome: Value, goal: Goal, without_the_order: LessonScene) -> bool:
    return satisfies(outcome, goal.comparison, target_of(goal, without_the_order))


def satisfies(outcome: Value, comparison: str, target: Value) -> bool:
    if comparison == "=":
        return outcome == target
    if not isinstance(outcome, int) or not isinstance(target, int):
        return False  # such as the price paid by an order that did not fill
    return bool(_INEQUALITIES[comparison](outcome, target))
