"""One symbol's exchange. Commands in, events out: it has no clock of its own, so time comes with each call."""

from fractions import Fraction
from heapq import heappop, heappush
from typing import Literal

from engine.auction.call import Auction, Call, run_call
from engine.auction.curves import Band
from engine.auction.imbalance import (
    acceptance_limits,
    closing_band,
    counts_in_message,
    four_field_message,
    ten_field_message,
)
from engine.book.book import Book
from engine.book.crosses import print_cross
from engine.book.ledger import Ledger
from engine.book.matcher import Matcher
from engine.book.refills import Refills
from engine.exchange import closing_call, entry, validity, would_close
from engine.exchange.amends import amend_order
from engine.exchange.closing_book import ClosingBook
from engine.exchange.day import CONTINUOUS_PERIODS, SymbolDay
from engine.exchange.official import official_prices, standing_call_price
from engine.exchange.public import OwnOrders, PublicView, ShownLevels, reference_price
from engine.exchange.snapshots import History, MessageBook, Snapshot
from engine.model.commands import CLOSING_TYPES, PEG_TYPES, SIGN, Amend, Away, Bust, Cancel, Command, NewOrder, Request
from engine.model.events import AwayQuoted, Close, Deferred, Delayed, Event, Imbalance, PeriodStarted, Rejected
from engine.model.orders import Order, OrderState
from engine.model.packing import full_collections_paused, packed
from engine.model.participants import TRAINER, own_id
from engine.model.phrases import PublicText, SentId
from engine.model.prices import FOUR_DECIMALS, Price, round_half_up
from engine.model.reasons import REQUESTED, Reason, because
from engine.model.rulebooks import Instrument, Period, Rulebook
from engine.model.times import END_OF_DAY, Time

_Alarm = Literal["period", "message", "call", "extension_end", "revision", "reading"]
NEVER = END_OF_DAY + 1
_NO_ORDERS = OwnOrders({})
_MOST_DIGITS = 18  # of a trade's number; `int` refuses text of some thousands


