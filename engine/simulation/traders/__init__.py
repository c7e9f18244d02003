"""The simulated traders. They send ordinary orders and see only the public view."""

from itertools import cycle, islice

from engine.model.rulebooks import Instrument
from engine.simulation.scenario import Market, Scenario
from engine.simulation.traders.conditions import Conditions
from engine.simulation.traders.dealers import Dealers
from engine.simulation.traders.flow import Flow, net_buying
from engine.simulation.traders.hidden import HiddenTrader
from engine.simulation.traders.index_fund import IndexFund
from engine.simulation.traders.market_maker import MarketMakers
from engine.simulation.traders.noise import NoiseTrader
from engine.simulation.traders.offsetter import Offsetter
from engine.simulation.traders.trader import Trader


def make_traders(scenario: Scenario, instrument: Instrument, market: Market) -> tuple[Dealers, list[Trader]]:
    """Returns the dealers and the traders.

    Traders that wake at the same instant act in the order of the list. They are given the market's brokers in turn.
    """
    conditions = Conditions(scenario, instrument, market)
    has_call = instrument.kind == "equity"
    flow = Flow("buy", orders=[])  # with no orders, the side means nothing
    if has_call and market.index_funds:
        flow = conditions.draw_flow()
    before_first_message = [order for order in flow.orders if order.time < conditions.rules.imbalance_from]
    dealers = Dealers(conditions, coming=net_buying(before_first_message))

    brokers = cycle(market.brokers)
    traders: list[Trader] = []
    if makers_brokers := list(islice(brokers, market.market_makers)):
        traders.append(MarketMakers(dealers, makers_brokers))
    traders += [NoiseTrader(conditions, number, next(brokers)) for number in range(market.noise_traders)]
    if has_call:
        traders += [IndexFund(conditions, number, next(brokers), flow) for number in range(market.index_funds)]
        traders += [Offsetter(dealers, number, next(brokers)) for number in range(market.offsetters)]
    traders += [HiddenTrader(conditions, number, next(brokers)) for number in range(market.hidden_traders)]
    return dealers, traders
