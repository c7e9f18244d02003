"""A closing order flies from the ticket to its place on the closing book."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QEasingCurve, QObject, QPoint, QPropertyAnimation, QRect, QRectF, Qt, QTimer
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from engine.model.commands import CLOSING_TYPES, NewOrder
from engine.model.events import Accepted, Event
from engine.simulation.state import Action
from engine.words import formats
from gui.controller import Controller
from gui.shell.first_screen import FirstScreen
from gui.theme import px, theme
from gui.widgets.auction.ink import Ink, Type

_FLIGHT_MS = 520
_TAKE_OFF_WIDTH = 110


class FlyingOrder(QWidget):
    def __init__(self, window: QWidget, qty: int) -> None:
        super().__init__(window)
        self._text = formats.qty(qty)
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)

    def paintEvent(self, event: QPaintEvent, /) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            ink = Ink(painter, theme(), unit=px(100) / 100)  # the window's scale of type
            ink.block(QRectF(self.rect()), theme().text)
            ink.write(QRectF(self.rect()), self._text, type=Type(13, theme().panel, bold=True))


class Flights(QObject):
    def __init__(self, window: QWidget, controller: Controller, first_screen: FirstScreen) -> None:
        super().__init__(window)
        self._window = window
        self._controller = controller
        self._screen = first_screen
        controller.commands.sent.connect(self._fly_if_accepted)

    def _fly_if_accepted(self, action: Action, events: Sequence[Event]) -> None:
        if not isinstance(action, NewOrder) or action.type not in CLOSING_TYPES:
            return
        was_accepted = any(isinstance(event, Accepted) for event in events)
        if was_accepted and self._can_fly:
            QTimer.singleShot(0, self, partial(self._take_off, action))  # once the book has been redrawn with it

    @property
    def _can_fly(self) -> bool:
        """Whether motion is on, both panels are in view, and the ticket itself is sending, not a strategy or a wave."""
        screen = self._screen
        ends_on_show = all(dock.in_view and not dock.isFloating() for dock in (screen.ticket, screen.message))
        from_ticket = ends_on_show and screen.ticket.panel.is_sending
        return self._controller.clock.motion and from_ticket

    def _take_off(self, order: NewOrder) -> None:
        picture = self._screen.message.panel.picture
        place = picture.place_of(order.id) if picture.isVisible() else None
        if place is None:
            return
        send_button = self._screen.ticket.panel.send_button
        start = QRect(0, 0, px(_TAKE_OFF_WIDTH), send_button.height())
        start.moveCenter(send_button.mapTo(self._window, send_button.rect().center()))
        flying = FlyingOrder(self._window, order.qty)
        flying.setGeometry(start)
        flying.show()
        picture.set_in_flight(order.id, flying=True)
        flight = QPropertyAnimation(flying, b"geometry", flying)
        flight.setDuration(_FLIGHT_MS)
        flight.setEasingCurve(QEasingCurve.Type.InOutCubic)
        flight.setEndValue(place.toRect().translated(picture.mapTo(self._window, QPoint())))
        flight.finished.connect(partial(self._land, flying, order.id))
        flight.start()

    def _land(self, flying: FlyingOrder, id: str) -> None:
        self._screen.message.panel.picture.set_in_flight(id, flying=False)
        flying.hide()
        flying.deleteLater()
