"""A request's JSON, read field by field. Whatever cannot be read raises Refusal."""

import json
import re
from collections.abc import Callable, Collection, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any, NoReturn, TypeVar

from engine.classroom.limits import LONGEST_ID
from engine.classroom.polls import Question
from engine.classroom.refusals import Refusal
from engine.files.faults import BadValue, printable
from engine.files.orders.order_words import WORDS
from engine.files.tables.cells import read_decimal, read_flag, read_price, read_qty, word_reader
from engine.model.commands import AMENDABLE_TERMS, MAX_QTY, PLAIN, Amend, NewOrder, Side, Terms
from engine.model.participants import MARK
from engine.model.phrases import Phrase, Text, phrase
from engine.words import language

T = TypeVar("T")

_TERMS = [name for name in Terms._fields if name != "short"]
_ORDER_FIELDS = ("id", "symbol", "side", "type", "qty", "price", "round", "action", "broker", *_TERMS)
_AMEND_FIELDS = ("qty", "price", "nonce", "round", *AMENDABLE_TERMS)
_NOT_A_SEATS = ("time", "owner")
_THOUSANDS = re.compile(r"-?[1-9]\d{0,2}(,\d{3})+")
_MOST_CELLS = 2_000
_read_side = word_reader({"buy": "b,achat", "sell": "s,vente", "short": ""})


def bad_field(field: str, cause: Phrase) -> Refusal:
    return Refusal("bad_field", field=field, cause=cause)


def _no_constant(name: str) -> NoReturn:
    raise ValueError(name)


class Body:
    def __init__(self, fields: Mapping[str, Any]) -> None:
        self.fields = fields

    @classmethod
    def parse(cls, data: bytes | str) -> "Body":
        """No body at all is an empty object."""
        try:
            fields = json.loads(data or "{}", parse_float=Decimal, parse_constant=_no_constant)
        except (ValueError, RecursionError, ArithmeticError):
            fields = None
        if not isinstance(fields, dict):
            raise Refusal("unreadable")
        return cls(fields)

    def only(self, *known: str) -> "Body":
        """A misspelt field would otherwise send another order than the one that was meant."""
        for name in self.fields:
            if name not in known:
                raise Refusal("unknown_field", field=shown(name), known=", ".join(known))
        return self

    def get(self, name: str, read: Callable[[str], T]) -> T | None:
        """`read` is one of the order file's readers, so 10.05 and "10.05" are alike."""
        value = self.fields.get(name)
        if isinstance(value, list | dict):
            raise bad_field(name, phrase("file.one_value"))
        text = "" if value is None else str(value).strip()
        if not text.isprintable() and not text.replace("\xa0", "").replace("\u202f", "").isprintable():
            raise bad_field(name, phrase("file.control_character", value=shown(text)))
        try:
            return read(text) if text else None
        except BadValue as error:
            raise bad_field(name, error.cause) from None

    def need(self, name: str, read: Callable[[str], T]) -> T:
        if (value := self.get(name, read)) is None:
            raise bad_field(name, phrase("classroom.cause.missing"))
        return value

    def flag(self, name: str) -> bool | None:
        return self.get(name, read_flag)

    def nonce(self) -> str:
        return self.get("nonce", str) or ""

    def text(self, name: str) -> Text:
        return _text(name, self.fields.get(name))

    def texts(self, name: str) -> tuple[Text, ...]:
        return _texts(name, self.fields.get(name))


def shown(text: str) -> str:
    return printable(text.encode("utf-8", "replace").decode())


def read_id(text: str) -> str:
    """It has to stand in an address, and be told from the exchange's."""
    if len(text) > LONGEST_ID or "/" in text or MARK in text or not text.strip("."):
        raise BadValue("classroom.cause.id", most=LONGEST_ID)
    return text


