from fractions import Fraction

import pytest

from engine.model import prices
from engine.model.prices import dollars, price_text


@pytest.mark.parametrize("text", ["10.00", "0.005", "10.0048", "0.000001", "-1.50", "1795.01"])
def test_a_price_is_written_as_it_was_read(text):
    assert price_text(dollars(text)) == text


@pytest.mark.parametrize("text", ["", "ten", "NaN", "Infinity", "0.0000001", "1,50"])
def test_what_is_no_exact_price_is_refused(text):
    with pytest.raises(ValueError, match="not a price"):
        dollars(text)


def test_ticks_halve_under_fifty_cents():
    ladder = [dollars(text) for text in ("0.485", "0.49", "0.495", "0.50", "0.51", "0.52")]
    assert [prices.add_ticks(dollars("0.50"), ticks) for ticks in range(-3, 3)] == ladder
    assert [price for price in range(ladder[0], ladder[-1] + 1, 500) if prices.on_tick(price)] == ladder
    assert not prices.on_tick(0)


@pytest.mark.parametrize(
    ("price", "below", "nearest", "above"),
    [
        ("10.005", "10.00", "10.01", "10.01"),
        ("10.0049", "10.00", "10.00", "10.01"),
        ("0.4975", "0.495", "0.50", "0.50"),
        ("0.505", "0.50", "0.51", "0.51"),
        ("0.30", "0.30", "0.30", "0.30"),
        ("0.001", "0.005", "0.005", "0.005"),
    ],
)
def test_rounding_to_a_tick(price, below, nearest, above):
    price = dollars(price)
    found = prices.passive_tick(price, 1), prices.nearest_tick(price), prices.passive_tick(price, -1)
    assert tuple(map(price_text, found)) == (below, nearest, above)


def test_a_half_rounds_up():
    assert [prices.round_half_up(Fraction(halves, 2), 1) for halves in (1, 2, 3, 5)] == [1, 1, 2, 3]


@pytest.mark.parametrize(("close", "lot"), [("1.00", 100), ("0.99", 500), ("0.10", 500), ("0.095", 1_000)])
def test_the_board_lot_follows_the_previous_close(close, lot):
    assert prices.standard_board_lot(dollars(close)) == lot
