"""What a trainer can do to the market now, and why not."""

from collections.abc import Callable
from typing import Literal

from engine.exchange.entry import check_type
from engine.model.commands import NewOrder, Side
from engine.model.participants import DIRECTOR
from engine.model.phrases import Phrase, phrase
from engine.simulation.run import Run
from engine.simulation.scenario import Market, Shock, ShockKind
from engine.simulation.state import Action
from engine.simulation.stock import public_size

Move = Literal["moc"] | ShockKind
_QUOTES_IN_A_BLOCK = 100


class Director:
    """Directs whichever run is open, without giving the run out."""

    def __init__(self, run: Callable[[], Run]) -> None:
        self._run = run

    def block_size(self, symbol: str) -> int:
        """An order that is large for this symbol."""
        run = self._run()
        instrument = run.instruments[symbol]
        return _QUOTES_IN_A_BLOCK * (public_size(run.scenario, instrument, run.time) or instrument.lot)

    def block_order(self, symbol: str, side: Side, qty: int) -> NewOrder:
        run = self._run()
        broker = run.scenario.markets.get(symbol, Market()).brokers[-1]
        return run.new_order(side, "moc", qty, broker=broker, symbol=symbol, owner=DIRECTOR)

    def obstacle(self, symbol: str, move: Move) -> Phrase | None:
        return _obstacle(self._run(), symbol, move)

    def latest_move(self) -> tuple[Action, Phrase] | None:
        run = self._run()
        made = (each for each in reversed(run.commands) if each.time <= run.time)
        return next(((each, words) for each in made if (words := _account(each))), None)


def _account(action: Action) -> Phrase | None:
    """What was done, if it was a director's move."""
    if isinstance(action, Shock):
        kind = "news_down" if action.kind == "news" and action.percent < 0 else action.kind
        values = {"at": action.time, "symbol": action.symbol, "percent": round(abs(action.percent) * 100)}
        return Phrase(f"directing.done.{kind}", {**values, "seconds": action.seconds})
    if isinstance(action, NewOrder) and action.owner == DIRECTOR:
        return phrase("directing.done.moc", at=action.time, symbol=action.symbol, side=action.side, qty=action.qty)
    return None


def _obstacle(run: Run, symbol: str, move: Move) -> Phrase | None:
    """Why the move would be rejected, or would change nothing."""
    exchange = run.exchange(symbol)
    rules = run.rules
    if move == "moc":
        reason = check_type(exchange.day, "moc")
        return reason.phrase if reason else None
    if move == "freeze":
        if not rules.modern_close:
            return phrase("directing.no.freeze_in_rules", rules=rules.name)
        if all(each.kind != "equity" for each in run.instruments.values()):
            return phrase("directing.no.call")
        if exchange.can_start_freeze:
            return None
        if run.time < min(rules.freeze_from, exchange.day.freeze_at or 0):
            return phrase("directing.no.freeze_yet", first=rules.freeze_from, last=rules.freeze_until)
        return phrase("directing.no.freeze_started", at=exchange.day.freeze_at)
    market = run.scenario.markets.get(symbol)
    if market is None or not (market.market_makers or (move == "withdrawal" and market.offsetters)):
        return phrase("directing.no.traders", symbol=symbol)
    if run.time >= rules.call_at and not (move == "withdrawal" and exchange.period == "extension"):
        return phrase("directing.no.trading_over", at=rules.call_at)
    return None
