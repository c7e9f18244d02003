"""What the debrief's sections are made of: cited sentences, tiles and tables. Sizes are in points."""

from collections.abc import Sequence
from typing import NamedTuple

from PySide6.QtCore import QRectF

from engine.model.phrases import Phrase
from engine.words import cite_briefly, formats, tell
from gui.theme import LIGHT
from gui.widgets.sheet import LEFT_EDGE, MEASURE, SMALL, Sheet, TextStyle

HEADING_HEIGHT = 31.0
ROW_HEIGHT = 12.5
NOTE = SMALL._replace(size=7.5)

_LONGEST_SENTENCE = 700  # characters; an id or a broker's name can be any length
_TILE_GAP = 6
_TILE_PADDING = 7
_CELL = TextStyle(8)
_CELL_PADDING = 4


class FigureTile(NamedTuple):
    title: str
    value: str


def shortened(text: str, longest: int) -> str:
    text = " ".join(text.splitlines())
    return text if len(text) <= longest else text[: longest - 1] + "…"


def with_rules(lines: Sequence[Phrase]) -> str:
    """Joins the sentences. Each is followed by its rule's citation, unless the next sentence has the same one."""
    citations = [cite_briefly(line.rule) if line.rule else None for line in lines]
    next_citations = [*citations[1:], None]
    sentences = []
    for line, citation, next_citation in zip(lines, citations, next_citations, strict=False):
        sentence = shortened(tell(line), _LONGEST_SENTENCE)
        if citation is not None and citation != next_citation:
            sentence += f" [{citation}]".replace(" ", formats.SPACE)
        sentences.append(sentence)
    return " ".join(sentences)


def write_tiles(sheet: Sheet, tiles: Sequence[FigureTile], *, size: float, first_hue: str) -> None:
    """Draws a row of figures across the page, in type of that size."""
    pitch = (MEASURE + _TILE_GAP) / len(tiles)
    text_width = pitch - 18
    height = size + 27
    title_y = sheet.y + 11
    value_y = sheet.y + 19 + size / 2
    for place, tile in enumerate(tiles):
        x = LEFT_EDGE + place * pitch
        hue = first_hue if place == 0 else LIGHT.text
        sheet.box(QRectF(x, sheet.y, pitch - _TILE_GAP, height), LIGHT.stripe, radius=4)
        sheet.write(tile.title, x + _TILE_PADDING, title_y, text_width, NOTE)
        sheet.write(tile.value, x + _TILE_PADDING, value_y, text_width, TextStyle(size, hue, bold=True))
    sheet.y += height + 5


def table_height(row_count: int) -> float:
    """Returns a table's height, with its heading, its header row and room for a note."""
    return HEADING_HEIGHT + ROW_HEIGHT * (row_count + 3)


def write_table(sheet: Sheet, header: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    _write_row(sheet, header, SMALL)
    for place, cells in enumerate(rows):
        if place % 2 == 0:
            sheet.box(QRectF(LEFT_EDGE, sheet.y, MEASURE, ROW_HEIGHT), LIGHT.stripe)
        _write_row(sheet, cells, _CELL)


def _write_row(sheet: Sheet, cells: Sequence[str], style: TextStyle) -> None:
    width = MEASURE / len(cells)
    for place, text in enumerate(cells):
        x = LEFT_EDGE + place * width + _CELL_PADDING
        align = "left" if place == 0 else "right"
        sheet.write(text, x, sheet.y + ROW_HEIGHT / 2, width - 2 * _CELL_PADDING, style, align)
    sheet.y += ROW_HEIGHT


def write_table_note(sheet: Sheet, text: str, style: TextStyle = NOTE) -> None:
    sheet.y += 4
    sheet.paragraph(text, style)
