"""The ladder's notes, such as NEAR and REF, and where each has room. A note only ever goes in an empty cell."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from engine.words import formats, say
from gui.panels.ladder_axis import Row
from gui.panels.ladder_rows import LadderRows, Mark
from gui.theme import px, theme


class Note(NamedTuple):
    texts: tuple[str, ...]  # the fullest first
    hue: str
    rows: Sequence[Row]  # where it may go, the best first
    left: bool  # the side that it prefers


class Placed(NamedTuple):
    text: str
    hue: str
    row: Row
    x: float
    width: float


def mark_hue(mark: Mark) -> str | None:
    t = theme()
    return {"near": t.near, "far": t.far, "close": t.filled, "found": t.extension}.get(mark)


def _notes(rows: LadderRows) -> Iterator[Note]:
    """The weightiest first. The empty half of a row is left of an ask and right of a bid."""
    t = theme()
    axis = rows.axis
    middle = rows.row_of(rows.reference)
    downward = list(axis.places)

    def off_edge(row: Row, name: str, price: str, hue: str, left: bool) -> Note:
        arrow, inward = ("▲", downward) if row > axis.top else ("▼", downward[::-1])
        texts = f"{arrow} {name} {price}", f"{arrow} {name}", arrow + name[0]
        return Note(texts, hue, inward[: len(inward) // 2 + 1], left)

    lesser = []
    for mark, price in rows.marks.items():
        row = rows.row_of(price)
        name = say(f"ladder.mark.{mark}")
        hue = mark_hue(mark)
        if row not in axis.places:
            if hue and not axis.bottom < row < axis.top:
                yield off_edge(row, name, formats.price(price), hue, row > middle)
        elif hue:
            yield Note((name, name[0]), hue, [row], row >= middle)
        else:
            lesser.append(Note((name,), t.muted, [row], row >= middle))
    if middle in axis.places:
        name = say("ladder.mark.reference")
        exact = rows.price_of(middle) == rows.reference  # it has moved on, if the pointer holds the ladder
        yield Note((name if exact else f"{name} {formats.price(rows.reference)}",), t.reference, [middle], False)
    away = [(spot.row, spot.side) for spot, cell in rows.cells.items() if cell.own and spot.row is not None]
    for above in (True, False):
        beyond = [(row, side) for row, side in away if (row > axis.top if above else row < axis.bottom)]
        if beyond:
            row, side = (min if above else max)(beyond)
            name = "● " + say("ladder.legend.yours")
            yield off_edge(row, name, formats.price(rows.price_of(row)), t.text, side == "buy")
    yield from lesser


def place_notes(rows: LadderRows, edges: Sequence[float], width_of: Callable[[str], int]) -> list[Placed]:
    """Each is as full as its neighbours allow. Where a row is crowded, the least weighty is left out."""
    gap = px(5)

    def free(row: Row, left: bool) -> tuple[float, float]:
        """The empty stretch on one side: its end nearest the prices, and its width."""
        places = [place for place in ((0, 1) if left else (3, 4)) if not rows.is_taken(place, row)]
        if not places:
            return 0, 0
        start = edges[places[0]]
        end = edges[places[-1] + 1]
        return end if left else start, end - start

    def room_needed(texts: Sequence[str]) -> float:
        return sum(width_of(text) + gap for text in texts)

    # A note shares a stretch only if it finds none in which all are whole.
    stretches: dict[tuple[Row, bool], list[Note]] = {}
    for note in _notes(rows):
        sides = note.left, not note.left
        tries = [(0, (row, left)) for row in note.rows[:3] for left in sides]
        tries += [(form, (row, left)) for form in (1, 2) for row in note.rows for left in sides]
        for form, where in tries:
            together = [*stretches.get(where, ()), note]
            if room_needed([each.texts[: form + 1][-1] for each in together]) <= free(*where)[1]:
                stretches[where] = together
                break

    placed = []
    for (row, left), notes in stretches.items():
        x, room = free(row, left)
        texts = [note.texts[-1] for note in notes]
        for at, note in enumerate(notes):
            others = room_needed(texts[:at] + texts[at + 1 :])
            texts[at] = next((text for text in note.texts if others + room_needed([text]) <= room), texts[at])
            width = width_of(texts[at])
            placed.append(Placed(texts[at], note.hue, row, x - gap - width if left else x + gap, width))
            x += -gap - width if left else gap + width
    return placed
