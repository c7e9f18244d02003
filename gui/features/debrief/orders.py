"""The debrief's orders: each with all its reasons if there is room, then with fewer, and then only some of them."""

from collections.abc import Sequence
from typing import NamedTuple

from PySide6.QtCore import QRectF

from engine.model.commands import NewOrder
from engine.tasks.debrief import Account, DebriefFacts, SentOrder, ending
from engine.words import formats, say
from gui.features.debrief.parts import NOTE, shortened, with_rules
from gui.panels.order_words import average, side_name, terms_text
from gui.theme import LIGHT
from gui.widgets.sheet import BOTTOM, LEFT_EDGE, MEASURE, TOP, Sheet, TextStyle


class _OrderDetail(NamedTuple):
    """How many sentences of each kind an order gets."""

    reasons: int
    what_ifs: int


class _OrderBlock(NamedTuple):
    account: Account
    paragraphs: Sequence[tuple[str, TextStyle]]
    height: float


_LAST_PAGE = 3
_DETAILS = (
    _OrderDetail(reasons=8, what_ifs=3),
    _OrderDetail(reasons=3, what_ifs=1),
    _OrderDetail(reasons=2, what_ifs=0),
)
_FILL_KEYS = "why.order.traded", "why.order.dealt"
_LONGEST_ID = 24  # characters
_LONGEST_BROKER = 40

# In points
_HEAD_HEIGHT = 17.0
_BAND_HEIGHT = 14.0
_SIDE_MARK_WIDTH = 2.5
_TIME_WIDTH = 42
_ORDER_LEFT = 52
_WIDEST_RESULT = MEASURE * 0.45
_INDENT = 8.0
_PARAGRAPH_GAP = 2
_BLOCK_GAP = 4.0
_REMARKS_HEIGHT = 40.0

_TIME = TextStyle(8, LIGHT.muted)
_ORDER = TextStyle(8, bold=True)
_REASON = TextStyle(8)
_WHAT_IF = TextStyle(8, LIGHT.buy)
_ENDING_HUES = {"filled": LIGHT.filled, "part": LIGHT.near, "unfilled": LIGHT.muted, "rejected": LIGHT.error}


def write_orders(sheet: Sheet, facts: DebriefFacts, leave_free: float) -> list[Account]:
    """Writes the orders that fit, leaving `leave_free` points on the last page. Returns the orders shown."""
    sheet.heading(say(f"debrief.orders.{facts.whose}"))
    if facts.whose != "yours":
        sheet.paragraph(say("debrief.orders.none_sent"))
    if facts.whose != "largest":
        counts = {name: facts.endings[name] for name in _ENDING_HUES}
        sheet.paragraph(say("debrief.orders.endings", count=facts.endings.total(), **counts), after=6)
    blocks = _blocks_that_fit(sheet, facts, leave_free + _REMARKS_HEIGHT)
    for block in blocks:
        _write_block(sheet, block, with_symbol=len(facts.symbols) > 1)
    _write_remarks(sheet, blocks, facts.order_count)
    return [block.account for block in blocks]


def _blocks_that_fit(sheet: Sheet, facts: DebriefFacts, leave_free: float) -> list[_OrderBlock]:
    """Returns the blocks that fit, in order of time. Detail is cut first, and then the facts' last orders."""
    # Other people's orders are not worth a page of their own.
    stays_on_page = facts.whose == "largest" and len(facts.symbols) == 1
    last_page = sheet.page if stays_on_page else _LAST_PAGE

    def fit(blocks: Sequence[_OrderBlock]) -> bool:
        heights = [block.height for block in _by_time(blocks)]
        return _page_reached(sheet, [*heights, leave_free]) <= last_page

    for detail in _DETAILS:
        blocks = [_block(sheet, account, detail) for account in facts.accounts]
        if fit(blocks):
            break
    while blocks and not fit(blocks):
        blocks.pop()
    return _by_time(blocks)


def _by_time(blocks: Sequence[_OrderBlock]) -> list[_OrderBlock]:
    return sorted(blocks, key=lambda block: block.account.sent.request.time)


