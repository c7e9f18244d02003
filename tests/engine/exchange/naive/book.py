"""Sections 3 and 4, over one list of orders."""

from dataclasses import dataclass

from engine.model.times import at
from tests.engine.exchange.naive.ticks import DOLLAR, LOWEST, milder, nearest, passive, reaches, step

LIT = ("limit", "market")
PEGS = ("peg_mid", "peg_primary", "peg_market", "peg_mpi")
SEEKERS = ("sdl1", "sdl2")
HIDDEN = ("dark", *PEGS, *SEEKERS)


@dataclass(eq=False)
class Order:
    id: str
    sign: int
    type: str
    limit: int | None
    size: int
    broker: str
    terms: object
    entered: int
    turn: int
    lots: int = 0  # for a closing order, all its shares
    odd: int = 0
    shown: int = 0
    price: int | None = None  # where a dark order can trade
    unpriced: bool = False
    pegged: bool = False
    counted: bool = False
    late: bool = False  # entered in the extension

    @property
    def open(self):
        return self.lots + self.odd

    def part(self, name):
        return self.shown if name == "shown" else self.lots - self.shown

    @property
    def attributed(self):
        return self.broker and not self.terms.anonymous and not self.terms.jitney

    def same_broker(self, other):
        return bool(self.attributed and other.attributed and self.broker == other.broker)

    def self_trade(self, other):
        mine = self.terms
        theirs = other.terms
        keys = mine.stp_key and mine.stp_key == theirs.stp_key
        return bool(mine.stp and theirs.stp and keys and self.broker and self.broker == other.broker)

    def managed(self, other):
        return self.self_trade(other) and self.terms.stp == other.terms.stp == "manage"

    @property
    def mis(self):
        return self.terms.mis if self.terms.mis and self.lots >= self.terms.mis else 0

    @property
    def min_qty(self):
        wanted = self.terms.min_qty
        return wanted if wanted and not self.terms.mis and self.lots >= wanted else 0


@dataclass(eq=False)
class Fill:
    time: int
    buy: str | None
    sell: str | None
    qty: int
    price: int
    tier: int | None
    suppressed: bool
    is_sale: bool
    busted: bool = False


