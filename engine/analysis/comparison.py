"""Two runs of one symbol, each played to the end of the day, and what differs between them."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from engine.analysis.viewer import TRAINER_VIEW, Viewer
from engine.auction.call import Call
from engine.auction.tiers import TIERS
from engine.exchange.exchange import Exchange
from engine.exchange.official import official_prices
from engine.exchange.public import PublicView
from engine.model.commands import SIDES, NewOrder, Side
from engine.model.events import Accepted, Rejected
from engine.model.prices import FOUR_DECIMALS, Price, round_half_up
from engine.model.times import END_OF_DAY, SECOND, Time
from engine.simulation.run import Run

Progress = Callable[[float], None]
_STRIDE = 30 * SECOND


class Traded(NamedTuple):
    qty: int = 0
    value: int = 0  # price × shares

    @property
    def average(self) -> Price | None:
        return round_half_up(self.value // self.qty, FOUR_DECIMALS) if self.qty else None


class Party(NamedTuple):
    """One order; or, with no `type`, all that a simulated trader did in the call on one side.

    A trader's orders cannot be told apart from one run to the next, and after a rewind an id may name another order.
    """

    name: str
    side: Side
    own: bool = False
    time: Time | None = None
    type: str | None = None
    qty: int | None = None
    price: Price | None = None


class Fate(NamedTuple):
    traded: Traded = Traded()
    tiers: tuple[tuple[int, int], ...] = ()  # each tier in which it filled, with the shares
    rejected: bool = False


class FillDifference(NamedTuple):
    """A fate is None in the run where the order was never sent."""

    party: Party
    first: Fate | None
    second: Fate | None

    @property
    def change(self) -> int:
        """The first run's shares less the second's."""
        return (self.first or Fate()).traded.qty - (self.second or Fate()).traded.qty


@dataclass(frozen=True)
class DayOutcome:
    """How one symbol's day ended."""

    view: PublicView
    close: Price  # for a symbol with no call, the official close
    closed_at: Time
    volume: int  # of the call
    continuous: int  # published shares outside the call
    tiers: dict[int, int]
    own: dict[Side, Traded]


@dataclass(frozen=True)
class RunComparison:
    first: DayOutcome
    second: DayOutcome
    fills: Sequence[FillDifference]  # the user's orders, then whoever else fared differently, by most shares
    others_changed: int  # in public they are counted, and not named


def part(progress: Progress, low: float, high: float) -> Progress:
    """Reports one stage of a longer piece of work."""
    return lambda share: progress(low + (high - low) * share)


def play_to(run: Run, symbol: str, until: Time, progress: Progress) -> Exchange:
    """Plays an untouched run in strides, so that `progress` can report and cancel."""
    begins = run.scenario.begins
    ends = min(until, run.rules.call_at)
    for time in range(begins, ends, _STRIDE):
        run.seek(time)
        run.exchange(symbol)
        progress((time - begins) / (ends - begins))
    run.seek(until)
    return run.exchange(symbol)


def tier_shares(call: Call | None) -> dict[int, int]:
    shares = dict.fromkeys(TIERS, 0)
    for match in call.matches if call else ():
        shares[match.tier] += match.qty
    return shares


def outcome(exchange: Exchange, participant: str) -> DayOutcome:
    view = exchange.view(participant)
    own = {
        side: Traded(
            sum(fill.qty for fill in view.fills if fill.side == side),
            sum(fill.qty * fill.price for fill in view.fills if fill.side == side),
        )
        for side in SIDES
    }
    record = exchange.record
    return DayOutcome(
        view,
        view.close.price if view.close else official_prices(exchange.day, exchange.ledger).close,
        view.close.time if view.close else view.rules.call_at,
        view.close.qty if view.close else 0,
        sum(each.qty for each in record.trades if not (each.tier or each.suppressed or each.number in record.busted)),
        tier_shares(exchange.call),
        own,
    )


def _requests(exchange: Exchange) -> Iterator[tuple[NewOrder, bool]]:
    """Every order that was sent, and whether it was taken."""
    for event in exchange.events:
        if isinstance(event, Accepted):
            yield event.order, True
        elif isinstance(event, Rejected) and isinstance(event.command, NewOrder):
            yield event.command, False


def _fates(run: Run, exchange: Exchange, viewer: Viewer) -> dict[Party, Fate]:
    sent = {each.id for each in run.commands if isinstance(each, NewOrder)}
    call = exchange.call
    in_call = call.fills if call else {}
    fates: dict[Party, Fate] = {}
    traders: dict[Party, Counter[int]] = {}
    for request, taken in _requests(exchange):
        tiers = in_call.get(request.id) if taken else None
        if request.owner and request.id not in sent:
            if tiers:
                traders.setdefault(Party(request.owner, request.side), Counter()).update(tiers)
            continue
        own = viewer.owns(request)
        party = Party(request.id, request.side, own, request.time, request.type, request.qty, request.price)
        if taken and (order := exchange.ledger.find(request.id)):
            fates[party] = Fate(Traded(order.filled, order.value), tuple(sorted(tiers.items())) if tiers else ())
        else:
            fates.setdefault(party, Fate(rejected=True))
    for party, shares in traders.items():
        value = shares.total() * call.price if call else 0
        fates[party] = Fate(Traded(shares.total(), value), tuple(sorted(shares.items())))
    return fates


def _differences(first: dict[Party, Fate], second: dict[Party, Fate]) -> list[FillDifference]:
    """Another closing price alone is no difference: it would list everybody."""

    def gist(fate: Fate | None) -> object:
        return fate and (fate.traded.qty, fate.tiers, fate.rejected)

    own = []
    others = []
    for party in first | second:
        absent = None if party.type else Fate()
        each = FillDifference(party, first.get(party, absent), second.get(party, absent))
        if party.own:
            own.append(each)
        elif gist(each.first) != gist(each.second):
            others.append(each)
    return sorted(own, key=lambda each: each.party.time or 0) + sorted(others, key=lambda each: -abs(each.change))


def compare(
    first: Run, second: Run, symbol: str, progress: Progress = lambda share: None, viewer: Viewer = TRAINER_VIEW
) -> RunComparison:
    """Moves both runs to the end of the day, so give it copies."""
    one = play_to(first, symbol, END_OF_DAY, part(progress, 0, 0.5))
    other = play_to(second, symbol, END_OF_DAY, part(progress, 0.5, 1))
    fills = _differences(_fates(first, one, viewer), _fates(second, other, viewer))
    shown = [each for each in fills if each.party.own or not viewer.public]
    others = sum(not each.party.own for each in fills)
    return RunComparison(outcome(one, viewer.participant), outcome(other, viewer.participant), shown, others)
