"""Seeded days of every kind of order. Each seed turns on only some features, so that rare ones meet each other."""

from dataclasses import replace
from random import Random
from typing import NamedTuple, get_args

from engine.exchange.exchange import Exchange
from engine.model.commands import (
    ORDER_TYPES,
    PLAIN,
    TYPES_TAKING,
    Amend,
    Away,
    Bust,
    Cancel,
    CrossKind,
    NewOrder,
    SelfTrade,
    Terms,
)
from engine.model.prices import add_ticks, dollars, nearest_tick
from engine.model.rulebooks import RULEBOOKS, Instrument
from engine.model.times import SECOND, at

SYMBOL = "ABC"
PRICES = ("0.02", "0.09", "0.30", "0.48", "0.495", "0.50", "0.52", "0.98", "2.00", "4.98", "10.00", "10.00", "99.50")
SIZES = (1, 1, 2, 2, 3, 4, 5, 8, 12, 50, 51)  # in board lots
TERMS = (*TYPES_TAKING, "anonymous", "jitney", "stp", "short")
# The share of a day's commands that falls in each span. Some land exactly on a span's start.
SPANS = {
    ("06:59:59", "07:00"): 0.3, ("07:00", "09:30"): 2, ("09:30", "15:40"): 45, ("15:40", "15:50"): 12,
    ("15:50", "15:56"): 12, ("15:56", "15:59:59"): 14, ("15:59:59", "16:00"): 1, ("16:00", "16:10"): 7,
    ("16:10", "16:15"): 1, ("16:15", "17:00"): 7, ("17:00", "17:01"): 0.7,
}  # fmt: skip


class Setting(NamedTuple):
    rules: str
    allocation: str
    instrument: Instrument
    freeze_at: int

    def exchange(self):
        return Exchange(self.instrument, replace(RULEBOOKS[self.rules], allocation=self.allocation), self.freeze_at)


