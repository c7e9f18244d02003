"""The shares that rested at each price at earlier moments, which the exchange does not keep."""

from itertools import zip_longest
from typing import NamedTuple

from engine.analysis.hidden_book import hidden_side
from engine.exchange.exchange import Exchange
from engine.model.commands import Side
from engine.model.prices import Price
from engine.model.times import END_OF_DAY, SECOND, Time
from engine.model.totals import add_to
from engine.simulation.run import Run

Levels = tuple[dict[Price, int], dict[Price, int]]  # buys, sells
_STRIDE = 10 * SECOND


class Sounding(NamedTuple):
    """The book's depth at one moment."""

    displayed: Levels
    everything: Levels  # with reserves, dark orders and priced closing orders: for the Trainer view alone


def _everything(exchange: Exchange, side: Side) -> dict[Price, int]:
    hidden = hidden_side(exchange, side)
    totals = dict(exchange.book.ladders[side].shown)
    for levels in (hidden.loc, hidden.pegged_loc, hidden.offsets, hidden.reserves, hidden.dark, hidden.pegs):
        for price, qty in levels.items():
            add_to(totals, price, qty)
    return totals


def sound(exchange: Exchange) -> Sounding:
    book = exchange.book
    return Sounding(
        displayed=(dict(book.bids.shown), dict(book.asks.shown)),
        everything=(_everything(exchange, "buy"), _everything(exchange, "sell")),
    )


class Sounder:
    """Measures a run's past depth on a copy of it, so that it also covers moments that the user jumped over."""

    def __init__(self, run: Run, symbol: str) -> None:
        self.run = run
        self.symbol = symbol
        self.soundings: dict[Time, Sounding] = {}
        self._twin = run.copy(rewindable=True)
        script = run.scenario.script
        self._reached = min(run.scenario.begins, script[0].time if script else END_OF_DAY)

    def follow(self) -> None:
        """Copies the run's latest commands, and forgets the soundings that they make out of date."""
        if self._twin.commands is self.run.commands:
            return
        changed_from = self._first_difference()
        self.soundings = {time: sounding for time, sounding in self.soundings.items() if time < changed_from}
        self._reached = min(self._reached, changed_from)
        self._twin.resume(self.run.branch)

    def _first_difference(self) -> Time:
        """Returns the time of the earliest command in which the run and its copy differ."""
        times = []
        for old, new in zip_longest(self._twin.commands, self.run.commands):
            if old != new:
                times += [command.time for command in (old, new) if command]
        return min(times, default=END_OF_DAY)

    def work_towards(self, time: Time) -> None:
        """Plays the copy one short step toward that time. Repeat it until `soundings` has that time."""
        self._reached = min(time, self._reached + _STRIDE)
        self._twin.seek(self._reached)
        exchange = self._twin.exchange(self.symbol)
        if self._reached == time:
            self.soundings[time] = sound(exchange)
