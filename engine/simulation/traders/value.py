"""What a stock is worth, demand aside: a random walk, with fat tails. Part of it is the whole market's."""

from math import sqrt
from random import Random

from engine.model.times import SECOND
from engine.simulation.scenario import Market
from engine.simulation.stock import Stock

STRIDE = 5 * SECOND

_STRIDES_IN_A_DAY = 4_680
_MARKET_RISK = 0.01  # a day, at a beta of 1
_MOST_SHARED = 0.6  # of a stock's own deviation, where no beta is stated
_UNDAMPED = 1.05  # resting orders soak up a part of each step, so the quotes move by less than the value
_JUMP_CHANCE = 0.07  # for each stride
_JUMP_SIZE = 4.6  # times an ordinary move
# Three draws less 1.5 have a deviation of a half, and the jumps add to that.
_TO_UNIT_DEVIATION = 2 / sqrt(1 - _JUMP_CHANCE + _JUMP_CHANCE * _JUMP_SIZE * _JUMP_SIZE)
_LEAST_VALUE = 0.01  # of the first


def draw_path(seed: int, stream: str, stock: Stock, market: Market, strides: int) -> list[float]:
    """The value during each stride, as a multiple of the first. The last stride is the one that ends at the call."""
    deviation = stock.risk * _UNDAMPED if stock.stated_deviation is None else stock.stated_deviation
    if market.beta is None:
        shared_deviation = min(_MARKET_RISK, _MOST_SHARED * deviation)
    else:
        shared_deviation = max(-deviation, min(deviation, float(market.beta) * _MARKET_RISK))
    own_deviation = sqrt(deviation * deviation - shared_deviation * shared_deviation)
    day_to_stride = 1 / sqrt(_STRIDES_IN_A_DAY)

    moves = strides - 1
    drift = float(market.drift) / 100 / max(1, moves)
    shared_moves = _draw_moves(f"{seed}/market", moves)
    own_moves = _draw_moves(stream, moves)
    path = [1.0]
    for shared_move, own_move in zip(shared_moves, own_moves, strict=True):
        move = day_to_stride * (shared_deviation * shared_move + own_deviation * own_move)
        path.append(max(_LEAST_VALUE, path[-1] + drift + move))
    return path


def _draw_moves(stream: str, count: int) -> list[float]:
    """Moves of deviation 1. They are drawn backward from the call, so symbols that start apart still share them."""
    random = Random(stream).random
    moves = []
    for _ in range(count):
        move = random() + random() + random() - 1.5
        if random() < _JUMP_CHANCE:
            move *= _JUMP_SIZE
        moves.append(move * _TO_UNIT_DEVIATION)
    return moves[::-1]
