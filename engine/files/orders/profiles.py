"""A basket line's price, volume, spread, volatility and beta, in the units that desks write them in."""

import re
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from statistics import median
from typing import Any

from engine.files.faults import BadValue
from engine.files.run_settings import PROFILE_KEYS
from engine.files.tables.cells import folded, read_decimal, read_price, read_qty
from engine.files.tables.columns import Columns
from engine.model.phrases import phrase
from engine.model.prices import MIN_PRICE, Price

_ABBREVIATED = re.compile(r"(.*\d) ?([km])", re.IGNORECASE)
_FRACTIONAL = re.compile(r"[-−(]?[\d\s,]+[.,]\d+\)?")
_DAYS_ROOT = Decimal("15.87")  # of the 252 in a year


def figure_readers(columns: Columns) -> dict[str, Callable[[str], Any]]:
    """The price's, and then the profile's in its order."""
    readers: dict[str, Callable[[str], Any]] = {
        "price": _positive(columns.price_reader("price")),
        "adv": _volume_reader(columns.qty_reader("adv")),
        "spread_bps": _spread_reader(columns),
        "daily_volatility": _volatility_reader(columns),
        "beta": _scaled("beta", Decimal(1)),
    }
    if "adv" in columns.in_lots:
        columns.fault(phrase("file.unit.not_shares"), columns.table.header_row, "adv")
    return readers


def _positive(read: Callable[[str], Price]) -> Callable[[str], Price | None]:
    """Nought is how a spreadsheet writes a price that it could not find."""

    def read_positive(text: str) -> Price | None:
        if (price := read(text)) and price < MIN_PRICE:
            raise BadValue("file.not_positive")
        return price or None

    return read_positive


def rounding(read: Callable[[str], int], rounded: Callable[[], None] = lambda: None) -> Callable[[str], int]:
    """Shares that a formula gave need not be whole."""

    def read_rounded(text: str) -> int:
        try:
            return read(text)
        except BadValue as error:
            if error.cause.key != "file.bad_qty" or not _FRACTIONAL.fullmatch(text) or read("1") != 1:
                raise
        rounded()
        return round(read_decimal(text))

    return read_rounded


def _volume_reader(read: Callable[[str], int]) -> Callable[[str], int | None]:
    def read_volume(text: str) -> int | None:
        if short := _ABBREVIATED.fullmatch(text):
            shares = round(read_decimal(short[1]) * (1_000 if short[2] in "kK" else 1_000_000))
        else:
            shares = rounding(read)(text)  # an average is seldom whole
        checked: int | None = PROFILE_KEYS["adv"](str(shares)) if shares else None
        return checked

    return read_volume


def _scaled(name: str, scale: Decimal) -> Callable[[str], Fraction]:
    def read(text: str) -> Fraction:
        checked: Fraction = PROFILE_KEYS[name](f"{read_decimal(text) * scale:.4f}")
        return checked

    return read


def _sample(columns: Columns, name: str) -> tuple[Decimal | None, bool]:
    """The column's median, and whether its cells carry a percent sign."""
    cells = columns.table.sample(columns.places[name]) if name in columns.places else []
    values = []
    for cell in cells:
        try:
            values.append(read_decimal(cell))
        except BadValue:
            continue  # it is reported with its row
    return median(values) if values else None, any(cell.endswith("%") for cell in cells)


def _spread_reader(columns: Columns) -> Callable[[str], Fraction]:
    (usual, percent) = _sample(columns, "spread_bps")
    header = columns.header("spread_bps")
    if percent or "%" in header:
        return _scaled("spread_bps", Decimal(100))
    if usual is not None and (0 < usual < Decimal("0.3") or re.search(r"[$¢]|cent", header, re.IGNORECASE)):
        columns.fault(phrase("file.basket.spread_unit"), columns.table.header_row, "spread_bps")
    return _scaled("spread_bps", Decimal(1))


def _volatility_reader(columns: Columns) -> Callable[[str], Fraction]:
    """A spreadsheet stores 1.8% as 0.018, and a desk's plain "volatility" is often a year's."""
    (usual, percent) = _sample(columns, "daily_volatility")
    header = folded(columns.header("daily_volatility"))
    scale = Decimal(1)
    daily = any(word in header for word in ("daily", "quotid", "jour"))
    if usual:
        if not percent and usual < Decimal("0.15" if daily else "0.8"):
            scale *= 100
        if "ann" in header or (not daily and usual * scale > 9):
            scale /= _DAYS_ROOT
        if scale != 1:
            read_as = phrase("file.basket.volatility_scaled", value=f"{usual:f}", percent=float(usual * scale))
            columns.warn_once(read_as, columns.table.header_row, "daily_volatility")
    return _scaled("daily_volatility", scale)


def read_typed(name: str, text: str) -> Any:
    """A figure typed over a line's, in the unit that the window shows."""
    if name == "price":
        return _positive(read_price)(text)
    return _volume_reader(read_qty)(text) if name == "adv" else _scaled(name, Decimal(1))(text)
