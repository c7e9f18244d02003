"""Kills a busy window at random moments. For a long go: python -m tests.gui.features.save.kills 100"""

import os
import subprocess
import sys
import time
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

from engine.files.saved.journal import recover, summarize
from engine.model.times import SECOND, at
from tests.engine.simulation.markets import random_action

_KILLS_A_RUN = 10  # each window recovers its predecessor's run and goes on with it, this many times


def trade_until_killed(seed):
    """Prints each command at the moment the window acknowledges it."""
    from engine.files.loading import ScenarioOptions, load
    from gui.app import application, open_window

    app, random = application(offscreen=True), Random(seed)
    window = open_window(load("demo", ScenarioOptions()), "en")
    controller, recovery = window.controller, window.features["save"].recovery
    controller.commands.sent.connect(lambda action: print(ascii(action), flush=True))
    app.processEvents()
    print("ready", flush=True)
    offers = [notice for notice in window.notices.shown if notice.buttons and notice.buttons[0].text() == "Recover"]
    if offers:
        offers[-1].buttons[0].click()
    while recovery.job.running:
        app.processEvents()
        time.sleep(0.005)
    window.hide()  # with nothing to draw, far more of the kills land in the middle of saving
    while True:
        if random.random() < 0.2:
            controller.clock.seek(min(at("15:59"), controller.clock.time + random.randint(-10, 14) * SECOND))
        controller.commands.send(random_action(window.session.run, random))
        app.processEvents()


def kill_one(home, seed):
    """The commands that were acknowledged before the kill."""
    random = Random(seed)
    command = [sys.executable, "-m", "tests.gui.features.save.kills", "--window", str(seed)]
    environment = os.environ | {"CLOSECALL_HOME": str(home), "QT_QPA_PLATFORM": "offscreen"}
    root, printed = Path(__file__).parents[4], home / "printed.txt"
    with printed.open("wb") as out, subprocess.Popen(command, stdout=out, env=environment, cwd=root) as window:
        lines = 1 if seed % 4 == 3 else 2  # one kill in four may come during the recovery itself
        try:
            while printed.read_bytes().count(b"\n") < lines and window.poll() is None:
                time.sleep(0.01)
            time.sleep(0.4 * random.random())
            assert window.poll() is None, "the window ended by itself"
        finally:
            window.kill()
    return [line.strip() for line in printed.read_text("ascii").split("\n")[1:-1]]


def kept(home):
    """Every command in the run that the next start would offer, on its own branch or one kept for undo."""
    folders = sorted(path for path in (home / "unsaved").iterdir() if path.is_dir() and summarize(path))
    if not folders:
        return set()
    run = recover(folders[-1]).run
    return set(map(ascii, {id(c): c for branch in (run.branch, *run.left_behind) for c in branch.commands}.values()))


def kill_many(folder, kills):
    """How many commands were acknowledged, and which of them were lost."""
    total, lost = 0, set()
    for seed in range(kills):
        if seed % _KILLS_A_RUN == 0:
            home, acknowledged = folder / str(seed), set()
            home.mkdir()
        fresh = kill_one(home, seed)
        total += len(fresh)
        acknowledged.update(fresh)
        lost |= acknowledged - kept(home)
    return total, lost


if __name__ == "__main__":
    if sys.argv[1] == "--window":
        trade_until_killed(int(sys.argv[2]))
    with TemporaryDirectory() as scratch:
        total, lost = kill_many(Path(scratch), int(sys.argv[1]))
    print(f"{sys.argv[1]} kills: {total} commands acknowledged, {len(lost)} lost", *lost, sep="\n")
    sys.exit(bool(lost))
