"""Baskets: frames in the real window, memory, and how the cost grows with the legs."""

import gc
import json
import os
import sys
import time
from itertools import pairwise
from random import Random
from statistics import median

from tests.benchmarks.measuring import Line, percentile, process

HERE = ("-m", "tests.benchmarks.basket_speed")


def _write(folder, legs):
    random, path = Random(1), folder / f"{legs}.csv"
    rows = [
        f"S{leg},{random.choice((1, -1)) * random.randint(10, 400) * 100},{random.uniform(3, 150):.2f}"
        for leg in range(legs)
    ]
    path.write_text("\n".join(["symbol,qty,price", *rows]), encoding="utf-8")
    return path


def baskets(folder, _):
    demo, basket = (json.loads(process(*HERE, "frames", source).output) for source in ("demo", _write(folder, 60)))
    measured = "; ".join(
        f"{name} median {median(gaps):.1f} ms, 99th percentile {percentile(gaps, 0.99):.0f} ms"
        for name, gaps in (("basket", basket), ("`demo`", demo))
    )
    smooth = median(basket) <= 1.1 * median(demo) and percentile(basket, 0.99) <= 1.25 * percentile(demo, 0.99)
    yield Line("From one frame to the next at 10×, 60 legs", measured, "as smooth as `demo`", smooth)

    waits = json.loads(process(*HERE, "collections", _write(folder, 60)).output)
    yield Line(
        "A frame's wait for the garbage collector, 60 legs: a wave, play through the close, the scorecard and a rewind",
        f"the longest of {len(waits)} collections {max(waits):.0f} ms",
        "33 ms",
        max(waits) <= 33,
    )

    ran = process(*HERE, "whole", _write(folder, 250))
    measured = f"{ran.megabytes:.0f} MB, {ran.seconds:.0f} s"
    yield Line(
        "250 legs in the window: a wave, the close and the full scorecard",
        measured,
        "under 1 GB",
        ran.megabytes < 1_000,
    )

    small, large = (process(*HERE, "rehearse", _write(folder, legs)) for legs in (25, 250))
    growth = float(large.output) / float(small.output)
    measured = f"{growth:.1f}× the time; {float(large.output) / 250:.3f} s a leg"
    yield Line("Ten times 25 legs: `twap` through one close", measured, "at most 12×", growth <= 12)


def _rehearse(source):
    from engine.files.loading import load
    from engine.strategies.strategy import read_strategy
    from engine.strategies.trials import Plan, Trial

    plan = Plan(load(source).scenario, (read_strategy("twap"),), 1)
    started = time.process_time()
    assert plan.play(Trial("twap", 1)).score
    return time.process_time() - started


def _time_collections():
    """Returns a list that gains the milliseconds of each garbage collection from now on."""
    waits, starts = [], []

    def note(phase, _):
        if phase == "start":
            starts.append(time.perf_counter())
        else:
            waits.append(1_000 * (time.perf_counter() - starts.pop()))

    gc.callbacks.append(note)
    return waits


def _measure(what, source):
    if what == "rehearse":
        return _rehearse(source)
    from PySide6.QtCore import QEventLoop, QTimer

    from engine.files.loading import load
    from engine.model.times import at
    from gui.app import application, open_window

    _, window = application(), open_window(load(source), "en", play=False)
    controller, following = window.controller, window.features["basket"]
    window.resize(1600, 900)
    waits = _time_collections()

    def until(done):
        loop = QEventLoop()
        for _ in range(3_000):
            QTimer.singleShot(200, loop.quit)
            loop.exec()
            if done():
                return
        raise TimeoutError

    def go_to(moment):
        controller.clock.seek(at(moment))
        until(lambda: not (following.legs and following.legs.busy))

    go_to("15:49")
    if following.legs:
        panel = window.panel("basket")
        panel.preview_wave()
        panel.preview.send_button.click()
    if what == "whole":
        go_to("16:10")
        until(window.panel("scorecard").split.isVisible)
        return None
    if what == "collections":
        controller.clock.play()
        until(lambda: controller.clock.time >= at("16:00"))
        go_to("16:10")
        until(window.panel("scorecard").split.isVisible)
        go_to("15:53")
        return waits
    frames = []
    controller.clock.frame.connect(lambda: frames.append(time.perf_counter()))
    controller.clock.play()
    until(lambda: controller.clock.time >= at("15:54"))
    return [1_000 * (after - before) for before, after in pairwise(frames)]


if __name__ == "__main__":
    print(json.dumps(_measure(*sys.argv[1:])), flush=True)
    os._exit(0)
