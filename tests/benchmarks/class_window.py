"""The real window hosting on loopback, for `class_speed`: `python -m tests.benchmarks.class_window FILE --port 0`."""

import argparse
import gc
import json
import signal

from engine.classroom.entries import Address
from engine.files.loading import load
from gui.app import application, open_window


def main():
    parser = argparse.ArgumentParser()
    parser.add_argument("file")
    parser.add_argument("--port", type=int, default=0)
    given = parser.parse_args()
    loaded = load(given.file)
    window = open_window(loaded, "en", play=False)
    hosting = window.features["host"]
    hosting.start(Address("127.0.0.1", given.port), loaded)
    live = hosting.desk.live
    keys = live.classroom.keys
    print(json.dumps({"url": live.host.url, "code": keys.code, "trainer_token": keys.trainer_token}), flush=True)
    signal.signal(signal.SIGINT, lambda *_: window.close())
    gc.freeze()  # as `run_window` does
    application().exec()


if __name__ == "__main__":
    main()
