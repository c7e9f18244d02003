"""Who fills (7.3, 7.5): each side's shares in rank order, and what each rank is given."""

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
    ranked: dict[tuple[int, int, int, RankKind], list[Entry]] = {}
    edge = sign * price
    for entry in entries:
        if entry.kind == "moc" or sign * entry.price >= edge:
            group, place, kind = _RANK_OF[entry.kind]
            ranked.setdefault((group, -sign * entry.price, place, kind), []).append(entry)
        elif passive_fills and entry.kind == "pegged_loc" and sign * entry.limit >= edge:
            ranked.setdefault(_PASSIVE, []).append(entry)
    return [
        Rank(kind, abs(cost) or None, sorted(same, key=attrgetter("sequence")), sum(entry.qty for entry in same))
        for (_, cost, _, kind), same in sorted(ranked.items())
    ]


def give_out(ranks: Iterable[Rank], volume: int) -> None:
    for rank in ranks:
        rank.given = min(rank.shares, volume)
        volume -= rank.given
