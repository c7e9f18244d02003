"""The prices beyond the ladder's ends. Each end has a lane for them, so that none reads as the label of a row."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple, get_args

from engine.model.prices import Price
from engine.words import formats, say
from gui.panels.ladder_axis import Edge
from gui.panels.ladder_notes import mark_hue, mark_names
from gui.panels.ladder_rows import LadderRows, Mark
from gui.theme import px, theme

_ARROWS = {"top": "▲", "bottom": "▼"}
_PADDING = 4  # on each side of a tag's text
_GAP = 3


class _Beyond(NamedTuple):
    mark: Mark | None  # None for an order of one's own
    names: tuple[str, ...]  # the fullest first
    price: Price
    hue: str


class LaneTag(NamedTuple):
    edge: Edge
    mark: Mark | None
    text: str
    hue: str
    left: float
    width: float


def lane_tags(rows: LadderRows, lane_width: float, width_of: Callable[[str], int]) -> list[LaneTag]:
    """Each lane's are centred, from the lowest price on the left to the highest."""

    def tag_width(text: str) -> int:
        return width_of(text) + 2 * px(_PADDING)

    def row_width(texts: Sequence[str]) -> int:
        return sum(map(tag_width, texts)) + px(_GAP) * (len(texts) - 1)

    tags = []
    for edge in get_args(Edge):
        beyond = list(_beyond(rows, edge))
        texts = _texts_that_fit(beyond, edge, lambda texts: row_width(texts) <= lane_width)
        left = (lane_width - row_width(texts)) / 2
        for each, text in sorted(zip(beyond, texts, strict=False), key=lambda pair: pair[0].price):
            tags.append(LaneTag(edge, each.mark, text, each.hue, left, tag_width(text)))
            left += tag_width(text) + px(_GAP)
    return tags


def _beyond(rows: LadderRows, edge: Edge) -> Iterator[_Beyond]:
    """The weightiest first, and then the nearest of one's own orders."""
    axis = rows.axis
    for mark, price in rows.marks.items():
        hue = mark_hue(mark)
        if hue and axis.edge_passed_by(rows.row_of(price)) == edge:
            yield _Beyond(mark, mark_names(mark), price, hue)
    own_rows = [spot.row for spot, cell in rows.cells.items() if cell.own and spot.row is not None]
    own_beyond = [row for row in own_rows if axis.edge_passed_by(row) == edge]
    if own_beyond:
        nearest = min(own_beyond) if edge == "top" else max(own_beyond)
        names = "● " + say("ladder.legend.yours"), "●"
        yield _Beyond(None, names, rows.price_of(nearest), theme().text)


def _texts_that_fit(beyond: Sequence[_Beyond], edge: Edge, fits: Callable[[Sequence[str]], bool]) -> list[str]:
    """At their shortest, without the least weighty if need be. Then each in turn is made as full as there is room."""
    choices = [[f"{_ARROWS[edge]} {name} {formats.price(each.price)}" for name in each.names] for each in beyond]
    texts = [fullest_first[-1] for fullest_first in choices]
    while texts and not fits(texts):
        texts.pop()
    longest_last = sorted(range(len(texts)), key=lambda place: len(choices[place][0]))
    for place in longest_last:
        for text in choices[place]:
            texts[place] = text
            if fits(texts):
                break
    return texts
