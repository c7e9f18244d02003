"""The ladder's notes, such as NEAR and REF, and where each has room. A note only ever goes in an empty cell."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from engine.model.prices import Price
from engine.words import formats, say
from gui.panels.ladder_axis import Axis, Row
from gui.panels.ladder_rows import BUY_COLUMNS, SELL_COLUMNS, ColumnEdges, LadderRows, Mark
from gui.theme import px, theme

_GAP = 5
_ROWS_TRIED_IN_FULL = 3  # a note is shortened rather than go further than this from its best row
_MOST_SHORTENINGS = 2


class Note(NamedTuple):
    texts: tuple[str, ...]  # the fullest first
    hue: str
    rows: Sequence[Row]  # where it may go, the best first
    prefers_left: bool

    def shortened(self, times: int) -> str:
        return self.texts[min(times, len(self.texts) - 1)]


class Placed(NamedTuple):
    text: str
    hue: str
    row: Row
    x: float
    width: float


class _HalfRow(NamedTuple):
    row: Row
    is_left: bool  # of the prices


def mark_hue(mark: Mark) -> str | None:
    """None for the lesser marks."""
    hues = theme()
    return {"near": hues.near, "far": hues.far, "close": hues.filled, "found": hues.extension}.get(mark)


def _notes(rows: LadderRows) -> Iterator[Note]:
    """The weightiest first. The empty half of a row is left of an ask and right of a bid."""
    axis = rows.axis
    market_row = rows.row_of(rows.reference)
    lesser = []
    for mark, price in rows.marks.items():
        row = rows.row_of(price)
        name = say(f"ladder.mark.{mark}")
        hue = mark_hue(mark)
        is_in_view = row in axis.places
        is_off_edge = row > axis.top or row < axis.bottom
        if is_in_view and hue:
            yield Note((name, name[0]), hue, [row], prefers_left=row >= market_row)
        elif is_in_view:
            lesser.append(Note((name,), theme().muted, [row], prefers_left=row >= market_row))
        elif is_off_edge and hue:
            yield _off_edge_note(axis, row, name, price, hue, prefers_left=row > market_row)
    if market_row in axis.places:
        yield _reference_note(rows, market_row)
    yield from _own_orders_off_edge(rows)
    yield from lesser


def _reference_note(rows: LadderRows, row: Row) -> Note:
    text = say("ladder.mark.reference")
    if rows.price_of(row) != rows.reference:  # it has moved on while the pointer holds the ladder
        text += " " + formats.price(rows.reference)
    return Note((text,), theme().reference, [row], prefers_left=False)


def _own_orders_off_edge(rows: LadderRows) -> Iterator[Note]:
    """The nearest beyond each edge."""
    axis = rows.axis
    own = [(spot.row, spot.side) for spot, cell in rows.cells.items() if cell.own and spot.row is not None]
    above = min(((row, side) for row, side in own if row > axis.top), default=None)
    below = max(((row, side) for row, side in own if row < axis.bottom), default=None)
    for row, side in filter(None, (above, below)):
        name = "● " + say("ladder.legend.yours")
        yield _off_edge_note(axis, row, name, rows.price_of(row), theme().text, prefers_left=side == "buy")


def _off_edge_note(axis: Axis, row: Row, name: str, price: Price, hue: str, *, prefers_left: bool) -> Note:
    """It points to its row, from as near that edge as it can and at furthest from the middle."""
    from_edge = list(axis.places)
    arrow = "▲"
    if row < axis.bottom:
        from_edge.reverse()
        arrow = "▼"
    texts = f"{arrow} {name} {formats.price(price)}", f"{arrow} {name}", arrow + name[0]
    return Note(texts, hue, from_edge[: len(from_edge) // 2 + 1], prefers_left)


class _NotePlacer:
    def __init__(self, rows: LadderRows, edges: ColumnEdges, width_of: Callable[[str], int]) -> None:
        self._rows = rows
        self._edges = edges
        self._width_of = width_of
        self._gap = px(_GAP)
        self._notes_in: dict[_HalfRow, list[Note]] = {}

    def add(self, note: Note) -> None:
        """It goes in the first half-row where it has room beside those already there, or else nowhere."""
        for shortenings in range(_MOST_SHORTENINGS + 1):
            rows = note.rows if shortenings else note.rows[:_ROWS_TRIED_IN_FULL]
            for row in rows:
                for is_left in (note.prefers_left, not note.prefers_left):
                    if self._try(note, _HalfRow(row, is_left), shortenings):
                        return

    def _try(self, note: Note, half: _HalfRow, shortenings: int) -> bool:
        together = [*self._notes_in.get(half, ()), note]
        left, right = self._empty_stretch(half)
        if self._room_needed([other.shortened(shortenings) for other in together]) > right - left:
            return False
        self._notes_in[half] = together
        return True

    def placed(self) -> Iterator[Placed]:
        """Each half-row's notes go outwards from the prices."""
        for half, notes in self._notes_in.items():
            left, right = self._empty_stretch(half)
            x = right if half.is_left else left
            for note, text in zip(notes, self._fullest_texts(notes, right - left), strict=True):
                width = self._width_of(text)
                if half.is_left:
                    x -= self._gap + width
                    yield Placed(text, note.hue, half.row, x, width)
                else:
                    yield Placed(text, note.hue, half.row, x + self._gap, width)
                    x += self._gap + width

    def _fullest_texts(self, notes: list[Note], room: float) -> list[str]:
        """All start at their shortest. Then each in turn is made as full as the room allows."""
        texts = [note.texts[-1] for note in notes]
        for place, note in enumerate(notes):
            for text in note.texts:
                texts[place] = text
                if self._room_needed(texts) <= room:
                    break
        return texts

    def _empty_stretch(self, half: _HalfRow) -> tuple[float, float]:
        """Its left and right ends, which are equal if both its cells have shares."""
        columns = BUY_COLUMNS if half.is_left else SELL_COLUMNS
        empty = [place for place in columns if not self._rows.is_taken(place, half.row)]
        if not empty:
            return 0, 0
        return self._edges[empty[0]], self._edges[empty[-1] + 1]

    def _room_needed(self, texts: Sequence[str]) -> float:
        return sum(map(self._width_of, texts)) + self._gap * len(texts)


def place_notes(rows: LadderRows, edges: ColumnEdges, width_of: Callable[[str], int]) -> list[Placed]:
    """Each is as full as its neighbours allow. Where a row is crowded, the least weighty is left out."""
    placer = _NotePlacer(rows, edges, width_of)
    for note in _notes(rows):
        placer.add(note)
    return list(placer.placed())
