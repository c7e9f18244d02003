from dataclasses import replace

import pytest

from engine.analysis.comparison import compare
from engine.model.prices import dollars
from engine.simulation.run import Run
from tests.engine.analysis.small_runs import run_of, send
from tests.engine.simulation.markets import small


def shares(comparison):
    return [
        (each.party.name, *(fate and fate.traded.qty for fate in (each.first, each.second)))
        for each in comparison.fills
    ]


def test_an_order_moves_the_close_and_takes_fills_from_others():
    found = compare(send(run_of(), "15:45", "sell", "moc", 500), run_of(), "ABC")
    assert (found.first.close, found.second.close) == (dollars("10.01"), dollars("10.02"))
    assert (found.first.volume, found.second.volume) == (1_000, 1_000)
    assert (found.first.tiers[2], found.first.tiers[4], found.second.tiers[4]) == (500, 500, 1_000)
    assert found.first.own["sell"].average == dollars("10.01")
    # The fund's shares are the same, but in other tiers. "low" differs in price alone, and is left out.
    assert shares(found) == [("U1", 500, None), ("ask", 0, 300), ("high", 100, 300), ("fund", 1_000, 1_000)]


def test_one_id_for_two_different_orders_is_two_rows():
    found = compare(send(run_of(), "15:45", "sell", "moc", 100), send(run_of(), "15:46", "buy", "moc", 100), "ABC")
    assert shares(found)[:2] == [("U1", 100, None), ("U1", None, 100)]


def test_an_order_that_the_other_rulebook_rejects():
    run = send(run_of(), "15:45", "sell", "moc", 500)
    mine = compare(run, Run(replace(run.scenario, rules="2019"), run.commands), "ABC").fills[0]
    assert (mine.first.rejected, mine.second.rejected, mine.change) == (False, True, 500)


def test_an_etf_is_compared_by_its_official_close():
    quotes = "15:51 bid buy limit 500 10.00\n15:51 ask sell limit 500 10.04"
    found = compare(send(run_of(quotes, "etf"), "15:55", "buy", "market", 100), run_of(quotes, "etf"), "ABC")
    assert (found.first.close, found.second.close) == (dollars("10.04"), dollars("10.02"))
    assert (found.first.continuous, found.first.volume) == (100, 0)


def test_simulated_traders_differ_only_by_what_the_order_did():
    assert not compare(Run(small()), Run(small()), "MAPL").fills
    found = compare(send(Run(small()), "15:48", "buy", "moc", 30_000), Run(small()), "MAPL")
    for side in ("buy", "sell"):
        change = sum(each.change for each in found.fills if each.party.side == side)
        assert change == found.first.volume - found.second.volume > 0


def test_progress_can_cancel():
    def stop(share):
        if share > 0.6:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        compare(run_of(), run_of(), "ABC", stop)
