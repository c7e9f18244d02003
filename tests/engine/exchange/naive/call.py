"""Section 7, by trying every tick."""

from dataclasses import dataclass

from tests.engine.exchange.naive.ticks import between, reaches, step

CLASSES = {"loc": 0, "displayed": 0, "reserve": 1, "dark": 2}


@dataclass
class Shares:
    order: object
    kind: str  # moc, one of CLASSES, offset or passive
    price: int | None
    qty: int

    def trades_at(self, price):
        return self.kind == "moc" or reaches(self.order.sign, self.price, price)

    @property
    def rank(self):
        if self.kind in CLASSES:
            return 1, -self.order.sign * self.price, CLASSES[self.kind]
        return {"moc": (0,), "offset": (2, -self.order.sign * (self.price or 0)), "passive": (3,)}[self.kind]


def total(shares, sign, price, kinds=("moc", *CLASSES)):
    return sum(part.qty for part in shares if part.order.sign == sign and part.kind in kinds and part.trades_at(price))


def sides(shares, price):
    buys = total(shares, 1, price)
    sells = total(shares, -1, price)
    if buys < sells:
        return min(sells, buys + total(shares, 1, price, ["offset"])), sells
    return buys, min(buys, sells + total(shares, -1, price, ["offset"]))


def better_limits_fill(shares, price):
    volume = min(sides(shares, price))
    for sign in (1, -1):
        better = total(shares, sign, price + sign, CLASSES)
        if better and total(shares, sign, price, ["moc"]) + better > volume:
            return False
    return True


def best_price(shares, near, lot, within=None):
    marks = [near, *(part.price for part in shares if part.price)]
    low, high = within or (step(min(marks), -3), step(max(marks), 3))

    def merit(price):
        buys, sells = sides(shares, price)
        return min(buys, sells), -abs(buys - sells), better_limits_fill(shares, price), -abs(price - near), price

    volume, *_, price = max(map(merit, between(low, high)))
    return price if volume >= lot else None


def capped_price(shares, last_sale, lot, limits):
    """Rule 8.4."""
    found = best_price(shares, last_sale, lot)
    if not found or limits[0] <= found <= limits[1]:
        return found
    price = best_price(shares, last_sale, lot, limits)
    if price and not better_limits_fill(shares, price):
        return best_price(shares, found, lot, limits)
    return price


def tier_takes(tier, one, other):
    mocs = [one.kind, other.kind].count("moc")
    same = one.order.same_broker(other.order) and "reserve" not in (one.kind, other.kind)
    takes = {1: mocs == 2 and same, 2: mocs == 2, 3: mocs == 1 and same, 4: mocs == 1, 5: mocs == 0 and same, 6: True}
    return takes[tier]


def matches(shares, price, literal):
    """Each match as (buy, sell, qty, tier). It uses up the shares."""
    able = {
        sign: sorted(
            (part for part in shares if part.order.sign == sign and part.trades_at(price)),
            key=lambda part: (part.rank, part.order.turn),
        )
        for sign in (1, -1)
    }
    weight = {sign: sum(part.qty for part in able[sign] if part.kind != "offset") for sign in able}
    volume = max(min(sides(shares, price)), min(weight.values()))

    def purse(part):
        return part.order.sign, "pool" if literal and part.kind in CLASSES else part.rank

    allowed = {}
    for side in able.values():
        left = volume
        for part in side:
            allowed[purse(part)] = allowed.get(purse(part), 0) + min(left, part.qty)
            left -= min(left, part.qty)

    walked = 1 if weight[1] >= weight[-1] else -1
    found = []
    for tier in range(1, 7):
        for one in able[walked]:
            for other in able[-walked]:
                qty = min(one.qty, other.qty, allowed[purse(one)], allowed[purse(other)])
                if qty and tier_takes(tier, one, other):
                    for part in (one, other):
                        part.qty -= qty
                        allowed[purse(part)] -= qty
                    found.append((one, other, qty, tier) if walked > 0 else (other, one, qty, tier))
    return found
