from dataclasses import replace
from typing import NamedTuple

import pytest

from engine.model.phrases import phrase
from engine.model.prices import dollars
from engine.tasks.conduct import Flag
from engine.tasks.places import in_order_of_place
from engine.tasks.position import Position
from engine.tasks.score import Score
from tests.engine.tasks.markets import scripted


class Trader(NamedTuple):
    name: str
    score: Score | None
    traded: bool = True


def costing(bps, benchmark="arrival", **remarks):
    """On $10,000, a dollar is a basis point."""
    paid = dollars(10_000) + dollars(bps)
    task = scripted(benchmark=benchmark).task
    return replace(Score(task, Position(1_000, 1_000, -paid, paid), dollars(10), dollars(10), final=True), **remarks)


def places(*traders, closed=True):
    return [(place, trader.name) for place, trader in in_order_of_place(traders, closed=closed)]


def test_scores_that_are_shown_alike_share_a_place_and_keep_their_order():
    costs = {"last": "5.06", "tied": "5.04", "also": "4.96", "first": "4.94"}
    traders = [Trader(name, costing(bps)) for name, bps in costs.items()]
    assert places(*traders) == [(1, "first"), (2, "tied"), (2, "also"), (4, "last")]


@pytest.mark.parametrize("remark", [{"flags": (Flag("wash", (), phrase("any")),)}, {"breaches": (phrase("any"),)}])
def test_a_remark_comes_after_every_clean_run_and_still_has_a_place(remark):
    traders = Trader("worse", costing("2", **remark)), Trader("better", costing("1", **remark))
    assert places(*traders, Trader("clean", costing("90"))) == [(1, "clean"), (2, "better"), (3, "worse")]


def test_doing_nothing_earns_no_place_and_comes_last():
    idle = Trader("idle", costing("0"), traded=False)
    no_task = Trader("no task", None)
    assert places(idle, no_task, Trader("lost", costing("90"))) == [(1, "lost"), (None, "no task"), (None, "idle")]


@pytest.mark.parametrize(
    ("benchmark", "closed", "place"), [("close", False, None), ("close", True, 1), ("arrival", False, 1)]
)
def test_tracking_has_no_place_before_the_close(benchmark, closed, place):
    assert places(Trader("one", costing("1", benchmark)), closed=closed) == [(place, "one")]
