"""How a run did against its task.

Whatever separates the position from the task's size is settled at the close, and charged `unfilled_bps` on top.
That one rule covers shares left undone, too many shares, the wrong side, and a for-profit position left open.
"""

from bisect import bisect_left
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from typing import Literal, get_args

from engine.exchange.public import PublicView
from engine.model.commands import MAX_QTY, SIGN, Side
from engine.model.participants import HOST
from engine.model.phrases import Phrase, Text, phrase
from engine.model.prices import Price
from engine.model.rulebooks import Instrument
from engine.model.times import END_OF_DAY, Time
from engine.simulation.run import Run
from engine.simulation.scenario import Scenario, Task
from engine.simulation.state import BY_TIME
from engine.simulation.stock import public_size
from engine.tasks.conduct import Flag, conduct
from engine.tasks.limits import breaches
from engine.tasks.position import Position, closing_price, mark, position
from engine.tasks.values import RehearsalError, one_of, to_side

BASIS_POINTS = 10_000
_SHOWS = 0.05  # basis points: less would be written as 0.0
_MOST_NAMED = 3
_LOTS_IN_AN_ORDER = 10  # typically, where no simulated traders set the scale
Measure = Literal["arrival", "close", "tracking"]
MEASURES: tuple[Measure, ...] = get_args(Measure)


class _Judged:
    """What a score of one symbol and a score of a basket have in common."""

    __slots__ = ()
    task: Task
    breaches: tuple[Phrase, ...]
    flags: tuple[Flag, ...]

    def bps(self, measure: Measure) -> float:
        raise NotImplementedError

    @property
    def remarks(self) -> list[Phrase]:
        """All that is held against the run."""
        return [*(flag.reason for flag in self.flags), *self.breaches]

    @property
    def benchmark_bps(self) -> float:
        """The figure that the task is judged by. For profit, it is the loss in basis points of the task's size."""
        return self.bps(judged_by(self.task))

    @property
    def rank_key(self) -> tuple[bool, float]:
        """Sorts the best first, and any flag or breach after every clean run."""
        return bool(self.flags or self.breaches), self.benchmark_bps


@dataclass(frozen=True, slots=True)
class Score(_Judged):
    """Costs are positive when worse, and include the charge. Money is in price units."""

    task: Task
    position: Position
    arrival: Price
    close: Price  # the reference price, until `final`
    final: bool  # the close is known
    breaches: tuple[Phrase, ...] = ()
    flags: tuple[Flag, ...] = ()

    @property
    def done(self) -> int:
        return self.position.done(self.task)

    @property
    def undone(self) -> int:
        """Shares still to trade; negative when overfilled. For profit, the position left open."""
        return self.task.qty - self.done if self.task.side else abs(self.position.shares)

    @property
    def charge(self) -> int:
        return round(abs(self.undone) * self.close * self.task.unfilled_bps / BASIS_POINTS)

    @property
    def profit(self) -> int:
        """Against the close, after the charge."""
        return self.position.profit(self.close) - self.charge

    @property
    def arrival_bps(self) -> float:
        return self._cost_bps(self.arrival)

    @property
    def close_bps(self) -> float:
        return self._cost_bps(self.close)

    @property
    def tracking_bps(self) -> float:
        """The distance from the close, either way, and the charge: for an index fund, beating the close is an error."""
        return self._in_bps(abs(self.position.profit(self.close)) + self.charge, self.close)

    def bps(self, measure: Measure) -> float:
        return {"arrival": self.arrival_bps, "close": self.close_bps, "tracking": self.tracking_bps}[measure]

    @property
    def fill_percent(self) -> float:
        """For profit, a round trip of the task's size is 100."""
        return 100 * self.done / task_size(self.task) / (1 if self.task.side else 2)

    @property
    def charge_phrase(self) -> Phrase:
        """States the charge: on what, at what rate, and how much."""
        values = {"qty": abs(self.undone), "bps": float(self.task.unfilled_bps), "charge": self.charge}
        if not self.undone:
            return phrase("task.charge.none")
        if not self.task.side:
            return Phrase("task.charge.open", values)
        if self.done < 0:
            return Phrase("task.charge.wrong_side", values)
        return Phrase("task.charge.undone" if self.undone > 0 else "task.charge.overfilled", values)

    def _cost_bps(self, benchmark: Price) -> float:
        target = SIGN[self.task.side] * self.task.qty if self.task.side else 0
        return self._in_bps(target * (self.close - benchmark) - self.profit, benchmark)

    def _in_bps(self, money: int, price: Price) -> float:
        return BASIS_POINTS * money / (task_size(self.task) * price)


