"""A task's limits: checked before an order is sent, and again on a run that is scored."""

from collections.abc import Iterator
from itertools import accumulate

from engine.exchange.public import PublicView
from engine.model.commands import SIGN, Amend, NewOrder, Side
from engine.model.events import Rejected
from engine.model.participants import HOST, is_guest, own_id
from engine.model.phrases import Phrase, phrase
from engine.model.prices import Price
from engine.simulation.run import Run, split_commands
from engine.simulation.scenario import Task
from engine.simulation.state import Action
from engine.tasks.position import position


def check_limits(whole: Task, command: Action, view: PublicView) -> Phrase | None:
    """Why the task forbids this order or amendment; None if it does not. `view` is of the command's symbol."""
    if not (task := whole.on(command.symbol)):
        return None
    if isinstance(command, NewOrder) and command.owner == view.participant:
        return _check(task, view, command.side, command.qty, command.qty, command.price)
    if isinstance(command, Amend) and (order := view.orders.get(own_id(view.participant, command.id))):
        qty = command.qty or order.open
        return _check(task, view, order.request.side, qty, qty - order.open, command.price or order.limit)
    return None


def _check(task: Task, view: PublicView, side: Side, qty: int, added: int, price: Price | None) -> Phrase | None:
    if task.starts is not None and view.time < task.starts:
        return phrase("task.limit.too_early", at=task.starts)
    if task.max_order is not None and qty > task.max_order:
        return phrase("task.limit.order_too_large", most=task.max_order)
    if task.limit is not None and side == task.side:
        if price is None:
            return phrase("task.limit.needs_price", limit=task.limit)
        if (price - task.limit) * SIGN[side] > 0:
            return phrase("task.limit.price", limit=task.limit)
    if task.max_position is not None and added > 0:
        reach = position(view.fills).shares * SIGN[side] + view.working(side) + added
        if reach > task.max_position:
            return phrase("task.limit.position", reach=reach, most=task.max_position)
    return None


def breaches(task: Task, run: Run, participant: str = HOST) -> Iterator[Phrase]:
    """The limits that the run has broken so far, each once. An order that the exchange rejected breaks none."""
    exchange = run.exchange(task.symbol)
    fills = run.view(task.symbol, participant).fills
    own, others = split_commands(run, participant, task.symbol if run.scenario.is_basket else None)
    taken = [
        each
        for each in own
        if isinstance(each, NewOrder | Amend)
        and each.symbol == task.symbol
        and each.time <= run.time
        and exchange.order(each.id)
    ]
    if task.starts is not None and taken and taken[0].time < task.starts:
        yield phrase("task.breach.too_early", sent=taken[0].time, at=task.starts)
    if large := [each for each in taken if task.max_order and (each.qty or 0) > task.max_order]:
        rejected = [event.command for event in exchange.events if isinstance(event, Rejected)]
        if largest := max((each.qty or 0 for each in large if each not in rejected), default=0):
            yield phrase("task.breach.order_too_large", qty=largest, most=task.max_order)
    if task.limit is not None and task.side:
        sign = SIGN[task.side]
        if beyond := sum(fill.qty for fill in fills if fill.side == task.side and (fill.price - task.limit) * sign > 0):
            yield phrase("task.breach.price", qty=beyond, limit=task.limit)
    peak = max(map(abs, accumulate(SIGN[fill.side] * fill.qty for fill in fills)), default=0)
    if task.max_position is not None and peak > task.max_position:
        yield phrase("task.breach.position", reach=peak, most=task.max_position)
    if others and others[0].time <= run.time and not is_guest(participant):  # a guest has no say in what others send
        yield phrase("task.breach.directed", at=others[0].time)
