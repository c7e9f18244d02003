"""The call's two bars, and the tiers into which their shares go."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import groupby
from typing import NamedTuple

from engine.auction.call import Call
from engine.auction.ranks import Entry, EntryKind, rank_side
from engine.auction.tiers import TIERS
from engine.model.commands import SIDES, SIGN, NewOrder, Side
from engine.model.participants import own_id
from engine.model.prices import MAX_PRICE
from engine.picture.bars import Bar, Lot, Mark, SegmentKind, lay_out

_MOST_MARKS = 300  # on each side; more could not be told apart, so the smallest are left out
_SEGMENT_KINDS: dict[EntryKind, SegmentKind] = {
    "moc": "moc",
    "loc": "loc",
    "pegged_loc": "pegged_loc",
    "displayed": "displayed",
    "reserve": "hidden",
    "dark": "hidden",
    "closing_offset": "closing_offset",
}
_ABOVE_ANY_LIMIT = 1_000 * MAX_PRICE


class Marking(NamedTuple):
    """Whose orders are picked out: the participant's, and those of the owners in `names`."""

    participant: str
    names: Mapping[str, str]
    most: int = _MOST_MARKS

    def covers(self, order: NewOrder) -> bool:
        return order.owner == self.participant or order.owner in self.names

    def mark(self, order: NewOrder, start: int, qty: int) -> Mark:
        if order.owner == self.participant:
            return Mark(own_id(order.owner, order.id), start, qty)
        return Mark("", start, qty, self.names[order.owner])


class Thread(NamedTuple):
    """A marked order's shares in one tier: `mark` is where they leave its bar, and `within` where they land."""

    side: Side
    mark: Mark
    within: int


class TierBlock(NamedTuple):
    """The shares that traded in one tier. They are drawn from each bar, beginning `start` shares along it.

    That is true of the totals, since each side's MOC shares go to earlier tiers than its others do. Within them, a
    tier for one broker takes orders out of turn, which only a marked order's thread shows.
    """

    number: int
    start: int
    qty: int
    threads: Sequence[Thread]


def search_queue(call: Call, side: Side) -> list[Entry]:
    """Returns the side's entries in the order of filling. Closing offsets only fill a gap, so they are left out."""
    entries = call.auction.buys if side == "buy" else call.auction.sells
    any_price = 0 if side == "buy" else _ABOVE_ANY_LIMIT  # every order of the side would trade at this price
    ranks = rank_side(entries, SIGN[side], any_price, passive_fills=False)
    return [entry for rank in ranks if rank.kind != "closing_offset" for entry in rank.entries]


def final_queue(call: Call, side: Side, searched: Sequence[Entry]) -> list[Entry]:
    """Returns the entries that the call ranked at its price, closing offsets included, and then the rest."""
    ranked = [entry for rank in call.ranks[side] for entry in rank.entries]
    placed = set(map(id, ranked))
    return ranked + [entry for entry in searched if id(entry) not in placed]


def bar_of(queue: Sequence[Entry], span: int, marking: Marking, detail: int) -> Bar:
    """Returns the queue as a bar. If there are too many marks, it keeps the viewer's own and then the largest."""
    marks = [marking.mark(entry.order, start, entry.qty) for entry, start in _marked(queue, marking)]
    largest = sorted(marks, key=lambda mark: (bool(mark.name), -mark.qty))[: marking.most]
    return Bar(lay_out(_lots(queue), span, detail), sorted(largest, key=lambda mark: mark.start))


def _lots(queue: Iterable[Entry]) -> Iterator[Lot]:
    for (kind, price), alike in groupby(queue, key=lambda entry: (_SEGMENT_KINDS[entry.kind], entry.price)):
        yield Lot(kind, sum(entry.qty for entry in alike), price or None)


def _marked(queue: Iterable[Entry], marking: Marking) -> Iterator[tuple[Entry, int]]:
    """Yields each entry that is to be marked, with the number of shares ahead of it."""
    start = 0
    for entry in queue:
        if marking.covers(entry.order):
            yield entry, start
        start += entry.qty


def tier_blocks(call: Call, queues: Mapping[Side, Sequence[Entry]], marking: Marking) -> list[TierBlock]:
    """Returns a block for each tier that traded, in the tiers' order."""
    next_share = {id(entry): start for side in SIDES for entry, start in _marked(queues[side], marking)}
    totals: Counter[int] = Counter()
    threads: defaultdict[int, dict[int, Thread]] = defaultdict(dict)  # by tier, and then by entry
    for match in call.matches:
        for side, entry in zip(SIDES, (match.buy, match.sell), strict=True):
            key = id(entry)
            if key not in next_share:
                continue
            thread = threads[match.tier].get(key)
            if thread is None:
                thread = Thread(side, marking.mark(entry.order, next_share[key], 0), totals[match.tier])
            threads[match.tier][key] = thread._replace(mark=thread.mark._replace(qty=thread.mark.qty + match.qty))
            next_share[key] += match.qty
        totals[match.tier] += match.qty
    blocks = []
    start = 0
    for number in TIERS:
        if totals[number]:
            largest = sorted(threads[number].values(), key=lambda thread: (bool(thread.mark.name), -thread.mark.qty))
            blocks.append(TierBlock(number, start, totals[number], largest[: marking.most]))
            start += totals[number]
    return blocks
