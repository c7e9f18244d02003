import re

import pytest

from engine.files.loading import FileError, bundled, load
from engine.files.scenarios.lesson_figures import FIGURES, Figure, read_figure
from engine.model.commands import PLAIN, Terms
from engine.model.events import Rejected
from engine.model.prices import dollars
from engine.model.times import at
from engine.teaching.attempt import Attempt
from engine.teaching.measures import MEASURES, measure
from engine.teaching.reasons import reasons
from engine.teaching.scene import Scene
from engine.teaching.wording import filled_in, name_of, shown
from engine.words import speaking, tell
from resources import resource
from tests.engine.teaching.answers import ANSWERS

FIRST = resource("lessons", "01-moc-and-loc.toml").read_text("utf-8")


def attempt_at(source):
    loaded = load(source)
    return Attempt(loaded.lesson, loaded.scenario)


def order(attempt, side, type, qty, price, broker, *stp):
    terms = Terms(stp=stp[0], stp_key=stp[1]) if stp else PLAIN
    return attempt.before.run().new_order(side, type, qty, price and dollars(price), broker, terms)


def changed(tmp_path, old, new):
    assert old in FIRST
    path = tmp_path / "mine.toml"
    path.write_text(FIRST.replace(old, new, 1), encoding="utf-8")
    return path


def test_twelve_lessons_are_bundled():
    assert [each.name for each in bundled() if each.lesson] == list(ANSWERS)


@pytest.mark.parametrize("name", ANSWERS)
def test_a_lesson_plays_through_with_wrong_and_right_answers(name):
    attempt, answers = attempt_at(name), iter(ANSWERS[name])
    for place, step in enumerate(attempt.steps):
        attempt.place = place
        if step.ask:
            wrong = attempt.predict(dollars("77") if step.ask.unit == "price" else 77)
            assert not wrong.right
            assert wrong.reasons
            assert shown(wrong.answer, step.ask.unit) == next(answers)
            assert attempt.predict(wrong.answer).right
        elif step.goals:
            wrong = attempt.send(order(attempt, "buy", "limit", 300, "1.00", "07"))
            assert wrong.missed
            assert not (wrong.right or attempt.settled)
            attempt.try_again()
            assert attempt.send(attempt.solution()).right
            assert attempt.send(order(attempt, *next(answers))).right
        assert attempt.settled
        for language in ("en", "fr"):
            with speaking(language):
                texts = [filled_in(each, attempt.before) for each in (step.title, step.text, step.question)]
                texts += [
                    filled_in(step.explain, attempt.scene),
                    *map(tell, attempt.verdict.reasons if attempt.verdict else ()),
                ]
                assert not re.search(r"[{}]", "".join(texts))
        for text in (step.title, step.text, step.question, step.explain):
            assert sorted(re.findall(r"\{.*?\}", text.en)) == sorted(re.findall(r"\{.*?\}", text.fr))
            assert bool(text.en) == bool(text.fr)
    assert next(answers, None) is None
    assert attempt.score == (0, len(ANSWERS[name]))


def test_a_figure_under_other_rules_comes_from_the_same_book():
    scene = attempt_at("09-hidden-shares").before
    under_2016 = read_figure("close under 2016", ())
    assert not any(isinstance(event, Rejected) for event in scene.as_asked(under_2016).exchange.events)
    assert measure(scene, under_2016) == dollars("10.06")


def test_the_extensions_goal_is_the_band_that_its_question_names():
    attempt = attempt_at("08-extension")
    attempt.place = len(attempt.steps) - 1
    assert not attempt.send(order(attempt, "sell", "loc", 1_000, "10.40", "07")).right


def test_a_changed_book_changes_the_right_answer(tmp_path):
    attempt = attempt_at(changed(tmp_path, "qty = 1000", "qty = 1500"))
    attempt.place = 2
    assert attempt.predict(dollars("10.04")).answer == dollars("10.08")


@pytest.mark.parametrize("name", FIGURES)
def test_every_figure_can_be_measured_named_and_explained_at_any_time(name):
    assert MEASURES.keys() == FIGURES.keys()
    given = {"order": "A", "price": dollars("10.02"), "tier": 2}
    figure = Figure(name, tuple(given[each] for each in FIGURES[name].arguments))
    for lesson, time in (("01-moc-and-loc", "15:30"), ("08-extension", "16:10"), ("12-etf-close", "15:58")):
        scene = Scene(load(lesson).scenario, (), at(time))
        value = measure(scene, figure)
        assert isinstance(shown(value, figure.unit), str)
        if FIGURES[name].asked:
            assert all([name_of(figure, scene), *map(tell, reasons(scene, figure))])


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ('ask = "close"', 'ask = "clsoe"', r"line \d+, step\[3\].ask: “clsoe” is no figure.* Did you mean “close”"),
        ('ask = "paid C"', 'ask = "paid Z"', r"step\[4\].ask: “Z” is none of the lesson’s orders \(A, B, C, D, E\)"),
        ('point = "ladder"', 'piont = "ladder"', r"step\[1\].piont: this key is unknown. Did you mean “point”"),
        ("{call_at}", "{filled yours}", r"step\[1\].text: “yours” is the learner’s order"),
        ('at = "15:51:55"', 'at = "15:46"', r"step\[7\].at: this must be from 15:47"),
        ('"qty yours = 100"', '"qty yours"', r"step\[6\].goal: a goal compares"),
        ('ask = "filled D"', "", r"step\[5\].question: a question needs"),
    ],
)
def test_a_faulty_lesson_gets_its_place_and_cause(tmp_path, old, new, said):
    with pytest.raises(FileError, match=said):
        load(changed(tmp_path, old, new))
