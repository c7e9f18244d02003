"""All that a debrief says, gathered from the engine. It is data in no language, so a thread can make it."""

from collections import Counter, defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

from engine.analysis import explaining as why
from engine.analysis.captions import Caption, Weight, story
from engine.analysis.comparison import DayOutcome, Progress, outcome, part, play_to
from engine.analysis.explaining.answer import line
from engine.analysis.explaining.official import official_account
from engine.analysis.explaining.results import result_sentences
from engine.analysis.viewer import TRAINER_VIEW, OrderAliases, Viewer
from engine.auction.call import Call
from engine.exchange.exchange import Exchange
from engine.exchange.official import WeightedQuote
from engine.model.commands import CLOSING_TYPES, NewOrder
from engine.model.events import Accepted, Rejected
from engine.model.orders import OrderState
from engine.model.participants import TRAINER
from engine.model.phrases import Phrase
from engine.model.prices import Price
from engine.model.rulebooks import RULEBOOKS
from engine.model.times import END_OF_DAY, Time
from engine.picture.allocation import Marking
from engine.picture.staging import Staging, stage_close
from engine.simulation.run import Run, split_commands
from engine.simulation.scenario import Scenario, Task
from engine.tasks.score import AnyScore, score

MOST_SYMBOLS = 12
MOST_ORDERS = 40  # more than three pages hold
_MOST_OF_OTHERS = 6  # simulated traders' orders, shown only when there is nothing else to show
_STAGES_BESIDE_SYMBOLS = 2  # the close without the user, and the accounts

Whose = Literal["yours", "file", "largest"]


class SentOrder(NamedTuple):
    request: NewOrder
    state: OrderState | None  # None if it was rejected
    rejection: Rejected | None = None


class Account(NamedTuple):
    """One order, and why it ended as it did."""

    sent: SentOrder
    lines: Sequence[Phrase]
    what_if: Sequence[Phrase]


@dataclass(frozen=True)
class DebriefFacts:
    scenario: Scenario
    trader: str
    seed_hidden: bool
    played_from: Time | None  # if set, the user stopped here, and the rest was played with no more orders
    call: Call | None
    staging: Staging | None  # the call's picture
    result_sentences: Sequence[Phrase]
    quotes: Sequence[WeightedQuote]  # an ETF's, which stand in for a call
    freeze_at: Time | None
    close: why.Explanation
    story: Sequence[Caption]
    score: AnyScore | None
    close_without: Price | None  # the closing price if the user had sent no orders
    whose: Whose  # the orders are "yours", the "file"'s, or the "largest" in the call
    accounts: Sequence[Account]  # the weightiest first
    order_count: int
    endings: Counter[str]  # how many orders had each `ending`, in the symbols played
    symbols: Sequence[DayOutcome]  # the first is the debrief's own

    @property
    def outcome(self) -> DayOutcome:
        return self.symbols[0]

    @property
    def rules_changed(self) -> bool:
        """Whether the scenario departs from its year's rulebook in anything but how the call allocates shares."""
        rules = self.scenario.rulebook
        return replace(RULEBOOKS[self.scenario.rules], allocation=rules.allocation) != rules


def gather(
    run: Run,
    symbol: str,
    progress: Progress = lambda share: None,
    *,
    trader: str = "",
    viewer: Viewer = TRAINER_VIEW,
    seed_hidden: bool = False,
    task_started: bool = True,
) -> DebriefFacts:
    """Returns the debrief's facts.

    It moves the run, so pass a copy. The run is played to the end of the day, but for a public viewer no further than
    it had got.
    """
    stood_at = run.time
    until = stood_at if viewer.public else END_OF_DAY
    task = run.scenario.task if task_started else None
    own_commands, directions = split_commands(run, viewer.participant)
    own_orders = [command for command in own_commands if isinstance(command, NewOrder) and command.time <= until]
    symbols = _symbols_to_play(run, symbol, task, own_orders)
    stages = len(symbols) + _STAGES_BESIDE_SYMBOLS

    def stage(number: int) -> Progress:
        return part(progress, number / stages, (number + 1) / stages)

    exchanges = {name: play_to(run, name, until, stage(number)) for number, name in enumerate(symbols)}
    exchange = exchanges[symbol]
    if task:
        for leg in task.legs:  # the score needs them all
            progress(len(symbols) / stages)
            play_to(run, leg.symbol, until, lambda _: None)

    close_without = None
    if any(order.symbol == symbol for order in own_orders) and not run.traders_differ(symbol):
        untouched = play_to(run.variant(directions), symbol, until, stage(len(symbols)))
        close_without = outcome(untouched, viewer.participant).close

    whose, orders = _orders_to_explain(exchanges, symbol, viewer, has_own=bool(own_orders))
    chosen = _weightiest(orders, _MOST_OF_OTHERS if whose == "largest" else MOST_ORDERS)
    accounting = stage(len(symbols) + 1)
    accounts: list[Account] = []
    for sent in chosen:
        accounting(len(accounts) / len(chosen))
        accounts.append(_account(exchanges[sent.request.symbol], sent, viewer))

    outcomes = [outcome(played, viewer.participant) for played in exchanges.values()]
    was_played_on = bool(run.commands) and run.commands[-1].time <= stood_at < outcomes[0].closed_at
    milestones = [caption for caption in story(run, symbol, viewer) if caption.weight == Weight.MILESTONE]
    return DebriefFacts(
        scenario=run.scenario,
        trader=trader,
        seed_hidden=seed_hidden,
        played_from=stood_at if was_played_on else None,
        call=exchange.call,
        staging=stage_close(exchange, Marking(viewer.participant, {})),
        result_sentences=result_sentences(exchange, viewer),
        quotes=official_account(exchange).quotes,
        freeze_at=exchange.day.freeze_at,
        close=why.explain(exchange, why.THE_CLOSE, viewer),
        story=[caption for caption in milestones if caption.time < run.rules.session_from],
        score=score(run, viewer.participant) if task else None,
        close_without=close_without,
        whose=whose,
        accounts=accounts,
        order_count=len(own_orders) or len(orders),
        endings=Counter(ending(sent) for sent in orders),
        symbols=outcomes,
    )


