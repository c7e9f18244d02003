"""All that a debrief says, gathered from the engine. It is data in no language, so a thread can make it."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from engine.analysis import explaining as why
from engine.analysis.captions import Caption, Weight, story
from engine.analysis.comparison import DayOutcome, Progress, outcome, part, play_to
from engine.analysis.explaining.answer import line
from engine.analysis.explaining.official import official_account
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
from engine.simulation.run import Run, split_commands
from engine.simulation.scenario import Scenario
from engine.tasks.score import AnyScore, score

MOST_SYMBOLS = 12
MOST_ORDERS = 40  # more than three pages hold
_MOST_OF_OTHERS = 6  # simulated traders' orders, shown only when there is nothing else to show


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
    played_from: Time | None  # the run had got no further, and was played on with no more orders
    call: Call | None
    quotes: Sequence[WeightedQuote]  # an ETF's, which stand in for a call
    freeze_at: Time | None
    close: why.Explanation
    story: Sequence[Caption]
    score: AnyScore | None
    close_without: Price | None  # the user's orders
    whose: str  # the orders are "yours", the "file"'s, or the "largest" in the call
    accounts: Sequence[Account]  # the weightiest first
    order_count: int
    endings: Counter[str]  # of the orders in the symbols played
    symbols: Sequence[DayOutcome]  # the first is the debrief's own

    @property
    def outcome(self) -> DayOutcome:
        return self.symbols[0]

    @property
    def rules_changed(self) -> bool:
        """Whether the scenario departs from its year's rulebook in more than the reading."""
        rules = self.scenario.rulebook
        return replace(RULEBOOKS[self.scenario.rules], allocation=rules.allocation) != rules


def _sent(exchange: Exchange, whose: str, viewer: Viewer) -> list[SentOrder]:
    found = []
    in_call = exchange.call.fills if exchange.call else {}
    for event in exchange.events:
        if isinstance(event, Accepted):
            request = event.order
            rejection = None
        elif isinstance(event, Rejected) and isinstance(event.command, NewOrder):
            request = event.command
            rejection = event
        else:
            continue
        if (
            request.id in in_call
            if whose == "largest"
            else request.owner == (viewer.participant if whose == "yours" else TRAINER)
        ):
            found.append(SentOrder(request, None if rejection else exchange.order(request.id), rejection))
    return found


def ending(sent: SentOrder) -> str:
    if sent.state is None:
        return "rejected"
    return "filled" if sent.state.status == "filled" else "part" if sent.state.filled else "unfilled"


def _weightiest(orders: Sequence[SentOrder], most: int) -> list[SentOrder]:
    """Closing orders, then the largest; but the endings take turns, so that none goes unexplained."""
    turns: Counter[tuple[bool, str]] = Counter()
    ranked = []
    for place, sent in enumerate(sorted(orders, key=lambda each: -each.request.qty)):
        group = sent.request.type not in CLOSING_TYPES, ending(sent)
        ranked.append((turns[group], group[0], place, sent))
        turns[group] += 1
    return [sent for *_, sent in sorted(ranked)[:most]]


def _account(exchange: Exchange, sent: SentOrder, viewer: Viewer) -> Account:
    if sent.rejection:
        return Account(sent, why.explain(exchange, why.Selection("rejection", sent.rejection), viewer).lines, ())
    found = why.explain(exchange, why.Selection("order", sent.request.id), viewer)
    refusals = [
        line(f"debrief.refused.{event.command.action}", event.reason.clause, at=event.time, why=event.reason.phrase)
        for event in exchange.events
        if isinstance(event, Rejected)
        and event.command.id == sent.request.id
        and event.command.action in ("cancel", "amend")
        and (not viewer.public or viewer.is_concerned(exchange, event.command))
    ]
    return Account(
        sent._replace(request=OrderAliases(exchange, viewer).of(sent.request)),
        [*found.lines, *refusals[-1:]],
        found.what_if,
    )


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
    """Moves the run, so give it a copy. It is played to the end of the day; in public, no further than it was."""
    stood = run.time
    scenario = run.scenario
    task = run.scenario.task if task_started else None
    until = stood if viewer.public else END_OF_DAY
    own, directions = split_commands(run, viewer.participant)
    orders = [each for each in own if isinstance(each, NewOrder) and each.time <= until]
    wanted = [symbol, *([task.symbol] if task else ()), *(each.symbol for each in orders), *run.symbols]
    symbols = list(dict.fromkeys(wanted))[:MOST_SYMBOLS]
    stages = len(symbols) + 2
    exchanges = {
        each: play_to(run, each, until, part(progress, stage / stages, (stage + 1) / stages))
        for stage, each in enumerate(symbols)
    }
    exchange = exchanges[symbol]
    without = None
    for leg in task.legs if task else ():
        progress(len(symbols) / stages)
        play_to(run, leg.symbol, until, lambda _: None)
    if any(each.symbol == symbol for each in orders) and not run.traders_differ(symbol):
        aside = part(progress, 1 - 2 / stages, 1 - 1 / stages)
        without = outcome(play_to(run.variant(directions), symbol, until, aside), viewer.participant).close

    if orders:
        whose = "yours"
        sent = [each for name in symbols for each in _sent(exchanges[name], "yours", viewer)]
    elif not viewer.public and (sent := _sent(exchange, "file", viewer)):
        whose = "file"
    else:
        whose = "largest"
        sent = _sent(exchange, "largest", viewer)
    chosen = _weightiest(sent, _MOST_OF_OTHERS if whose == "largest" else MOST_ORDERS)
    accounts: list[Account] = []
    for each in chosen:
        progress(1 - (1 - len(accounts) / len(chosen)) / stages)
        accounts.append(_account(exchanges[each.request.symbol], each, viewer))
    outcomes = [outcome(each, viewer.participant) for each in exchanges.values()]
    unfinished = bool(run.commands) and run.commands[-1].time <= stood < outcomes[0].closed_at
    milestones = [each for each in story(run, symbol, viewer) if each.weight == Weight.MILESTONE]
    return DebriefFacts(
        scenario=scenario,
        trader=trader,
        seed_hidden=seed_hidden,
        played_from=stood if unfinished else None,
        call=exchange.call,
        quotes=official_account(exchange).quotes,
        freeze_at=exchange.day.freeze_at,
        close=why.explain(exchange, why.THE_CLOSE, viewer),
        story=[each for each in milestones if each.time < run.rules.session_from],
        score=score(run, viewer.participant) if task else None,
        close_without=without,
        whose=whose,
        accounts=accounts,
        order_count=len(orders) or len(sent),
        endings=Counter(map(ending, sent)),
        symbols=outcomes,
    )
