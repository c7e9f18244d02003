"""A seat's state as Excel can fetch it: one value as plain text, or a table as CSV."""

import json
from collections.abc import Iterable, Mapping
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
    "time": "time", "reference": "price", "side": "text", "qty": "qty", "paired": "qty", "market_side": "text",
    "market_qty": "qty", "near": "price", "far": "price", "variation": "number",
}  # fmt: skip
_MARKET: dict[str, Kind] = {
    "time": "time", "period": "text", "symbol": "text", "bid": "price", "ask": "price", "last": "price",
    "reference": "price", "imbalance_side": "text", "imbalance": "qty", "paired": "qty", "market_side": "text",
    "market_qty": "qty", "near": "price", "far": "price", "variation": "number", "close": "price",
    "position": "qty", "average_price": "price", "left": "qty",
}  # fmt: skip
_TABLES: dict[str, Mapping[str, Kind]] = {
    "market": _MARKET,
    "book": {"side": "text", "price": "price", "qty": "qty"},
    "messages": _MESSAGE,
    "tape": {"time": "time", "qty": "qty", "price": "price", "buyer": "text", "seller": "text"},
    "orders": {
        "id": "text", "time": "time", "side": "text", "type": "text", "qty": "qty", "price": "price",
        "filled": "qty", "average_price": "price", "status": "text",
    },
    "fills": {"time": "time", "id": "text", "side": "text", "qty": "qty", "price": "price", "tier": "qty"},
}  # fmt: skip


def value(state: str, name: str) -> str:
    """Blank where there is none yet. In French its decimal mark is a comma."""
    _check(name, _MARKET)
    found = _market(json.loads(state)).get(name)
    kind = _MARKET[name]
    text = "" if found is None else str(found)
    if kind == "time":
        return text.partition(".")[0]
    return text.replace(".", ",") if kind != "text" and language() == "fr" else text


def table(state: str, name: str) -> str:
    _check(name, _TABLES)
    columns = _TABLES[name]
    rows = ([_cell(row.get(key), kind) for key, kind in columns.items()] for row in _rows(json.loads(state), name))
    return table_text(list(columns.items()), rows, ";" if language() == "fr" else ",")


def _check(name: str, known: Iterable[str]) -> None:
    if name not in known:
        raise bad_field("name", phrase("file.bad_word", value=shown(name), choices=", ".join(known)))


def _market(state: Json) -> Json:
    message = state["message"] or {}
    about = {"imbalance_side": message.get("side"), "imbalance": message.get("qty")}
    return {**message, **state, **about, "left": state["task"] and state["task"]["left"]}


def _rows(state: Json, name: str) -> list[Json]:
    if name == "market":
        return [_market(state)]
    if name == "book":
        return [level | {"side": side} for side, key in (("buy", "bids"), ("sell", "asks")) for level in state[key]]
    rows: list[Json] = state["orders"] + state["history"] if name == "orders" else state[name]
    return rows


def _cell(given: Any, kind: Kind) -> Any:
    """In the engine's units, as the tables take them. Excel shows a time's decimals badly, so they go."""
    if given is None or kind in ("text", "qty"):
        return given
    return at(given) // SECOND * SECOND if kind == "time" else dollars(given) if kind == "price" else Decimal(given)
