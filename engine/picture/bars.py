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

DETAIL = 240  # a lot smaller than the span divided by this is merged with its neighbours
_SPARE_PERCENT = 25  # of the span, beyond the shares that matter, so that those which wait can be seen
_SPANS_LAID_OUT = 2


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
    """An order that the picture picks out. It is the viewer's own if `name` is blank, and otherwise a seat's."""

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
    """Returns the lots as segments, end to end. Their number depends on `detail`, and not on the number of orders.

    They go on to twice the span, since a painter squeezes the continuous book out of the bar before it joins.
    """
    segments = []
    start = 0
    for lot in _merge_thin(lots, span // detail):
        if start >= _SPANS_LAID_OUT * span:
            break
        segments.append(Segment(lot.kind, start, lot.qty, lot.price))
        start += lot.qty
    return segments


def _merge_thin(lots: Iterable[Lot], least: int) -> Iterator[Lot]:
    """Joins neighbouring lots of under `least` shares. The MOC lot stays apart, since its total is written on it."""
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
    """Returns the lots as one, of the kind that has the most shares among them."""
    by_kind: Counter[SegmentKind] = Counter()
    for lot in lots:
        by_kind[lot.kind] += lot.qty
    commonest, _ = by_kind.most_common(1)[0]
    return Lot(commonest, by_kind.total(), lots[0].price)
