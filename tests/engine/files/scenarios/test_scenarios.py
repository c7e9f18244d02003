import tomllib
from fractions import Fraction
from pathlib import Path

import pytest

from engine.files.faults import FileError
from engine.files.loading import ScenarioOptions, apply_options, bundled, load
from engine.files.scenarios.reading import scenario_from_table
from engine.files.scenarios.writing import scenario_text
from engine.model.phrases import Text
from engine.model.prices import dollars
from engine.model.times import SECOND, at
from tests.engine.files.order_samples import EVERY_COLUMN, faults, loaded

INSTRUMENT = '[[instrument]]\nsymbol = "A"\nprev_close = 10\n'
FULL = """format = 1
title = { en = "Mine", fr = "Le mien é" }
rules = 2024
allocation = "literal"
seed = 3
start = 15:48:00
freeze_at = "15 h 56"
orders = '''
time,id,side,type,qty,price
15:49,a,buy,loc,100,10.05
'''

[overrides]
extension_percent = 1.125
message_interval = 2.5

[[instrument]]
symbol = "abc"
prev_close = 1.035
market = { imbalance = "5 000", activity = 0.1, brokers = ["007", 9] }

[[order]]
time = "15:48:30"
side = "short"
type = "limit"
qty = 200
price = 19.99
anonymous = true

[[shock]]
time = "15:55"
kind = "news"
percent = -1.5

[task]
brief = "Buy."
side = "buy"
qty = 1_000
limit = "10,50"
"""


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_every_part_is_read_exactly(tmp_path, encoding):
    scenario = loaded(tmp_path, FULL.replace("\n", "\r\n").encode(encoding), "mine.toml").scenario
    assert (scenario.title, scenario.rules, scenario.start) == (Text("Mine", "Le mien é"), "2024", at("15:48"))
    assert scenario.overrides == {
        "extension_percent": Fraction(9, 8), "message_interval": 5 * SECOND // 2, "allocation": "literal",
    }  # fmt: skip
    market = scenario.markets["ABC"]
    short, loc, shock = scenario.script
    assert (market.imbalance, market.activity, market.brokers) == (5_000, Fraction(1, 10), ("007", "9"))
    assert (short.price, short.terms.short, short.terms.anonymous, loc.symbol) == (dollars("19.99"), True, True, "ABC")
    assert (shock.percent, scenario.task.limit) == (Fraction(-3, 2), dollars("10.50"))
    assert scenario.instruments[0].prev_close == dollars("1.035")


def test_what_is_written_reads_back_the_same(tmp_path):
    scenarios = [load(each.name).scenario for each in bundled()]
    scenarios += [loaded(tmp_path, FULL, "mine.toml").scenario, loaded(tmp_path, EVERY_COLUMN).scenario]
    for scenario in scenarios:
        assert scenario_from_table(tomllib.loads(scenario_text(scenario)), scenario.name) == scenario


def test_all_faults_come_at_once_and_a_misspelt_key_gets_a_suggestion(tmp_path):
    text = FULL.replace("seed = 3", "sede = 3").replace("qty = 200", 'qty = "lots"').replace("a,buy,", "a,up,")
    with pytest.raises(FileError) as caught:
        loaded(tmp_path, text, "mine.toml")
    assert [(each.row, each.column) for each in caught.value.faults] == [
        (5, "sede"), (10, "orders.side"), (26, "order[1].qty"),
    ]  # fmt: skip
    assert "Did you mean “seed”?" in caught.value.lines()[0]


@pytest.mark.parametrize(
    ("text", "column", "cause"),
    [
        ("seed = \n", "", "bad_toml"),
        ("seed = " + "[" * 5_000, "", "bad_toml"),
        ("a." * 9_000 + "b = 1", "", "too_deep"),
        ("format = 2\nnovelty = 1\n", "format", "newer"),
        ("", "instrument", "no_instrument"),
        (INSTRUMENT * 2, "instrument[2].symbol", "symbol_twice"),
        ("seed = [1]\n" + INSTRUMENT, "seed", "one_value"),
        ('freeze_at = "16:30"\n' + INSTRUMENT, "freeze_at", "freeze_outside"),
        (INSTRUMENT + '[overrides]\nextension_until = "15:59"', "overrides.extension_until", "times_out_of_order"),
        (INSTRUMENT + "[overrides]\nmessage_interval = 0.001", "overrides.message_interval", "too_many_messages"),
        (INSTRUMENT + "market = { activity = 100, noise_traders = 200 }", "instrument[1].market.activity", "too_busy"),
        (INSTRUMENT + '[task]\nsymbol = "B"\nqty = 1', "task.symbol", "unknown_symbol"),
    ],
    ids=lambda value: value[:20],
)
def test_a_fault_names_its_key_and_cause(tmp_path, text, column, cause):
    assert [each[1:] for each in faults(tmp_path, text, "mine.toml")] == [(column, cause)]


def test_options_override_a_scenarios_own():
    options = ScenarioOptions("2019", dollars(5), "etf", "literal", 10, at("15:58"), 9)
    scenario = apply_options(load("demo").scenario, options)
    (instrument,) = scenario.instruments
    assert (scenario.rules, scenario.rulebook.allocation, scenario.seed) == ("2019", "literal", 9)
    assert (instrument.prev_close, instrument.kind, instrument.lot) == (dollars(5), "etf", 10)


def test_a_misspelt_bundled_name_gets_a_suggestion():
    with pytest.raises(FileError, match="Did you mean the bundled scenario demo"):
        load("dmeo")


@pytest.mark.parametrize("kind", ["csv", "toml"])
def test_the_manuals_examples_open(tmp_path, kind):
    manual = (Path(__file__).parents[4] / "docs" / "files.md").read_text("utf-8")
    example = manual.partition(f"```{kind}\n")[2].partition("```")[0]
    assert len(loaded(tmp_path, example, f"example.{kind}").scenario.script) == 3
