import sys
from dataclasses import replace
from datetime import time
from decimal import Decimal
from fractions import Fraction
from itertools import count

import pytest

from engine.model.phrases import Text
from engine.strategies.script import Script
from engine.strategies.strategy import BUNDLED, read_strategy
from engine.strategies.suggestions import meanings, suggested_values
from engine.strategies.sweeps import doubts_about, swept, with_size
from engine.strategies.trials import Plan
from engine.tasks.values import Clock, RehearsalError
from engine.words import speaking, tell
from tests.engine.tasks.markets import basket, drive, scripted, strategy

IDLE = "\ndef on_start(desk): pass"
SPLIT = read_strategy("split")


def settings(source, **varied):
    return swept(scripted(), [strategy(source + IDLE)], varied)


def globals_of(setting):
    Script(setting).load()
    return vars(sys.modules["closecall_strategy"])


@pytest.mark.parametrize(
    ("source", "typed", "seen"),
    [
        ("X = 1", "25", 25),
        ("X = 1", "0.5", 0.5),
        ("X = 1", "2.0", 2),
        ("X = 1", "1.5k", 1_500),
        ("X = 0.5", "1", 1.0),
        ("X = -5", "-0.25", -0.25),
        ("X: int = 1", "2", 2),
        ("X = True", "false", False),
        ("X = False", "1", True),
        ("X = '15:50'", "15:55", "15:55"),
        ("X = '42.00'", "42.10", "42.10"),
        ("X = 'a'", '"b, c; d"', "b, c; d"),
        ("X = None", "7", 7),
        ("X = None", "buy", "buy"),
        ("X = 40", "None", None),
        ("from decimal import Decimal\nX = Decimal('0.004')", "0.001", Decimal("0.001")),
        ("from decimal import Decimal as D\nA = D(1)\nX = A / 2", "0.1", Decimal("0.1")),
        ("from fractions import Fraction\nX = Fraction(1, 3)", "0.1", Fraction(1, 10)),
        ("from datetime import time\nX = time(15, 50)", "15:55:30", time(15, 55, 30)),
        ("from closecall import Clock\nX = Clock('15:50')", "15:55", Clock("15:55")),
        ("X = (\n    1\n    + 2\n)", "4", 4),
        ("X = 1\nX = 2", "5", 5),
        ("X = 50\nX = X / 100", "25", 0.25),
        ("X = 50\nif X > 80:\n    X = 80", "90", 80),
    ],
)
def test_a_value_takes_the_place_and_the_type_of_the_files_own(source, typed, seen):
    [setting] = settings(source, X=typed)
    found = globals_of(setting)["X"]
    assert (found, type(found)) == (seen, type(seen))


def test_what_is_worked_out_from_a_constant_follows_it_and_its_neighbours_stay():
    source = "A, B = 1, 2\nC = D = 3\nTWICE = 2 * A\ndef f(by=C): return by\nlow = 7"
    [setting] = settings(source, A="10", C="30", low="8")
    found = globals_of(setting)
    assert [found[name] for name in ("A", "B", "D", "TWICE", "low")] == [10, 2, 3, 20, 8]
    assert found["f"]() == 30


def test_constants_are_found_without_running_the_file_and_state_is_left_out():
    source = """
        raise SystemExit
        SHARE = 1
        SIZES = [1, 2]
        qty = 5
        wait = 3
        sent = 0
        seen = set()
        def on_time(desk):
            global sent
            LOCAL = 1
    """
    assert list(strategy(source).constants) == ["SHARE", "wait"]


def test_an_error_keeps_its_line():
    [setting] = swept(scripted(), [strategy("X = (\n    1\n)\ndef on_start(desk):\n    1 / X")], {"X": "0"})
    plan = Plan(scripted(), (setting,), 1)
    assert plan.play(plan.trials()[0]).line == 5


def test_every_sets_the_timer():
    assert [Script(setting).load() for setting in swept(scripted(), [SPLIT], {"EVERY": "0.5,30"})] == [5e8, 3e10]


