"""The value of every figure that a lesson can name, read from the exchange."""

from collections.abc import Callable
from operator import attrgetter
from typing import Any

from engine.analysis.preview import would_extend
from engine.auction.curves import Band
from engine.auction.imbalance import acceptance_limits
from engine.files.scenarios.lesson_figures import Goal, LessonFigure, Value
from engine.model.commands import SIGN, NewOrder, Side
from engine.model.phrases import Phrase
from engine.model.prices import CENT, Price, round_half_up
from engine.teaching.scene import LessonScene

_HUNDREDTH_OF_A_CENT = CENT // 100


def measure(scene: LessonScene, figure: LessonFigure) -> Value:
    """Returns the figure's value, or None where there is no such thing, such as a near price with no call."""
    values = arguments(scene, figure)
    if None in values:
        return None
    return MEASURES[figure.name](scene.as_asked(figure), *values)


def arguments(scene: LessonScene, figure: LessonFigure) -> list[Any]:
    """Returns the figure's arguments as order ids, prices and tier numbers."""
    values: list[Value] = []
    for argument in figure.arguments:
        if isinstance(argument, LessonFigure):
            values.append(measure(scene.as_asked(figure), argument))
        elif isinstance(argument, str):
            values.append(scene.id_of(argument))
        else:
            values.append(argument)
    return values


def target_of(goal: Goal, without: LessonScene) -> Value:
    """`without` is the market without the learner's order."""
    return measure(without, goal.target) if isinstance(goal.target, LessonFigure) else goal.target


def describe(order: NewOrder) -> Phrase:
    values = {"side": order.side, "qty": order.qty, "type": order.type, "limit": order.price}
    return Phrase("figure.order.priced" if order.price else "figure.order.unpriced", values)


def _yes_or_no(truth: object) -> str:
    return "yes" if truth else "no"


def _read(path: str) -> Callable[[LessonScene], Value]:
    """Makes a measure that reads this dotted path from the scene."""
    return attrgetter(path)


# One order


def _as_sent(read: Callable[[NewOrder], Value]) -> Callable[[LessonScene, str], Value]:
    """Makes a measure that reads an order as it was sent, whatever became of it."""

    def of_order(scene: LessonScene, id: str) -> Value:
        return read(scene.orders[id]) if id in scene.orders else None

    return of_order


def _limit(scene: LessonScene, id: str) -> Price | None:
    if state := scene.exchange.order(id):
        return state.limit
    return scene.orders[id].price if id in scene.orders else None


def _shown(scene: LessonScene, id: str) -> int:
    state = scene.exchange.order(id)
    return state.shown if state else 0


def _open(scene: LessonScene, id: str) -> int:
    state = scene.exchange.order(id)
    return state.open if state else 0


def _filled(scene: LessonScene, id: str) -> int:
    return sum(trade.qty for trade in scene.trades_of(id))


def _unfilled(scene: LessonScene, id: str) -> int | None:
    if order := scene.exchange.ledger.find(id):
        return order.size - _filled(scene, id)
    if id in scene.orders:  # it was rejected, or is still to come
        return scene.orders[id].qty - _filled(scene, id)
    return None


