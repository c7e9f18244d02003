"""The broker's checks on a seat, from both sides of each edge, for buys and for sells."""

import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

from engine.classroom import guard
from engine.model.commands import OPPOSITE, SIGN, Amend, Cancel, Terms
from engine.model.prices import dollars
from engine.model.rulebooks import Instrument
from engine.simulation.run import Run
from engine.tasks.score import typical_order
from tests.engine.tasks.markets import scripted, simulated

CEILING = 10_000_000  # with no simulated traders


class GuardedSeat:
    """It trades on one side, in a market whose last sale is 10.00."""

    def __init__(self, side):
        self.side = side
        self.run = Run(replace(scripted(), instruments=[Instrument("T", dollars(10))]))

    def through(self, amount):
        """The price that far through the last sale."""
        return dollars(10) + SIGN[self.side] * dollars(amount)

    def order(self, type, qty, price=None, side=None, **terms):
        return self.run.new_order(side or self.side, type, qty, price, terms=Terms(**terms), owner="S1")

    def send(self, order):
        self.run.send(order)
        return order

    def amend(self, order, **changes):
        return Amend(0, "T", order.id, owner="S1", **changes)

    def code(self, request, task=None):
        stopped = guard.check(request, task, self.run.view("T", "S1"), self.run.scenario)
        return stopped and stopped.code


@pytest.fixture(params=["buy", "sell"])
def seat(request):
    return GuardedSeat(request.param)


def test_the_ceiling_counts_fills_and_working_orders_on_that_side(seat):
    seat.send(seat.order("market", 300))
    resting = seat.send(seat.order("limit", 1_000, seat.through("-1")))
    seat.send(seat.order("moc", 20_000))
    seat.send(seat.order("moc", 700, side=OPPOSITE[seat.side]))
    room = CEILING - 300 - 1_000 - 20_000
    assert [seat.code(seat.order("moc", qty)) for qty in (room, room + 1)] == [None, "too_large"]
    assert [seat.code(seat.amend(resting, qty=1_000 + qty)) for qty in (room, room + 1)] == [None, "too_large"]
    room = CEILING + 300 - 700
    others = [seat.order("moc", qty, side=OPPOSITE[seat.side]) for qty in (room, room + 1)]
    assert [seat.code(order) for order in others] == [None, "too_large"]


def test_the_ceiling_is_250_typical_orders_and_leaves_room_for_the_task():
    scenario = simulated()
    view = Run(scenario).view()
    usual = 250 * typical_order(scenario, view.instrument)

    def ceiling(**terms):
        return guard.ceiling(replace(scenario.task, **terms), view, scenario)

    assert guard.ceiling(None, view, scenario) == ceiling(qty=100) == ceiling(qty=usual, symbol="OTHER") == usual
    assert ceiling(qty=usual) == 5 * usual
    assert ceiling(qty=100, max_position=usual + 1) == usual + 1


@pytest.mark.parametrize(("through", "code"), [("2.50", None), ("2.51", "far_price"), ("-9", None)])
def test_a_price_more_than_a_quarter_through_the_last_sale(seat, through, code):
    resting = seat.send(seat.order("limit", 100, seat.through("-1")))
    assert seat.code(seat.order("limit", 100, seat.through(through))) == code
    assert seat.code(seat.amend(resting, price=seat.through(through))) == code


def test_a_closing_order_may_have_any_limit_and_a_market_order_none(seat):
    assert seat.code(seat.order("loc", 100, seat.through("9"))) is None
    assert seat.code(seat.order("market", 100)) is None


def test_an_order_that_the_market_has_left_far_behind_may_still_be_reduced(seat):
    resting = seat.send(seat.order("limit", 200, seat.through("-1")))
    view = seat.run.view("T", "S1")._replace(last_sale=seat.through("-6"))
    assert guard.check(seat.amend(resting, qty=100), None, view, seat.run.scenario) is None


@pytest.mark.parametrize(
    ("terms", "least_shown"),
    [
        ({"display": 200}, 200),
        ({"display": 500, "display_range": 200}, 300),
        ({"display": 200, "display_range": 200}, 100),
    ],
)
def test_an_iceberg_may_refill_500_times(seat, terms, least_shown):
    orders = [seat.order("limit", refills * least_shown, seat.through("-1"), **terms) for refills in (500, 501)]
    assert [seat.code(order) for order in orders] == [None, "small_display"]


def test_nor_can_an_amendment_shrink_its_display(seat):
    iceberg = seat.send(seat.order("limit", 100_000, seat.through("-1"), display=1_000))
    assert [seat.code(seat.amend(iceberg, display=shown)) for shown in (200, 100)] == [None, "small_display"]


def test_with_200_orders_open_a_seat_may_only_amend_or_cancel(seat):
    orders = [seat.send(seat.order("moc", 100)) for _ in range(199)]
    assert seat.code(seat.order("moc", 100)) is None
    seat.send(seat.order("moc", 100))
    assert seat.code(seat.order("moc", 100)) == "too_many_orders"
    assert seat.code(seat.amend(orders[0], qty=200)) is seat.code(Cancel(0, "T", orders[0].id, "S1")) is None


def test_the_tasks_limits_come_first_and_a_cross_is_always_stopped(seat):
    task = scripted(max_order=500).task
    assert seat.code(seat.order("moc", CEILING + 1), task) == "task_limit"
    assert seat.code(seat.order("cross", 100, dollars(10)), task) == "no_cross"


def test_the_guard_and_the_scores_can_be_imported_in_a_browser():
    """It has no threads, processes or sockets, and no compiled packages."""
    barred = ["threading", "multiprocessing", "concurrent", "subprocess", "socket", "asyncio", "numpy", "tomli"]
    modules = "engine.classroom.guard, engine.classroom.scores"
    code = f"import sys; sys.modules.update(dict.fromkeys({barred})); import {modules}"
    subprocess.run([sys.executable, "-c", code], check=True, cwd=Path(__file__).parents[2], timeout=120)
