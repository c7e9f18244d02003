"""What limit or entry time would have filled an order that missed. Every claim comes from running the call again."""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from functools import cache
from typing import Literal, NamedTuple, TypeVar

from engine.analysis.explaining.answer import line
from engine.analysis.explaining.changes import Changes, best_displayed, swapped
from engine.analysis.explaining.ranking import filled_in
from engine.analysis.preview import would_extend
from engine.auction.call import Call, run_call
from engine.auction.ranks import Entry
from engine.exchange.exchange import Exchange
from engine.model.commands import CLOSING_TYPES, OPPOSITE, SIGN, Amend, NewOrder
from engine.model.events import Amended, Event, Rejected
from engine.model.phrases import Phrase, phrase
from engine.model.prices import MAX_PRICE, MIN_PRICE, Price, add_ticks
from engine.model.times import SECOND, Time

Change = TypeVar("Change")  # a limit, a time, or a changed entry

# The kinds of change that would fill more of an order:
# amend      amend its price now
# limit      it was entered with this limit
# amended    its last amend set this limit
# earlier    it was entered at this time
# unpegged   it was entered at this time, which is before the freeze
# companion  an LOC for a continuous order's missed shares was sent as well
RemedyKind = Literal["amend", "limit", "amended", "earlier", "unpegged", "companion"]
_CLAUSES: dict[RemedyKind, str] = {
    "amend": "7.3",
    "limit": "7.3",
    "amended": "7.3",
    "earlier": "7.4",
    "unpegged": "5.2",
    "companion": "7.3",
}


class Remedy(NamedTuple):
    """With this one change, `filled` of `qty` shares fill, and the call's price is `close`."""

    kind: RemedyKind
    limit: Price
    time: Time
    qty: int
    filled: int
    close: Price
    ran: bool  # that call has run, rather than "if it ran now"
    at_once: int = 0  # of `filled`, the shares that an amend trades before the call
    averts: bool = False  # the extension would not have happened

    @property
    def phrase(self) -> Phrase:
        clause = _CLAUSES[self.kind]
        return line(f"why.remedy.{self.kind}", clause, limit=self.limit, time=self.time, result=self._result())

    def _result(self) -> Phrase:
        if self.at_once:
            key = "why.result.at_once" if self.at_once == self.filled else "why.result.both"
        elif self.averts:
            key = "why.result.averted"
        else:
            key = "why.result.ran" if self.ran else "why.result.now"
        all_or_some = "why.shares.all" if self.filled >= self.qty else "why.shares.some"
        shares = phrase(all_or_some, filled=self.filled, qty=self.qty)
        return phrase(key, shares=shares, close=self.close, first=self.at_once, rest=self.filled - self.at_once)


def find_remedies(exchange: Exchange, call: Call, entries: Sequence[Entry], history: Sequence[Event]) -> list[Remedy]:
    """Returns the changes that would fill more of an order.

    `entries` are its part in the call, and `history` its events.
    """
    search = _Search(exchange, call, entries)
    type = entries[0].order.type
    amends = [event for event in history if isinstance(event, Amended)]
    remedies: list[Remedy | None] = []
    if type != "moc":
        if search.can_amend():
            remedies.append(search.by_amend())
        elif type not in CLOSING_TYPES:
            remedies.append(search.by_companion())
        elif not amends:
            remedies.append(search.by_limit("limit"))
        elif not amends[-1].kept_priority:
            remedies.append(search.by_limit("amended"))
    # If a cancel or amend was refused because it came before the order, it would have hit an earlier order. So no
    # earlier time is suggested.
    named_before_it_came = isinstance(history[0], Rejected)
    if type in CLOSING_TYPES and not amends and not named_before_it_came:
        remedies.append(search.by_time())
    return [remedy for remedy in remedies if remedy]


