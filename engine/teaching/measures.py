"""The value of every figure that a lesson can name, read from the exchange."""

from collections.abc import Callable
from operator import attrgetter
from typing import Any

from engine.analysis.preview import would_extend
from engine.auction.curves import Band
from engine.auction.imbalance import acceptance_limits
from engine.files.scenarios.lesson_figures import FIGURES, LessonFigure, Value
from engine.model.commands import NewOrder
from engine.model.phrases import Phrase
from engine.model.prices import Price, round_half_up
from engine.teaching.scene import LessonScene


def measure(scene: LessonScene, figure: LessonFigure) -> Value:
    """None where there is no such thing, such as a near price with no call."""
    found = arguments(scene, figure)
    return None if None in found else MEASURES[figure.name](scene.as_asked(figure), *found)


def arguments(scene: LessonScene, figure: LessonFigure) -> list[Any]:
    """Order ids, prices and tier numbers."""
    return [
        measure(scene.as_asked(figure), each) if isinstance(each, LessonFigure)
        else scene.id_of(each) if isinstance(each, str)
        else each
        for each in figure.arguments
    ]  # fmt: skip


def describe(order: NewOrder) -> Phrase:
    values = {"side": order.side, "qty": order.qty, "type": order.type, "limit": order.price}
    return Phrase("figure.order.priced" if order.price else "figure.order.unpriced", values)


def _yes(truth: object) -> str:
    return "yes" if truth else "no"


def _as_sent(read: Callable[[NewOrder], Value]) -> Callable[[LessonScene, str], Value]:
    return lambda scene, id: read(scene.orders[id]) if id in scene.orders else None


def _limit(scene: LessonScene, id: str) -> Value:
    state = scene.exchange.order(id)
    return state.limit if state else _as_sent(attrgetter("price"))(scene, id)


def _filled(scene: LessonScene, id: str) -> int:
    return sum(trade.qty for trade in scene.trades_of(id))


def _unfilled(scene: LessonScene, id: str) -> int | None:
    order = scene.exchange.ledger.find(id)
    size = order.size if order else scene.orders[id].qty if id in scene.orders else None
    return None if size is None else size - _filled(scene, id)


def _paid(scene: LessonScene, id: str) -> Price | None:
    filled = _filled(scene, id)
    value = sum(trade.qty * trade.price for trade in scene.trades_of(id))
    return round_half_up(value // filled, 100) if filled else None


def _status(scene: LessonScene, id: str) -> str | None:
    state = scene.exchange.order(id)
    return state.status if state else "rejected" if scene.refusal(id) else None


def _partner(scene: LessonScene, id: str) -> str | None:
    return next((trade.sell if trade.buy == id else trade.buy for trade in scene.trades_of(id)), None)


def tradable(scene: LessonScene, price: Price) -> int:
    """Closing offsets count only up to the shortfall (7.2)."""
    buys = scene.call.depth["buy"]
    sells = scene.call.depth["sell"]
    demand = buys.at(price, 1)
    supply = sells.at(price, -1)
    return min(buys.plus(buys.offsets).at(price, 1), sells.plus(sells.offsets).at(price, -1), max(demand, supply))


def _extends(scene: LessonScene) -> str:
    exchange = scene.exchange
    return _yes(exchange.day.delayed or (exchange.call is None and would_extend(exchange, scene.call)))


def _acceptance(scene: LessonScene) -> Band:
    return acceptance_limits(scene.call.auction.last_sale, scene.exchange.rules)


def _read(path: str) -> Callable[[LessonScene], Value]:
    return attrgetter(path)


MEASURES: dict[str, Callable[..., Value]] = {
    "order": _as_sent(describe),
    "key": _as_sent(attrgetter("terms.stp_key")),
    **{name: _as_sent(attrgetter(name)) for name in ("time", "broker", "side", "type", "qty")},
    "limit": _limit,
    "shown": lambda scene, id: state.shown if (state := scene.exchange.order(id)) else 0,
    "open": lambda scene, id: state.open if (state := scene.exchange.order(id)) else 0,
    "filled": _filled,
    "unfilled": _unfilled,
    "paid": _paid,
    "counts_at": lambda scene, id: next((entry.price or None for entry in scene.entries_of(id)), None),
    "taken": lambda scene, id: _yes(not scene.refusal(id)) if _status(scene, id) else None,
    "in_call": lambda scene, id: _yes(scene.entries_of(id)),
    "status": _status,
    "tier": lambda scene, id: next((trade.tier for trade in scene.trades_of(id) if trade.tier), None),
    "partner": _partner,
    "traded": lambda scene, one, other: sum(t.qty for t in scene.trades_of(one) if other in (t.buy, t.sell)),
    "bid": _read("exchange.book.bids.best"),
    "ask": _read("exchange.book.asks.best"),
    "last_sale": _read("exchange.ledger.last_sale"),
    "tape": lambda scene: sum(line.qty for line in scene.exchange.record.tape if not line.busted),
    "reference": _read("exchange.reference"),
    "imbalance": _read("latest_message.qty"),
    "imbalance_side": _read("latest_message.side"),
    "market_imbalance": _read("latest_message.market_qty"),
    **{name: _read(f"latest_message.{name}") for name in ("paired", "market_side", "near", "far", "variation")},
    "close": _read("call.price"),
    "volume": _read("call.volume"),
    "test": lambda scene: scene.call.pricing and scene.call.pricing.test,
    "demand": lambda scene, price: scene.call.depth["buy"].at(price, 1),
    "supply": lambda scene, price: scene.call.depth["sell"].at(price, -1),
    "tradable": tradable,
    "tier_volume": lambda scene, tier: sum(trade.qty for trade in scene.trades if trade.tier == tier),
    "extends": _extends,
    "band_low": lambda scene: scene.exchange.closing_band[0],
    "band_high": lambda scene: scene.exchange.closing_band[1],
    "acceptance_low": lambda scene: _acceptance(scene)[0],
    "acceptance_high": lambda scene: _acceptance(scene)[1],
    "official": _read("official_prices.close"),
    "official_bid": _read("official_prices.bid"),
    "official_ask": _read("official_prices.ask"),
    "basis": _read("official_prices.basis"),
    **{name: _read(f"exchange.rules.{name}") for name, kind in FIGURES.items() if kind[:2] == ("time", ())},
    "freeze_at": _read("exchange.day.freeze_at"),
    "extension_percent": lambda scene: round(100 * scene.exchange.rules.extension_percent),
    "acceptance_percent": lambda scene: round(100 * scene.exchange.rules.acceptance_percent),
    "extension_ticks": _read("exchange.rules.extension_ticks"),
}
