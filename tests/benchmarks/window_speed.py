"""The real window. Each measure starts a process of its own, as a user does."""

import json
import os
import sys
import time
from random import Random
from statistics import median

from tests.benchmarks.measuring import Line, percentile, process

HERE = ("-m", "tests.benchmarks.window_speed")
_BARE = """
import os, pyqtgraph as pg
class Plot(pg.PlotWidget):
    def paintEvent(self, event):
        super().paintEvent(event)
        os._exit(0)
app = pg.mkQApp()
plot = Plot()
plot.resize(1600, 900)
plot.show()
app.exec()
"""
_OURS = """
import os, sys
from gui.panels.ladder_view import LadderView
draw = LadderView.draw
LadderView.draw = lambda self, painter: (draw(self, painter), os._exit(0))
from closecall.cli import main
main([])
"""


def _child(*words):
    ran = process(*HERE, *words)
    return json.loads(ran.output), ran.megabytes


def frames(_, __):
    for layout in ("watch", "teach", "trade", "present"):
        (times, idle), megabytes = _child("frames", layout)
        middle, worst = median(times), percentile(times, 0.99)
        measured = (
            f"median {middle:.1f} ms, 99th percentile {worst:.0f} ms; paused, {idle:.1%} of a core; {megabytes:.0f} MB"
        )
        met = middle <= 16 and worst <= 33 and idle < 0.02 and not megabytes > 300
        work = f"A frame of `demo` at 60×, {layout} layout"
        yield Line(work, measured, "16 ms, 33 ms; near zero; 300 MB", met, middle / 1000)


def dragging(_, args):
    for name, source, most in (("`demo`", "demo", 100), ("a real day", args.real_day and args.real_day.resolve(), 300)):
        work = f"Dragging the timeline to 60 random moments of {name}"
        if not source:
            yield Line(work, "give --real-day", f"{most} ms", None)
            continue
        (times, wait), _ = _child("drag", source)
        measured = f"median {median(times):.0f} ms, slowest {max(times):.0f} ms, after {wait:.1f} s paused"
        yield Line(work, measured, f"{most} ms", max(times) <= most, max(times) / 1000)


def ticket(_, __):
    times, _ = _child("order")
    measured = f"median {median(times):.0f} ms, slowest {max(times):.0f} ms"
    work = "An order from the ticket to the screen, saved first"
    yield Line(work, measured, "50 ms", median(times) <= 50, median(times) / 1000)


def start(_, __):
    process("-m", "compileall", "-q", "closecall", "engine", "gui", "resources")  # as installing does
    pairs = [[process("-c", code).seconds for code in (_BARE, _OURS)] for _ in range(9)]  # in turn: machines drift
    bare, ours = map(min, zip(*pairs, strict=True))
    measured = f"{ours:.2f} s against {bare:.2f} s: {ours / bare:.2f}×"
    yield Line("Start to the first painted window", measured, "1.8× a bare pyqtgraph window", ours <= 1.8 * bare)


def _measure(what, detail="demo"):
    import gc

    from PySide6.QtCore import QEventLoop, QTimer

    from engine.files.loading import ScenarioOptions, load
    from engine.model.prices import dollars
    from engine.model.times import at
    from gui.app import application, open_window

    real = what == "drag" and detail != "demo"
    loaded = load(detail, ScenarioOptions(board_lot=1, prev_close=dollars("1795"))) if real else load("demo")
    app, window = application(), open_window(loaded, "en", play=False)
    controller = window.controller
    window.resize(1600, 900)
    window.fit()
    gc.freeze()

    def wait(seconds):
        loop = QEventLoop()
        QTimer.singleShot(int(seconds * 1000), loop.quit)
        loop.exec()

    def on_screen(act):
        started = time.perf_counter()
        act()
        app.processEvents()
        return (time.perf_counter() - started) * 1000

    if what == "frames":
        window.use_layout(detail)
        wait(0.3)
        controller.restart()
        controller.clock.stop()
        controller.clock.animate = lambda seconds: None  # the frames below are the only ones
        controller.clock._speed = 60
        controller.clock._playing = True  # with no timer of its own
        times = []
        while controller.clock.playing:
            times.append(on_screen(lambda: controller.clock.advance(1 / 60)))
            time.sleep(max(0, 16 - times[-1]) / 1000)
        del controller.clock.animate
        controller.staged.skip()
        wait(3)
        before = time.process_time()
        wait(3)
        return times, (time.process_time() - before) / 3
    if what == "drag":
        started = time.perf_counter()
        while window.session.run.look_ahead():  # the window does this by itself while paused
            app.processEvents()
        prepared, random = time.perf_counter() - started, Random(1)
        moments = [random.randrange(window.session.run.scenario.begins, at("16:01")) for _ in range(60)]
        return [on_screen(lambda moment=moment: controller.clock.seek(moment)) for moment in moments], prepared
    times = []
    for minute in range(46, 56):
        controller.clock.seek(at(f"15:{minute}"))
        wait(0.5)
        times.append(on_screen(window.panel("ticket").send_button.click))
    return times


if __name__ == "__main__":
    print(json.dumps(_measure(*sys.argv[1:])), flush=True)
    os._exit(0)
