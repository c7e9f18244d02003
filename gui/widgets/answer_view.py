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
    """Shows an explanation. Each statement has a link to its rule, which works by mouse or by Tab and Enter."""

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
        if page == self._page:
            return
        self._page = page
        scroll_bar = self.verticalScrollBar()
        scrolled_to = 0 if from_top else scroll_bar.value()
        self.setHtml(page)
        scroll_bar.setValue(scrolled_to)

    def _follow(self, link: QUrl) -> None:
        self._show_rule(rule_of(link.path()))

    def viewportEvent(self, event: QEvent, /) -> bool:
        if isinstance(event, QHelpEvent):
            rule = self.anchorAt(event.pos()).removeprefix(_SCHEME)
            text = say("why.panel.rule_tip", rule=cite(rule)) if rule else ""
            QToolTip.showText(event.globalPos(), tip(text), self)
            return True
        return super().viewportEvent(event)


def _hue(clause: str) -> str:
    """Returns a citation's colour, which sets the simulator's own assumptions apart from the exchange's rules."""
    return theme().near if is_ours(clause) else theme().muted


def _link(clause: str) -> str:
    style = f"color:{_hue(clause)}; font-size:{px(12)}px; font-weight:400"
    return f'<a href="{_SCHEME}{clause}" style="{style}">{escape(cite_briefly(clause))}</a>'


def _first_cell(markup: str, style: str = "", *, columns: int = 1) -> str:
    return f'<td style="padding-left:{px(8)}px; {style}" colspan="{columns}">{markup}</td>'


def _statement_rows(statements: Sequence[Phrase], style: str = "") -> str:
    """Returns HTML rows with each statement on the left and the link to its rule on the right."""
    metrics = QFontMetrics(font(12))
    citations = [cite_briefly(statement.rule) for statement in statements if statement.rule]
    link_width = max(map(metrics.horizontalAdvance, citations), default=0) + px(14)
    rows = []
    for statement in statements:
        words = _first_cell(escape(tell(statement)), style)
        link = _link(statement.rule) if statement.rule else ""
        rows.append(f'<tr>{words}<td align="right" valign="middle" width="{link_width}">{link}</td></tr>')
    return "".join(rows)


def _wide_row(markup: str) -> str:
    return f"<tr>{_first_cell(markup, columns=2)}</tr>"


def _block(rows: str, *, padding: int, hue: str | None = None) -> str:
    shade = f' bgcolor="{tint(hue, 0.14)}"' if hue else ""
    return (
        f'<table width="100%" cellspacing="0" cellpadding="{px(padding)}"{shade} style="margin-top:{px(4)}px">'
        f"{rows}</table>"
    )


def _what_if_block(remedies: Sequence[Phrase]) -> str:
    hues = theme()
    heading = f'<b style="color:{hues.filled}; font-size:{px(13)}px">{escape(say("why.panel.what_if"))}</b>'
    note = f'<span style="color:{hues.muted}; font-size:{px(12)}px">{escape(say("why.remedy.assumes"))}</span>'
    return _block(_wide_row(heading) + _statement_rows(remedies) + _wide_row(note), padding=3, hue=hues.filled)


def _sources_block(statements: Sequence[Phrase]) -> str:
    """Returns HTML that lists each cited source once, in the rulebook's order, or "" if none is cited."""
    cited = {statement.rule for statement in statements}
    hue_by_source = {cite(clause): _hue(clause) for clause in SOURCES if clause in cited}
    rows = []
    for source, hue in hue_by_source.items():
        cell = _first_cell(escape(source), f"color:{hue}; font-size:{px(12)}px")
        rows.append(f"<tr>{cell}</tr>")
    return _block("".join(rows), padding=1) if rows else ""


def _page(answer: Explanation, titled: bool) -> str:
    parts = []
    if titled:
        parts.append(f'<div style="font-size:{px(16)}px; font-weight:bold">{escape(tell(answer.title))}</div>')
    verdict = _statement_rows(answer.lines[:1], f"font-size:{px(15)}px")
    parts.append(_block(verdict, padding=5, hue=theme().muted))
    if reasons := answer.lines[1:]:
        parts.append(_block(_statement_rows(reasons), padding=3))
    if answer.what_if:
        parts.append(_what_if_block(answer.what_if))
    parts.append(_sources_block([*answer.lines, *answer.what_if]))
    return "".join(parts)
