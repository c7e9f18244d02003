"""What is in view: one symbol, as the Trainer view or the Trader view may know it."""

from collections.abc import Callable
from functools import partial
from typing import Literal

from PySide6.QtCore import QObject, Signal

from engine.analysis.order_names import OrderNames
from engine.analysis.preview import call_to_come
from engine.analysis.seat_names import SeatNames
from engine.analysis.viewpoint import Viewpoint
from engine.analysis.working import Working
from engine.auction.call import Call
from engine.exchange.exchange import Exchange
from engine.exchange.public import PublicView
from engine.picture.book import BookPicture
from engine.picture.live_book import has_indicative_prices, live_book
from engine.picture.published_book import published_book
from engine.picture.staging import Staging
from engine.tasks.session import Session
from gui.controller.confirmation import Confirmation
from gui.controller.focus import Focus

Topic = Literal["call", "message", "own", "book", "outcome"]  # what several panels show at once


class Shown(QObject):
    call_changed = Signal()  # a panel has read a newer call than the others show

    def __init__(
        self, session: Session, focus: Focus, confirmation: Confirmation, refresh: Callable[[], None], parent: QObject
    ) -> None:
        super().__init__(parent)
        self._session = session
        self._focus = focus
        self._confirmation = confirmation
        self._refresh = refresh
        self._symbol = session.run.symbols[0]
        session.run.watch(self._symbol)
        self._names = SeatNames()
        self._projects_class = False
        self._holds_answer = False
        self._viewpoint: Viewpoint | None = None
        self._call_read: Call | None = None
        self._call_made: Call | None = None
        self._calls_read = 0

    # What panels read

    @property
    def symbol(self) -> str:
        return self._symbol

    @property
    def trainer(self) -> bool:
        return not self._session.viewer.public

    @property
    def projects_class(self) -> bool:
        """The run is that of a class which the window is hosting."""
        return self._projects_class

    @property
    def holds_answer(self) -> bool:
        """A lesson's question is open, and the hidden book or the call could give its answer away."""
        return self._holds_answer

    @property
    def sees_hidden_now(self) -> bool:
        """Whether a panel that is otherwise public may show the hidden book as it stands."""
        return self.trainer and not self._holds_answer

    @property
    def names(self) -> SeatNames:
        """The names of a class's seats."""
        return self._names

    @property
    def order_names(self) -> OrderNames:
        """Orders' ids with their senders, as far as this view may know them."""
        return OrderNames(self._names, self.viewpoint.order)

    @property
    def viewpoint(self) -> Viewpoint:
        """The chosen symbol as this view may know it. Another run, symbol or view gives another object."""
        viewer = self._session.viewer
        if self._viewpoint is None or self._viewpoint.viewer != viewer:
            self._viewpoint = Viewpoint(self._session.run, self._symbol, viewer)
            self._focus.drop_preview()
        return self._viewpoint

    @property
    def view(self) -> PublicView:
        return self.viewpoint.view

    @property
    def exchange(self) -> Exchange | None:
        """The exchange, with all that is hidden, or None in the Trader view."""
        return self.viewpoint.exchange

    @property
    def call(self) -> Call | None:
        """The call that ran; before it, in the Trainer view only, the call if it ran now."""
        return self._read_call()

    @property
    def working(self) -> Working | None:
        self._read_call()  # which brings the other panels that show it into step
        return self.viewpoint.working(self._focus.subject)

    # The auction's picture

    @property
    def book_shows_call(self) -> bool:
        """With no near and far prices to show, the closing book marks where the call would close now."""
        exchange = self.exchange
        if exchange is None or self._holds_answer:
            return False
        return call_to_come(exchange) and not has_indicative_prices(exchange)

    @property
    def closing_book(self) -> BookPicture:
        exchange = self.exchange
        if exchange is None or self._holds_answer:
            return published_book(self.view)
        call = self.call if self.book_shows_call else None
        return live_book(exchange, self.viewpoint.viewer.participant, call, self._names.by_seat)

    @property
    def staging(self) -> Staging | None:
        """The call that ran; in an extension and the Trainer view, the one that was put off."""
        if self._holds_answer and self.view.close is None:
            return None
        shows_names = self.trainer or self._projects_class
        return self.viewpoint.staging(self._names.by_seat if shows_names else {})

    # Keeping panels in step

    def make_call(self) -> bool:
        """Works the call out ahead of its panels. True if that took work."""
        before = self._call_made
        self._call_made = self.viewpoint.call
        return self._call_made is not before

    def versions(self) -> dict[Topic, object]:
        """Returns a value for each topic. When it changes, the panels that show the topic must be redrawn together."""
        view = self.view
        return {
            "call": (self._calls_read, view.close),
            "message": (view.message, view.close),
            "book": self._book_version(view),
            "outcome": (view.delayed, view.close, view.official),
            "own": (len(view.fills), len(view.orders), self._session.run.commands),
        }

    def _book_version(self, view: PublicView) -> object:
        """What the ladder shows at every frame, and the Trainer's closing book shows too."""
        exchange = self.exchange
        if exchange is None:
            return None
        return view.reference, view.last_sale, *exchange.closing.market.values()

    def _read_call(self) -> Call | None:
        call = self.viewpoint.call
        if call is not self._call_read:
            self._call_read = call
            self._call_made = call
            self._calls_read += 1
            self.call_changed.emit()
        return call

    # Changing it

    def begin_run(self, symbol: str | None, names: SeatNames) -> None:
        """It shows `symbol`, or else the same symbol as before, or else the new run's first."""
        run = self._session.run
        if symbol and symbol in run.instruments:
            self._symbol = symbol
        elif self._symbol not in run.instruments:
            self._symbol = run.symbols[0]
        run.watch(self._symbol)  # now, while little of it would have to be played again
        self._names = names
        self._projects_class = False
        self._holds_answer = False
        self._viewpoint = None
        self._focus.leave_symbol()

    def show_symbol(self, symbol: str) -> None:
        if symbol != self._symbol:
            self._symbol = symbol
            self._viewpoint = None
            self._focus.leave_symbol()
            self._refresh()

    def hold_answer(self, held: bool) -> None:
        self._holds_answer = held

    def set_names(self, names: SeatNames) -> None:
        """Takes the seats' names of the class that the window is hosting."""
        self._projects_class = True
        if names != self._names:
            self._names = names
            if self.trainer:  # the Trader view names nobody
                self._refresh()

    def set_trainer(self, trainer: bool) -> None:
        if trainer and not self.trainer:
            self._confirmation.take("hidden", partial(self._change_view, True))
        else:
            self._change_view(trainer)

    def _change_view(self, trainer: bool) -> None:
        was_trainer = self.trainer
        self._session.show_hidden(trainer)
        if self.trainer != was_trainer:
            self._deselect_unknown_order()
        self._refresh()

    def _deselect_unknown_order(self) -> None:
        """The two views have different names for other people's orders."""
        selection = self._focus.selection
        if selection and selection.kind == "order" and not self.viewpoint.order(selection.value):
            self._focus.deselect()
