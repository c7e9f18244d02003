"""One side's shares, laid end to end in the order in which they would fill."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import Literal, NamedTuple

from engine.model.prices import Price

SegmentKind = Literal[
    "moc",
    "loc",
    "pegged_loc",
    "closing_offset",
    "displayed",
    "hidden",  # an iceberg's reserve, or a dark limit
    "published",  # a message counted these shares, and did not say what orders they are
    "fog",  # shares that may or may not be there
]
CONTINUOUS_KINDS: frozenset[SegmentKind] = frozenset({"displayed", "hidden"})

DETAIL = 240  # a segment is at least this fine a part of the picture's span, or it is merged with its neighbours
_SPARE_PERCENT = 25  # of the span, beyond the shares that matter, so that those which wait can be seen


class Lot(NamedTuple):
    """Shares of one kind at one price, before they have a place."""

    kind: SegmentKind
    qty: int
    price: Price | None = None


class Segment(NamedTuple):
    kind: SegmentKind
    start: int  # the shares ahead of it
    qty: int
    price: Price | None  # of its first shares. An MOC has none

    @property
    def end(self) -> int:
        return self.start + self.qty


class Mark(NamedTuple):
    """An order that the picture picks out: the viewer's own, or with a name, a seat's."""

    id: str  # blank for a seat's
    start: int
    qty: int
    name: str = ""


class Bar(NamedTuple):
    segments: Sequence[Segment] = ()
    marks: Sequence[Mark] = ()


def span_for(*shares: int) -> int:
    """How many shares the picture's width stands for, so that it holds the largest of these with room to spare."""
    most = max(1, *shares)
    return most + most * _SPARE_PERCENT // 100


def lay_out(lots: Iterable[Lot], span: int, detail: int = DETAIL) -> list[Segment]:
    """The count of segments follows `detail`, however many orders there are.

    They go on to twice the span, since a painter squeezes the continuous book out of the bar before it joins.
    """
    segments = []
    start = 0
    for lot in _merge_thin(lots, span // detail):
        if start >= 2 * span:
            break
        segments.append(Segment(lot.kind, start, lot.qty, lot.price))
        start += lot.qty
    return segments


def _merge_thin(lots: Iterable[Lot], least: int) -> Iterator[Lot]:
    """The MOC shares always stand alone, since their total is written on them."""
    thin: list[Lot] = []
    thin_shares = 0
    for lot in lots:
        if not lot.qty:
            continue
        stands_alone = lot.qty >= least or lot.kind == "moc"
        if thin and (stands_alone or thin_shares >= least):
            yield _merged(thin)
            thin = []
            thin_shares = 0
        if stands_alone:
            yield lot
        else:
            thin.append(lot)
            thin_shares += lot.qty
    if thin:
        yield _merged(thin)


def _merged(lots: Sequence[Lot]) -> Lot:
    """It takes the kind that has the most shares."""
    by_kind: Counter[SegmentKind] = Counter()
    for lot in lots:
        by_kind[lot.kind] += lot.qty
    commonest, _ = by_kind.most_common(1)[0]
    return Lot(commonest, by_kind.total(), lots[0].price)
