"""The debrief's orders: each with all its reasons if there is room, then with fewer, and then only some of them."""

from collections.abc import Sequence
from typing import NamedTuple

from PySide6.QtCore import QRectF

from engine.model.phrases import Phrase
from engine.tasks.debrief import Account, DebriefFacts, ending
from engine.words import cite_briefly, formats, say, tell
from gui.panels.order_words import average, side_name, terms_text
from gui.theme import LIGHT
from gui.widgets.sheet import BOTTOM, LEFT_EDGE, MEASURE, SMALL, STRONG, TOP, Sheet, TextStyle

_LAST_PAGE = 3
_DETAILS = ((8, 3), (3, 1), (2, 0))  # how many reasons and how many what-ifs an order gets
_HEAD = 17.0
_INDENT = 8.0
_GAP = 4.0
_REASON = TextStyle(8)
_WHAT_IF = TextStyle(8, LIGHT.buy)
_ENDINGS = {"filled": LIGHT.filled, "part": LIGHT.near, "unfilled": LIGHT.muted, "rejected": LIGHT.error}
_OTHER_FILLS = "why.order.traded", "why.order.dealt"
_LONGEST = 700  # characters; an id or a broker's name can be any length


class Block(NamedTuple):
    account: Account
    paragraphs: Sequence[tuple[str, TextStyle]]
    height: float


def with_rules(lines: Sequence[Phrase]) -> str:
    """Each run of sentences is followed by its rule's number, and by whose rule it is."""
    parts = []
    for line, following in zip(lines, (*lines[1:], None), strict=False):
        parts.append(shortened(tell(line)))
        if line.rule and not (following and following.rule and cite_briefly(following.rule) == cite_briefly(line.rule)):
            parts[-1] += f" [{cite_briefly(line.rule)}]".replace(" ", formats.SPACE)
    return " ".join(parts)


def shortened(text: str, longest: int = _LONGEST) -> str:
    text = " ".join(text.splitlines())
    return text if len(text) <= longest else text[: longest - 1] + "…"


def _block(sheet: Sheet, account: Account, reasons: int, what_ifs: int) -> Block:
    # However brief, the reasons must add up to the shares that the heading says were filled.
    other_fills = [line for line in account.lines[reasons:] if line.key.startswith(_OTHER_FILLS)]
    paragraphs = [(with_rules([*account.lines[:reasons], *other_fills]), _REASON)]
    if account.what_if[:what_ifs]:
        paragraphs.append((with_rules(account.what_if[:what_ifs]), _WHAT_IF))
    height = sum(sheet.height_of(text, MEASURE - _INDENT, style) + 2 for text, style in paragraphs)
    return Block(account, paragraphs, _HEAD + height + _GAP)


def _fit(sheet: Sheet, blocks: Sequence[Block], after: float, last_page: int) -> bool:
    page = sheet.page
    y = sheet.y
    for height in (*(block.height for block in blocks), after):
        page, y = (page + 1, TOP + height) if y + height > BOTTOM else (page, y + height)
    return page <= last_page


def _choose(sheet: Sheet, facts: DebriefFacts, after: float) -> list[Block]:
    def in_order(blocks: Sequence[Block]) -> list[Block]:
        return sorted(blocks, key=lambda block: block.account.sent.request.time)

    # Other people's orders are not worth a page of their own.
    last_page = sheet.page if facts.whose == "largest" and len(facts.symbols) == 1 else _LAST_PAGE
    for detail in _DETAILS:
        blocks = [_block(sheet, account, *detail) for account in facts.accounts]
        if _fit(sheet, in_order(blocks), after, last_page):
            break
    while blocks and not _fit(sheet, in_order(blocks), after, last_page):
        blocks.pop()
    return in_order(blocks)


def _draw(sheet: Sheet, block: Block, with_symbol: bool) -> None:
    if sheet.y + block.height > BOTTOM:
        sheet.turn()
    sent = block.account.sent
    order = sent.request
    state = sent.state
    end = ending(sent)
    price = say("debrief.order.at", price=order.price) if order.price else ""
    what = f"{side_name(order)} {formats.qty(order.qty)} {say(f'term.type.{order.type}')} {price}".strip()
    broker = say("debrief.order.broker", broker=shortened(order.broker, 40)) if order.broker else ""
    parts = shortened(order.id, 24), order.symbol * with_symbol, what, broker, terms_text(order.terms)
    result = say(f"debrief.order.{end}", qty=state.filled if state else 0, price=average(state) if state else None)
    style = TextStyle(8, _ENDINGS[end], True)
    y = sheet.y
    taken = min(sheet.width_of(result, style) + 2, MEASURE * 0.35)
    sheet.box(QRectF(LEFT_EDGE, y, MEASURE, _HEAD - 3), LIGHT.stripe)
    sheet.box(QRectF(LEFT_EDGE, y, 2.5, _HEAD - 3), LIGHT.side(None if order.type == "cross" else order.side))
    sheet.write(formats.clock(order.time), LEFT_EDGE + _INDENT, y + 7, 42, TextStyle(8, LIGHT.muted))
    sheet.write(" · ".join(filter(None, parts)), LEFT_EDGE + 52, y + 7, MEASURE - 62 - taken, STRONG._replace(size=8))
    sheet.write(result, LEFT_EDGE + MEASURE - taken - 4, y + 7, taken, style, "right")
    sheet.y += _HEAD
    for text, style in block.paragraphs:
        sheet.paragraph(text, style, _INDENT, after=2)
    sheet.y += _GAP


def write_orders(sheet: Sheet, facts: DebriefFacts, after: float) -> list[Account]:
    """Leaves `after` points free on the last page, and returns the orders that it showed."""
    sheet.heading(say(f"debrief.orders.{facts.whose}"))
    if facts.whose != "yours":
        sheet.paragraph(say("debrief.orders.none_sent"))
    if facts.whose != "largest":
        sheet.paragraph(say("debrief.orders.endings", count=facts.endings.total(), **_counts(facts)), after=6)
    notes = 40.0
    blocks = _choose(sheet, facts, after + notes)
    for block in blocks:
        _draw(sheet, block, len(facts.symbols) > 1)
    remarks = []
    if left_out := facts.order_count - len(blocks):
        remarks.append(say("debrief.orders.left_out", shown=len(blocks), count=facts.order_count, rest=left_out))
    if any(len(block.paragraphs) > 1 for block in blocks):
        remarks.append(say("why.remedy.assumes"))
    if remarks:
        if sheet.y + notes > BOTTOM:
            sheet.turn()
        sheet.paragraph(" ".join(remarks), SMALL._replace(size=7.5))
    return [block.account for block in blocks]


def _counts(facts: DebriefFacts) -> dict[str, int]:
    return {name: facts.endings[name] for name in _ENDINGS}
