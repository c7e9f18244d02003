"""The debrief, set on two or three pages: the close, then the call, the task and the orders. Sizes are in points."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QBuffer, QRectF

from engine.analysis.comparison import DayOutcome
from engine.exchange.official import WeightedQuote
from engine.files.atomic import write_atomic
from engine.model.commands import SIDES
from engine.model.events import Imbalance
from engine.model.sources import SOURCES
from engine.tasks.debrief import Account, DebriefFacts
from engine.tasks.score import BasketScore
from engine.words import cite, formats, say, tell
from gui.features.debrief import charts
from gui.features.debrief.orders import write_orders
from gui.features.debrief.parts import (
    HEADING_HEIGHT,
    FigureTile,
    shortened,
    table_height,
    with_rules,
    write_table,
    write_table_note,
    write_tiles,
)
from gui.features.debrief.result import draw_result
from gui.features.debrief.task import write_task
from gui.theme import LIGHT
from gui.widgets.sheet import BODY, BOTTOM, LEFT_EDGE, MEASURE, SMALL, STRONG, Sheet, TextStyle, open_sheet

_BPS_PER_WHOLE = 10_000
_LONGEST_TITLE = 120  # characters
_LONGEST_DESCRIPTION = 330
_MOST_QUOTES = 14

_MASTHEAD_HEIGHT = 30
_OPENING_HEIGHT = 53  # the masthead, and the line under it
_LEAST_DAY_HEIGHT = 150
_MOST_DAY_HEIGHT = 290
_STORY_INDENT = 48
_PARAGRAPH_GAP = 3
_CALL_CHART_HEIGHT = 150
_COLUMN_GAP = 20

_KICKER = TextStyle(8, LIGHT.buy, bold=True)
_TRADER = TextStyle(9, bold=True)
_TITLE = TextStyle(20, bold=True)
_MUTED = BODY._replace(hue=LIGHT.muted)
_SOURCES = SMALL._replace(size=6.5)


def write_debrief(facts: DebriefFacts, path: Path) -> None:
    """Writes the PDF. Needs a QApplication. On a SaveError, an older file of that name is untouched."""
    _, page_count = _render(facts, page_count=0)
    pdf, _ = _render(facts, page_count)
    write_atomic(path, pdf)


def _render(facts: DebriefFacts, page_count: int) -> tuple[bytes, int]:
    """Returns the PDF, whose footers give `page_count`, and the number of pages that it really took."""
    data = QBuffer()
    with open_sheet(data, say("debrief.document", title=_title(facts)), page_count) as sheet:
        if isinstance(facts.score, BasketScore):
            _write_masthead(sheet, facts, _title(facts))
            sheet.y += _MASTHEAD_HEIGHT
            write_task(sheet, facts.score)
            sheet.turn()
        _write_opening(sheet, facts)
        _write_close(sheet, facts)
        sheet.turn()
        _write_call(sheet, facts)
        if facts.score and not facts.scenario.is_basket:
            write_task(sheet, facts.score)
        _write_orders_and_ending(sheet, facts)
    return bytes(data.data().data()), sheet.page


# The first page


def _title(facts: DebriefFacts) -> str:
    return shortened(tell(facts.scenario.title) or facts.scenario.name, _LONGEST_TITLE)


def _write_masthead(sheet: Sheet, facts: DebriefFacts, title: str) -> None:
    half = MEASURE / 2
    sheet.write(say("debrief.kicker"), LEFT_EDGE, sheet.y, half, _KICKER)
    sheet.write(facts.trader, LEFT_EDGE + half, sheet.y, half, _TRADER, "right")
    sheet.write(title, LEFT_EDGE, sheet.y + 21, MEASURE, _TITLE)


def _write_opening(sheet: Sheet, facts: DebriefFacts) -> None:
    about = say("basket.score.one_leg") if isinstance(facts.score, BasketScore) else _title(facts)
    _write_masthead(sheet, facts, f"{facts.outcome.view.instrument.symbol} · {about}")
    sheet.write(_setting(facts), LEFT_EDGE, sheet.y + 42, MEASURE, _MUTED)
    sheet.y += _OPENING_HEIGHT
    if introduction := _introduction(facts):
        sheet.paragraph(introduction)
    sheet.y += 5
    write_tiles(sheet, _close_tiles(facts.outcome), size=15, first_hue=LIGHT.filled)
    if own_trading := _own_trading(facts):
        sheet.y += _PARAGRAPH_GAP
        sheet.paragraph(own_trading, STRONG)


def _setting(facts: DebriefFacts) -> str:
    rules = facts.outcome.view.rules
    instrument = facts.outcome.view.instrument
    parts = [
        say("window.rules", rules=rules.name),
        say(f"term.allocation.{rules.allocation}"),
        say("window.instrument", kind=instrument.kind, close=instrument.prev_close, lot=instrument.lot),
    ]
    if facts.scenario.markets and not facts.seed_hidden:
        parts.append(say("debrief.seed", seed=facts.scenario.seed))
    return " · ".join(parts)


def _introduction(facts: DebriefFacts) -> str:
    sentences = [shortened(tell(facts.scenario.description), _LONGEST_DESCRIPTION)]
    if facts.rules_changed:
        sentences.append(say("debrief.rules_changed"))
    if facts.played_from is not None:
        sentences.append(say("debrief.played_on", at=facts.played_from))
    return " ".join(sentences).strip()


def _close_tiles(outcome: DayOutcome) -> list[FigureTile]:
    view = outcome.view
    prev_close = view.instrument.prev_close
    move_bps = round(_BPS_PER_WHOLE * (outcome.close - prev_close) / prev_close)
    plus = "+" if move_bps > 0 else ""
    tiles = [
        FigureTile(say("debrief.tile.close" if view.close else "debrief.tile.official"), formats.price(outcome.close)),
        FigureTile(say("debrief.tile.move"), plus + formats.percent(move_bps)),
    ]
    if view.close:
        volume = formats.qty(outcome.volume) if outcome.volume else say("message.no_call")
        tiles.append(FigureTile(say("compare.figure.volume"), volume))
    elif view.official:
        tiles.append(FigureTile(say("debrief.tile.bid"), formats.price(view.official.bid)))
        tiles.append(FigureTile(say("debrief.tile.ask"), formats.price(view.official.ask)))
    if view.messages:
        first = view.messages[0]
        tiles.append(FigureTile(say("debrief.tile.imbalance", at=first.time), _imbalance_text(first)))
    return tiles


def _imbalance_text(message: Imbalance) -> str:
    if not message.side:
        return say("message.balanced")
    side = say(f"term.side.{message.side}")
    return f"{side} {formats.qty(message.qty)}"


def _own_trading(facts: DebriefFacts) -> str:
    sentences = []
    for side in SIDES:
        traded = facts.outcome.own[side]
        if traded.qty:
            sentences.append(say(f"debrief.you.{side}", qty=traded.qty, price=traded.average, value=traded.value))
    if facts.close_without is not None:
        moved_the_close = facts.close_without != facts.outcome.close
        key = "debrief.you.impact" if moved_the_close else "debrief.you.no_impact"
        sentences.append(say(key, price=facts.close_without))
    return " ".join(sentences)


def _write_close(sheet: Sheet, facts: DebriefFacts) -> None:
    """Fills the rest of the first page. The chart takes whatever room the words leave."""
    story = [(moment.time, with_rules([moment.words])) for moment in facts.story]
    story_height = sum(sheet.height_of(text, MEASURE - _STORY_INDENT) + _PARAGRAPH_GAP for _, text in story)
    reasons = [with_rules([line]) for line in facts.close.lines]

    def room_for_chart() -> float:
        reasons_height = sum(sheet.height_of(text) + _PARAGRAPH_GAP for text in reasons)
        return BOTTOM - sheet.y - 3 * HEADING_HEIGHT - story_height - reasons_height

    while room_for_chart() < _LEAST_DAY_HEIGHT and len(reasons) > 1:
        reasons.pop()
    chart_height = min(room_for_chart(), _MOST_DAY_HEIGHT)

    has_indicative_prices = any(message.full for message in facts.outcome.view.messages)
    sheet.heading(say("chart.title" if has_indicative_prices else "debrief.prices"))
    charts.draw_day(sheet, facts, QRectF(LEFT_EDGE, sheet.y, MEASURE, chart_height))
    sheet.y += chart_height
    sheet.heading(say("debrief.story"))
    for time, text in story:
        sheet.write(formats.clock(time), LEFT_EDGE, sheet.y + 5, _STORY_INDENT - 2, _MUTED)
        sheet.paragraph(text, indent=_STORY_INDENT, after=_PARAGRAPH_GAP)
    sheet.heading(tell(facts.close.title))
    for text in reasons:
        sheet.paragraph(text, after=_PARAGRAPH_GAP)


# The call


def _write_call(sheet: Sheet, facts: DebriefFacts) -> None:
    sheet.y -= 12  # a heading at the top of a page needs no room above it
    call = facts.call
    if facts.quotes:
        _write_weighted_quotes(sheet, facts.quotes)
        return
    if call is None or not call.pricing:
        sheet.heading(say("tiers.title"))
        sheet.paragraph(say("debrief.no_tiers" if facts.outcome.view.close else "debrief.no_call"))
        return
    if facts.staging:
        sheet.heading(say("picture.heading.result"))
        draw_result(sheet, facts.staging, facts.result_sentences)
    top = sheet.y
    width = (MEASURE - _COLUMN_GAP) / 2
    sheet.heading(say("debrief.curves"), width=width)
    charts.draw_curves(sheet, call, QRectF(LEFT_EDGE, sheet.y, width, _CALL_CHART_HEIGHT))
    sheet.y = top
    x = LEFT_EDGE + width + _COLUMN_GAP
    sheet.heading(say("tiers.title"), x, width)
    charts.draw_tiers(sheet, call, facts.outcome.view.participant, QRectF(x, sheet.y, width, _CALL_CHART_HEIGHT))
    sheet.y += _CALL_CHART_HEIGHT + 2


def _write_weighted_quotes(sheet: Sheet, quotes: Sequence[WeightedQuote]) -> None:
    sheet.heading(say("official.quotes"))
    total_seconds = sum(quote.seconds for quote in quotes) or 1
    heaviest = sorted(quotes, key=lambda quote: -quote.seconds)[:_MOST_QUOTES]
    header = [say(f"debrief.quotes.{name}") for name in ("start", "bid", "ask", "seconds", "share")]
    write_table(sheet, header, [_quote_cells(quote, total_seconds) for quote in sorted(heaviest)])
    if rest := len(quotes) - len(heaviest):
        write_table_note(sheet, say("debrief.quotes.left_out", rest=rest))


def _quote_cells(quote: WeightedQuote, total_seconds: int) -> list[str]:
    return [
        formats.clock(quote.start),
        formats.price(quote.bid),
        formats.price(quote.ask),
        formats.qty(quote.seconds),
        formats.percent(round(_BPS_PER_WHOLE * quote.seconds / total_seconds)),
    ]


# The orders, the other symbols and the sources


def _write_orders_and_ending(sheet: Sheet, facts: DebriefFacts) -> None:
    lists_symbols = len(facts.symbols) > 1 and not isinstance(facts.score, BasketScore)
    symbols_height = table_height(len(facts.symbols)) if lists_symbols else 0
    most_sources = _sources(facts, facts.accounts)  # the list at its longest, as if every order were shown
    ending_height = symbols_height + HEADING_HEIGHT + sheet.height_of(most_sources, style=_SOURCES)
    shown = write_orders(sheet, facts, leave_free=ending_height) if facts.accounts else []
    if sheet.y + ending_height > BOTTOM:
        sheet.turn()
    if lists_symbols:
        _write_symbols(sheet, facts)
    sheet.heading(say("debrief.sources"))
    sheet.paragraph(_sources(facts, shown), _SOURCES)


def _write_symbols(sheet: Sheet, facts: DebriefFacts) -> None:
    sheet.heading(say("debrief.symbols.title"))
    header = [
        say("window.symbol"),
        say("debrief.symbols.previous"),
        say("compare.figure.close"),
        say("compare.figure.volume"),
        say("debrief.symbols.how"),
    ]
    write_table(sheet, header, [_symbol_cells(outcome) for outcome in facts.symbols])
    if rest := len(facts.scenario.instruments) - len(facts.symbols):
        write_table_note(sheet, say("debrief.symbols.left_out", rest=rest))


def _symbol_cells(outcome: DayOutcome) -> list[str]:
    view = outcome.view
    close = None if view.period == "extension" else outcome.close
    return [
        view.instrument.symbol,
        formats.price(view.instrument.prev_close),
        formats.price(close),
        formats.qty(outcome.volume),
        say(f"debrief.symbols.{_how_it_closed(outcome)}"),
    ]


def _how_it_closed(outcome: DayOutcome) -> str:
    if outcome.view.delayed:
        return "extended"
    if outcome.volume:
        return "call"
    if outcome.view.close:
        return "no_call"
    return "official"


def _sources(facts: DebriefFacts, accounts: Sequence[Account]) -> str:
    """The rules cited for the close, in the story, and for those orders."""
    lines = list(facts.close.lines)
    lines += [moment.words for moment in facts.story]
    for account in accounts:
        lines += account.lines
        lines += account.what_if
    cited = {line.rule for line in lines}
    citations = [f"{cite(rule)}." for rule in SOURCES if rule in cited]
    return " ".join([say("debrief.sources_note"), *dict.fromkeys(citations)])
