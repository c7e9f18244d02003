"""The engine's values as JSON, and back. Reading builds only the types that our own annotations name."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import fields, is_dataclass
from fractions import Fraction
from functools import cache
from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints

from engine.files.terms import unusual_terms
from engine.model.commands import ORDER_TYPES, PLAIN, SIDES, Amend, Away, Bust, Cancel, NewOrder, Terms
from engine.model.participants import TRAINER
from engine.model.times import END_OF_DAY
from engine.simulation.scenario import Shock
from engine.simulation.state import Action

LARGEST = 2**63  # no stored integer is further from zero
_FRACTION = re.compile(r"-?\d{1,400}(/[1-9]\d{0,400})?", re.ASCII)  # -3/2, or 4
# Looking a word up in these checks it, and gives one string for every order to share, which saves memory.
_SIDES = {side: side for side in SIDES}
_TYPES = {type: type for type in ORDER_TYPES}

_RARE_ACTIONS: dict[str, type] = {action_type.action: action_type for action_type in (Amend, Away, Bust, Shock)}


class DamagedField(ValueError):
    """A stored value cannot be read. The one argument is the name of its field."""


@cache
def hints(kind: type) -> dict[str, Any]:
    """Returns the types of a dataclass's or named tuple's fields, by name."""
    annotations = get_type_hints(kind)
    if is_dataclass(kind):
        return {field.name: annotations[field.name] for field in fields(kind)}  # a ClassVar is no field
    return annotations


def _without_none(hint: Any) -> Any:
    """Returns `int` for `int | None`, and so on. No stored type has any other kind of union."""
    if get_origin(hint) in (Union, UnionType):
        (hint,) = (member for member in get_args(hint) if member is not NoneType)
    return hint


def encode(hint: Any, value: Any) -> Any:
    hint = _without_none(hint)
    origin = get_origin(hint)
    if value is None or hint in (int, str, bool) or origin is Literal:
        return value
    if hint is Fraction:
        return str(Fraction(value))
    if origin is Mapping:
        _, item_hint = get_args(hint)
        return {key: encode(item_hint, item) for key, item in value.items()}
    if origin:  # a sequence or a tuple
        item_hint = get_args(hint)[0]
        return [encode(item_hint, item) for item in value]
    return encode_fields(value)


def encode_fields(value: Any, leaving: Iterable[str] = ()) -> dict[str, Any]:
    """Encodes every field except those in `leaving`.

    Defaults are written too, so that an old file keeps its meaning if a default changes.
    """
    kind: type = type(value)
    return {name: encode(hint, getattr(value, name)) for name, hint in hints(kind).items() if name not in leaving}


def decode(hint: Any, value: Any, name: str) -> Any:
    """Builds a value of the hinted type from JSON, or raises DamagedField with `name` or an inner field's name."""
    if value is None and NoneType in get_args(hint):
        return None
    hint = _without_none(hint)
    origin = get_origin(hint)
    if hint is int:
        if type(value) is int and abs(value) <= LARGEST:
            return value
    elif hint in (str, bool):
        if type(value) is hint:
            return value
    elif hint is Fraction:
        if type(value) is str and _FRACTION.fullmatch(value):
            return Fraction(value)
    elif origin is Literal:
        if value in get_args(hint):
            return value
    elif origin is Mapping:
        if type(value) is dict:
            _, item_hint = get_args(hint)
            return {key: decode(item_hint, item, name) for key, item in value.items()}
    elif origin:  # a sequence or a tuple
        if type(value) is list:
            item_hint = get_args(hint)[0]
            return tuple(decode(item_hint, item, name) for item in value)
    else:
        try:
            return hint(**decode_fields(hint, value, name))
        except TypeError:
            pass  # a field with no default is missing
    raise DamagedField(name)


def decode_fields(kind: type, table: Any, name: str) -> dict[str, Any]:
    known = hints(kind)
    if type(table) is not dict or not table.keys() <= known.keys():
        raise DamagedField(name)
    return {field: decode(known[field], value, field) for field, value in table.items()}


def action_row(action: Action) -> list[Any]:
    """Returns the action as a JSON row.

    Orders and cancels come by the million, so their rows are short, with no field names.
    """
    if isinstance(action, NewOrder):
        row: list[Any] = [
            "new",
            action.time,
            action.symbol,
            action.id,
            action.side,
            action.type,
            action.qty,
            action.price,
            action.broker,
            action.owner,
        ]
        if action.terms != PLAIN:
            row.append(unusual_terms(action.terms))
        return row
    if isinstance(action, Cancel):
        row = ["cancel", action.time, action.symbol, action.id]
        if action.owner:
            row.append(action.owner)
        return row
    return [action.action, encode_fields(action)]


class ActionReader:
    """Makes actions from rows. Repeated names and terms are shared, as they are in a live run.

    For speed, a row is passed as a method's arguments. One of the wrong length or types raises a TypeError, one with
    an unknown word a KeyError, and `read` reports them all alike.
    """

    def __init__(self, symbols: Iterable[str]) -> None:
        self._symbols = {symbol: symbol for symbol in symbols}
        self._names: dict[str, str] = {}
        self._terms: dict[str, Terms] = {"{}": PLAIN}  # by the `repr` of their table

    def read(self, rows: Any, name: str) -> list[Action]:
        """Returns an action for each row. Raises DamagedField, which names `name`."""
        if type(rows) is not list:
            raise DamagedField(name)
        try:
            actions = [self._action(*row) for row in rows]
        except (TypeError, KeyError, ValueError):
            raise DamagedField(name) from None
        for action in actions:
            if type(action.time) is not int or not 0 <= action.time <= END_OF_DAY:
                raise DamagedField(name)
        return actions

    def _action(self, kind: str, *row: Any) -> Action:
        if kind == "new":
            return self._order(*row)
        if kind == "cancel":
            return self._cancel(*row)
        (table,) = row
        action: Action = decode(_RARE_ACTIONS[kind], table, kind)
        is_for_every_symbol = isinstance(action, Shock) and action.kind == "freeze"
        if action.symbol not in self._symbols and not is_for_every_symbol:
            raise KeyError(action.symbol)
        if isinstance(action, Shock) and abs(action.percent) > LARGEST:
            raise ValueError
        return action

    def _cancel(self, time: Any, symbol: Any, id: Any, owner: Any = TRAINER) -> Cancel:
        if type(id) is not str or type(owner) is not str:
            raise TypeError
        return Cancel(time, self._symbols[symbol], id, self._names.setdefault(owner, owner))

    def _order(
        self,
        time: Any,
        symbol: Any,
        id: Any,
        side: Any,
        order_type: Any,
        qty: Any,
        price: Any,
        broker: Any,
        owner: Any,
        terms: Any = None,
    ) -> NewOrder:
        if type(id) is not str or type(broker) is not str or type(owner) is not str:
            raise TypeError
        if type(qty) is not int or abs(qty) > LARGEST:
            raise TypeError
        if price is not None and (type(price) is not int or abs(price) > LARGEST):
            raise TypeError
        return NewOrder(
            time,
            self._symbols[symbol],
            id,
            _SIDES[side],
            _TYPES[order_type],
            qty,
            price,
            self._names.setdefault(broker, broker),
            PLAIN if terms is None else self._terms_of(terms),
            self._names.setdefault(owner, owner),
        )

    def _terms_of(self, table: Any) -> Terms:
        key = repr(table)
        if key not in self._terms:
            self._terms[key] = decode(Terms, table, "terms")
        return self._terms[key]
