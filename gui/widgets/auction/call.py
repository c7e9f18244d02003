"""Any moment of the staged call: the price is found, the tiers fill, and the result stays."""

from collections.abc import Sequence

from PySide6.QtCore import QRectF

from engine.model.commands import SIDES, Side
from engine.picture.search import TriedPrice
from engine.picture.staging import Staging
from engine.words import formats, say, tell
from gui.widgets.auction.bars import BarPainter, Ruler, Squeeze, gutter
from gui.widgets.auction.book import write_strip
from gui.widgets.auction.ink import Ink, LabelRow, Type, between, box_between, ease
from gui.widgets.auction.result import ResultPainter, left_over, names_in
from gui.widgets.auction.tiers import paint_ribbons, paint_threads, paint_tier, tier_boxes
from gui.widgets.basics import LEFT

USUAL_WIDTH = 740  # units
RESULT_WIDTH = 520  # the result alone needs less
USUAL_HEIGHT = 230
_LINE_HEIGHT = 16
_CHIP_HEIGHT = 36
_WIDEST_CHIP = 92
_TALLEST_BAR = 56
_STRIP_SHARE = 0.72  # of a bar's height
_GAP = 3
_MOVING_SECONDS = 0.14  # at the start of a price's beat. For the rest of it the bars stand still, to be read
_TIERS_SPAN = 1.1  # the span once the bars have parted, as a multiple of the shares that are willing to trade
_RESULT_SECONDS = 0.6
_CAPTION_LINES = 2.3  # the caption's height: two lines, with some air
_TALLEST_TIER = 38
_PARTED_BARS_PER_ROOM = 8  # a parted bar takes at most an eighth of the height above the caption
_TIER_ROWS_PER_ROOM = 4.5
_HALFWAY = 0.5  # through a change, one picture has faded out and the next begins to fade in

# A tier's box fills during this part of its beat, as the ribbons reach it.
_FILL_STARTS = 0.35
_FILL_LASTS = 0.3

# Strengths of colour
_MEETING_STRENGTH = 0.42
_OVERHANG_STRENGTH = 0.26
_OFFSET_STRENGTH = 0.52
_CHIP_STRENGTH = 0.08


