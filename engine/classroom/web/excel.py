"""A seat's state as Excel can fetch it: one value as plain text, or a table as CSV."""

import json
from collections.abc import Collection, Mapping
from decimal import Decimal
from typing import Any

from engine.classroom.web.bodies import bad_field, shown
from engine.classroom.web.forms import Json
from engine.files.tables.export import Kind, table_text
from engine.model.phrases import phrase
from engine.model.prices import dollars
from engine.model.times import SECOND, at
from engine.words import language

_MESSAGE: dict[str, Kind] = {
    "time": "time",
    "reference": "price",
    "side": "text",
    "qty": "qty",
    "paired": "qty",
    "market_side": "text",
    "market_qty": "qty",
    "near": "price",
    "far": "price",
    "variation": "number",
}
_MARKET: dict[str, Kind] = {
    "time": "time",
    "period": "text",
    "symbol": "text",
    "bid": "price",
    "ask": "price",
    "last": "price",
    "reference": "price",
    "imbalance_side": "text",
    "imbalance": "qty",
    "paired": "qty",
    "market_side": "text",
    "market_qty": "qty",
    "near": "price",
    "far": "price",
    "variation": "number",
    "close": "price",
    "position": "qty",
    "average_price": "price",
    "left": "qty",
}
_TABLES: dict[str, Mapping[str, Kind]] = {
    "market": _MARKET,
    "book": {"side": "text", "price": "price", "qty": "qty"},
    "messages": _MESSAGE,
    "tape": {"time": "time", "qty": "qty", "price": "price", "buyer": "text", "seller": "text"},
    "orders": {
        "id": "text",
        "time": "time",
        "side": "text",
        "type": "text",
        "qty": "qty",
        "price": "price",
        "filled": "qty",
        "average_price": "price",
        "status": "text",
    },
    "fills": {"time": "time", "id": "text", "side": "text", "qty": "qty", "price": "price", "tier": "qty"},
}


def value(state: str, name: str) -> str:
    """Returns one figure as text, or a blank if it is not known yet. In French its decimal mark is a comma."""
    _check_name(name, _MARKET)
    figure = _market_row(json.loads(state)).get(name)
    if figure is None:
        return ""
    text = str(figure)
    kind = _MARKET[name]
    if kind == "time":
        return text.partition(".")[0]  # whole seconds
    if kind != "text" and language() == "fr":
        return text.replace(".", ",")
    return text


def table(state: str, name: str) -> str:
    _check_name(name, _TABLES)
    columns = list(_TABLES[name].items())
    rows = []
    for row in _rows(json.loads(state), name):
        rows.append([_cell(row.get(key), kind) for key, kind in columns])
    separator = ";" if language() == "fr" else ","
    return table_text(columns, rows, separator)


def _check_name(name: str, known: Collection[str]) -> None:
    if name not in known:
        raise bad_field("name", phrase("file.bad_word", value=shown(name), choices=", ".join(known)))


def _market_row(state: Json) -> Json:
    """Merges the state and its latest message into one row. The time and the reference price are the state's."""
    message = state["message"] or {}
    task = state["task"] or {}
    return {
        **message,
        **state,
        "imbalance_side": message.get("side"),
        "imbalance": message.get("qty"),
        "left": task.get("left"),
    }


def _rows(state: Json, name: str) -> list[Json]:
    if name == "market":
        return [_market_row(state)]
    if name == "book":
        bids = [level | {"side": "buy"} for level in state["bids"]]
        asks = [level | {"side": "sell"} for level in state["asks"]]
        return bids + asks
    if name == "orders":
        return [*state["orders"], *state["history"]]
    return list(state[name])


def _cell(given: Any, kind: Kind) -> object:
    """Converts a JSON value to the engine's units, which `table_text` takes."""
    if given is None or kind in ("text", "qty"):
        return given
    if kind == "time":
        return at(given) // SECOND * SECOND  # Excel shows a time's decimals badly
    if kind == "price":
        return dollars(given)
    return Decimal(given)
