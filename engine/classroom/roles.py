"""What each seat is to do. The class as a whole brings the same shares, however many people are in it."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache

from engine.files.saved.seating import Assignment, Role
from engine.model.participants import DEFAULT_BROKER
from engine.model.phrases import Phrase, Text, phrase
from engine.model.rulebooks import Instrument
from engine.simulation.scenario import Scenario, Task
from engine.tasks.breaches import FAIR_MULTIPLE
from engine.tasks.score import typical_order
from engine.words.catalogue import in_both

DEALT: tuple[Role, ...] = ("buyer", "offsetter", "seller")

# What all the seats in a role must trade together, as a multiple of the stock's typical order.
_TYPICAL_ORDERS = {"buyer": 110, "offsetter": 60, "seller": 50}
_FEWEST_IN_A_ROLE = 2  # a smaller class is sized as if it had that many
_FULL_TASKS = 5  # a larger class shares this many copies of the scenario's task
_BROKERS_DEALT = 3
_SIGNIFICANT_FIGURES = 2  # of a size, in board lots
_OVERNIGHT_BPS = Fraction(100)


def can_deal(scenario: Scenario) -> bool:
    """Roles need a closing call, and simulated traders to size them by."""
    return _stock(scenario) is not None


def deals_by_default(scenario: Scenario) -> bool:
    return scenario.task is None and can_deal(scenario)


def role_title(role: Role) -> Phrase:
    return phrase(f"classroom.role.{role}")


def _stock(scenario: Scenario) -> Instrument | None:
    """Returns the first equity with simulated traders."""
    for instrument in scenario.instruments:
        if instrument.kind == "equity" and instrument.symbol in scenario.markets:
            return instrument
    return None


class Dealer:
    """Gives out the roles if they are `dealt`, and otherwise shares of the scenario's own task."""

    def __init__(self, scenario: Scenario, dealt: bool, round: int) -> None:
        self._scenario = scenario
        self._stock = _stock(scenario) if dealt else None
        turn = (round - 1) % len(DEALT)  # so that everybody has had each role after three rounds
        self._roles = DEALT[turn:] + DEALT[:turn]

    def place(self, others: Iterable[Assignment]) -> Assignment:
        """Chooses the role with the fewest seats, then the broker with the fewest in it. The task comes later."""
        if self._stock is None:
            task = self._scenario.task
            if task is None:
                return Assignment(role=None, broker=DEFAULT_BROKER, task=None)
            return Assignment("task", task.broker, task=None)
        seated = Counter((part.role, part.broker) for part in others)
        brokers = self._scenario.markets[self._stock.symbol].brokers[:_BROKERS_DEALT]

        def seats_in(role: Role) -> int:
            return sum(seated[role, broker] for broker in brokers)

        role = min(self._roles, key=seats_in)
        broker = min(brokers, key=lambda broker: seated[role, broker])
        return Assignment(role, broker, task=None)

    def task(self, role: Role | None, broker: str, people: int) -> Task | None:
        if self._stock is not None and role is not None:
            return self._dealt_task(self._stock, role, broker, people)
        if self._scenario.task is None:
            return None
        return self._share_of(self._scenario.task, people)

    def _dealt_task(self, stock: Instrument, role: Role, broker: str, people: int) -> Task:
        seats_in_role = max(Fraction(people, len(DEALT)), Fraction(_FEWEST_IN_A_ROLE))
        shares_in_role = _TYPICAL_ORDERS[role] * typical_order(self._scenario, stock)
        qty = _rounded(shares_in_role / seats_in_role, stock.lot)
        task = Task(Text(), stock.symbol, side=None, qty=qty, max_position=qty, broker=broker)
        if role == "buyer":
            task = replace(task, side="buy", benchmark="close")
        elif role == "offsetter":
            task = replace(task, benchmark="close", unfilled_bps=_OVERNIGHT_BPS)
        else:
            task = replace(task, side="sell")
        return replace(task, brief=_brief(f"classroom.brief.{role}", qty, stock.symbol, int(task.unfilled_bps)))

    def _share_of(self, whole: Task, people: int) -> Task:
        task = whole
        brief = whole.brief
        texts = [Text(en=brief.en or brief.fr, fr=brief.fr or brief.en)]
        if people > _FULL_TASKS and whole.symbol in self._scenario.markets:
            task = self._scaled(whole, Fraction(_FULL_TASKS, people))
            texts.append(_brief("classroom.brief.shared", task.qty or task.max_position or 0, task.symbol))
        if task.max_position is None:
            texts.append(_brief("classroom.brief.fair", FAIR_MULTIPLE, task.symbol))
        english = " ".join(text.en for text in texts)
        french = " ".join(text.fr for text in texts)
        return replace(task, brief=Text(english.strip(), french.strip()))

    def _scaled(self, whole: Task, scale: Fraction) -> Task:
        lots = {instrument.symbol: instrument.lot for instrument in self._scenario.instruments}

        def scaled(qty: int, symbol: str = whole.symbol) -> int:
            return min(qty, _rounded(qty * scale, lots[symbol]))

        return replace(
            whole,
            qty=scaled(whole.qty),
            max_order=None if whole.max_order is None else scaled(whole.max_order),
            max_position=None if whole.max_position is None else scaled(whole.max_position),
            legs=tuple(replace(leg, qty=scaled(leg.qty, leg.symbol)) for leg in whole.legs),
        )


def _rounded(shares: Fraction, lot: int) -> int:
    """Returns the shares in a round number of board lots, and at least one lot."""
    lots = max(1, round(shares / lot))
    spare_digits = max(0, len(str(lots)) - _SIGNIFICANT_FIGURES)
    return round(lots, -spare_digits) * lot


@lru_cache(maxsize=64)
def _brief(key: str, qty: int, symbol: str, bps: int = 0) -> Text:
    return in_both(Phrase(key, {"qty": qty, "symbol": symbol, "bps": bps}))
