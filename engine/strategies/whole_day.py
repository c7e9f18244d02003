"""Plays a strategy through a whole day in the user's place. In a basket it starts afresh on each leg."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

from engine.model.phrases import Phrase
from engine.model.times import END_OF_DAY, Time
from engine.simulation.run import Run, split_commands
from engine.simulation.state import Action
from engine.strategies.driver import DEFAULT_LATENCY, Driver
from engine.strategies.script import Script, StrategyFault
from engine.strategies.strategy import Strategy
from engine.tasks.attribution import CostParts, split_cost
from engine.tasks.score import AnyScore, Score, in_leg, score_of, task_of, total
from engine.tasks.session import Session


@dataclass
class WholeDay:
    """What it notes grows as the day is played, so it can be read even if the strategy fails."""

    strategy: Strategy
    latency: Time = DEFAULT_LATENCY
    make_script: Callable[[Strategy], Script] = Script
    breakdown: bool = False  # whether to split each leg's cost, which plays its close once more
    sent: list[Action] = field(default_factory=list)
    rejections: list[Phrase] = field(default_factory=list)
    negative_lines: set[int] = field(default_factory=set)
    leg_parts: list[CostParts] = field(default_factory=list)

    def play(self, market: Run, before_each_leg: Callable[[], object] = lambda: None) -> AnyScore:
        """Scores the strategy in that run's market, where others act as they did before. Raises StrategyFault."""
        task = task_of(market.scenario)
        scores = []
        for part in task.parts:
            before_each_leg()
            leg_market = market.alone(part.symbol) if task.legs else market
            _, others = split_commands(leg_market)
            run = leg_market.variant(())  # the same market with no commands; the driver sends the others' again
            script = self.make_script(self.strategy)
            driver = Driver(Session(run), script, self.latency, others=others)
            try:
                driver.advance(END_OF_DAY)
            except StrategyFault as fault:
                if task.legs:
                    fault.phrase = in_leg(part, fault.phrase)
                raise
            finally:
                self.sent += driver.sent
                self.rejections += driver.rejections
                self.negative_lines |= script.negative_lines
            scored = score_of(part, run)
            scores.append(scored)
            if self.breakdown:
                self.leg_parts.append(_parts_against_arrival(scored, run, untouched=leg_market.variant(others)))
        return total(market.scenario, scores)


def _parts_against_arrival(scored: Score, run: Run, untouched: Run) -> CostParts:
    """The parts add up to the cost against the arrival price, whatever the task is judged by."""
    untouched.finish()
    task = replace(scored.task, benchmark="arrival")
    return split_cost(replace(scored, task=task), run.view(task.symbol), untouched.view(task.symbol))
