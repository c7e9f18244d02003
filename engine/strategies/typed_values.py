"""Reads the values of a sweep, as they are typed at the command line or in the window, or given by a script."""

import re
from decimal import Decimal
from math import isfinite
from numbers import Real

from engine.model.commands import MAX_QTY
from engine.model.phrases import Phrase, phrase
from engine.strategies.constants import SIZE, Value, ValueKind
from engine.tasks.values import RehearsalError
from engine.words import language

_QUOTED = re.compile(r"""\s*("[^"]*"|'[^']*')\s*""")
_NUMBER = re.compile(r"(?P<digits>[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d{1,3})?)\s?(?P<unit>[km]?)", re.ASCII)
_UNITS = {"": 1, "k": 1_000, "m": 1_000_000}
GROUPED_BY_SPACES = re.compile(r"[-+]?[1-9]\d{0,2}(\s\d{3}){1,2}([.,]\d*)?")  # 50 000; more groups are a list
_GROUPED_BY_COMMAS = re.compile(r"[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?")  # 50,000
_GROUPED_BY_POINTS = re.compile(r"[1-9]\d{0,2}(\.\d{3})+")  # 50.000
_CUT_AT_A_COMMA = re.compile(r"0\d+")  # what is left of 50,000 or 0,05 when commas part the values
_SPACED_COMMA = re.compile(r",\s+")
_RANGE = re.compile(r"(?P<low>-?\d+(\.\d+)?)\s*(\.{2,}|…|-|–|:|to|à)\s*(?P<high>-?\d+(\.\d+)?)(\s*:\s*[\d.]+)?")
_STEPS_SUGGESTED = 4
_TRUTHS = {"true": True, "vrai": True, "1": True, "false": False, "faux": False, "0": False}
_LARGEST = 10**15  # Excel and JSON readers keep whole numbers exactly up to here


def split_values(name: str, typed: str) -> list[str]:
    """Parts the values at commas, or at semicolons if there are any, which leaves commas free for 0,5 or 50,000."""
    separator = ";" if ";" in _QUOTED.sub("", typed) else ","
    if name == SIZE and separator == ",":
        sizes = _SPACED_COMMA.split(typed.strip())
        has_only_thousands_commas = all(_GROUPED_BY_COMMAS.fullmatch(size) for size in sizes if "," in size)
        if len(sizes) > 1 and has_only_thousands_commas:  # 50,000, 112,500
            return sizes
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
        raise RehearsalError(_not_a_number(name, text))
    return text if truth is None else truth


def _not_a_number(name: str, text: str) -> Phrase:
    """Says so, with the cure if the text is a percentage, a range or several numbers."""
    problem = phrase("strategy.vary.not_number", name=name, value=text)
    words = text.split()
    if "%" in text:
        return phrase("strategy.vary.cure.percent", problem=problem)
    if ends := _RANGE.fullmatch(text):
        low = Decimal(ends["low"])
        step = (Decimal(ends["high"]) - low) / _STEPS_SUGGESTED
        values = [f"{(low + step * place).normalize():f}" for place in range(_STEPS_SUGGESTED + 1)]
        return phrase("strategy.vary.cure.range", problem=problem, values=",".join(values))
    if len(words) > 1 and all(_NUMBER.fullmatch(word.casefold()) for word in words):
        has_thousands = any(_CUT_AT_A_COMMA.fullmatch(word) for word in words)
        return phrase(
            "strategy.vary.cure.spaces", problem=problem, values="50k,100k" if has_thousands else ",".join(words)
        )
    return problem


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
    if name == SIZE and _GROUPED_BY_POINTS.fullmatch(text):
        raise RehearsalError(phrase("strategy.vary.bad_size", value=text, most=MAX_QTY))
    match = _NUMBER.fullmatch(_in_plain_digits(name, text))
    if match is None:
        return None
    number = Decimal(match["digits"]) * _UNITS[match["unit"]]
    if not isfinite(number) or abs(number) > _LARGEST:
        raise RehearsalError(phrase("strategy.vary.too_large", name=name, value=text))
    return int(number) if number == int(number) else float(number)


def _in_plain_digits(name: str, text: str) -> str:
    text = text.casefold().replace("−", "-").replace("_", "")
    if GROUPED_BY_SPACES.fullmatch(text):
        text = "".join(text.split())
    commas_group = language() == "en" or name == SIZE  # shares have no decimals
    if commas_group and _GROUPED_BY_COMMAS.fullmatch(text):
        return text.replace(",", "")
    return text.replace(",", ".")
