"""Rehearsing by hand: the task, the position, hotkeys, cut-off warnings, the scorecard, exams and the class ranking."""

from functools import partial
from typing import TYPE_CHECKING

from engine.model.commands import OrderType, Side
from gui.controller import Controller
from gui.features.task.cut_offs import CutOffs
from gui.features.task.trading import Trading
from gui.panels.base import Panel
from gui.shell.window import Window

if TYPE_CHECKING:
    from gui.features.task.ranking import Ranking

_TYPE_KEYS: dict[OrderType, str] = {"moc": "Alt+1", "loc": "Alt+2", "limit": "Alt+3", "market": "Alt+4"}


def install(window: Window) -> Trading:
    trading = Trading(window)
    session = window.session
    add = window.menus.add
    CutOffs(window)

    def position_panel(controller: Controller) -> Panel:
        from gui.features.task.position import PositionPanel

        return PositionPanel(controller, trading)

    def scorecard(controller: Controller) -> Panel:
        from gui.features.task.scorecard import Scorecard

        return Scorecard(controller, trading)

    def ranking(controller: Controller) -> "Ranking":
        from gui.features.task.ranking import Ranking

        return Ranking(controller, window.notices)

    def prepare(side: Side | None = None, type: OrderType | None = None) -> None:
        ticket = window.order_entry()
        ticket.prepare(side=side, type=type)
        ticket.take_focus()

    def has_task() -> bool:
        return session.run.scenario.task is not None

    window.add_panel("position", "trade.position", position_panel, beside="curves")
    window.add_panel("scorecard", "trade.scorecard", scorecard)
    ranked = window.add_panel("ranking", "trade.ranking", ranking)

    add("trade", "trade.buy", lambda: prepare("buy"), "F2", rank=1)
    add("trade", "trade.sell", lambda: prepare("sell"), "F3", rank=2)
    for type, key in _TYPE_KEYS.items():
        add("trade", f"trade.type.{type}", partial(prepare, None, type), key, rank=3)
    add("trade", "trade.arm", window.toggle_arming, "F4", rank=4)
    add("trade", "trade.cancel_all", window.controller.commands.cancel_all, "Ctrl+K", rank=5)
    add("trade", "trade.start", trading.start_task, rank=10, enabled=has_task, needs="leave")
    add("trade", "trade.exam.start", trading.ask_for_exam, rank=11, enabled=has_task, needs="leave")
    add("trade", "trade.exam.give_up", trading.ask_to_give_up, rank=12, enabled=lambda: session.mode == "exam")
    add("teach", "trade.rank_class", lambda: ranked.bring_forward().choose_folder(), rank=80, needs="see_seed")
    return trading
