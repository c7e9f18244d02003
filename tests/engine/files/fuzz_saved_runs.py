"""Spoils saved runs at random. For a long go: python -m tests.engine.files.fuzz_saved_runs SECONDS"""

import sys
import time
from collections import Counter
from itertools import count
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

from engine.files.saved.runs import SavedRunError, read_saved_run, save_run
from engine.words import LANGUAGES, speaking
from tests.engine.files.saved_samples import SAMPLES, pack, unpack

ODD_VALUES = [
    None, True, 0, 1, -1, 7, 100, 10**6, 10**12, 57_000 * 10**9, 86_400 * 10**9 - 1, 2**63, -(2**63), 10**40, 1.5,
    float("nan"), "", "0", "-100", "1/0", "1e999999999", "9" * 300, "1/" + "9" * 300, "NA", "buy", "moc", "cross",
    "new", "shock", "you", "2016", "\ud800", "\0", [], {}, [[]], ["x"], {"x": 1},
]  # fmt: skip


def spoil_bytes(data, random):
    place = random.randrange(len(data) if random.random() < 0.7 else 50)
    return random.choice(
        [
            data[:place],
            data[:place] + random.randbytes(1) + data[place + 1 :],
            data[:place] + data[place + random.randint(1, 99) :],
            data + random.randbytes(9),
            data.replace(b"\n", b"\r\n"),
        ]
    )


def spoil_value(holder, random):
    """Goes down to some value, and swaps, drops, doubles or nudges it."""
    key = random.choice(list(holder)) if isinstance(holder, dict) else random.randrange(len(holder))
    value = holder[key]
    choice = random.random()
    if isinstance(value, dict | list) and value and random.random() < 0.93:
        spoil_value(value, random)
    elif choice < 0.1:
        del holder[key]
    elif choice < 0.15 and isinstance(holder, list):
        holder.insert(key, value)
    elif choice < 0.4 and type(value) is int:
        holder[key] = random.choice([value + 1, value - 1, -value, value * 1_000, value // 1_000])
    else:
        alike = [odd for odd in ODD_VALUES if type(odd) is type(value)] if choice < 0.8 else []
        holder[key] = random.choice(alike or ODD_VALUES)


def try_one(seed, folder):
    """A spoilt file is refused in words, or else plays to the end and can be saved and opened again."""
    random = Random(seed)
    path = folder / "spoilt.closecall"
    data = (SAMPLES / "format-1.closecall").read_bytes()
    if random.random() < 0.15:
        path.write_bytes(spoil_bytes(data, random))
    else:
        lines = unpack(data)
        spoil_value(lines[0] if random.random() < 0.3 else lines, random)
        path.write_bytes(pack(lines))
    try:
        run = read_saved_run(path).open(rewindable=False)
    except SavedRunError as error:
        for language in LANGUAGES:
            with speaking(language):
                assert path.name in str(error)
        return error.phrase.key
    run.send(run.new_order("buy", "moc", 100))
    save_run(path, run)
    assert read_saved_run(path).commands == run.commands
    return "played"


if __name__ == "__main__":
    outcomes = Counter()
    slowest = (0.0, 0)  # seconds, and the seed
    until = time.monotonic() + float(sys.argv[1])
    with TemporaryDirectory() as scratch:
        for seed in count(int(sys.argv[2]) if sys.argv[2:] else 0):
            if time.monotonic() > until:
                break
            started = time.process_time()
            try:
                outcomes[try_one(seed, Path(scratch))] += 1
            except Exception as error:
                outcomes["FAILED"] += 1
                print(f"seed {seed}: {error!r}"[:200], flush=True)
            slowest = max(slowest, (time.process_time() - started, seed))
    print(dict(outcomes), f"slowest: {slowest[0]:.1f} s, seed {slowest[1]}")
    sys.exit(bool(outcomes["FAILED"]))
