"""An explanation set as a page: the answer, its reasons, what would have changed it, and the rules' sources."""

from collections.abc import Callable, Sequence
from html import escape

from PySide6.QtCore import QEvent, QUrl
from PySide6.QtGui import QFontMetrics, QHelpEvent
from PySide6.QtWidgets import QTextBrowser, QToolTip

from engine.analysis.explaining import Explanation
from engine.model.phrases import Phrase
from engine.model.sources import SOURCES, is_ours, rule_of
from engine.words import cite, cite_briefly, say, tell
from gui.theme import font, px, theme, tint
from gui.widgets.basics import tip

_SCHEME = "rule:"


class AnswerView(QTextBrowser):
    """Each statement's source is a link to its rule, which Tab and Enter reach too."""

    def __init__(self, name: str, show_rule: Callable[[str], None]) -> None:
        super().__init__(openLinks=False)
        self._show_rule = show_rule
        self._page = ""
        self.setAccessibleName(name)
        self.setFont(font(14))
        self.setMinimumSize(px(160), px(50))
        self.document().setDocumentMargin(0)
        self.anchorClicked.connect(self._follow)

    def show_answer(self, answer: Explanation, *, titled: bool = True, from_top: bool = False) -> None:
        page = _page(answer, titled)
        if page != self._page:
            bar = self.verticalScrollBar()
            place = bar.value()
            self._page = page
            self.setHtml(page)
            bar.setValue(0 if from_top else place)

    def _follow(self, link: QUrl) -> None:
        self._show_rule(rule_of(link.path()))

    def viewportEvent(self, event: QEvent, /) -> bool:
        if isinstance(event, QHelpEvent):
            rule = self.anchorAt(event.pos()).removeprefix(_SCHEME)
            QToolTip.showText(event.globalPos(), tip(say("why.panel.rule_tip", rule=cite(rule))) if rule else "", self)
            return True
        return super().viewportEvent(event)


def _hue(clause: str) -> str:
    return theme().near if is_ours(clause) else theme().muted


def _link(clause: str) -> str:
    style = f"color:{_hue(clause)}; font-size:{px(12)}px; font-weight:400"
    return f'<a href="{_SCHEME}{clause}" style="{style}">{escape(cite_briefly(clause))}</a>'


def _rows(lines: Sequence[Phrase], style: str = "") -> str:
    longest = max(
        (QFontMetrics(font(12)).horizontalAdvance(cite_briefly(each.rule)) for each in lines if each.rule), default=0
    )
    cells = (
        f'<tr><td style="{style}">{escape(tell(line))}</td>'
        f'<td align="right" valign="middle" width="{longest + px(14)}">'
        f"{_link(line.rule) if line.rule else ''}</td></tr>"
        for line in lines
    )
    return "".join(cells)


def _block(rows: str, padding: int, hue: str | None = None) -> str:
    shade = f' bgcolor="{tint(hue, 0.14)}"' if hue else ""
    spaced = rows.replace('<td style="', f'<td style="padding-left:{px(8)}px; ')
    return (
        f'<table width="100%" cellspacing="0" cellpadding="{px(padding)}"{shade} style="margin-top:{px(4)}px">'
        f"{spaced}</table>"
    )


def _page(answer: Explanation, titled: bool) -> str:
    t = theme()
    lines = answer.lines
    small = f"color:{t.muted}; font-size:{px(12)}px"
    parts = [f'<div style="font-size:{px(16)}px; font-weight:bold">{escape(tell(answer.title))}</div>'] * titled
    parts.append(_block(_rows(lines[:1], f"font-size:{px(15)}px"), 5, t.muted))
    if lines[1:]:
        parts.append(_block(_rows(lines[1:]), 3))
    if answer.what_if:
        heading = f'<b style="color:{t.filled}; font-size:{px(13)}px">{escape(say("why.panel.what_if"))}</b>'
        note = f'<span style="{small}">{escape(say("why.remedy.assumes"))}</span>'
        head, foot = (f'<tr><td style="" colspan="2">{text}</td></tr>' for text in (heading, note))
        parts.append(_block(head + _rows(answer.what_if) + foot, 3, t.filled))
    used = {line.rule for line in (*lines, *answer.what_if)}
    if cited := {cite(clause): _hue(clause) for clause in SOURCES if clause in used}:
        sources = "".join(
            f'<tr><td style="color:{hue}; font-size:{px(12)}px">{escape(text)}</td></tr>' for text, hue in cited.items()
        )
        parts.append(_block(sources, 1))
    return "".join(parts)
