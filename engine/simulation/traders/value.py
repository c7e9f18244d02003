"""What a stock is worth, demand aside: a walk in steps, with fat tails. Part of it is the whole market's."""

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
_JUMPS, _JUMP = 0.07, 4.6  # so often, a step is so much larger
_TO_UNIT = 2 / sqrt(1 - _JUMPS + _JUMPS * _JUMP * _JUMP)


def draw_path(seed: int, stream: str, stock: Stock, market: Market, strides: int) -> list[float]:
    """The value after each stride, as a multiple of the first. The last stride is the one that ends at the call."""
    total = stock.risk * _UNDAMPED if stock.wander is None else stock.wander
    if market.beta is None:
        shared = min(_MARKET_RISK, _MOST_SHARED * total)
    else:
        shared = max(-total, min(total, float(market.beta) * _MARKET_RISK))
    own = sqrt(total * total - shared * shared)
    scale = 1 / sqrt(_STRIDES_IN_A_DAY)
    drift = float(market.drift) / 100 / max(1, strides - 1)
    path = [1.0]
    for common, alone in zip(_steps(f"{seed}/market", strides - 1), _steps(stream, strides - 1), strict=True):
        path.append(max(0.01, path[-1] + drift + scale * (shared * common + own * alone)))
    return path


def _steps(stream: str, count: int) -> list[float]:
    """Of deviation 1. They are drawn backward from the call, so symbols that start apart still share them."""
    random = Random(stream).random
    draws = [(random() + random() + random() - 1.5) * (_JUMP if random() < _JUMPS else 1.0) for _ in range(count)]
    return [draw * _TO_UNIT for draw in reversed(draws)]
