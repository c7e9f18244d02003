"""Offsetters read the imbalance messages, and take the other side at a premium."""

from engine.exchange.entry import offsetting
from engine.exchange.public import PublicView
from engine.model.commands import OPPOSITE, SIDES, SIGN, Command
from engine.model.events import Delayed, Imbalance
from engine.model.times import SECOND, Time
from engine.simulation.traders.conditions import Conditions, valid_price
from engine.simulation.traders.trader import Trader

# Standing LOC orders on both sides, as (notches from the market, typical quotes). The far ones catch a wild close.
_STANDING = ((9, 2), (16, 3), (25, 5), (36, 8), (50, 10), (75, 10), (115, 12), (170, 18), (250, 30))
_CAPACITY = 45  # typical quotes that one offsetter will take on before the call
_FULL_INTEREST = 14  # the premium, in notches, at which it sends its largest orders
_SHARE = 0.026  # of the imbalance, in one order


class Offsetter(Trader):
    prefix = "OF"
    pause = 25 * SECOND

    def __init__(self, conditions: Conditions, number: int, broker: str) -> None:
        super().__init__(conditions, number, broker)
        self._standing = [
            (side, notches * (0.7 + 0.6 * self.random.random()), sizes * (0.5 + self.random.random()))
            for side in SIDES
            for notches, sizes in _STANDING
        ]
        self._room = _CAPACITY * conditions.size

    def first_wake(self) -> Time | None:
        return self.before_call(max(self.conditions.start, self.conditions.rules.entry_from))

    def next_wake(self, now: Time) -> Time | None:
        rules = self.conditions.rules
        wake = self.after_pause(max(now, rules.imbalance_from))
        return wake if wake < rules.extension_until else None

    def wake(self, view: PublicView) -> list[Command]:
        size, place, choice = self.random.random(), self.random.random(), self.random.random()
        message = view.message
        if self._standing:
            standing, self._standing = self._standing, []
            if view.rules.modern_close or message is None:
                conditions = self.conditions
                return [
                    self.order(
                        view,
                        side,
                        "loc",
                        conditions.shares(sizes),
                        valid_price(view.reference - SIGN[side] * max(notches * conditions.notch, conditions.step)),
                    )
                    for side, notches, sizes in standing
                ]
        if message is None or view.close or not self.conditions.appetite(view.time):
            return []
        if view.delayed:
            return self._offset_extension(view, message, view.delayed, size, place)
        return self._offset(view, message, size, place, choice)

    def _offset(self, view: PublicView, message: Imbalance, size: float, place: float, choice: float) -> list[Command]:
        conditions, close, reference = self.conditions, self.expected_close(view), view.reference
        if message.side is None or close is None:
            return []
        premium = max(0.0, (close - reference) * SIGN[message.side])
        interest = min(1.0, (premium / conditions.notch + 0.5) / _FULL_INTEREST) * conditions.appetite(view.time)
        # The single message never shrinks, and has twice as long to be answered.
        wanted = message.qty * _SHARE * (1 if message.full else 0.3) * (0.4 + 1.2 * size) * interest
        qty = min(conditions.shares(min(wanted, 4 * conditions.size) / conditions.size), self._room, message.qty)
        if qty < conditions.lot:
            return []
        self._room -= qty
        price = valid_price(reference + SIGN[message.side] * ((1.3 * place - 0.6) * premium - conditions.step / 2))
        if needed := offsetting(view):
            price = min(max(price, needed.low), needed.high)
        closing_offset = view.rules.closing_offsets and choice < 0.3
        return [self.order(view, OPPOSITE[message.side], "closing_offset" if closing_offset else "loc", qty, price)]

    def _offset_extension(
        self, view: PublicView, message: Imbalance, delayed: Delayed, size: float, place: float
    ) -> list[Command]:
        """The notice of delay draws in money that was not watching before, so capacity is no limit here."""
        needed = offsetting(view)
        if message.side is None or needed is None:
            return []
        conditions, last_sale = self.conditions, view.last_sale
        price = min(
            max(valid_price(last_sale + (delayed.price - last_sale) * (0.1 + 0.8 * place)), needed.low), needed.high
        )
        qty = min(message.qty, conditions.shares(message.qty / conditions.size * 0.02 * size))
        return [self.order(view, OPPOSITE[message.side], "loc", qty, price)]
