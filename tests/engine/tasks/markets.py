"""Small markets, quick to play and easy to work out by hand."""

from dataclasses import replace
from fractions import Fraction
from textwrap import dedent

from engine.model.commands import NewOrder
from engine.model.phrases import Text
from engine.model.prices import dollars
from engine.model.rulebooks import Instrument
from engine.model.times import END_OF_DAY, at
from engine.simulation.basket import BasketStock, basket_scenario
from engine.simulation.run import Run
from engine.simulation.scenario import Market, Scenario, Task
from engine.strategies.driver import Driver
from engine.strategies.script import Script
from engine.strategies.strategy import Strategy
from engine.tasks.session import Session


def scripted(side="buy", qty=1_000, **task):
    """9.99 bid for 5,000; 500 offered at 10.01 and 5,000 at 10.10; a buy imbalance of 600. It closes at 10.10."""
    orders = [
        ("bid", "buy", "limit", 5_000, dollars("9.99")),
        ("ask", "sell", "limit", 500, dollars("10.01")),
        ("far", "sell", "limit", 5_000, dollars("10.10")),
        ("fund", "buy", "moc", 600, None),
    ]
    return Scenario(
        "scripted",
        [Instrument("T", dollars("10.02"))],
        freeze_at=at("15:56:30"),
        script=[NewOrder(at("15:00"), "T", *order) for order in orders],
        task=Task(Text(), "T", side, qty, **task),
    )


def simulated(side="buy", qty=6_000, rules="2021", **task):
    market = Market("buy", 20_000, 10_000, activity=Fraction(1, 8), market_makers=2, noise_traders=2, hidden_traders=1)
    return replace(scripted(side, qty, **task), rules=rules, freeze_at=None, script=(), markets={"T": market})


def strategy(source, name="mine"):
    return Strategy(name, f"{name}.py", dedent(source).lstrip("\n"))


def drive(scenario, played, latency=0, until=END_OF_DAY):
    driver = Driver(
        Session(Run(scenario, rewindable=False)),
        Script(strategy(played) if isinstance(played, str) else played),
        latency,
    )
    driver.advance(until)
    return driver


def send(run, time, side, type, qty, price=None):
    run.seek(at(time))
    order = run.new_order(side, type, qty, dollars(price) if price else None)
    run.send(order)
    return order


def basket(**changes):
    """Worth $100,000, $300,000 and $100,000."""
    lines = [
        BasketStock("AAA", "buy", 10_000, dollars(10), 400_000),
        BasketStock("BBB", "sell", 6_000, dollars(50), 200_000),
        BasketStock("CCC", "buy", 50_000, dollars(2), 900_000),
    ]
    return replace(basket_scenario("three", lines), **changes)
