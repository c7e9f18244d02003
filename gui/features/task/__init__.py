"""Rehearsing by hand: the task, the position, hotkeys, cut-off warnings, the scorecard, exams and the class ranking."""

from functools import partial
from importlib import import_module
from typing import TYPE_CHECKING

from gui.features.task.cut_offs import CutOffs
from gui.features.task.session import Session

if TYPE_CHECKING:
    from gui.controller import Controller
    from gui.panels.base import Panel
    from gui.shell.window import Window


def install(window: "Window") -> Session:
    session, controller, add = Session(window), window.controller, window.menus.add
    CutOffs(window, session)

    def make(module: str, name: str, controller: "Controller") -> "Panel":
        panel: Panel = getattr(import_module(f"gui.features.task.{module}"), name)(controller, session)
        return panel

    window.add_panel("position", "trade.position", partial(make, "position", "PositionPanel"), beside="curves")
    window.add_panel("scorecard", "trade.scorecard", partial(make, "scorecard", "Scorecard"))
    window.add_panel("ranking", "trade.ranking", partial(make, "ranking", "Ranking"))

    def can_start() -> bool:
        return session.task is not None and not controller.locked

    add("trade", "trade.buy", lambda: window.show_panel("ticket").choose_side("buy"), "F2", rank=1)
    add("trade", "trade.sell", lambda: window.show_panel("ticket").choose_side("sell"), "F3", rank=2)
    for number, type in enumerate(("moc", "loc", "limit", "market"), 1):
        add(
            "trade",
            f"trade.type.{type}",
            partial(lambda type: window.show_panel("ticket").choose_type(type), type),
            f"Alt+{number}",
            rank=3,
        )
    add("trade", "trade.arm", lambda: window.show_panel("ladder").arm.click(), "F4", rank=4)
    add("trade", "trade.cancel_all", controller.cancel_all, "Ctrl+K", rank=5)
    add("trade", "trade.start", session.start_task, rank=10, enabled=can_start)
    add("trade", "trade.exam.start", session.ask_for_exam, rank=11, enabled=can_start)
    add("trade", "trade.exam.give_up", session.give_up, rank=12, enabled=lambda: controller.locked)
    add(
        "teach",
        "trade.rank_class",
        lambda: window.show_panel("ranking").choose_folder(),
        rank=80,
        enabled=lambda: not controller.locked,
    )
    return session