def ending(sent: SentOrder) -> str:
    if sent.state is None:
        return "rejected"
    if sent.state.status == "filled":
        return "filled"
    return "part" if sent.state.filled else "unfilled"


def _symbols_to_play(run: Run, symbol: str, task: Task | None, own_orders: Sequence[NewOrder]) -> list[str]:
    """Returns the debrief's symbol, then the task's, then those that the user traded, and then any others."""
    wanted = [symbol]
    if task:
        wanted.append(task.symbol)
    wanted += [order.symbol for order in own_orders]
    wanted += run.symbols
    return list(dict.fromkeys(wanted))[:MOST_SYMBOLS]


def _orders_to_explain(
    exchanges: Mapping[str, Exchange], symbol: str, viewer: Viewer, *, has_own: bool
) -> tuple[Whose, list[SentOrder]]:
    """Returns the user's orders, or else the file's (in the Trainer view only), or else those filled in the call."""
    if has_own:
        own_orders = []
        for played in exchanges.values():
            own_orders += _sent_orders(played, lambda order: order.owner == viewer.participant)
        return "yours", own_orders
    exchange = exchanges[symbol]
    if not viewer.public:
        from_file = _sent_orders(exchange, lambda order: order.owner == TRAINER)
        if from_file:
            return "file", from_file
    in_call = exchange.call.fills if exchange.call else {}
    return "largest", _sent_orders(exchange, lambda order: order.id in in_call)


def _sent_orders(exchange: Exchange, is_wanted: Callable[[NewOrder], bool]) -> list[SentOrder]:
    orders = []
    for event in exchange.events:
        if isinstance(event, Accepted) and is_wanted(event.order):
            orders.append(SentOrder(event.order, exchange.order(event.order.id)))
        elif isinstance(event, Rejected) and isinstance(event.command, NewOrder) and is_wanted(event.command):
            orders.append(SentOrder(event.command, state=None, rejection=event))
    return orders


def _weightiest(orders: Sequence[SentOrder], most: int) -> list[SentOrder]:
    """The largest of each kind, then the second largest of each, and so on, so that no ending goes unexplained.

    A kind is an ending, for closing orders or for continuous ones. In each turn the closing orders come first.
    """
    turns: defaultdict[int, list[SentOrder]] = defaultdict(list)
    taken_of_kind: Counter[tuple[bool, str]] = Counter()
    for sent in sorted(orders, key=lambda sent: -sent.request.qty):
        kind = (_is_continuous(sent), ending(sent))
        turns[taken_of_kind[kind]].append(sent)
        taken_of_kind[kind] += 1
    weightiest = []
    for turn in turns.values():
        weightiest += sorted(turn, key=_is_continuous)
    return weightiest[:most]


def _is_continuous(sent: SentOrder) -> bool:
    return sent.request.type not in CLOSING_TYPES


def _account(exchange: Exchange, sent: SentOrder, viewer: Viewer) -> Account:
    if sent.rejection:
        explanation = why.explain(exchange, why.Selection("rejection", sent.rejection), viewer)
        return Account(sent, explanation.lines, what_if=())
    explanation = why.explain(exchange, why.Selection("order", sent.request.id), viewer)
    lines = list(explanation.lines)
    if refusal := _last_refused_change(exchange, sent.request.id, viewer):
        lines.append(refusal)
    as_shown = OrderAliases(exchange, viewer).of(sent.request)
    return Account(sent._replace(request=as_shown), lines, explanation.what_if)


def _last_refused_change(exchange: Exchange, id: str, viewer: Viewer) -> Phrase | None:
    """The last cancel or amend of that order which was rejected, of those that the viewer may know of."""
    for event in reversed(exchange.events):
        if not isinstance(event, Rejected):
            continue
        command = event.command
        if command.id != id or command.action not in ("cancel", "amend"):
            continue
        if not viewer.public or viewer.is_concerned(exchange, command):
            reason = event.reason
            return line(f"debrief.refused.{command.action}", reason.clause, at=event.time, why=reason.phrase)
    return None
