"""Student's confidence interval for a mean."""

from collections.abc import Sequence
from functools import cache
from math import cos, pi, sin, sqrt, tan
from statistics import fmean, stdev

_MOST_DEGREES = 2_000  # beyond this the quantile moves by under a thousandth of itself


def _coverage(angle: float, degrees: int) -> float:
    """P(|T| < √degrees × tan(angle)), by the finite series for whole degrees of freedom."""
    odd = degrees % 2
    term = cos(angle) if odd else 1.0
    total = 0.0
    square = cos(angle) ** 2
    for power in range(odd, degrees - 1, 2):
        total += term
        term *= square * (power + 1) / (power + 2)
    return 2 / pi * (angle + sin(angle) * total) if odd else sin(angle) * total


@cache
def t_quantile(confidence: float, degrees: int) -> float:
    """Two-sided."""
    degrees = min(degrees, _MOST_DEGREES)
    low, high = 0.0, pi / 2
    for _ in range(50):
        middle = (low + high) / 2
        low, high = (middle, high) if _coverage(middle, degrees) < confidence else (low, middle)
    return sqrt(degrees) * tan(low)


def mean_interval(values: Sequence[float], confidence: float) -> tuple[float, float] | None:
    """None for fewer than two values."""
    if len(values) < 2:
        return None
    mean = fmean(values)
    reach = t_quantile(confidence, len(values) - 1) * stdev(values) / sqrt(len(values))
    return mean - reach, mean + reach
