"""A lesson on paper. The key is the same sheet, with the engine's answers and reasons in its blanks."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QRectF

from engine.model.commands import NewOrder
from engine.model.participants import HOST
from engine.teaching.telling import Told, lesson_title, told
from engine.teaching.worksheet import Printed, Worksheet
from engine.words import cite, formats, say, tell
from gui.panels.order_words import side_name, terms_text
from gui.theme import LIGHT, tint
from gui.widgets.sheet import BOTTOM, LEFT_EDGE, MEASURE, TOP, Sheet, TextStyle

_BODY = TextStyle(9.5)
_SMALL = TextStyle(7.5, LIGHT.muted)
_ASKED = TextStyle(10, bold=True)
_ANSWER = TextStyle(10, LIGHT.filled, True)
_ROW = 13.5
_INDENT = 20.0
_COLUMNS = (  # the title's key, the width and the alignment
    ("lesson.order", 40, "left"),
    ("blotter.column.time", 48, "left"),
    ("blotter.column.side", 44, "left"),
    ("blotter.column.type", 92, "left"),
    ("blotter.column.qty", 44, "right"),
    ("blotter.column.limit", 44, "right"),
    ("blotter.column.broker", 48, "right"),
    ("blotter.column.note", 140, "left"),
)
_LONGEST_PARAGRAPH = 250  # words; one that could outgrow a page is set in pieces


class _Block(NamedTuple):
    height: float
    draw: Callable[[], None]  # at `sheet.y`


def write_lesson(sheet: Sheet, worksheet: Worksheet, *, key: bool) -> None:
    scenario = worksheet.scenario
    kicker = say("worksheet.kicker_key" if key else "worksheet.kicker")
    sheet.write(kicker, LEFT_EDGE, sheet.y, MEASURE / 2, TextStyle(8, LIGHT.filled if key else LIGHT.buy, True))
    if not key:
        sheet.write(say("worksheet.name"), LEFT_EDGE, sheet.y, MEASURE - 154, _SMALL, "right")
        sheet.line(LEFT_EDGE + MEASURE - 150, sheet.y + 5, LEFT_EDGE + MEASURE, sheet.y + 5, LIGHT.muted)
    sheet.write(lesson_title(scenario), LEFT_EDGE, sheet.y + 22, MEASURE, TextStyle(19, bold=True))
    sheet.y += 38
    stock = scenario.instruments[0]
    facts = say("worksheet.facts", symbol=stock.symbol, price=stock.prev_close, rules=scenario.rules, lot=stock.lot)
    for block in _paragraphs(sheet, f"{tell(scenario.description)} {facts}", _BODY._replace(hue=LIGHT.muted), 0):
        _place(sheet, block)
    for number, step in enumerate(worksheet.steps, 1):
        blocks = list(_step(sheet, number, step, key))
        height = sum(block.height for block in blocks)
        if sheet.y + min(height, (BOTTOM - TOP) / 2) > BOTTOM or sheet.y + height > BOTTOM > TOP + height:
            sheet.turn()
        for block in blocks:
            _place(sheet, block)


def _place(sheet: Sheet, block: _Block) -> None:
    if sheet.y + block.height > BOTTOM:
        sheet.turn()
    top = sheet.y
    block.draw()
    sheet.y = top + block.height


def _step(sheet: Sheet, number: int, step: Printed, key: bool) -> Iterator[_Block]:
    asked = told(step.asked, () if key else step.earlier_answers)
    answered = told(step.answered)

    def heading() -> None:
        sheet.line(LEFT_EDGE, sheet.y + 8, LEFT_EDGE + MEASURE, sheet.y + 8)
        sheet.write(str(number), LEFT_EDGE, sheet.y + 20, _INDENT, TextStyle(11, LIGHT.buy, True))
        sheet.write(asked.title, LEFT_EDGE + _INDENT, sheet.y + 20, MEASURE - 90, TextStyle(11, bold=True))
        sheet.write(formats.clock(step.time), LEFT_EDGE, sheet.y + 20, MEASURE, _SMALL, "right")

    yield _Block(31, heading)
    yield from _paragraphs(sheet, asked.text, _BODY)
    if step.new_orders:
        yield from _orders(sheet, step.new_orders)
    if step.asked.step.is_question and any(order.owner == HOST for order in step.asked.before.sent):
        yield from _paragraphs(sheet, say("worksheet.assumes_key" if key else "worksheet.assumes"), _SMALL)
    yield from _paragraphs(sheet, asked.question, _ASKED)
    yield from _paragraphs(sheet, "\n".join(f"•  {text}" for text, _ in asked.goals), _BODY)
    if key:
        yield from _answer(sheet, step, answered)
    elif asked.choices:
        labels = [f"(  ) {label}" for label in asked.choices.values()]
        yield from _paragraphs(sheet, ("\n" if max(map(len, labels)) > 20 else "        ").join(labels), _BODY)
    elif step.asked.step.is_question:
        fields = ("side", "type", "qty", "limit", "broker") if asked.goals else ()
        titles = [say(f"blotter.column.{name}") for name in fields] or [say("lesson.answer")]
        yield _Block(33, partial(_blanks, sheet, titles))


def _answer(sheet: Sheet, step: Printed, words: Told) -> Iterator[_Block]:
    if step.asked.step.is_question:
        yield from _paragraphs(sheet, words.outcome or say("lesson.no_solution"), _ANSWER)
    for reason in words.reasons:
        source = f" [{cite(reason.rule)}]" if reason.rule else ""
        yield from _paragraphs(sheet, tell(reason) + source, TextStyle(8.5, LIGHT.reference), after=1.5)
    yield from _paragraphs(sheet, words.explain, _BODY)


def _paragraphs(
    sheet: Sheet, text: str, style: TextStyle, indent: float = _INDENT, after: float = 4
) -> Iterator[_Block]:
    for paragraph in filter(None, text.replace("**", "").strip().split("\n\n")):
        lines = paragraph.split("\n")
        for place, line in enumerate(lines, 1):
            words = line.split(" ")
            for start in range(0, len(words), _LONGEST_PARAGRAPH):
                piece = " ".join(words[start : start + _LONGEST_PARAGRAPH])
                height = sheet.height_of(piece, MEASURE - indent, style) + (after if place == len(lines) else 1)
                yield _Block(height, partial(sheet.paragraph, piece, style, indent))


def _orders(sheet: Sheet, orders: Sequence[NewOrder]) -> Iterator[_Block]:
    def cells(texts: Sequence[str], style: TextStyle, stripe: bool = False) -> None:
        x = LEFT_EDGE + _INDENT
        if stripe:
            sheet.box(QRectF(x - 3, sheet.y, MEASURE - _INDENT + 3, _ROW), tint(LIGHT.line, 0.3, LIGHT.panel))
        for text, (_, width, align) in zip(texts, _COLUMNS, strict=True):
            sheet.write(text, x, sheet.y + _ROW / 2, width - 8, style, align)
            x += width

    notes = any(terms_text(order.terms) for order in orders)
    titles = [say(title) for title, _, _ in _COLUMNS]
    yield _Block(_ROW, partial(cells, titles if notes else [*titles[:-1], ""], _SMALL))
    for place, order in enumerate(orders):
        texts = [
            order.id, formats.clock(order.time), side_name(order), say(f"term.type.{order.type}"),
            formats.qty(order.qty), formats.price(order.price) if order.price else "", order.broker,
            terms_text(order.terms),
        ]  # fmt: skip
        yield _Block(_ROW + 6 * (place + 1 == len(orders)), partial(cells, texts, TextStyle(9), place % 2 == 0))


def _blanks(sheet: Sheet, titles: Sequence[str]) -> None:
    width = (MEASURE - _INDENT) / max(3, len(titles))
    for place, title in enumerate(titles):
        x = LEFT_EDGE + _INDENT + place * width
        sheet.line(x, sheet.y + 20, x + width - 12, sheet.y + 20, LIGHT.muted)
        sheet.write(title, x, sheet.y + 27, width - 12, _SMALL)
