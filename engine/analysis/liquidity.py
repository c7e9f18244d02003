"""The shares that rested at each price at earlier moments, which the exchange does not keep."""

from collections.abc import Iterable, Mapping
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
    displayed: Levels
    everything: Levels  # with reserves, dark orders and priced closing orders: for the Trainer view alone


def _added(parts: Iterable[Mapping[Price, int]]) -> dict[Price, int]:
    totals: dict[Price, int] = {}
    for levels in parts:
        for price, qty in levels.items():
            add_to(totals, price, qty)
    return totals


def sound(exchange: Exchange) -> Sounding:
    def everything(side: Side, shown: Mapping[Price, int]) -> dict[Price, int]:
        hidden = hidden_side(exchange, side)
        return _added((shown, hidden.loc, hidden.pegged_loc, hidden.offsets, hidden.reserves, hidden.dark, hidden.pegs))

    bids = exchange.book.bids.shown
    asks = exchange.book.asks.shown
    return Sounding((dict(bids), dict(asks)), (everything("buy", bids), everything("sell", asks)))


class Sounder:
    """Follows a run on a copy of its own, so that it also knows the moments that the user jumped over."""

    def __init__(self, run: Run, symbol: str) -> None:
        self.run = run
        self.symbol = symbol
        self.soundings: dict[Time, Sounding] = {}
        self._twin = run.copy(rewindable=True)
        script = run.scenario.script
        self._reached = min(run.scenario.begins, script[0].time if script else END_OF_DAY)

    def follow(self) -> None:
        """Takes up the run's commands, and forgets the moments that they change."""
        if self._twin.commands is self.run.commands:
            return
        pairs = zip_longest(self._twin.commands, self.run.commands)
        changed = (each.time for pair in pairs if pair[0] != pair[1] for each in pair if each)
        parting = min(changed, default=END_OF_DAY)
        self.soundings = {time: each for time, each in self.soundings.items() if time < parting}
        self._reached = min(self._reached, parting)
        self._twin.resume(self.run.branch)

    def work_towards(self, time: Time) -> None:
        """One short step. Repeat it until `soundings` has that time."""
        self._reached = min(time, self._reached + _STRIDE)
        self._twin.seek(self._reached)
        exchange = self._twin.exchange(self.symbol)
        if self._reached == time:
            self.soundings[time] = sound(exchange)
