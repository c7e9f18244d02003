"""How a lesson marks answers, on one small book. It closes at 10.04, where 1,000 shares trade and D sells 200."""

from dataclasses import replace

import pytest

from engine.files.loading import load
from engine.files.scenarios.lesson_figures import YOURS, read_goal, read_question
from engine.files.scenarios.lessons import Lesson, LessonStep
from engine.model.commands import Cancel
from engine.model.phrases import Text
from engine.model.prices import dollars
from engine.model.times import at
from engine.teaching.attempt import Attempt
from engine.teaching.marking import is_right_order
from engine.teaching.telling import told
from engine.words import tell

BOOK = load("01-moc-and-loc").scenario
IDS = [*"ABCDEFG", YOURS]
OFF_TICK = "10.015"


def step(ask=None, goals=(), now="15:47", then=None):
    return LessonStep(
        title=Text(),
        text=Text(),
        at=at(now),
        then=at(then or now),
        question=Text(),
        explain=Text(),
        ask=read_question(ask, IDS) if ask else None,
        goals=[read_goal(goal, IDS) for goal in goals],
        point=None,
        show=None,
    )


def attempt_of(*steps, scenario=BOOK):
    return Attempt(Lesson(steps, source=""), scenario)


def asking(figure, **times):
    return attempt_of(step(ask=figure, **times))


def wanting(*goals, **times):
    return attempt_of(step(goals=goals, **times))


def send(attempt, side="sell", type="loc", qty=100, limit="10.01"):
    price = dollars(limit) if limit else None
    return attempt.send(attempt.before.run().new_order(side, type, qty, price, "07"))


def missed(verdict):
    return [(goal.figure.name, outcome) for goal, outcome in verdict.missed]


# Orders


@pytest.mark.parametrize(
    ("now", "order", "reason"),
    [("15:47", {"limit": OFF_TICK}, "tick"), ("15:58", {"type": "moc", "limit": None}, "freeze")],
)
def test_a_rejected_order_is_wrong_even_if_it_meets_every_goal(now, order, reason):
    attempt = wanting("side yours = sell", "qty yours = 100", now=now)
    verdict = send(attempt, **order)
    assert verdict.missed == []
    assert not verdict.right
    assert not attempt.settled
    assert attempt.score == (0, 1)
    assert told(attempt).outcome == "Not yet."
    assert not is_right_order(attempt.step.goals, verdict.order, attempt.after(verdict.order), attempt.after())
    (why,) = verdict.reasons
    assert reason in tell(why)


def test_a_rejected_order_is_told_its_rejection_and_the_goals_that_it_missed():
    verdict = send(wanting("unfilled yours = 0"), limit=OFF_TICK)
    assert missed(verdict) == [("unfilled", 100)]
    assert ["tick" in tell(why) for why in verdict.reasons] == [True]


def test_an_order_whose_id_is_taken_is_wrong():
    attempt = wanting("side yours = sell")
    order = attempt.before.run().new_order("sell", "loc", 100, dollars("10.01"))
    assert not attempt.send(replace(order, id="C")).right


def test_no_order_is_revealed_where_only_a_rejected_one_meets_the_goals():
    attempt = wanting("type yours = moc", now="15:58")
    assert attempt.reveal() is None
    assert (attempt.verdict, attempt.first_tries) == (None, {})


@pytest.mark.parametrize(
    ("order", "wrong"),
    [
        ({}, []),
        ({"side": "buy"}, [("side", "buy"), ("filled", 0)]),
        ({"type": "moc", "limit": None}, [("type", "moc"), ("limit", None)]),
        ({"qty": 200}, [("qty", 200), ("filled", 200)]),
        ({"limit": "10.02"}, [("limit", dollars("10.02"))]),
    ],
)
def test_every_goal_must_be_met(order, wrong):
    goals = ("side yours = sell", "type yours = loc", "qty yours = 100", "limit yours = 10.01", "filled yours = 100")
    attempt = wanting(*goals)
    verdict = send(attempt, **order)
    assert missed(verdict) == wrong
    assert verdict.right == attempt.settled == (wrong == [])
    assert [met for _, met in told(attempt).goals].count(False) == len(wrong)


@pytest.mark.parametrize(
    ("comparison", "right_limits"),
    [
        ("=", ["10.02"]),
        ("<", ["10.01"]),
        ("<=", ["10.01", "10.02"]),
        (">", ["10.03"]),
        (">=", ["10.02", "10.03"]),
    ],
)
def test_a_comparison_is_exact_to_the_tick(comparison, right_limits):
    attempt = wanting(f"limit yours {comparison} 10.02")
    assert [limit for limit in ("10.01", "10.02", "10.03") if send(attempt, limit=limit).right] == right_limits


@pytest.mark.parametrize("goal", ["filled yours = 99", "filled yours = 101", "filled E = qty E", "paid E = 0"])
def test_an_equality_is_exact_to_the_share_and_no_price_is_not_zero(goal):
    assert not send(wanting(goal)).right


