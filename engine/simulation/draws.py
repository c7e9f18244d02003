"""Turning a draw, which is a float from 0 up to 1, into a figure or a time."""

from collections.abc import Callable
from typing import NamedTuple

from engine.model.times import MILLISECOND, Time

Draw = Callable[[], float]  # the `random` method of a seeded Random


class Uniform(NamedTuple):
    """A figure that is spread evenly from `least` to `least + width`."""

    least: float
    width: float

    def at(self, draw: float) -> float:
        return self.least + self.width * draw


def time_between(random: Draw, first: Time, last: Time) -> Time:
    """Returns a random time from `first` up to `last`, in whole milliseconds.

    It always makes exactly one draw, even if `last` is not after `first`.
    """
    milliseconds = max(0, last - first) // MILLISECOND
    return first + int(milliseconds * random()) * MILLISECOND
