import gc
import sys
from dataclasses import replace
from decimal import Decimal
from random import Random
from types import FunctionType, ModuleType

import pytest

from engine.exchange.day import SymbolDay
from engine.exchange.exchange import Exchange
from engine.model.orders import Order
from engine.model.times import END_OF_DAY, MILLISECOND, SECOND, at
from engine.simulation.run import Run
from engine.simulation.scenario import Scenario, Shock
from engine.strategies.driver import Driver
from engine.strategies.script import Script, StrategyFault
from engine.tasks.session import Session
from tests.engine.tasks.markets import drive, scripted, simulated, strategy

DIARY = """
    EVERY = 400
    told = []
    def on_start(desk): told.append(("start", desk.time)); desk.send("buy", "loc", 100, "10.10")
    def on_time(desk): told.append(("time", desk.time))
    def on_period(desk, period): told.append((period, desk.time)); period == "freeze" and desk.send("buy", "moc", 1)
    def on_message(desk, message): message.time == "15:50" and told.append((message.qty, message.near))
    def on_fill(desk, fill): told.append((fill.qty, fill.price, desk.position, desk.time))
    def on_reject(desk, rejection): told.append((rejection.reason, desk.time))
"""
REACTIVE = """
    EVERY = 47
    def on_time(desk):
        for order in desk.orders:
            desk.cancel(order.id)
        desk.send("buy", "limit", desk.random.choice([100, 200]), (desk.ask or desk.last_sale) - desk.tick)
        desk.take("sell", 100)
    def on_fill(desk, fill):
        if fill.side == "sell": desk.to_close("buy", fill.qty)
    def on_period(desk, period): desk.take("buy", 100)
"""


def last_module():
    return sys.modules["closecall_strategy"]


def test_each_callback_comes_at_its_instant():
    drive(scripted(), DIARY, latency=250 * MILLISECOND, until=at("16:12"))
    assert last_module().told == [
        ("start", "15:45"), ("time", "15:45"), ("imbalance", "15:50"), (700, Decimal("10.10")),
        ("time", "15:51:40"), ("freeze", "15:56:30"), ("moc_in_freeze", "15:56:30.25"), ("time", "15:58:20"),
        ("closed", "16:00"), (100, Decimal("10.10"), 100, "16:00"),
    ]  # fmt: skip


def test_a_directed_freeze_is_told_at_its_instant():
    scenario = scripted()
    drive(replace(scenario, script=[*scenario.script, Shock(at("15:56:03"), "T", "freeze")]), DIARY)
    assert ("freeze", "15:56:03") in last_module().told


def test_nothing_is_told_before_the_task_starts():
    drive(scripted(starts=at("15:58")), DIARY)
    assert last_module().told[:2] == [("start", "15:58"), ("time", "15:58")]


def test_an_order_on_its_way_is_not_sent_twice():
    source = "EVERY = 1\ndef on_time(desk): desk.to_close(desk.side, desk.left)"
    [order] = drive(scripted(), source, latency=5 * SECOND).sent
    assert (order.time, order.qty) == (at("15:45:05"), 1_000)


@pytest.mark.parametrize("latency", [0, 30 * MILLISECOND])
def test_playback_speed_changes_nothing(latency):
    whole = drive(simulated(), REACTIVE, latency)
    run, random = Run(simulated()), Random(1)
    driver = Driver(Session(run), Script(strategy(REACTIVE)), latency)
    while run.time < at("16:01"):
        driver.advance(run.time + random.randrange(3 * SECOND))
    driver.advance(END_OF_DAY)
    assert len(run.view().fills) > 20
    assert run.commands == whole.run.commands
    replayed = run.variant(run.commands)
    replayed.finish()
    assert replayed.events() == whole.run.events()


