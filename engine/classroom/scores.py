"""How each seat did, among the seats in the same role, and how a bundled strategy does in that role."""

from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from itertools import accumulate
from typing import NamedTuple

from engine.book.record import Fill
from engine.classroom.roles import DEALT, FAIR_MULTIPLE
from engine.classroom.round import Round
from engine.classroom.seats import Seat
from engine.files.saved.runs import SavedRun
from engine.files.saved.seating import Assignment, Role, Seating
from engine.model.commands import SIGN
from engine.model.events import Event, Trade
from engine.model.participants import guest_of
from engine.model.phrases import Phrase, phrase
from engine.model.prices import Price, tick_size
from engine.model.times import MINUTE
from engine.simulation.run import Run
from engine.simulation.scenario import Scenario, Task
from engine.simulation.state import Action
from engine.strategies.driver import Driver
from engine.strategies.script import Script
from engine.strategies.strategy import read_strategy
from engine.tasks.conduct import conduct
from engine.tasks.position import closing_price, mark, position
from engine.tasks.score import AnyScore, Score, arrival_price, judged_by, score_of, total, typical_order
from engine.tasks.session import Session

_ROLES: tuple[Role | None, ...] = (*DEALT, "task", None)
_SLIP = 0.1  # of a task, the wrong way: more is no slip of the finger
_FAVOUR_PERCENT = 2
_FAVOUR_TICKS = 5
_PAR_SEAT = "par"
_PAR_STRATEGIES = {"tracking": "moc", "arrival": "split", "profit": "offset"}


class Par(NamedTuple):
    strategy: str  # a bundled name
    score: AnyScore

    @property
    def traded(self) -> bool:
        return bool(self.score.done)


@dataclass(frozen=True, slots=True)
class SeatStanding:
    seat: str
    name: str
    part: Assignment
    position: int  # net shares, over all symbols
    score: AnyScore | None  # None with no task
    traded: bool  # it has a fill
    place: int | None = None  # in its role; equal scores share one
    of: int = 0


def measure(task: Task) -> str:
    """What its score is: `arrival`, `tracking`, or `profit`."""
    return judged_by(task) if task.side else "profit"


def shown_bps(score: AnyScore) -> float:
    """The score as people are told it: a cost or a distance, or a profit, which is the one that is better higher."""
    return score.benchmark_bps if score.task.side else 0.0 - score.benchmark_bps


def score_seat(round: Round, seat: str, *, judged: bool = True) -> AnyScore | None:
    """As it stands. Unless it is `judged`, it has no remarks, and so costs little and tells nothing of open orders."""
    task = round.parts[seat].task
    if task is None:
        return None
    legs = [_score_leg(round, seat, leg, judged) for leg in task.parts]
    return total(replace(round.scenario, task=task), legs) if task.legs else legs[0]


def _score_leg(round: Round, seat: str, task: Task, judged: bool) -> Score:
    exchange = round.exchange(task.symbol)
    view = exchange.view(seat)
    # Until the call, what looks undone may be in a hidden order, so the fills are valued at the market and no more.
    terms = task if round.closed else replace(task, unfilled_bps=Fraction(0))
    score = Score(terms, position(view.fills), arrival_price(view, round.start), mark(view), bool(closing_price(view)))
    if not judged:
        return score
    events = [event for event in round.blotters[seat].events if event.symbol == task.symbol]
    flags = conduct(task, exchange, seat, typical_order(round.scenario, view.instrument), events)
    return replace(score, flags=flags, breaches=(*_overreach(task, view.fills), *_favours(score, events)))


def _overreach(task: Task, fills: Sequence[Fill]) -> Iterator[Phrase]:
    """A score is in basis points of the task, so a position beyond the task would multiply it."""
    held = [0, *accumulate(SIGN[fill.side] * fill.qty for fill in fills)]
    peak = max(map(abs, held))
    most = task.max_position or FAIR_MULTIPLE * task.qty
    if peak > most:
        yield phrase("task.breach.position", reach=peak, most=most)
    if task.side and (wrong := max(-SIGN[task.side] * shares for shares in held)) > _SLIP * task.qty:
        yield phrase("classroom.breach.wrong_way", qty=wrong)


