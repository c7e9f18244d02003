from dataclasses import replace

import pytest

from engine.exchange.exchange import Exchange
from engine.model.commands import Amend, Cancel, NewOrder
from engine.model.prices import dollars
from engine.model.rulebooks import RULEBOOKS, Instrument
from engine.model.times import SECOND, at
from engine.teaching.timeline import timeline


def order(time, id, side, type, qty, price=None):
    return NewOrder(time, "ABC", id, side, type, qty, price and dollars(price))


@pytest.mark.parametrize("rules", RULEBOOKS.values(), ids=RULEBOOKS)
def test_the_printed_timeline_is_what_the_exchange_does(rules):
    for stretch in timeline(rules):
        exchange = Exchange(Instrument("ABC", dollars("10")), rules, rules.freeze_from)
        exchange.submit(order(at("15:00"), "counted", "buy", "moc", 5_000))
        exchange.submit(order(at("15:00"), "uncounted", "sell", "loc", 5_000, "10.50"))  # and so an extension
        now = max(stretch.start, at("15:00")) + SECOND

        def takes(command, exchange=exchange):
            twin = exchange.copy()
            twin.submit(command)
            return not any(type(event).__name__ == "Rejected" for event in twin.events)

        helps, worsens = (order(now, "new", side, "loc", 100, "10.00") for side in ("sell", "buy"))
        exchange.submit(replace(helps, id="late"))
        assert exchange.period == stretch.period
        loc = {(True, True): "pegged" if exchange.order("late").pegged else "yes", (True, False): "offsetting"}
        cancels = tuple(takes(Cancel(now, "ABC", id)) for id in ("counted", "uncounted", "late"))
        cancel = {(1, 1, 1): "yes", (0, 0, 0): "no", (0, 1, 1): "uncounted", (0, 0, 1): "new_only"}
        amends = tuple(takes(Amend(now, "ABC", "uncounted", price=dollars(each))) for each in ("10.40", "10.60"))
        assert stretch.allows == (
            "yes" if takes(order(now, "new", "sell", "moc", 100)) else "no",
            loc[takes(helps), takes(worsens)],
            cancel[cancels],
            {(1, 1): "yes", (1, 0): "bolder", (0, 0): "no"}[amends],
        )
