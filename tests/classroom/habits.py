"""Seats that trade in the book as honest people do, each with a habit drawn from a seed."""

from random import Random

from engine.model.commands import IOC, OPPOSITE, SIDES, Cancel
from engine.model.prices import CENT
from engine.model.times import SECOND, at


def cancel_all(group, seat):
    for order in list(group.view(seat).orders.values()):
        group.room.send(Cancel(0, order.request.symbol, order.request.id, seat))


class Maker:
    """Quotes both sides, at the best prices or a tick inside them."""

    def __init__(self, group, seat, random, size):
        self.group = group
        self.seat = seat
        self.size = size
        self.improves = random.random() < 0.5
        self.seconds = random.choice((4, 10, 30))

    def act(self):
        group = self.group
        cancel_all(group, self.seat)
        view = group.view(self.seat)
        if view.bid and view.ask:
            step = CENT if self.improves and view.ask - view.bid > 2 * CENT else 0
            bid, ask = view.bid + step, view.ask - step
            group.order(self.seat, "buy", "limit", self.size, bid)
            group.order(self.seat, "sell", "limit", self.size, ask)


class Taker:
    """Buys or sells as it fancies, or scalps: it goes long or short, and a while later flat again."""

    def __init__(self, group, seat, random, size):
        self.group = group
        self.seat = seat
        self.random = random
        self.scalps = random.random() < 0.4
        self.sizes = random.choice(([size], range(100, 2 * size, 100)))
        self.seconds = random.choice((30, 60) if self.scalps else (6, 20, 60))
        self.held = None

    def act(self):
        if self.held:
            side, qty = OPPOSITE[self.held[0]], self.held[1]
            self.held = None
        else:
            side, qty = self.random.choice(SIDES), self.random.choice(self.sizes)
            self.held = (side, qty) if self.scalps else None
        self.group.order(self.seat, side, "market", qty, terms=IOC)


def play_honestly(group, seed, makers=1, until="15:59"):
    """The first seats make a market and the others take, each at its own pace and often in the same size."""
    random = Random(seed)
    traders = []
    for number, seat in enumerate(group.seats):
        habit = Maker if number < makers else Taker
        traders.append(habit(group, seat, random, random.choice((500, 1_000, 1_000, 2_000))))
    turns = []
    for number, trader in enumerate(traders):
        time = group.room.round.time
        while (time := time + round(random.uniform(0.5, 1.5) * trader.seconds) * SECOND) < at(until):
            turns.append((time, number))
    for time, number in sorted(turns):
        group.go_to(time)
        traders[number].act()
    return traders
