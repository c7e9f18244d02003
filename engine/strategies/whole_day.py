"""Plays a strategy through a whole day in the user's place. In a basket it starts afresh on each leg."""

from collections.abc import Callable
from dataclasses import dataclass, field

from engine.model.phrases import Phrase
from engine.model.times import END_OF_DAY, Time
from engine.simulation.run import Run, split_commands
from engine.simulation.state import Action
from engine.strategies.driver import DEFAULT_LATENCY, Driver
from engine.strategies.script import Script, StrategyFault
from engine.strategies.strategy import Strategy
from engine.tasks.score import AnyScore, in_leg, score_of, task_of, total
from engine.tasks.session import Session


@dataclass
class WholeDay:
    """`sent` and `rejections` grow as the day is played, so they can be read even if the strategy fails."""

    strategy: Strategy
    latency: Time = DEFAULT_LATENCY
    sent: list[Action] = field(default_factory=list)
    rejections: list[Phrase] = field(default_factory=list)

    def play(self, market: Run, before_each_leg: Callable[[], object] = lambda: None) -> AnyScore:
        """Scores the strategy in that run's market, where others act as they did before. Raises StrategyFault."""
        task = task_of(market.scenario)
        scores = []
        for part in task.parts:
            before_each_leg()
            leg_market = market.alone(part.symbol) if task.legs else market
            _, others = split_commands(leg_market)
            run = leg_market.variant(())  # the same market with no commands; the driver sends the others' again
            driver = Driver(Session(run), Script(self.strategy), self.latency, others=others)
            try:
                driver.advance(END_OF_DAY)
            except StrategyFault as fault:
                if task.legs:
                    fault.phrase = in_leg(part, fault.phrase)
                raise
            finally:
                self.sent += driver.sent
                self.rejections += driver.rejections
            scores.append(score_of(part, run))
        return total(market.scenario, scores)
