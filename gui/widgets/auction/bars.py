"""One side's bar: its segments, solid as far as they would trade, and the orders that are marked on it."""

from bisect import bisect_right
from collections.abc import Sequence
from itertools import groupby
from operator import attrgetter
from typing import NamedTuple

from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QBrush, QLinearGradient, QPainter, QPen

from engine.analysis.explaining import Selection
from engine.model.commands import Side
from engine.picture.bars import CONTINUOUS_KINDS, Bar, Mark, Segment, SegmentKind
from engine.words import formats, say
from gui.theme import colour
from gui.widgets.auction.ink import Ink, LabelRow, Type
from gui.widgets.basics import LEFT

# How strongly a solid segment takes its side's colour. The surer its shares are to trade, the stronger.
_STRENGTHS: dict[SegmentKind, float] = {
    "moc": 1.0,
    "published": 1.0,
    "loc": 0.68,
    "pegged_loc": 0.68,
    "closing_offset": 0.52,
    "displayed": 0.44,
    "hidden": 0.3,
    "fog": 0.0,
}
_FAINT = 0.15  # the strength of shares that would not trade
_FAINT_TEXTURE_OPACITY = 0.45
_EMPTY_BAR_STRENGTH = 0.04
_SEAT_MARK_STRENGTH = 0.8
_PLATE_OPACITY = 0.85
_NOTCH_SHARE = 0.2  # of the bar's height, for a seat's mark that is too thin for its name
_TAG_HEIGHT = 17  # units
_LEAST_STRIPE = 4  # pixels; closer cuts would only darken the bar
_MOST_TAG_SHARE = 0.45  # of a bar or a tier
_TAG_MARGIN = 12  # units after a tag, so that the next figure is not read as part of it
_LEAST_MARK = 5  # units wide
_TAIL = 26  # a bar that goes on beyond the picture fades over so many units
_PRICE_LABELS_APART = 74  # units
_AFTER_MOC = 12
_ROOM_FOR_A_NAME = 190  # units; enough for the name of any kind of segment
_LEAST_LABELLED = 26  # a narrower segment has room for no words


class Ruler(NamedTuple):
    """Converts shares to pixels: `span` shares take up `width`."""

    left: float
    width: float
    span: float

    @property
    def right(self) -> float:
        return self.left + self.width

    def x(self, shares: float) -> float:
        return self.left + self.width * min(1.0, shares / self.span)

    def box(self, start: float, end: float, row: QRectF) -> QRectF:
        return QRectF(self.x(start), row.top(), self.x(end) - self.x(start), row.height())


class Squeeze:
    """Shortens a bar's continuous segments while they join it. `joined` goes from 0, for no length, to 1."""

    def __init__(self, bar: Bar, joined: float) -> None:
        self._bar = bar
        self._starts = [0]
        self._squeezed_starts = [0.0]
        self._rates = []
        for segment in bar.segments:
            rate = joined if segment.kind in CONTINUOUS_KINDS else 1.0
            self._rates.append(rate)
            self._starts.append(segment.end)
            self._squeezed_starts.append(self._squeezed_starts[-1] + rate * segment.qty)
        self._rates.append(1.0)

    def shares(self, shares: int) -> int:
        """Returns where a point that many shares along the full bar lies on the squeezed one."""
        index = bisect_right(self._starts, shares) - 1
        return round(self._squeezed_starts[index] + self._rates[index] * (shares - self._starts[index]))

    def bar(self) -> Bar:
        def length(start: int, qty: int) -> int:
            return self.shares(start + qty) - self.shares(start)

        return Bar(
            [old._replace(start=self.shares(old.start), qty=length(old.start, old.qty)) for old in self._bar.segments],
            [old._replace(start=self.shares(old.start), qty=length(old.start, old.qty)) for old in self._bar.marks],
        )


def gutter(ink: Ink) -> float:
    """The room for the sides' names, left of the bars."""
    type = Type(13, ink.theme.text, bold=True)
    return max(ink.width(say(f"term.side.{side}"), type) for side in ("buy", "sell")) + 10 * ink.unit


def mark_box(ink: Ink, ruler: Ruler, row: QRectF, start: float, qty: float) -> QRectF:
    """Returns a mark's box, which is never too thin to be seen. A mark beyond the picture's edge stays at that edge."""
    box = ruler.box(start, start + qty, row)
    box.setWidth(max(box.width(), _LEAST_MARK * ink.unit))
    box.moveRight(min(box.right(), ruler.right))
    return box