class CallPainter:
    """Paints the call as it is `seconds` into its staging. `sentences` go under the result."""

    def __init__(self, ink: Ink, area: QRectF, staging: Staging, seconds: float, sentences: Sequence[str]) -> None:
        self._ink = ink
        self._area = area
        self._staging = staging
        self._seconds = seconds
        self._sentences = sentences
        self._beat = staging.beat_at(seconds)
        # Each of these three goes from 0 to 1 during its beat.
        self._joined = ease(staging.progress("join", seconds))
        self._parted = ease(staging.progress("part", seconds))
        self._ended = min(1.0, max(0.0, (seconds - staging.beats[-1].start) / _RESULT_SECONDS))
        tiers_span = min(staging.span, _TIERS_SPAN * max(staging.willing.values()))
        span = between(staging.span, tiers_span, self._parted)  # the shares that wait no longer need room
        self._ruler = Ruler(area.left() + gutter(ink), area.width() - gutter(ink), span)
        self._lay_rows_out()

    def _lay_rows_out(self) -> None:
        unit = self._ink.unit
        area = self._area
        line = _LINE_HEIGHT * unit
        gap = _GAP * unit
        self._caption_box = QRectF(
            area.left(), area.bottom() - _CAPTION_LINES * line, area.width(), _CAPTION_LINES * line
        )
        room = self._caption_box.top() - area.top() - gap
        chips = _CHIP_HEIGHT * unit
        bar = min(_TALLEST_BAR * unit, (room - 2 * line - chips - 3 * gap) / (2 + _STRIP_SHARE))
        strip = bar * _STRIP_SHARE
        search_height = 2 * line + chips + 3 * gap + 2 * bar + strip
        buy_top = area.top() + (room - search_height) / 2 + line
        sell_top = buy_top + bar + strip + 2 * gap

        def row(top: float, height: float) -> QRectF:
            return QRectF(self._ruler.left, round(top), self._ruler.width, round(height))

        parted_bar = min(bar, room / _PARTED_BARS_PER_ROOM)
        height = between(bar, parted_bar, self._parted)
        self._bars: dict[Side, QRectF] = {
            "buy": row(between(buy_top, area.top(), self._parted), height),
            "sell": row(between(sell_top, area.top() + room - parted_bar, self._parted), height),
        }
        self._strip = row(buy_top + bar + gap, strip)
        self._price_lines: dict[Side, QRectF] = {"buy": row(buy_top - line, line), "sell": row(sell_top + bar, line)}
        self._chip_row = row(sell_top + bar + line + gap, chips)
        tier_height = min(_TALLEST_TIER * unit, room / _TIER_ROWS_PER_ROOM)
        self._tier_row = row(area.top() + (room - tier_height) / 2, tier_height)

    def paint(self) -> None:
        ink = self._ink
        staging = self._staging
        boxes = tier_boxes(
            ink, [tier.qty for tier in staging.tiers], self._tier_row, self._ruler.width / self._ruler.span
        )
        if self._ended < _HALFWAY:
            with ink.faded(1 - 2 * self._ended):
                self._paint_auction(boxes)
        if self._ended:
            result = ResultPainter(ink, self._area, staging, self._sentences)
            moved = ease(self._ended)
            boxes = [box_between(start, end, moved) for start, end in zip(boxes, result.tier_boxes, strict=True)]
            if self._ended > _HALFWAY:
                with ink.faded(2 * self._ended - 1):
                    result.paint_words()
        if self._parted > _HALFWAY:
            with ink.faded(2 * self._parted - 1):
                for tier, box in zip(staging.tiers, boxes, strict=True):
                    poured = staging.tier_progress(tier.number, self._seconds)
                    paint_tier(ink, box, tier, ease((poured - _FILL_STARTS) / _FILL_LASTS))

    def _paint_auction(self, boxes: Sequence[QRectF]) -> None:
        ink = self._ink
        staging = self._staging
        for paint in (paint_ribbons, paint_threads):
            for box, tier in zip(boxes, staging.tiers, strict=True):
                if poured := staging.tier_progress(tier.number, self._seconds):
                    paint(ink, self._ruler, self._bars, box, tier, poured)
        solid = self._paint_bars()
        if self._parted < _HALFWAY and self._joined == 1 and staging.tried:
            with ink.faded(1 - 2 * self._parted):
                self._paint_strip(solid)
                self._paint_chips()
        self._paint_caption()

    # The search

    def _prices(self) -> tuple[TriedPrice, TriedPrice, float]:
        """The price that the bars are leaving, the one that they are going to, and how far they have come."""
        staging = self._staging
        beat = self._beat
        if beat.kind == "join" or not staging.tried:
            return staging.start, staging.start, 1.0
        progress = ease((self._seconds - beat.start) / _MOVING_SECONDS)
        if beat.kind == "try":
            return staging.tried[max(0, beat.step - 1)], staging.tried[beat.step], progress
        found = next(tried for tried in staging.tried if tried.price == staging.price)
        if beat.kind == "found":
            return staging.tried[-1], found, progress
        return found, found, 1.0

    def _price_in_words(self) -> TriedPrice:
        """Returns the price whose figures are written.

        It changes once the bars are nearer to the new price than the old.
        """
        leaving, coming, progress = self._prices()
        return coming if progress >= 0.5 else leaving

    def _paint_bars(self) -> dict[Side, float]:
        """Paints both bars, and returns each one's solid length in shares."""
        staging = self._staging
        leaving, coming, progress = self._prices()
        solids = {}
        for side in SIDES:
            solid = between(leaving.shares(side), coming.shares(side), progress)
            figures = staging.search_bars[side]
            shape = figures
            if self._parted:
                figures = staging.final_bars[side]
                shape = figures
                solid = staging.willing[side]
            elif self._joined < 1:
                squeeze = Squeeze(figures, self._joined)
                shape = squeeze.bar()
                solid = squeeze.shares(round(solid))
            painter = BarPainter(self._ink, self._ruler, self._bars[side], side)
            painter.paint(shape, solid, figures)
            if not self._parted:
                labels = LabelRow(self._ink, self._price_lines[side])
                painter.label_short_moc(labels, figures)
                painter.label_prices(labels, shape.segments, solid)
            solids[side] = solid
        return solids

    def _paint_strip(self, solid: dict[Side, float]) -> None:
        ink = self._ink
        theme = ink.theme
        leaving, coming, progress = self._prices()
        volume = between(leaving.volume, coming.volume, progress)
        longer_side = max(SIDES, key=solid.__getitem__)
        meeting = self._ruler.box(0, volume, self._strip).adjusted(0, 0, -1.5, 0)
        overhang = self._ruler.box(volume, max(volume, solid[longer_side]), self._strip)
        ink.block(meeting, ink.shade(theme.filled, _MEETING_STRENGTH))
        ink.block(overhang, ink.shade(theme.side(longer_side), _OVERHANG_STRENGTH), theme.side(longer_side))
        told = self._price_in_words()
        met = [say(f"picture.meet{length}", qty=told.volume, price=told.price) for length in ("", "_short")]
        left = [say("picture.left", qty=told.left)] if told.left else []
        write_strip(ink, self._strip, meeting, met, overhang, left, theme.side(told.left_side))
        if not self._parted:
            self._paint_offsets(solid, volume)

    def _paint_offsets(self, solid: dict[Side, float], volume: float) -> None:
        """Where more shares meet than one side has, closing offsets fill its gap (7.2)."""
        ink = self._ink
        for side in SIDES:
            box = self._ruler.box(solid[side], volume, self._bars[side])
            if box.width() >= 1:
                ink.block(box, ink.shade(ink.theme.side(side), _OFFSET_STRENGTH), ink.theme.side(side))
                ink.write(box, say("picture.kind.closing_offset"), type=Type(11, ink.theme.text, bold=True))

    def _paint_chips(self) -> None:
        """Paints a chip for each price of the search, lowest first. A chip shows its shares once it has been tried."""
        ink = self._ink
        staging = self._staging
        row = self._chip_row
        gap = 5 * ink.unit
        step = min(_WIDEST_CHIP * ink.unit, (row.width() + gap) / len(staging.tried))
        current = self._price_in_words()
        seen = staging.tried[: self._beat.step + 1] if self._beat.kind == "try" else staging.tried
        for place, tried in enumerate(sorted(staging.tried)):
            box = QRectF(row.left() + place * step, row.top(), step - gap, row.height())
            self._paint_chip(box, tried, seen=tried in seen, current=tried == current)
        if staging.band and not all(tried.allowed for tried in staging.tried):
            beside = row.adjusted(len(staging.tried) * step + gap, 0, 0, 0)
            ink.write(beside, say("picture.beyond_band"), type=Type(12, ink.theme.extension), align=LEFT)

    def _paint_chip(self, box: QRectF, tried: TriedPrice, *, seen: bool, current: bool) -> None:
        ink = self._ink
        theme = ink.theme
        fill = ink.shade(theme.text, _CHIP_STRENGTH)
        if current and self._beat.kind == "try":
            fill = theme.text
        elif current:
            fill = theme.filled if tried.allowed else theme.extension
        ink.block(box, fill, None if tried.allowed else theme.extension)
        upper = QRectF(box.left(), box.top() + 1, box.width(), box.height() / 2)
        lower = upper.translated(0, box.height() / 2 - 2)
        price_hue = theme.panel if current else theme.text
        ink.write(upper, formats.price(tried.price), type=Type(13, price_hue, bold=True))
        shares = formats.qty(tried.volume) if seen else "…"
        texts = [say("picture.left", qty=tried.left), shares] if self._ties_on_shares(tried) else [shares]
        ink.write(lower, *texts, type=Type(11, theme.panel if current else theme.muted))

    def _ties_on_shares(self, tried: TriedPrice) -> bool:
        """Whether this price ties with the one found on shares traded, so that its chip shows the shares left over."""
        if self._beat.kind == "try":
            return False
        tied = [other for other in self._staging.tried if other.volume == self._price_in_words().volume]
        return tried in tied and len({other.left for other in tied}) > 1

    # Words

    def _paint_caption(self) -> None:
        """The last caption stays while the result comes in."""
        ink = self._ink
        staging = self._staging
        beat = next(beat for beat in reversed(staging.beats) if beat.caption and beat.start <= self._seconds)
        assert beat.caption is not None
        type = Type(14, ink.theme.text)
        box = self._caption_box
        lines = ink.wrap(tell(beat.caption), box.width(), type)
        if beat.kind == "tier" and len(lines) == 1 and (names := names_in(staging.tiers[beat.step])):
            lines += ink.wrap(names, box.width(), type)[:1]
        height = box.height() / 2
        top = box.center().y() - height * len(lines) / 2
        for number, line in enumerate(lines):
            ink.write(QRectF(box.left(), top + number * height, box.width(), height), line, type=type)


def heading(staging: Staging, seconds: float) -> str:
    """Names the act that is on."""
    kind = staging.beat_at(seconds).kind
    if kind in ("join", "try", "found"):
        return say("picture.heading.price")
    if kind in ("part", "tier"):
        return say("picture.heading.tiers", price=staging.price)
    return say("picture.heading.result")


def in_words(staging: Staging, sentences: Sequence[str]) -> list[str]:
    """Returns the result as sentences, for a screen reader."""
    tiers = [say("picture.tier_shares", number=tier.number, qty=tier.qty) for tier in staging.tiers]
    return [tell(staging.headline), tell(staging.subtitle), *tiers, *left_over(staging)[:1], *sentences]
