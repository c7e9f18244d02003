"""Offsetters take the other side of the imbalance: a rising share of it at the market, and the rest at a premium."""

from math import sqrt

from engine.auction.imbalance import counts_in_message
from engine.exchange.entry import is_pegged, offsetting
from engine.exchange.public import PublicView
from engine.model.commands import CLOSING_TYPES, MAX_QTY, OPPOSITE, SIDES, SIGN, Command, NewOrder, OrderType, Side
from engine.model.events import Delayed, Imbalance
from engine.model.prices import Price, tick_size
from engine.model.times import MILLISECOND, SECOND, Time
from engine.simulation.traders.conditions import valid_price
from engine.simulation.traders.dealers import Dealers
from engine.simulation.traders.trader import Trader

# Standing LOC orders on both sides, as (notches from the market, typical orders). The far ones catch a wild close.
_STANDING = ((20, 1), (30, 3), (42, 6), (58, 9), (82, 8), (120, 7), (200, 16), (320, 30), (450, 30))
_ORDINARY = 50  # typical orders; where more is expected, more stands ready
_COVER = 0.75  # of the imbalance, at the market, by the call
_LEFT_TO_THE_BOOK = 3  # typical orders: so little is not worth their while
_LEEWAY = 0.1  # beyond their cover, they buy back
_CATCH_UP = 30 * SECOND  # how long they take, together, over what they mean to add
_PRICING_FROM = 80 * SECOND  # before the call: an earlier price would go stale, and cannot be taken back
_LAST_LOOK = 3 * SECOND


