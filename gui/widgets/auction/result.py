"""What stays after the call: dollars, shares, price, the tiers, what was left, and a sentence on each own order."""

from collections.abc import Sequence
from math import ceil

from PySide6.QtCore import QRectF

from engine.analysis.explaining import Selection
from engine.picture.allocation import TierBlock
from engine.picture.staging import Staging
from engine.words import formats, say, tell
from gui.theme import colour
from gui.widgets.auction.ink import Ink, Type
from gui.widgets.auction.tiers import GAP, tier_boxes
from gui.widgets.basics import CENTRE, LEFT, RIGHT

_LARGEST_HEADLINE = 44
_HEADLINE_SHARES = 0.22, 0.14  # of the height: the smaller is for when the sentences need the room
_TIERS_HEIGHT = 36
_TIERS_SHARE = 0.18
_ROOMY_HEIGHT = 180
_ROOMY_GAP = 12
_TIGHT_GAP = 3
_SPARE_SHARE_ABOVE = 0.4  # of the height that is not used
_SENTENCE_SIZES = 13, 12, 11  # the smaller ones are for when not even the first sentence has room
_ELLIPSIS = "…"
_MOST_NAMES = 12  # in one tier's line
_MOST_LEFT_SHARE = 0.3  # of the row; a larger remainder is not to scale


def names_in(tier: TierBlock) -> str:
    """Returns the names of the seats that traded in the tier, the largest first, or "" if there are none."""
    names = list(dict.fromkeys(thread.mark.name for thread in tier.threads if thread.mark.name))
    listed = ", ".join(f"\N{FIRST STRONG ISOLATE}{name}\N{POP DIRECTIONAL ISOLATE}" for name in names[:_MOST_NAMES])
    if len(names) > _MOST_NAMES:
        return say("picture.and_others", names=listed, count=len(names) - _MOST_NAMES)
    return listed


def left_over(staging: Staging) -> list[str]:
    """Returns a long and a short wording of the shares left unfilled, or an empty list if there are none."""
    if staging.left_side is None or staging.ending != "traded":
        return []
    key = f"picture.result.left.{staging.left_side}"
    return [say(f"{key}{length}", qty=staging.left, price=staging.price) for length in ("", "_short")]


