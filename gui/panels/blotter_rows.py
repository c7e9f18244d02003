"""The blotter's rows, and what their cells say. Rows are the exchange's own events, newest first."""

from collections.abc import Sequence
from operator import attrgetter
from typing import Any

from engine.analysis.explaining.misses import Miss
from engine.analysis.explaining.results import CallResults
from engine.analysis.order_log import OrderRow
from engine.analysis.order_names import with_sender
from engine.analysis.standing import standing
from engine.auction.call import Call
from engine.book.record import Fill, Print
from engine.model.commands import CLOSING_TYPES, PEG_TYPES, Amend, Cancel, NewOrder
from engine.model.events import Accepted, Rejected, Trade
from engine.model.orders import OrderState
from engine.model.prices import Price
from engine.words import formats, say
from gui.controller import Controller
from gui.panels.order_words import average, outlook, side_name, terms_text, tiers_text
from gui.theme import theme


class BlotterRows:
    def __init__(self, controller: Controller) -> None:
        self._controller = controller
        self._viewpoint = controller.shown.viewpoint
        self._call: Call | None = None
        self._statuses: dict[str, str] = {}  # of one's own orders, by id
        self._own_results: CallResults | None = None
        self._all_results: CallResults | None = None

    def catch_up(self, *, with_call: bool) -> None:
        """Takes the present view and call. Cells are worded from these later, when they are painted."""
        self._viewpoint = self._controller.shown.viewpoint
        self._call = self._controller.shown.call if with_call else None
        self._statuses.clear()
        if not self._viewpoint.call_has_run:
            self._own_results = None
            self._all_results = None

    def of(self, tab: str) -> Sequence[Any]:
        viewpoint = self._viewpoint
        if tab == "mine":
            return viewpoint.log.own[::-1] if viewpoint.has_sent else []
        if tab == "orders":
            return viewpoint.log.everybodys[::-1]
        if tab == "messages":
            return viewpoint.view.messages[::-1]
        if viewpoint.exchange:
            return viewpoint.exchange.record.trades[::-1]
        return self._tape()[::-1]

    def _tape(self) -> Sequence[Print | Fill]:
        """Returns the public tape, with the user's own fills that are kept off it."""
        view = self._viewpoint.view
        suppressed = [fill for fill in view.fills if fill.suppressed]
        if not suppressed:
            return view.tape
        lines: list[Print | Fill] = [*view.tape, *suppressed]
        return sorted(lines, key=attrgetter("time"))

    # An order's cells

    def _state(self, row: OrderRow) -> OrderState | None:
        return self._viewpoint.order(row.order.id) if isinstance(row, Accepted) else None

    def _order(self, row: OrderRow) -> NewOrder | None:
        """The order that a row is about, if there is one."""
        if isinstance(row, Accepted):
            return row.order
        if isinstance(row.command, NewOrder):
            return row.command
        order = self._viewpoint.order(row.command.id) if isinstance(row.command, Cancel | Amend) else None
        return order.request if order else None

    def id(self, row: OrderRow) -> str:
        shown = self._controller.shown
        request = row.order if isinstance(row, Accepted) else row.command
        if isinstance(request, NewOrder) and not shown.names.owner(request.id):
            return with_sender(request.id, request.owner)  # even if it was rejected, and so is in no book
        return shown.order_names.order(request.id)

    def side(self, row: OrderRow) -> str | None:
        order = self._order(row)
        return side_name(order) if order else None

    def side_hue(self, row: OrderRow) -> str | None:
        order = self._order(row)
        return theme().side(order.side) if order else None

    def broker(self, row: OrderRow) -> str | None:
        order = self._order(row)
        return order.broker if order else None

    def type(self, row: OrderRow) -> str:
        command = row.order if isinstance(row, Accepted) else row.command
        if not isinstance(command, NewOrder):
            return say(f"blotter.action.{command.action}")
        name = say(f"term.type.{command.type}")
        terms = terms_text(command.terms)
        return f"{name} ({terms})" if terms else name

    def size(self, row: OrderRow) -> int | None:
        if isinstance(row, Rejected):
            return getattr(row.command, "qty", None)
        order = self._state(row)
        return order.size if order else None

    def limit(self, row: OrderRow) -> Price | None:
        """An order that was sent with no price shows one only while it rests."""
        if isinstance(row, Rejected):
            return getattr(row.command, "price", None)
        order = self._state(row)
        if order and (order.status == "open" or order.request.price):
            return order.limit
        return None

    def status_hue(self, row: OrderRow) -> str | None:
        order = self._state(row)
        if order is None:
            return theme().error
        if order.status == "open":
            return theme().freeze if order.pegged else None
        return theme().filled if order.filled else theme().muted

    def short_status(self, row: OrderRow) -> str:
        if isinstance(row, Rejected):
            return say("order.rejected", reason=self._controller.shown.order_names.in_words(row.reason.phrase))
        order = self._state(row)
        if order is None:  # it is painted between a rewind and the next refresh
            return ""
        status = say(f"term.status.{order.status}")
        if order.filled and order.status != "filled":
            status = say(f"blotter.part.{order.status}", qty=order.filled, size=order.size)
        reason = self._viewpoint.log.removed.get(row.order.id)
        if order.status == "expired" and (miss := self._miss(order)):
            return say("order.because", status=status, reason=miss.brief)
        if reason is None or reason.code == "requested":
            return status
        because = self._controller.shown.order_names.in_words(self._viewpoint.named(reason.phrase))
        return say("order.because", status=status, reason=because)

    def full_status(self, row: OrderRow) -> str:
        """Returns the order's status with its fills and their tiers, or with how it would fare in the call."""
        order = self._state(row)
        if order is None:
            return self.short_status(row)
        id = order.request.id
        if id not in self._statuses:
            self._statuses[id] = self._open_status(order) if order.open else self._final_status(row, order)
        return self._statuses[id]

    def _final_status(self, row: OrderRow, order: OrderState) -> str:
        if not order.filled:
            return self.short_status(row)
        text = self._fills_text(order)
        if order.status == "filled":
            return text
        text += "; " + say(f"order.rest_{order.status}")
        if order.status == "expired" and (miss := self._miss(order)):
            return say("order.because", status=text, reason=miss.brief)
        return text

    def _fills_text(self, order: OrderState) -> str:
        text = say("order.filled", qty=order.filled, price=average(order))
        call = self._call if self._viewpoint.call_has_run else None
        if call and (tiers := call.fills.get(order.request.id)):
            text += " " + tiers_text(tiers)
        return say("order.worth", fills=text, value=formats.amount(order.value))

    def _open_status(self, order: OrderState) -> str:
        request = order.request
        price = self._viewpoint.executable_price(request.id)
        parts = []
        if order.filled:
            parts.append(self._fills_text(order))
        if order.pegged or request.type in PEG_TYPES:
            parts.append(say("order.pegged" if price else "order.peg_waits", price=price))
        elif request.type not in CLOSING_TYPES:
            parts.append(say("order.open", qty=order.open))
        call = None if self._viewpoint.call_has_run else self._call
        if call and request.type not in PEG_TYPES:
            mine = standing(call, request.side, request.id)
            if mine.filled or request.type in CLOSING_TYPES:
                parts.append(outlook(order, mine, call))
        if miss := self._miss(order):
            parts.append(say("order.missed_call", cause=miss.brief))
        return " · ".join(parts) or say("order.waiting")

    def short_status_tip(self, row: OrderRow) -> str:
        order = self._state(row)
        miss = self._miss(order) if order else None
        status = self.short_status(row)
        return say("order.explained", status=status, why=miss.sentence) if miss else status

    def full_status_tip(self, row: OrderRow) -> str:
        """Returns the full status, with what decided the order's tiers and the whole cause of a miss."""
        status = self.full_status(row)
        order = self._state(row)
        results = self._results_for(order) if order else None
        if order and results and (in_call := results.orders.get(order.request.id)):
            return say("order.explained", status=status, why=results.told_to_owner(in_call))
        return status

    def _miss(self, order: OrderState) -> Miss | None:
        results = self._results_for(order)
        return results.miss(order.request.id) if results else None

    def _results_for(self, order: OrderState) -> CallResults | None:
        """Returns the call's results, or None before it.

        The user's few orders are worked out apart from the many others.
        """
        viewpoint = self._viewpoint
        call = viewpoint.call if viewpoint.call_has_run else None
        if call is None:
            return None
        if viewpoint.viewer.owns(order.request):
            if self._own_results is None or self._own_results.call is not call:
                self._own_results = CallResults(call, viewpoint.viewer.owns)
            return self._own_results
        if self._all_results is None or self._all_results.call is not call:
            self._all_results = CallResults(call, lambda _: True)
        return self._all_results

    # A trade's cells

    def party(self, id: str | None) -> str:
        order = None if id is None else self._viewpoint.order(id)
        if order is None:
            return say("blotter.dealer")
        if self._viewpoint.viewer.owns(order.request):
            return say("blotter.yours", id=id)
        return self._controller.shown.order_names.order(order.request.id)

    def trade_note(self, trade: Trade) -> str:
        notes = [say("blotter.tier", tier=trade.tier) if trade.tier else say(f"term.trade_kind.{trade.kind}")]
        if trade.suppressed:
            notes.append(say("blotter.suppressed"))
        exchange = self._viewpoint.exchange
        if exchange and trade.number in exchange.record.busted:
            notes.append(say("blotter.busted"))
        return " · ".join(notes)
