"""Numbers, times and words as people and spreadsheets write them. Each reader takes trimmed, non-blank text."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping
from decimal import Decimal
from difflib import get_close_matches
from functools import lru_cache
from typing import TypeVar

from engine.files.faults import BadValue, printable
from engine.files.limits import MOST_TEXT
from engine.files.tables.timestamps import in_toronto, read_stamp
from engine.model.commands import MAX_QTY
from engine.model.prices import CENT, DOLLAR, MAX_PRICE, Price
from engine.model.times import Time

T = TypeVar("T")
# Returns the file's decimal mark, "." or ",", or "" if its numbers do not show which. It is called only for an
# ambiguous number such as 1,234.
DecimalMark = Callable[[], str]

DASHES = frozenset({"-", "--", "---", "–", "—", "−"})  # how reports write a blank

_STRAY_SPACES = " \t\r\n\v\f\u00a0\u2007\u2009\u202f\u200b\ufeff\u3000"
_ESCAPED_STARTS = ("'=", "'+", "'-", "'@", "''")  # the apostrophe stops Excel from reading a formula
_TICKER = re.compile(r"[A-Za-z][A-Za-z0-9.-]{0,11}")  # RY, BBD.B
_LONGEST_MISSPELT_WORD = 29
_PLAIN_WORD = re.compile(r"[^\W_]+")

_CURRENCY = re.compile(r"^(?:CAD|CA\$|C\$|\$)|(?:\$CA|\$CAD|CAD|\$)$", re.IGNORECASE)  # as in C$ 19.99 or 19,99 $
_LEDGER_MINUS = re.compile(r"\((?P<bracketed>.+)\)|(?P<trailed>.+)-")  # (2,000) or 2000-
_DOLLARS_AND_CENTS = re.compile(r"[0-9]{1,6}\.[0-9]{2}")  # 19.99
_UNGROUPED = re.compile(
    r"""
    (?: \d{1,30} (?:[.,]\d{0,30})?  # 1234, 1234.5 or 1234,5
      | [.,]\d{1,30}                # .5
    )
    (?: [eE][-+]?\d{1,2} )?         # as in 1.2E+04
    """,
    re.ASCII | re.VERBOSE,
)
_GROUPED_BY_COMMAS = re.compile(r"[1-9]\d{0,2}(?:,\d{3}){1,8}(?:\.\d{0,30})?", re.ASCII)  # 1,234,567.50
_GROUPED_BY_POINTS = re.compile(r"[1-9]\d{0,2}(?:\.\d{3}){1,8}(?:,\d{0,30})?", re.ASCII)  # 1.234.567,50
_GROUPED_BY_GAPS = re.compile(r"\d{1,3}(?:[\s'’]\d{3})+(?:[.,]\d+)?", re.ASCII)  # 1 234,50 or 1'234.50
_GAP = re.compile(r"[\s'’]")
_AMBIGUOUS = re.compile(r"[1-9]\d{0,2}(?P<mark>[.,])\d{3}", re.ASCII)  # 1,234 or 1.234
_ABBREVIATED = re.compile(r"(?P<number>.*\d)\s?(?P<letters>k|mm?|b|g)", re.IGNORECASE)  # 900k or 0.25M
_MULTIPLES = {"k": 10**3, "m": 10**6, "mm": 10**6, "b": 10**9, "g": 10**9}
_FOREIGN_MONEY = re.compile(r"^(?:USD|US\$|[€£])|(?:\$\s?US|USD|€)$")

# How far rounding errors in a spreadsheet's floats can move a number.
_RELATIVE_NOISE = Decimal("1e-7")  # as a share of a price, single precision included
_PRICE_NOISE = Decimal("1e-9")
_QTY_NOISE = Decimal("1e-6")
_UNSCALED = Decimal(1)


# Text


def trimmed(text: str) -> str:
    """Removes stray spaces, and the wrappers that keep text as text in Excel: ="007" and '=x."""
    text = text.strip(_STRAY_SPACES)
    if text[:2] == '="' and text[-1:] == '"' and len(text) > 2:
        return text[2:-1].replace('""', '"')
    return text[1:] if text.startswith(_ESCAPED_STARTS) else text


def folded(text: str) -> str:
    """Returns only the letters and digits, in lower case with no accents.

    Headers and words are compared in this form.
    """
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", text.casefold())))


