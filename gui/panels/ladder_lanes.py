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
    """Returns the tags of both lanes. In each lane they are centred, and go from the lowest price to the highest."""

    def tag_width(text: str) -> int:
        return width_of(text) + 2 * px(_PADDING)

    def row_width(texts: Sequence[str]) -> int:
        return sum(map(tag_width, texts)) + px(_GAP) * (len(texts) - 1)

    tags = []
    for edge in get_args(Edge):
        beyond = list(_beyond(rows, edge))
        texts = _texts_that_fit(beyond, edge, lambda texts: row_width(texts) <= lane_width)
        left = (lane_width - row_width(texts)) / 2
        for outlier, text in sorted(zip(beyond, texts, strict=False), key=lambda pair: pair[0].price):
            tags.append(LaneTag(edge, outlier.mark, text, outlier.hue, left, tag_width(text)))
            left += tag_width(text) + px(_GAP)
    return tags


def _beyond(rows: LadderRows, edge: Edge) -> Iterator[_Beyond]:
    """Yields the marked prices beyond that edge, the most important first, and then the user's nearest order."""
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
    """Returns the tags' texts, leaving out the last ones if even the shortest do not fit.

    Each text in turn is then made as full as the room allows.
    """
    choices = [
        [f"{_ARROWS[edge]} {name} {formats.price(outlier.price)}" for name in outlier.names] for outlier in beyond
    ]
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