class ResultPainter:
    """Lays out and paints the result. Where room is short, the headline shrinks, and then sentences are left out."""

    def __init__(self, ink: Ink, area: QRectF, staging: Staging, sentences: Sequence[str]) -> None:
        self._ink = ink
        self._staging = staging
        self._area = area
        self._small = Type(12, ink.theme.muted)
        sentences = [*sentences, *self._seat_lines()]
        for size in _SENTENCE_SIZES:
            self._plain = Type(size, ink.theme.text)
            self._line = ink.line_height(self._plain)
            self._lay_out_under_best_headline(sentences)
            if len(self._lines) >= self._lines_for(sentences[:1]):
                break
        self.tier_boxes, self._left_box = self._share_row_out()

    def _lines_for(self, sentences: Sequence[str]) -> int:
        return sum(len(self._ink.wrap(sentence, self._area.width(), self._plain)) for sentence in sentences)

    def _lay_out_under_best_headline(self, sentences: Sequence[str]) -> None:
        lines_wanted = self._lines_for(sentences)
        for headline_share in _HEADLINE_SHARES:
            self._lay_out(sentences, headline_share)
            if len(self._lines) == lines_wanted:
                break

    def _lay_out(self, sentences: Sequence[str], headline_share: float) -> None:
        ink = self._ink
        area = self._area
        staging = self._staging
        unit = ink.unit
        height = area.height()
        is_roomy = height > _ROOMY_HEIGHT * unit and headline_share == _HEADLINE_SHARES[0]

        hues = {"traded": ink.theme.filled, "no_trade": ink.theme.text, "delayed": ink.theme.extension}
        largest = Type(min(_LARGEST_HEADLINE, headline_share * height / unit), hues[staging.ending], bold=True)
        self._headline_type = ink.shrunk(tell(staging.headline), area.width(), largest)
        self._subtitle_type = Type(15 if is_roomy else 13, ink.theme.muted)
        self._subtitle = ink.wrap(tell(staging.subtitle), area.width(), self._subtitle_type)

        headline_height = ink.line_height(self._headline_type)
        subtitle_height = ink.line_height(self._subtitle_type) * len(self._subtitle)
        tiers_height = min(_TIERS_HEIGHT * unit, _TIERS_SHARE * height) if staging.tiers else 0
        gap = (_ROOMY_GAP if is_roomy else _TIGHT_GAP) * unit
        used = headline_height + subtitle_height + gap + tiers_height
        left_height = self._line if left_over(staging) and used + self._line <= height else 0
        used += left_height
        self._lines = self._fit(sentences, int((height - used - gap) // self._line))
        if self._lines:
            used += gap + self._line * len(self._lines)

        top = area.top() + max(0, height - used) * _SPARE_SHARE_ABOVE
        self._headline_box = QRectF(area.left(), top, area.width(), headline_height)
        self._subtitle_top = top + headline_height
        self._tier_row = QRectF(area.left(), self._subtitle_top + subtitle_height + gap, area.width(), tiers_height)
        self._left_line = QRectF(area.left(), self._tier_row.bottom(), area.width(), left_height)
        self._lines_top = self._left_line.bottom() + gap

    def _seat_lines(self) -> list[str]:
        named = [(tier.number, names_in(tier)) for tier in self._staging.tiers]
        return [say("picture.tier_names", number=number, names=names) for number, names in named if names]

    def _fit(self, sentences: Sequence[str], most_lines: int) -> list[str]:
        """Returns the lines of as many whole sentences as have room. The first is cut short, rather than lost."""
        lines: list[str] = []
        for sentence in sentences:
            wrapped = self._ink.wrap(sentence, self._area.width(), self._plain)
            if len(lines) + len(wrapped) > most_lines:
                return lines or self._cut_short(wrapped, most_lines)
            lines += wrapped
        return lines

    def _cut_short(self, lines: Sequence[str], most_lines: int) -> list[str]:
        if most_lines < 1:
            return []
        *whole, last = lines[:most_lines]
        room = self._area.width() - self._ink.width(_ELLIPSIS, self._plain)
        return [*whole, self._ink.wrap(last, room, self._plain)[0] + _ELLIPSIS]

    @property
    def _most_left_to_scale(self) -> int:
        """The most shares left over that can be drawn to scale beside the tiers."""
        return ceil(self._staging.volume * _MOST_LEFT_SHARE / (1 - _MOST_LEFT_SHARE))

    def _share_row_out(self) -> tuple[list[QRectF], QRectF | None]:
        """Returns the tiers' boxes, and the box for the shares left over if there are any."""
        staging = self._staging
        if not staging.tiers:
            return [], None
        quantities = [tier.qty for tier in staging.tiers]
        if left_over(staging):
            quantities.append(min(staging.left, self._most_left_to_scale))
        room = self._tier_row.width() - GAP * self._ink.unit * (len(quantities) - 1)
        boxes = tier_boxes(self._ink, quantities, self._tier_row, room / sum(quantities))
        return boxes[: len(staging.tiers)], boxes[-1] if left_over(staging) else None

    def paint_words(self) -> None:
        """Paints everything but the tiers. The caller paints those, since they slide in from the staged call."""
        ink = self._ink
        ink.write(self._headline_box, tell(self._staging.headline), type=self._headline_type)
        ink.hotspot(self._headline_box, "picture.tip.result", Selection("close"))
        height = ink.line_height(self._subtitle_type)
        for number, text in enumerate(self._subtitle):
            box = QRectF(self._area.left(), self._subtitle_top + number * height, self._area.width(), height)
            ink.write(box, text, type=self._subtitle_type)
        self._paint_left_over()
        align = LEFT if self._staging.tiers else CENTRE
        for number, text in enumerate(self._lines):
            box = QRectF(self._area.left(), self._lines_top + number * self._line, self._area.width(), self._line)
            ink.write(box, text, type=self._plain, align=align)

    def _paint_left_over(self) -> None:
        if self._left_box is None:
            return
        ink = self._ink
        hue = ink.theme.side(self._staging.left_side)
        ink.block(self._left_box, ink.shade(hue, 0.15), hue)
        if self._staging.left > self._most_left_to_scale:
            self._paint_break(self._left_box, hue)
        ink.hotspot(self._left_box, "picture.tip.left")
        if self._left_line.height():
            ink.write(self._left_line, *left_over(self._staging), type=self._small._replace(hue=hue), align=RIGHT)
        else:
            ink.write(self._left_box, formats.qty(self._staging.left), type=self._small._replace(hue=ink.theme.text))

    def _paint_break(self, box: QRectF, hue: str) -> None:
        """Cuts the box near its end, to show that it is shorter than its shares."""
        ink = self._ink
        cut = QRectF(box.right() - 16 * ink.unit, box.top() - 2, 6 * ink.unit, box.height() + 4)
        ink.painter.fillRect(cut, colour(ink.theme.panel))
        for x in (cut.left(), cut.right()):
            ink.upright(x, cut.top(), cut.bottom(), hue, dashed=True)
