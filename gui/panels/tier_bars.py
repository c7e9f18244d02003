"""The six tiers as bars. A row has the tier's number in a disc, its name, a track with its bar, and its shares."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QFont, QFontMetrics, QKeyEvent, QMouseEvent, QPainter

from engine.analysis.seat_names import SeatNames
from engine.analysis.viewer import Viewer
from engine.auction.call import Call
from engine.auction.tiers import TIERS
from engine.words import formats, say
from gui.panels.tier_chips import LINE_HEIGHT, NAME_INDENT, Chip, TierChips, TierPerson
from gui.theme import colour, font, px, theme, tint
from gui.widgets.basics import CENTRE, LEFT, RIGHT, Canvas, describe, fitting_font
from gui.widgets.keys import ENTER_KEYS
from gui.widgets.spoken import Spoken

# Down a row
_TALLEST_ROW = 40
_LEAST_ROW_WITH_CHIPS = 24
_CHIPS_BELOW_CENTRE = 14
_DISC_RADIUS = 10

# Across a row
_DISC_CENTRE = 12
_TRACK_AFTER_NAME = NAME_INDENT + 8  # plus the longest name's width
_LEAST_TRACK = 100  # before the tiers' names take smaller type
_GAP_BEFORE_SHARES = 12
_LEAST_SHARES_WIDTH = 100_000  # the figure that there is always room for, so that the tracks hold still
_THINNEST_BAR = 3.0
_OWN_TEXT_INSET = 5

_SHARES_WRITTEN_FROM = 0.5  # of a tier's filling. The figure appears whole, since one that counted up would mislead
_ROW_CORNER = 5
_BAR_CORNER = 4
_HIGHLIGHT_STRENGTH = 0.07
_FORECAST_STRENGTH = 0.6  # of a bar's colour, before the call has run


class _TierColumns(NamedTuple):
    """What all six rows share."""

    names: dict[int, str]
    names_font: QFont
    track_left: int
    track_right: int
    full_track: int  # the shares that fill a track


class TierBars(Canvas):
    chosen = Signal(int)
    named = Signal(str)  # a name was clicked: that person's order with the most shares in the tier

    def __init__(self) -> None:
        super().__init__(say("tiers.title"), min_width=340, min_height=96)
        self.shares = dict.fromkeys(TIERS, 0)
        self.own = dict.fromkeys(TIERS, 0)
        self.final = False  # the call has run
        self.shares_in: Mapping[int, float] | None = None  # during the staged call, each tier's fullness
        self._chips = TierChips()
        self._aim: int | None = None  # the tier under the pointer or the keyboard's cursor
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        describe(self, say("tiers.title"), say("tiers.tip"))
        Spoken(self, self._in_words)

    def show_call(self, call: Call, final: bool, viewer: Viewer, names: SeatNames) -> None:
        self.final = final
        self.shares = dict.fromkeys(TIERS, 0)
        self.own = dict.fromkeys(TIERS, 0)
        for tier, buy, sell, qty in call.matches:
            self.shares[tier] += qty
            if viewer.owns(buy.order) or viewer.owns(sell.order):
                self.own[tier] += qty
        self._chips = TierChips()
        if names.by_seat:
            self._chips.count_fills(call, names)
        self.update()

    def filled(self, tier: int) -> float:
        """Returns how full the tier is drawn: 0 before its turn in the staged call, and 1 after it."""
        return 1.0 if self.shares_in is None else self.shares_in[tier]

    @property
    def is_waiting(self) -> bool:
        """The call is being staged, and no tier has begun to fill."""
        return self.shares_in is not None and not any(self.shares_in.values())

    def chips(self, tier: int) -> list[Chip]:
        """Returns the tier's chips that have appeared so far."""
        return self._chips.in_tier(tier, self.filled(tier))

    @property
    def boxes(self) -> dict[TierPerson, QRectF]:
        """Where the chips were last drawn."""
        return self._chips.boxes

    def _in_words(self) -> Iterator[str]:
        if self._aim:
            yield say("spoken.tiers.cursor", number=self._aim)
        for tier, qty in self.shares.items():
            parts = [say("spoken.tiers.tier", number=tier, tier=tier, qty=qty)]
            if self.own[tier]:
                parts.append(say("tiers.yours", qty=self.own[tier]))
            parts += [chip.text for chip in self._chips.in_tier(tier)]
            yield ", ".join(parts)

    # Where things go

    def _chip_lines(self) -> dict[int, int]:
        spare_height = self.height() - len(TIERS) * px(_LEAST_ROW_WITH_CHIPS)
        return self._chips.lines_by_tier(self.width(), spare_lines=spare_height // px(LINE_HEIGHT))

    def row_of(self, tier: int) -> QRectF:
        """Returns the box that holds the tier's bar and its chips."""
        lines = self._chip_lines()
        line_height = px(LINE_HEIGHT)
        bar_height = min(px(_TALLEST_ROW), (self.height() - line_height * sum(lines.values())) / len(TIERS))
        lines_above = sum(count for other, count in lines.items() if other < tier)
        top = (tier - 1) * bar_height + line_height * lines_above
        return QRectF(0, top, self.width(), bar_height + line_height * lines.get(tier, 0))

    def _columns(self, metrics: QFontMetrics) -> _TierColumns:
        full_track = max(self.shares.values()) or 1
        shares_width = metrics.horizontalAdvance(formats.qty(max(full_track, _LEAST_SHARES_WIDTH)))
        track_right = self.width() - shares_width - px(_GAP_BEFORE_SHARES)
        names = {tier: say(f"term.tier.{tier}") for tier in TIERS}
        longest_name = max(names.values(), key=metrics.horizontalAdvance)
        names_font = fitting_font(longest_name, track_right - px(_TRACK_AFTER_NAME + _LEAST_TRACK), size=13, least=11)
        track_left = px(_TRACK_AFTER_NAME) + QFontMetrics(names_font).horizontalAdvance(longest_name)
        return _TierColumns(names, names_font, track_left, track_right, full_track)

    # Drawing

    def draw(self, painter: QPainter) -> None:
        columns = self._columns(painter.fontMetrics())
        chip_lines = self._chip_lines()
        self._chips.boxes.clear()
        for tier in TIERS:
            self._draw_row(painter, tier, columns, chip_lines.get(tier, 0))

    def _draw_row(self, painter: QPainter, tier: int, columns: _TierColumns, chip_lines: int) -> None:
        box = self.row_of(tier)
        filled = self.filled(tier)
        is_filling = 0 < filled < 1
        if tier == self._aim or is_filling:
            _fill_rounded(painter, box, tint(theme().text, _HIGHLIGHT_STRENGTH), _ROW_CORNER)
        if chip_lines:
            box.setHeight(box.height() - chip_lines * px(LINE_HEIGHT))
            chips_top = min(box.bottom(), box.center().y() + px(_CHIPS_BELOW_CENTRE))
            self._chips.draw(painter, tier, filled, chips_top, self.width(), chip_lines)
        radius = min(px(_DISC_RADIUS), box.height() / 2 - 1)
        top = box.center().y() - radius
        disc = QRectF(px(_DISC_CENTRE) - radius, top, 2 * radius, 2 * radius)
        track = QRectF(columns.track_left, top + 1, columns.track_right - columns.track_left, 2 * radius - 2)
        _draw_disc(painter, tier, disc, lit=self.final and filled > 0)
        _fill_rounded(painter, track, theme().window, _BAR_CORNER)
        if filled:
            self._draw_bar(painter, tier, track, columns.full_track, filled)
        painter.setPen(colour(theme().text if filled else theme().muted))
        painter.setFont(columns.names_font)
        painter.drawText(box.adjusted(px(NAME_INDENT), 0, 0, 0), LEFT, columns.names[tier])
        if filled > _SHARES_WRITTEN_FROM:
            painter.setFont(font())
            painter.drawText(box.adjusted(0, 0, -2, 0), RIGHT, formats.qty(self.shares[tier]))

    def _draw_bar(self, painter: QPainter, tier: int, track: QRectF, full_track: int, filled: float) -> None:
        """Draws the tier's shares, with the user's own over the start of the bar."""
        whole_width = track.width() * self.shares[tier] / full_track * filled
        if self.shares[tier]:
            hue = theme().filled if self.final else tint(theme().filled, _FORECAST_STRENGTH)
            _fill_rounded(painter, _bar_in(track, whole_width), hue, _BAR_CORNER)
        if self.own[tier]:
            own_bar = _bar_in(track, track.width() * self.own[tier] / full_track * filled)
            _fill_rounded(painter, own_bar, theme().text, _BAR_CORNER)
            if filled > _SHARES_WRITTEN_FROM:
                self._label_own(painter, self.own[tier], track, own_bar.width())

    def _label_own(self, painter: QPainter, qty: int, track: QRectF, own_width: float) -> None:
        """Writes the user's shares in the fullest form that fits, on their part of the bar or else after it."""
        width_after = track.width() - own_width
        room = max(own_width, width_after) - 8
        for text in (say("tiers.yours", qty=qty), f"● {formats.short_qty(qty)}", formats.short_qty(qty)):
            painter.setFont(fitting_font(text, room, size=12, least=11, bold=True))
            text_width = painter.fontMetrics().horizontalAdvance(text)
            if text_width > room:
                continue
            is_on_own = own_width > width_after or text_width + 2 * _OWN_TEXT_INSET < own_width
            left = _OWN_TEXT_INSET if is_on_own else own_width + _OWN_TEXT_INSET
            if not is_on_own:  # on a plate, since it may lie half on the bar and half on the track
                plate = QRectF(track.left() + left - 2, track.top() + 1, text_width + 5, track.height() - 2)
                _fill_rounded(painter, plate, theme().panel, _BAR_CORNER)
            painter.setPen(colour(theme().panel if is_on_own else theme().text))
            painter.drawText(track.adjusted(left, -3, 0, 3), LEFT, text)  # the type can be taller than the track
            return

    # The pointer and the keys

    def _aim_at(self, tier: int | None) -> None:
        self._aim = tier
        self.update()

    def _tier_at(self, point: QPointF) -> int | None:
        return next((tier for tier in TIERS if self.row_of(tier).contains(point)), None)

    def mouseMoveEvent(self, event: QMouseEvent, /) -> None:
        self._aim_at(self._tier_at(event.position()))

    def mouseReleaseEvent(self, event: QMouseEvent, /) -> None:
        self._aim_at(self._tier_at(event.position()))
        for person, box in self.boxes.items():
            if box.contains(event.position()):
                self.named.emit(self._chips.largest_order(person))
                return
        if self._aim:
            self.chosen.emit(self._aim)

    def leaveEvent(self, event: QEvent, /) -> None:
        self._aim_at(None)

    def keyPressEvent(self, event: QKeyEvent, /) -> None:
        aim = self._aim or 0
        if event.key() == Qt.Key.Key_Up:
            self._aim_at(max(1, aim - 1))
        elif event.key() == Qt.Key.Key_Down:
            self._aim_at(min(len(TIERS), aim + 1))
        elif event.key() in ENTER_KEYS:
            self.chosen.emit(aim or 1)
        else:
            super().keyPressEvent(event)


def _bar_in(track: QRectF, width: float) -> QRectF:
    return QRectF(track.left(), track.top(), max(_THINNEST_BAR, width), track.height())


def _fill_rounded(painter: QPainter, box: QRectF, hue: str, corner: float) -> None:
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(colour(hue))
    painter.drawRoundedRect(box, corner, corner)


def _draw_disc(painter: QPainter, tier: int, disc: QRectF, *, lit: bool) -> None:
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(colour(theme().filled if lit else theme().line))
    painter.drawEllipse(disc)
    painter.setFont(font(12, bold=True))
    painter.setPen(colour(theme().on_colour if lit else theme().text))
    painter.drawText(disc, CENTRE, str(tier))
