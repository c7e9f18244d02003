"""The six allocation tiers: as they would be now, then filling in turn at the call."""

from collections import Counter
from collections.abc import Iterator
from time import perf_counter

from PySide6.QtCore import QEvent, QObject, QRectF, Qt, Signal
from PySide6.QtGui import QFontMetrics, QKeyEvent, QMouseEvent, QPainter
from PySide6.QtWidgets import QHeaderView, QStackedLayout, QWidget

from engine.analysis.explaining import Selection
from engine.analysis.seat_names import SeatNames
from engine.analysis.viewer import Viewer, may_see
from engine.auction.call import Call
from engine.auction.ranks import Entry
from engine.auction.tiers import TIERS, Match
from engine.model.commands import Side
from engine.words import formats, say
from gui.controller import Controller
from gui.controller.shown import Topic
from gui.panels.base import Panel
from gui.panels.waiting import why_no_call
from gui.theme import colour, font, px, theme, tint
from gui.widgets.basics import CENTRE, LEFT, RIGHT, Canvas, Label, button, column, describe, fitting_font
from gui.widgets.columns import Column
from gui.widgets.spoken import Spoken
from gui.widgets.table import TableView

_SECONDS_A_TIER = 0.7
_LEAST_TRACK = 100  # before the tiers' names take smaller type
_BAR, _CHIP = 24, 19  # heights, where a class's names go under each bar

Chip = tuple[str, Side]


