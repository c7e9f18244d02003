"""The user's commands: sending them, taking them back, and handing an order to the ticket."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from PySide6.QtCore import QObject, Signal

from engine.analysis.viewpoint import Viewpoint
from engine.model.commands import Cancel, Side
from engine.model.events import Event
from engine.model.phrases import Phrase
from engine.model.prices import Price
from engine.simulation.run import Run
from engine.simulation.state import Action
from engine.tasks.session import Session
from engine.teaching.what_if import take_out
from gui.controller.shown import Shown


class TicketFill(NamedTuple):
    """A click on the ladder. With no price it is on the MOC row."""

    side: Side
    closing: bool  # in the MOC book's column
    price: Price | None
    send: bool = False


class Commands(QObject):
    sent = Signal(object, object)  # the user's Action, and the events of it that this view may know
    refused = Signal(object)  # the Phrase for a command that did not reach the exchange
    barred = Signal(object)  # the Phrase for why commands may not be taken out now
    branched = Signal()  # a command was sent in the past, and the old branch is kept
    left_branch = Signal()  # the run now has other commands, and may stand at another time
    took_out = Signal()  # some of the user's commands were taken out of the run, and the old branch is kept
    ticket_filled = Signal(object)  # a TicketFill
    amend_requested = Signal(str)  # an order's id

    def __init__(self, session: Session, shown: Shown, refresh: Callable[[], None], parent: QObject) -> None:
        super().__init__(parent)
        self._session = session
        self._shown = shown
        self._refresh = refresh

    # Sending

    def refusal(self, action: Action) -> Phrase | None:
        return self._session.refusal(action)

    def send(self, action: Action) -> Sequence[Event] | None:
        """Carries out the user's command now. None if it was refused, so that it never reached the exchange."""
        return self.send_all([action])[0]

    def send_all(self, actions: Iterable[Action]) -> list[Sequence[Event] | None]:
        """Sends the actions with one redraw. Each is sent before the next is read from `actions`."""
        branches_before = len(self._run.left_behind)
        outcomes = [self._send(action) for action in actions]
        if any(events is not None for events in outcomes):
            self._refresh()
        if len(self._run.left_behind) > branches_before:
            self.branched.emit()
        return outcomes

    def cancel(self, ids: Iterable[str]) -> None:
        """Cancels these orders in the symbol on show. Protected ones go last, so the ticket shows their refusal."""
        viewpoint = self._shown.viewpoint

        def is_protected(cancel: Cancel) -> bool:
            return viewpoint.check(cancel) is not None

        cancels = [Cancel(self._run.time, viewpoint.symbol, id) for id in ids]
        cancels.sort(key=is_protected)
        self.send_all(cancels)

    def cancel_all(self) -> None:
        self.cancel(self._shown.view.orders)

    def _send(self, action: Action) -> Sequence[Event] | None:
        outcome = self._session.send(action)
        if isinstance(outcome, Phrase):
            self.refused.emit(outcome)
            return None
        viewpoint = self._shown.viewpoint
        if action.symbol != viewpoint.symbol:
            viewpoint = Viewpoint(self._run, action.symbol, viewpoint.viewer)
        events = viewpoint.own_events(outcome)
        self.sent.emit(self._run.commands[-1], events)
        return events

    # The ticket

    def fill_ticket(self, fill: TicketFill) -> None:
        self.ticket_filled.emit(fill)

    def ask_to_amend(self, id: str) -> None:
        self.amend_requested.emit(id)

    # Taking back

    @property
    def can_undo_branch(self) -> bool:
        return bool(self._run.left_behind) and self._session.may("rewind")

    def undo_branch(self) -> None:
        if self.can_undo_branch:
            self._run.undo_branch()
            self.left_branch.emit()

    def take_out(self, moves: Iterable[Action]) -> None:
        """Replays the day as if these commands had never been sent. The branch that has them is kept."""
        if barred := self._session.bar("rewind") or self._session.bar("direct"):
            self.barred.emit(barred)
        elif take_out(self._run, moves):
            self.left_branch.emit()
            self.took_out.emit()

    def return_to_exam(self) -> None:
        self._session.return_to_exam()
        self.left_branch.emit()

    @property
    def _run(self) -> Run:
        return self._session.run
