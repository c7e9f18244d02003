"""The debrief, set on two or three pages: the close, then the call, the task and the orders."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from PySide6.QtCore import QBuffer, QRectF

from engine.exchange.official import WeightedQuote
from engine.files.atomic import write_atomic
from engine.model.commands import SIDES
from engine.model.phrases import Phrase
from engine.model.sources import SOURCES
from engine.tasks.debrief import DebriefFacts
from engine.tasks.score import MEASURES, AnyScore, BasketScore, judged_by
from engine.words import cite, formats, say, tell
from gui.features.debrief import charts
from gui.features.debrief.orders import shortened, with_rules, write_orders
from gui.theme import LIGHT
from gui.widgets.sheet import BODY, BOTTOM, LEFT_EDGE, MEASURE, SMALL, Sheet, TextStyle, open_sheet

Tile = tuple[str, str]
_MOST_LEGS = 30
_MOST_REMARKS = 6
_MOST_QUOTES = 14
_ROW = 12.5
_HEADING = 31.0
_SOURCES = SMALL._replace(size=6.5)


def write_debrief(facts: DebriefFacts, path: Path) -> None:
    """Needs a QApplication. Raises SaveError, and then an older file of that name is untouched."""
    _, pages = _render(facts, 0)
    write_atomic(path, _render(facts, pages)[0])


def _title(facts: DebriefFacts) -> str:
    return shortened(tell(facts.scenario.title) or facts.scenario.name, 120)


def _render(facts: DebriefFacts, pages: int) -> tuple[bytes, int]:
    data = QBuffer()
    with open_sheet(data, say("debrief.document", title=_title(facts)), pages) as sheet:
        if isinstance(facts.score, BasketScore):
            _masthead(sheet, facts, _title(facts))
            sheet.y += 30
            _task(sheet, facts, facts.score)
            sheet.turn()
        _opening(sheet, facts)
        _the_close(sheet, facts)
        sheet.turn()
        _the_call(sheet, facts)
        if facts.score and not facts.scenario.is_basket:
            _task(sheet, facts, facts.score)
        lines = [*facts.close.lines, *(each.words for each in facts.story)]
        of_orders = [line for each in facts.accounts for line in (*each.lines, *each.what_if)]
        ending = _symbols_height(facts) + _HEADING + sheet.height_of(_sources([*lines, *of_orders]), style=_SOURCES)
        shown = write_orders(sheet, facts, ending) if facts.accounts else []
        if sheet.y + ending > BOTTOM:
            sheet.turn()
        _symbols(sheet, facts)
        sheet.heading(say("debrief.sources"))
        sheet.paragraph(
            _sources([*lines, *(line for each in shown for line in (*each.lines, *each.what_if))]), _SOURCES
        )
    return bytes(data.data().data()), sheet.page


def _tiles(sheet: Sheet, tiles: Sequence[Tile], size: float = 15, first: str = LIGHT.filled) -> None:
    width = (MEASURE + 6) / len(tiles)
    for place, (title, value) in enumerate(tiles):
        x = LEFT_EDGE + place * width
        sheet.box(QRectF(x, sheet.y, width - 6, size + 27), LIGHT.stripe, 4)
        sheet.write(title, x + 7, sheet.y + 11, width - 18, SMALL._replace(size=7.5))
        hue = LIGHT.text if place else first
        sheet.write(value, x + 7, sheet.y + 19 + size / 2, width - 18, TextStyle(size, hue, True))
    sheet.y += size + 32


def _masthead(sheet: Sheet, facts: DebriefFacts, title: str) -> None:
    sheet.write(say("debrief.kicker"), LEFT_EDGE, sheet.y, MEASURE / 2, TextStyle(8, LIGHT.buy, True))
    sheet.write(facts.trader, LEFT_EDGE + MEASURE / 2, sheet.y, MEASURE / 2, TextStyle(9, bold=True), "right")
    sheet.write(title, LEFT_EDGE, sheet.y + 21, MEASURE, TextStyle(20, bold=True))


def _opening(sheet: Sheet, facts: DebriefFacts) -> None:
    scenario = facts.scenario
    outcome = facts.outcome
    view = outcome.view
    y = sheet.y
    instrument = view.instrument
    rules = view.rules
    about = say("basket.score.one_leg") if isinstance(facts.score, BasketScore) else _title(facts)
    _masthead(sheet, facts, f"{instrument.symbol} · {about}")
    setting = [
        say("window.rules", rules=rules.name), say(f"term.allocation.{rules.allocation}"),
        say("window.instrument", kind=instrument.kind, close=instrument.prev_close, lot=instrument.lot),
    ]  # fmt: skip
    if scenario.markets and not facts.seed_hidden:
        setting.append(say("debrief.seed", seed=scenario.seed))
    sheet.write(" · ".join(setting), LEFT_EDGE, y + 42, MEASURE, TextStyle(8.5, LIGHT.muted))
    sheet.y += 53
    remarks = [shortened(tell(scenario.description), 330)]
    if facts.rules_changed:
        remarks.append(say("debrief.rules_changed"))
    if facts.played_from is not None:
        remarks.append(say("debrief.played_on", at=facts.played_from))
    if any(remarks):
        sheet.paragraph(" ".join(remarks).strip())
    sheet.y += 5
    move = round(10_000 * (outcome.close - instrument.prev_close) / instrument.prev_close)
    tiles = [
        (say("debrief.tile.close" if view.close else "debrief.tile.official"), formats.price(outcome.close)),
        (say("debrief.tile.move"), "+" * (move > 0) + formats.percent(move)),
    ]
    if view.close:
        tiles.append(
            (say("compare.figure.volume"), formats.qty(outcome.volume) if outcome.volume else say("message.no_call"))
        )
    elif view.official:
        tiles.append((say("debrief.tile.bid"), formats.price(view.official.bid)))
        tiles.append((say("debrief.tile.ask"), formats.price(view.official.ask)))
    if view.messages:
        first = view.messages[0]
        size = f"{say(f'term.side.{first.side}')} {formats.qty(first.qty)}" if first.side else say("message.balanced")
        tiles.append((say("debrief.tile.imbalance", at=first.time), size))
    _tiles(sheet, tiles)
    yours = [
        say(f"debrief.you.{side}", qty=traded.qty, price=traded.average)
        for side in SIDES
        if (traded := outcome.own[side]).qty
    ]
    if facts.close_without is not None:
        same = facts.close_without == outcome.close
        yours.append(say("debrief.you.no_impact" if same else "debrief.you.impact", price=facts.close_without))
    if yours:
        sheet.y += 3
        sheet.paragraph(" ".join(yours), BODY._replace(bold=True))


def _the_close(sheet: Sheet, facts: DebriefFacts) -> None:
    """The rest of the first page. The chart takes whatever room the words leave."""
    story = [(each.time, with_rules([each.words])) for each in facts.story]
    reasons = [with_rules([line]) for line in facts.close.lines]

    def room() -> float:
        told = sum(sheet.height_of(text, MEASURE - 48) + 3 for _, text in story)
        return BOTTOM - sheet.y - 3 * _HEADING - told - sum(sheet.height_of(text) + 3 for text in reasons)

    while room() < 150 and len(reasons) > 1:
        reasons.pop()
    height = min(room(), 290)
    sheet.heading(say("chart.title" if any(each.full for each in facts.outcome.view.messages) else "debrief.prices"))
    charts.draw_day(sheet, facts, QRectF(LEFT_EDGE, sheet.y, MEASURE, height))
    sheet.y += height
    sheet.heading(say("debrief.story"))
    for time, text in story:
        sheet.write(formats.clock(time), LEFT_EDGE, sheet.y + 5, 46, TextStyle(8.5, LIGHT.muted))
        sheet.paragraph(text, indent=48)
    sheet.heading(tell(facts.close.title))
    for text in reasons:
        sheet.paragraph(text)


def _the_call(sheet: Sheet, facts: DebriefFacts) -> None:
    call = facts.call
    top = sheet.y - 12
    half = MEASURE / 2 - 10
    sheet.y = top
    if facts.quotes:
        _weighted_quotes(sheet, facts.quotes)
        return
    if not (call and call.pricing):
        sheet.heading(say("tiers.title"))
        sheet.paragraph(say("debrief.no_tiers" if facts.outcome.view.close else "debrief.no_call"))
        return
    sheet.heading(say("debrief.curves"), width=half)
    charts.draw_curves(sheet, call, QRectF(LEFT_EDGE, sheet.y, half, 150))
    sheet.y = top
    sheet.heading(say("tiers.title"), LEFT_EDGE + half + 20, half)
    charts.draw_tiers(sheet, call, facts.outcome.view.participant, QRectF(LEFT_EDGE + half + 20, sheet.y, half, 150))
    sheet.y += 152


def _task(sheet: Sheet, facts: DebriefFacts, score: AnyScore) -> None:
    task = score.task
    title = "debrief.task.title" if score.final else "debrief.task.so_far"
    sheet.heading(say("basket.score.debrief", count=len(task.legs)) if task.legs else say(title, symbol=task.symbol))
    if brief := shortened(tell(task.brief), 400):
        sheet.paragraph(brief, after=6)
    if task.side:
        judged = judged_by(task)
        tiles = [
            (
                say(f"debrief.task.{name}"),
                say("debrief.task.bps", bps=formats.number(score.bps(name), signed=name != "tracking")),
            )
            for name in (judged, "arrival" if judged == "tracking" else "close")
        ]
        tiles.append(
            (
                say("debrief.task.done"),
                f"{formats.qty(score.done)} / {formats.qty(sum(part.qty for part in task.parts))}",
            )
        )
    else:
        tiles = [(say("debrief.task.profit"), formats.money(score.profit))]
        tiles.append((say("debrief.task.traded"), formats.qty(score.done)))
    if not isinstance(score, BasketScore):
        tiles.append((say("debrief.task.arrival_price"), formats.price(score.arrival)))
    _tiles(sheet, tiles, 12, LIGHT.text)
    sheet.paragraph(" ".join([tell(score.charge_phrase), say("debrief.task.sign") if task.side else ""]).strip())
    for remark in score.remarks[:_MOST_REMARKS]:
        sheet.paragraph(tell(remark), BODY._replace(hue=LIGHT.error))
    if score.flags:
        sheet.paragraph(say("task.conduct.caveat"), SMALL)
    if isinstance(score, BasketScore):
        _legs(sheet, score)


def _legs(sheet: Sheet, score: BasketScore) -> None:
    legs = score.costliest()
    shown = legs[:_MOST_LEGS]
    if sheet.y + _HEADING + _ROW * (len(shown) + 3) > BOTTOM:
        sheet.turn()
    sheet.heading(say("basket.score.legs"))
    titles = [say(f"basket.column.{name}") for name in ("symbol", "side", "target", "done")]
    rows = [[*titles, *(say(f"trade.score.{name}_bps") for name in MEASURES), say("basket.column.adds")]]
    for leg, adds in shown:
        what = leg.task.symbol, say(f"term.side.{leg.task.side}"), formats.qty(leg.task.qty), formats.qty(leg.done)
        rows.append([*what, *(formats.number(leg.bps(name)) for name in MEASURES), formats.number(adds, 2)])
    _table(sheet, rows)
    if rest := legs[len(shown) :]:
        sheet.y += 4
        sheet.paragraph(say("basket.score.rest", count=len(rest), bps=sum(adds for _, adds in rest)), SMALL)


def _table(sheet: Sheet, rows: Sequence[Sequence[str]]) -> None:
    """The first row is the header."""
    width = MEASURE / len(rows[0])
    for number, cells in enumerate(rows):
        if number % 2:
            sheet.box(QRectF(LEFT_EDGE, sheet.y, MEASURE, _ROW), LIGHT.stripe)
        for place, text in enumerate(cells):
            style = TextStyle(8) if number else SMALL
            align = "right" if place else "left"
            sheet.write(text, LEFT_EDGE + place * width + 4, sheet.y + _ROW / 2, width - 8, style, align)
        sheet.y += _ROW


def _weighted_quotes(sheet: Sheet, quotes: Sequence[WeightedQuote]) -> None:
    sheet.heading(say("official.quotes"))
    total = sum(quote.seconds for quote in quotes)
    heaviest = sorted(sorted(quotes, key=lambda quote: -quote.seconds)[:_MOST_QUOTES])
    rows = [[say(f"debrief.quotes.{name}") for name in ("start", "bid", "ask", "seconds", "share")]]
    for start, _, bid, ask, seconds in heaviest:
        share = formats.percent(round(10_000 * seconds / (total or 1)))
        rows.append([formats.clock(start), formats.price(bid), formats.price(ask), formats.qty(seconds), share])
    _table(sheet, rows)
    if rest := len(quotes) - len(heaviest):
        sheet.y += 4
        sheet.paragraph(say("debrief.quotes.left_out", rest=rest), SMALL._replace(size=7.5))


def _symbols_height(facts: DebriefFacts) -> float:
    has_legs = isinstance(facts.score, BasketScore)
    return _HEADING + _ROW * (len(facts.symbols) + 3) if len(facts.symbols) > 1 and not has_legs else 0


def _symbols(sheet: Sheet, facts: DebriefFacts) -> None:
    if not _symbols_height(facts):
        return
    sheet.heading(say("debrief.symbols.title"))
    titles = "window.symbol", "debrief.symbols.previous", "compare.figure.close", "compare.figure.volume"
    rows = [[*map(say, titles), say("debrief.symbols.how")]]
    for each in facts.symbols:
        view = each.view
        how = "extended" if view.delayed else "call" if each.volume else "no_call" if view.close else "official"
        close = None if view.period == "extension" else each.close
        figures = formats.price(view.instrument.prev_close), formats.price(close), formats.qty(each.volume)
        rows.append([view.instrument.symbol, *figures, say(f"debrief.symbols.{how}")])
    _table(sheet, rows)
    if rest := len(facts.scenario.instruments) - len(facts.symbols):
        sheet.y += 4
        sheet.paragraph(say("debrief.symbols.left_out", rest=rest), SMALL._replace(size=7.5))


def _sources(lines: Iterable[Phrase]) -> str:
    used = {line.rule for line in lines}
    return " ".join([say("debrief.sources_note"), *dict.fromkeys(f"{cite(each)}." for each in SOURCES if each in used)])
