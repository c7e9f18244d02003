"""Small days for the explanations' tests: written out, or drawn from a seed."""

from dataclasses import replace
from random import Random

from engine.exchange.exchange import Exchange
from engine.model.commands import PLAIN, Amend, Away, Bust, Cancel, NewOrder, Terms
from engine.model.participants import HOST
from engine.model.prices import CENT, dollars
from engine.model.rulebooks import RULEBOOKS, Instrument
from engine.model.times import SECOND, at
from engine.words import tell

FREEZE = at("15:56:30")


def order(time, id, side, type, qty, price=None, broker="", mine=False, **terms):
    return NewOrder(
        at(time), "X", id, side, type, qty, price and dollars(price), broker,
        Terms(**terms) if terms else PLAIN, HOST if mine else "",
    )  # fmt: skip


def quoted(bid="9.99", ask="10.01"):
    return [order("15:00", "bid", "buy", "limit", 100, bid), order("15:00", "ask", "sell", "limit", 100, ask)]


def play(commands, until="16:11", rules="2021", kind="equity", **overrides):
    until = at(until) if isinstance(until, str) else until
    exchange = Exchange(Instrument("X", dollars("10"), kind), replace(RULEBOOKS[rules], **overrides), FREEZE)
    for command in sorted(commands, key=lambda command: command.time):
        if command.time <= until:
            exchange.submit(command)
    exchange.advance(until)
    return exchange


def words(explanation):
    return [tell(each) for each in (*explanation.lines, *explanation.what_if)]


def random_day(seed):
    """Crowded prices and times, so that ties, pegging, entry limits and extensions all come up."""
    draw = Random(seed)
    step = draw.choice([1, 1, 1, 8, 20]) * CENT
    times = [at("15:30") + draw.randrange(0, 41 * 60, draw.choice([1, 30])) * SECOND for _ in range(30)]
    times += [at("15:30") + draw.randrange(600) * SECOND for _ in range(15)]
    times += [at("15:40"), FREEZE, at("16:00"), at("15:58") + SECOND // 3, at("15:57"), at("15:59")]
    types = ["moc"] * 3 + ["loc"] * 9 + ["limit"] * 6 + ["closing_offset", "dark", "dark", "peg_mid", "market"]
    commands = []
    ids = []
    for number, time in enumerate(sorted(draw.choices(times, k=draw.randint(15, 55)))):
        side = draw.choice(["buy", "sell"])
        type = draw.choice(types)
        roll = draw.random()
        price = dollars("10") + draw.randint(-4, 4) * step
        if roll < 0.1 and ids:
            commands.append(Amend(time, "X", draw.choice(ids), draw.choice([None, 200]), draw.choice([None, price])))
        elif roll < 0.15 and ids:
            commands.append(Cancel(time, "X", draw.choice([*ids, f"o{number + 1}"])))
        elif roll < 0.16:
            commands.append(Bust(time, "X", str(draw.randint(1, 3))))
        elif roll < 0.17:
            commands.append(Away(time, "X", side, price))
        else:
            if type == "limit" and draw.random() < 0.8:
                price = dollars("10") + draw.randint(1, 4) * step * (-1 if side == "buy" else 1)
            terms = draw.choice([PLAIN] * 6 + [Terms(anonymous=True), Terms(stp="manage", stp_key="k")])
            if type == "limit" and draw.random() < 0.3:
                terms = draw.choice([Terms(display=100), Terms(display=100), Terms(long_life=True), Terms(tif="ioc")])
            qty = draw.choice([100, 200, 300, 500, 1000, 250]) * (3 if type == "moc" else 1)
            price = None if type in ("moc", "market", "peg_mid") else price
            ids.append(f"o{number}")
            owner = draw.choice(["", "", HOST])
            commands.append(NewOrder(time, "X", ids[-1], side, type, qty, price, draw.choice("123"), terms, owner))
    return commands
