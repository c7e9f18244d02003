"""Prices in millionths of a dollar, walked one tick at a time."""

from fractions import Fraction
from math import ceil, floor

DOLLAR = 1_000_000
LOWEST = 5_000


def tick(price):
    return 5_000 if price < 500_000 else 10_000


def valid(price):
    return price > 0 and price % tick(price) == 0


def step(price, ticks):
    for _ in range(abs(ticks)):
        price += tick(price) if ticks > 0 else -tick(price - 1)
    return price


def between(low, high):
    return [price for price in range(LOWEST * ceil(low / LOWEST), floor(high) + 1, LOWEST) if valid(price)]


def passive(price, sign):
    """Down for a buy, up for a sell."""
    rounded = floor if sign > 0 else ceil
    return max(LOWEST, rounded(Fraction(price, tick(price))) * tick(price))


def half_up(value, unit):
    return floor(Fraction(value) / unit + Fraction(1, 2)) * unit


def nearest(price):
    return half_up(price, tick(price))


def reaches(sign, limit, price):
    return sign * limit >= sign * price


def milder(sign, *prices):
    """The least aggressive of the prices that are there."""
    present = [price for price in prices if price is not None]
    return min(present, default=None) if sign > 0 else max(present, default=None)


def distance(price, percent):
    return max(Fraction(price) * percent / 100, 5 * tick(price))
