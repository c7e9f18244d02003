"""Taking the window's present moment as a stop."""

from collections.abc import Callable

from engine.files.stories.story import MOST_PANELS, PANELS, PANELS_OF_EVERY_SYMBOL, PanelName, Stop, TicketOrder
from engine.model.commands import NewOrder
from engine.model.phrases import Phrase, phrase
from engine.teaching.stories.making import keep_run, why_text
from gui.shell.window import Window
from gui.widgets.fields import BadField
from gui.widgets.job import Progress

_FOR_AN_EMPTY_STAGE: tuple[PanelName, ...] = ("message", "chart")


def why_not_now(window: Window) -> Phrase | None:
    """A stop carries the whole day, and whoever tells it can step out and see it all."""
    session = window.session
    if barred := session.bar("see_seed") or session.bar("save") or session.bar("leave"):
        return barred
    if session.mode == "lesson" or window.controller.shown.holds_answer:
        return phrase("story.not_in_lesson")
    return None


def take_moment(window: Window) -> Callable[[Progress], Stop]:
    """Notes what is on show, and returns the slow work that makes a stop of it, for another thread."""
    session = window.session
    shown = window.controller.shown
    panels = _panels_in_view(window)
    symbol = shown.symbol
    time = session.run.time
    trainer = shown.trainer
    ticket = _written_order(window) if "ticket" in panels else None
    why = why_text(window.controller.focus.selection)
    needs_every_symbol = not PANELS_OF_EVERY_SYMBOL.isdisjoint(panels)
    run = session.run.copy() if needs_every_symbol else session.run.alone(symbol)
    free_play = bool(run.scenario.task) and not session.task_started

    def make_stop(progress: Progress) -> Stop:
        kept = keep_run(run, free_play=free_play, progress=progress)
        return Stop(kept, symbol, time, time, panels, trainer=trainer, ticket=ticket, why=why)

    return make_stop


def _panels_in_view(window: Window) -> tuple[PanelName, ...]:
    """Returns them row by row, from left to right."""
    docks = {name: window.stage.dock_named(name) for name in PANELS}
    in_view = [name for name in PANELS if docks[name].in_view]
    in_view.sort(key=lambda name: (docks[name].y(), docks[name].x()))
    return tuple(in_view[:MOST_PANELS]) or _FOR_AN_EMPTY_STAGE


def _written_order(window: Window) -> TicketOrder | None:
    try:
        command = window.first_screen.ticket.panel.command()
    except BadField:
        return None
    return TicketOrder.of(command) if isinstance(command, NewOrder) and command.qty > 0 else None
