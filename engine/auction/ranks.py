"""Who fills (7.3, 7.5): each side's shares in rank order, and what each rank is given."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from operator import attrgetter
from typing import Literal, NamedTuple

from engine.model.commands import NewOrder
from engine.model.prices import Price
from engine.model.times import Time

EntryKind = Literal["moc", "loc", "pegged_loc", "displayed", "reserve", "dark", "closing_offset"]
RankKind = Literal["moc", "visible", "reserve", "dark", "closing_offset", "passive"]

_RANK_OF: dict[EntryKind, tuple[int, int, RankKind]] = {  # the order of the groups, then of the classes at one price
    "moc": (0, 0, "moc"),
    "loc": (1, 0, "visible"),
    "pegged_loc": (1, 0, "visible"),
    "displayed": (1, 0, "visible"),
    "reserve": (1, 1, "reserve"),
    "dark": (1, 2, "dark"),
    "closing_offset": (2, 0, "closing_offset"),
}
_PASSIVE: tuple[int, int, int, RankKind] = 3, 0, 0, "passive"
_BY_TIME = attrgetter("sequence")
_QTY = attrgetter("qty")
POOLED: frozenset[RankKind] = frozenset({"visible", "reserve", "dark"})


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
    """The shares that can trade at the closing price, best rank first."""
    alike: defaultdict[tuple[EntryKind, Price], list[Entry]] = defaultdict(list)
    for entry in entries:
        alike[entry.kind, entry.price].append(entry)
    ranked: defaultdict[tuple[int, int, int, RankKind], list[Entry]] = defaultdict(list)
    for (entry_kind, counts_at), same in alike.items():
        if entry_kind == "moc" or (counts_at - price) * sign >= 0:
            group, place, kind = _RANK_OF[entry_kind]
            ranked[group, -sign * counts_at, place, kind] += same
        elif passive_fills and entry_kind == "pegged_loc":
            ranked[_PASSIVE] += [entry for entry in same if (entry.limit - price) * sign >= 0]
    return [
        Rank(kind, abs(cost) or None, sorted(same, key=_BY_TIME), sum(map(_QTY, same)))
        for (_, cost, _, kind), same in sorted(ranked.items())
        if same
    ]


def give_out(ranks: Iterable[Rank], volume: int) -> None:
    for rank in ranks:
        rank.given = min(rank.shares, volume)
        volume -= rank.given
