import pytest

from engine.files.faults import BadValue
from engine.files.tables.cells import decimal_mark_of, read_price, read_qty, read_time
from engine.model.prices import dollars
from engine.model.times import at


def cause(read, *arguments):
    with pytest.raises(BadValue) as caught:
        read(*arguments)
    return caught.value.cause.key.removeprefix("file.")


@pytest.mark.parametrize(
    ("price", "texts"),
    [
        ("19.99", ["19.99", "19,99", "$19.99", "19,99 $", "C$ 19.99", "19.989999999999998", "19,990000000000002"]),
        ("1234.50", ["1,234.50", "1 234,50", "1\xa0234,5\xa0$", "1\u202f234.50", "1.234,50", "1.2345E3"]),
        ("0.495", ["0.495", "0,495", ".495"]),
        ("1.035", ["1.035", "1,0350"]),
        ("1000000", ["1000000", "$1,000,000.00", "1,000,000"]),
        ("-1", ["-1", "−1,00", "-$1.00"]),
    ],
)
def test_prices(price, texts):
    assert {read_price(text) for text in texts} == {dollars(price)}


@pytest.mark.parametrize(
    ("text", "why"),
    [
        ("1,234", "ambiguous_number"),
        ("1000000.01", "price_too_high"),
        ("1e99", "price_too_high"),
        ("10.1234567", "too_many_decimals"),
        *((text, "bad_price") for text in ("ten", "NaN", "inf", "1_0", "1,23,4", "1 2", "10.5.1", "١٠", "$", "9" * 99)),
    ],
)
def test_what_is_no_price(text, why):
    assert cause(read_price, text) == why


def test_a_files_other_numbers_settle_a_doubtful_one():
    assert [decimal_mark_of(each) for each in (["1,234", "10,5"], ["1,234.50"], ["1,234"], ["1,5", "1.5"])] == [
        ",", ".", "", "",
    ]  # fmt: skip
    assert read_price("1,234", lambda: ",") == dollars("1.234")
    assert read_price("1,234", lambda: ".") == dollars("1234")
    assert read_qty("1.500", lambda: ",") == 1_500
    assert cause(read_price, "1.234", lambda: ",") == cause(read_qty, "1,500", lambda: ",") == "ambiguous_number"


def test_quantities():
    assert {read_qty(text) for text in ("12000", "12,000", "12\xa0000", "12000.0", "12000,00", "1.2E+04")} == {12_000}
    assert {read_qty(text) for text in ("-2000", "−2 000", "–2,000", "(2,000)", "2000-")} == {-2_000}
    assert read_qty("5,000,000,000") == 5_000_000_000
    assert [cause(read_qty, text) for text in ("100.5", "$100", "1e13")] == ["bad_qty", "bad_qty", "qty_too_large"]


@pytest.mark.parametrize(
    ("time", "texts"),
    [
        ("15:50", ["15:50", "3:50 PM", "3:50pm", "3:50\u202fp.m.", "15 h 50", "15h50", "15\xa0H\xa050", "0.659722222"]),
        ("15:50:03", ["2024-03-01 15:50:03", "2024-03-01T15:50:03-05:00", "3/1/2024 3:50:03 PM", "15 h 50 min 03 s"]),
        ("15:50:03.25", ["15:50:03,25", "20240301-15:50:03.250", "45352.6597598380"]),
        ("15:50:03.123456789", ["15:50:03.123456789"]),
        ("15:50:03", ["20240301;155003", "155003", "20240301155003", "2024-03-01, 15:50:03", "15:50:03 03/01/2024"]),
        ("15:50:03", ["01 Mar 2024 03:50:03 PM", "Mar 1, 2024 at 3:50:03 PM", "01MAR2024:15:50:03", "15:50:03:000"]),
        ("15:50", ["vendredi 1er mars 2024 à 15 h 50", "15:50 ET", "3:50 PM EST", "15:50 US/Eastern", "15:50-05:00"]),
        ("09:30", ["93000", "093000"]),
        ("16:00", ["16 h", "4 PM"]),
        ("12:30", ["12:30 PM"]),
        ("00:30", ["12:30 AM"]),
    ],
)
def test_times(time, texts):
    assert {read_time(text) for text in texts} == {at(time)}


@pytest.mark.parametrize("text", ["15", "1550", "15.50", "24:00", "15:60", "15:5", "15:50 AM", "2024-03-01", "noon"])
def test_what_is_no_time(text):
    assert cause(read_time, text) == "bad_time"


@pytest.mark.parametrize(
    "text",
    [
        "2024-03-01T20:50:00Z", "2024-07-02T19:50:00Z", "2024-07-02T14:50-05:00", "2024-01-15 16:50 -0400",
        "2024-03-20 19:50 GMT", "2024-03-20 19:50 Europe/London", "2024-07-02 20:50 Europe/London",
        "2 juil. 2024 21:50 CEST", "2024-07-02 12:50 PM PST", "2024-01-15 14:50 CST", "2024-07-02 13:50 America/Regina",
        "2024-03-02 05:50 JST", "2024-03-02 02:20+05:30", "2024-03-01 20:50:00+00", "03/01/2024 20:50 UTC",
        "Fri Mar 01 2024 12:50:00 GMT-0800 (Pacific Standard Time)", "1709326200", "1709326200000",
        "2024-07-02 15:50 EST",
    ],
)  # fmt: skip
def test_another_zone_becomes_torontos_time_on_that_date(text):
    assert read_time(text) == at("15:50")


@pytest.mark.parametrize(
    ("text", "why"),
    [
        ("20:50 UTC", "zone_without_date"),
        ("16:50+01:00", "zone_without_date"),
        ("2024-02-30 20:50Z", "zone_without_date"),
        ("07/02/2024 19:50 UTC", "doubtful_zone"),
        ("2024-07-02 14:50 CST", "doubtful_zone"),
        ("2024-03-01 15:50 XYZ", "unknown_zone"),
        ("2024-03-01 15:50 Mars/Olympus", "unknown_zone"),
        ("2024-03-01 15:50+99:00", "unknown_zone"),
    ],
)
def test_another_time_zone_is_never_taken_for_toronto(text, why):
    assert cause(read_time, text) == why
