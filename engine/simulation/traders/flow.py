"""The day's MOC orders: what the scenario states, and what the seed draws in place of the rest."""

from collections.abc import Callable, Iterator
from math import sqrt
from typing import NamedTuple

from engine.model.commands import MAX_QTY, OPPOSITE, SIDES, SIGN, Side
from engine.model.rulebooks import Rulebook
from engine.model.times import MILLISECOND, SECOND, Time
from engine.simulation.scenario import Market

Draw = Callable[[], float]

# Medians, as shares of the daily volume.
_FIRST_IMBALANCE = 0.011
_FIRST_PAIRED = 0.036
_LUMP = 0.001_2
_LUMPS = 28
_SLICES = 5  # a side, for each fund
_BLOCK_FROM, _BLOCK_UNTIL = 50 * SECOND, 5 * SECOND  # before MOC entry ends


class ClientOrder(NamedTuple):
    time: Time
    side: Side
    qty: int


class Flow(NamedTuple):
    side: Side  # of the imbalance that the funds start with
    tickets: list[ClientOrder]


def draw_flow(random: Draw, market: Market, lot: int, rules: Rulebook, start: Time) -> Flow:
    """Stated totals are exact. Where neither is stated, orders keep coming on both sides until the freeze."""
    volume = (market.adv or 0) * float(market.closing_flow)
    drawn_side: Side = "buy" if random() < 0.5 or not market.adv else "sell"
    drawn_imbalance = _in_lots(volume * _FIRST_IMBALANCE * _fat(random()), lot)
    drawn_paired = _in_lots(volume * _FIRST_PAIRED * (0.6 + 0.8 * random()), lot)
    side = market.side or drawn_side
    imbalance = drawn_imbalance if market.imbalance is None else market.imbalance
    open_ended = market.imbalance is None and market.paired is None
    paired = drawn_paired * (1 if open_ended else 2) if market.paired is None else market.paired

    first = max(start, rules.entry_from)
    early = (first, rules.imbalance_from)
    late = (max(first, rules.imbalance_from), rules.freeze_from) if rules.modern_close else early
    block = _block(random, market, lot, first, rules.moc_until)
    tickets = [
        ticket
        for each, total in ((side, paired + imbalance), (OPPOSITE[side], paired))
        for ticket in _slices(random, each, total, market.index_funds, lot, early, early if open_ended else late)
    ]
    if open_ended:
        lumps = [
            ClientOrder(
                time_between(random, *late), SIDES[random() < 0.5], _in_lots(volume * _LUMP * _fat(random()), lot)
            )
            for _ in range(_LUMPS)
        ]
        if market.side and imbalance + SIGN[side] * net(lumps) < 0:
            lumps = [lump._replace(side=OPPOSITE[lump.side]) for lump in lumps]  # a stated side holds to the end
        tickets += lumps
    return Flow(side, [each for each in (*tickets, block) if each.qty and each.time < rules.moc_until])


def net(tickets: list[ClientOrder]) -> int:
    return sum(SIGN[each.side] * each.qty for each in tickets)


def _slices(
    random: Draw, side: Side, total: int, funds: int, lot: int, early: tuple[Time, Time], late: tuple[Time, Time]
) -> Iterator[ClientOrder]:
    """Each fund's first is in from the start, and its last may come after the first message if it is small."""
    for fund in range(funds):
        share = _part(total, fund + 1, funds, lot) - _part(total, fund, funds, lot)
        cuts = [0, *sorted(_part(share, random(), 1, lot) for _ in range(_SLICES - 1)), share]
        for index in range(_SLICES):
            qty = cuts[index + 1] - cuts[index]
            time = time_between(random, *(late if index == _SLICES - 1 and qty * _SLICES <= share else early))
            yield ClientOrder(time if index else early[0], side, qty)


def _block(random: Draw, market: Market, lot: int, first: Time, until: Time) -> ClientOrder:
    time = time_between(random, max(first, until - _BLOCK_FROM), until - _BLOCK_UNTIL)
    side: Side = "buy" if 100 * random() < market.block_buys else "sell"
    return ClientOrder(time, side, _in_lots(market.block * (0.5 + random()), lot))


def _fat(draw: float) -> float:
    """Its median is 1, one in ten is over 4, and none is over 12."""
    root = sqrt(min(50.0, draw / (1 - draw)))
    return root * sqrt(sqrt(root))


def time_between(random: Draw, first: Time, last: Time) -> Time:
    return first + int(max(0, last - first) // MILLISECOND * random()) * MILLISECOND


def _part(total: int, part: float, whole: int, lot: int) -> int:
    """part/whole of the total, in board lots unless it is all of it."""
    return total if part == whole else int(total * part / whole) // lot * lot


def _in_lots(shares: float, lot: int) -> int:
    return int(min(shares, MAX_QTY // 100) / lot + 0.5) * lot
