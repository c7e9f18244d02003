"""Confidence intervals: Student's for a mean, and one for a standard deviation."""

from collections.abc import Sequence
from functools import cache
from math import cos, exp, pi, sin, sqrt, tan
from statistics import fmean, pstdev, stdev

_MOST_DEGREES = 2_000  # beyond this the quantile moves by under a thousandth of itself
_HALVINGS = 50  # as fine as a float can tell
_FEWEST_FOR_KURTOSIS = 4
_NORMAL_KURTOSIS = 3


def _coverage(angle: float, degrees: int) -> float:
    """Returns P(|T| < √degrees × tan(angle)), by the finite series for whole degrees of freedom."""
    odd = degrees % 2
    term = cos(angle) if odd else 1.0
    total = 0.0
    square = cos(angle) ** 2
    for power in range(odd, degrees - 1, 2):
        total += term
        term *= square * (power + 1) / (power + 2)
    if odd:
        return 2 / pi * (angle + sin(angle) * total)
    return sin(angle) * total


@cache
def t_quantile(confidence: float, degrees: int) -> float:
    """Returns the two-sided quantile of Student's t. It is found by bisection on the angle that `_coverage` takes."""
    degrees = min(degrees, _MOST_DEGREES)
    low = 0.0
    high = pi / 2
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        if _coverage(middle, degrees) < confidence:
            low = middle
        else:
            high = middle
    return sqrt(degrees) * tan(low)


def mean_interval(values: Sequence[float], confidence: float) -> tuple[float, float] | None:
    """Returns None for fewer than two values."""
    if len(values) < 2:
        return None
    mean = fmean(values)
    margin = t_quantile(confidence, len(values) - 1) * stdev(values) / sqrt(len(values))
    return mean - margin, mean + margin


def risk_interval(values: Sequence[float], confidence: float) -> tuple[float, float] | None:
    """Returns an interval for the standard deviation, or None for fewer than four values.

    It is worked out on the logarithm, and widens with the sample's kurtosis, since costs have fat tails.
    """
    count = len(values)
    if count < _FEWEST_FOR_KURTOSIS:
        return None
    risk = stdev(values)
    if not risk:
        return 0.0, 0.0
    mean = fmean(values)
    scale = pstdev(values)
    measured = fmean(((value - mean) / scale) ** 4 for value in values)
    kurtosis = max(_NORMAL_KURTOSIS, measured)  # a small sample understates it
    error_of_log = sqrt((kurtosis - (count - 3) / (count - 1)) / count) / 2
    factor = exp(t_quantile(confidence, count - 1) * error_of_log)
    return risk / factor, risk * factor
