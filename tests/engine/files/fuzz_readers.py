"""Spoils each kind of file at random. For a long go: python -m tests.engine.files.fuzz_readers SECONDS [READER ...]"""

import io
import re
import sys
import time
import zipfile
from collections import Counter
from functools import cache
from itertools import count
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

from engine.files.event_json import json_lines
from engine.files.loading import FileError, bundled, load
from engine.words import LANGUAGES, speaking
from tests.engine.files.order_samples import CLEAN, EVERY_COLUMN, typed_rows, workbook
from tests.engine.files.orders.test_baskets import CLEAN as BASKET
from tests.engine.files.orders.test_brokers import EXPORTS
from tests.engine.files.orders.test_holdings import CASH, FUND, LOTS, REBALANCE, TITLED, WEIGHED
from tests.engine.files.orders.test_imbalance_lists import LIST
from tests.engine.files.orders.test_reading import BLOTTER, FRENCH
from tests.engine.files.orders.test_screening import EXTRA, FIRST, SECOND, blotter, log
from tests.engine.files.scenarios.test_scenarios import FULL
from tests.engine.files.tables.test_fix_logs import LOG
from tests.engine.files.tables.test_sifting import REPORT

ODD = [
    "", " ", "0", "-1", "1", "7", "100", "0.005", "0.000001", "1,234", "1.000", "1e9", "1e99", "1e999999999", "nan",
    "1000000", "999999999999", "9" * 40, "9" * 5_000, "٣", "²", "true", "buy", "short", "cross", "moc", "loc", "amend",
    "away", "bust", "cancel", "freeze", "withdrawal", "etf", "2016", "00:00", "23:59:59.999999999", "15:59:59", "16:00",
    "16:10", "12 PM", "0.99999999999", "2024-02-30 15:00", "#N/A", '="', '"', "'", "=1+1", "{x}", "{", "\0", "\n", "\r",
    ",", ";", "\t", "\ufeff", "é", "😀", "<", "&", "[]", "{}", "[1]", "[[x]]", "{ en = 1 }", "1979-05-27",
    "time", "price", "inf",
]  # fmt: skip
WORD = re.compile(r"[\w.:#-]+")
VALUE = re.compile(r'(?<== )(?:"[^"\n]*"|[\w.:-]+)')


def spoil_text(text, random, pattern=WORD):
    for _ in range(random.choice((1, 1, 2, 4))):
        lines = text.split("\n")
        words = list(pattern.finditer(text))
        draw = random.random()
        if draw < 0.7 and words:
            word = random.choice(words)
            odd = random.choice(ODD) if random.random() < 0.7 else random.choice(words)[0]
            text = text[: word.start()] + (f'"{odd}"' if pattern is VALUE and draw < 0.35 else odd) + text[word.end() :]
        elif draw < 0.85:
            lines[random.randrange(len(lines))] = random.choice([*lines, ""])
            text = "\n".join(lines)
        else:
            place = random.randint(0, len(text))
            text = text[:place] + random.choice(ODD) + text[place + random.choice((0, 1, 9)) :]
    return text


def spoil_bytes(data, random):
    place = random.randint(0, len(data))
    return data[:place] + random.randbytes(random.randint(0, 3)) + data[place + random.choice((0, 1, 2, 50, 10**6)) :]


def text_file(samples, patterns=(WORD,)):
    def make(random):
        text = spoil_text(random.choice(samples()), random, random.choice(patterns))
        data = text.encode(random.choice(("utf-8", "utf-8", "utf-8-sig", "utf-16", "cp1252")), "replace")
        return spoil_bytes(data, random) if random.random() < 0.1 else data

    return make


@cache
def workbook_parts():
    with zipfile.ZipFile(io.BytesIO(workbook({"Orders": typed_rows(), "Notes": [["x", True]]}, ["D2:D3"]))) as archive:
        return {name: archive.read(name).decode() for name in archive.namelist() if not re.search("theme|doc", name)}


