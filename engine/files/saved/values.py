"""The engine's values as JSON, and back. Reading builds only the types that our own annotations name."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import fields, is_dataclass
from fractions import Fraction
from functools import cache
from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints

from engine.model.commands import ORDER_TYPES, PLAIN, SIDES, Amend, Away, Bust, Cancel, NewOrder, Terms
from engine.model.participants import TRAINER
from engine.model.times import END_OF_DAY
from engine.simulation.scenario import Shock
from engine.simulation.state import Action

LARGEST = 2**63  # no stored integer is further from zero
_FRACTION = re.compile(r"-?\d{1,400}(/[1-9]\d{0,400})?", re.ASCII)
_SIDES = {side: side for side in SIDES}
_TYPES = {type: type for type in ORDER_TYPES}
_RARE_ACTIONS: dict[str, type] = {kind.action: kind for kind in (Amend, Away, Bust, Shock)}


class DamagedField(ValueError):
    """Its one argument names the field."""


@cache
def hints(kind: type) -> dict[str, Any]:
    """A dataclass's or named tuple's fields, with their types."""
    every = get_type_hints(kind)
    return {field.name: every[field.name] for field in fields(kind)} if is_dataclass(kind) else every


def _without_none(hint: Any) -> Any:
    if get_origin(hint) in (Union, UnionType):
        (hint,) = (each for each in get_args(hint) if each is not NoneType)
    return hint


def encode(hint: Any, value: Any) -> Any:
    hint = _without_none(hint)
    if value is None or hint in (int, str, bool) or get_origin(hint) is Literal:
        return value
    if hint is Fraction:
        return str(Fraction(value))
    if get_origin(hint) is Mapping:
        return {key: encode(get_args(hint)[1], each) for key, each in value.items()}
    if get_origin(hint):
        return [encode(get_args(hint)[0], each) for each in value]
    return encode_fields(value)


def encode_fields(value: Any, leaving: Iterable[str] = ()) -> dict[str, Any]:
    """Defaults are written too, so that changing one later leaves old files as they were."""
    kind: type = type(value)
    return {name: encode(hint, getattr(value, name)) for name, hint in hints(kind).items() if name not in leaving}


def decode(hint: Any, value: Any, name: str) -> Any:
    if value is None and NoneType in get_args(hint):
        return None
    hint = _without_none(hint)
    origin = get_origin(hint)
    found = type(value)
    if hint in (int, str, bool):
        if found is hint and not (hint is int and abs(value) > LARGEST):
            return value
    elif hint is Fraction:
        if found is str and _FRACTION.fullmatch(value):
            return Fraction(value)
    elif origin is Literal:
        if value in get_args(hint):
            return value
    elif origin is Mapping:
        if found is dict:
            return {key: decode(get_args(hint)[1], each, name) for key, each in value.items()}
    elif origin:
        if found is list:
            return tuple(decode(get_args(hint)[0], each, name) for each in value)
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
    """Orders and cancels come by the million, so theirs are short rows. The others name their fields."""
    if isinstance(action, NewOrder):
        row: list[Any] = [
            "new", action.time, action.symbol, action.id, action.side, action.type,
            action.qty, action.price, action.broker, action.owner,
        ]  # fmt: skip
        if action.terms != PLAIN:
            row.append(
                {name: set for name, set, plain in zip(Terms._fields, action.terms, PLAIN, strict=True) if set != plain}
            )
        return row
    if isinstance(action, Cancel):
        return ["cancel", action.time, action.symbol, action.id, *([action.owner] if action.owner else [])]
    return [action.action, encode_fields(action)]


class ActionReader:
    """Makes actions from rows. Repeated names and terms are shared, as they are in a live run."""

    def __init__(self, symbols: Iterable[str]) -> None:
        self._symbols = {symbol: symbol for symbol in symbols}
        self._names: dict[str, str] = {}
        self._terms: dict[str, Terms] = {"{}": PLAIN}

    def read(self, rows: Any, name: str) -> list[Action]:
        try:
            actions = [self._action(*row) for row in rows]
        except (TypeError, KeyError, ValueError):
            raise DamagedField(name) from None
        if type(rows) is not list or not all(type(a.time) is int and 0 <= a.time <= END_OF_DAY for a in actions):
            raise DamagedField(name)
        return actions

    def _action(self, kind: str, *row: Any) -> Action:
        if kind == "new":
            return self._order(*row)
        if kind == "cancel":
            return self._cancel(*row)
        (table,) = row
        action: Action = decode(_RARE_ACTIONS[kind], table, kind)
        for_all = isinstance(action, Shock) and action.kind == "freeze"
        if not (for_all or action.symbol in self._symbols):
            raise KeyError(action.symbol)
        if isinstance(action, Shock) and abs(action.percent) > LARGEST:
            raise ValueError
        return action

    def _cancel(self, time: Any, symbol: Any, id: Any, owner: Any = TRAINER) -> Cancel:
        if not type(id) is type(owner) is str:
            raise TypeError
        return Cancel(time, self._symbols[symbol], id, self._names.setdefault(owner, owner))

    def _order(
        self, time: Any, symbol: Any, id: Any, side: Any, kind: Any,
        qty: Any, price: Any, broker: Any, owner: Any, terms: Any = None,
    ) -> NewOrder:  # fmt: skip
        if not (type(id) is type(broker) is type(owner) is str and type(qty) is int and abs(qty) <= LARGEST):
            raise TypeError
        if price is not None and not (type(price) is int and abs(price) <= LARGEST):
            raise TypeError
        share = self._names.setdefault
        return NewOrder(
            time, self._symbols[symbol], id, _SIDES[side], _TYPES[kind], qty, price,
            share(broker, broker), PLAIN if terms is None else self._terms_of(terms), share(owner, owner),
        )  # fmt: skip

    def _terms_of(self, table: Any) -> Terms:
        key = repr(table)
        if key not in self._terms:
            self._terms[key] = decode(Terms, table, "terms")
        return self._terms[key]
