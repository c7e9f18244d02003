from dataclasses import replace
from random import Random

import pytest

from engine.analysis.preview import Preview, preview
from engine.analysis.standing import standing
from engine.files.loading import ScenarioOptions, load
from engine.model.commands import NewOrder
from engine.model.events import Rejected
from engine.model.prices import CENT, dollars, nearest_tick
from engine.model.rulebooks import RULEBOOKS, Instrument
from engine.model.times import at
from engine.simulation.run import Run
from engine.simulation.scenario import Scenario


@pytest.mark.parametrize("rules", RULEBOOKS)
@pytest.mark.long
def test_an_order_sent_in_the_last_instant_fares_as_its_preview_said(rules):
    random = Random(rules)
    run = load("demo", ScenarioOptions(rules=rules)).start_run()
    last_instant = at("16:00") - 1
    filled = 0
    for _ in range(20):
        run.seek(last_instant)
        type = random.choice(["loc", "loc", "closing_offset", "limit", "market", "dark", "moc"])
        price = nearest_tick(run.view().reference + random.randint(-12, 12) * CENT)
        price = None if type in ("market", "moc") else price
        order = run.new_order(random.choice(["buy", "sell", "sell"]), type, random.randint(1, 300) * 100, price, "07")
        foreseen = preview(run.exchange(), order)
        events = run.send(order)
        run.seek(at("16:00"))
        if isinstance(foreseen, Preview):
            exchange = run.exchange()
            assert (exchange.call.price, exchange.call.volume) == (foreseen.call.price, foreseen.call.volume)
            assert exchange.order(order.id).filled == foreseen.order.filled + foreseen.standing.filled
            assert standing(exchange.call, order.side, order.id) == foreseen.standing
            filled += foreseen.standing.filled
        else:
            assert [event.reason for event in events if isinstance(event, Rejected)] == [foreseen]
    assert filled


def test_a_preview_changes_nothing():
    run = load("demo").start_run()
    run.seek(at("15:52"))
    before = list(run.events()), run.exchange().open_orders()
    assert preview(run.exchange(), run.new_order("buy", "market", 50_000)).order.filled
    assert (list(run.events()), run.exchange().open_orders()) == before


def test_standing_counts_better_ranks_and_the_same_broker_that_passed_it():
    first = NewOrder(at("15:40"), "ABC", "first", "sell", "loc", 500, dollars("10.01"), "B")
    script = [
        first,
        replace(first, id="better", qty=200, price=dollars("10.00")),
        replace(first, id="same broker", qty=300, broker="A"),
        replace(first, id="beyond", price=dollars("10.05")),
        NewOrder(at("15:41"), "ABC", "buyer", "buy", "loc", 600, dollars("10.01"), "A"),
    ]
    run = Run(Scenario("test", [Instrument("ABC", dollars("10.00"))], script=script))
    call = run.exchange().call_now()
    assert standing(call, "sell", "first") == (100, {6: 100}, True, 500)
    assert standing(call, "sell", "beyond") == (0, {}, False, 1_000)