@pytest.mark.parametrize("goal", ["paid yours < 11", "paid yours >= 0", "limit yours > paid E"])
def test_a_figure_that_does_not_exist_meets_no_inequality(goal):
    assert not send(wanting(goal), limit="10.50").right


def test_a_target_is_measured_without_the_learners_order():
    attempt = wanting("close < close")
    assert not send(attempt, qty=100).right
    assert send(attempt, qty=1_000).right
    assert attempt.solution() is not None


def test_a_goal_is_measured_once_the_clock_has_moved_on():
    assert send(wanting("status yours = filled", then="16:00")).right
    assert not send(wanting("status yours = filled")).right


def test_the_first_goal_that_the_market_decided_is_explained():
    assert send(wanting("side yours = buy", "qty yours = 200", "type yours = moc", "limit yours = 9")).reasons == ()
    verdict = send(wanting("side yours = buy", "supply 10.01 = 0", "demand 10.01 = 0"))
    assert [why.key for why in verdict.reasons] == ["lesson.why.sell"]


def test_only_an_equality_on_the_learners_own_order_fixes_a_field():
    attempt = wanting("side yours = sell", "limit yours = limit C", "qty yours > 100", "type A = moc", "volume = 0")
    assert attempt.given_fields() == {"side": "sell", "limit": dollars("10.01")}


def test_a_step_takes_one_new_order_at_its_own_time():
    attempt = wanting("side yours = sell", then="15:48")
    now = attempt.step.at
    order = attempt.before.run().new_order("sell", "moc", 100)
    assert attempt.refusal(order, now) is None
    assert attempt.refusal(order, now - 1).key == attempt.refusal(order, now + 1).key == "lesson.go_to"
    assert "15:47" in tell(attempt.refusal(order, now - 1))
    assert attempt.refusal(Cancel(now, order.symbol, "A"), now).key == "lesson.one_order"
    assert asking("close").refusal(order, now).key == "lesson.not_now"
    attempt.send(order)
    assert attempt.refusal(order, now).key == "lesson.sent_already"


# Predictions


@pytest.mark.parametrize(
    ("figure", "answer", "near_misses"),
    [
        ("close", dollars("10.04"), [dollars("10.03"), dollars("10.05"), dollars("10.04") + 1, 0, None]),
        ("filled D", 200, [199, 201, -200, 0, None]),
        ("filled E", 0, [1, None]),
        ("paid E", None, [0, dollars("10.04")]),
        ("variation", 40, [39, 41]),
        ("imbalance_side", "buy", ["sell", None]),
        ("type C", "loc", ["moc", "limit"]),
        ("status C", "open", ["filled", "rejected"]),
        ("in_call C", "yes", ["no", None]),
        ("tier B", 2, [1, 3, None]),
        ("tier E", None, [0, 6]),
        ("test", 1, [2]),
        ("partner B", "A", ["F", "a", None]),
    ],
)
def test_a_prediction_is_right_only_if_it_is_exact(figure, answer, near_misses):
    attempt = asking(figure)
    verdict = attempt.mark(answer)
    assert (verdict.right, verdict.answer, verdict.given) == (True, answer, answer)
    for given in near_misses:
        verdict = attempt.mark(given)
        assert (verdict.right, verdict.answer, verdict.given) == (False, answer, given)
    assert (attempt.verdict, attempt.first_tries, attempt.answered) == (None, {}, False)


def test_a_prediction_is_measured_once_the_clock_has_moved_on():
    assert asking("status C", then="16:00").mark("filled").right


def test_only_a_wrong_price_is_told_what_puts_it_out():
    attempt = asking("close")
    assert "At your 10.03" in tell(attempt.mark(dollars("10.03")).reasons[-1])
    assert "At your" not in tell(attempt.mark(dollars("10.04")).reasons[-1])


@pytest.mark.parametrize("allocation", ["ranked", "literal"])
@pytest.mark.parametrize(
    ("figure", "right_answers"),
    [("filled G", [300, 700]), ("filled G under ranked", [700]), ("filled G under literal", [300])],
)
def test_either_reading_is_right_unless_the_question_names_one(allocation, figure, right_answers):
    lesson = load("06-broker-priority")
    scenario = replace(lesson.scenario, overrides={"allocation": allocation})
    steps = list(lesson.lesson.steps)
    steps[4] = replace(steps[4], ask=read_question(figure, IDS))
    attempt = attempt_of(*steps, scenario=scenario)
    attempt.go_to(4)
    assert [given for given in (300, 500, 700) if attempt.mark(given).right] == right_answers


def test_a_wrong_prediction_settles_its_step():
    attempt = asking("filled D")
    assert not attempt.settled
    attempt.predict(1)
    assert attempt.settled
    assert told(attempt).outcome == "Not quite. You said 1; the answer is 200."


