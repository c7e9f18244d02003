"""A lesson's words, with the engine's numbers in their blanks."""

from collections.abc import Sequence
from dataclasses import replace

from engine.files.scenarios.lesson_figures import BLANK, YOURS, Goal, LessonFigure, Unit, Value, read_figure
from engine.model.phrases import Phrase, Text, phrase
from engine.teaching.measures import arguments, describe, measure
from engine.teaching.scene import LessonScene
from engine.words import formats, say, tell

Withheld = Sequence[tuple[LessonFigure, Value, str]]

_NUMBERS = {"qty": formats.qty, "price": formats.price, "percent": formats.percent, "time": formats.time}


def shown(value: Value, unit: Unit) -> str:
    if value is None:
        return say("figure.none")
    if isinstance(value, Phrase):
        return tell(value)
    if unit in _NUMBERS and isinstance(value, int):
        return _NUMBERS[unit](value)
    if unit in ("side", "type", "status", "test", "basis"):
        return say(f"term.{unit}.{value}")
    return say(f"figure.{value}") if unit == "yes_no" else str(value)


def labelled(value: Value, unit: Unit, scene: LessonScene) -> str:
    """As a choice or an answer, where a bare number or id would say nothing."""
    if unit in ("tier", "test") and value is not None:
        return say(f"figure.label.{unit}", number=value)
    if unit == "order" and isinstance(value, str) and value in scene.orders:
        return say("figure.label.order", id=value, order=describe(scene.orders[value]))
    return shown(value, unit)


def _unless_withheld(figure: LessonFigure, value: Value, withheld: Withheld) -> str:
    same = (words for *secret, words in withheld if secret in ([figure, value], [replace(figure, at=None), value]))
    return next(same, shown(value, figure.unit))


def filled_in(text: Text, scene: LessonScene, withheld: Withheld = ()) -> str:
    """`withheld` gives the words that stand in for a figure while it has that value."""

    def value_of(blank: str) -> str:
        figure = read_figure(blank, [*scene.orders, YOURS])
        return _unless_withheld(figure, measure(scene, figure), withheld)

    return BLANK.sub(lambda found: value_of(found[1]), tell(text))


def name_of(figure: LessonFigure, scene: LessonScene) -> str:
    parts = [
        phrase("figure.yours") if given == YOURS
        else phrase("figure.order.named", id=given) if isinstance(given, str)
        else found
        for given, found in zip(figure.arguments, arguments(scene, figure), strict=True)
    ]  # fmt: skip
    return say(f"figure.name.{figure.name}", **dict(zip(("one", "other"), parts, strict=False)))


def target_of(goal: Goal, without: LessonScene) -> Value:
    return measure(without, goal.target) if isinstance(goal.target, LessonFigure) else goal.target


def goal_text(goal: Goal, without: LessonScene, withheld: Withheld = ()) -> str:
    comparison = {"=": "equal", "<": "under", "<=": "at_most", ">": "over", ">=": "at_least"}[goal.comparison]
    value = target_of(goal, without)
    target = (
        _unless_withheld(goal.target, value, withheld)
        if isinstance(goal.target, LessonFigure)
        else shown(value, goal.figure.unit)
    )
    return say(f"figure.goal.{comparison}", name=name_of(goal.figure, without), value=target)