def _paid(scene: LessonScene, id: str) -> Price | None:
    """Returns the average price of the order's fills."""
    filled = _filled(scene, id)
    if not filled:
        return None
    value = sum(trade.qty * trade.price for trade in scene.trades_of(id))
    return round_half_up(value // filled, _HUNDREDTH_OF_A_CENT)


def _counts_at(scene: LessonScene, id: str) -> Price | None:
    """Returns the price at which the call counts the order. An MOC has none, nor has an order outside the call."""
    entries = scene.entries_of(id)
    if entries and entries[0].price:
        return entries[0].price
    return None


def _status(scene: LessonScene, id: str) -> str | None:
    if state := scene.exchange.order(id):
        return state.status
    return "rejected" if scene.refusal(id) else None


def _taken(scene: LessonScene, id: str) -> str | None:
    """Whether the exchange took the latest command about the order. None until the order has been sent."""
    if not _status(scene, id):
        return None
    return _yes_or_no(not scene.refusal(id))


def _tier(scene: LessonScene, id: str) -> int | None:
    """Returns the tier of the order's first fill in the call."""
    return next((trade.tier for trade in scene.trades_of(id) if trade.tier), None)


def _partner(scene: LessonScene, id: str) -> str | None:
    """Returns the id of the other order in this order's first trade."""
    trades = scene.trades_of(id)
    if not trades:
        return None
    first = trades[0]
    return first.sell if first.buy == id else first.buy


def _traded(scene: LessonScene, id: str, other_id: str) -> int:
    return sum(trade.qty for trade in scene.trades_of(id) if other_id in (trade.buy, trade.sell))


def _worth(scene: LessonScene, id: str) -> Price | None:
    """Returns the order's size in dollars, at the previous close."""
    if id not in scene.orders:
        return None
    return scene.orders[id].qty * scene.exchange.day.instrument.prev_close


def _impact(scene: LessonScene, id: str) -> Price | None:
    """Returns how far the order moves the close, either way."""
    close = scene.call.price
    close_without = scene.as_asked(LessonFigure("close", without=id)).call.price
    return abs(close - close_without) if close and close_without else None


def _impact_cost(scene: LessonScene, id: str) -> Price | None:
    impact = _impact(scene, id)
    return None if impact is None else impact * _filled(scene, id)


# The message


def _side_total(side: Side) -> Callable[[LessonScene], Value]:
    """Makes a measure of one side's shares as the message counts them, so that the two differ by the imbalance."""

    def total(scene: LessonScene) -> int | None:
        message = scene.latest_message
        if message.paired is None:
            return None
        return message.paired + message.qty if message.side == side else message.paired

    return total


# The call


def _value(scene: LessonScene) -> Price:
    return scene.call.volume * (scene.call.price or 0)


def _found(scene: LessonScene) -> Price | None:
    """Returns the price that was too far away, in a close that was delayed."""
    delayed = scene.exchange.day.delayed
    return delayed.price if delayed else None


def _demand(scene: LessonScene, price: Price) -> int:
    return scene.call.depth["buy"].at(price, SIGN["buy"])


def _supply(scene: LessonScene, price: Price) -> int:
    return scene.call.depth["sell"].at(price, SIGN["sell"])


def _tradable(scene: LessonScene, price: Price) -> int:
    """Closing offsets count only up to the shortfall (7.2)."""
    with_offsets = [depth.plus(depth.offsets).at(price, SIGN[side]) for side, depth in scene.call.depth.items()]
    larger_side = max(_demand(scene, price), _supply(scene, price))
    return min(*with_offsets, larger_side)


def _extends(scene: LessonScene) -> str:
    exchange = scene.exchange
    if exchange.day.delayed:
        return "yes"
    return _yes_or_no(exchange.call is None and would_extend(exchange, scene.call))


def acceptance_band(scene: LessonScene) -> Band:
    return acceptance_limits(scene.call.auction.last_sale, scene.exchange.rules)


MEASURES: dict[str, Callable[..., Value]] = {
    # An order, as it was sent
    "order": _as_sent(describe),
    "key": _as_sent(attrgetter("terms.stp_key")),
    "time": _as_sent(attrgetter("time")),
    "broker": _as_sent(attrgetter("broker")),
    "side": _as_sent(attrgetter("side")),
    "type": _as_sent(attrgetter("type")),
    "qty": _as_sent(attrgetter("qty")),
    # What became of it
    "limit": _limit,
    "shown": _shown,
    "open": _open,
    "filled": _filled,
    "unfilled": _unfilled,
    "paid": _paid,
    "counts_at": _counts_at,
    "taken": _taken,
    "in_call": lambda scene, id: _yes_or_no(scene.entries_of(id)),
    "status": _status,
    "tier": _tier,
    "partner": _partner,
    "traded": _traded,
    "worth": _worth,
    "impact": _impact,
    "impact_cost": _impact_cost,
    # The book
    "symbol": _read("exchange.symbol"),
    "prev_close": _read("exchange.day.instrument.prev_close"),
    "bid": _read("exchange.book.bids.best"),
    "ask": _read("exchange.book.asks.best"),
    "last_sale": _read("exchange.ledger.last_sale"),
    "tape": lambda scene: sum(sale.qty for sale in scene.exchange.record.tape if not sale.busted),
    "reference": _read("exchange.reference"),
    # The message
    "imbalance": _read("latest_message.qty"),
    "imbalance_side": _read("latest_message.side"),
    "market_imbalance": _read("latest_message.market_qty"),
    "market_side": _read("latest_message.market_side"),
    "paired": _read("latest_message.paired"),
    "buying": _side_total("buy"),
    "selling": _side_total("sell"),
    "near": _read("latest_message.near"),
    "far": _read("latest_message.far"),
    "variation": _read("latest_message.variation"),
    # The call
    "close": _read("call.price"),
    "volume": _read("call.volume"),
    "value": _value,
    "found": _found,
    "test": lambda scene: scene.call.pricing.test if scene.call.pricing else None,
    "demand": _demand,
    "supply": _supply,
    "tradable": _tradable,
    "tier_volume": lambda scene, tier: sum(trade.qty for trade in scene.trades if trade.tier == tier),
    "extends": _extends,
    "band_low": lambda scene: scene.exchange.closing_band[0],
    "band_high": lambda scene: scene.exchange.closing_band[1],
    "acceptance_low": lambda scene: acceptance_band(scene)[0],
    "acceptance_high": lambda scene: acceptance_band(scene)[1],
    # The official prices
    "official": _read("official_prices.close"),
    "official_bid": _read("official_prices.bid"),
    "official_ask": _read("official_prices.ask"),
    "basis": _read("official_prices.basis"),
    # The rules. Percentages are in hundredths
    "imbalance_from": _read("exchange.rules.imbalance_from"),
    "messages": lambda scene: len(scene.exchange.rules.message_times()),
    "freeze_from": _read("exchange.rules.freeze_from"),
    "freeze_until": _read("exchange.rules.freeze_until"),
    "call_at": _read("exchange.rules.call_at"),
    "extension_until": _read("exchange.rules.extension_until"),
    "vwap_from": _read("exchange.rules.vwap_from"),
    "weighting_from": _read("exchange.rules.weighting_from"),
    "freeze_at": _read("exchange.day.freeze_at"),
    "extension_percent": lambda scene: round(100 * scene.exchange.rules.extension_percent),
    "acceptance_percent": lambda scene: round(100 * scene.exchange.rules.acceptance_percent),
    "extension_ticks": _read("exchange.rules.extension_ticks"),
}
