"""A small market that is played twice: as a test words it, and with every side and price turned round."""

from dataclasses import replace

from engine.model.commands import OPPOSITE, Amend, Cancel, NewOrder, Terms
from engine.model.participants import HOST
from engine.model.prices import CENT, dollars
from engine.model.rulebooks import Instrument
from engine.model.times import at
from engine.simulation.run import Run
from engine.tasks.score import score
from tests.engine.tasks.markets import scripted


class MirroredMarket:
    """2,000 shares at each of twenty prices from 10.00 down, and from 10.01 up. A large size is 5,000.

    Funds buy 60,000 at the close and sell 50,000, so left alone it closes at 10.05.
    """

    def __init__(self, turned, task_side, qty=30_000, limit=None, kind="equity", **task):
        self._turned = turned
        orders = [("buy", "moc", 60_000, None), ("sell", "moc", 50_000, None)]
        for depth in range(20):
            orders.append(("buy", "limit", 2_000, dollars("10.00") - depth * CENT))
            orders.append(("sell", "limit", 2_000, dollars("10.01") + depth * CENT))
        script = [
            NewOrder(at("15:00"), "T", f"script{number}", self.side(side), type, shares, self.price(price))
            for number, (side, type, shares, price) in enumerate(orders)
        ]
        scenario = scripted(self.side(task_side), qty, limit=self.price(limit), **task)
        self.run = Run(replace(scenario, script=script, instruments=[Instrument("T", self.price("10.00"), kind)]))

    def side(self, side):
        return OPPOSITE[side] if self._turned and side else side

    def price(self, price):
        if isinstance(price, str):
            price = dollars(price)
        return dollars("20.01") - price if self._turned and price else price

    def send(self, time, side, type, qty, price=None, owner=HOST, **terms):
        self.run.seek(at(time))
        order = self.run.new_order(self.side(side), type, qty, self.price(price), terms=Terms(**terms), owner=owner)
        self.run.send(order)
        return order

    def other_sends(self, time, side, type, qty, price=None, **terms):
        return self.send(time, side, type, qty, price, owner="other", **terms)

    def amend(self, time, order, qty=None, price=None):
        self.run.seek(at(time))
        self.run.send(Amend(self.run.time, "T", order.id, qty, self.price(price), owner=HOST))

    def cancel(self, time, order):
        self.run.seek(at(time))
        self.run.send(Cancel(self.run.time, "T", order.id, HOST))

    def final_score(self, participant=HOST):
        self.run.finish()
        return score(self.run, participant)

    def flag(self, key):
        """The figures of that flag's reason; None if it was not raised. A side in `key` is turned too."""
        rule, dot, side = key.partition(".")
        key = f"task.conduct.{rule}{dot}{self.side(side)}"
        values = next((flag.reason.values for flag in self.final_score().flags if flag.reason.key == key), None)
        return values and {**values, "ids": values["ids"].values["ids"]}

    def breach(self, name, participant=HOST):
        """The figures of that breach; None if there was none."""
        breaches = self.final_score(participant).breaches
        return next((breach.values for breach in breaches if breach.key.endswith(f".breach.{name}")), None)
