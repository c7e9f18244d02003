"""Prices are whole millionths of a dollar, so that ticks and their midpoints are exact."""

from decimal import Decimal
from fractions import Fraction

Price = int

DOLLAR = 1_000_000
CENT = 10_000
HALF_CENT = 5_000
FOUR_DECIMALS = 100  # $0.0001, as a unit to round to
_CENT_TICKS_FROM = 50 * CENT  # under this price a tick is half a cent
_HALF_CENT_TICKS = _CENT_TICKS_FROM // HALF_CENT  # how many ticks lie under that price

MIN_PRICE = HALF_CENT
MAX_PRICE = 1_000_000 * DOLLAR


def dollars(amount: str | int | Decimal) -> Price:
    """Turns an amount such as "10.05" into a price. Raises ValueError if that cannot be done exactly."""
    try:
        exact = Decimal(amount) * DOLLAR
        if exact == int(exact):
            return int(exact)
    except (ArithmeticError, ValueError):
        pass
    raise ValueError(f"{amount!r} is not a price with at most six decimals")


def price_text(price: Price, decimals: int = 2) -> str:
    """Returns a decimal string with at least `decimals` places, and more only when the price needs them."""
    sign = "-" if price < 0 else ""
    whole, millionths = divmod(abs(price), DOLLAR)
    digits = f"{millionths:06d}".rstrip("0").ljust(decimals, "0")
    return f"{sign}{whole}.{digits}" if digits else f"{sign}{whole}"


def tick_size(price: Price | Fraction) -> Price:
    return CENT if price >= _CENT_TICKS_FROM else HALF_CENT


def on_tick(price: Price) -> bool:
    tick = CENT if price >= _CENT_TICKS_FROM else HALF_CENT  # `tick_size`, inlined because every order comes here
    return price > 0 and price % tick == 0


def floor_tick(price: Price) -> Price:
    return price - price % tick_size(price)


def ceil_tick(price: Price) -> Price:
    to_next_tick = -price % tick_size(price)
    return price + to_next_tick


def passive_tick(price: Price, sign: int) -> Price:
    """Returns the nearest tick that is no more aggressive: down for a buy (`sign` 1), up for a sell (-1)."""
    return max(MIN_PRICE, floor_tick(price) if sign > 0 else ceil_tick(price))


def round_half_up(value: Price | Fraction, unit: int) -> int:
    """Rounds to the nearest multiple of `unit`."""
    return int((2 * value + unit) // (2 * unit)) * unit


def nearest_tick(price: Price | Fraction) -> Price:
    return max(MIN_PRICE, round_half_up(price, tick_size(price)))


def tick_number(price: Price) -> int:
    """Counts the ticks from zero up to the price, across the change of tick size at $0.50."""
    if price < _CENT_TICKS_FROM:
        return price // HALF_CENT
    return _HALF_CENT_TICKS + (price - _CENT_TICKS_FROM) // CENT


def tick_price(number: int) -> Price:
    if number < _HALF_CENT_TICKS:
        return number * HALF_CENT
    return _CENT_TICKS_FROM + (number - _HALF_CENT_TICKS) * CENT


def add_ticks(price: Price, ticks: int) -> Price:
    """The result may be zero or less, which is no valid price."""
    return tick_price(tick_number(price) + ticks)


def standard_board_lot(prev_close: Price) -> int:
    if prev_close >= DOLLAR:
        return 100
    return 500 if prev_close >= 10 * CENT else 1_000
