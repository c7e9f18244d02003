"""Timing, and the lines of the report."""

import gc
import os
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple

from sortedcontainers import SortedDict

ROOT = Path(__file__).parents[2]


class Line(NamedTuple):
    work: str
    measured: str
    target: str
    met: bool | None  # None where it could not be measured
    seconds: float | None = None  # what an absolute target judges, so that a ratio can stand beside it

    def row(self):
        verdict = {True: "met", False: "missed", None: "not measured"}[self.met]
        ratio = f"{self.seconds / yardstick():.2f}" if self.seconds else ""
        return f"| {self.work} | {self.measured} | {ratio} | {self.target} | {verdict} |"


class Process(NamedTuple):
    seconds: float
    megabytes: float
    output: str


def timed(work, prepare=lambda: None, repeats=3):
    """The best of several, which is the least disturbed by whatever else the machine does."""
    best = float("inf")
    for _ in range(repeats):
        prepared = prepare()
        gc.collect()
        started = time.perf_counter()
        work(prepared)
        best = min(best, time.perf_counter() - started)
    return best


def yardstick():
    """Seconds for a fixed piece of plain Python, now. A time divided by it carries from one machine to another."""

    def churn(_):
        levels = SortedDict()
        for number in range(100_000):
            levels[number * 7_919 % 1_009] = number
            if len(levels) > 500:
                levels.popitem(0)

    return timed(churn, repeats=5)


def process(*words, python=sys.executable, repeats=1, checkout=ROOT):
    """A whole process: its best time, its peak memory where the system tells it, and what it printed."""
    runs = []
    for _ in range(repeats):
        started = time.perf_counter()
        with subprocess.Popen(
            [str(python), *map(str, words)], cwd=checkout, stdout=subprocess.PIPE, encoding="utf-8"
        ) as child:
            output, megabytes = child.stdout.read(), float("nan")
            if hasattr(os, "wait4"):
                _, status, usage = os.wait4(child.pid, 0)
                child.returncode = os.waitstatus_to_exitcode(status)
                megabytes = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
        if child.returncode:
            raise RuntimeError(f"{words} ended with status {child.returncode}")
        runs.append(Process(time.perf_counter() - started, megabytes, output))
    return min(runs)


def percentile(values, share):
    return sorted(values)[min(len(values) - 1, int(len(values) * share))]
