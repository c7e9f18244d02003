"""A learner going through a lesson. The engine marks every answer."""

import operator
from collections.abc import Callable, Iterator, Sequence
from copy import copy
from dataclasses import replace
from itertools import islice, product
from typing import Any, NamedTuple

from engine.files.scenarios.lesson_figures import CHOICES, YOURS, Goal, LessonFigure, Value
from engine.files.scenarios.lessons import Lesson, LessonStep
from engine.model.commands import PLAIN, SIDES, UNPRICED_TYPES, NewOrder, Terms
from engine.model.participants import DEFAULT_BROKER
from engine.model.phrases import Phrase, phrase
from engine.model.prices import nearest_tick
from engine.model.times import Time
from engine.simulation.scenario import Scenario
from engine.simulation.state import Action
from engine.teaching.measures import measure
from engine.teaching.reasons import reasons
from engine.teaching.scene import LessonScene
from engine.teaching.wording import target_of

_COMPARE = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_MOST_TRIALS = 3_000


class Verdict(NamedTuple):
    right: bool
    reasons: Sequence[Phrase]
    answer: Value = None  # to a prediction, the right one
    given: Value = None
    order: NewOrder | None = None
    missed: Sequence[tuple[Goal, Value]] = ()  # each goal that the order missed, and what came about instead
    revealed: bool = False  # the engine gave the answer or the order, and the learner none
    passed_over: bool = False  # and only because later steps need an order