@lru_cache(maxsize=4_096)
def plain_words(text: str) -> str:
    """Returns the words and numbers, in lower case with no accents, and one space between them."""
    decomposed = unicodedata.normalize("NFKD", text[:MOST_TEXT].casefold())
    unaccented = "".join(character for character in decomposed if not unicodedata.combining(character))
    return " ".join(_PLAIN_WORD.findall(unaccented))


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
    """Returns a ticker in capitals, however it was typed. Any other name stays as it is."""
    return text.upper() if _TICKER.fullmatch(text) else read_text(text)


def word_reader(words: Mapping[T, str]) -> Callable[[str], T]:
    """Returns a reader that turns a word into its value. `words` gives each value's other spellings, between commas."""
    values: dict[str, T] = {}  # by folded spelling
    spellings: dict[str, str] = {}  # as written, by folded spelling, to suggest after a typing mistake
    for value, others in words.items():
        for spelling in filter(None, (str(value).lower(), *others.split(","))):
            key = folded(spelling)
            values[key] = value
            spellings[key] = spelling
    choices = ", ".join(str(value).lower() for value in words)

    def read(text: str) -> T:
        key = folded(text)
        if key in values:
            return values[key]
        if len(key) <= _LONGEST_MISSPELT_WORD:
            near_misses = get_close_matches(key, values, n=1, cutoff=0.75)
            if near_misses:
                raise BadValue("file.bad_word_like", value=text, name=spellings[near_misses[0]])
        raise BadValue("file.bad_word", value=text, choices=choices)

    return read


read_flag = word_reader({True: "vrai,yes,y,oui,o,1,x,t", False: "faux,no,n,non,0,f"})


# Numbers


def unambiguous(number: str) -> str:
    """Writes 1.234 as 1.2340, so that nobody reads it as thousands. Any other number stays as it is."""
    decimals = number.partition(".")[2]
    return number + "0" if len(decimals) == 3 else number


def _sign_and_digits(text: str) -> tuple[int, str]:
    """Returns 1 or -1, and the number without its sign, currency or gaps. Its points and commas stay."""
    text = text.replace("−", "-").replace("–", "-")
    text = " ".join(text.split())
    text = _CURRENCY.sub("", text).strip()
    if ledger := _LEDGER_MINUS.fullmatch(text):
        text = "-" + (ledger["bracketed"] or ledger["trailed"])
    sign = -1 if text.startswith("-") else 1
    if text.startswith(("-", "+")):
        text = text[1:]
    text = _CURRENCY.sub("", text).strip()  # it may also stand after the sign: -$1.00
    if _GROUPED_BY_GAPS.fullmatch(text):
        text = _GAP.sub("", text)
    return sign, text


def decimal_mark_of(texts: Iterable[str]) -> str:
    """Returns the decimal mark that the unambiguous numbers use, or "" if there are none or they disagree."""
    marks: set[str] = set()
    for text in texts:
        _, digits = _sign_and_digits(trimmed(text))
        if _AMBIGUOUS.fullmatch(digits):
            continue
        if _UNGROUPED.fullmatch(digits):
            marks.update(mark for mark in ".," if mark in digits)
        elif _GROUPED_BY_COMMAS.fullmatch(digits):
            marks.add(".")
        elif _GROUPED_BY_POINTS.fullmatch(digits):
            marks.add(",")
    return marks.pop() if len(marks) == 1 else ""


def _read_number(text: str, is_decimal: Callable[[str], bool | None], fault_key: str) -> Decimal:
    """Reads a number in any usual style.

    `is_decimal` says whether the mark in 1,234 or 1.234 is a decimal mark, and returns None if it cannot tell.
    """
    sign, digits = _sign_and_digits(text)
    if ambiguous := _AMBIGUOUS.fullmatch(digits):
        mark = ambiguous["mark"]
        before, after = digits.split(mark)
        has_decimals = is_decimal(mark)
        if has_decimals is None:
            raise BadValue("file.ambiguous_number", value=text, whole=before + after, decimal=f"{before}.{after}0")
        if not has_decimals:
            digits = before + after
    elif not _UNGROUPED.fullmatch(digits):
        if _GROUPED_BY_COMMAS.fullmatch(digits):
            digits = digits.replace(",", "")
        elif _GROUPED_BY_POINTS.fullmatch(digits):
            digits = digits.replace(".", "")
        else:
            raise BadValue(fault_key, value=text)
    return sign * Decimal(digits.replace(",", "."))


