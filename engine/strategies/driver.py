"""Trades a strategy in a run. The one driver serves batches and the window.

It stops the clock at the very instant of everything that the strategy is told, so how far each call of `advance`
goes, which is the playback speed, changes nothing.
"""

from bisect import bisect_right
from collections import deque
from collections.abc import Iterable
from dataclasses import replace

from engine.exchange.exchange import NEVER, Exchange
from engine.model.commands import NewOrder, Request
from engine.model.events import Rejected
from engine.model.participants import exchange_id
from engine.model.phrases import Phrase
from engine.model.rulebooks import Period
from engine.model.times import MILLISECOND, Time
from engine.simulation.run import Run
from engine.simulation.scenario import Shock, Task
from engine.simulation.state import Action
from engine.strategies.turn import ID_PREFIX, Briefing, Order, Player, Rejection, Turn, fill_of, message_of
from engine.tasks.position import position
from engine.tasks.score import arrival_price, task_of, task_start
from engine.tasks.session import Session
from engine.tasks.values import in_dollars_or_none
from engine.words import tell

DEFAULT_LATENCY = 10 * MILLISECOND


class Driver:
    """`latency` is from a decision to its arrival at the exchange. `others` are sent at their own times as it goes.

    `task` stands in for the scenario's own. The strategy trades as the session's participant, through its door.
    """

    def __init__(
        self,
        session: Session,
        player: Player,
        latency: Time = DEFAULT_LATENCY,
        start: Time = 0,
        others: Iterable[Action] = (),
        task: Task | None = None,
    ) -> None:
        self.session = session
        run = session.run
        self._task = task or task_of(run.scenario)
        self._arrives = task_start(replace(run.scenario, task=self._task))
        self.start = max(start, self._arrives)
        self.sent: list[Action] = []  # as they stand in `run.commands`
        self.before: tuple[Action, ...] | None = None  # the commands that came before its first turn
        self.rejections: list[Phrase] = []
        self._player = player
        self._latency = latency
        self._others = deque(others)
        # A directed freeze starts a period with no alarm.
        self._freezes = deque(
            each.time for each in run.scenario.script if isinstance(each, Shock) and each.kind == "freeze"
        )
        self._on_the_way: deque[tuple[Time, Request]] = deque()
        self._every: Time | None = None
        self._timer = NEVER
        self._period: Period | None = None  # None until the first turn
        self._prints = self._messages = self._position = 0
        self._last_trade = 0  # the number of the latest trade that it was told of
        self._fills = 0
        self._untold: list[Rejection] = []

    @property
    def run(self) -> Run:
        return self.session.run

    def advance(self, until: Time) -> None:
        """Goes forward. If the strategy fails, this raises StrategyFault, and the run stays at that instant."""
        run = self.run
        symbol = self._task.symbol
        while True:
            self._settle()
            now = run.time
            if now >= until:
                return
            while self._freezes and self._freezes[0] <= now:
                self._freezes.popleft()
            stop = min(
                until,
                self._timer if now >= self.start else self.start,
                run.exchange(symbol).next_alarm,
                self._freezes[0] if self._freezes else NEVER,
                self._on_the_way[0][0] if self._on_the_way else NEVER,
                self._others[0].time if self._others else NEVER,
            )
            run.seek_or_fill(stop, symbol, self.session.participant)

    def _settle(self) -> None:
        """Does all that is due at this instant. The strategy acts before a person at the window can."""
        run = self.run
        while True:
            if self._on_the_way and self._on_the_way[0][0] <= run.time:
                self._deliver(self._on_the_way.popleft()[1])
            elif run.time >= self.start and self._has_news(exchange := run.exchange(self._task.symbol)):
                turn = self._turn(exchange)
                self._on_the_way += ((run.time + self._latency, request) for request in self._player.play(turn))
            elif self._others and self._others[0].time <= run.time:
                run.send(self._others.popleft())
            else:
                return

    def _deliver(self, request: Request) -> None:
        outcome = self.session.send(request, self._task)
        if isinstance(outcome, Phrase):
            self._reject(request, "task_limit", outcome)
            return
        for event in outcome:
            if isinstance(event, Rejected):
                self._reject(request, event.reason.code, event.reason.phrase)
        self.sent.append(self.run.commands[-1])

    def _reject(self, request: Request, code: str, why: Phrase) -> None:
        self.rejections.append(why)
        self._untold.append(Rejection(request.id, code, tell(why)))

    def _has_news(self, exchange: Exchange) -> bool:
        record = exchange.record
        trades = record.fill_numbers.get(self.session.participant)
        return bool(
            self._timer <= exchange.now
            or exchange.period != self._period
            or len(record.messages) != self._messages
            or (trades and trades[-1] > self._last_trade)
            or self._untold
        )

    def _turn(self, exchange: Exchange) -> Turn:
        participant = self.session.participant
        view = exchange.view(participant)
        trades = exchange.record.fill_numbers.get(participant, ())
        if self._period is None:
            self.before = tuple(each for each in self.run.commands if each.time <= view.time)
            prefix = exchange_id(participant, ID_PREFIX)
            ids = {each.id for each in self.before if isinstance(each, NewOrder) and each.owner == participant}
            numbers = (id.removeprefix(prefix) for id in ids | self.run.scripted_ids(self._task.symbol, prefix))
            ids_used = max((int(number) for number in numbers if number.isdecimal() and len(number) < 10), default=0)
            arrival = arrival_price(view, self._arrives)
            self._every = self._player.begin(Briefing(self._task, view.instrument, view.rules, arrival, ids_used))
            self._timer = view.time if self._every else NEVER
        if view.close or view.official:
            self._timer = NEVER
        timer = self._timer <= view.time
        if timer and self._every:
            self._timer += self._every
        fills = [fill_of(fill) for fill in view.fills[bisect_right(trades, self._last_trade) :]]
        if fills or len(trades) != self._fills:  # a bust takes one away
            self._last_trade = max(self._last_trade, trades[-1] if trades else 0)
            self._fills = len(trades)
            self._position = position(view.fills).shares
        orders = [
            Order(id, own.request.side, own.request.type, own.open, in_dollars_or_none(own.limit))
            for id, own in view.orders.items()
        ] + [
            Order(each.id, each.side, each.type, each.qty, in_dollars_or_none(each.price))
            for _, each in self._on_the_way
            if isinstance(each, NewOrder)
        ]
        turn = Turn(
            view.time, view.period, view.bid, view.ask, view.last_sale, dict(view.bids), dict(view.asks),
            view.message, view.delayed.price if view.delayed else None, view.close,
            self._position, orders, view.tape[self._prints :],
            [message_of(message) for message in view.messages[self._messages :]], fills, self._untold, timer,
        )  # fmt: skip
        self._period = view.period
        self._prints = len(view.tape)
        self._messages = len(view.messages)
        self._untold = []
        return turn