@pytest.mark.parametrize(
    ("figure", "now", "choices"),
    [
        ("partner B", "15:47", ["A", "F"]),
        ("partner B", "15:44", ["A", "F"]),
        ("partner B", "15:43", ["A"]),
        ("partner E", "15:47", [*"ABCDF", None]),
        ("partner B without B", "15:47", [*"ACDEF", None]),
        ("taken B", "15:47", ("yes", "no")),
        ("close", "15:47", ()),
        (None, "15:47", ()),
    ],
)
def test_the_answer_is_among_the_choices(figure, now, choices):
    assert asking(figure, now=now).choices() == choices


# The score


@pytest.mark.parametrize(("answers", "right"), [([200], 1), ([100], 0), ([100, 200], 0), ([200, 100], 1)])
def test_the_first_prediction_counts(answers, right):
    attempt = attempt_of(step(ask="filled D"), step())
    for given in answers:
        attempt.try_again()
        attempt.predict(given)
    assert attempt.score == (right, 1)
    assert attempt.answered


@pytest.mark.parametrize(("sides", "right"), [(["sell"], 1), (["buy"], 0), (["buy", "sell"], 0), (["sell", "buy"], 1)])
def test_the_first_order_counts(sides, right):
    attempt = wanting("side yours = sell")
    for side in sides:
        send(attempt, side)
    assert attempt.score == (right, 1)
    assert attempt.answered


@pytest.mark.parametrize("question", [{"ask": "filled D"}, {"goals": ["side yours = sell"]}])
def test_a_revealed_answer_settles_its_step_and_scores_nothing(question):
    attempt = attempt_of(step(**question))
    verdict = attempt.reveal()
    assert (verdict.right, verdict.revealed, attempt.settled) == (True, True, True)
    assert (attempt.score, attempt.answered) == ((0, 1), False)


def test_revealing_takes_back_no_point():
    attempt = asking("filled D")
    attempt.predict(200)
    attempt.reveal()
    assert attempt.score == (1, 1)


def test_a_twin_scores_apart():
    attempt = asking("filled D")
    attempt.twin().predict(200)
    assert (attempt.verdict, attempt.score) == (None, (0, 1))


# From step to step


@pytest.fixture
def answered():
    """Predictions on either side of an order, all answered right."""
    attempt = attempt_of(step(ask="filled D"), step(goals=["side yours = sell"]), step(ask="filled D"))
    attempt.predict(200)
    attempt.go_to(1)
    send(attempt)
    attempt.go_to(2)
    attempt.predict(100)
    return attempt


def test_a_later_answer_counts_the_learners_order(answered):
    assert answered.score == (3, 3)
    assert not answered.verdicts[1].revealed


@pytest.mark.parametrize(
    ("place", "action", "kept"),
    [
        (0, Attempt.try_again, [1, 2]),
        (1, Attempt.try_again, [0]),
        (1, Attempt.reveal, [0, 1]),
        (1, send, [0, 1]),
    ],
)
def test_another_order_takes_back_the_later_answers_and_none_of_the_score(answered, place, action, kept):
    answered.go_to(place)
    action(answered)
    assert sorted(answered.verdicts) == kept
    assert answered.score == (3, 3)


def test_an_order_is_marked_without_the_one_that_it_replaces(answered):
    answered.go_to(1)
    assert answered.before.sent == ()
    assert answered.scene.sent == (answered.verdict.order,)


def test_a_search_for_an_order_can_be_cancelled():
    def cancel(share):
        raise InterruptedError

    with pytest.raises(InterruptedError):
        wanting("side yours = sell").reveal(cancel)


def test_a_step_lists_the_orders_that_arrive_by_the_time_it_is_measured():
    attempt = asking("close", now="15:41", then="15:43")
    assert [order.id for order in attempt.orders] == [*"ABCD"]


def test_a_wrong_order_that_is_passed_over_gives_way_to_a_right_one():
    attempt = attempt_of(step(goals=["side yours = sell"]), step(), step())
    send(attempt, "buy")
    assert [attempt.needs_orders_for(place) for place in range(3)] == [False, True, True]
    attempt.go_to(1)
    assert [order.side for order in attempt.before.sent] == ["sell"]
    assert not attempt.needs_orders_for(1)
    assert attempt.score == (0, 1)


def test_a_wrong_order_that_is_passed_over_goes_even_if_none_is_right():
    attempt = attempt_of(step(goals=["type yours = moc"], now="15:58"), step(now="15:58"))
    send(attempt)
    attempt.go_to(1)
    assert attempt.before.sent == ()


def test_the_clock_moves_on_only_for_an_answer_that_settles_the_step():
    assert attempt_of(step(then="15:48")).scene.time == at("15:47")
    attempt = wanting("side yours = sell", then="15:48")
    assert attempt.scene.time == at("15:47")
    send(attempt, "buy")
    assert attempt.scene.time == at("15:47")
    send(attempt, "sell")
    assert attempt.scene.time == at("15:48")
