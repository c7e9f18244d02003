"""The constants at the top of a strategy: finding them without running it, and giving them other values."""

import ast
from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from datetime import time as TimeOfDay
from decimal import Decimal
from fractions import Fraction
from typing import Literal, NamedTuple

from engine.model.times import SECOND
from engine.tasks.values import to_time

Value = int | float | bool | str | None
ValueKind = Literal["number", "truth", "text", "any"]

SIZE = "qty"  # this name always means the task's size
SETTER = "__setting__"  # the function that a varied file calls for each value
_KIND_MADE_BY: dict[str, ValueKind] = {
    **dict.fromkeys(("Decimal", "Fraction", "int", "float", "round", "abs"), "number"),
    **dict.fromkeys(("Clock", "str", "time"), "text"),
}
_NOT_ONE_VALUE = (ast.List, ast.Tuple, ast.Set, ast.Dict, ast.ListComp, ast.SetComp, ast.DictComp, ast.Lambda)


class Constant(NamedTuple):
    name: str
    kind: ValueKind
    literal: Value  # its value, if that can be read without running the file
    line: int  # where its value ends


def constants_in(tree: ast.Module) -> dict[str, Constant]:
    """Returns the constants by name, in the file's order.

    A name in capitals is one whatever it is worked out from. Any other name must hold a plain number, truth value or
    text that no function changes: otherwise it is the strategy's state.
    """
    changed = {name for node in ast.walk(tree) if isinstance(node, ast.Global) for name in node.names}
    found: dict[str, Constant] = {}
    for statement in tree.body:
        for name, value in _definitions(statement):
            if name == SIZE or name.startswith("__") or isinstance(value, _NOT_ONE_VALUE):
                continue
            kind = _kind_of(value, found)
            is_plain = kind != "any" and name not in changed
            if name.isupper() or is_plain:
                found[name] = Constant(name, kind, _literal(value), value.end_lineno or value.lineno)
    return found


def with_setters(tree: ast.Module, names: Collection[str]) -> ast.Module:
    """Follows each definition of those names with `NAME = __setting__("NAME", NAME)`, on the same line.

    So whatever the file works out from a constant sees the new value, and no line's number changes.
    """
    body = []
    for statement in tree.body:
        body.append(statement)
        for name, _ in _definitions(statement):
            if name in names:
                [setter] = ast.parse(f"{name} = {SETTER}({name!r}, {name})").body
                for node in ast.walk(setter):
                    ast.copy_location(node, statement)
                body.append(setter)
    return ast.Module(body, type_ignores=[])


def in_place_of(original: object, value: Value) -> object:
    """Gives the value the type of the file's own, so that a Decimal stays a Decimal and "15:55" stays text."""
    if value is None or isinstance(value, bool):
        return value
    if isinstance(original, str):
        return type(original)(value)
    if isinstance(original, TimeOfDay):
        minutes, seconds = divmod(to_time(str(value)) // SECOND, 60)
        return TimeOfDay(*divmod(minutes, 60), seconds)
    if isinstance(value, str):
        return value
    if isinstance(original, Decimal | Fraction):
        return type(original)(str(value))
    if isinstance(original, float):
        return float(value)
    return value


def _definitions(statement: ast.stmt) -> Iterator[tuple[str, ast.expr]]:
    """Yields each name that the statement defines, with its value. `SHARE = SHARE / 100` only adjusts one."""
    if isinstance(statement, ast.Assign):
        targets = statement.targets
    elif isinstance(statement, ast.AnnAssign):
        targets = [statement.target]
    else:
        return
    if statement.value is None:
        return
    for target in targets:
        for name, value in _unpacked(target, statement.value):
            if not _reads(value, name):
                yield name, value


def _unpacked(target: ast.expr, value: ast.expr) -> Iterator[tuple[str, ast.expr]]:
    if isinstance(target, ast.Name):
        yield target.id, value
    elif isinstance(target, ast.Tuple) and isinstance(value, ast.Tuple) and len(target.elts) == len(value.elts):
        for one_target, one_value in zip(target.elts, value.elts, strict=True):
            yield from _unpacked(one_target, one_value)


def _reads(value: ast.expr, name: str) -> bool:
    return any(isinstance(node, ast.Name) and node.id == name for node in ast.walk(value))


def _literal(value: ast.expr) -> Value:
    match value:
        case ast.Constant(value=int() | float() | str() as literal):
            return literal
        case ast.UnaryOp(op=ast.USub(), operand=ast.Constant(value=int() | float() as number)):
            return -number
        case ast.Call(func=ast.Name(id="Decimal"), args=[ast.Constant(value=str(digits))]):
            with suppress(ValueError):
                return float(digits)
    return None


def _kind_of(value: ast.expr, earlier: Mapping[str, Constant]) -> ValueKind:
    match value:
        case ast.Constant(value=bool()) | ast.Compare():
            return "truth"
        case ast.Constant(value=int() | float()) | ast.UnaryOp(op=ast.USub() | ast.UAdd()):
            return "number"
        case ast.Constant(value=str()) | ast.JoinedStr():
            return "text"
        case ast.Name(id=name) if name in earlier:
            return earlier[name].kind
        case ast.Call(func=ast.Name(id=maker) | ast.Attribute(attr=maker)):
            return _KIND_MADE_BY.get(maker, "any")
        case ast.BinOp(left=left, right=right):
            kind = _kind_of(left, earlier)
            return kind if kind == _kind_of(right, earlier) else "any"
    return "any"
