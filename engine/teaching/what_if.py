"""The user's own moves and orders, and the day without some of them."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from engine.model.commands import Amend, Away, Cancel, NewOrder, Request
from engine.model.participants import DIRECTOR, is_guest
from engine.model.phrases import Phrase, phrase
from engine.model.times import END_OF_DAY
from engine.simulation.run import Branch, Run
from engine.simulation.scenario import Shock
from engine.simulation.state import Action


class UserMove(NamedTuple):
    action: Action
    words: Phrase
    directed: bool  # it changed the market, rather than traded in it


def moves(run: Run, symbol: str) -> list[UserMove]:
    """All that was sent from this window, in time order. A class's orders are not the trainer's to take out."""
    mine = (each for each in run.commands_in(symbol) if not (isinstance(each, Request) and is_guest(each.owner)))
    return [UserMove(each, _words(each), not isinstance(each, Request) or each.owner == DIRECTOR) for each in mine]


def _words(action: Action) -> Phrase:
    if isinstance(action, Shock):
        kind = "news_down" if action.kind == "news" and action.percent < 0 else action.kind
        return phrase(f"compare.move.{kind}", percent=round(abs(action.percent) * 100), seconds=action.seconds)
    if isinstance(action, NewOrder):
        key = "directed" if action.owner == DIRECTOR else "priced" if action.price else "unpriced"
        values = {name: getattr(action, name) for name in ("id", "side", "qty", "type", "price")}
        return Phrase(f"compare.move.{key}", values)
    if isinstance(action, Away):
        return phrase(
            f"compare.move.away_{action.side}",
            price=phrase("figure.price", price=action.price) if action.price else phrase("figure.none"),
        )
    return phrase(f"compare.move.{action.action}", id=action.id)


def without(commands: Sequence[Action], gone: Iterable[Action]) -> list[Action]:
    """An order takes its amends and its cancel with it. Commands are known by identity: two may be equal."""
    dropped = {id(each) for each in gone}
    orders = set[tuple[str, str]]()
    kept = []
    for each in commands:
        if id(each) in dropped:
            if isinstance(each, NewOrder):
                orders.add((each.symbol, each.id))
        elif not (isinstance(each, Amend | Cancel) and (each.symbol, each.id) in orders):
            kept.append(each)
    return kept


def take_out(run: Run, gone: Iterable[Action]) -> bool:
    """Starts a branch without them, at the same time of day. False if the run has none of them."""
    old = run.branch
    kept = without(run.commands, gone)
    staying = {id(each) for each in kept}
    removed = [each for each in run.commands if id(each) not in staying]
    live_from = dict(old.live_from)
    for each in removed if run.recording else ():  # the recorded traders answered a move that is no longer made
        for symbol in run.symbols if isinstance(each, Shock) and each.kind == "freeze" else (each.symbol,):
            live_from[symbol] = min(each.time, live_from.get(symbol, END_OF_DAY))
    if removed:
        run.resume(Branch(tuple(kept), old.time, live_from), [*run.left_behind, old])
    return bool(removed)
