"""Numbers, times and words as people and spreadsheets write them. Each reader takes trimmed, non-blank text."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping
from decimal import Decimal
from difflib import get_close_matches
from typing import TypeVar

from engine.files.faults import BadValue, printable
from engine.files.limits import MOST_TEXT
from engine.files.tables.timestamps import in_toronto, read_stamp
from engine.model.commands import MAX_QTY
from engine.model.prices import CENT, DOLLAR, MAX_PRICE, Price
from engine.model.times import Time

T = TypeVar("T")
DecimalMark = Callable[[], str]  # "." or "," if the file's other numbers show it, else ""; asked only in doubt

_STRAY = " \t\r\n\v\f\u00a0\u2007\u2009\u202f\u200b\ufeff\u3000"
_TICKER = re.compile(r"[A-Za-z][A-Za-z0-9.-]{0,11}")
_MONEY = re.compile(r"^(?:CAD|CA\$|C\$|\$)|(?:\$CA|\$CAD|CAD|\$)$", re.IGNORECASE)
_GAPS = re.compile(r"[\s'’]")
_SPACED = re.compile(r"\d{1,3}(?:[\s'’]\d{3})+(?:[.,]\d+)?", re.ASCII)
_PLAIN = re.compile(r"(?:\d{1,30}(?:[.,]\d{0,30})?|[.,]\d{1,30})(?:[eE][-+]?\d{1,2})?", re.ASCII)
_GROUPED = {
    ",": re.compile(r"[1-9]\d{0,2}(?:,\d{3}){1,8}(?:\.\d{0,30})?", re.ASCII),
    ".": re.compile(r"[1-9]\d{0,2}(?:\.\d{3}){1,8}(?:,\d{0,30})?", re.ASCII),
}
_DOUBTFUL = re.compile(r"[1-9]\d{0,2}([.,])\d{3}", re.ASCII)
_NOISE = Decimal("1e-7")  # of the value: what a float's last digits can add, single precision included
_CENTS = re.compile(r"[0-9]{1,6}\.[0-9]{2}")
_LEDGER_MINUS = re.compile(r"\((.+)\)|(.+)-")  # (2,000) and 2000-
_ONE = Decimal(1)

DASHES = frozenset({"-", "--", "---", "–", "—", "−"})  # how reports write a blank


def trimmed(text: str) -> str:
    """Without stray spaces, nor the wrappers that keep text as text in Excel."""
    text = text.strip(_STRAY)
    if text[:2] == '="' and text[-1:] == '"' and len(text) > 2:
        return text[2:-1].replace('""', '"')
    return text[1:] if text[:1] == "'" and text[1:2] in tuple("=+-@'") else text


def folded(text: str) -> str:
    """Letters and digits only, with no case and no accents: how headers and words are compared."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", text.casefold())))


def is_readable(read: Callable[[str], object], text: str) -> bool:
    try:
        return bool(text) and read(text) is not None
    except BadValue:
        return False


def read_text(text: str) -> str:
    if len(text) > MOST_TEXT:
        raise BadValue("file.text_too_long", most=MOST_TEXT)
    if printable(text, MOST_TEXT) != text:
        raise BadValue("file.control_character", value=text)
    return text if text.isascii() else unicodedata.normalize("NFC", text)


def read_symbol(text: str) -> str:
    """A ticker is in capitals, however it was typed. Any other name stays as it is."""
    return text.upper() if _TICKER.fullmatch(text) else read_text(text)


def word_reader(words: Mapping[T, str]) -> Callable[[str], T]:
    """`words` gives each value's other spellings, between commas."""
    known = {folded(name): value for value, names in words.items() for name in (str(value), *names.split(",")) if name}
    spellings = {
        folded(name): name for value, names in words.items() for name in (str(value).lower(), *names.split(","))
    }
    choices = ", ".join(str(value).lower() for value in words)

    def read(text: str) -> T:
        if (key := folded(text)) not in known:
            if len(key) < 30 and (close := get_close_matches(key, known, 1, 0.75)):
                raise BadValue("file.bad_word_like", value=text, name=spellings[close[0]])
            raise BadValue("file.bad_word", value=text, choices=choices)
        return known[key]

    return read


