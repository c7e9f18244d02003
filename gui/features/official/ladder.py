"""The rules for an official close, in the order in which they are tried, with the one that set it marked."""

from collections.abc import Iterator

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter

from engine.model.events import OfficialBasis
from engine.words import say
from gui.theme import colour, px, theme, tint
from gui.widgets.basics import CENTRE, Canvas, describe, fitting_font, wrapped
from gui.widgets.spoken import Spoken

# Each rung's name, and the bases that it stands for.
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
        super().__init__(say("official.rules"), 300, 30)
        self.names: list[str] = []
        self.chosen: int | None = None
        self.setFixedHeight(px(30))
        describe(self, say("official.rules"), say("official.rules_tip"))
        Spoken(self, self._in_words)

    def show_basis(self, kind: str, basis: OfficialBasis | None) -> None:
        self.names = [say(f"official.rung.{name}") for name in _RUNGS[kind]]
        self.chosen = next((number for number, bases in enumerate(_RUNGS[kind].values()) if basis in bases), None)
        self.update()

    def _in_words(self) -> Iterator[str]:
        if self.chosen is not None:
            yield say("spoken.rule", name=self.names[self.chosen])
        yield ", ".join(f"{number}. {name}" for number, name in enumerate(self.names, 1))

    def draw(self, painter: QPainter) -> None:
        t = theme()
        chosen = -1 if self.chosen is None else self.chosen
        marks = ["✕" if n < chosen else "✓" if n == chosen else f"{n + 1}." for n in range(len(self.names))]
        texts = [f"{mark} {name}" for mark, name in zip(marks, self.names, strict=True)]
        gaps = px(14) * len(texts)
        painter.setFont(fitting_font("".join(texts), self.width() - gaps, 12, 11))
        metrics = painter.fontMetrics()
        if metrics.horizontalAdvance("".join(texts)) > self.width() - gaps:
            texts = ["\n".join(wrapped(text, 2, metrics)) for text in texts]
        widths = [metrics.size(0, text).width() + px(14) for text in texts]
        left = 0.0
        stretch = (self.width() + px(4)) / max(1, sum(widths))
        for number, (text, width) in enumerate(zip(texts, widths, strict=True)):
            box = QRectF(left, 0, width * stretch - px(4), self.height()).adjusted(0.5, 0.5, -0.5, -0.5)
            painter.setPen(colour(t.filled if number == chosen else t.line))
            painter.setBrush(colour(tint(t.filled, 0.28) if number == chosen else t.panel))
            painter.drawRoundedRect(box, 5, 5)
            painter.setPen(colour(t.text if number == chosen else t.muted))
            painter.drawText(box, CENTRE, text)
            left += width * stretch