def test_nothing_that_a_strategy_holds_leads_to_hidden_state():
    scenario = replace(simulated(), seed=987_654_321, freeze_at=at("15:56:41.5"))
    source = DIARY + "    def on_start(given): global desk; desk = given; desk.send('buy', 'moc', 100)"
    run = drive(scenario, source, until=at("15:55")).run
    seen, waiting = {}, [last_module().desk]
    while waiting:
        thing = waiting.pop()
        if id(thing) not in seen and not isinstance(thing, type | ModuleType | FunctionType):
            seen[id(thing)] = thing
            waiting += gc.get_referents(thing)
    assert len(seen) > 200
    assert not [each for each in seen.values() if isinstance(each, Run | Exchange | SymbolDay | Order | Scenario)]
    assert not {each for each in seen.values() if isinstance(each, int)} & {scenario.seed, scenario.freeze_at}
    exchange = run.exchange()
    own = [each for each in vars(exchange.record).values() if not isinstance(each, int | None)]  # Python shares those
    assert not seen.keys() & set(map(id, [*own, exchange.book.bids.shown]))


def test_a_strategy_can_neither_touch_nor_probe_the_orders_of_others():
    source = """
        told = []
        def on_start(desk): desk.cancel("fund"); desk.amend("ask", price=11); desk.cancel("nobody")
        def on_reject(desk, rejection): told.append(rejection.reason)
    """
    run, untouched = drive(scripted(), source).run, Run(scripted())
    untouched.finish()
    assert [event for event in run.events() if event.event != "rejected"] == untouched.events()
    assert last_module().told == ["not_open"] * 3


def test_the_tasks_limits_hold_for_a_strategy():
    driver = drive(
        scripted(max_order=400), "def on_start(desk): desk.send('buy', 'moc', 500); desk.to_close('buy', 900)"
    )
    assert [order.qty for order in driver.sent] == [400, 400, 100]
    assert [each.key for each in driver.rejections] == ["task.limit.order_too_large"]


@pytest.mark.parametrize(
    ("source", "line", "words"),
    [
        ("def helper():\n    return 1 / 0\ndef on_time(desk):\n    helper()", 2, "ZeroDivisionError"),
        ("\n\nx = 1\nimport no_such_thing", 2, "ModuleNotFoundError"),
        ("import sys\ndef on_start(desk):\n    sys.exit(3)", 3, "SystemExit: 3"),
        ("x = 1\ndef on_message(desk):\n    pass", 2, "TypeError"),
        ("def on_start(desk):\n    desk.send('buy', 'mok', 1)", 2, "'mok' is not one of limit"),
        ("def on_start(desk):\n    desk.send('buy', 'moc', 1.5)", 2, "qty must be a whole number"),
        ("def on_start(desk):\n    desk.send('buy', 'loc', 1, float('nan'))", 2, "nan is not a price"),
        ("def on_start(desk):\n    desk.send('buy', 'limit', 1, 1, display='all')", 2, "display must be"),
        ("def on_start(desk):\n    desk.time > '3pm'", 2, "'3pm' is not a time"),
        ("def on_start(desk):\n    while True: desk.cancel('x')", 2, "More than 5,000"),
        ("def on_mesage(desk, message): pass", None, "'on_mesage' is not one of"),
        ("x = 1", None, "defines none of on_start"),
        ("EVERY = 0\ndef on_time(desk): pass", None, "EVERY must be"),
    ],
)
def test_a_fault_names_its_cause_and_line(source, line, words):
    with pytest.raises(StrategyFault, match=words) as caught:
        drive(scripted(), source)
    assert caught.value.line == line


def test_a_file_may_use_dataclasses_and_a_floats_arithmetic():
    source = """
        from __future__ import annotations
        from dataclasses import dataclass
        @dataclass
        class Plan:
            price: float = 9.9 + 0.05 + 1e-12
        def on_start(desk): desk.send("buy", "limit", desk.qty / 2, Plan().price, display=100)
    """
    [order] = drive(scripted(), source).sent
    assert (order.qty, order.price, order.terms.display) == (500, 9_950_000, 100)


def test_a_sale_names_both_brokers_and_still_unpacks_as_three():
    source = """
        def on_start(desk):
            desk.send("sell", "limit", 300, "10.00", anonymous=True)
            desk.send("buy", "market", 300)

        def on_fill(desk, fill):
            (time, qty, price), sale = desk.tape[0], desk.tape[0]
            if (qty, sale.buyer, sale.seller) == (300, "07", "001") and sale == (time, qty, price) and not desk.orders:
                desk.send("buy", "limit", 100, "9.00")
    """
    assert len(drive(scripted(), source, until=at("15:46")).run.view().orders) == 1
