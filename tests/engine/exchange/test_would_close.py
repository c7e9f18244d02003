import pytest

from engine.model.times import END_OF_DAY, SECOND
from tests.engine.exchange.random_days import DarkDealer, Dealer, random_day


@pytest.mark.parametrize("dealer", [Dealer, DarkDealer])
@pytest.mark.parametrize("seed", range(40))
def test_each_reading_is_the_price_of_the_call_at_that_time_and_changes_no_event(seed, dealer):
    setting, commands = random_day(seed, dealer)
    watched = setting.exchange()
    watched.keep_readings()
    for command in commands:
        watched.submit(command)
        if watched.day.close is None:
            assert watched.reading_now().price == watched.call_now().price
    watched.advance(END_OF_DAY)

    plain = setting.exchange()
    waiting = list(commands)
    for reading in watched.record.readings:
        while waiting and waiting[0].time <= reading.time:
            plain.submit(waiting.pop(0))
        plain.advance(reading.time)
        assert reading.price == plain.call_now().price
    for command in waiting:
        plain.submit(command)
    plain.advance(END_OF_DAY)
    assert plain.events == watched.events
    assert not plain.record.readings
    if close := watched.day.close:
        assert watched.record.readings[-1].time == close.time - 10 * SECOND