def _favours(score: Score, events: Iterable[Event]) -> Iterator[Phrase]:
    """One seat could otherwise hand another the round, by trading with it far from the market."""
    low, high = sorted((score.arrival, score.close))
    trades = {event.number: event for event in events if isinstance(event, Trade) and not event.tier}
    far = [
        trade.qty
        for trade in trades.values()
        if guest_of(trade.buy or "") and guest_of(trade.sell or "")
        and not low - _leeway(low) <= trade.price <= high + _leeway(high)
    ]  # fmt: skip
    if far:
        yield phrase("classroom.breach.favour", qty=sum(far), percent=_FAVOUR_PERCENT)


def _leeway(price: Price) -> Price:
    return max(price * _FAVOUR_PERCENT // 100, _FAVOUR_TICKS * tick_size(price))


def standings(round: Round, seats: Iterable[Seat], scored: Callable[[str], AnyScore | None]) -> list[SeatStanding]:
    """Role by role, the best first. A seat with a remark comes after every clean one, and then those with no place."""
    found = []
    for seat in seats:
        if part := round.parts.get(seat.id):
            fills = [fill for symbol in round.run.symbols for fill in round.view(symbol, seat.id).fills]
            shares = sum(SIGN[fill.side] * fill.qty for fill in fills)
            found.append(SeatStanding(seat.id, seat.name, part, shares, scored(seat.id), bool(fills)))
    by_role = ([each for each in found if each.part.role == role] for role in _ROLES)
    return [each for alike in by_role for each in _placed(alike, round.closed)]


def saved_standings(saved: SavedRun, seating: Seating) -> tuple[list[SeatStanding], bool]:
    """Of a saved round, and whether it had closed. It plays a run of its own, so any thread may call it."""
    round = Round.from_saved(saved, seating)
    seats = [Seat(each.id, each.name) for each in seating.seats if not each.removed]
    return standings(round, seats, partial(score_seat, round)), round.closed


def _placed(alike: Sequence[SeatStanding], closed: bool) -> list[SeatStanding]:
    """Doing nothing earns no place. Nor is there any for the distance from a close that is still to come."""
    keys = {
        each.seat: _rank_key(each.score)
        for each in alike
        if each.score and each.traded and (closed or measure(each.score.task) != "tracking")
    }
    ranked = sorted(keys.values())
    placed = (
        replace(each, place=bisect_left(ranked, keys[each.seat]) + 1 if each.seat in keys else None, of=len(ranked))
        for each in alike
    )
    return sorted(placed, key=lambda each: (each.place is None, each.place or 0, not each.traded))


def _rank_key(score: AnyScore) -> tuple[bool, float]:
    """Two scores that are shown alike share a place."""
    return score.rank_key[0], round(score.benchmark_bps, 1)


def par_tasks(round: Round) -> dict[Role, Task]:
    """For each role that somebody had, at the size of those who were dealt it as the clock started."""
    brokers = {part.role: part.broker for part in reversed(round.parts.values()) if part.role}
    return {role: task for role, broker in brokers.items() if (task := round.dealer.task(role, broker, round.people))}


def play_par(scenario: Scenario, commands: Sequence[Action], task: Task, go_on: Callable[[], object]) -> Par:
    """The strategy takes one more seat in a replay of the class's close. `go_on` may raise to cancel.

    It shares nothing with the round, so any thread may call it.
    """
    name = _PAR_STRATEGIES[measure(task)]
    scenario = replace(scenario, task=task)
    scores = []
    for leg in task.parts:
        whole = Run(scenario, commands, rewindable=False)
        run = Run(scenario.only(leg.symbol), rewindable=False)
        others = (replace(each, symbol=leg.symbol) for each in whole.commands_in(leg.symbol))
        driver = Driver(Session(run, _PAR_SEAT), Script(read_strategy(name)), others=others)
        while closing_price(run.view()) is None:
            go_on()
            driver.advance(run.time + MINUTE)
        scores.append(score_of(leg, run, _PAR_SEAT))
    return Par(name, total(scenario, scores))
