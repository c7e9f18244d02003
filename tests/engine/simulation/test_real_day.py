from dataclasses import replace
from random import Random

import pytest

from engine.analysis.viewer import Viewer
from engine.analysis.viewpoint import Viewpoint
from engine.model.commands import MAX_QTY
from engine.model.events import Rejected
from engine.model.participants import HOST
from engine.model.prices import MAX_PRICE, dollars
from engine.model.rulebooks import RULEBOOKS
from engine.model.times import at
from engine.simulation.real_day import PublishedImbalance, real_day_scenario, under_rules
from engine.simulation.run import Run
from engine.teaching.directing import Director


def invented_rows(count, seed=1):
    draw = Random(seed)
    return [
        PublishedImbalance(
            f"S{number}", draw.choice(("buy", "sell")), int(10 ** draw.uniform(1, 6)), 5_000 * draw.randint(200, 20_000)
        )
        for number in range(count)
    ]


def first_message(scenario, symbol):
    run = Run(scenario, rewindable=False)
    run.seek(scenario.rulebook.imbalance_from)
    assert not [event for event in run.exchange(symbol).events if isinstance(event, Rejected)]
    (message,) = run.view(symbol).messages
    return message


@pytest.mark.parametrize(
    ("published", "midpoint"),
    [
        ("28.10", "28.10"),
        ("1.035", "1.035"),
        ("12.8249", "12.825"),
        ("0.403", "0.4025"),
        ("0.4975", "0.4975"),
        ("0.50", "0.50"),
        ("0.503", "0.5025"),
        ("0.505", "0.505"),
        ("0.648", "0.65"),
        ("0.995", "0.995"),
        ("0.098", "0.0975"),
        ("0.001", "0.0075"),
        ("1000000", "999999.995"),
    ],
)
@pytest.mark.parametrize("side", ["buy", "sell"])
def test_the_reference_is_the_nearest_midpoint(published, midpoint, side):
    scenario = real_day_scenario("list", [PublishedImbalance("A.B", side, 1_275, dollars(published))])
    message = first_message(scenario, "A.B")
    assert (message.time, message.side, message.qty) == (at("15:40"), side, 1_275)
    assert message.reference == dollars(midpoint)


@pytest.mark.parametrize(("side", "qty"), [("buy", 1), ("sell", 99), (None, 0), ("sell", MAX_QTY)])
@pytest.mark.parametrize("price", [dollars("0.01"), dollars("7.25"), MAX_PRICE])
def test_any_size_is_published_as_it_is_and_the_day_closes(side, qty, price):
    scenario = real_day_scenario("list", [PublishedImbalance("NA", side, qty, price)])
    message = first_message(scenario, "NA")
    assert (message.side, message.qty) == (side, qty)
    run = Run(scenario, rewindable=False)
    run.finish()
    assert run.view().close.qty >= qty


@pytest.mark.parametrize("rules", RULEBOOKS)
def test_the_first_message_holds_under_any_rulebook_and_seed(rules):
    rows = invented_rows(12)
    switched = under_rules(real_day_scenario("list", rows), rules)
    assert switched == real_day_scenario("list", rows, rules)
    for seed, row in enumerate(rows):
        message = first_message(replace(switched, seed=seed), row.symbol)
        assert (message.symbol, message.side, message.qty, message.reference) == row


def test_closes_lean_with_the_imbalance_and_few_extend():
    rows = invented_rows(60)
    run = Run(real_day_scenario("list", rows), rewindable=False)
    run.finish()
    closes = [run.view(row.symbol).close for row in rows]
    moves = [(c.price / r.reference - 1) * (1 if r.side == "buy" else -1) for r, c in zip(rows, closes, strict=True)]
    assert 0 < sorted(moves)[len(moves) // 2] < 0.005
    assert sum(close.extended for close in closes) <= 2
    assert all(close.qty >= row.qty for row, close in zip(rows, closes, strict=True))


def test_it_is_labelled_as_simulated():
    scenario = real_day_scenario("march", invented_rows(1))
    assert "Simulated" in scenario.title.en and "march" in scenario.title.en and "simulée" in scenario.title.fr
    assert "simulated" in scenario.description.en and "simulés" in scenario.description.fr


@pytest.mark.parametrize("rules", ["2019", "2021"])
def test_nothing_public_tells_the_imbalance_before_the_message(rules):
    seen = set()
    for side, qty in (("buy", 900), ("sell", 2_000_000)):
        run = Run(real_day_scenario("list", [PublishedImbalance("A", side, qty, dollars("20.005"))], rules))
        run.seek(run.rules.imbalance_from - 1)
        view, usual = run.view(), Viewpoint(run, "A", Viewer(HOST, public=True)).usual_qty
        seen.add(
            repr((view.bids, view.asks, view.tape, view.quotes, usual, Director(lambda run=run: run).block_size("A")))
        )
    assert len(seen) == 1
