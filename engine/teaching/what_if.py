"""The user's own moves and orders, and the day without some of them."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from engine.model.commands import Amend, Away, Cancel, NewOrder, Request
from engine.model.participants import DIRECTOR, is_guest
from engine.model.phrases import OrderId, Phrase, phrase
from engine.simulation.run import Branch, Run
from engine.simulation.scenario import Shock
from engine.simulation.state import Action
from engine.teaching.directing import shock_name


class UserMove(NamedTuple):
    action: Action
    words: Phrase
    directed: bool  # the user sent it to direct the market, and not as a trader


def moves(run: Run, symbol: str) -> list[UserMove]:
    """Returns all that was sent from this window, in time order. The orders of a class's seats are left out."""
    own_moves = []
    for action in run.commands_in(symbol):
        if not isinstance(action, Request):
            own_moves.append(UserMove(action, _words(action), directed=True))
        elif not is_guest(action.owner):
            own_moves.append(UserMove(action, _words(action), directed=action.owner == DIRECTOR))
    return own_moves


def _words(action: Action) -> Phrase:
    if isinstance(action, Shock):
        hundredths = round(abs(action.percent) * 100)
        return phrase(f"compare.move.{shock_name(action)}", percent=hundredths, seconds=action.seconds)
    if isinstance(action, NewOrder):
        return _order_words(action)
    if isinstance(action, Away):
        price = phrase("figure.price", price=action.price) if action.price else phrase("figure.none")
        return phrase(f"compare.move.away_{action.side}", price=price)
    return phrase(f"compare.move.{action.action}", id=OrderId(action.id))


def _order_words(order: NewOrder) -> Phrase:
    if order.owner == DIRECTOR:
        key = "compare.move.directed"
    elif order.price:
        key = "compare.move.priced"
    else:
        key = "compare.move.unpriced"
    return phrase(key, id=OrderId(order.id), side=order.side, qty=order.qty, type=order.type, price=order.price)


def without(commands: Sequence[Action], gone: Iterable[Action]) -> list[Action]:
    """Returns the commands without those in `gone`. An order's amends and cancels go with it."""
    identities_gone = {id(action) for action in gone}  # by identity, since two commands may be equal
    orders_gone: set[tuple[str, str]] = set()  # by symbol and order id
    kept = []
    for action in commands:
        if id(action) in identities_gone:
            if isinstance(action, NewOrder):
                orders_gone.add((action.symbol, action.id))
            continue
        goes_with_its_order = isinstance(action, Amend | Cancel) and (action.symbol, action.id) in orders_gone
        if not goes_with_its_order:
            kept.append(action)
    return kept


def take_out(run: Run, gone: Iterable[Action]) -> bool:
    """Starts a branch without those commands, at the same time of day. Returns False if the run has none of them."""
    kept = without(run.commands, gone)
    identities_kept = {id(action) for action in kept}
    removed = [action for action in run.commands if id(action) not in identities_kept]
    if not removed:
        return False
    old = run.branch
    live_from = dict(old.live_from)
    for action in removed:
        run.end_recording(live_from, action, action.time)
    run.resume(Branch(tuple(kept), old.time, live_from), left_behind=[*run.left_behind, old])
    return True
