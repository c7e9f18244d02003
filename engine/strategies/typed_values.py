"""Reads the values of a sweep, as they are typed at the command line or in the window, or given by a script."""

import re
from decimal import Decimal
from math import isfinite
from numbers import Real

from engine.model.phrases import phrase
from engine.strategies.constants import Value, ValueKind
from engine.tasks.values import RehearsalError
from engine.words import language

_QUOTED = re.compile(r"""\s*("[^"]*"|'[^']*')\s*""")
_NUMBER = re.compile(r"(?P<digits>[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d{1,3})?)\s?(?P<unit>[km]?)", re.ASCII)
_UNITS = {"": 1, "k": 1_000, "m": 1_000_000}
_GROUPED_BY_SPACES = re.compile(r"[-+]?[1-9]\d{0,2}(\s\d{3})+([.,]\d*)?")  # 50 000
_GROUPED_BY_COMMAS = re.compile(r"[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?")  # 50,000
_CUT_AT_A_COMMA = re.compile(r"0\d\d")  # what is left of 50,000 when commas part the values
_TRUTHS = {"true": True, "vrai": True, "1": True, "false": False, "faux": False, "0": False}
_LARGEST = 10**15  # Excel and JSON readers keep whole numbers exactly up to here


def split_values(typed: str) -> list[str]:
    """Parts the values at commas, or at semicolons if there are any, which leaves commas free for 0,5 or 50,000."""
    separator = ";" if ";" in _QUOTED.sub("", typed) else ","
    pieces: list[str] = []
    rest = typed
    while True:
        quoted = _QUOTED.match(rest)
        end = rest.find(separator, quoted.end() if quoted else 0)
        if end < 0:
            return [*pieces, rest.strip()]
        pieces.append(rest[:end].strip())
        rest = rest[end + 1 :]


def read_value(name: str, given: object, kind: ValueKind) -> Value:
    """Returns the value for a constant of that kind. Raises RehearsalError."""
    text = _as_text(name, given)
    if not text:
        raise RehearsalError(phrase("strategy.vary.empty", name=name))
    if text == "None":
        return None
    is_quoted = bool(_QUOTED.fullmatch(text))
    if is_quoted:
        text = text[1:-1]
    if kind == "text" or (kind == "any" and is_quoted):
        return text
    truth = _TRUTHS.get(text.casefold())
    if kind == "truth":
        if truth is None:
            raise RehearsalError(phrase("strategy.vary.not_truth", name=name, value=text))
        return truth
    number = _read_number(name, text)
    if number is not None:
        return number
    if kind == "number":
        raise RehearsalError(phrase("strategy.vary.not_number", name=name, value=text))
    return text if truth is None else truth


def _as_text(name: str, given: object) -> str:
    """A script's values take the same road as typed ones, so that both give the same `params`."""
    if isinstance(given, Real) and not isinstance(given, int):  # a Fraction, or one of numpy's numbers
        return str(float(given))
    if isinstance(given, list | tuple | set | dict):
        raise RehearsalError(phrase("strategy.vary.not_one_value", name=name, value=repr(given)))
    return str(given).strip()


def _read_number(name: str, text: str) -> int | float | None:
    if _CUT_AT_A_COMMA.fullmatch(text):
        raise RehearsalError(phrase("strategy.vary.thousands", name=name))
    match = _NUMBER.fullmatch(_in_plain_digits(text))
    if match is None:
        return None
    number = Decimal(match["digits"]) * _UNITS[match["unit"]]
    if not isfinite(number) or abs(number) > _LARGEST:
        raise RehearsalError(phrase("strategy.vary.too_large", name=name, value=text))
    return int(number) if number == int(number) else float(number)


def _in_plain_digits(text: str) -> str:
    text = text.casefold().replace("−", "-").replace("_", "")
    if _GROUPED_BY_SPACES.fullmatch(text):
        text = "".join(text.split())
    if language() == "en" and _GROUPED_BY_COMMAS.fullmatch(text):
        return text.replace(",", "")
    return text.replace(",", ".")
