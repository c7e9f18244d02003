import pytest

from engine.book.record import Fill
from engine.model.prices import dollars
from engine.tasks.position import position
from tests.engine.tasks.markets import scripted


def held(*trades):
    return position(Fill(0, "U", "buy" if qty > 0 else "sell", abs(qty), dollars(p), None, False) for qty, p in trades)


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(
    ("trades", "shares", "average", "profit_at_11"),
    [
        ([(100, "10"), (200, "10.10")], 300, "10.0667", 280),
        ([(100, "10"), (100, "12"), (-100, "13")], 100, "11", 200),
        ([(100, "10"), (-300, "12")], -200, "12", 400),
        ([(100, "10"), (-100, "9")], 0, None, -100),
        ([], 0, None, 0),
    ],
)
def test_shares_average_cost_and_profit(sign, trades, shares, average, profit_at_11):
    found = held(*((sign * qty, price) for qty, price in trades))
    assert found.shares == sign * shares
    assert found.average_cost == (average and dollars(average))
    assert found.profit(dollars(11)) == sign * dollars(profit_at_11)


def test_progress_is_net_and_on_the_tasks_side():
    found = held((-500, "10"), (100, "10"))
    assert [found.progress(scripted(side).task) for side in ("sell", "buy", None)] == [0.4, -0.4, None]
