"""A stock's value before buying and selling move its price: a random walk with occasional jumps.

Part of each move is shared with the whole market.
"""

from math import sqrt
from random import Random

from engine.model.times import SECOND
from engine.simulation.scenario import Market
from engine.simulation.stock import Stock

VALUE_INTERVAL = 5 * SECOND  # the value changes this often

_INTERVALS_PER_DAY = 4_680  # from 9:30 to 16:00
_MARKET_RISK = 0.01  # the market's daily standard deviation, which a stock with a beta of 1 shares
_MOST_SHARED = 0.6  # the most of a stock's deviation that is the market's, if no beta is stated
# Resting orders absorb a part of each move, so the value must move a little more than the quotes are meant to.
_DAMPING_ALLOWANCE = 1.05
_JUMP_CHANCE = 0.07  # in each interval
_JUMP_SIZE = 4.6  # times an ordinary move
_MEAN_SUM_OF_THREE_DRAWS = 1.5
# The sum of three draws has a deviation of 1/2, and the jumps add to that. This factor brings it to 1.
_TO_UNIT_DEVIATION = 2 / sqrt(1 - _JUMP_CHANCE + _JUMP_CHANCE * _JUMP_SIZE * _JUMP_SIZE)
_LEAST_VALUE = 0.01  # as a share of the starting value


def draw_path(seed: int, stream: str, stock: Stock, market: Market, intervals: int) -> list[float]:
    """Returns the value in each interval, as a multiple of the starting value. The last interval ends at the call."""
    deviation = stock.risk * _DAMPING_ALLOWANCE if stock.stated_deviation is None else stock.stated_deviation
    if market.beta is None:
        shared_deviation = min(_MARKET_RISK, _MOST_SHARED * deviation)
    else:
        shared_deviation = float(market.beta) * _MARKET_RISK
        shared_deviation = max(-deviation, min(deviation, shared_deviation))  # no larger than the stock's whole
    own_deviation = sqrt(deviation * deviation - shared_deviation * shared_deviation)
    day_to_interval = 1 / sqrt(_INTERVALS_PER_DAY)

    moves = intervals - 1
    drift = float(market.drift) / 100 / max(1, moves)
    shared_moves = _draw_moves(f"{seed}/market", moves)
    own_moves = _draw_moves(stream, moves)
    path = [1.0]
    for shared_move, own_move in zip(shared_moves, own_moves, strict=True):
        move = day_to_interval * (shared_deviation * shared_move + own_deviation * own_move)
        path.append(max(_LEAST_VALUE, path[-1] + drift + move))
    return path


def _draw_moves(stream: str, count: int) -> list[float]:
    """Returns random moves with a standard deviation of 1.

    They are drawn backward from the call, so that symbols that start at different times share the market's moves.
    """
    random = Random(stream).random
    moves = []
    for _ in range(count):
        move = random() + random() + random() - _MEAN_SUM_OF_THREE_DRAWS
        if random() < _JUMP_CHANCE:
            move *= _JUMP_SIZE
        moves.append(move * _TO_UNIT_DEVIATION)
    return moves[::-1]
