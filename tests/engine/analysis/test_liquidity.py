from random import Random

from engine.analysis.liquidity import Sounder, sound
from engine.model.prices import dollars
from engine.model.times import MINUTE, at
from engine.simulation.run import Run
from tests.engine.analysis.small_runs import run_of
from tests.engine.simulation.markets import random_action, small


def test_hidden_shares_are_kept_apart():
    found = sound(run_of().exchange())
    assert found.displayed == ({dollars("10.00"): 500}, {dollars("10.02"): 500})
    assert found.everything[1] == {dollars("10.00"): 400, dollars("10.01"): 300, dollars("10.02"): 500}


def test_soundings_match_a_fresh_run_through_jumps_and_branches():
    random = Random(5)
    run = Run(small())
    sounder = Sounder(run, "MAPL")
    for turn, time in enumerate(("15:55", "15:58", "15:50", "15:53", "15:47", "15:59")):
        run.seek(at(time))
        if turn == 3:
            run.undo_branch()
        else:
            run.send(random_action(run, random))
        sounder.follow()
        fresh = Run(run.scenario, run.commands)
        for moment in range(at("15:45"), run.time + 1, MINUTE):
            while moment not in sounder.soundings:
                sounder.work_towards(moment)
            fresh.seek(moment)
            assert sounder.soundings[moment] == sound(fresh.exchange())