class TierBars(Canvas):
    chosen = Signal(int)
    named = Signal(str)  # a name was clicked: that person's order with the most shares in the tier

    def __init__(self) -> None:
        super().__init__(say("tiers.title"), 340, 96)
        self.shares = dict.fromkeys(TIERS, 0)
        self.own = dict.fromkeys(TIERS, 0)
        self.people: dict[int, Counter[tuple[str, Side]]] = {}  # a class's shares, by name and side
        self._orders: dict[tuple[int, str, Side], Counter[str]] = {}  # and by order
        self.boxes: dict[tuple[int, str, Side], QRectF] = {}  # of the names, as last drawn
        self.final = False
        self.progress = float(len(TIERS))  # how many tiers have filled
        self._lines: tuple[object, dict[int, int]] | None = None
        self._aim: int | None = None
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        describe(self, say("tiers.title"), say("tiers.tip"))
        Spoken(self, self._in_words)

    def show_call(self, call: Call, final: bool, viewer: Viewer, names: SeatNames) -> None:
        self.shares = dict.fromkeys(TIERS, 0)
        self.own = dict.fromkeys(TIERS, 0)
        self.final = final
        self.people = {}
        self._orders = {}
        self.boxes = {}
        self._lines = None
        for tier, buy, sell, qty in call.matches:
            self.shares[tier] += qty
            if viewer.owns(buy.order) or viewer.owns(sell.order):
                self.own[tier] += qty
            for order in (buy.order, sell.order) if names.by_seat else ():
                if name := names.owner(order.id):
                    self.people.setdefault(tier, Counter())[name, order.side] += qty
                    self._orders.setdefault((tier, name, order.side), Counter())[order.id] += qty
        self.update()

    def _in_words(self) -> Iterator[str]:
        if self._aim:
            yield say("spoken.tiers.cursor", number=self._aim)
        for tier, qty in self.shares.items():
            own = [say("tiers.yours", qty=self.own[tier])] if self.own[tier] else []
            chips = [text for text, _ in self._all_chips(tier)]
            yield ", ".join([say("spoken.tiers.tier", number=tier, tier=tier, qty=qty), *own, *chips])

    def filled(self, tier: int) -> float:
        return min(1.0, max(0.0, self.progress - tier + 1))

    def _chip_lines(self) -> dict[int, int]:
        """Each tier that has names gets a line for them, or none does. Then the most crowded give lines up first."""
        spare = (self.height() - len(TIERS) * px(_BAR)) // px(_CHIP)
        if self._lines is None or self._lines[0] != (self.size(), spare):
            lines = {
                tier: self._flow(self._all_chips(tier))[-1][0] + 1 for tier in self.people if spare >= len(self.people)
            }
            while lines and sum(lines.values()) > spare:
                lines[max(lines, key=lines.__getitem__)] -= 1
            self._lines = (self.size(), spare), lines
        return self._lines[1]

    def _flow(self, chips: list[Chip]) -> list[tuple[int, float, float]]:
        """The line, the left edge and the width of each."""
        metrics = QFontMetrics(font(12))
        room = self.width() - px(30)
        places = []
        line = 0
        x = 0.0
        for text, _ in chips:
            width = min(metrics.horizontalAdvance(text) + px(12), px(190), room - px(44))
            if x + width > room:
                line = line + 1
                x = 0.0
            places.append((line, x, float(width)))
            x += width + px(3)
        return places

    def row_of(self, tier: int) -> QRectF:
        lines = self._chip_lines()
        height = min(px(40), (self.height() - px(_CHIP) * sum(lines.values())) / len(TIERS))
        above = (tier - 1) * height + px(_CHIP) * sum(count for each, count in lines.items() if each < tier)
        return QRectF(0, above, self.width(), height + px(_CHIP) * lines.get(tier, 0))

    def _all_chips(self, tier: int) -> list[Chip]:
        people = self.people.get(tier, Counter()).most_common()
        return [(f"{name} {'+' if side == 'buy' else '−'}{formats.qty(qty)}", side) for (name, side), qty in people]

    def chips(self, tier: int) -> list[Chip]:
        """The largest fills first. They come one by one as the tier fills."""
        chips = self._all_chips(tier)
        return chips[: round(len(chips) * self.filled(tier))]

    def _draw_chips(self, painter: QPainter, tier: int, top: float, lines: int) -> None:
        painter.setFont(font(12))
        chips = self.chips(tier)
        places = self._flow(chips)
        people = self.people[tier].most_common()
        crowded = bool(places) and places[-1][0] >= lines
        for count, ((text, side), (line, x, width)) in enumerate(zip(chips, places, strict=True)):
            chip = QRectF(px(30) + x, top + line * px(_CHIP), width, px(_CHIP - 2))
            last = crowded and line + 1 == lines and places[count + 1][0] == lines
            if last and chip.right() + px(40) > self.width():
                self._draw_rest(painter, chip, len(chips) - count)
                return
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(colour(tint(theme().side(side), 0.3)))
            painter.drawRoundedRect(chip, 4, 4)
            painter.setPen(colour(theme().text))
            text = painter.fontMetrics().elidedText(text, Qt.TextElideMode.ElideMiddle, int(width) - px(8))
            painter.drawText(chip, CENTRE, text)
            self.boxes[tier, *people[count][0]] = chip
            if last:
                self._draw_rest(painter, chip.translated(width + px(3), 0), len(chips) - count - 1)
                return

    @staticmethod
    def _draw_rest(painter: QPainter, box: QRectF, count: int) -> None:
        painter.setPen(colour(theme().muted))
        painter.drawText(box, LEFT, f"… {count}")

    def draw(self, painter: QPainter) -> None:
        t = theme()
        most = max(self.shares.values()) or 1
        names = {tier: say(f"term.tier.{tier}") for tier in TIERS}
        right = self.width() - painter.fontMetrics().horizontalAdvance(formats.qty(max(most, 100_000))) - px(12)
        longest = max(names.values(), key=painter.fontMetrics().horizontalAdvance)
        names_font = fitting_font(longest, right - px(38 + _LEAST_TRACK), 13, 11)
        left = px(38) + QFontMetrics(names_font).horizontalAdvance(longest)
        chip_lines = self._chip_lines()
        self.boxes = {}
        for tier in TIERS:
            box = self.row_of(tier)
            part = self.filled(tier)
            filling = 0 < part < 1
            painter.setPen(Qt.PenStyle.NoPen)
            if tier == self._aim or filling:
                painter.setBrush(colour(tint(t.text, 0.07)))
                painter.drawRoundedRect(box, 5, 5)
            if lines := chip_lines.get(tier, 0):
                box.setHeight(box.height() - lines * px(_CHIP))
                top = min(box.bottom(), box.center().y() + px(14))
                self._draw_chips(painter, tier, top, lines)
                painter.setPen(Qt.PenStyle.NoPen)
            radius = min(px(10), box.height() / 2 - 1)
            disc = QRectF(px(12) - radius, box.center().y() - radius, 2 * radius, 2 * radius)
            painter.setBrush(colour(t.filled if self.final and part else t.line))
            painter.drawEllipse(disc)
            track = QRectF(left, box.center().y() - radius + 1, right - left, 2 * radius - 2)
            painter.setBrush(colour(t.window))
            painter.drawRoundedRect(track, 4, 4)
            own = QRectF(track)
            for qty, hue in (
                (self.shares[tier], t.filled if self.final else tint(t.filled, 0.6)),
                (self.own[tier], t.text),
            ):
                own.setWidth(max(3.0, track.width() * qty / most * part))
                if qty and part:
                    painter.setBrush(colour(hue))
                    painter.drawRoundedRect(own, 4, 4)
            painter.setFont(font(12, bold=True))
            if self.own[tier] and part:
                whole = self.shares[tier] * part / most * track.width()
                self._draw_own(painter, round(self.own[tier] * part), track, own.width(), whole)
                painter.setFont(font(12, bold=True))
            painter.setPen(colour(t.on_colour if self.final and part else t.text))
            painter.drawText(disc, CENTRE, str(tier))
            painter.setFont(names_font)
            painter.setPen(colour(t.text if part else t.muted))
            painter.drawText(box.adjusted(px(30), 0, 0, 0), LEFT, names[tier])
            painter.setFont(font())
            painter.drawText(
                box.adjusted(0, 0, -2, 0), RIGHT, formats.qty(round(self.shares[tier] * part)) if part else ""
            )

    def _draw_own(self, painter: QPainter, qty: int, track: QRectF, own: float, whole: float) -> None:
        """Beside its part of the bar, or else on it. `own` and `whole` are the widths of that part and of the bar."""
        inside = own > track.width() - own
        room = max(own, track.width() - own) - 8
        forms = say("tiers.yours", qty=qty), f"● {formats.short_qty(qty)}", formats.short_qty(qty)
        for text in forms:
            painter.setFont(fitting_font(text, room, 12, 11, bold=True))
            if (width := painter.fontMetrics().horizontalAdvance(text)) <= room:
                inside = inside or width + 10 < own
                on_bar = self.final and whole > own + width + 5
                painter.setPen(colour(theme().panel if inside or on_bar else theme().text))
                painter.drawText(track.adjusted(5 if inside else own + 5, -3, 0, 3), LEFT, text)
                return

    def _aim_at(self, tier: int | None) -> None:
        self._aim = tier
        self.update()

    def mouseMoveEvent(self, event: QMouseEvent, /) -> None:
        self._aim_at(next((tier for tier in TIERS if self.row_of(tier).contains(event.position())), None))

    def mouseReleaseEvent(self, event: QMouseEvent, /) -> None:
        self.mouseMoveEvent(event)
        if person := next((each for each, box in self.boxes.items() if box.contains(event.position())), None):
            self.named.emit(self._orders[person].most_common(1)[0][0])
        elif self._aim:
            self.chosen.emit(self._aim)

    def leaveEvent(self, event: object, /) -> None:
        self._aim_at(None)

    def keyPressEvent(self, event: QKeyEvent, /) -> None:
        if event.key() in (Qt.Key.Key_Up, Qt.Key.Key_Down):
            self._aim_at(min(len(TIERS), max(1, (self._aim or 0) + (1 if event.key() == Qt.Key.Key_Down else -1))))
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.chosen.emit(self._aim or 1)
        else:
            super().keyPressEvent(event)


