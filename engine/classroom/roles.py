"""What each seat is to do. The class as a whole brings the same shares, however many people are in it."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache

from engine.files.saved.seating import Assignment, Role
from engine.model.phrases import Phrase, Text, phrase
from engine.model.rulebooks import Instrument
from engine.simulation.scenario import Scenario, Task
from engine.tasks.score import typical_order
from engine.words import LANGUAGES
from engine.words.catalogue import in_both

DEALT: tuple[Role, ...] = ("buyer", "offsetter", "seller")
FAIR_MULTIPLE = 2  # of a task with no position limit: holding more is speculating with the class's close

_TYPICAL_ORDERS = {"buyer": 110, "offsetter": 60, "seller": 50}  # for all the seats in that role together
_FEWEST_IN_A_ROLE = 2
_FULL_TASKS = 5  # more people than this share that many of the scenario's task
_BROKERS = 3
_USUAL_BROKER = "07"
_OVERNIGHT_BPS = Fraction(100)


def can_deal(scenario: Scenario) -> bool:
    """Roles need a closing call, and simulated traders to size them by."""
    return _stock(scenario) is not None


def deals_by_default(scenario: Scenario) -> bool:
    return scenario.task is None and can_deal(scenario)


def role_title(role: Role) -> Phrase:
    return phrase(f"classroom.role.{role}")


def _stock(scenario: Scenario) -> Instrument | None:
    return next(
        (each for each in scenario.instruments if each.kind == "equity" and each.symbol in scenario.markets), None
    )


class Dealer:
    def __init__(self, scenario: Scenario, dealt: bool, round: int) -> None:
        self._scenario = scenario
        self._stock = _stock(scenario) if dealt else None
        turn = (round - 1) % len(DEALT)  # so that everybody has had each role after three rounds
        self._order = DEALT[turn:] + DEALT[:turn]

    def place(self, others: Iterable[Assignment]) -> Assignment:
        """A role that has the fewest seats, at the broker that has the fewest in that role. It has no task yet."""
        task = self._scenario.task
        if self._stock is None:
            return Assignment("task", task.broker, None) if task else Assignment(None, _USUAL_BROKER, None)
        seated = Counter((part.role, part.broker) for part in others)
        brokers = self._scenario.markets[self._stock.symbol].brokers[:_BROKERS]
        role = min(self._order, key=lambda role: sum(seated[role, broker] for broker in brokers))
        return Assignment(role, min(brokers, key=lambda broker: seated[role, broker]), None)

    def task(self, role: Role | None, broker: str, people: int) -> Task | None:
        if self._stock is None or role is None:
            return self._scenario.task and self._share_of(self._scenario.task, people)
        symbol = self._stock.symbol
        seats = Fraction(max(people, _FEWEST_IN_A_ROLE * len(DEALT)), len(DEALT))
        qty = _rounded(
            Fraction(_TYPICAL_ORDERS[role] * typical_order(self._scenario, self._stock)) / seats, self._stock.lot
        )
        task = Task(Text(), symbol, None, qty, max_position=qty, broker=broker)
        if role == "offsetter":
            task = replace(task, benchmark="close", unfilled_bps=_OVERNIGHT_BPS)
        else:
            task = replace(task, side="buy", benchmark="close") if role == "buyer" else replace(task, side="sell")
        return replace(task, brief=_brief(f"classroom.brief.{role}", qty, symbol, int(task.unfilled_bps)))

    def _share_of(self, whole: Task, people: int) -> Task:
        scenario = self._scenario
        notes = []
        task = whole
        if people > _FULL_TASKS and whole.symbol in scenario.markets:
            lots = {each.symbol: each.lot for each in scenario.instruments}

            def share(qty: int, symbol: str = whole.symbol) -> int:
                return min(qty, _rounded(Fraction(qty * _FULL_TASKS, people), lots[symbol]))

            task = replace(
                whole,
                qty=share(whole.qty),
                max_order=whole.max_order and share(whole.max_order),
                max_position=whole.max_position and share(whole.max_position),
                legs=tuple(replace(leg, qty=share(leg.qty, leg.symbol)) for leg in whole.legs),
            )
            notes.append(_brief("classroom.brief.shared", task.qty or task.max_position or 0, task.symbol))
        if task.max_position is None:
            notes.append(_brief("classroom.brief.fair", FAIR_MULTIPLE, task.symbol))
        own = Text(whole.brief.en or whole.brief.fr, whole.brief.fr or whole.brief.en)
        texts = [own, *notes]
        return replace(task, brief=Text(*(" ".join(getattr(t, each) for t in texts).strip() for each in LANGUAGES)))


def _rounded(shares: Fraction, lot: int) -> int:
    """Board lots, to two figures, and at least one."""
    lots = max(1, round(shares / lot))
    return round(lots, min(0, 2 - len(str(lots)))) * lot


@lru_cache(maxsize=64)
def _brief(key: str, qty: int, symbol: str, bps: int = 0) -> Text:
    return in_both(Phrase(key, {"qty": qty, "symbol": symbol, "bps": bps}))
