"""The blotter's rows and columns. Rows are the exchange's own events, newest first."""

from collections.abc import Sequence
from operator import attrgetter
from typing import Any

from engine.analysis.order_log import OrderRow
from engine.analysis.standing import standing
from engine.auction.call import Call
from engine.book.record import Fill, Print
from engine.files.tables.export import Kind
from engine.model.commands import CLOSING_TYPES, PEG_TYPES, Amend, Cancel, NewOrder
from engine.model.events import Accepted, Rejected, Trade
from engine.model.orders import OrderState
from engine.words import formats, say
from gui.controller import Controller
from gui.panels.order_words import average, outlook, side_name, terms_text, tiers_text
from gui.theme import theme
from gui.widgets.columns import Column


def _column(key: str, value: Any, kind: Kind = "text", hue: Any = None) -> Column:
    return Column(say(f"blotter.column.{key}"), value, kind, hue)


def _field(name: str, kind: Kind) -> Column:
    title = say(f"message.field.{name}")
    tooltip = say(f"message.tip.{name}")
    always = name in ("reference", "qty")
    return Column(
        title, lambda message: getattr(message, name) if always or message.full else None, kind, None, tooltip
    )


class BlotterRows:
    def __init__(self, controller: Controller) -> None:
        self._controller = controller
        self._viewpoint = controller.shown.viewpoint
        self._call: Call | None = None
        self._statuses: dict[str, str] = {}

    def catch_up(self, *, with_call: bool) -> None:
        """Cells are worded when they are painted, from the call as it was here."""
        self._viewpoint = self._controller.shown.viewpoint
        self._call = self._controller.shown.call if with_call else None
        self._statuses.clear()

    def of(self, tab: str) -> Sequence[Any]:
        viewpoint = self._viewpoint
        view = viewpoint.view
        exchange = viewpoint.exchange
        if tab == "messages":
            return view.messages[::-1]
        if tab == "trades":
            if exchange:
                return exchange.record.trades[::-1]
            own_suppressed = [fill for fill in view.fills if fill.suppressed]
            tape = sorted([*view.tape, *own_suppressed], key=attrgetter("time")) if own_suppressed else view.tape
            return tape[::-1]
        if tab == "mine":
            return viewpoint.log.own[::-1] if viewpoint.has_sent else []
        return viewpoint.log.everybodys[::-1]

    def _name(self, id: str) -> str:
        return self._controller.shown.names.order(id)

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

    def order_columns(self, *, mine: bool) -> list[Column]:
        def of_order(read: Any) -> Any:
            return lambda row: read(order) if (order := self._order(row)) else None

        def limit(row: OrderRow) -> int | None:
            order = self._state(row)
            if order:
                return order.limit if order.status == "open" or order.request.price else None
            return getattr(row.command, "price", None) if isinstance(row, Rejected) else None

        def size(row: OrderRow) -> int | None:
            order = self._state(row)
            return order.size if order else getattr(row.command, "qty", None) if isinstance(row, Rejected) else None

        def type_name(row: OrderRow) -> str:
            if isinstance(row, Rejected) and not isinstance(row.command, NewOrder):
                return say(f"blotter.action.{row.command.action}")
            order = row.order if isinstance(row, Accepted) else row.command
            assert isinstance(order, NewOrder)
            name = say(f"term.type.{order.type}")
            terms = terms_text(order.terms)
            return f"{name} ({terms})" if terms else name

        return [
            _column("time", attrgetter("time"), "time"),
            _column("id", lambda row: self._name(row.order.id if isinstance(row, Accepted) else row.command.id)),
            _column("side", of_order(side_name), hue=of_order(lambda order: theme().side(order.side))),
            _column("type", type_name),
            _column("qty", size, "qty"),
            _column("limit", limit, "price"),
            *([] if mine else [_column("broker", of_order(attrgetter("broker")))]),
            _column("status", self._status if mine else self._short_status, hue=self._status_hue),
        ]

    def _status_hue(self, row: OrderRow) -> str | None:
        t = theme()
        order = self._state(row)
        if order is None:
            return t.error
        if order.status == "open":
            return t.freeze if order.pegged else None
        return t.filled if order.filled else t.muted

    def _short_status(self, row: OrderRow) -> str:
        if isinstance(row, Rejected):
            return say("order.rejected", reason=self._controller.shown.names.in_words(row.reason.phrase))
        order = self._state(row)
        if order is None:  # it is painted between a rewind and the next refresh
            return ""
        status = say(f"term.status.{order.status}")
        if order.filled and order.status != "filled":
            status = say(f"blotter.part.{order.status}", qty=order.filled, size=order.size)
        reason = self._viewpoint.log.removed.get(row.order.id)
        if reason is None or reason.code == "requested":
            return status
        because = self._controller.shown.names.in_words(self._viewpoint.named(reason.phrase))
        return say("order.because", status=status, reason=because)

    def _status(self, row: OrderRow) -> str:
        order = self._state(row)
        if order is None:
            return self._short_status(row)
        id = order.request.id
        if id not in self._statuses:
            self._statuses[id] = self._open_status(order) if order.open else self._final_status(row, order)
        return self._statuses[id]

    def _final_status(self, row: OrderRow, order: OrderState) -> str:
        if not order.filled:
            return self._short_status(row)
        text = say("order.filled", qty=order.filled, price=average(order))
        call = self._call if self._viewpoint.call_has_run else None
        if call and (tiers := call.fills.get(order.request.id)):
            text += " " + tiers_text(tiers)
        return text if order.status == "filled" else f"{text}; {say(f'order.rest_{order.status}')}"

    def _open_status(self, order: OrderState) -> str:
        request = order.request
        price = self._viewpoint.executable_price(request.id)
        parts = []
        if order.filled:
            parts.append(say("order.filled", qty=order.filled, price=average(order)))
        if order.pegged or request.type in PEG_TYPES:
            parts.append(say("order.pegged" if price else "order.peg_waits", price=price))
        elif request.type not in CLOSING_TYPES:
            parts.append(say("order.open", qty=order.open))
        call = None if self._viewpoint.call_has_run else self._call
        if call and request.type not in PEG_TYPES:
            mine = standing(call, request.side, request.id)
            if mine.filled or request.type in CLOSING_TYPES:
                parts.append(outlook(order, mine, call))
        return " · ".join(parts) or say("order.waiting")

    def trade_columns(self) -> list[Column]:
        def party(id: str | None) -> str:
            order = self._viewpoint.order(id) if id is not None else None
            if order is None:
                return say("blotter.dealer")
            mine = self._viewpoint.viewer.owns(order.request)
            return say("blotter.yours", id=id) if mine else self._name(order.request.id)

        def note(trade: Trade) -> str:
            notes = [say("blotter.tier", tier=trade.tier) if trade.tier else say(f"term.trade_kind.{trade.kind}")]
            notes += [say("blotter.suppressed")] * trade.suppressed
            exchange = self._viewpoint.exchange
            return " · ".join(
                notes + [say("blotter.busted")] * bool(exchange and trade.number in exchange.record.busted)
            )

        return [
            _column("time", attrgetter("time"), "time"),
            _column("number", attrgetter("number"), "qty"),
            _column("qty", attrgetter("qty"), "qty"),
            _column("price", attrgetter("price"), "price"),
            _column("buy", lambda trade: party(trade.buy), hue=lambda _: theme().buy),
            _column("sell", lambda trade: party(trade.sell), hue=lambda _: theme().sell),
            _column("note", note, hue=lambda trade: theme().extension if trade.suppressed else None),
        ]

    @staticmethod
    def tape_columns() -> list[Column]:
        def note(line: Print | Fill) -> str:
            if isinstance(line, Fill):
                return f"{say('blotter.yours', id=line.id)} · {say('blotter.suppressed')}"
            return say("blotter.busted") if line.busted else "" if line.sale else say("blotter.no_sale")

        return [
            _column("time", attrgetter("time"), "time"),
            _column("qty", attrgetter("qty"), "qty"),
            _column("price", attrgetter("price"), "price"),
            _column("buy", lambda line: line.buyer if isinstance(line, Print) else None, hue=lambda _: theme().buy),
            _column("sell", lambda line: line.seller if isinstance(line, Print) else None, hue=lambda _: theme().sell),
            _column("note", note),
        ]

    @staticmethod
    def message_columns() -> list[Column]:
        def side(name: str) -> Column:
            return Column(
                say(f"message.field.{name}"),
                lambda message: say(f"term.side.{value}") if (value := getattr(message, name)) else formats.BLANK,
                hue=lambda message: theme().side(getattr(message, name)),
            )

        return [
            _column("time", attrgetter("time"), "time"),
            side("side"),
            _field("qty", "qty"),
            _field("reference", "price"),
            _field("near", "price"),
            _field("far", "price"),
            _field("variation", "percent"),
            _field("paired", "qty"),
            side("market_side"),
            _field("market_qty", "qty"),
        ]
