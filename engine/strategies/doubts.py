"""A comma or a space may part two values, or belong to one number. Where either could be meant, the user is told."""

import re

from engine.model.phrases import Phrase, phrase
from engine.strategies.constants import SIZE, Value
from engine.strategies.typed_values import GROUPED_BY_SPACES, split_values
from engine.words import language

_THOUSAND = 1_000
_GROUPS_IN_THOUSANDS = 2  # 112 500
_IN_THOUSANDS = r"[1-9],\d{3},\d{3}|[1-9]\d{0,2},\d{3}"  # 1,250,000 or 112,500
_WITH_DECIMALS = r"-?\d+,\d*[1-9]"  # 0,25
_WITH_ONE_DECIMAL = r"-?\d+,[1-9]"  # 37,5
_WITH_DECIMALS_AND_UNIT = r"\d{0,2}[1-9],\d?[1-9][km]"  # 112,5k
_WITH_UNIT = r"[\d.]+[km]"


def doubt_about(name: str, typed: str, own_value: Value) -> Phrase | None:
    """Returns a warning if the text could as well mean other numbers. The file's own value says which are likely."""
    pieces = split_values(name, typed)
    own_number = abs(own_value) if isinstance(own_value, int | float) else None
    is_large = name == SIZE or (own_number is not None and own_number >= _THOUSAND)
    if len(pieces) == 1:
        could_be_a_list = len(typed.split()) > _GROUPS_IN_THOUSANDS if is_large else own_number is not None
        return _doubt_about_spaces(name, pieces[0]) if could_be_a_list else None
    if any("," in piece for piece in pieces):
        return None  # something else parts the values
    if is_large:
        thousands = _in_a_list_of(_IN_THOUSANDS, typed)
        if thousands:
            return _two_readings(name, pieces, thousands, thousands.replace(",", ""))
        decimals = _in_a_list_of(_WITH_DECIMALS_AND_UNIT, typed)
    else:
        decimals = _with_decimal_comma(typed, own_number)
    return _two_readings(name, pieces, decimals, decimals.replace(",", ".")) if decimals else None


def _with_decimal_comma(typed: str, own_number: float | None) -> str | None:
    is_fractional = own_number is not None and own_number % 1 > 0
    if is_fractional:
        return _in_a_list_of(_WITH_DECIMALS, typed) or _between_spaced_commas(typed)
    if language() == "fr":
        return _in_a_list_of(_WITH_ONE_DECIMAL, typed) or _between_spaced_commas(typed)
    return None


def _in_a_list_of(number: str, typed: str) -> str | None:
    """Returns the first number of that form, if the whole text can be read as a list of such numbers."""
    item = f"(?:{number}|{_WITH_UNIT})"
    listed = rf"(?:{_WITH_UNIT},\s*)*(?P<first>{number})(?:,\s*{item})*"
    match = re.fullmatch(listed, typed.strip(), re.IGNORECASE)
    return match["first"] if match else None


def _between_spaced_commas(typed: str) -> str | None:
    """Returns the 0,5 of `0,5, 1, 2`."""
    pieces = re.split(r",\s+", typed.strip())
    return next((piece for piece in pieces if len(pieces) > 1 and re.fullmatch(_WITH_DECIMALS, piece)), None)


def _two_readings(name: str, pieces: list[str], typed: str, as_one: str) -> Phrase:
    return phrase("strategy.vary.read_apart", name=name, typed=typed, one=as_one, apart=", ".join(pieces))


def _doubt_about_spaces(name: str, typed: str) -> Phrase | None:
    if not GROUPED_BY_SPACES.fullmatch(typed):
        return None
    groups = typed.split()
    if any(group.startswith("0") for group in groups):
        return None
    return phrase("strategy.vary.read_as_one", name=name, typed=typed, one="".join(groups), apart=", ".join(groups))
