"""What the call did with the viewer's orders, in a sentence each. No sentence holds an order's id."""

from collections.abc import Callable, Iterable, Sequence

from engine.analysis.explaining.answer import line, one_by_one, tier_clause
from engine.analysis.explaining.in_call import OrderInCall, orders_in_call
from engine.analysis.explaining.misses import Miss, Misses
from engine.analysis.explaining.tier_causes import TierCause, TierCauses, cause_words
from engine.analysis.viewer import Viewer
from engine.auction.call import Call
from engine.exchange.exchange import Exchange
from engine.exchange.public import PublicView
from engine.model.commands import SIDES, NewOrder
from engine.model.phrases import Phrase, phrase
from engine.picture.beats import passive_shares
from engine.picture.staging import how_it_moved

MOST_SENTENCES = 8


class CallResults:
    """How some of the orders fared in a call that has run. Once it is made, each answer costs little."""

    def __init__(self, call: Call, is_wanted: Callable[[NewOrder], bool]) -> None:
        self.call = call
        self.orders = orders_in_call(call, is_wanted)
        self._tier_causes = TierCauses(call)
        self._misses = Misses(call)

    def miss(self, id: str) -> Miss | None:
        """Returns why the order missed, or None if it filled in full or had no part in the call."""
        order = self.orders.get(id)
        return self._misses.of(order) if order else None

    def told_to_owner(self, order: OrderInCall) -> Phrase:
        causes = self._tier_causes.of(order)
        miss = self._misses.of(order)
        if miss is None:
            return _filled(self.call, order, causes)
        if not causes:
            return line("why.own.missed", miss.clause, order=_named(order), cause=miss.whole)
        return line("why.own.partly", miss.clause, filled=_filled(self.call, order, causes), cause=miss.whole)

    def sentences(self, owned: Iterable[OrderInCall]) -> list[Phrase]:
        """Returns a sentence on each of one owner's orders, largest first.

        If there are too many, the last sentence sums up the rest.
        """
        orders = sorted(owned, key=lambda order: order.qty, reverse=True)
        told_apart = len(orders) if len(orders) <= MOST_SENTENCES else MOST_SENTENCES - 1
        sentences = [self.told_to_owner(order) for order in orders[:told_apart]]
        if rest := orders[told_apart:]:
            sentences.append(_summed_up(self.call, rest))
        return sentences


def own_results(exchange: Exchange, viewer: Viewer) -> list[Phrase]:
    """Returns the sentences on the viewer's orders in the call. Before the call, there are none."""
    if exchange.call is None:
        return []
    results = CallResults(exchange.call, viewer.owns)
    return results.sentences(results.orders.values())


def _named(order: OrderInCall) -> Phrase:
    entry = order.entries[0]
    limit = None if entry.kind == "moc" else entry.limit
    return phrase("why.own.order", kind=entry.kind, side=order.request.side, qty=order.qty, limit=limit)


def _filled(call: Call, order: OrderInCall, causes: Sequence[TierCause]) -> Phrase:
    out_of = order.qty if order.filled < order.qty else None
    traded = phrase(f"why.own.{order.request.side}", qty=order.filled, out_of=out_of, value=order.filled * call.price)
    clauses = cause_words(order, causes, "own")
    rule = tier_clause(causes[-1].tier, call.auction.rules)
    if len(causes) == 1:
        return line("why.own.one_tier", rule, traded=traded, tier=causes[0].tier, cause=clauses[0])
    parts = [
        phrase("why.own.part", qty=cause.qty, tier=cause.tier, cause=clause)
        for cause, clause in zip(causes, clauses, strict=True)
    ]
    return line("why.own.tiers", rule, traded=traded, parts=one_by_one(parts))


def _summed_up(call: Call, orders: Sequence[OrderInCall]) -> Phrase:
    qty = sum(order.qty for order in orders)
    filled = sum(order.filled for order in orders)
    key = "why.own.rest" if filled else "why.own.rest_missed"
    return phrase(key, count=len(orders), qty=qty, filled=filled, value=filled * call.price)


def result_sentences(exchange: Exchange, viewer: Viewer) -> list[Phrase]:
    """What is written under the call's picture, in the order in which a small panel should keep it."""
    if exchange.call is None:
        return []
    view = exchange.view(viewer.participant)
    own = own_results(exchange, viewer)
    totals = _own_totals(view) if len(own) > 1 else []
    about_the_call = [passive_shares(exchange.call), how_it_moved(view)]
    return [*totals, *own, *filter(None, about_the_call)]


def _own_totals(view: PublicView) -> list[Phrase]:
    """With room for only some of the orders' sentences, the first of them would be read as the total."""
    totals = []
    for side in SIDES:
        fills = [fill for fill in view.fills if fill.tier and fill.side == side]
        orders = len({fill.id for fill in fills})
        if orders > 1:
            qty = sum(fill.qty for fill in fills)
            totals.append(phrase(f"picture.own_total.{side}", qty=qty, value=qty * fills[0].price, orders=orders))
    return totals
