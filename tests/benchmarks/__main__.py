"""Runs the benchmarks, and prints each as a row of a Markdown table."""

import argparse
import os
import platform
import shutil
import tempfile
from pathlib import Path

from tests.benchmarks import engine_speed, window_speed

BENCHMARKS = {
    each.__name__: each
    for each in (
        # First, since a child's peak memory starts from this process's.
        window_speed.frames,
        window_speed.dragging,
        window_speed.ticket,
        window_speed.start,
        engine_speed.book,
        engine_speed.call,
        engine_speed.scaling,
        engine_speed.million,
        engine_speed.demo,
        engine_speed.imbalance_list,
    )
}


def main():
    parser = argparse.ArgumentParser(prog="python -m tests.benchmarks", description=__doc__)
    parser.add_argument("only", nargs="*", help=f"any of: {', '.join(BENCHMARKS)}")
    parser.add_argument("--python313", default=shutil.which("python3.13"), help="a Python 3.13, for edumatcher")
    parser.add_argument("--real-day", type=Path, help="an order file of a real day, near $1,795 and in single shares")
    parser.add_argument("--imbalances", type=Path, help="a TSX imbalance list")
    args = parser.parse_args()
    if unknown := set(args.only) - set(BENCHMARKS):
        parser.error(f"no such benchmark: {', '.join(unknown)}")
    print(f"Python {platform.python_version()}, {platform.system()} {platform.machine()}, {os.cpu_count()} cores\n")
    print("| Work | Measured | Target | |\n|---|---|---|---|")
    for name in args.only or BENCHMARKS:
        with tempfile.TemporaryDirectory() as folder:
            os.environ["CLOSECALL_HOME"] = folder
            for line in BENCHMARKS[name](Path(folder), args):
                print(line, flush=True)


if __name__ == "__main__":
    main()
