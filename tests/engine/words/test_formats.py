import pytest

from engine.model.prices import dollars
from engine.model.times import SECOND, at
from engine.words import formats, language, speaking


@pytest.mark.parametrize(
    ("write", "value", "english", "french"),
    [
        (formats.qty, 1_234_567, "1,234,567", "1 234 567"),
        (formats.short_qty, 150_000, "150k", "150 k"),
        (formats.short_qty, -1_200_000, "-1.2M", "-1,2 M"),
        (formats.number, -1234.56, "−1,234.6", "−1 234,6"),
        (formats.number, -0.01, "0.0", "0,0"),
        (formats.price, dollars("10.005"), "10.005", "10,005"),
        (formats.money, dollars("-1234.565"), "−$1,234.57", "−1 234,57 $"),
        (formats.money, dollars("-0.001"), "$0.00", "0,00 $"),
        (formats.percent, 40, "0.40%", "0,40 %"),
        (formats.clock, at("15:57:20.9"), "15:57:20", "15:57:20"),
        (formats.time, at("09:30"), "09:30", "9 h 30"),
        (formats.time, at("15:56:30"), "15:56:30", "15 h 56 min 30 s"),
        (formats.duration, 159 * SECOND + 1, "2:40", "2:40"),
        (formats.duration, 3_661 * SECOND, "1:01:01", "1:01:01"),
        (formats.price, None, "—", "—"),
    ],
)
def test_each_language_writes_numbers_its_own_way(write, value, english, french):
    with speaking("en"):
        assert write(value) == english
        with speaking("fr"):
            assert write(value) == french.replace(" ", formats.SPACE)
        assert language() == "en"


@pytest.mark.parametrize(
    ("sum", "english", "french"),
    [
        ("999.994", "$999.99", "999,99 $"),
        ("336719.5", "$336,720", "336 720 $"),
        ("999999.49", "$999,999", "999 999 $"),
        ("-11128596", "−$11.1 million", "−11,1 M$"),
        ("949000000", "$949.0 million", "949,0 M$"),
        ("2450000000", "$2.5 billion", "2,5 G$"),
    ],
)
def test_a_sum_is_written_as_people_say_it(sum, english, french):
    assert formats.amount(dollars(sum)) == english
    with formats.speaking("fr"):
        assert formats.amount(dollars(sum)) == french.replace(" ", formats.SPACE)