class Attempt:
    def __init__(self, lesson: Lesson, scenario: Scenario) -> None:
        self.steps = lesson.steps
        self.scenario = scenario
        self.place = 0
        self.verdicts: dict[int, Verdict] = {}
        self.first_tries: dict[int, bool] = {}
        self.answered = False  # the learner has tried a question, and not only had answers revealed

    @property
    def step(self) -> LessonStep:
        return self.steps[self.place]

    @property
    def verdict(self) -> Verdict | None:
        return self.verdicts.get(self.place)

    @property
    def settled(self) -> bool:
        """The learner may go on. A wrong prediction is explained and done with; a wrong order is tried again."""
        verdict = self.verdict
        return not self.step.is_question or (verdict is not None and (verdict.right or verdict.order is None))

    @property
    def score(self) -> tuple[int, int]:
        """Right at the first try, out of all the questions."""
        return sum(self.first_tries.values()), sum(step.is_question for step in self.steps)

    @property
    def before(self) -> LessonScene:
        """The market as the step begins."""
        sent = (each.order for place, each in sorted(self.verdicts.items()) if place < self.place and each.order)
        return LessonScene(self.scenario, tuple(sent), self.step.at)

    def after(self, order: NewOrder | None = None) -> LessonScene:
        before = self.before
        return LessonScene(self.scenario, before.sent + ((order,) if order else ()), self.step.then)

    @property
    def scene(self) -> LessonScene:
        """The market that the learner should be looking at."""
        order = self.verdict.order if self.verdict else None
        if self.verdict and self.settled:
            return self.after(order)
        return replace(self.after(order), time=self.step.at)

    @property
    def orders(self) -> list[NewOrder]:
        """Those sent so far, and those that arrive before the step's answer is measured."""
        return [order for order in self.scene.orders.values() if order.time <= self.step.then]

    def choices(self) -> Sequence[Value]:
        """Empty where the answer is a number."""
        ask = self.step.ask
        if ask is None or ask.unit != "order":
            return CHOICES.get(ask.unit, ()) if ask else ()
        scene = self.after().as_asked(ask)
        asked = scene.orders.get(scene.id_of(str(ask.arguments[0])))
        others = [id for id, order in scene.orders.items() if order.time <= scene.time and order is not asked]
        opposite = [id for id in others if asked is None or scene.orders[id].side != asked.side]
        answer = measure(self.after(), ask)
        return opposite if answer in opposite else [*others, *([] if answer in others else [answer])]

    def refusal(self, action: Action, now: Time) -> Phrase | None:
        """A lesson takes one new order, at the step that asks for it."""
        if not self.step.goals:
            return phrase("lesson.not_now")
        if self.verdict:
            return phrase("lesson.sent_already")
        if not isinstance(action, NewOrder):
            return phrase("lesson.one_order")
        return phrase("lesson.go_to", at=self.step.at) if now != self.step.at else None

    def mark(self, given: Value) -> Verdict:
        """Keeps nothing. What the other reading of TMX's texts would give (7.3) is a sound answer too."""
        ask = self.step.ask
        scene = self.after()
        assert ask
        answer = measure(scene, ask)
        if given == answer:
            return Verdict(True, reasons(scene, ask), answer, given)
        reading = self.scenario.rulebook.allocation
        other = replace(ask, under="literal" if reading == "ranked" else "ranked")
        sound = ask.under is None and given == measure(scene, other)
        return Verdict(sound, reasons(scene, ask, None if sound else given), answer, given)

    def predict(self, given: Value) -> Verdict:
        self.answered = True
        return self._keep(self.mark(given))

    def reveal(self, progress: Callable[[float], None] = lambda _: None) -> Verdict | None:
        """The engine answers, which scores nothing. None if it finds no order that meets the goals."""
        if self.step.ask:
            verdict = self.mark(measure(self.after(), self.step.ask))
        elif order := self.solution(progress):
            self.try_again()
            verdict = self._judge(order)
        else:
            return None
        self.first_tries.setdefault(self.place, False)
        return self._keep(verdict._replace(revealed=True))

    def needs_orders_for(self, place: int) -> bool:
        return any(self._lacks_order(earlier) for earlier in range(min(place, len(self.steps))))

    def go_to(self, place: int, progress: Callable[[float], None] = lambda _: None) -> None:
        """Later steps count on the learner's orders, so the engine sends those that are passed over."""
        tried = dict(self.first_tries)
        for earlier in range(place):
            self.place = earlier
            if self._lacks_order(earlier):
                found = self.reveal(progress)
                if found:
                    self._keep(found._replace(passed_over=True))
                else:
                    self.try_again()
        self.place = place
        self.first_tries = tried
        if self.verdict and self.verdict.passed_over:  # the learner has come back for it
            self.try_again()

    def twin(self) -> "Attempt":
        """For another thread."""
        twin = copy(self)
        twin.verdicts = dict(self.verdicts)
        twin.first_tries = dict(self.first_tries)
        return twin

    def _lacks_order(self, place: int) -> bool:
        return bool(self.steps[place].goals) and not (place in self.verdicts and self.verdicts[place].right)

    def send(self, order: NewOrder) -> Verdict:
        self.try_again()
        self.answered = True
        return self._keep(self._judge(order))

    def _judge(self, order: NewOrder) -> Verdict:
        scene = self.after(order)
        missed = list(self._missed(scene, self.after()))
        refusal = scene.refusal(order.id)
        outcomes = (goal.figure for goal, _ in missed if not _is_as_sent(goal))
        explained = [refusal.phrase] if refusal else reasons(scene, figure) if (figure := next(outcomes, None)) else ()
        return Verdict(not missed and not refusal, explained, order=order, missed=missed)

    def try_again(self) -> None:
        """Another order may change every later answer, so those go too."""
        gone = range(self.place, len(self.steps) if self.step.goals else self.place + 1)
        self.verdicts = {place: verdict for place, verdict in self.verdicts.items() if place not in gone}

    def given_fields(self) -> dict[str, Any]:
        """What the goals fix about the order itself: its side, type, qty or limit."""
        fixed = (goal for goal in self.step.goals if _is_as_sent(goal) and goal.comparison == "=")
        return {goal.figure.name: target_of(goal, self.after()) for goal in fixed}

    def solution(self, progress: Callable[[float], None] = lambda _: None) -> NewOrder | None:
        """An order that meets the goals, found by trying the sizes, prices and brokers that are in the book."""
        without = self.after()
        for order in islice(self._candidates(), _MOST_TRIALS):
            progress(0)
            scene = self.after(order)
            if not any(self._missed(scene, without)) and not scene.refusal(order.id):
                return order
        return None

    def _candidates(self) -> Iterator[NewOrder]:
        before = self.before
        fixed = self.given_fields()
        orders = list(before.orders.values())
        exchange = before.exchange
        lot = exchange.book.lot
        blank = before.run().new_order("buy", "moc", 1)
        sizes = [before.latest_message.qty or lot, lot, *sorted({order.qty for order in orders}, reverse=True)]
        prices = dict.fromkeys([nearest_tick(exchange.reference), *(order.price for order in orders if order.price)])
        senders = dict.fromkeys([(DEFAULT_BROKER, PLAIN), *((order.broker, order.terms) for order in orders)])
        for (broker, terms), qty, price, type, side in product(
            senders,
            [fixed["qty"]] if "qty" in fixed else dict.fromkeys(sizes),
            [fixed["limit"]] if "limit" in fixed else [None, *prices],
            [fixed["type"]] if "type" in fixed else ("moc", "loc", "limit"),
            [fixed["side"]] if "side" in fixed else SIDES,
        ):
            terms = Terms(stp=terms.stp, stp_key=terms.stp_key) if terms.stp else PLAIN
            order = replace(blank, side=side, type=type, qty=qty, price=price, broker=broker, terms=terms)
            if side and qty and (price is None) == (type in UNPRICED_TYPES) and not exchange.check(order):
                yield order

    def _missed(self, scene: LessonScene, without: LessonScene) -> Iterator[tuple[Goal, Value]]:
        for goal in self.step.goals:
            found = measure(scene, goal.figure)
            target = target_of(goal, without)
            if goal.comparison == "=":
                met = found == target
            else:
                met = isinstance(found, int) and isinstance(target, int) and _COMPARE[goal.comparison](found, target)
            if not met:
                yield goal, found

    def _keep(self, verdict: Verdict) -> Verdict:
        self.verdicts[self.place] = verdict
        self.first_tries.setdefault(self.place, verdict.right)
        return verdict


def _is_as_sent(goal: Goal) -> bool:
    return goal.figure in (LessonFigure(name, (YOURS,)) for name in ("side", "type", "qty", "limit"))