@dataclass(frozen=True, slots=True)
class BasketScore(_Judged):
    """Each figure in basis points is the legs' own, weighted by their shares times their previous close."""

    task: Task
    legs: tuple[Score, ...]
    weights: tuple[float, ...]  # they add up to 1
    breaches: tuple[Phrase, ...]
    flags: tuple[Flag, ...]

    def bps(self, measure: Measure) -> float:
        return self.weighted(leg.bps(measure) for leg in self.legs)

    def weighted(self, figures: Iterable[float]) -> float:
        return sum(weight * figure for weight, figure in zip(self.weights, figures, strict=True))

    @property
    def costliest_phrase(self) -> Phrase:
        named = [
            phrase("task.legs.one", symbol=leg.task.symbol, bps=bps) for leg, bps in self.costliest() if bps >= _SHOWS
        ]
        if not named:
            return phrase("task.legs.none")
        listed = reduce(lambda before, last: phrase("task.legs.and", before=before, last=last), named[:_MOST_NAMED])
        return phrase("task.legs.costliest", count=len(named), legs=listed)

    def costliest(self) -> list[tuple[Score, float]]:
        """The legs, each with the basis points that it adds to the figure that judges the basket, the most first."""
        shares = [(leg, weight * leg.benchmark_bps) for leg, weight in zip(self.legs, self.weights, strict=True)]
        return sorted(shares, key=lambda share: -share[1])

    @property
    def final(self) -> bool:
        return all(leg.final for leg in self.legs)

    @property
    def done(self) -> int:
        return sum(leg.done for leg in self.legs)

    @property
    def fill_percent(self) -> float:
        return self.weighted(leg.fill_percent for leg in self.legs)

    @property
    def profit(self) -> int:
        return sum(leg.profit for leg in self.legs)

    @property
    def charge_phrase(self) -> Phrase:
        count = sum(bool(leg.undone) for leg in self.legs)
        charge = sum(leg.charge for leg in self.legs)
        if not count:
            return phrase("task.charge.none")
        return phrase("task.charge.legs", count=count, bps=float(self.task.unfilled_bps), charge=charge)


AnyScore = Score | BasketScore


def task_size(task: Task) -> int:
    """The shares that basis points are counted on."""
    return task.qty or task.max_position or 1


def judged_by(task: Task) -> Measure:
    return "tracking" if task.side and task.benchmark == "close" else task.benchmark


def task_of(scenario: Scenario) -> Task:
    if scenario.task is None:
        raise RehearsalError(phrase("strategy.value.no_task", name=scenario.name))
    return scenario.task


def with_task(scenario: Scenario, side: Side, qty: int, symbol: str | None = None) -> Scenario:
    """The scenario with a plain task in place of any that it has: trade so many shares, from its start."""
    symbols = tuple(each.symbol for each in scenario.instruments)
    if not 1 <= qty <= MAX_QTY:
        raise RehearsalError(phrase("strategy.value.range", name="qty", value=qty, least=1, most=MAX_QTY))
    chosen = one_of("symbol", symbol or next(iter(symbols), ""), symbols)
    return replace(scenario, task=Task(Text(), chosen, to_side(side), qty))


def task_start(scenario: Scenario) -> Time:
    starts = task_of(scenario).starts
    return scenario.begins if starts is None else starts


def arrival_price(view: PublicView, start: Time) -> Price:
    """The last midpoint before the task starts; with none, the last sale. No order sent for the task can move it."""
    if quotes := bisect_left(view.quotes, start, key=BY_TIME):
        quote = view.quotes[quotes - 1]
        return (quote.bid + quote.ask) // 2
    earlier = view.tape[: bisect_left(view.tape, start, key=BY_TIME)]
    return next((line.price for line in reversed(earlier) if line.sale), view.instrument.prev_close)


def score(run: Run, participant: str = HOST) -> AnyScore:
    """The run as it stands, with no replay. Finish it first for the whole day's score."""
    return total(run.scenario, [score_of(part, run, participant) for part in task_of(run.scenario).parts])


def score_of(task: Task, run: Run, participant: str = HOST) -> Score:
    """Against a task in one symbol."""
    view = run.view(task.symbol, participant)
    arrival = arrival_price(view, task_start(run.scenario))
    final = closing_price(view) is not None
    flags = conduct(task, run.exchange(task.symbol), participant, typical_order(run.scenario, view.instrument))
    broken = tuple(breaches(task, run, participant))
    return Score(task, position(view.fills), arrival, mark(view), final, broken, flags)


def typical_order(scenario: Scenario, instrument: Instrument) -> int:
    return public_size(scenario, instrument, END_OF_DAY) or _LOTS_IN_AN_ORDER * instrument.lot


def total(scenario: Scenario, parts: Sequence[Score]) -> AnyScore:
    """The score of the scenario's task, from those of its parts."""
    task = task_of(scenario)
    if not task.legs:
        return parts[0]
    prices = {each.symbol: each.prev_close for each in scenario.instruments}
    values = [leg.qty * prices[leg.symbol] for leg in task.legs]
    whole = sum(values)

    def named(leg: Score, remark: Phrase) -> Phrase:
        return phrase("task.in_leg", symbol=leg.task.symbol, remark=remark)

    flags = tuple(flag._replace(reason=named(leg, flag.reason)) for leg in parts for flag in leg.flags)
    broken = tuple(named(leg, breach) for leg in parts for breach in leg.breaches)
    return BasketScore(task, tuple(parts), tuple(value / whole for value in values), broken, flags)


def is_over(run: Run) -> bool:
    """Whether the task's closing prices are known. A basket's legs are not played to find out, so it may lag."""
    task = run.scenario.task
    if task is None or task.legs:
        return task is not None and all(run.has_closed(leg.symbol) for leg in task.legs)
    return closing_price(run.view(task.symbol)) is not None