def test_each_strategy_runs_the_product_of_the_values_that_concern_it():
    varied = {"IN_CALL": [0, 100], "EVERY": "5,10"}
    found = swept(scripted(), [SPLIT, read_strategy("twap"), read_strategy("moc")], varied)
    assert [setting.label for setting in found] == [
        "split IN_CALL=0 EVERY=5", "split IN_CALL=0 EVERY=10", "split IN_CALL=100 EVERY=5",
        "split IN_CALL=100 EVERY=10", "twap EVERY=5", "twap EVERY=10", "moc",
    ]  # fmt: skip


@pytest.mark.parametrize(
    ("language", "given", "values"),
    [
        ("en", " 1, 2 ,3", [1, 2, 3]),
        ("en", "50,000; 1_000; 2m", [50_000, 1_000, 2_000_000]),
        ("fr", "0,5; 1,250; 50\N{NO-BREAK SPACE}000; −2", [0.5, 1.25, 50_000, -2]),
        ("fr", [Decimal("0.25"), Fraction(1, 2), 3.0, 1e-05], [0.25, 0.5, 3, 1e-05]),
        ("en", range(2), [0, 1]),
        ("en", 4, [4]),
    ],
)
def test_values_are_read_as_people_and_scripts_give_them(language, given, values):
    with speaking(language):
        assert [dict(setting.params)["X"] for setting in settings("X = 1", X=given)] == values


@pytest.mark.parametrize(
    ("varied", "words"),
    [
        ({"x": "1"}, "constant named x. You can vary: X, ON, EVERY, qty"),
        ({"on_start": "1"}, "constant named on_start"),
        ({"X": ""}, "a value is missing"),
        ({"X": []}, "a value is missing"),
        ({"X": "1,,2"}, "a value is missing"),
        ({"X": "1,1.0"}, "1 is given twice"),
        ({"X": "half"}, "X is a number, and half is not"),
        ({"X": "nan"}, "nan is not"),
        ({"X": [float("inf")]}, "inf is not"),
        ({"X": [True]}, "True is not"),
        ({"X": "25 50 75"}, "is not. Separate the values with commas, such as 25,50,75"),
        ({"X": "25%,50%"}, "Leave out the % sign"),
        ({"X": "0..100"}, "such as 0,25,50,75,100"),
        ({"X": "10-20"}, "such as 10,12.5,15,17.5,20"),
        ({"X": "0,05"}, "with a point: 0.05"),
        ({"qty": "100.000"}, "Write sizes as in"),
        ({"qty": "50 000 100 000"}, "with commas, such as 50k,100k"),
        ({"qty": "50,500,112,500"}, "500 is given twice. .* write 50500"),
        ({"X": "__import__('os')"}, "is not"),
        ({"X": "1e400"}, "too large"),
        ({"X": [[1]]}, "not a number, a text"),
        ({"ON": "maybe"}, "True or False"),
        ({"EVERY": "0"}, "EVERY must be"),
        ({"qty": "0"}, "qty must be a whole number of shares"),
        ({"qty": "1.5"}, "qty must be a whole number of shares"),
        ({"qty": "None"}, "qty must be a whole number of shares"),
        ({"qty": "50,000"}, "write 50000 or 50k"),
        ({"X": count()}, "more than 1,000 values"),
        ({"X": range(40), "qty": range(1, 41)}, "1,600 combinations"),
    ],
)
def test_a_bad_sweep_is_refused_with_its_cause(varied, words):
    with pytest.raises(RehearsalError, match=words):
        settings("X = 1\nON = True\nEVERY = 5", **varied)


