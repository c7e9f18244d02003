"""The rules on one page: the day's periods, what each allows, and then the message, the price and the tiers."""

from collections.abc import Sequence

from PySide6.QtCore import QRectF

from engine.analysis.explaining.matches import tier_clause
from engine.auction.tiers import TIERS
from engine.model.rulebooks import Rulebook
from engine.model.sources import is_ours
from engine.model.times import SECOND
from engine.teaching.timeline import ACTIONS, PeriodSpan, timeline
from engine.words import cite_briefly, formats, say
from gui.theme import LIGHT, tint
from gui.widgets.sheet import LEFT_EDGE, MEASURE, SMALL, Sheet, TextStyle

Line = tuple[str, str]  # its words and its clause

_BODY = TextStyle(9.5)
_TITLES = 78.0
_MARGIN = 74.0
_ROW = 30.0
_TEST_CLAUSES = {1: "7.2", 2: "7.2/imbalance", 3: "7.2/ties", 4: "7.2/ties", 5: "7.2/ties"}


def write_timeline(sheet: Sheet, rules: Rulebook) -> None:
    sheet.write(
        say("window.rules", rules=rules.name).upper(), LEFT_EDGE, sheet.y, MEASURE, TextStyle(8, LIGHT.buy, True)
    )
    sheet.write(say("worksheet.timeline.title"), LEFT_EDGE, sheet.y + 22, MEASURE, TextStyle(19, bold=True))
    sheet.y += 44
    _periods(sheet, timeline(rules))
    _section(sheet, "day", _the_day(rules))
    top = sheet.y
    half = MEASURE / 2 - 8
    tests = [(f"{test}. {say(f'worksheet.timeline.test.{test}')}", clause) for test, clause in _TEST_CLAUSES.items()]
    _section(sheet, "price", tests, width=half)
    bottom = sheet.y
    sheet.y = top
    tiers = [(f"{tier}. {say(f'term.tier.{tier}')}", tier_clause(tier, rules)) for tier in TIERS]
    _section(sheet, "tiers", tiers, LEFT_EDGE + MEASURE - half, half)
    sheet.y = max(bottom, sheet.y) + 6
    sheet.paragraph(say("worksheet.timeline.sources"), SMALL)


def _periods(sheet: Sheet, stretches: Sequence[PeriodSpan]) -> None:
    width = (MEASURE - _TITLES) / len(stretches)
    top = sheet.y
    for row, action in enumerate(ACTIONS):
        y = top + 40 + row * _ROW
        sheet.write(
            say(f"worksheet.timeline.action.{action}"), LEFT_EDGE, y + _ROW / 2, _TITLES - 4, TextStyle(9, bold=True)
        )
        sheet.line(LEFT_EDGE, y + _ROW, LEFT_EDGE + MEASURE, y + _ROW)
    for place, stretch in enumerate(stretches):
        x = LEFT_EDGE + _TITLES + place * width
        hue = LIGHT.period(stretch.period)
        sheet.write(formats.time(stretch.start), x, top + 4, width, TextStyle(10, bold=True))
        sheet.box(QRectF(x, top + 13, width - 3, 22), tint(hue, 0.2, LIGHT.panel), 3)
        name = say(f"worksheet.timeline.period.{stretch.period}")
        sheet.write(name, x + 5, top + 24, width - 13, TextStyle(9, hue, True))
        for row, allowed in enumerate(stretch.allows):
            tone = LIGHT.filled if allowed == "yes" else LIGHT.error if allowed == "no" else LIGHT.text
            style = TextStyle(8.5, tone, allowed in ("yes", "no"))
            text = say(f"worksheet.timeline.allows.{allowed}")
            sheet.y = top + 40 + row * _ROW + (_ROW - sheet.height_of(text, width - 10, style)) / 2
            sheet.paragraph(text, style, x + 5 - LEFT_EDGE, width=width - 10)
        sheet.write(cite_briefly(stretch.clause), x + 5, top + 48 + len(ACTIONS) * _ROW, width, SMALL)
    sheet.write(formats.time(stretches[-1].end), LEFT_EDGE, top + 4, MEASURE - 3, TextStyle(10, bold=True), "right")
    sheet.y = top + 54 + len(ACTIONS) * _ROW


def _the_day(rules: Rulebook) -> list[Line]:
    values = {
        "first": rules.imbalance_from, "seconds": rules.message_interval // SECOND, "call": rules.call_at,
        "start": rules.freeze_from, "latest": rules.freeze_until, "vwap": rules.vwap_from,
        "until": rules.extension_until, "ticks": rules.extension_ticks,
        "percent": round(100 * rules.extension_percent), "limits": round(100 * rules.acceptance_percent),
        "session": rules.session_from, "end": rules.session_until,
    }  # fmt: skip
    clauses = (
        {"messages": "6", "prices": "6", "freeze": "5.1/start", "latest": "5.1/latest", "pegged": "5.2"}
        if rules.modern_close
        else {"message": "6", **({"offsets": "5.4"} if rules.closing_offsets else {})}
    )
    clauses |= {"call": "7.3", "extension": "8.1", "locked": "8.3/locked"}
    clauses |= {"limits": "8.4/limits", "official": "9.2", "session": "9.1"}
    return [(say(f"worksheet.timeline.day.{name}", **values), clause) for name, clause in clauses.items()]


def _section(sheet: Sheet, name: str, lines: Sequence[Line], x: float = LEFT_EDGE, width: float = MEASURE) -> None:
    sheet.heading(say(f"worksheet.timeline.heading.{name}"), x, width)
    for text, clause in lines:
        source = SMALL._replace(hue=LIGHT.near) if is_ours(clause) else SMALL
        sheet.write(cite_briefly(clause), x + width - _MARGIN, sheet.y + 5.5, _MARGIN, source, "right")
        sheet.paragraph(text, _BODY, x - LEFT_EDGE, 4.5, width - _MARGIN)
