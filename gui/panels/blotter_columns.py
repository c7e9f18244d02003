"""The columns of the blotter's tables."""

from collections.abc import Callable
from operator import attrgetter
from typing import Any

from engine.book.record import Fill, Print
from engine.files.tables.export import Kind
from engine.model.events import Imbalance
from engine.words import formats, say
from gui.panels.blotter_rows import BlotterRows
from gui.theme import theme
from gui.widgets.columns import Column

_IN_EVERY_MESSAGE = ("reference", "qty")  # the other figures are only in a ten-field message


def _column(
    key: str, value: Callable[[Any], Any], kind: Kind = "text", hue: Callable[[Any], str | None] | None = None
) -> Column:
    return Column(say(f"blotter.column.{key}"), value, kind, hue)


def _attribute(name: str, kind: Kind) -> Column:
    return _column(name, attrgetter(name), kind)


def order_columns(rows: BlotterRows, *, mine: bool) -> list[Column]:
    columns = [
        _attribute("time", "time"),
        _column("id", rows.id),
        _column("side", rows.side, hue=rows.side_hue),
        _column("type", rows.type),
        _column("qty", rows.size, "qty"),
        _column("limit", rows.limit, "price"),
    ]
    if mine:
        columns.append(_status_column(rows, rows.full_status, rows.full_status_tip))
    else:
        columns.append(_column("broker", rows.broker))
        columns.append(_status_column(rows, rows.short_status, rows.short_status_tip))
    return columns


def _status_column(rows: BlotterRows, status: Callable[[Any], str], tip: Callable[[Any], str]) -> Column:
    return Column(say("blotter.column.status"), status, hue=rows.status_hue, cell_tip=tip)


def trade_columns(rows: BlotterRows) -> list[Column]:
    return [
        _attribute("time", "time"),
        _attribute("number", "qty"),
        _attribute("qty", "qty"),
        _attribute("price", "price"),
        _column("buy", lambda trade: rows.party(trade.buy), hue=lambda _: theme().buy),
        _column("sell", lambda trade: rows.party(trade.sell), hue=lambda _: theme().sell),
        _column("note", rows.trade_note, hue=lambda trade: theme().extension if trade.suppressed else None),
    ]


def tape_columns() -> list[Column]:
    return [
        _attribute("time", "time"),
        _attribute("qty", "qty"),
        _attribute("price", "price"),
        _column("buy", lambda line: line.buyer if isinstance(line, Print) else None, hue=lambda _: theme().buy),
        _column("sell", lambda line: line.seller if isinstance(line, Print) else None, hue=lambda _: theme().sell),
        _column("note", _tape_note),
    ]


def _tape_note(line: Print | Fill) -> str:
    if isinstance(line, Fill):
        return f"{say('blotter.yours', id=line.id)} · {say('blotter.suppressed')}"
    if line.busted:
        return say("blotter.busted")
    return "" if line.sale else say("blotter.no_sale")


def message_columns() -> list[Column]:
    return [
        _attribute("time", "time"),
        _message_side("side"),
        _message_figure("qty", "qty"),
        _message_figure("reference", "price"),
        _message_figure("near", "price"),
        _message_figure("far", "price"),
        _message_figure("variation", "percent"),
        _message_figure("paired", "qty"),
        _message_side("market_side"),
        _message_figure("market_qty", "qty"),
    ]


def _message_side(field: str) -> Column:
    side_of = attrgetter(field)

    def side_text(message: Imbalance) -> str:
        side = side_of(message)
        return say(f"term.side.{side}") if side else formats.BLANK

    return Column(say(f"message.field.{field}"), side_text, hue=lambda message: theme().side(side_of(message)))


def _message_figure(field: str, kind: Kind) -> Column:
    def figure(message: Imbalance) -> object:
        is_published = message.full or field in _IN_EVERY_MESSAGE
        return getattr(message, field) if is_published else None

    return Column(say(f"message.field.{field}"), figure, kind, tooltip=say(f"message.tip.{field}"))
