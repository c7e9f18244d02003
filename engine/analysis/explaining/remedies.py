"""What limit or entry time would have filled an order that missed. Every claim comes from running the call again."""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from functools import cache
from typing import Literal, NamedTuple

from engine.analysis.explaining.answer import line
from engine.analysis.explaining.changes import Changes, best_displayed, side_of, swapped
from engine.analysis.preview import would_extend
from engine.auction.call import Call, run_call
from engine.auction.ranks import Entry
from engine.exchange.exchange import Exchange
from engine.model.commands import CLOSING_TYPES, OPPOSITE, SIGN, Amend, NewOrder
from engine.model.events import Amended, Event, Rejected
from engine.model.phrases import Phrase, phrase
from engine.model.prices import MAX_PRICE, MIN_PRICE, Price, add_ticks
from engine.model.times import SECOND, Time

# amend      amend its price now
# limit      it was entered with this limit
# amended    its last amend set this limit
# earlier    it was entered at this time
# unpegged   the same, where that is before the freeze
# companion  an LOC for a continuous order's missed shares was sent as well
RemedyKind = Literal["amend", "limit", "amended", "earlier", "unpegged", "companion"]
_RULES = {"amend": "7.3", "limit": "7.3", "amended": "7.3", "earlier": "7.4", "unpegged": "5.2", "companion": "7.3"}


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
        shares = phrase("why.shares.all" if self.filled >= self.qty else "why.shares.some", **self._asdict())
        if self.at_once:
            key = "why.result.at_once" if self.at_once == self.filled else "why.result.both"
        elif self.averts:
            key = "why.result.averted"
        else:
            key = "why.result.ran" if self.ran else "why.result.now"
        result = phrase(key, shares=shares, close=self.close, first=self.at_once, rest=self.filled - self.at_once)
        return line(f"why.remedy.{self.kind}", _RULES[self.kind], result=result, **self._asdict())


def filled_in(call: Call, id: str) -> int:
    return sum(qty for _, buy, sell, qty in call.matches if id in (buy.order.id, sell.order.id))


def find_remedies(exchange: Exchange, call: Call, entries: Sequence[Entry], history: Sequence[Event]) -> list[Remedy]:
    """`entries` are one order's part in the call, and `history` its events."""
    search = _Search(exchange, call, entries)
    entry = entries[0]
    order = entries[0].order
    amends = [event for event in history if isinstance(event, Amended)]
    found: list[Remedy | None] = []
    if order.type != "moc" and search.can_amend():
        found.append(search.by_amend())
    elif order.type not in CLOSING_TYPES:
        found.append(search.by_companion())
    elif order.type != "moc" and not (amends and amends[-1].kept_priority):
        found.append(search.by_limit(entry, "amended" if amends else "limit"))
    # A command refused because the order did not exist yet would have reached an earlier one.
    if order.type in CLOSING_TYPES and not amends and not isinstance(history[0], Rejected):
        found.append(search.by_time(entry))
    return [remedy for remedy in found if remedy]