class _Search:
    """Each `by_` method returns the smallest change of its kind that fills the most, or None if none would help."""

    def __init__(self, exchange: Exchange, call: Call, entries: Sequence[Entry]) -> None:
        self.exchange = exchange
        self.call = call
        self.entries = entries
        self.entry = entries[0]  # the only one, unless the order is an iceberg
        self.order = self.entry.order
        self.sign = SIGN[self.order.side]
        self.filled = filled_in(call, self.order.id)
        self.changes = Changes(exchange, call.auction)

    def can_amend(self) -> bool:
        exchange = self.exchange
        one_tick_better = add_ticks(self.entry.limit, self.sign)
        amend = Amend(exchange.now, exchange.symbol, self.order.id, price=one_tick_better)
        return exchange.call is None and exchange.check(amend) is None

    def by_amend(self) -> Remedy | None:
        exchange = self.exchange
        id = self.order.id
        sent_to_back = [self.changes.entered_at(entry, exchange.now) for entry in self.entries]

        def amended(limit: Price) -> list[Entry]:
            return [self.changes.repriced(entry, limit) for entry in sent_to_back]

        limit = self._smallest_change(self._more_aggressive_limits(), amended, to_beat=self.filled)
        if limit is None:
            return None
        # An amend may also trade at once, so it is really sent, to a copy of the exchange.
        trial = exchange.copy()
        trial.submit(Amend(trial.now, trial.symbol, id, price=limit))
        before = exchange.ledger.open[id]
        after = trial.order(id)
        call = trial.call_now()
        at_once = after.filled - before.filled if after else 0
        filled = at_once + filled_in(call, id)
        if filled <= self.filled or would_extend(trial, call):
            return None
        return Remedy("amend", limit, trial.now, before.open, filled, call.price, ran=False, at_once=at_once)

    def by_limit(self, kind: RemedyKind) -> Remedy | None:
        repriced = self._least_aggressive(self.entry, self._more_aggressive_limits(), to_beat=self.filled)
        if repriced is None:
            return None
        return self._proved(kind, self.entry, repriced, to_beat=self.filled)

    def by_time(self) -> Remedy | None:
        def entered_at(time: Time) -> list[Entry]:
            return [self.changes.entered_at(self.entry, time)]

        time = self._smallest_change(self._earlier_times(), entered_at, to_beat=self.filled)
        if time is None:
            return None
        earlier = self.changes.entered_at(self.entry, time)
        escapes_the_peg = self.entry.kind == "pegged_loc" and earlier.kind == "loc"
        return self._proved("unpegged" if escapes_the_peg else "earlier", self.entry, earlier, to_beat=self.filled)

    def by_companion(self) -> Remedy | None:
        exchange = self.exchange
        order = self.order
        limit = self.entry.limit
        missed = sum(entry.qty for entry in self.entries) - self.filled
        # It is sent in the order's own second, but while an LOC is still taken on either side at its own limit.
        free_until = exchange.day.freeze_at or exchange.rules.imbalance_from
        time = min(order.time - order.time % SECOND, _second_before(free_until))
        unused_id = f"{order.id}\0"  # no real id has a NUL character
        loc = NewOrder(time, order.symbol, unused_id, order.side, "loc", missed, limit, order.priority_broker)
        entry = Entry(loc, "loc", missed, price=limit, limit=limit, sequence=0, since=time)
        companion = self._least_aggressive(self.changes.entered_at(entry, time), self._limits_from(limit), to_beat=0)
        if companion is None:
            return None
        return self._proved("companion", old=None, new=companion, to_beat=0)

    def _earlier_times(self) -> list[Time]:
        """Returns times to try, latest first: a second before each rival, and before the freeze for a pegged LOC."""
        entry = self.entry
        freeze_at = self.exchange.day.freeze_at
        rivals = self.call.auction.entries(self.order.side)
        moments = {rival.since for rival in rivals if rival.price == entry.price and rival is not entry}
        if entry.kind == "pegged_loc" and freeze_at:
            moments.add(freeze_at)
            moments |= {rival.since for rival in rivals if rival.price == entry.limit and rival.kind != "pegged_loc"}
        times = {_second_before(moment) for moment in moments if moment <= entry.since}
        return sorted((time for time in times if time >= self.exchange.rules.entry_from), reverse=True)

    def _more_aggressive_limits(self) -> list[Price]:
        return self._limits_from(add_ticks(self.entry.limit, self.sign))

    def _limits_from(self, limit: Price) -> list[Price]:
        """Returns the limits at which the call could change, from the least aggressive to the most.

        They start at `limit`, or at the call's price if that is more aggressive.
        """
        auction = self.call.auction
        sign = self.sign
        prices = {entry.price for entry in (*auction.buys, *auction.sells) if entry.price}
        prices.add(limit)
        prices |= {add_ticks(price, sign) for price in prices}
        start = limit
        if self.call.pricing:
            prices.add(self.call.price)
            if (self.call.price - limit) * sign > 0:
                start = self.call.price
        limits = [price for price in prices if (price - start) * sign >= 0 and MIN_PRICE <= price <= MAX_PRICE]
        return sorted(limits, reverse=self.order.side == "sell")

    def _least_aggressive(self, entry: Entry, limits: Sequence[Price], to_beat: int) -> Entry | None:
        """Returns the entry at the first of those limits that the exchange would accept and that fills the most."""
        repriced = [self.changes.repriced(entry, limit) for limit in limits]
        taken = [trial for trial in repriced if self.changes.is_taken(trial)]
        return self._smallest_change(taken, lambda trial: [trial], to_beat)

    def _proved(self, kind: RemedyKind, old: Entry | None, new: Entry, to_beat: int) -> Remedy | None:
        """Returns the remedy if it still fills more than `to_beat` once the change's side effects are counted."""
        outcome = self.changes.outcome(old, new)
        if outcome is None:
            return None
        filled = filled_in(outcome.call, new.order.id)
        if filled <= to_beat:
            return None
        averts = outcome.averts_extension
        ran = averts or self.exchange.call is not None
        return Remedy(kind, new.limit, new.since, new.qty, filled, outcome.call.price, ran, averts=averts)

    def _smallest_change(
        self, changes: Sequence[Change], entries_after: Callable[[Change], Sequence[Entry]], to_beat: int
    ) -> Change | None:
        """Returns the first of the ever larger `changes` that fills as much as the last, if that is over `to_beat`.

        Each try runs the call, so only a few are tried.
        """
        if not changes:
            return None
        last = len(changes) - 1

        @cache
        def fills(place: int) -> int:
            entries = entries_after(changes[place])
            return filled_in(run_call(swapped(self.call.auction, *entries)), entries[0].order.id)

        whole_order = sum(entry.qty for entry in entries_after(changes[0]))
        most = whole_order if fills(0) == whole_order else fills(last)
        if most <= to_beat:
            return None
        # The answer is usually among the first few, so the search widens from there.
        low = 0
        high = 0
        while fills(high) < most:
            low = high + 1
            high = min(last, 2 * high + 1)
        return changes[bisect_left(range(len(changes)), most, low, high, key=fills)]


def would_have_crossed(call: Call, order: NewOrder, limit: Price) -> Price | None:
    """Returns the displayed price that a continuous order with this limit would have traded with, if any."""
    best = best_displayed(call.auction, OPPOSITE[order.side])
    return best if best and (limit - best) * SIGN[order.side] >= 0 else None


def _second_before(time: Time) -> Time:
    """Returns the last whole second before that time."""
    return (time - 1) // SECOND * SECOND
