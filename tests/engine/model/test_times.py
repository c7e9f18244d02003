import pytest

from engine.model.times import END_OF_DAY, at, time_text


@pytest.mark.parametrize(
    ("read", "written"),
    [
        ("15:50", "15:50:00"),
        ("9:30:01", "09:30:01"),
        ("15:50:00.250", "15:50:00.25"),
        ("0:00:00.000000001", "00:00:00.000000001"),
    ],
)
def test_a_time_is_written_with_decimals_only_when_needed(read, written):
    assert time_text(at(read)) == written


def test_the_day_ends_a_nanosecond_before_midnight():
    assert at("23:59:59.999999999") == END_OF_DAY


@pytest.mark.parametrize(
    "text", ["", "15", "24:00", "15:60", "15:50:60", "15:50:00.", "15:50:00.0123456789", "3:50 PM"]
)
def test_what_is_no_time_is_refused(text):
    with pytest.raises(ValueError, match="not a time"):
        at(text)
