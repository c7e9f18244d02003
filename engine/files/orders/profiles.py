"""A basket line's price, volume, spread, volatility and beta, in the units that desks write them in."""

import re
from collections.abc import Callable, Sequence
from decimal import Decimal
from fractions import Fraction
from statistics import median

from engine.files.faults import BadValue
from engine.files.run_settings import PROFILE_KEYS, read_daily_volume
from engine.files.tables.cells import (
    DecimalMark,
    folded,
    is_abbreviated,
    is_readable,
    read_abbreviated,
    read_decimal,
    read_price,
    read_qty,
)
from engine.files.tables.columns import CellReader, Columns
from engine.model.phrases import phrase
from engine.model.prices import MIN_PRICE, Price

_WITH_DECIMALS = re.compile(r"[-−(]?[\d\s,]+[.,]\d+\)?")  # 1200.4 or (1 200,4)
_MONEY_UNIT = re.compile(r"[$¢]|cent", re.IGNORECASE)
_UNSCALED = Decimal(1)

_BPS_IN_A_PERCENT = Decimal(100)
_TIGHTEST_SPREAD_BPS = Decimal("0.3")  # a column of spreads with a lower median must be in dollars

_DAILY_WORDS = ("daily", "quotid", "jour")
# A column of volatilities whose median is below these holds fractions, not percents.
_LOWEST_DAILY_PERCENT = Decimal("0.15")
_LOWEST_PERCENT = Decimal("0.8")  # under a header that does not say daily
_HIGHEST_DAILY_PERCENT = 9  # a column with a higher median holds annual volatilities
_ROOT_OF_TRADING_DAYS = Decimal("15.87")  # the square root of 252, which turns annual volatility into daily


def figure_readers(columns: Columns) -> dict[str, CellReader]:
    """Returns a reader for each column: price, volume, spread, volatility and beta."""
    readers: dict[str, CellReader] = {
        "price": _price_reader(_rounding_price(columns.price_reader("price"))),
        "adv": _volume_reader(columns.qty_reader("adv"), lambda: columns.decimal_mark),
        "spread_bps": _profile_reader("spread_bps", _spread_scale(columns)),
        "daily_volatility": _profile_reader("daily_volatility", _volatility_scale(columns)),
        "beta": _profile_reader("beta"),
    }
    if "adv" in columns.in_lots:
        columns.fault(phrase("file.unit.not_shares"), columns.table.header_row, "adv")
    return readers


def typed_figure_reader(name: str) -> CellReader:
    """Returns the reader for a figure that the user types in the preview, in the unit that the window shows."""
    if name == "price":
        return _price_reader(read_price)
    if name == "adv":
        return _volume_reader(read_qty, lambda: "")
    return _profile_reader(name)


def rounding(
    read: Callable[[str], int], on_rounding: Callable[[], None] = lambda: None, column_mark: str = ""
) -> Callable[[str], int]:
    """Wraps `read` so that a fractional number of shares, as a formula may give, is rounded and not refused.

    `column_mark` is the decimal mark that the column's other cells use, which settles a number such as 900.000.
    """

    def read_rounded(text: str) -> int:
        try:
            return read(text)
        except BadValue as error:
            is_settled = error.cause.key == "file.ambiguous_number" and column_mark and column_mark in text
            is_fraction = is_settled or (error.cause.key == "file.bad_qty" and _WITH_DECIMALS.fullmatch(text))
            counts_single_shares = read("1") == 1  # False for a column in thousands, say
            if not (is_fraction and counts_single_shares):
                raise
        shares = read_decimal(text)
        if shares % 1:
            on_rounding()
        return round(shares)

    return read_rounded


def _rounding_price(read: Callable[[str], Price]) -> Callable[[str], Price]:
    """Wraps `read` so that it takes a price that was worked out, from another currency say, to many decimals."""

    def read_rounded(text: str) -> Price:
        try:
            return read(text)
        except BadValue as error:
            if error.cause.key != "file.too_many_decimals":
                raise
        return read(f"{read_decimal(text):.4f}")

    return read_rounded


def _price_reader(read: Callable[[str], Price]) -> Callable[[str], Price | None]:
    """Wraps `read` so that zero gives None: a spreadsheet writes 0 for a price that it could not find."""

    def read_positive(text: str) -> Price | None:
        price = read(text)
        if price == 0:
            return None
        if price < MIN_PRICE:
            raise BadValue("file.not_positive")
        return price

    return read_positive


def _volume_reader(read: Callable[[str], int], file_mark: DecimalMark) -> Callable[[str], int | None]:
    """Wraps `read` so that it also takes 900k or 0.25M, and so that zero gives None."""
    read_rounded = rounding(read)  # an average is seldom whole

    def read_volume(text: str) -> int | None:
        shares = round(read_abbreviated(text, file_mark)) if is_abbreviated(text) else read_rounded(text)
        if not shares:
            return None
        return read_daily_volume(str(shares))  # read again, to check the range

    return read_volume


def _profile_reader(name: str, scale: Decimal = _UNSCALED) -> Callable[[str], Fraction]:
    """Returns a reader that multiplies by `scale`, then checks that the figure is in a scenario's range."""
    read_in_range: Callable[[str], Fraction] = PROFILE_KEYS[name]

    def read(text: str) -> Fraction:
        scaled = read_decimal(text) * scale
        return read_in_range(f"{scaled:.4f}")

    return read


def _median(cells: Sequence[str]) -> Decimal | None:
    """Returns the median of the cells that are numbers. The others become faults when their rows are read."""
    numbers = [read_decimal(cell) for cell in cells if is_readable(read_decimal, cell)]
    return median(numbers) if numbers else None


def _has_percent_signs(cells: Sequence[str]) -> bool:
    return any(cell.endswith("%") for cell in cells)


def _spread_scale(columns: Columns) -> Decimal:
    """Returns the factor that turns the column into basis points. Spreads in dollars or cents are a fault."""
    header = columns.header("spread_bps")
    cells = columns.sample("spread_bps")
    if "%" in header or _has_percent_signs(cells):
        return _BPS_IN_A_PERCENT
    usual = _median(cells)
    if usual is not None and (0 < usual < _TIGHTEST_SPREAD_BPS or _MONEY_UNIT.search(header)):
        columns.fault(phrase("file.basket.spread_unit"), columns.table.header_row, "spread_bps")
    return _UNSCALED


def _volatility_scale(columns: Columns) -> Decimal:
    """Returns the factor that turns the column into percent a day.

    A spreadsheet stores 1.8% as 0.018, and a desk's plain "volatility" is often a year's.
    """
    cells = columns.sample("daily_volatility")
    usual = _median(cells)
    if not usual:
        return _UNSCALED
    title = folded(columns.header("daily_volatility"))
    says_daily = any(word in title for word in _DAILY_WORDS)
    says_annual = "ann" in title
    lowest_percent = _LOWEST_DAILY_PERCENT if says_daily else _LOWEST_PERCENT

    scale = _UNSCALED
    if usual < lowest_percent and not _has_percent_signs(cells):
        scale *= 100
    if says_annual or (not says_daily and usual * scale > _HIGHEST_DAILY_PERCENT):
        scale /= _ROOT_OF_TRADING_DAYS
    if scale != _UNSCALED:
        read_as = phrase("file.basket.volatility_scaled", value=f"{usual:f}", percent=float(usual * scale))
        columns.warn_once(read_as, columns.table.header_row, "daily_volatility")
    return scale