class TiersPanel(Panel):
    def __init__(self, controller: Controller) -> None:
        super().__init__(controller)
        self.bars = TierBars()
        self.bars.chosen.connect(self.list_matches)
        self.bars.named.connect(self._ask_about)
        self.waiting = Label("", 13, theme().muted, wrap=True)
        self.waiting.setAlignment(CENTRE)
        columns = [
            Column(say("tiers.buyer"), lambda match: self._party(match.buy), hue=lambda _: theme().buy),
            Column(say("tiers.seller"), lambda match: self._party(match.sell), hue=lambda _: theme().sell),
            Column(say("blotter.column.qty"), lambda match: match.qty, "qty"),
        ]
        self.matches = TableView(say("tiers.matches"), columns, say("tiers.no_matches"))
        self.matches.picked.connect(self._ask)
        self.matches.setTextElideMode(Qt.TextElideMode.ElideMiddle)  # so that the name and the broker stay
        header = self.matches.horizontalHeader()
        modes = QHeaderView.ResizeMode
        header.setStretchLastSection(False)
        for place, mode in enumerate((modes.Stretch, modes.Stretch, modes.ResizeToContents)):
            header.setSectionResizeMode(place, mode)
        self.heading = Label("", 12, wrap=True)
        self._listing = QWidget()
        column(self.heading, (self.matches, 1), spacing=2, into=self._listing)
        self.back = button("◂ " + say("tiers.back"), self.show_bars, quiet=True)
        self.back.hide()
        self.tools = [self.back]
        self._pages = QStackedLayout(self)
        for page in (self.bars, self.waiting, self._listing):
            self._pages.addWidget(page)
        self._tier: int | None = None
        self._shown: Call | None = None
        self._names = controller.shown.names
        self._began = 0.0
        self.caption.installEventFilter(self)
        controller.clock.closed.connect(self.start_filling)
        controller.clock.frame.connect(self._fill)

    @property
    def topics(self) -> tuple[Topic, ...]:
        return ("call",)

    def list_matches(self, tier: int | None) -> None:
        self._tier = tier
        self._shown = None
        self.back.setVisible(tier is not None)
        self.refresh()
        if tier:
            self.controller.focus.select(Selection("tier", tier))

    def show_bars(self) -> None:
        self.list_matches(None)

    def refresh(self) -> None:
        controller = self.controller
        call = self.controller.shown.call
        self._pages.setCurrentWidget(self.waiting if call is None else self._listing if self._tier else self.bars)
        if call is None:
            self.waiting.setText(why_no_call(controller.shown.view, "tiers.hidden"))
            self.caption.setText("")
            self._shown = None
            return
        final = controller.shown.viewpoint.call_has_run
        viewer = controller.shown.viewpoint.viewer
        if not final:
            self.bars.progress = len(TIERS)
        if call is not self._shown or self._tier or controller.shown.names != self._names:
            self._shown = call
            self._names = controller.shown.names
            self.bars.show_call(call, final, viewer, controller.shown.names)
            self.matches.show_rows(
                [match for match in call.matches if match.tier == self._tier and may_see(viewer, call, match)]
            )
        self._head(call, final)

    def _head(self, call: Call, final: bool) -> None:
        when = "at_call" if final else "now"
        caption = self.caption
        if self._tier:
            qty = self.bars.shares[self._tier]
            self.heading.setText(say(f"tiers.listing.{when}", number=self._tier, tier=self._tier, qty=qty))
            caption.setText("")
        elif call.pricing:
            whole = say(f"tiers.{when}", qty=call.volume, price=call.price)
            fits = not caption.isVisible() or caption.fontMetrics().horizontalAdvance(whole) <= caption.width()
            caption.setText(whole if fits else say(f"tiers.short.{when}", price=call.price))
        else:
            caption.setText(say(f"tiers.none_{when}"))

    def eventFilter(self, watched: QObject, event: QEvent, /) -> bool:
        if event.type() in (QEvent.Type.Resize, QEvent.Type.Show) and self._shown:
            self._head(self._shown, self.bars.final)
        return False

    def _ask_about(self, id: str) -> None:
        self.controller.focus.select(Selection("order", id))

    def _party(self, entry: Entry) -> str:
        order = entry.order
        mine = self.controller.shown.viewpoint.viewer.owns(order)
        broker = (
            say("term.field.anonymous")
            if order.terms.anonymous and not (mine or self.controller.shown.trainer)
            else order.broker
        )
        name = say("blotter.yours", id=order.id) if mine else self.controller.shown.names.order(order.id)
        parts = [name, say(f"tiers.kind.{entry.kind}"), broker]
        return (
            " · ".join(part for part in (parts if mine or self.controller.shown.trainer else parts[::2]) if part)
            or formats.BLANK
        )

    def _ask(self, match: Match) -> None:
        if self.bars.final and self._shown:
            place = next(place for place, each in enumerate(self._shown.matches) if each is match)
            self.controller.focus.select(Selection("match", place))
        else:
            own = match.sell if self.controller.shown.viewpoint.viewer.owns(match.sell.order) else match.buy
            self.controller.focus.select(Selection("order", own.order.id))

    def start_filling(self) -> None:
        if self.controller.clock.motion:
            self.show_bars()
            self._began = perf_counter()
            self.bars.progress = 0.0
            self.controller.clock.animate(_SECONDS_A_TIER * len(TIERS) + 0.1)

    def _fill(self) -> None:
        if self.bars.progress < len(TIERS):
            self.bars.progress = min(len(TIERS), (perf_counter() - self._began) / _SECONDS_A_TIER)
            self.bars.update()
