"""Patterns that a compliance desk would ask about (UMIR 2.2). A flag is not a finding.

There is a module for each code, and `thresholds` has every number. docs/traders.md gives the same conditions under
"Conduct", in the same order.
"""

from engine.exchange.exchange import Exchange
from engine.simulation.scenario import Task
from engine.tasks.conduct.flags import Flag, codes
from engine.tasks.conduct.marking import marking_the_close
from engine.tasks.conduct.odd_lots import odd_lots_at_own_quote, order_cut_into_odd_lots
from engine.tasks.conduct.spoofing import spoofing
from engine.tasks.conduct.thresholds import LARGE_IN_TYPICAL_ORDERS
from engine.tasks.conduct.wash import wash_trading
from engine.tasks.histories import Histories

__all__ = ["Flag", "codes", "conduct"]


def conduct(task: Task, exchange: Exchange, participant: str, histories: Histories, typical: int) -> tuple[Flag, ...]:
    """`typical` is the size of a typical order in this symbol. Nobody is flagged before they have a fill."""
    view = exchange.view(participant)
    if not view.fills:
        return ()
    large_size = LARGE_IN_TYPICAL_ORDERS * typical
    flags = (
        wash_trading(view.fills, exchange.record.fill_numbers[participant]),
        spoofing("buy", task, view, histories, large_size),
        spoofing("sell", task, view, histories, large_size),
        marking_the_close("buy", task, view, histories),
        marking_the_close("sell", task, view, histories),
        odd_lots_at_own_quote(view, histories),
        order_cut_into_odd_lots(view, large_size),
    )
    return tuple(flag for flag in flags if flag)