def read_number(text: str) -> Fraction:
    """As somebody types it. 1,500 is thousands in English, and a comma is otherwise a decimal mark."""
    grouped = language() == "en" and _THOUSANDS.fullmatch(text)
    if abs(number := read_decimal(text.replace(",", "") if grouped else text)) > MAX_QTY:
        raise BadValue("file.bad_number", value=text)
    return Fraction(round(number, 6))


def read_order(body: Body, id: str, symbol: str, seat: str, broker: str) -> NewOrder:
    for name in _NOT_A_SEATS:
        if body.fields.get(name) not in (None, ""):
            raise Refusal("not_yours", field=name)
    if body.get("broker", str) not in (None, broker):
        raise Refusal("not_yours", field="broker")
    if body.get("action", str) not in (None, "new"):
        raise Refusal("not_yours", field="action")
    body.only(*_ORDER_FIELDS, *_NOT_A_SEATS)
    written = body.need("side", _read_side)
    type = body.need("type", WORDS["type"])
    terms = {name: value for name in _TERMS if (value := body.get(name, WORDS.get(name, read_qty))) is not None}
    if terms.get("tif") == "close":
        raise bad_field("tif", phrase("file.bad_word", value=body.get("tif", shown), choices="day, ioc, fok"))
    if "stp_key" in terms:  # with a classmate's key, it could cancel that classmate's orders
        terms["stp_key"] = f"{seat}{MARK}{terms['stp_key']}"
    made = Terms(short=written == "short", **terms)
    side: Side = "buy" if written == "buy" else "sell"
    qty = body.need("qty", read_qty)
    price = body.get("price", read_price)
    return NewOrder(0, symbol, id, side, type, qty, price, broker, PLAIN if made == PLAIN else made, seat)


def read_amend(body: Body, id: str, symbol: str, seat: str) -> Amend:
    for name in ("broker", *_NOT_A_SEATS):
        if name in body.fields:
            raise Refusal("not_yours", field=name)
    body.only(*_AMEND_FIELDS)
    changes = {name: body.get(name, read_qty) for name in ("qty", *AMENDABLE_TERMS)}
    changes["price"] = body.get("price", read_price)
    if all(value is None for value in changes.values()):
        raise bad_field("qty", phrase("classroom.cause.no_change"))
    return Amend(0, symbol, id, owner=seat, **changes)


def read_symbol(typed: str | None, symbols: Collection[str], usual: str) -> str:
    if not typed:
        return usual
    if found := next((each for each in (typed, typed.upper()) if each in symbols), None):
        return found
    raise bad_field("symbol", phrase("file.bad_word", value=shown(typed), choices=", ".join(symbols)))


def read_question(body: Body) -> Question:
    body.only("title", "text", "question", "table", "choices", "unit")
    table = body.fields.get("table") or {}
    if not isinstance(table, dict) or not isinstance(rows := table.get("rows", []), list):
        raise bad_field("table", phrase("classroom.cause.texts"))
    question = Question(
        body.text("title"), body.text("text"), body.text("question"), _texts("table", table.get("columns")),
        tuple(_texts("table", row) for row in rows), body.texts("choices"),
        None if body.fields.get("unit") is None else body.text("unit"),
    )  # fmt: skip
    if question.question == question.text == Text():
        raise bad_field("question", phrase("classroom.cause.missing"))
    return question


def _text(name: str, value: object) -> Text:
    """Words for both languages, or an object with `en` and `fr`."""
    if value is None:
        return Text()
    parts: list[Any] = [value.get("en", ""), value.get("fr", "")] if isinstance(value, dict) else [value, ""]
    if not all(isinstance(part, str) for part in parts):
        raise bad_field(name, phrase("classroom.cause.texts"))
    return Text(*(part.encode("utf-8", "replace").decode() for part in parts))


def _texts(name: str, values: object) -> tuple[Text, ...]:
    if values is None:
        return ()
    if not isinstance(values, Sequence) or isinstance(values, str) or len(values) > _MOST_CELLS:
        raise bad_field(name, phrase("classroom.cause.texts"))
    return tuple(_text(name, value) for value in values)