def read_decimal(text: str) -> Decimal:
    """Reads a number that may end in a percent sign, which is dropped. Here 1,234 means 1.234."""
    return _read_number(text.removesuffix("%"), is_decimal=lambda _: True, fault_key="file.bad_number")


def read_figure(text: str, file_mark: str = "") -> Decimal:
    """Reads a number in which 1,234 is thousands, and 1.234 is not, unless the file's decimal mark is a comma."""
    return _read_number(text, is_decimal=lambda mark: mark == (file_mark or "."), fault_key="file.bad_number")


def figure_in(cell: str, file_mark: str = "") -> Decimal | None:
    """Returns the cell's number, without its percent sign or currency, or None if it has none."""
    try:
        return read_figure(_FOREIGN_MONEY.sub("", cell.removesuffix("%")), file_mark) if cell else None
    except BadValue:
        return None


def is_abbreviated(text: str) -> bool:
    return bool(_ABBREVIATED.fullmatch(text))


def read_abbreviated(text: str, file_mark: DecimalMark = lambda: "") -> Decimal:
    """Reads a number that may end in k, M or B. Nobody gives thousands to three decimals, so 1,200k is 1,200,000."""
    abbreviated = _ABBREVIATED.fullmatch(text)
    if not abbreviated:
        return read_figure(text, file_mark())
    letters = abbreviated["letters"].lower()

    def is_decimal(mark: str) -> bool | None:
        if letters == "k":
            return mark == "." and file_mark() != ","
        return True if mark == "." or file_mark() == "," else None

    return _read_number(abbreviated["number"], is_decimal, "file.bad_number") * _MULTIPLES[letters]


def read_price(text: str, file_mark: DecimalMark = lambda: "", scale: Decimal = _UNSCALED) -> Price:
    """Reads a price. `scale` is the column's unit in dollars: 0.01 for a column in cents."""
    if _DOLLARS_AND_CENTS.fullmatch(text) and scale == 1:  # nearly every price, so it has a quick path
        return int(text.replace(".", "")) * CENT

    def is_decimal(mark: str) -> bool | None:
        decimal_mark = file_mark()
        if mark == ".":
            return None if decimal_mark == "," else True
        if not decimal_mark:
            return None
        return decimal_mark == ","

    amount = _read_number(text, is_decimal, "file.bad_price") * scale
    if abs(amount) * DOLLAR > MAX_PRICE:
        raise BadValue("file.price_too_high", value=text, most=MAX_PRICE)
    has_over_six_decimals = amount * DOLLAR % 1 != 0
    if has_over_six_decimals:
        amount = _without_float_noise(amount, text)
    return int(amount * DOLLAR)


def _without_float_noise(amount: Decimal, text: str) -> Decimal:
    """Rounds 19.989999999999998 to 19.99. Raises BadValue for a price that really has more than six decimals."""
    three_decimals = round(amount, 3)
    if abs(amount - three_decimals) <= abs(amount) * _RELATIVE_NOISE:
        return three_decimals
    six_decimals = round(amount, 6)
    if abs(amount - six_decimals) <= _PRICE_NOISE:
        return six_decimals
    raise BadValue("file.too_many_decimals", value=text)


def read_qty(text: str, file_mark: DecimalMark = lambda: ".", scale: Decimal = _UNSCALED) -> int:
    """Reads a number of shares. `scale` is the column's unit in shares: 1,000 for a column in thousands."""

    def is_decimal(mark: str) -> bool | None:
        thousands_mark = "." if file_mark() == "," else ","
        if mark == thousands_mark:
            return False
        return True if scale > 1 else None  # 1.250 thousand is a whole number of shares

    amount = _read_number(text, is_decimal, "file.bad_qty") * scale
    if abs(amount) > MAX_QTY:
        raise BadValue("file.qty_too_large", value=text, most=MAX_QTY)
    shares = round(amount)
    if abs(amount - shares) > _QTY_NOISE or "$" in text:
        raise BadValue("file.bad_qty", value=text)
    return shares


# Times


def read_time(text: str) -> Time:
    """Reads a time, and converts it to Toronto's if it names another zone."""
    stamp = read_stamp(text)
    time, _ = in_toronto(stamp.time, stamp.day, stamp.zone, text)
    return time