class Book:
    def __init__(self, year, prev_close, lot, draw):
        self.year = year
        self.prev_close = prev_close
        self.lot = lot
        self.draw = draw
        self.orders = []
        self.fills = []
        self.touched = []  # the resting orders that have traded since the last refill
        self.away = {1: None, -1: None}
        self.now = 0
        self.turns = 0
        self.session = False

    def next_turn(self):
        self.turns += 1
        return self.turns

    # Prices

    def best(self, sign):
        limits = [order.limit for order in self.orders if order.sign == sign and order.lots and order.type in LIT]
        return milder(-sign, *limits)

    def national(self, sign):
        return milder(-sign, self.best(sign), self.away[sign])

    def locked(self):
        bid = self.national(1)
        ask = self.national(-1)
        return bool(bid and ask and bid >= ask)

    def sales(self):
        return [fill for fill in self.fills if fill.is_sale and not fill.busted]

    def last_sale(self):
        sales = self.sales()
        return sales[-1].price if sales else self.prev_close

    def cap(self, sign):
        start = self.national(-sign) or self.last_sale()
        cents_under_dollars = {1: 10, 5: 25, 50: 50, 100: 100}
        cents = next((cents for under, cents in cents_under_dollars.items() if start < under * DOLLAR), 500)
        return passive(start + sign * cents * 10_000, sign)

    def executable(self, order):
        price = self.unbounded_price(order)
        if price is None:
            return None
        sign = order.sign
        facing = self.best(-order.sign)
        price = milder(sign, price, order.limit)
        if (order.mis or order.min_qty) and order in self.orders and facing and reaches(sign, price, facing):
            price = step(facing, -sign)
        return price if price >= LOWEST else None

    def unbounded_price(self, order):
        sign = order.sign
        kind = order.type
        offset = order.terms.offset
        own = self.national(sign)
        facing = self.national(-sign)
        middle = (own + facing) // 2 if own and facing else None
        one_tick = middle and reaches(sign, step(own, sign), facing)
        inside = step(facing, -sign) if facing else None
        if kind == "dark":
            return milder(sign, order.limit, self.away[-sign])
        if kind in SEEKERS:
            if not facing:
                return order.limit
            if kind == "sdl2" and self.best(-sign) != facing:
                return facing
            return middle if one_tick and not self.locked() else inside
        if self.locked() or self.session:
            return None
        if kind == "peg_mid":
            return middle if middle and reaches(sign, order.limit, middle) else None
        if kind == "peg_market":
            if self.year == 2024 and not offset and one_tick:
                return middle
            return step(facing, sign * min(offset, -1)) if facing else None
        if not own:
            return None
        if kind == "peg_primary":
            return middle if offset > 0 and one_tick else milder(sign, step(own, sign * offset), inside)
        if middle and reaches(sign, step(own, 2 * sign), facing):
            return middle if self.year == 2024 else own
        return step(own, sign)

    def large(self, order, price):
        value = order.size * (price if order.unpriced else order.limit)
        many = order.size > 50 * self.lot and (self.year != 2024 or value > 30_000 * DOLLAR)
        return many or value > 100_000 * DOLLAR

    # Matching

    def record(self, order, other_id, qty, price, *, suppressed=False, is_sale=True, tier=None):
        buy, sell = (order.id, other_id) if order.sign > 0 else (other_id, order.id)
        self.fills.append(Fill(self.now, buy, sell, qty, price, tier, suppressed, is_sale))

    def queue(self, order, older_only):
        """Everything on the other side, as (resting order, part, price), in the order it is met."""
        found = []
        for other in self.orders:
            if other.sign == order.sign or not other.lots:
                continue
            stranger = not order.same_broker(other)
            short_life = not other.terms.long_life
            if other.type in LIT:
                priority = short_life, stranger or order.terms.bypass
                if self.year == 2024:
                    priority = stranger, short_life
                found.append(((order.sign * other.limit, 0, priority, other.turn), other, "shown", other.limit))
                found.append(((order.sign * other.limit, 1, short_life, other.turn), other, "reserve", other.limit))
            elif other.price and not self.session and not (older_only and other.turn > order.turn):
                found.append(((order.sign * other.price, 2, stranger, other.turn), other, "dark", other.price))
        return [entry[1:] for entry in sorted(found, key=lambda entry: entry[0])]

    def sweep(self, order, reach, older_only):
        """Trades as far as it can. Returns the dark limits that it was too small for."""
        sign = order.sign
        skipped = []
        mis = order.mis
        barrier = None
        for other, part, level in self.queue(order, older_only):
            there = other.part(part)
            if mis and not order.mis:
                break
            if not order.lots or not reaches(sign, reach, level) or (barrier and level != barrier):
                break
            if not there or (order.terms.bypass and part != "shown"):
                continue
            price = reach if order.type == "peg_mid" or self.session else level
            qty = min(order.lots, there)
            if part != "dark":
                if mis and self.year == 2024:
                    break
                if order.type in (*PEGS, *SEEKERS):
                    continue
            else:
                quote = self.national(-sign)
                if not self.large(order, price) and quote and reaches(sign, price, quote):
                    if other.type == "dark":
                        skipped.append(other)
                    continue
                if there < mis:
                    barrier = level
                    continue
                if qty < other.min_qty or order.size < other.mis:
                    continue
            if order.self_trade(other) and order.terms.stp != "manage":
                self.prevent(order, other)
                continue
            order.lots -= qty
            self.take(other, part, qty)
            hidden = order.managed(other) and not (self.year == 2024 and self.now >= at("16:15"))
            self.record(order, other.id, qty, price, suppressed=hidden, is_sale=not hidden)
        if mis and order.lots and not order.mis:
            return skipped + self.sweep(order, reach, older_only)
        return skipped

    def take(self, order, part, qty):
        order.lots -= qty
        if part == "shown":
            order.shown -= qty
        self.touched.append(order)

    def prevent(self, order, other):
        if order.terms.stp == "decrement":
            smaller = min(order.open, other.open)
            for party in (order, other):
                self.set_open(party, party.open - smaller)
                party.shown = min(party.shown, party.lots)
        else:
            self.cancel(order if order.terms.stp == "cancel_newest" else other)

    def cancel(self, order):
        order.lots = 0
        order.odd = 0
        order.shown = 0

    def set_open(self, order, qty):
        """A dark order keeps no odd part."""
        order.lots = qty - qty % self.lot
        order.odd = qty % self.lot if order.type in LIT else 0

    def attempt(self, order, reach, at_least, *, older_only=False):
        """A sweep, undone unless it fills `at_least` shares."""
        before = [(each, dict(vars(each))) for each in (*self.orders, order) if at_least]
        count = len(self.fills)
        skipped = self.sweep(order, reach, older_only) if reach else []
        filled = sum(fill.qty for fill in self.fills[count:])
        if filled + (order.odd if self.dealer_price(order) else 0) < at_least:
            for each, was in before:
                vars(each).update(was)
            del self.fills[count:]
            self.touched.clear()
        return skipped

    def dealer_price(self, order):
        quote = self.national(-order.sign)
        if self.session or self.locked() or not quote:
            return None
        return quote if reaches(order.sign, order.limit, quote) else None

    def deal(self, order):
        if order.odd and (price := self.dealer_price(order)):
            self.record(order, None, order.odd, price, is_sale=False)
            order.odd = 0

    def refill(self):
        self.orders = [order for order in self.orders if order.open]
        for order in self.touched:
            if order.type in LIT and order.lots and not order.shown:
                self.show(order)
                order.turn = self.next_turn()
        self.touched.clear()

    def show(self, order):
        display = order.terms.display or order.lots
        spread = order.terms.display_range or 0
        sizes = [size for size in range(0, display + spread + 1, self.lot) if size >= display - spread]
        sizes = sorted({min(max(size, self.lot), order.lots) for size in sizes})
        order.shown = self.draw(order.id, sizes) if order.terms.display else order.lots

    def enter(self, order, floats=False):
        """A new order, or one whose amend lost its place."""
        sign = order.sign
        count = len(self.fills)
        if order.type in HIDDEN:
            order.odd = 0
        reach = self.executable(order) if order.type in HIDDEN else order.limit
        if self.session:
            only = nearest(self.last_sale())
            reach = only if order.type in LIT and reaches(sign, reach, only) else None
        skipped = self.attempt(order, reach, order.open if order.terms.tif == "fok" else order.min_qty)
        self.refill()
        rests = order.terms.tif == "day" and not order.terms.bypass
        if not (order.lots and (rests or order.terms.tif == "fok")):
            self.deal(order)
        if not rests:
            self.cancel(order)
        if order.open:
            if floats and not self.best(-sign):
                fills = self.fills[count:]
                order.limit = milder(sign, order.limit, passive(fills[-1].price if fills else self.last_sale(), sign))
            order.turn = self.next_turn()
            self.orders.append(order)
            if order.type in LIT and order.lots:
                self.show(order)
            rests_at = order.limit if order.type in LIT else self.executable(order)
            for other in skipped:
                if order.lots and other.lots and rests_at and reaches(sign, rests_at, other.price):
                    other.limit = step(rests_at, sign) or other.limit
        self.settle()

    def reprice(self):
        self.refill()
        for order in self.orders:
            order.price = self.executable(order) if order.type in HIDDEN else None

    def settle(self):
        self.reprice()
        while not self.session:
            open_before = self.open_shares()
            self.let_dark_orders_act()
            if self.open_shares() == open_before:
                break
        for order in sorted(self.orders, key=lambda order: order.turn):
            self.deal(order)
        self.refill()

    def open_shares(self):
        return sum(order.open for order in self.orders)

    def let_dark_orders_act(self):
        for order in sorted(self.orders, key=lambda order: -order.turn):
            lots = order.lots
            if lots and order.price:
                self.attempt(order, order.price, order.min_qty, older_only=True)
            if order.lots != lots or not all(resting.open for resting in self.orders):
                self.reprice()

    def cross(self, order):
        kind = order.terms.cross_kind or "intentional"
        given = 0
        if kind == "intentional":
            given = max(self.give_way(order, sign) for sign in (-1, 1))
        if left := order.size - given:
            is_sale = kind in ("intentional", "internal", "contingent") and left >= self.lot
            self.record(order, order.id, left, order.limit, is_sale=is_sale)
        self.settle()

    def give_way(self, cross, sign):
        """The shares that one side of the cross trades with its broker's resting orders."""
        cross.sign = sign
        left = cross.size
        for other, part, level in self.queue(cross, older_only=False):
            qty = min(left, other.part(part))
            allowed = qty >= other.min_qty and cross.size >= other.mis
            if qty and allowed and level == cross.limit and cross.same_broker(other):
                left -= qty
                self.take(other, part, qty)
                self.record(cross, other.id, qty, level)
        return cross.size - left
