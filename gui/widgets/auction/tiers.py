"""The row of tiers, and the ribbons by which the bars' shares pour into it."""

from collections.abc import Mapping, Sequence

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainterPath

from engine.analysis.explaining import Selection
from engine.auction.tiers import SAME_BROKER_TIERS
from engine.model.commands import SIDES, Side
from engine.picture.allocation import Thread, TierBlock
from engine.words import formats, say
from gui.theme import colour
from gui.widgets.auction.bars import MarkPainter, Ruler, clear_part, mark_box
from gui.widgets.auction.ink import Ink, Type, between
from gui.widgets.basics import LEFT

GAP = 8  # units between two tiers
_ROOM_FOR_A_NAME = 210
_SMALLER_TYPE_SIZE = 10
_LEAST_WIDTH = 16  # which holds a tier's number
_POURING_STRENGTH = 0.5
_POURED_STRENGTH = 0.2
_MOST_NAMED_THREADS = 16  # in one tier; more would hide its ribbons
_HALF_FULL = 0.5  # past this, a tier shows its shares and its marks
_RIBBON_ARRIVES = 0.5  # the share of the pouring that a ribbon takes to reach its tier
_LATE_FADE_POWER = 6  # a ribbon keeps its colour until the pouring is nearly over
_SEAT_THREAD_STRENGTH = 0.55
_OWN_THREAD_STRENGTH = 0.8


def tier_boxes(ink: Ink, quantities: Sequence[int], row: QRectF, pixels_per_share: float) -> list[QRectF]:
    """Returns a box for each quantity, from left to right. They are to scale if the row has room."""
    gap = GAP * ink.unit
    least = _LEAST_WIDTH * ink.unit
    room = row.width() - gap * (len(quantities) - 1)
    widths = [max(least, qty * pixels_per_share) for qty in quantities]
    spare = sum(widths) - least * len(widths)
    if sum(widths) > room and spare:
        kept = (room - least * len(widths)) / spare
        widths = [least + (width - least) * kept for width in widths]
    boxes = []
    left = row.left()
    for width in widths:
        boxes.append(QRectF(left, row.top(), width, row.height()))
        left += width + gap
    return boxes


def paint_tier(ink: Ink, box: QRectF, tier: TierBlock, filled: float) -> None:
    """Paints a tier's box. `filled` goes from 0 to 1, and the shares are written once it is past half."""
    theme = ink.theme
    if filled < 1:
        ink.block(box, ink.shade(theme.filled, 0.1), ink.shade(theme.filled, 0.7))
        with ink.faded(filled):
            ink.block(box, theme.filled)
    else:
        ink.block(box, theme.filled)
    landed = tier.threads if filled > _HALF_FULL else ()
    own = [(thread.mark, _landing(ink, box, tier, thread)) for thread in landed if not thread.mark.name]
    marks = MarkPainter(ink, box, own)
    _label(ink, box, tier, filled, marks.boxes)
    ink.hotspot(box, f"picture.caption.tier.{tier.number}", Selection("tier", tier.number))
    marks.paint_own()


def _label(ink: Ink, box: QRectF, tier: TierBlock, filled: float, marks: Sequence[QRectF]) -> None:
    hue = ink.theme.on_colour if filled > _HALF_FULL else ink.theme.text
    room = clear_part(box, marks, _ROOM_FOR_A_NAME * ink.unit).adjusted(7 * ink.unit, 0, -3 * ink.unit, 0)
    number = str(tier.number)
    name = f"{number}  {say(f'term.tier.{number}')}"
    names = [name, f"{number}  {say('picture.same_broker')}"] if tier.number in SAME_BROKER_TIERS else [name]
    shares = formats.qty(tier.qty) if filled > _HALF_FULL else ""
    bold = Type(12, hue, bold=True)
    plain = Type(12, hue)
    has_two_lines = box.height() >= 2 * ink.line_height(bold)
    if has_two_lines and ink.width(formats.qty(tier.qty), plain) <= room.width():
        half = box.height() / 2
        line = ink.line_height(bold)
        upper = QRectF(room.left(), box.top() + half - line, room.width(), line)
        smaller = bold._replace(size=_SMALLER_TYPE_SIZE)
        if not (ink.write(upper, name, type=bold, align=LEFT) or ink.write(upper, name, type=smaller, align=LEFT)):
            ink.write(upper, *names, number, type=bold, align=LEFT)
        ink.write(QRectF(room.left(), box.top() + half, room.width(), line), shares, type=plain, align=LEFT)
        return
    texts = (f"{name} · {shares}", f"{number} · {shares}") if shares else (name,)
    if not ink.write(room, *texts, type=bold, align=LEFT) and not marks:
        ink.write(box, number, type=bold)


def _landing(ink: Ink, box: QRectF, tier: TierBlock, thread: Thread) -> QRectF:
    return mark_box(ink, Ruler(box.left(), box.width(), tier.qty), box, thread.within, thread.mark.qty)


def paint_ribbons(
    ink: Ink, ruler: Ruler, bars: Mapping[Side, QRectF], box: QRectF, tier: TierBlock, poured: float
) -> None:
    """Paints a ribbon from each bar to the tier. `poured` goes from 0 to 1."""
    strength = (
        _POURED_STRENGTH if poured >= 1 else between(_POURING_STRENGTH, _POURED_STRENGTH, poured**_LATE_FADE_POWER)
    )
    for side in SIDES:
        source = ruler.box(tier.start, tier.start + tier.qty, bars[side])
        _ribbon(ink, source, box, ink.shade(ink.theme.side(side), strength), poured)


def paint_threads(
    ink: Ink, ruler: Ruler, bars: Mapping[Side, QRectF], box: QRectF, tier: TierBlock, poured: float
) -> None:
    """Paints a thin ribbon for each marked order. The viewer's own stay; a seat's show only while their tier fills."""
    threads = [thread for thread in tier.threads if not thread.mark.name]
    if poured < 1:
        threads += [thread for thread in tier.threads if thread.mark.name][:_MOST_NAMED_THREADS]
    for thread in threads:
        source = mark_box(ink, ruler, bars[thread.side], thread.mark.start, thread.mark.qty)
        hue = ink.shade(ink.theme.text, _SEAT_THREAD_STRENGTH if thread.mark.name else _OWN_THREAD_STRENGTH)
        _ribbon(ink, source, _landing(ink, box, tier, thread), hue, poured)


def _ribbon(ink: Ink, source: QRectF, target: QRectF, hue: str, poured: float) -> None:
    from_above = source.top() < target.top()
    start = source.bottom() if from_above else source.top()
    end = target.top() if from_above else target.bottom()
    middle = (start + end) / 2
    path = QPainterPath()
    path.moveTo(source.left(), start)
    path.cubicTo(source.left(), middle, target.left(), middle, target.left(), end)
    path.lineTo(target.right(), end)
    path.cubicTo(target.right(), middle, source.right(), middle, source.right(), start)
    path.closeSubpath()
    painter = ink.painter
    painter.save()
    if poured < _RIBBON_ARRIVES:
        front = between(start, end, poured / _RIBBON_ARRIVES)
        bounds = path.boundingRect()
        painter.setClipRect(QRectF(bounds.left() - 1, min(start, front), bounds.width() + 2, abs(front - start)))
    painter.setPen(Qt.PenStyle.NoPen)
    painter.fillPath(path, colour(hue))
    painter.restore()
