"""The simulated traders. They send ordinary orders and see only the public view."""

from itertools import cycle, islice

from engine.model.rulebooks import Instrument
from engine.simulation.scenario import Market, Scenario
from engine.simulation.traders.conditions import Conditions
from engine.simulation.traders.dealers import Dealers
from engine.simulation.traders.flow import Flow, net
from engine.simulation.traders.hidden import HiddenTrader
from engine.simulation.traders.index_fund import IndexFund
from engine.simulation.traders.market_maker import MarketMakers
from engine.simulation.traders.noise import NoiseTrader
from engine.simulation.traders.offsetter import Offsetter
from engine.simulation.traders.trader import Trader


def make_traders(scenario: Scenario, instrument: Instrument, market: Market) -> tuple[Dealers, list[Trader]]:
    conditions = Conditions(scenario, instrument, market)
    funds, offsetters = (market.index_funds, market.offsetters) if instrument.kind == "equity" else (0, 0)
    flow = conditions.draw_flow() if funds else Flow("buy", [])
    dealers = Dealers(conditions, net([each for each in flow.tickets if each.time < conditions.rules.imbalance_from]))
    brokers = cycle(market.brokers)
    makers = list(islice(brokers, market.market_makers))
    return dealers, [
        *([MarketMakers(dealers, makers)] if makers else []),
        *(NoiseTrader(conditions, number, next(brokers)) for number in range(market.noise_traders)),
        *(IndexFund(conditions, number, next(brokers), flow) for number in range(funds)),
        *(Offsetter(dealers, number, next(brokers)) for number in range(offsetters)),
        *(HiddenTrader(conditions, number, next(brokers)) for number in range(market.hidden_traders)),
    ]
