"""The rules for an official close, in the order in which they are tried, with the one that set it marked."""

from collections.abc import Iterator

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter

from engine.model.events import OfficialBasis
from engine.words import say
from gui.theme import colour, px, theme, tint
from gui.widgets.basics import CENTRE, Canvas, describe, fitting_font, wrapped
from gui.widgets.spoken import Spoken

# For each kind of symbol: each rung's name, and the bases that it stands for.
_RUNGS: dict[str, dict[str, tuple[OfficialBasis, ...]]] = {
    "equity": {"call": ("call",), "last_sale": ("last_sale",), "prev_close": ("prev_close",)},
    "other": {"last_sale": ("last_sale",), "prev_close": ("prev_close",)},
    "etf": {
        "recent_sale": ("recent_sale",),
        "weighted_midpoint": ("weighted_midpoint",),
        "later": ("last_sale", "last_midpoint"),
        "prev_close": ("prev_close",),
    },
}


class RuleLadder(Canvas):
    def __init__(self) -> None:
        super().__init__(say("official.rules"), min_width=300, min_height=30)
        self.names: list[str] = []
        self.chosen: int | None = None
        self.setFixedHeight(px(30))
        describe(self, say("official.rules"), say("official.rules_tip"))
        Spoken(self, self._in_words)

    def show_basis(self, kind: str, basis: OfficialBasis | None) -> None:
        rungs = _RUNGS[kind]
        self.names = [say(f"official.rung.{name}") for name in rungs]
        self.chosen = None
        for place, bases in enumerate(rungs.values()):
            if basis in bases:
                self.chosen = place
                break
        self.update()

    def _in_words(self) -> Iterator[str]:
        if self.chosen is not None:
            yield say("spoken.rule", name=self.names[self.chosen])
        yield ", ".join(f"{number}. {name}" for number, name in enumerate(self.names, 1))

    def _mark(self, place: int) -> str:
        """Returns ✕ for a rule that was passed over, ✓ for the one that set the close, or else the rule's number."""
        if self.chosen is None or place > self.chosen:
            return f"{place + 1}."
        return "✓" if place == self.chosen else "✕"

    def draw(self, painter: QPainter) -> None:
        hues = theme()
        texts = [f"{self._mark(place)} {name}" for place, name in enumerate(self.names)]
        padding = px(14)
        room = self.width() - padding * len(texts)
        painter.setFont(fitting_font("".join(texts), room, 12, least=11))
        metrics = painter.fontMetrics()
        if metrics.horizontalAdvance("".join(texts)) > room:
            texts = ["\n".join(wrapped(text, 2, metrics)) for text in texts]
        widths = [metrics.size(0, text).width() + padding for text in texts]
        gap = px(4)
        stretch = (self.width() + gap) / max(1, sum(widths))
        left = 0.0
        for place, text in enumerate(texts):
            is_chosen = place == self.chosen
            width = widths[place] * stretch
            box = QRectF(left, 0, width - gap, self.height()).adjusted(0.5, 0.5, -0.5, -0.5)
            painter.setPen(colour(hues.filled if is_chosen else hues.line))
            painter.setBrush(colour(tint(hues.filled, 0.28) if is_chosen else hues.panel))
            painter.drawRoundedRect(box, 5, 5)
            painter.setPen(colour(hues.text if is_chosen else hues.muted))
            painter.drawText(box, CENTRE, text)
            left += width