class _OwnShares(NamedTuple):
    """One of the viewer's orders, or several that lie together."""

    qty: int
    box: QRectF


class MarkPainter:
    """Paints the marks of one bar or one tier. The viewer's own orders get a tag that says so, with their shares."""

    def __init__(self, ink: Ink, row: QRectF, marks: Sequence[tuple[Mark, QRectF]]) -> None:
        self._ink = ink
        self._row = row
        self._marks = marks
        self._type = Type(12, ink.theme.panel, bold=True)
        own = [_OwnShares(mark.qty, box) for mark, box in marks if not mark.name]
        tags = (self._tag_for(shares) for shares in self._grouped(own))
        self._tags = [tag for tag in tags if tag]

    def _grouped(self, own: Sequence[_OwnShares]) -> list[_OwnShares]:
        """Orders that touch, or whose tags would, share one tag with their sum."""
        groups: list[_OwnShares] = []
        for shares in sorted(own, key=lambda shares: shares.box.left()):
            group = shares
            while groups and self._reach(groups[-1]).intersects(self._reach(group)):
                previous = groups.pop()
                group = _OwnShares(previous.qty + group.qty, previous.box.united(group.box))
            groups.append(group)
        return groups

    def _reach(self, shares: _OwnShares) -> QRectF:
        """Returns what the shares and their tag cover, with a pixel to spare on each side."""
        tag = self._tag_box(say("picture.you_qty", qty=shares.qty), shares.box)
        return shares.box.united(tag).adjusted(-1, 0, 1, 0)

    def _tag_for(self, shares: _OwnShares) -> tuple[str, QRectF] | None:
        """A tag that would take most of the row is shortened, or left out."""
        room = max(shares.box.width(), _MOST_TAG_SHARE * self._row.width())
        for text in (say("picture.you_qty", qty=shares.qty), say("picture.you")):
            tag = self._tag_box(text, shares.box)
            if tag.width() <= room:
                return text, tag
        return None

    def _tag_box(self, text: str, marked: QRectF) -> QRectF:
        ink = self._ink
        row = self._row
        width = ink.width(text, self._type) + 8 * ink.unit
        tag = QRectF(0, 0, width, min(row.height(), _TAG_HEIGHT * ink.unit))
        tag.moveCenter(marked.center())
        tag.moveLeft(min(max(tag.left(), row.left()), row.right() - width))
        return tag

    @property
    def boxes(self) -> list[QRectF]:
        """The boxes that other words must keep clear of. A seat's mark too thin for its name is left out."""
        marks = [box for mark, box in self._marks if not mark.name or self._has_room(mark.name, box)]
        margin = _TAG_MARGIN * self._ink.unit
        return marks + [tag.adjusted(0, 0, margin, 0) for _, tag in self._tags]

    def paint_seats(self) -> None:
        ink = self._ink
        for mark, box in self._marks:
            if mark.name and self._has_room(mark.name, box):
                ink.block(box.adjusted(0.5, 0, -0.5, 0), ink.shade(ink.theme.text, _SEAT_MARK_STRENGTH))
                ink.write(box, mark.name, type=self._type)
            elif mark.name:
                notch = QRectF(box.left() + 0.5, box.top(), box.width() - 1, _NOTCH_SHARE * box.height())
                ink.painter.fillRect(notch, colour(ink.theme.text))

    def paint_own(self) -> None:
        ink = self._ink
        for mark, box in self._marks:
            if not mark.name:
                ink.block(box, ink.theme.text)
                ink.hotspot(box, "picture.tip.yours", Selection("order", mark.id))
        for text, tag in self._tags:
            ink.block(tag, ink.theme.text)
            ink.write(tag, text, type=self._type)

    def _has_room(self, name: str, box: QRectF) -> bool:
        return self._ink.width(name, self._type) + 4 <= box.width()