@pytest.mark.parametrize(
    ("language", "name", "typed", "values", "cure"),
    [
        ("en", "qty", "112,500", [112, 500], "write 112500"),
        ("fr", "qty", "50,500", [50, 500], "écrivez 50500"),
        ("en", "qty", "50k,112,500", [50_000, 112, 500], "write 112500"),
        ("en", "qty", "1,250,500", [1, 250, 500], "write 1250500"),
        ("fr", "qty", "112,5k", [112, 5_000], "écrivez 112.5k"),
        ("en", "CLIP", "2,500", [2, 500], "write 2500"),
        ("en", "SHARE", "0,25", [0, 25], "write 0.25"),
        ("fr", "PERCENT", "37,5", [37, 5], "écrivez 37.5"),
        ("fr", "PERCENT", "12,25, 50", [12, 25, 50], "écrivez 12.25"),
        ("en", "PERCENT", "50 100", [50_100], "write “50, 100”"),
        ("en", "qty", "100 200 300", [100_200_300], "write “100, 200, 300”"),
        ("en", "qty", "112, 500", [112, 500], None),
        ("en", "qty", [112, 500], [112, 500], None),
        ("en", "qty", "100,500,1000", [100, 500, 1_000], None),
        ("en", "qty", "100,200,300", [100, 200, 300], None),
        ("en", "qty", "50,000, 112,500", [50_000, 112_500], None),
        ("fr", "qty", "112 500", [112_500], None),
        ("fr", "qty", "112 500,225 000", [112_500, 225_000], None),
        ("fr", "qty", "100,000; 112,5k", [100_000, 112_500], None),
        ("en", "PERCENT", "50,100", [50, 100], None),
        ("fr", "PERCENT", "0,25,50,75", [0, 25, 50, 75], None),
        ("fr", "PERCENT", "0,50,100", [0, 50, 100], None),
        ("fr", "SHARE", "0,25; 0,5", [0.25, 0.5], None),
        ("en", "SHARE", "0,0.5,1", [0, 0.5, 1], None),
    ],
)
def test_only_values_with_two_readings_bring_a_warning_with_the_cure(language, name, typed, values, cure):
    source = "CLIP = 5000\nSHARE = 0.5\nPERCENT = 50"
    with speaking(language):
        assert [dict(setting.params)[name] for setting in settings(source, **{name: typed})] == values
        told = [tell(doubt) for doubt in doubts_about([strategy(source)], {name: typed})]
    assert [cure in text for text in told] == ([True] if cure else [])


def test_a_constant_means_what_its_comment_says():
    found = meanings([SPLIT, strategy("EVERY = 5\nTAG = '# no comment'", "mine.py")])
    assert found["IN_CALL"] == "split: percent of the task"
    assert (found["EVERY"], found["TAG"]) == ("split, mine.py: seconds between slices", "mine.py")


def test_a_basket_has_no_one_size():
    with pytest.raises(RehearsalError, match="a size for each leg"):
        swept(basket(), [SPLIT], {"qty": "100"})
    assert "qty" not in suggested_values([SPLIT], basket())


@pytest.mark.parametrize("side", ["buy", None])
def test_another_size_keeps_the_tasks_terms_and_scales_its_position_limit(side):
    scenario = scripted(side, max_order=300, max_position=1_500, benchmark="close")
    scenario = replace(scenario, task=replace(scenario.task, brief=Text("Trade 1,000")))
    assert with_size(scenario, 4_000).task == replace(scenario.task, qty=4_000, max_position=6_000, brief=Text())


@pytest.mark.parametrize(("percent", "shares"), [(0, 0), (25, 200), (37.5, 400), (50, 500), (100, 1_150)])
def test_split_sends_its_percentage_to_the_call(percent, shares):
    [setting] = swept(scripted(), [SPLIT], {"IN_CALL": percent})
    sent = drive(scripted(qty=1_150), setting).sent
    assert sum(order.qty for order in sent if order.type == "moc") == shares


def test_split_refuses_what_is_no_percentage():
    [setting] = swept(scripted(), [SPLIT], {"IN_CALL": 150})
    with pytest.raises(RehearsalError, match="from 0 to 100"):
        drive(scripted(), setting)


@pytest.mark.parametrize("language", ["en", "fr"])
def test_every_suggestion_for_a_bundled_strategy_can_be_read(language):
    strategies = [read_strategy(name) for name in BUNDLED]
    with speaking(language):
        suggested = suggested_values(strategies, scripted())
        assert {"IN_CALL", "EVERY", "LIMIT_BPS", "qty"} <= suggested.keys()
        for name, typed in suggested.items():
            assert not typed or len(swept(scripted(), strategies, {name: typed})) > len(strategies)
