"""Seeded order files, the same for Close Call and for its peers."""

from collections import deque
from random import Random

from engine.model.times import HOUR, at, time_text

HEADER = "time,action,id,symbol,side,type,qty,price,broker\n"
MID = 5_000  # cents


def _dollars(cents):
    return f"{cents // 100}.{cents % 100:02d}"


def write_flow(path, messages):
    """35% cancels and 10% marketable orders; of 200,000 messages about 30,000 are left resting.

    No order names a broker, since the peer has no broker priority. A plain book is kept here so that every cancel
    is of an open order and every marketable order trades.
    """
    random = Random(1)
    levels = {"buy": {}, "sell": {}}
    left, places, ids = {}, {}, []

    def best(side):
        return (max if side == "buy" else min)(levels[side], default=None)

    with path.open("w", encoding="ascii", newline="") as file:
        file.write(HEADER)
        for number in range(messages):
            time, draw = time_text(at("09:30") + 6 * HOUR * number // messages // 1_000 * 1_000), random.random()
            side, other, sign = ("buy", "sell", 1) if random.random() < 0.5 else ("sell", "buy", -1)
            if draw < 0.35 and len(left) > 100:
                id = None
                while id not in left:
                    place = random.randrange(len(ids))
                    ids[place], ids[-1] = ids[-1], ids[place]
                    id = ids.pop()
                del left[id]
                _tidy(levels[places[id][0]], places[id][1], left)
                file.write(f"{time},cancel,{id},ABC,,,,,\n")
                continue
            qty, touch = 100 * random.randint(1, 10), best(other)
            if draw > 0.9 and touch:
                price, qty = touch + sign * 2, 100 * random.randint(1, 4)
            else:
                price = (touch or MID) - sign * (1 + int(random.random() ** 2 * 400))
            file.write(f"{time},new,{number},ABC,{side},limit,{qty},{_dollars(price)},\n")
            while qty and (touch := best(other)) and (price - touch) * sign >= 0:
                resting = levels[other][touch][0]
                traded = min(qty, left[resting])
                qty, left[resting] = qty - traded, left[resting] - traded
                if not left[resting]:
                    del left[resting]
                _tidy(levels[other], touch, left)
            if qty:
                levels[side].setdefault(price, deque()).append(number)
                left[number], places[number] = qty, (side, price)
                ids.append(number)
    return len(left)


def _tidy(side, price, left):
    while side[price] and side[price][0] not in left:
        side[price].popleft()
    if not side[price]:
        del side[price]


def write_call(path, orders):
    """Closing orders of 40 brokers: a fifth MOC, the rest LOC over 200 ticks."""
    random = Random(2)
    with path.open("w", encoding="ascii", newline="") as file:
        file.write(HEADER)
        for number in range(orders):
            side, price = random.choice(("buy", "sell")), MID + random.randint(-100, 100)
            kind = "moc" if random.random() < 0.2 else "loc"
            limit = _dollars(price) if kind == "loc" else ""
            file.write(f"15:00,new,{number},ABC,{side},{kind},{100 * random.randint(1, 10)},{limit},{number % 40}\n")


def write_deep_level(path, orders):
    """One price, 500 brokers: it fills, a third is cancelled, and the rest is taken by each broker in turn."""
    rows = [f"10:00,new,{n},ABC,sell,limit,100,50.00,{n % 500}" for n in range(orders)]
    rows += [f"11:00,cancel,{n},ABC,,,,," for n in range(0, orders, 3)]
    rows += [f"12:00,new,x{n},ABC,buy,limit,100,50.00,{n * 7 % 600}" for n in range(orders // 2)]
    path.write_text(HEADER + "\n".join(rows), encoding="ascii")


def write_pegs(path, pegs):
    """That many pegs of four kinds, each with its own limit. The quote changes as often, and orders meet them."""
    kinds = ("peg_mid", "peg_primary", "peg_market", "peg_mpi")
    rows = ["10:00,new,bid,ABC,buy,limit,1000,49.90,", "10:00,new,ask,ABC,sell,limit,1000,50.10,"]
    rows += [f"10:01,new,p{n},ABC,buy,{kinds[n % 4]},100,{_dollars(MID + 20 + n)},{n % 40}" for n in range(pegs)]
    for n in range(pegs // 2):
        rows += [f"11:00,new,q{n},ABC,buy,limit,100,{_dollars(MID - 9 + n % 5)},", f"11:00,cancel,q{n},ABC,,,,,"]
        rows += [f"11:00,new,s{n},ABC,sell,limit,100,49.95,{n % 40}"] * (n % 2)
    path.write_text(HEADER + "\n".join(rows), encoding="ascii")


def write_failing_foks(path, orders):
    """One deep level, and as many FOK orders that are each a lot too large for it."""
    rows = [f"10:00,new,{n},ABC,sell,limit,100,50.00,{n % 500}," for n in range(orders)]
    rows += [f"11:00,new,f{n},ABC,buy,limit,{100 * orders + 100},50.00,{n % 500},fok" for n in range(orders)]
    path.write_text(HEADER.strip() + ",tif\n" + "\n".join(rows), encoding="ascii")


def write_held_apart(path, orders):
    """Midpoint pegs that minimums of both kinds keep apart, arriving in turn. The quote then changes as often."""
    rows = ["10:00,new,bid,ABC,buy,limit,1000,40.00,,,", "10:00,new,ask,ABC,sell,limit,1000,60.00,,,"]
    rows += ["10:00,new,passive,ABC,buy,peg_primary,100,,,,"]
    for n in range(orders // 2):
        large = 100 * (orders + n)
        minimum = f"{large}," if n % 2 else f",{200 + 100 * (n % 50)}"
        rows += [f"10:01,new,b{n},ABC,buy,peg_mid,{large},99.00,{n % 40},{minimum}"]
        rows += [f"10:01,new,s{n},ABC,sell,peg_mid,100,1.00,{n % 40},,"]
    for n in range(orders // 2):
        rows += [f"11:00,new,q{n},ABC,buy,limit,100,{_dollars(4_001 + n % 900)},,,", f"11:00,cancel,q{n},ABC,,,,,,,"]
    path.write_text(HEADER.strip() + ",min_qty,mis\n" + "\n".join(rows), encoding="ascii")