class BarPainter:
    def __init__(self, ink: Ink, ruler: Ruler, row: QRectF, side: Side) -> None:
        self._ink = ink
        self._ruler = ruler
        self._row = row
        self._side = side
        self._hue = ink.theme.side(side)
        self._moc_is_named = False
        self._room_after_moc = QRectF()

    def paint(self, shape: Bar, solid: float, figures: Bar | None = None) -> None:
        """Paints the bar, with its first `solid` shares in full colour.

        While the bar eases, `shape` has the lengths to draw, and `figures` the true ones for its labels.
        """
        ink = self._ink
        name_box = QRectF(self._ruler.left - gutter(ink), self._row.top(), gutter(ink), self._row.height())
        ink.write(name_box, say(f"term.side.{self._side}"), type=Type(13, self._hue, bold=True), align=LEFT)
        if not shape.segments:
            ink.block(self._ruler.box(0, self._ruler.span, self._row), ink.shade(ink.theme.text, _EMPTY_BAR_STRENGTH))
        on_show = [mark for mark in shape.marks if mark.qty and (not mark.name or mark.start < self._ruler.span)]
        placed = [(mark, mark_box(ink, self._ruler, self._row, mark.start, mark.qty)) for mark in on_show]
        marks = MarkPainter(ink, self._row, placed)
        runs = _runs([segment for segment in shape.segments if segment.start < self._ruler.span])
        ink.painter.save()
        ink.painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)  # the stripes are crisper, and far quicker
        for run in runs:
            self._paint_run(run, solid)
        ink.painter.restore()
        if shape.segments and shape.segments[-1].end >= self._ruler.span:
            self._fade_tail()
        marks.paint_seats()
        self._label(runs, figures or shape, solid, marks.boxes)
        marks.paint_own()

    def label_short_moc(self, labels: LabelRow, figures: Bar) -> None:
        """Names the MOC shares beside the bar, if they had no room for their name on it."""
        first = figures.segments[0] if figures.segments else None
        if first and first.kind == "moc" and not self._moc_is_named:
            labels.put(self._ruler.left, say("picture.moc", qty=first.qty), type=Type(12, self._hue, bold=True))

    def label_total(self, figures: Bar, solid: int) -> None:
        """Gives the shares that count, after the MOC shares, so that the bars' figures subtract to the imbalance."""
        if self._moc_is_named and solid > figures.segments[0].qty:
            type = Type(13, self._ink.theme.on_colour)
            self._ink.write(self._room_after_moc, say("picture.with_locs", qty=solid), type=type, align=LEFT)

    def label_prices(self, labels: LabelRow, segments: Sequence[Segment], solid: float) -> None:
        """Beside the shares that wait, writes the price at which each would come in."""
        type = Type(11, self._ink.theme.muted)
        next_x = 0.0
        last_price = None
        for segment in segments:
            x = self._ruler.x(segment.start)
            waits = solid - 1 <= segment.start < self._ruler.span
            is_new_price = segment.price is not None and segment.price != last_price
            if waits and is_new_price and x >= next_x and labels.put(x, formats.price(segment.price), type=type):
                next_x = x + _PRICE_LABELS_APART * self._ink.unit
                last_price = segment.price

    def _paint_run(self, run: Sequence[Segment], solid: float) -> None:
        """One block for segments of one kind, cut by a line at each new price. A frame has hundreds of those lines."""
        ink = self._ink
        painter = ink.painter
        kind = run[0].kind
        box = self._ruler.box(run[0].start, run[-1].end, self._row)
        if box.width() <= 0:
            return
        ink.hotspot(box, f"picture.tip.{kind}")
        if kind == "fog":
            self._paint_fog(box)
            return
        edge = min(max(self._ruler.x(solid), box.left()), box.right())
        strong = QRectF(box.left(), box.top(), edge - box.left(), box.height())
        faint = QRectF(edge, box.top(), box.right() - edge, box.height())
        for part, strength, opacity in ((strong, _STRENGTHS[kind], 1.0), (faint, _FAINT, _FAINT_TEXTURE_OPACITY)):
            if part.width() > 0:
                painter.fillRect(part, colour(ink.shade(self._hue, strength)))
                self._paint_texture(part, kind, opacity)
        self._paint_cuts(run, box)

    def _paint_texture(self, box: QRectF, kind: SegmentKind, opacity: float) -> None:
        """As on the ladder: hidden shares are hatched, and a pegged LOC is outlined."""
        painter = self._ink.painter
        if kind == "hidden":
            painter.fillRect(box, QBrush(colour(self._hue, opacity), Qt.BrushStyle.BDiagPattern))
        elif kind == "pegged_loc":
            thickness = min(round(1.6 * self._ink.unit), box.width() / 3)
            painter.setPen(QPen(colour(self._ink.theme.freeze, opacity), thickness))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawRect(box.adjusted(thickness / 2, thickness / 2, -thickness / 2 - 1, -thickness / 2))

    def _paint_cuts(self, run: Sequence[Segment], box: QRectF) -> None:
        ruler = self._ruler
        pixels_per_share = ruler.width / ruler.span
        top = box.top()
        bottom = box.bottom()
        cuts = []
        last_x = box.left()
        for segment in run:
            x = ruler.left + segment.end * pixels_per_share
            if last_x + _LEAST_STRIPE <= x < ruler.right:
                cuts.append(QLineF(x - 1, top, x - 1, bottom))
                last_x = x
        self._ink.painter.setPen(QPen(colour(self._ink.theme.panel), 1))
        self._ink.painter.drawLines(cuts)

    def _paint_fog(self, box: QRectF) -> None:
        ink = self._ink
        ink.painter.fillRect(box, colour(ink.shade(ink.theme.muted, 0.1)))
        ink.painter.fillRect(box, QBrush(colour(ink.theme.muted, 0.3), Qt.BrushStyle.Dense7Pattern))

    def _fade_tail(self) -> None:
        ink = self._ink
        length = _TAIL * ink.unit
        tail = QRectF(self._ruler.right - length, self._row.top() - 1, length + 1, self._row.height() + 2)
        gradient = QLinearGradient(tail.left(), 0, tail.right(), 0)
        gradient.setColorAt(0, colour(ink.theme.panel, 0.0))
        gradient.setColorAt(1, colour(ink.theme.panel, 1.0))
        ink.painter.fillRect(tail, gradient)

    def _label(self, runs: Sequence[Sequence[Segment]], figures: Bar, solid: float, marks: Sequence[QRectF]) -> None:
        """Each kind is named once, on the longest of its solid runs. A mark is never written over."""
        longest: dict[SegmentKind, tuple[float, float]] = {}  # its shares, and where they start
        for run in runs:
            kind = run[0].kind
            end = run[-1].end if kind == "fog" else min(run[-1].end, solid)
            longest[kind] = max(longest.get(kind, (0, 0)), (end - run[0].start, run[0].start))
        for kind, (shares, start) in longest.items():
            box = self._ruler.box(start, start + shares, self._row)
            if box.width() >= _LEAST_LABELLED * self._ink.unit:
                self._name(kind, clear_part(box, marks, _ROOM_FOR_A_NAME * self._ink.unit), figures.segments[0])

    def _name(self, kind: SegmentKind, box: QRectF, first: Segment) -> None:
        """Writes the kind's name in the box. `first` is the bar's first segment, which holds any MOC shares."""
        ink = self._ink
        theme = ink.theme
        padded = box.adjusted(7 * ink.unit, 0, -3 * ink.unit, 0)
        if kind == "moc":
            texts = say("picture.moc", qty=first.qty), say("picture.moc_short", qty=first.qty)
            width = ink.write(padded, *texts, type=Type(13, theme.on_colour, bold=True), align=LEFT)
            self._moc_is_named = width > 0
            if self._moc_is_named:
                self._room_after_moc = padded.adjusted(width + _AFTER_MOC * ink.unit, 0, 0, 0)
        elif kind == "fog":
            ink.write(padded, say("picture.kind.fog"), "?", type=Type(12, theme.muted))
        elif kind != "published":
            self._tag(box, say(f"picture.kind.{kind}"))

    def _tag(self, box: QRectF, text: str) -> None:
        """Writes the text on a plain plate, since the segments under it are striped."""
        ink = self._ink
        type = Type(11, ink.theme.text, bold=True)
        plate = QRectF(0, 0, ink.width(text, type) + 10 * ink.unit, min(box.height() - 2, _TAG_HEIGHT * ink.unit))
        plate.moveCenter(box.center())
        if plate.width() + 4 <= box.width():
            with ink.faded(_PLATE_OPACITY):
                ink.block(plate, ink.theme.panel)
            ink.write(plate, text, type=type)


def _runs(segments: Sequence[Segment]) -> list[list[Segment]]:
    """Groups neighbouring segments of the same kind."""
    return [list(run) for _, run in groupby(segments, key=attrgetter("kind"))]


def clear_part(box: QRectF, marks: Sequence[QRectF], enough: float) -> QRectF:
    """The first part of the box that no mark covers and that is wide `enough`, or else the widest."""
    widest = QRectF(box.left(), box.top(), 0, box.height())
    left = box.left()
    edges = sorted((mark.left(), mark.right()) for mark in marks if mark.intersects(box))
    for start, end in (*edges, (box.right(), box.right())):
        if start - left > widest.width():
            widest = QRectF(left, box.top(), start - left, box.height())
        if widest.width() >= enough:
            break
        left = max(left, end)
    return widest