class Offsetter(Trader):
    prefix = "OF"
    pause = 25 * SECOND

    def __init__(self, dealers: Dealers, number: int, broker: str) -> None:
        super().__init__(dealers.conditions, number, broker)
        market = self.conditions.market
        rules = self.conditions.rules
        random = self.random.random
        self._dealers = dealers
        ready = max(1.0, dealers.expected / self.stock.size / _ORDINARY) if market.adv else 1.0
        self._standing = [
            (
                side,
                notches * (0.7 + 0.6 * random()),
                sizes * (min(ready, notches / 12) if notches < 80 else ready) * (0.5 + random()),
            )
            for side in SIDES
            for notches, sizes in _STANDING
        ]
        self._resting: list[NewOrder] = []  # away from the market, under the rules that let them be cancelled
        self._gap = self._pause_ms * MILLISECOND / market.offsetters  # between two wakes of any of them
        self._after_me = market.offsetters - number
        self._last_look = rules.call_at - _LAST_LOOK * self._after_me // market.offsetters

    def first_wake(self) -> Time | None:
        return self.before_call(max(self.conditions.start, self.conditions.rules.entry_from))

    def next_wake(self, now: Time) -> Time | None:
        rules = self.conditions.rules
        wake = self.after_pause(max(now, rules.imbalance_from))
        if now < self._last_look < wake:
            return self._last_look
        return wake if wake < rules.extension_until else None

    def take_over(self, view: PublicView) -> None:
        super().take_over(view)
        self._resting = []
        for own in view.orders.values():
            if own.request.type in CLOSING_TYPES and own.limit:
                self._dealers.commit(own.request.side, own.limit, own.open, own.pegged)

    def wake(self, view: PublicView) -> list[Command]:
        size = self.random.random()
        place = self.random.random()
        choice = self.random.random()
        message = view.message
        self._dealers.read(view)
        if self._standing:
            standing = self._standing
            self._standing = []
            if view.rules.modern_close or message is None:
                return [
                    self._stand(view, *each) for each in standing if each[2] * self.stock.size > choice * self.stock.lot
                ]
        if message is None or view.close or not self.conditions.appetite(view.time):
            return []
        if view.delayed:
            return self._offset_extension(view, message, view.delayed, size, place)
        return [*self._step_back(view, message), *self._offset(view, size, place, choice)]

    def _stand(self, view: PublicView, side: Side, notches: float, sizes: float) -> NewOrder:
        stock = self.stock
        price = valid_price(view.reference - SIGN[side] * max(notches * stock.notch, stock.step, stock.spread))
        return self._commit(view, side, "loc", min(MAX_QTY, stock.shares(sizes)), price, resting=True)

    def _commit(self, view: PublicView, side: Side, type: OrderType, qty: int, price: Price, resting: bool) -> NewOrder:
        order = self.order(view, side, type, qty, price)
        self._dealers.commit(side, price, qty, type == "closing_offset" or is_pegged(type, view.period))
        if resting and type == "loc" and not view.rules.modern_close:
            self._resting.append(order)
        return order

    def _step_back(self, view: PublicView, message: Imbalance) -> list[Command]:
        """Cancels the orders that the market has run through, unless the single message counted them."""
        cancels: list[Command] = []
        for order in [
            each for each in self._resting if counts_in_message(each.price or 0, SIGN[each.side], view.reference)
        ]:
            self._resting.remove(order)
            limit = order.price or 0
            counted = order.time < message.time and counts_in_message(limit, SIGN[order.side], message.reference)
            if order.id in view.orders and not counted:
                self._dealers.commit(order.side, limit, -order.qty, False)
                cancels.append(self.cancel(view, order.id))
        return cancels

    def _offset(self, view: PublicView, size: float, place: float, choice: float) -> list[Command]:
        dealers = self._dealers
        stock = self.stock
        rules = view.rules
        now = view.time
        reference = view.reference
        last = now >= self._last_look
        share = 1 / self._after_me if last else min(1.0, self._gap / _CATCH_UP * (0.4 + 1.2 * size))
        sign = 1 if dealers.imbalance >= 0 else -1
        most = min(abs(dealers.imbalance), dealers.capacity * self.conditions.appetite(now))
        cover = _COVER * sqrt((now - rules.imbalance_from) / (rules.call_at - rules.imbalance_from))
        greed = dealers.greed * (dealers.kept if last else 1 + 0.3 * place)
        if greed < 0:
            cover = 1.05 - 0.1 * greed
        fair = dealers.fair(now)
        premium = fair * stock.premium(dealers.imbalance) * max(0.0, greed)
        ask = valid_price(fair + sign * max(premium + stock.spread / 2, tick_size(int(fair)) / 2))
        through = max(stock.step, stock.notch * (20 + 30 * place))

        orders: list[Command] = []

        def send(way: int, shares: float, price: Price, resting: bool = False) -> None:
            side: Side = "buy" if way > 0 else "sell"
            qty = min(MAX_QTY, int(share * shares / stock.lot + choice) * stock.lot)
            if needed := offsetting(view):
                qty = min(qty, needed.most) if side == needed.side else 0
                price = min(max(price, needed.low), needed.high)
            if qty > 0:
                type: OrderType = "closing_offset" if rules.closing_offsets and size < 0.3 else "loc"
                orders.append(self._commit(view, side, type, qty, price, resting))

        taken = -sign * dealers.own_net(reference, reference)
        wanted = max(0.0, cover * most - _LEFT_TO_THE_BOOK * max(stock.size, stock.lot))
        if taken < wanted:
            send(-sign, wanted - taken, valid_price(fair - sign * through))
        elif taken > wanted + _LEEWAY * abs(dealers.imbalance):
            send(sign, taken - wanted, valid_price(fair + sign * through))
        if now >= rules.call_at - _PRICING_FROM:
            send(-sign, most + sign * dealers.own_net(ask, reference), ask, resting=not last)
        return orders

    def _offset_extension(
        self, view: PublicView, message: Imbalance, delayed: Delayed, size: float, place: float
    ) -> list[Command]:
        """The notice of delay draws in money that was not watching before, so capacity is no limit here."""
        needed = offsetting(view)
        rules = view.rules
        last_sale = view.last_sale
        if message.side is None or needed is None:
            return []
        share = self._dealers.turnout * self._gap / (rules.extension_until - rules.call_at) * (0.2 + 1.6 * size)
        price = valid_price(last_sale + (delayed.price - last_sale) * (0.02 + 0.8 * place))
        qty = min(message.qty, self.stock.shares(message.qty * share / self.stock.size))
        return [self.order(view, OPPOSITE[message.side], "loc", qty, min(max(price, needed.low), needed.high))]
