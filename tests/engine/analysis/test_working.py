from random import Random

import pytest

from engine.analysis.viewer import Viewer
from engine.analysis.viewpoint import Viewpoint
from engine.analysis.working import BEYOND_LIMITS, Working
from engine.auction.depth import Depth
from engine.auction.price import find_price
from engine.files.loading import load
from engine.model.participants import HOST
from engine.model.prices import CENT, add_ticks, dollars
from engine.model.times import at


def random_working(random):
    centre = random.choice([dollars("10"), dollars("0.50"), dollars("0.02")])

    def prices(count):
        return {max(5_000, add_ticks(centre, random.randint(-6, 6))): 100 * random.randint(1, 3) for _ in range(count)}

    buys, sells = (
        Depth(100 * random.choice([0, 0, 2, 9]), prices(random.randint(0, 4)), prices(random.random() < 0.15))
        for _ in range(2)
    )
    last = centre + random.choice([0, 0, CENT // 2, 2 * CENT])
    limits = (add_ticks(centre, -2), add_ticks(centre, 2)) if random.random() < 0.25 else None
    return Working("close", {"buy": buys, "sell": sells}, find_price(buys, sells, last, 100, limits), last, 100, limits)


def test_every_tick_has_its_own_figures_and_is_put_out_by_the_test_that_it_fails():
    seen = set()
    for seed in range(1_500):
        working = random_working(Random(seed))
        buys = working.depth["buy"]
        sells = working.depth["sell"]
        pricing = working.pricing
        left = [row for row in working.rows if row.out_by is None]
        assert [(row.low, row.high) for row in left] == ([(working.price, working.price)] if pricing else []), seed
        seen.update(row.out_by for row in working.rows)
        for price in {max(5_000, add_ticks(working.price, ticks)) for ticks in range(-15, 16)}:
            rows = [row for row in working.rows if row.holds(price)]
            demand = buys.at(price, 1)
            supply = sells.at(price, -1)
            assert len(rows) == 1 or (not rows and not min(demand, supply)), seed
            for row in rows:
                assert (row.demand, row.supply) == (demand, supply), seed
                if not (buys.offsets or sells.offsets):
                    assert (row.volume, row.imbalance) == (min(demand, supply), demand - supply), seed
                if pricing and row.out_by and working.limits in (None, pricing.gave_way and working.limits):
                    assert row.out_by <= pricing.test, seed
                    assert (row.out_by == 1) == (row.volume < pricing.volume), seed
                    if row.out_by > 1:
                        assert (row.out_by == 2) == (abs(row.imbalance) > abs(pricing.imbalance)), seed
    assert seen == {None, BEYOND_LIMITS, 1, 2, 3, 4, 5}


@pytest.mark.parametrize("time", ["15:52:04", "15:58:17", "16:00"])
def test_the_near_and_far_tables_give_the_published_prices(time):
    run = load("demo").start_run()
    run.seek(at(time))
    viewpoint = Viewpoint(run, "MAPL", Viewer(HOST, public=False))
    message = viewpoint.view.message
    assert (viewpoint.working("near").price, viewpoint.working("far").price) == (message.near, message.far)
    assert viewpoint.working("near").message_at == message.time
    assert viewpoint.working("close").price == viewpoint.call.price


def test_a_trader_gets_no_table_until_the_close():
    run = load("demo").start_run()
    viewpoint = Viewpoint(run, "MAPL", Viewer(HOST, public=True))
    for time, known in (("15:59:59", False), ("16:00", True), ("15:59:55", False)):
        run.seek(at(time))
        assert [viewpoint.working(each) is not None for each in ("close", "near", "far")] == [known] * 3
