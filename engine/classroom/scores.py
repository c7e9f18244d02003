"""How each seat did, among the seats in the same role, and how a bundled strategy does in that role."""

from bisect import bisect_left
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate
from typing import NamedTuple

from engine.classroom.roles import DEALT, FAIR_MULTIPLE
from engine.classroom.round import Round
from engine.classroom.seats import Seat
from engine.files.saved.seating import Part, Role
from engine.model.commands import SIGN
from engine.model.phrases import phrase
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
_PAR_SEAT = "par"
_PAR_STRATEGIES = {"tracking": "moc", "arrival": "split", "profit": "offset"}


class Par(NamedTuple):
    strategy: str  # a bundled name
    score: AnyScore


@dataclass(frozen=True, slots=True)
class Standing:
    seat: str
    name: str
    part: Part
    position: int  # net shares, over all symbols
    score: AnyScore | None  # None with no task
    place: int | None = None  # in its role; equal scores share one
    of: int = 0


def measure(task: Task) -> str:
    """What its score is: `arrival`, `tracking`, or `profit`."""
    return judged_by(task) if task.side else "profit"


def score_seat(round: Round, seat: str, *, judged: bool = True) -> AnyScore | None:
    """As it stands. Unless it is `judged`, it has no remarks, and so costs little and tells nothing of open orders."""
    task = round.parts[seat].task
    if task is None:
        return None
    return total(replace(round.scenario, task=task), [_score_leg(round, seat, leg, judged) for leg in task.parts])


def _score_leg(round: Round, seat: str, task: Task, judged: bool) -> Score:
    exchange = round.exchange(task.symbol)
    view = exchange.view(seat)
    score = Score(task, position(view.fills), arrival_price(view, round.start), mark(view), bool(closing_price(view)))
    if not judged:
        return score
    events = (event for event in round.blotters[seat].events if event.symbol == task.symbol)
    flags = conduct(task, exchange, seat, typical_order(round.scenario, view.instrument), events)
    peak = max(map(abs, accumulate(SIGN[fill.side] * fill.qty for fill in view.fills)), default=0)
    most = task.max_position or FAIR_MULTIPLE * task.qty
    breaches = (phrase("task.breach.position", reach=peak, most=most),) if peak > most else ()
    return replace(score, flags=flags, breaches=breaches)


def standings(round: Round, seats: Iterable[Seat], *, judged: bool = True) -> list[Standing]:
    """Role by role, the best first. A seat with a remark comes after every clean one."""
    found = []
    for seat in seats:
        if part := round.parts.get(seat.id):
            shares = sum(position(round.view(symbol, seat.id).fills).shares for symbol in round.run.symbols)
            found.append(Standing(seat.id, seat.name, part, shares, score_seat(round, seat.id, judged=judged)))
    return [each for role in _ROLES for each in _placed([each for each in found if each.part.role == role])]


def _placed(alike: Sequence[Standing]) -> list[Standing]:
    keys = {each.seat: _rank_key(each.score) for each in alike if each.score}
    ranked = sorted(keys.values())
    placed = (
        replace(each, place=bisect_left(ranked, keys[each.seat]) + 1, of=len(ranked)) if each.score else each
        for each in alike
    )
    return sorted(placed, key=lambda each: each.place or 0)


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
    scenario, scores = replace(scenario, task=task), []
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
