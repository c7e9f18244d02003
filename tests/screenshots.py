"""Remakes the pictures and the animation in the docs: `python -m tests.screenshots`."""

import os
import tempfile
import time
from pathlib import Path

from PIL import Image
from PySide6.QtGui import QImage

from engine.files.loading import load
from engine.model.prices import dollars
from engine.model.times import SECOND, at
from gui.app import application, pose
from gui.widgets.saving import save_picture
from tests.gui.features.host.posing import Room

FOLDER = Path(__file__).parents[1] / "docs" / "images"


def send(window, when, side, type, qty, price=None):
    controller = window.controller
    controller.clock.seek(at(when))
    controller.commands.send(window.session.run.new_order(side, type, qty, price and dollars(price), "07"))


def watch():
    window = pose(load("demo"), None, (1600, 900))
    send(window, "15:48:02", "sell", "moc", 12_000)
    send(window, "15:52:41", "sell", "loc", 8_000, "42.06")
    send(window, "15:56:45", "sell", "moc", 2_000)
    send(window, "15:57:05", "buy", "loc", 3_000, "42.40")
    window.controller.clock.seek(at("15:57:20"))
    window.order_entry().prepare(side="sell", type="loc", price=dollars("42.00"))
    return window


def trade():
    window = pose(load("demo"), None, (1600, 900))
    window.features["task"].start_task()
    window.controller.clock.pause()
    send(window, "15:47:10", "buy", "market", 5_000)
    send(window, "15:49:00", "buy", "moc", 35_000)
    window.controller.clock.seek(at("16:00"))
    while not window.panel("scorecard").table.rows:
        application().processEvents()
        time.sleep(0.05)
    return window


def basket():
    window = pose(load("rebalance"), None, (1600, 900))
    window.features["task"].start_task()
    window.controller.clock.pause()
    panel = window.panel("basket")
    for when, percent, way, group in (("15:47", "15", "book", "all"), ("15:55", "80", "moc", "with")):
        window.controller.clock.seek(at(when))
        panel.recall((percent, "25", "", way, group))
        panel.refresh()
        panel.preview_wave()
        panel.preview.send_button.click()
    panel.recall(("50", "25", "", "loc", "all"))
    window.controller.clock.seek(at("15:55:30"))
    for key in ("wave", "cut-off"):
        window.notices.withdraw(key)
    return window


def teach():
    window = pose(load("04-finding-the-price"), None, (1600, 900), "present")
    course = window.features["lessons"]
    course.go_to(4)
    course.predict(dollars("10.04"))
    return window


def present():
    return pose(load("demo"), at("15:57:24"), (1600, 900), "present", theme="light")


def call():
    window = pose(load("demo"), None, (1600, 900))
    send(window, "15:49:30", "buy", "moc", 12_000)
    window.controller.clock.set_motion(True)
    window.controller.clock.seek(at("16:00"), staged=True)
    window.controller.clock._frames.stop()
    window.controller.staged.advance(6.15)
    return window


def settle(window):
    for _ in range(8):
        window.controller.refresh()
        application().processEvents()


def animate(path):
    """Through the messages and the freeze, and then the staged call."""
    window = pose(load("demo"), None, (1366, 768))
    send(window, "15:48:02", "buy", "moc", 12_000)
    frames = []
    durations = []

    def shoot(milliseconds):
        picture = window.grab().toImage().convertToFormat(QImage.Format.Format_RGBX8888)
        frames.append(Image.frombytes("RGBX", picture.size().toTuple(), bytes(picture.constBits())).convert("RGB"))
        durations.append(milliseconds)

    clock = window.controller.clock
    for moment in [*range(at("15:50"), at("16:00"), 40 * SECOND), at("15:59:59")]:
        clock.seek(moment)
        settle(window)
        shoot(380)
    watched = len(frames)
    staged = window.controller.staged
    clock.set_motion(True)
    clock.seek(at("16:00"), staged=True)
    while staged.seconds < staged.staging.seconds:
        shoot(80)
        staged.advance(0.08)
    shoot(4000)
    window.close()
    # One palette for all, so that a frame holds only what has changed.
    samples = frames[2], frames[watched - 1], frames[watched + 35], frames[watched + 70], frames[-1]
    sheet = Image.new("RGB", (frames[0].width, len(samples) * frames[0].height))
    for place, sample in enumerate(samples):
        sheet.paste(sample, (0, place * sample.height))
    palette = sheet.quantize(255, Image.Quantize.MAXCOVERAGE, kmeans=1)
    first, *rest = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames)
    first.save(path, save_all=True, append_images=rest, duration=durations, loop=0)


def hosted():
    window = pose(load("class"), None, (1600, 900), "present")
    room = Room.host(window)
    room.trade(room.join(*(f"Desk {number}" for number in range(1, 31))))
    room.close()
    room.keep_in_touch()
    return window


if __name__ == "__main__":
    FOLDER.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as home:
        os.environ["CLOSECALL_HOME"] = home
        for scene in (watch, call, trade, basket, teach, present, hosted):
            window = scene()
            settle(window)
            save_picture(window, FOLDER / f"{scene.__name__}.png")
            window.close()
        animate(FOLDER / "close.gif")
