"""The moves with which a trainer directs the market, and what may stand in the way of each."""

from collections.abc import Callable
from typing import Literal

from engine.exchange.entry import check_type
from engine.model.commands import NewOrder, Side
from engine.model.participants import DIRECTOR
from engine.model.phrases import Phrase, PublicText, phrase
from engine.simulation.run import Run
from engine.simulation.scenario import Market, Shock, ShockKind
from engine.simulation.state import Action
from engine.simulation.stock import public_size

Move = Literal["moc"] | ShockKind
_TYPICAL_ORDERS_IN_A_BLOCK = 100


class Director:
    """Directs whichever run is open, without giving the run out."""

    def __init__(self, run: Callable[[], Run]) -> None:
        self._run = run

    def block_size(self, symbol: str) -> int:
        """Returns an order size that is large for this symbol."""
        run = self._run()
        instrument = run.instruments[symbol]
        typical_order = public_size(run.scenario, instrument, run.time) or instrument.lot
        return _TYPICAL_ORDERS_IN_A_BLOCK * typical_order

    def block_order(self, symbol: str, side: Side, qty: int) -> NewOrder:
        run = self._run()
        broker = run.scenario.markets.get(symbol, Market()).brokers[-1]
        return run.new_order(side, "moc", qty, broker=broker, symbol=symbol, owner=DIRECTOR)

    def obstacle(self, symbol: str, move: Move) -> Phrase | None:
        """Returns why the move would be rejected, or would change nothing."""
        run = self._run()
        if move == "moc":
            reason = check_type(run.exchange(symbol).day, "moc")
            return reason.phrase if reason else None
        if move == "freeze":
            return _obstacle_to_freeze(run, symbol)
        return _obstacle_to_traders(run, symbol, move)

    def latest_move(self) -> tuple[Action, Phrase] | None:
        run = self._run()
        for action in reversed(run.commands):
            if action.time > run.time:
                continue
            if words := _account(action):
                return action, words
        return None


def shock_name(shock: Shock) -> str:
    """Returns the shock's name in the translation catalogue, where bad news has words of its own."""
    return "news_down" if shock.kind == "news" and shock.percent < 0 else shock.kind


def _account(action: Action) -> Phrase | None:
    """Describes a director's move. Returns None for any other action."""
    symbol = PublicText(action.symbol)
    if isinstance(action, Shock):
        hundredths = round(abs(action.percent) * 100)
        key = f"directing.done.{shock_name(action)}"
        return phrase(key, at=action.time, symbol=symbol, percent=hundredths, seconds=action.seconds)
    if isinstance(action, NewOrder) and action.owner == DIRECTOR:
        return phrase("directing.done.moc", at=action.time, symbol=symbol, side=action.side, qty=action.qty)
    return None


def _obstacle_to_freeze(run: Run, symbol: str) -> Phrase | None:
    rules = run.rules
    if not rules.modern_close:
        return phrase("directing.no.freeze_in_rules", rules=PublicText(rules.name))
    if all(instrument.kind != "equity" for instrument in run.instruments.values()):
        return phrase("directing.no.call")
    exchange = run.exchange(symbol)
    if exchange.can_start_freeze:
        return None
    if run.time < min(rules.freeze_from, exchange.day.freeze_at or 0):
        return phrase("directing.no.freeze_yet", first=rules.freeze_from, last=rules.freeze_until)
    return phrase("directing.no.freeze_started", at=exchange.day.freeze_at)


def _obstacle_to_traders(run: Run, symbol: str, move: Move) -> Phrase | None:
    """A shock needs simulated traders who will react to it.

    Market makers react to news and to a withdrawal, until the call. Traders who offset the imbalance react only to a
    withdrawal, but do so through an extension too.
    """
    market = run.scenario.markets.get(symbol)
    is_withdrawal = move == "withdrawal"
    if market is None or not (market.market_makers or (is_withdrawal and market.offsetters)):
        return phrase("directing.no.traders", symbol=PublicText(symbol))
    if run.time < run.rules.call_at:
        return None
    if is_withdrawal and run.exchange(symbol).period == "extension":
        return None
    return phrase("directing.no.trading_over", at=run.rules.call_at)
