from dataclasses import replace
from typing import NamedTuple

import pytest

from engine.model.phrases import phrase
from engine.model.prices import dollars
from engine.tasks.conduct import Flag
from engine.tasks.places import in_order_of_place, marked
from engine.tasks.position import Position
from engine.tasks.score import Score
from engine.words import tell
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


@pytest.mark.parametrize("remark", [{"flags": (Flag("wash", (), phrase("any")),)}, {"breaches": (phrase("any"),)}])
def test_where_nobody_is_clean_nobody_has_a_place_and_the_order_is_kept(remark):
    idle = Trader("idle", costing("0"), traded=False)
    traders = idle, Trader("worse", costing("2", **remark)), Trader("better", costing("1", **remark))
    assert places(*traders) == [(None, "better"), (None, "worse"), (None, "idle")]


def test_doing_nothing_earns_no_place_and_comes_last():
    idle = Trader("idle", costing("0"), traded=False)
    no_task = Trader("no task", None)
    assert places(idle, no_task, Trader("lost", costing("90"))) == [(1, "lost"), (None, "no task"), (None, "idle")]


@pytest.mark.parametrize(
    ("benchmark", "closed", "place"), [("close", False, None), ("close", True, 1), ("arrival", False, 1)]
)
def test_tracking_has_no_place_before_the_close(benchmark, closed, place):
    assert places(Trader("one", costing("1", benchmark)), closed=closed) == [(place, "one")]


def leaving(undone, bps, benchmark="arrival", **more):
    """A score that leaves that many of 1,000 shares undone, at no charge, and costs `bps`."""
    done = 1_000 - undone
    paid = done * dollars(10) + dollars(bps)
    task = scripted(benchmark=benchmark, unfilled_bps=0).task
    return replace(Score(task, Position(done, done, -paid, paid), dollars(10), dollars(10), final=True), **more)


@pytest.mark.parametrize("benchmark", ["arrival", "close"])
def test_over_a_fifth_undone_comes_after_the_others_whatever_it_cost(benchmark):
    plays = {"little": (900, "1"), "just over": (201, "2"), "whole": (0, "90"), "a fifth": (200, "80")}
    traders = [Trader(name, leaving(*play, benchmark)) for name, play in plays.items()]
    assert places(*traders) == [(1, "a fifth"), (2, "whole"), (3, "little"), (4, "just over")]
    assert [trader.score.bps("arrival") for trader in traders] == [1, 2, 90, 80]


def test_where_nobody_finished_nobody_has_a_place_and_the_order_is_kept():
    idle = Trader("idle", leaving(1_000, "0"), traded=False)
    traders = idle, Trader("worse", leaving(300, "9")), Trader("better", leaving(300, "5"))
    assert places(*traders) == [(None, "better"), (None, "worse"), (None, "idle")]


def test_an_unfinished_run_comes_before_a_flagged_one_and_neither_wins():
    flagged = Trader("flagged", costing("1", breaches=(phrase("any"),)))
    assert places(flagged, Trader("half", leaving(500, "9"))) == [(None, "half"), (2, "flagged")]


def test_before_the_close_nothing_counts_as_undone():
    traders = Trader("whole", leaving(0, "9", charged=False)), Trader("begun", leaving(900, "1", charged=False))
    assert places(*traders, closed=False) == [(1, "begun"), (2, "whole")]


def test_the_reason_never_rounds_down_to_a_fifth():
    held = Position(79_999, 79_999, 0, 0)
    barely = Score(scripted(qty=100_000).task, held, dollars(10), dollars(10), final=True)
    assert tell(barely.unfinished).startswith("20.1% left undone, over a fifth")
    assert [marked("Ann", score) for score in (barely, costing("1"), None)] == ["◐ Ann", "Ann", "Ann"]
