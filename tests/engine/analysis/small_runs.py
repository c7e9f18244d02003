"""Runs small enough to work out by hand."""

from engine.model.commands import NewOrder
from engine.model.prices import dollars
from engine.model.rulebooks import Instrument
from engine.model.times import at
from engine.simulation.run import Run
from engine.simulation.scenario import Scenario

# 1,000 to buy at any price meet 400 at 10.00, 300 at 10.01 and 500 displayed at 10.02: it closes at 10.02.
BOOK = """
15:30 bid buy limit 500 10.00
15:30 ask sell limit 500 10.02
15:31 fund buy moc 1000
15:32 low sell loc 400 10.00
15:33 high sell loc 300 10.01
"""


def run_of(orders=BOOK, kind="equity", **changes):
    script = []
    for line in orders.strip().splitlines():
        time, id, side, type, qty, *price = line.split()
        script.append(NewOrder(at(time), "ABC", id, side, type, int(qty), dollars(price[0]) if price else None))
    instruments = [Instrument("ABC", dollars("10.00"), kind)]
    return Run(Scenario("small", instruments, script=script, freeze_at=at("15:56:30"), **changes))


def send(run, time, side, type, qty, price=None, **more):
    run.seek(at(time))
    run.send(run.new_order(side, type, qty, price and dollars(price), **more))
    return run
