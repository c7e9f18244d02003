"""The staged call in a real window. It needs a display of 1920×1080."""

import gc
import json
import os
import sys
import time
from statistics import median

from tests.benchmarks import inputs
from tests.benchmarks.measuring import Line, percentile, process

MOST_MS = 16
FRAME = 1 / 60


def staging(folder, _):
    large = folder / "call.csv"
    inputs.write_call(large, 100_000)
    cases = [
        ("`demo`", "demo", "watch", "1600x900"),
        ("`demo`", "demo", "watch", "1920x1080"),
        ("`demo`", "demo", "present", "1920x1080"),
        ("100,000 orders", str(large), "watch", "1920x1080"),
    ]
    for name, source, layout, size in cases:
        arrival, times = json.loads(process("-m", __name__, source, layout, size).output)
        worst = percentile(times, 0.99)
        measured = f"median {median(times):.1f} ms, 99th percentile {worst:.1f} ms; {arrival:.2f} s to begin"
        work = f"A frame of the staged call of {name}, {layout} layout, {size.replace('x', '×')}"
        yield Line(work, measured, f"99% under {MOST_MS} ms", worst < MOST_MS, worst / 1000)


def _measure(source, layout, size):
    """The seconds from the call to its first picture, and then each frame's milliseconds, to the last one."""
    from engine.files.loading import load
    from engine.model.times import at
    from gui.app import application, open_window

    app = application()
    window = open_window(load(source), "en", play=False)
    controller = window.controller
    window.resize(*map(int, size.split("x")))
    window.fit()
    window.use_layout(layout)
    controller.clock.seek(at("15:49"))
    controller.commands.send(controller.shown.viewpoint.new_order("buy", "moc", 8_000, None, "07"))
    controller.clock.seek(at("15:59:59"))
    window.drawing.settle()
    for _ in range(10):
        app.processEvents()
    gc.freeze()
    controller.clock._frames.timeout.disconnect()  # the frames below are the only ones

    def on_screen(act):
        started = time.perf_counter()
        act()
        app.processEvents()
        return time.perf_counter() - started

    arrival = on_screen(lambda: controller.clock.seek(at("16:00"), staged=True))
    assert controller.staged.staging.ending == "traded"
    times = []
    while controller.staged.staging:
        times.append(on_screen(lambda: controller.staged.advance(FRAME)))
        time.sleep(max(0, FRAME - times[-1]))
    return arrival, [seconds * 1000 for seconds in times]


if __name__ == "__main__":
    print(json.dumps(_measure(*sys.argv[1:])), flush=True)
    os._exit(0)
