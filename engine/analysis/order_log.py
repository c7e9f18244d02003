"""The orders that a viewer may list, with each rejection among them, read from the events a few at a time."""

from engine.analysis.viewer import Viewer
from engine.exchange.exchange import Exchange
from engine.model.events import Accepted, Cancelled, Rejected
from engine.model.reasons import Reason

OrderRow = Accepted | Rejected


class OrderLog:
    def __init__(self, exchange: Exchange, viewer: Viewer) -> None:
        self.own: list[OrderRow] = []
        self.everybodys: list[OrderRow] = []  # empty in public
        self.removed: dict[str, Reason] = {}  # why shares last left each of those orders
        self._exchange = exchange
        self._viewer = viewer
        self._events_read = 0

    def catch_up(self) -> "OrderLog":
        exchange = self._exchange
        viewer = self._viewer
        for event in exchange.events[self._events_read :]:
            if type(event) is Accepted:
                self._add(event, viewer.owns(event.order))
            elif type(event) is Rejected:
                self._add(event, viewer.is_concerned(exchange, event.command))
            elif type(event) is Cancelled and (not viewer.public or viewer.owns_id(exchange, event.id)):
                self.removed[event.id] = event.reason
        self._events_read = len(exchange.events)
        return self

    def _add(self, row: OrderRow, own: bool) -> None:
        if own:
            self.own.append(row)
        if not self._viewer.public:
            self.everybodys.append(row)
