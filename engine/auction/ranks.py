"""Who fills (7.3, 7.5): each side's shares in rank order, and what each rank is given."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from operator import attrgetter
from typing import Literal, NamedTuple

from engine.model.commands import NewOrder
from engine.model.packing import packed
from engine.model.prices import Price
from engine.model.times import Time

EntryKind = Literal["moc", "loc", "pegged_loc", "displayed", "reserve", "dark", "closing_offset"]
RankKind = Literal["moc", "visible", "reserve", "dark", "closing_offset", "passive"]


class _RankKey(NamedTuple):
    """Ranks sort by these, the best first."""

    group: int  # MOC orders, then limits, then closing offsets, then passive fills
    cost: int  # lower for a more aggressive price, on either side
    place: int  # among the classes at one price
    kind: RankKind


_RANK_OF: dict[EntryKind, _RankKey] = {  # `rank_side` fills in each cost
    "moc": _RankKey(group=0, cost=0, place=0, kind="moc"),
    "loc": _RankKey(group=1, cost=0, place=0, kind="visible"),
    "pegged_loc": _RankKey(group=1, cost=0, place=0, kind="visible"),
    "displayed": _RankKey(group=1, cost=0, place=0, kind="visible"),
    "reserve": _RankKey(group=1, cost=0, place=1, kind="reserve"),
    "dark": _RankKey(group=1, cost=0, place=2, kind="dark"),
    "closing_offset": _RankKey(group=2, cost=0, place=0, kind="closing_offset"),
}
_PASSIVE = _RankKey(group=3, cost=0, place=0, kind="passive")
_BY_TIME = attrgetter("sequence")
_QTY = attrgetter("qty")
POOLED: frozenset[RankKind] = frozenset({"visible", "reserve", "dark"})  # one rank, in the "literal" allocation


class Entry(NamedTuple):
    """An order's shares of one class in the call. An iceberg makes two entries."""

    order: NewOrder
    kind: EntryKind
    qty: int
    price: Price  # where it counts; 0 for an MOC
    limit: Price  # its own limit, which may be more aggressive
    sequence: int  # time priority
    since: Time


@dataclass(slots=True)
class Rank:
    kind: RankKind
    price: Price | None
    entries: Sequence[Entry]  # in time order
    shares: int
    given: int = 0


def rank_side(entries: Iterable[Entry], sign: int, price: Price, passive_fills: bool) -> list[Rank]:
    """Ranks one side's shares that can trade at the closing price, the best first."""
    by_kind_and_price: defaultdict[tuple[EntryKind, Price], list[Entry]] = defaultdict(list)
    for entry in entries:
        by_kind_and_price[entry.kind, entry.price].append(entry)
    by_rank: defaultdict[_RankKey, list[Entry]] = defaultdict(list)
    for (entry_kind, counts_at), alike in by_kind_and_price.items():
        if entry_kind == "moc" or (counts_at - price) * sign >= 0:
            group, _, place, kind = _RANK_OF[entry_kind]
            by_rank[packed(_RankKey, (group, -sign * counts_at, place, kind))] += alike
        elif passive_fills and entry_kind == "pegged_loc":
            by_rank[_PASSIVE] += [entry for entry in alike if (entry.limit - price) * sign >= 0]
    ranks = []
    for key, members in sorted(by_rank.items()):
        if members:
            rank_price = abs(key.cost) or None  # MOC orders and passive fills have none
            ranks.append(Rank(key.kind, rank_price, sorted(members, key=_BY_TIME), sum(map(_QTY, members))))
    return ranks


def firm_shares(ranks: Iterable[Rank]) -> int:
    """Returns one side's shares that can trade, closing offsets not counted."""
    return sum(rank.shares for rank in ranks if rank.kind != "closing_offset")


def give_out(ranks: Iterable[Rank], volume: int) -> None:
    """Shares the call's volume among one side's ranks, filling each before the next."""
    for rank in ranks:
        rank.given = min(rank.shares, volume)
        volume -= rank.given