read_flag = word_reader({True: "vrai,yes,y,oui,o,1,x,t", False: "faux,no,n,non,0,f"})


def _digits(text: str) -> tuple[int, str]:
    text = _MONEY.sub("", " ".join(text.replace("−", "-").replace("–", "-").split())).strip()
    if ledger := _LEDGER_MINUS.fullmatch(text):
        text = f"-{ledger[1] or ledger[2]}"
    sign = -1 if text[:1] == "-" else 1
    text = _MONEY.sub("", text[1:] if text[:1] in ("-", "+") else text).strip()
    return sign, _GAPS.sub("", text) if _SPACED.fullmatch(text) else text


def decimal_mark_of(texts: Iterable[str]) -> str:
    """The mark that the numbers which leave no doubt agree on."""
    marks = set()
    for text in texts:
        digits = _digits(trimmed(text))[1]
        if not _DOUBTFUL.fullmatch(digits):
            if _PLAIN.fullmatch(digits):
                marks |= {mark for mark in ".," if mark in digits}
            else:
                marks |= {"." if group == "," else "," for group, form in _GROUPED.items() if form.fullmatch(digits)}
    return marks.pop() if len(marks) == 1 else ""


def _number(text: str, is_decimal: Callable[[str], bool | None], key: str) -> Decimal:
    """`is_decimal` settles 1,234 and 1.234 from their mark, or gives None if it cannot."""
    sign, digits = _digits(text)
    if doubtful := _DOUBTFUL.fullmatch(digits):
        decimal = is_decimal(doubtful[1])
        if decimal is None:
            whole, part = digits.split(doubtful[1])
            raise BadValue("file.ambiguous_number", value=text, whole=whole + part, decimal=f"{whole}.{part}0")
        digits = digits if decimal else digits.replace(doubtful[1], "")
    elif not _PLAIN.fullmatch(digits):
        group = next((group for group, form in _GROUPED.items() if form.fullmatch(digits)), None)
        if group is None:
            raise BadValue(key, value=text)
        digits = digits.replace(group, "")
    return sign * Decimal(digits.replace(",", "."))


def read_decimal(text: str) -> Decimal:
    return _number(text.removesuffix("%"), lambda _: True, "file.bad_number")


def read_price(text: str, file_mark: DecimalMark = lambda: "", scale: Decimal = _ONE) -> Price:
    if _CENTS.fullmatch(text) and scale == 1:
        return int(text.replace(".", "")) * CENT

    def is_decimal(mark: str) -> bool | None:
        usual = file_mark()
        if mark == ".":
            return None if usual == "," else True
        return usual == "," if usual else None

    amount = _number(text, is_decimal, "file.bad_price") * scale
    if abs(amount) * DOLLAR > MAX_PRICE:
        raise BadValue("file.price_too_high", value=text, most=MAX_PRICE)
    if amount * DOLLAR % 1:
        tidy = round(amount, 3)
        if abs(amount - tidy) > abs(amount) * _NOISE:
            tidy = round(amount, 6)
            if abs(amount - tidy) > Decimal("1e-9"):
                raise BadValue("file.too_many_decimals", value=text)
        amount = tidy
    return int(amount * DOLLAR)


def read_qty(text: str, file_mark: DecimalMark = lambda: ".", scale: Decimal = _ONE) -> int:
    def is_decimal(mark: str) -> bool | None:
        if (mark == ".") == (file_mark() == ","):
            return False
        return True if scale > 1 else None  # 1.250 thousand is a whole number of shares

    amount = _number(text, is_decimal, "file.bad_qty") * scale
    if abs(amount) > MAX_QTY:
        raise BadValue("file.qty_too_large", value=text, most=MAX_QTY)
    if abs(amount - round(amount)) > Decimal("1e-6") or "$" in text:
        raise BadValue("file.bad_qty", value=text)
    return round(amount)


def read_time(text: str) -> Time:
    return in_toronto(read_stamp(text), text)[0]