class Dealer:
    """Deals the next command, with an eye on the exchange so that most are taken."""

    def __init__(self, seed):
        random = Random(seed)
        self.random = random
        kind = random.choices(["equity", "etf", "other"], [8, 2, 0.5])[0]
        instrument = Instrument(SYMBOL, dollars(random.choice(PRICES)), kind, random.choice([None] * 9 + [1, 10]))
        freeze_at = at("15:56") + random.randint(0, 60) * SECOND
        self.setting = Setting(
            random.choice(list(RULEBOOKS)), random.choice(["ranked", "literal"]), instrument, freeze_at
        )
        self.lot = instrument.lot
        self.centre = add_ticks(instrument.prev_close, random.choice([0, 0, 0, 0, 2, 7, 40]))
        self.width = random.choice([1, 2, 3, 3, 5, 12])
        self.types = [random.choice([0, 0, 1, 4]) for _ in ORDER_TYPES]
        for common, weights in (("limit", [3, 8]), ("moc", [0, 2, 4]), ("loc", [0, 3, 5]), ("dark", [0, 2, 8])):
            self.types[ORDER_TYPES.index(common)] = random.choice(weights)
        self.terms = {name: random.choice([0, 0.1, 0.6]) for name in TERMS}
        self.actions = [10, *(random.choice([0, 0.3, 2]) for _ in range(3)), random.choice([0, 0, 0.5])]
        self.odd = random.choice([0, 0, 0.3])
        self.nonsense = random.choice([0, 0, 0.05])
        self.brokers = random.choice([["A"], ["A", "B"], ["A", "B", "C", ""]])
        self.count = 0
        self.sizes = random.choice([SIZES, SIZES, SIZES[:4], [2]])
        self.through = random.choice([0, 1, 1, 1]) * (self.width + 1) // 2  # how many ticks a price may cross
        self.instructions = random.choice([get_args(SelfTrade), ["manage"], ["decrement"]])
        self.spans = random.choice([list(SPANS)[:3], list(SPANS)[3:8], *[list(SPANS)] * 3])

    def times(self):
        random = self.random
        times = []
        weights = [SPANS[span] for span in self.spans]
        for start, end in random.choices(self.spans, weights, k=random.choice([8, 20, 40, 80])):
            time = random.choice([at(start), self.setting.freeze_at]) if self.chance(0.05) else None
            times.append(time or random.randrange(at(start), at(end), SECOND // 4))
            while self.chance(0.2):
                times.append(times[-1] + random.choice([0, SECOND // 2, SECOND]))
        return sorted(times)

    def chance(self, odds):
        return self.random.random() < odds

    def qty(self):
        if self.chance(self.nonsense):
            return 0
        lots = self.random.choice(self.sizes)
        return lots * self.lot - (self.random.randrange(self.lot) if self.chance(self.odd) else 0)

    def price(self, side, exchange):
        if exchange.now >= at("16:00") and self.chance(0.7):
            centre = nearest_tick(exchange.ledger.last_sale)
            width = 4 if exchange.period == "extension" else 0
            through = width
        else:
            centre = self.centre
            width = self.width * (6 if self.chance(0.05) else 1)
            through = self.through
        passive = self.random.randint(-through, width)
        price = max(add_ticks(centre, -passive if side == "buy" else passive), dollars("0.005"))
        off_tick = self.chance(self.nonsense)
        return price + 1_000 if off_tick else price

    def term(self, name):
        random = self.random
        choices = {
            "tif": ["ioc", "fok"],
            "offset": [-3, -1, -1, 1, 2],
            "stp": self.instructions,
            "cross_kind": get_args(CrossKind),
            "display": [self.lot, 2 * self.lot, 3 * self.lot],
            "display_range": [self.lot // 2, self.lot, 4 * self.lot],
        }
        sizes = [self.lot, 3 * self.lot // 2, 2 * self.lot, 3 * self.lot, 5 * self.lot]
        if name in ("display", "min_qty", "mis") and self.chance(self.nonsense * 3):
            return random.choice([0, self.lot + 1])
        return random.choice(choices.get(name, sizes if name in ("min_qty", "mis") else [True]))

    def new(self, exchange):
        random = self.random
        type = random.choices(ORDER_TYPES, self.types)[0]
        side = random.choice(["buy", "sell"])
        if exchange.period in ("extension", "extended_session") and self.chance(0.6):
            type = "loc" if exchange.period == "extension" else random.choice(["limit", "limit", "cross"])
        terms = {
            name: self.term(name)
            for name, odds in self.terms.items()
            if self.chance(odds if type in TYPES_TAKING.get(name, ORDER_TYPES) else self.nonsense / 4)
        }
        if not self.chance(self.nonsense):
            terms |= {"tif": self.term("tif")} if type.startswith("sdl") else {}
            terms |= {} if "display" in terms else {"display_range": None}
        if type == "cross" and exchange.period == "extended_session" and self.chance(0.7):
            terms["cross_kind"] = "session"
        if "stp" in terms:
            terms["stp_key"] = random.choice(["K", "K", "K", "K", "L", ""])
        priced = type in ("limit", "loc", "closing_offset", "cross") or (
            type not in ("moc", "market") and self.chance(0.7)
        )
        price = self.price(side, exchange) if priced != self.chance(self.nonsense) else None
        repeats_an_id = self.chance(self.nonsense)
        if not repeats_an_id:
            self.count += 1
        terms = PLAIN if Terms(**terms) == PLAIN else Terms(**terms)
        broker = random.choice(self.brokers)
        return NewOrder(exchange.now, SYMBOL, f"o{self.count}", side, type, self.qty(), price, broker, terms)

    def command(self, exchange):
        random = self.random
        now = exchange.now
        action = random.choices(["new", "cancel", "amend", "away", "bust"], self.actions)[0]
        if action == "away":
            side = random.choice(["buy", "sell"])
            return Away(now, SYMBOL, side, self.price(side, exchange) if self.chance(0.8) else None)
        if action == "bust":
            return Bust(now, SYMBOL, str(len(exchange.record.trades) + random.choice([0, 0, 0, -1, -2, 1])))
        orders = [state.request for state in exchange.open_orders()]
        if action == "new" or not orders:
            return self.new(exchange)
        order = orders[-1] if self.chance(0.3) else random.choice(orders)
        id = order.id if self.chance(0.95) else "o1"
        if action == "cancel":
            return Cancel(now, SYMBOL, id)
        changes = {
            name: self.term(name)
            for name in ("display", "display_range", "min_qty", "mis", "offset")
            if self.chance(self.terms[name] / 2 if order.type in TYPES_TAKING[name] else self.nonsense)
        }
        qty = self.qty() if self.chance(0.5) else None
        return Amend(now, SYMBOL, id, qty, self.price(order.side, exchange) if self.chance(0.5) else None, **changes)


class DarkDealer(Dealer):
    """A continuous session of dark orders that their minimums often hold apart."""

    def __init__(self, seed):
        super().__init__(seed)
        weights = {"limit": 3, "dark": 4, "peg_mid": 8, "peg_market": 1, "peg_primary": 1, "sdl2": 1}
        self.types = [weights.get(type, 0) for type in ORDER_TYPES]
        self.terms |= {"min_qty": self.random.choice([0.3, 0.7]), "mis": self.random.choice([0, 0.4])}
        self.spans = [("09:30", "15:40")]


def random_day(seed, dealer_of=Dealer):
    """A setting and its commands."""
    dealer = dealer_of(seed)
    exchange = dealer.setting.exchange()
    commands = []
    for time in dealer.times():
        exchange.advance(time)
        commands.append(dealer.command(exchange))
        exchange.submit(commands[-1])
    return dealer.setting, commands