class _Search:
    def __init__(self, exchange: Exchange, call: Call, entries: Sequence[Entry]) -> None:
        self.exchange = exchange
        self.call = call
        self.entries = entries
        self.order = entries[0].order
        self.sign = SIGN[self.order.side]
        self.filled = filled_in(call, self.order.id)
        self.qty = sum(entry.qty for entry in entries)
        self.changes = Changes(exchange, call.auction)

    def can_amend(self) -> bool:
        exchange = self.exchange
        bolder = add_ticks(self.entries[0].limit, self.sign)
        amend = Amend(exchange.now, exchange.symbol, self.order.id, price=bolder)
        return exchange.call is None and exchange.check(amend) is None

    def by_amend(self) -> Remedy | None:
        exchange = self.exchange
        changes = self.changes
        id = self.order.id
        moved = [changes.entered_at(entry, exchange.now) for entry in self.entries]
        limits = self._bolder()
        best = self._least([[changes.repriced(entry, limit) for entry in moved] for limit in limits], self.filled)
        if best is None:
            return None
        trial = exchange.copy()
        trial.submit(Amend(trial.now, trial.symbol, id, price=best.limit))
        before = exchange.ledger.open[id]
        after = trial.order(id)
        call = trial.call_now()
        at_once = after.filled - before.filled if after else 0
        filled = at_once + filled_in(call, id)
        if filled <= self.filled or would_extend(trial, call):
            return None
        return Remedy("amend", best.limit, trial.now, before.open, filled, call.price, False, at_once)

    def by_limit(self, entry: Entry, kind: RemedyKind) -> Remedy | None:
        trials = [self.changes.repriced(entry, limit) for limit in self._bolder()]
        return self._prove(kind, entry, trials, self.filled)

    def by_time(self, entry: Entry) -> Remedy | None:
        rules = self.exchange.rules
        day = self.exchange.day
        rivals = (each for each in side_of(self.call.auction, self.order.side) if each.price == entry.price)
        moments = {each.since for each in rivals if each.since <= entry.since and each is not entry}
        if entry.kind == "pegged_loc" and day.freeze_at:
            unpegged = side_of(self.call.auction, self.order.side)
            moments |= {
                day.freeze_at,
                *(e.since for e in unpegged if e.price == entry.limit and e.kind != "pegged_loc"),
            }
        times = sorted({_second_before(moment) for moment in moments if moment <= entry.since}, reverse=True)
        times = [time for time in times if time >= rules.entry_from]
        # Too many trials to make each one first: the search asks only for a few.
        trial = cache(lambda place: self.changes.entered_at(entry, times[place]))
        best = self._least_of(len(times), lambda place: [trial(place)], self.filled)
        if best is None:
            return None
        freed = (entry.kind, best.kind) == ("pegged_loc", "loc")
        return self._claim("unpegged" if freed else "earlier", entry, best, self.filled)

    def by_companion(self) -> Remedy | None:
        exchange = self.exchange
        order = self.order
        missed = self.qty - self.filled
        # While an LOC is still taken on either side, at its own limit.
        free_until = exchange.day.freeze_at or exchange.rules.imbalance_from
        time = min(_second_before(order.time + 1), _second_before(free_until))
        limit = self.entries[0].limit
        loc = NewOrder(time, order.symbol, f"{order.id}\0", order.side, "loc", missed, limit, order.priority_broker)
        entry = self.changes.entered_at(Entry(loc, "loc", missed, limit, limit, 0, time), time)
        return self._prove("companion", None, [self.changes.repriced(entry, each) for each in self._limits(limit)], 0)

    def _limits(self, limit: Price) -> list[Price]:
        """Ever more aggressive limits, from this one or the call's price on: wherever the call could change."""
        auction = self.call.auction
        sign = self.sign
        prices = {entry.price for entry in (*auction.buys, *auction.sells) if entry.price} | {limit}
        prices |= {add_ticks(price, sign) for price in prices}
        least = sign * limit
        if self.call.pricing:
            prices.add(self.call.price)
            least = max(least, sign * self.call.price)
        return sorted(
            (each for each in prices if sign * each >= least and MIN_PRICE <= each <= MAX_PRICE), reverse=sign < 0
        )

    def _bolder(self) -> list[Price]:
        return self._limits(add_ticks(self.entries[0].limit, self.sign))

    def _prove(self, kind: RemedyKind, old: Entry | None, trials: list[Entry], filled: int) -> Remedy | None:
        best = self._least([[trial] for trial in trials if self.changes.is_taken(trial)], filled)
        return best and self._claim(kind, old, best, filled)

    def _claim(self, kind: RemedyKind, old: Entry | None, new: Entry, filled: int) -> Remedy | None:
        outcome = self.changes.outcome(old, new)
        if outcome is None or (now := filled_in(outcome.call, new.order.id)) <= filled:
            return None
        ran = outcome.on_time or self.exchange.call is not None
        return Remedy(kind, new.limit, new.since, new.qty, now, outcome.call.price, ran, averts=outcome.on_time)

    def _least(self, trials: Sequence[Sequence[Entry]], filled: int) -> Entry | None:
        return self._least_of(len(trials), trials.__getitem__, filled)

    def _least_of(self, count: int, trial: Callable[[int], Sequence[Entry]], filled: int) -> Entry | None:
        """Of ever larger changes, a small one that fills as much as the largest. None if that is no gain."""

        @cache
        def fills(place: int) -> int:
            entries = trial(place)
            return filled_in(run_call(swapped(self.call.auction, *entries)), entries[0].order.id)

        if not count:
            return None
        most = fills(0) if fills(0) == sum(entry.qty for entry in trial(0)) else fills(count - 1)
        if most <= filled:
            return None
        # The answer is usually among the first few, so the search widens from there.
        low, high = 0, 0
        while fills(high) < most:
            low, high = high + 1, min(count - 1, 2 * high + 1)
        return trial(bisect_left(range(count), most, low, high, key=fills))[0]


def would_have_crossed(call: Call, order: NewOrder, limit: Price) -> Price | None:
    """The displayed price that a continuous order with this limit would have met before the call."""
    best = best_displayed(call.auction, OPPOSITE[order.side])
    return best if best and (limit - best) * SIGN[order.side] >= 0 else None


def _second_before(time: Time) -> Time:
    return (time - 1) // SECOND * SECOND