class Exchange:
    def __init__(
        self, instrument: Instrument, rules: Rulebook, freeze_at: Time | None = None, refills: Refills | None = None
    ) -> None:
        self.symbol = instrument.symbol
        self.rules = rules
        self.ledger = Ledger(instrument)
        self.record = History()
        self.ledger.record = self.record
        self.book = Book(self.ledger, rules, refills or Refills(instrument.symbol))
        if not rules.modern_close:
            freeze_at = None
        elif not freeze_at:
            freeze_at = rules.freeze_from
        self.day = SymbolDay(instrument, rules, freeze_at, self.book)
        self.matcher = Matcher(self.book)
        self.closing = ClosingBook()
        self._shown = ShownLevels(self.book.bids.shown, self.book.asks.shown)
        self._own_orders: dict[str, OwnOrders] = {}  # by participant
        # A heap, by time and then in the order that they were set. A cancel or an amend here was deferred.
        self._alarms: list[tuple[Time, int, _Alarm | Cancel | Amend]] = []
        self._alarms_set = 0
        self.next_alarm: Time = NEVER  # when the clock next triggers something
        for time in (rules.entry_from, rules.continuous_from, rules.imbalance_from, self.day.freeze_at):
            self._set_alarm(time or 0, "period")  # `freeze_at` is None under rules with no freeze
        if instrument.kind == "equity":
            self._set_alarm(rules.imbalance_from, "message")
        self._set_alarm(rules.call_at, "call")
        self._set_alarm(rules.extension_until, "extension_end")
        self._set_alarm(rules.session_from, "period")
        self._set_alarm(rules.session_until, "revision")

    # Driving it

    def advance(self, time: Time) -> None:
        """Runs what the clock triggers up to and including that instant (2.4)."""
        while self.next_alarm <= time:
            self.ledger.now, _, alarm = heappop(self._alarms)
            self.next_alarm = self._alarms[0][0] if self._alarms else NEVER
            if isinstance(alarm, str):
                self._ring(alarm)
            elif reason := self._change(alarm):
                self._reject(alarm, reason)
        self.ledger.now = time

    def submit(self, command: Command) -> None:
        """Commands must come in time order. One that is refused becomes a Rejected event."""
        if self.next_alarm <= command.time:
            self.advance(command.time)
        self.ledger.now = command.time
        if type(command) is NewOrder:
            reason = self._check_new(command)
            if not reason:
                order = self.ledger.accept(command)
                rested = self.day.period in CONTINUOUS_PERIODS and self.matcher.rest_if_passive(order)
                if not rested:
                    self._enter(order)
        elif type(command) is Cancel or type(command) is Amend:
            reason = self._change(command)
        elif type(command) is Away:
            reason = self._away(command)
        else:
            reason = self._bust(command)
        if reason:
            self._reject(command, reason)

    def start_freeze(self) -> None:
        """Brings the freeze forward to now, if now is within its window."""
        if self.can_start_freeze:
            self.day.freeze_at = self.now
            self._enter_period()

    def keep_readings(self) -> None:
        """Makes `record.readings` collect the price that the call would find, from shortly before the first message."""
        if self.day.instrument.kind == "equity":
            self._read_after(max(0, self.rules.imbalance_from - would_close.LEAD))

    def copy(self) -> "Exchange":
        return Snapshot(self, self.record).restore()

    # Looking at it

    @property
    def now(self) -> Time:
        return self.ledger.now

    @property
    def period(self) -> Period:
        return self.day.period

    @property
    def events(self) -> list[Event]:
        return self.record.events

    @property
    def call(self) -> Call | None:
        """The call that ran; None before it."""
        return self.record.call

    @property
    def can_start_freeze(self) -> bool:
        return self.day.freeze_at is not None and self.rules.freeze_from <= self.now < self.day.freeze_at

    @property
    def reference(self) -> Price:
        book = self.book
        return self.day.final_reference or reference_price(book.bids.best, book.asks.best, self.ledger.last_sale)

    @property
    def vwap(self) -> Fraction | None:
        return self.ledger.vwap(self.rules.vwap_from, self.rules.call_at)

    @property
    def closing_band(self) -> Band:
        """The prices at which the call would run with no extension (8.1)."""
        return closing_band(self.ledger.last_sale, self.vwap, self.rules)

    def view(self, participant: str) -> PublicView:
        day = self.day
        book = self.book
        record = self.record
        # These follow the order of `PublicView`'s fields. Simulated traders ask at every turn, so `packed` saves time.
        fields = (
            self.ledger.now,
            day.instrument,
            self.rules,
            day.period,
            book.bids.best,
            book.asks.best,
            book.away["buy"],
            book.away["sell"],
            self.ledger.last_sale,
            self._shown.bids,
            self._shown.asks,
            record.tape,
            record.quotes,
            record.messages,
            day.delayed,
            day.close,
            day.official,
            participant,
            self._own_orders[participant] if participant in self._own_orders else self._orders_of(participant),
            record.fills.get(participant, ()),
        )
        return packed(PublicView, fields)

    def _orders_of(self, participant: str) -> OwnOrders:
        """The result follows the ledger once the participant has had an order, and is then kept for later views."""
        if participant not in self.ledger.by_owner:
            return _NO_ORDERS
        self._own_orders[participant] = OwnOrders(self.ledger.by_owner[participant])
        return self._own_orders[participant]

    def order(self, id: str) -> OrderState | None:
        """Finds any order that was accepted, open or not."""
        order = self.ledger.find(id)
        return order.state() if order else None

    def open_orders(self) -> list[OrderState]:
        return [order.state() for order in self.ledger.open.values()]

    def executable_price(self, id: str) -> Price | None:
        """Returns the price at which an open order can trade, or None for an MOC and for a peg that cannot trade."""
        order = self.ledger.open[id]
        if order.type in CLOSING_TYPES:
            return closing_call.entry_of(order, self.book, self.reference).price or None
        if order.type in PEG_TYPES and self.now >= self.rules.call_at:
            return None
        return self.book.executable_price(order)

    def check(self, command: Request) -> Reason | None:
        """Returns why the command would be rejected now, or None if it would be taken."""
        return self._check_new(command) if isinstance(command, NewOrder) else self._check_change(command)

    def _check_new(self, request: NewOrder) -> Reason | None:
        if request.id in self.ledger.open or request.id in self.record.finished:
            return because("duplicate_id", id=SentId(own_id(request.owner, request.id)))
        return entry.check_new(self.day, request)

    def _check_change(self, command: Cancel | Amend) -> Reason | None:
        order = self.ledger.open.get(command.id)
        # Somebody else's order gets the same answer as an unknown id, so that guessing ids reveals nothing.
        if order is None or (command.owner != TRAINER and command.owner != order.owner):
            return because("not_open", id=SentId(own_id(command.owner, command.id)))
        if type(command) is Amend:
            return entry.check_amend(self.day, order, command)
        return entry.check_cancel(self.day, order)

    def auction(self) -> Auction:
        sides = closing_call.entries(self.book, self.reference)
        return Auction(sides["buy"], sides["sell"], self.ledger.last_sale, self.book.lot, self.rules, self._limits)

    @property
    def _limits(self) -> Band | None:
        return acceptance_limits(self.ledger.last_sale, self.rules) if self.day.delayed else None

    def call_now(self) -> Call:
        """Returns the call as it would be if it ran now. It changes nothing."""
        return run_call(self.auction())

    def reading_now(self) -> would_close.Reading:
        """Returns the price of `call_now`, and what has moved it since the last reading that was kept."""
        readings = self.record.readings
        reader = would_close.BookReader(self.book, self.closing, self.reference, self._limits)
        return reader.read(self.now, readings[-1] if readings else None)

    def message_now(self) -> Imbalance:
        """Returns the ten-field message as it would be if one went out now."""
        return self._ten_field_message(self.message_book())

    def _ten_field_message(self, made_from: MessageBook) -> Imbalance:
        closing, displayed, _, _, last_sale = made_from
        return ten_field_message(self.now, self.symbol, closing, displayed, self.reference, last_sale, self.book.lot)

    def message_book(self) -> MessageBook:
        """Returns a copy of what a message would be made from now."""
        bids = self.book.bids
        asks = self.book.asks
        closing = self.closing.depth(self.reference)
        displayed = bids.shown.copy(), asks.shown.copy()
        return MessageBook(closing, displayed, bids.best, asks.best, self.ledger.last_sale)

    # Commands

    def _reject(self, command: Command, reason: Reason) -> None:
        rejection = Rejected(self.now, self.symbol, command, reason)
        self.events.append(rejection)
        self.record.rejections.append(rejection)

    def _enter(self, order: Order) -> None:
        period = self.day.period
        if order.type in CLOSING_TYPES:
            order.pegged = entry.is_pegged(order.type, period)
            self.closing.add(order)
            return
        trading = period in CONTINUOUS_PERIODS
        if order.type == "cross":
            print_cross(self.book, order)
        else:
            self.matcher.enter(order, None if trading else entry.session_price(self.day))
        self.matcher.settle(trading)

    def _change(self, command: Cancel | Amend) -> Reason | None:
        if reason := self._check_change(command):
            return reason
        order = self.ledger.open[command.id]
        if order.terms.long_life and self.now < order.request.time + self.rules.long_life_wait:
            self._defer(command, order)
        elif type(command) is Amend:
            amend_order(self.matcher, self.closing, order, command, entry.session_price(self.day))
        elif order.type in CLOSING_TYPES:
            self._cancel_closing(order)
        else:
            needs_settling = self.book.cancel(order, REQUESTED)
            if not needs_settling:
                return None
        self.matcher.settle(self.day.period in CONTINUOUS_PERIODS)
        return None

    def _defer(self, command: Cancel | Amend, long_life_order: Order) -> None:
        until = long_life_order.request.time + self.rules.long_life_wait
        self.events.append(Deferred(self.now, self.symbol, long_life_order.id, command.action, until))
        self._set_alarm(until, command)

    def _cancel_closing(self, order: Order) -> None:
        self.closing.remove(order)
        self.ledger.report_cancel(order, order.open, REQUESTED)
        self.ledger.finish(order, "cancelled")

    def _away(self, away: Away) -> Reason | None:
        if away.price is not None and (reason := validity.check_tick(away.price)):
            return reason
        self.events.append(AwayQuoted(self.now, self.symbol, away.side, away.price))
        self.book.set_away(away.side, away.price)
        self.matcher.settle(self.day.period in CONTINUOUS_PERIODS)
        return None

    def _bust(self, bust: Bust) -> Reason | None:
        ledger = self.ledger
        trades = self.record.trades
        number = int(bust.id) if bust.id.isdecimal() and len(bust.id) <= _MOST_DIGITS else 0
        if not 1 <= number <= len(trades) or number in self.record.busted:
            return because("no_such_trade", id=PublicText(bust.id))
        if self.day.period == "day_over":
            return because("day_over", at=self.rules.session_until)
        ledger.bust(trades[number - 1])
        ledger.last_sale = self._standing_last_sale()
        return None

    def _standing_last_sale(self) -> Price:
        """Returns the last sale, from the trades that have not been busted."""
        sale = self.ledger.latest_sale(NEVER)
        if sale and sale.time >= self.rules.session_from:
            return sale.price
        if call_price := standing_call_price(self.day, self.ledger):
            return call_price
        return sale.price if sale else self.ledger.prev_close

    # The clock

    def _set_alarm(self, time: Time, alarm: _Alarm | Cancel | Amend) -> None:
        self._alarms_set += 1
        heappush(self._alarms, (time, self._alarms_set, alarm))
        self.next_alarm = self._alarms[0][0]

    def _ring(self, alarm: _Alarm) -> None:
        day = self.day
        if alarm == "reading":
            self._keep_reading()
            return
        if alarm == "message":
            self._send_message()
        elif alarm == "call" and day.instrument.kind == "equity":
            with full_collections_paused():
                self._call_or_extend()
        elif alarm == "extension_end" and day.delayed:
            with full_collections_paused():
                self._close(self.call_now())
        if alarm in ("extension_end", "revision"):
            official = official_prices(day, self.ledger)
            if day.official is None or official.close != day.official.close:
                day.official = official
                self.events.append(official)
        self._enter_period()

    def _read_after(self, time: Time) -> None:
        """An alarm rings before the commands of its instant, so the reading waits for the next instant."""
        self._set_alarm(time + 1, "reading")

    def _keep_reading(self) -> None:
        if self.day.close is None:
            time = self.now - 1
            self.record.readings.append(self.reading_now()._replace(time=time))
            self._read_after(time + would_close.INTERVAL)

    def _enter_period(self) -> None:
        period = self.day.period_at(self.now)
        if period != self.day.period:
            self.day.period = period
            self.events.append(PeriodStarted(self.now, self.symbol, period))

    def _publish(self, message: Imbalance, made_from: MessageBook) -> None:
        self.record.message_books.append(made_from)
        self.day.message = message
        self.record.messages.append(message)
        self.events.append(message)

    def _send_message(self) -> None:
        rules = self.rules
        made_from = self.message_book()
        if rules.modern_close:
            self._publish(self._ten_field_message(made_from), made_from)
            if self.now + rules.message_interval < rules.call_at:
                self._set_alarm(self.now + rules.message_interval, "message")
            return
        reference = self.reference
        buys, sells = made_from.closing
        self._publish(four_field_message(self.now, self.symbol, buys, sells, reference), made_from)
        self.day.counted = {
            order.id
            for order in self.ledger.open.values()
            if order.type == "loc" and counts_in_message(order.limit, SIGN[order.side], reference)
        }

    def _call_or_extend(self) -> None:
        self.day.final_reference = self.reference
        call = self.call_now()
        low, high = self.closing_band
        if call.pricing is None or low <= call.price <= high:
            self._close(call)
            return
        made_from = self.message_book()
        buys, sells = made_from.closing
        self._publish(four_field_message(self.now, self.symbol, buys, sells, self.ledger.last_sale), made_from)
        vwap = self.vwap
        rounded = None if vwap is None else round_half_up(vwap, FOUR_DECIMALS)
        self.day.delayed = Delayed(self.now, self.symbol, call.price, rounded)
        self.events.append(self.day.delayed)

    def _close(self, call: Call) -> None:
        self.record.call = call
        closing_call.print_call(self.book, call)
        self.closing = ClosingBook()
        self.matcher.settle(trading=False)
        self.day.close = Close(self.now, self.symbol, call.price, call.volume, self.day.delayed is not None)
        self.events.append(self.day.close)