def _page_reached(sheet: Sheet, heights: Sequence[float]) -> int:
    page = sheet.page
    y = sheet.y
    for height in heights:
        if y + height > BOTTOM:
            page += 1
            y = TOP
        y += height
    return page


def _block(sheet: Sheet, account: Account, detail: _OrderDetail) -> _OrderBlock:
    reasons = list(account.lines[: detail.reasons])
    # However brief, the reasons must add up to the shares that the heading says were filled.
    reasons += [line for line in account.lines[detail.reasons :] if line.key.startswith(_FILL_KEYS)]
    paragraphs = [(with_rules(reasons), _REASON)]
    if what_ifs := account.what_if[: detail.what_ifs]:
        paragraphs.append((with_rules(what_ifs), _WHAT_IF))
    height = sum(sheet.height_of(text, MEASURE - _INDENT, style) + _PARAGRAPH_GAP for text, style in paragraphs)
    return _OrderBlock(account, paragraphs, _HEAD_HEIGHT + height + _BLOCK_GAP)


def _write_block(sheet: Sheet, block: _OrderBlock, *, with_symbol: bool) -> None:
    if sheet.y + block.height > BOTTOM:
        sheet.turn()
    _write_head(sheet, block.account.sent, with_symbol=with_symbol)
    for text, style in block.paragraphs:
        sheet.paragraph(text, style, _INDENT, after=_PARAGRAPH_GAP)
    sheet.y += _BLOCK_GAP


def _write_head(sheet: Sheet, sent: SentOrder, *, with_symbol: bool) -> None:
    """Draws a band with the order's time, the order, and how it ended."""
    order = sent.request
    side = None if order.type == "cross" else order.side
    sheet.box(QRectF(LEFT_EDGE, sheet.y, MEASURE, _BAND_HEIGHT), LIGHT.stripe)
    sheet.box(QRectF(LEFT_EDGE, sheet.y, _SIDE_MARK_WIDTH, _BAND_HEIGHT), LIGHT.side(side))

    result = _result_text(sent)
    result_style = TextStyle(8, _ENDING_HUES[ending(sent)], bold=True)
    result_width = min(sheet.width_of(result, result_style) + 2, _WIDEST_RESULT)
    order_width = MEASURE - _ORDER_LEFT - 10 - result_width
    y = sheet.y + _BAND_HEIGHT / 2
    sheet.write(formats.clock(order.time), LEFT_EDGE + _INDENT, y, _TIME_WIDTH, _TIME)
    sheet.write(_order_text(order, with_symbol=with_symbol), LEFT_EDGE + _ORDER_LEFT, y, order_width, _ORDER)
    sheet.write(result, LEFT_EDGE + MEASURE - result_width - 4, y, result_width, result_style, "right")
    sheet.y += _HEAD_HEIGHT


def _order_text(order: NewOrder, *, with_symbol: bool) -> str:
    parts = [shortened(order.id, _LONGEST_ID)]
    if with_symbol:
        parts.append(order.symbol)
    price = say("debrief.order.at", price=order.price) if order.price else ""
    order_type = say(f"term.type.{order.type}")
    parts.append(f"{side_name(order)} {formats.qty(order.qty)} {order_type} {price}".strip())
    if order.broker:
        parts.append(say("debrief.order.broker", broker=shortened(order.broker, _LONGEST_BROKER)))
    parts.append(terms_text(order.terms))
    return " · ".join(part for part in parts if part)


def _result_text(sent: SentOrder) -> str:
    key = f"debrief.order.{ending(sent)}"
    if sent.state is None:
        return say(key)
    return say(key, qty=sent.state.filled, price=average(sent.state), value=sent.state.value)


def _write_remarks(sheet: Sheet, blocks: Sequence[_OrderBlock], order_count: int) -> None:
    remarks = []
    if left_out := order_count - len(blocks):
        remarks.append(say("debrief.orders.left_out", shown=len(blocks), count=order_count, rest=left_out))
    shows_a_what_if = any(len(block.paragraphs) > 1 for block in blocks)
    if shows_a_what_if:
        remarks.append(say("why.remedy.assumes"))
    if not remarks:
        return
    if sheet.y + _REMARKS_HEIGHT > BOTTOM:
        sheet.turn()
    sheet.paragraph(" ".join(remarks), NOTE)
