"""One symbol's day: the clock, what each period takes, the messages, the call and the extension."""

from fractions import Fraction

from engine.model.commands import PLAIN, TYPES_TAKING
from engine.model.times import SECOND, at
from tests.engine.exchange.naive import call
from tests.engine.exchange.naive.book import HIDDEN, LIT, SEEKERS, Book, Order
from tests.engine.exchange.naive.official import official
from tests.engine.exchange.naive.ticks import DOLLAR, distance, half_up, milder, nearest, passive, valid

CLOSING = ("moc", "loc", "closing_offset")
CALL = at("16:00")
LATE_CALL = at("16:10")
SESSION = at("16:15")
END = at("17:00")
CONDITIONS = ("offset", "min_qty", "mis")


def side_of(net_buys):
    if net_buys == 0:
        return None
    return "buy" if net_buys > 0 else "sell"


def board_lot(prev_close):
    if prev_close >= DOLLAR:
        return 100
    return 500 if prev_close >= DOLLAR // 10 else 1_000


class Day(Book):
    """`events` are dicts with the fields of `closecall run --json`, but whole numbers for prices and times."""

    def __init__(self, year, prev_close, kind="equity", freeze_at=None, literal=False, lot=None, draw=None):
        lot = lot or board_lot(prev_close)
        super().__init__(year, prev_close, lot, draw or (lambda _, sizes: sizes[0]))
        self.kind = kind
        self.literal = literal
        self.modern = year >= 2021
        self.freeze_at = freeze_at if self.modern else CALL
        self.first_message = at("15:50" if self.modern else "15:40")
        self.closing = []
        self.ids = set()
        self.quotes = []
        self.reports = []
        self.quote = None, None
        self.imbalance = 0
        self.answers = {}
        self.extended = False
        self.closed = False
        self.reference_at_call = None
        self.published = None
        self.agenda = [(LATE_CALL, self.publish), (END, self.revise), (CALL, self.four_o_clock)]
        if kind == "equity":
            times = range(self.first_message, CALL, 10 * SECOND) if self.modern else [self.first_message]
            self.agenda += [(time, self.message) for time in times]

    def events(self, reports=0, fills=0):
        names = ("time", "buy", "sell", "qty", "price", "tier", "suppressed")
        trades = [{"event": "trade"} | {name: getattr(fill, name) for name in names} for fill in self.fills[fills:]]
        return self.reports[reports:] + trades

    def report(self, event, **fields):
        self.reports.append({"event": event, "time": self.now, **fields})

    def resting(self):
        return {
            order.id: (order.open, order.shown, self.executable(order) if order.type in HIDDEN else order.limit)
            for order in self.orders
        }

    def depth(self, sign):
        shown = [order for order in self.orders if order.sign == sign and order.shown]
        return {order.limit: sum(each.shown for each in shown if each.limit == order.limit) for order in shown}

    def advance(self, time):
        while due := [entry for entry in self.agenda if entry[0] <= time]:
            entry = min(due, key=lambda entry: entry[0])
            self.agenda.remove(entry)
            self.now = entry[0]
            entry[1]()
        self.now = time

    def send(self, command):
        self.advance(command.time)
        self.handle(command)

    def handle(self, command):
        too_late = self.now >= END and command.action not in ("cancel", "away")
        carry_out = getattr(self, f"on_{command.action}")
        if too_late or not carry_out(command):
            self.report("rejected", id=command.id, action=command.action)
        quote = self.best(1), self.best(-1)
        if quote != self.quote and all(quote) and self.now < CALL:
            self.quotes.append((self.now, *quote, len(self.fills)))
        self.quote = quote

    # Commands. Each says whether it was taken.

    def on_away(self, command):
        if command.price is not None and not valid(command.price):
            return False
        self.away[1 if command.side == "buy" else -1] = command.price
        self.settle()
        return True

    def on_bust(self, command):
        found = [fill for number, fill in enumerate(self.fills, 1) if str(number) == command.id and not fill.busted]
        for fill in found:
            fill.busted = True
        return found

    def on_new(self, new):
        sign = 1 if new.side == "buy" else -1
        order = Order(new.id, sign, new.type, new.price, new.qty, new.broker, new.terms, self.now, self.next_turn())
        if new.id in self.ids or not self.makes_sense(new.type, new.qty, new.price, new.terms):
            return False
        if self.year == 2024 and new.terms.long_life and new.terms.stp == "cancel_oldest":
            return False
        if not self.takes(order):
            return False
        self.ids.add(new.id)
        if new.type in CLOSING:
            order.lots = new.qty
            order.late = self.extended
            order.pegged = new.type == "loc" and self.freeze_at <= self.now < CALL
            self.closing.append(order)
        elif new.type == "cross":
            self.cross(order)
        else:
            order.lots = new.qty - new.qty % self.lot
            order.odd = new.qty % self.lot
            order.limit = new.price or self.cap(sign)
            order.unpriced = not new.price
            self.enter(order, floats=new.type == "market")
        return True

    def makes_sense(self, kind, qty, price, terms):
        sizes = [size for size in (terms.display, terms.min_qty, terms.mis) if size is not None]
        any_price = terms.cross_kind in ("basis", "vwap")
        return not (
            qty < 1
            or (price is None and kind in ("limit", "loc", "closing_offset", "cross"))
            or (price is not None and (kind in ("market", "moc") or price <= 0 or not (any_price or valid(price))))
            or any(
                getattr(terms, name) != getattr(PLAIN, name) and kind not in types
                for name, types in TYPES_TAKING.items()
            )
            or any(size < 1 for size in sizes)
            or (terms.display or 0) % self.lot
            or (terms.display_range and (terms.display is None or terms.display_range < 0))
            or (kind == "peg_market" and terms.offset > 0)
            or (kind in SEEKERS and terms.tif == "day")
        )

    def trading(self):
        return at("09:30") <= self.now < CALL

    def takes(self, order):
        if order.type in CLOSING:
            return self.takes_closing(order)
        if order.type == "cross":
            return self.takes_cross(order)
        if self.now >= SESSION:
            return order.type == "limit" and order.limit == nearest(self.last_sale())
        return self.trading()

    def takes_cross(self, order):
        kind = order.terms.cross_kind or "intentional"
        price = order.limit
        if kind == "session":
            return self.now >= SESSION and price == nearest(self.last_sale())
        if kind in ("intentional", "internal") and order.size % self.lot:
            return False
        inside = (self.best(1) or price) <= price <= (self.best(-1) or price)
        return self.trading() and (inside or kind in ("basis", "vwap"))

    def takes_closing(self, order):
        if self.kind != "equity" or self.now < at("07:00") or self.closed:
            return False
        if order.type == "closing_offset":
            return self.year == 2019
        if self.now < self.first_message or (self.modern and self.now < self.freeze_at):
            return True
        if order.type == "moc":
            return False
        if self.modern and not self.extended:
            return True
        last = self.last_sale()
        if self.extended:
            priced = 0 <= -order.sign * (order.limit - last) <= distance(last, 10)
        else:
            priced = abs(order.limit - last) <= distance(last, 3)
        return priced and order.size <= -order.sign * self.imbalance

    def find(self, command):
        return next((order for order in self.orders + self.closing if order.id == command.id and order.open), None)

    def waits(self, order, command):
        until = order.entered + SECOND
        if order.terms.long_life and self.now < until:
            self.agenda.append((until, lambda: self.handle(command)))
            return True
        return False

    def on_cancel(self, command):
        order = self.find(command)
        if not order or not self.may_cancel(order):
            return False
        if not self.waits(order, command):
            self.cancel(order)
            self.settle()
        return True

    def may_cancel(self, order):
        if order.type not in CLOSING:
            return self.now < CALL or self.now >= LATE_CALL or (self.modern and self.closed)
        if order.type == "closing_offset" or self.now < self.first_message:
            return True
        if self.modern:
            return False
        return order.late if self.extended else order.type == "loc" and not order.counted

    def on_amend(self, command):
        order = self.find(command)
        if not order:
            return False
        qty = order.open if command.qty is None else command.qty
        limit = order.limit if command.price is None else command.price
        terms = command.applied_to(order.terms)
        kind = "limit" if order.type == "market" else order.type
        if not self.makes_sense(kind, qty, limit, terms) or not self.may_amend(order, qty, limit, command):
            return False
        if order.type in CLOSING:
            if limit != order.limit or qty > order.open:
                order.turn = self.next_turn()
            order.lots = qty
            order.limit = limit
        elif not self.waits(order, command):
            self.amend_continuous(order, qty, limit, terms, command)
        return True

    def may_amend(self, order, qty, limit, command):
        if order.type not in CLOSING:
            if self.now >= SESSION:
                return command.price in (None, nearest(self.last_sale()))
            return self.trading()
        if order.type == "closing_offset" or self.now < self.first_message:
            return True
        bolder = order.type == "loc" and qty == order.open and order.sign * (limit - order.limit) > 0
        return self.modern and self.now < self.freeze_at and bolder

    def amend_continuous(self, order, qty, limit, terms, command):
        was = order.terms
        lots = qty - qty % self.lot
        if order.type in HIDDEN:
            grows = qty > order.open
        elif was.display and order.lots:
            grows = terms.display > was.display
        else:
            grows = min(lots, terms.display or lots) > order.shown
        loses = grows or limit != order.limit or any(getattr(terms, name) != getattr(was, name) for name in CONDITIONS)
        if command.qty:
            order.size = qty + sum(fill.qty for fill in self.fills if order.id in (fill.buy, fill.sell))
        self.set_open(order, qty)
        order.limit = limit
        order.terms = terms
        order.shown = min(order.shown, lots, command.display or lots)
        if loses:
            self.orders.remove(order)
            order.shown = 0
            self.enter(order)
        else:
            self.settle()

    # The close

    def reference(self):
        bid = self.best(1)
        ask = self.best(-1)
        return (bid + ask) // 2 if bid and ask else self.last_sale()

    def counts_at(self, order):
        if not order.pegged:
            return order.limit
        return milder(order.sign, order.limit, passive(self.reference_at_call or self.reference(), -order.sign))

    def on_close(self):
        return [
            call.Shares(order, order.type, self.counts_at(order), order.lots)
            for order in self.closing
            if order.type != "closing_offset"
        ]

    def displayed(self):
        return [call.Shares(order, "displayed", order.limit, order.shown) for order in self.orders if order.shown]

    def everything(self):
        shares = self.on_close() + self.displayed()
        for order in self.orders + self.closing:
            if order.type in LIT:
                shares.append(call.Shares(order, "reserve", order.limit, order.lots - order.shown))
            elif order.type == "closing_offset":
                shares.append(
                    call.Shares(order, "offset", milder(order.sign, order.limit, self.best(order.sign)), order.lots)
                )
            elif order.type == "dark" and self.year != 2016 and not (order.terms.mis or order.terms.min_qty):
                shares.append(
                    call.Shares(order, "dark", milder(order.sign, order.limit, self.best(order.sign)), order.lots)
                )
        return [part for part in shares if part.qty]

    def message(self):
        reference = self.last_sale() if self.extended else self.reference()
        shares = [part for part in self.on_close() if part.qty]
        buys, sells = (call.total(shares, sign, reference) for sign in (1, -1))
        self.imbalance = buys - sells
        for part in shares:
            part.order.counted = part.trades_at(reference)
        fields = {"reference": reference, "side": side_of(buys - sells), "qty": abs(buys - sells)}
        if self.modern and not self.extended:
            market = sum(part.order.sign * part.qty for part in shares if part.kind == "moc")
            near = self.indicative(shares + self.displayed())
            far = self.indicative(shares)
            variation = near and half_up(Fraction(abs(near - reference) * 10_000, reference), 1)
            fields |= {"paired": min(buys, sells), "market_side": side_of(market), "market_qty": abs(market)}
            fields |= {"near": near, "far": far, "variation": variation}
        self.report("imbalance", **fields)

    def indicative(self, shares):
        question = self.last_sale(), *((part.order.sign, part.kind, part.price, part.qty) for part in shares)
        if question not in self.answers:  # most messages repeat the one before
            self.answers[question] = call.best_price(shares, self.last_sale(), self.lot)
        return self.answers[question]

    def four_o_clock(self):
        self.session = True
        self.reference_at_call = self.reference()
        if self.kind != "equity":
            self.closed = True
            return
        price = self.indicative(self.everything())
        recent = [
            fill
            for fill in self.fills
            if fill.time >= at("15:40") and fill.qty >= self.lot and not (fill.suppressed or fill.busted)
        ]
        vwap = (
            Fraction(sum(part.qty * part.price for part in recent), sum(part.qty for part in recent))
            if recent
            else None
        )
        if price and any(abs(price - mark) > distance(mark, 3) for mark in (self.last_sale(), vwap) if mark):
            self.extended = True
            self.message()
            self.report("delayed", price=price, vwap=vwap and half_up(vwap, 100))
        else:
            self.close(price)

    def close(self, price):
        count = len(self.fills)
        if price:
            shares = self.everything()
            if self.year == 2024:
                shares += [
                    call.Shares(part.order, "passive", part.order.limit, part.qty)
                    for part in shares
                    if part.order.pegged and not part.trades_at(price)
                ]
            for buy, sell, qty, tier in call.matches(shares, price, self.literal):
                for part in (buy, sell):
                    part.order.lots -= qty
                    if part.kind == "displayed":
                        part.order.shown -= qty
                    self.touched.append(part.order)
                hidden = self.modern and buy.order.managed(sell.order)
                self.record(buy.order, sell.order.id, qty, price, suppressed=hidden, tier=tier)
            for order in self.orders:
                order.lots -= order.lots % self.lot
                order.shown = min(order.lots, order.shown - order.shown % self.lot)
            self.refill()
        self.closing = []
        self.closed = True
        qty = sum(fill.qty for fill in self.fills[count:])
        self.report("close", price=self.last_sale(), qty=qty, extended=self.extended)

    def publish(self):
        if not self.closed:
            last = self.last_sale()
            limits = last - distance(last, 10), last + distance(last, 10)
            self.close(call.capped_price(self.everything(), last, self.lot, limits))
        self.published = self.official_prices()
        self.report("official", **self.published)

    def revise(self):
        if self.official_prices()["close"] != self.published["close"]:
            self.report("official", **self.official_prices())

    def official_prices(self):
        prices = official(self.kind, self.prev_close, self.quotes, self.fills)
        return dict(zip(("close", "bid", "ask"), prices, strict=True))