def spoilt_workbook(random):
    parts = dict(workbook_parts())
    packed = io.BytesIO()
    name = random.choice([*parts, *["xl/worksheets/sheet1.xml"] * 8])
    parts[name] = spoil_text(parts[name], random, re.compile(r'(?<==")[^"]*(?=")|(?<=>)[^<]+'))
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in parts.items():
            archive.writestr(zipfile.ZipInfo(name), text, zipfile.ZIP_DEFLATED)
    return spoil_bytes(packed.getvalue(), random) if random.random() < 0.25 else packed.getvalue()


def bundled_texts(lesson):
    return [each.path.read_text("utf-8") for each in bundled() if each.lesson == lesson]


WITH_SETTINGS = """time,side,type,qty,price,prev_close,board_lot,rules,seed,freeze_at,call_at
15:45,b,loc,1,10,9,1,2024,1,15:56,16:00
"""
HOLDINGS = [
    FUND + CASH + "BIRC,Bircham,Equity,26400,300,88,NYSE\n",
    "Ticker,Shares,Target Shares,Trade,Price\n" + REBALANCE,
    "Ticker,Shares,Target Shares,Vol 30D,Price\n" + REBALANCE.replace("-", ""),
    "Ticker,Shares,Market Value\nALDR,4000,168600\n",
    LOTS.format("Detail", "Summary", "Lot", "Lot"),
    TITLED + TITLED,
    WEIGHED + WEIGHED,
]
STATUSES = blotter("Status,Filled,Level", "Open,0,Order", f"{EXTRA},Cancelled,400,Order", f"{EXTRA},Filled,9,Fill")
REFUSALS = log(FIRST, SECOND, "35=8|56=DESK|11=b|150=8", "35=G|49=DESK|11=c|41=a|38=5", "35=9|56=DESK|11=c")
READERS = {
    "orders": (".csv", text_file(lambda: [CLEAN, EVERY_COLUMN, FRENCH, BLOTTER, WITH_SETTINGS])),
    "reports": (".csv", text_file(lambda: [REPORT, *EXPORTS.values()])),
    "fix": (".log", text_file(lambda: [LOG])),
    "workbooks": (".xlsx", spoilt_workbook),
    "imbalances": (".csv", text_file(lambda: [LIST])),
    "baskets": (".csv", text_file(lambda: [BASKET])),
    "holdings": (".csv", text_file(lambda: HOLDINGS)),
    "blotters": (".csv", text_file(lambda: [STATUSES, REFUSALS])),
    "scenarios": (".toml", text_file(lambda: [FULL] * 9 + bundled_texts(False), (WORD, VALUE, VALUE))),
    "lessons": (".toml", text_file(lambda: bundled_texts(True), (WORD, VALUE, VALUE))),
}


def trial(reader, seed, folder):
    """Ends in a day that runs, or in a FileError that can be told in both languages. Anything else is raised."""
    suffix, make = READERS[reader]
    path = Path(folder, f"spoilt{suffix}")
    path.write_bytes(make(Random(f"{reader}/{seed}")))
    try:
        loaded = load(path)
    except FileError as error:
        for language in LANGUAGES:
            with speaking(language):
                assert str(error)
        return "refused"
    assert all(warning.text() for warning in loaded.all_warnings())
    markets = loaded.scenario.markets.values()
    run = loaded.start_run(rewindable=False)
    if sum(market.activity for market in markets) < 1 or seed % 20 == 19:  # a busy market would make the trials few
        run.finish()
    assert all(json_lines(run.events()))
    return "read"


def main(seconds, *readers):
    failed = False
    for reader in readers or READERS:
        outcomes = Counter()
        until = time.monotonic() + float(seconds)
        with TemporaryDirectory() as folder:
            for seed in count():
                if time.monotonic() > until:
                    break
                try:
                    outcomes[trial(reader, seed, folder)] += 1
                except Exception as error:
                    outcomes["failed"] += 1
                    print(f"{reader}, seed {seed}: {error!r:.200}", flush=True)
        if "failed" in outcomes:
            failed = True
        print(reader, dict(outcomes), f"{time.process_time():.0f} s of CPU so far", flush=True)
    return failed


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
