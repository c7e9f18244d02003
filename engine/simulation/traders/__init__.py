"""The simulated traders. They send ordinary orders and see only the public view."""

from engine.model.rulebooks import Instrument
from engine.simulation.scenario import Market, Scenario
from engine.simulation.traders.conditions import Conditions
from engine.simulation.traders.hidden import HiddenTrader
from engine.simulation.traders.index_fund import IndexFund
from engine.simulation.traders.market_maker import MarketMaker
from engine.simulation.traders.noise import NoiseTrader
from engine.simulation.traders.offsetter import Offsetter
from engine.simulation.traders.trader import Trader


def make_traders(scenario: Scenario, instrument: Instrument, market: Market) -> tuple[Conditions, list[Trader]]:
    conditions = Conditions(scenario, instrument, market)
    closing = instrument.kind == "equity"
    counts: dict[type[Trader], int] = {
        MarketMaker: market.market_makers,
        NoiseTrader: market.noise_traders,
        IndexFund: market.index_funds if closing else 0,
        Offsetter: market.offsetters if closing else 0,
        HiddenTrader: market.hidden_traders,
    }
    traders: list[Trader] = []
    for kind, count in counts.items():
        for number in range(count):
            traders.append(kind(conditions, number, market.brokers[len(traders) % len(market.brokers)]))
    return conditions, traders
