"""What a seat's broker would stop before it reached the exchange, so that nobody can wreck the class's close.

Each check reads only the public view and the seat's own orders. The limits are our own.
"""

from engine.classroom import limits
from engine.classroom.blotter import Stopped
from engine.exchange.public import PublicView
from engine.model.commands import CLOSING_TYPES, SIGN, Amend, NewOrder, Request, Side, Terms
from engine.model.participants import own_id
from engine.model.phrases import Phrase
from engine.model.prices import Price
from engine.model.times import END_OF_DAY
from engine.simulation.scenario import Scenario, Task
from engine.simulation.stock import public_size
from engine.tasks.limits import check_limits
from engine.tasks.position import position

_TYPICAL_ORDERS = 250
_TASKS = 5
_WITH_NO_TRADERS = 10_000_000


def stop(request: Request, code: str, **values: object) -> Stopped:
    return Stopped(request, code, Phrase(f"classroom.stopped.{code}", values))


def check(request: Request, task: Task | None, view: PublicView, scenario: Scenario) -> Stopped | None:
    if task and (why := check_limits(task, request, view)):
        return Stopped(request, "task_limit", why)
    if isinstance(request, NewOrder):
        if request.type == "cross":  # with no client on the other side, it is a wash trade at any price
            return stop(request, "no_cross")
        if len(view.orders) >= limits.MOST_OPEN_ORDERS:
            return stop(request, "too_many_orders", most=limits.MOST_OPEN_ORDERS)
        order = request
        qty = request.qty
        added = request.qty
        terms = request.terms
    elif isinstance(request, Amend) and (old := view.orders.get(own_id(request.owner, request.id))):
        qty = request.qty or old.open
        order = old.request
        added = qty - old.open
        terms = request.applied_to(old.terms)
    else:
        return None
    if added > 0 and (reach := _reach(view, order.side) + added) > (most := ceiling(task, view, scenario)):
        return stop(request, "too_large", reach=reach, most=most)
    if order.type not in CLOSING_TYPES and request.price and _is_far(view, order.side, request.price):
        return stop(request, "far_price", percent=limits.FURTHEST_PERCENT, last=view.last_sale)
    if _refills(qty, terms, view.instrument.lot) > limits.MOST_REFILLS:
        return stop(request, "small_display", most=limits.MOST_REFILLS)
    return None


def ceiling(task: Task | None, view: PublicView, scenario: Scenario) -> int:
    """The most shares that a seat may hold or have working on one side, whatever its task says."""
    typical = public_size(scenario, view.instrument, END_OF_DAY)
    own = task and task.on(view.instrument.symbol)
    needed = max(_TASKS * own.qty, own.max_position or 0) if own else 0
    return max(needed, _TYPICAL_ORDERS * typical if typical else _WITH_NO_TRADERS)


def _reach(view: PublicView, side: Side) -> int:
    return position(view.fills).shares * SIGN[side] + view.working(side)


def _is_far(view: PublicView, side: Side, price: Price) -> bool:
    """From the last sale, which an order alone cannot move."""
    return 100 * (price - view.last_sale) * SIGN[side] > limits.FURTHEST_PERCENT * view.last_sale


def _refills(qty: int, terms: Terms, lot: int) -> int:
    return qty // max(lot, terms.display - (terms.display_range or 0)) if terms.display else 0
