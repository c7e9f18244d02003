"""A run with something of every kind in it, and ways to look inside a saved file and to spoil one."""

import gzip
import json
from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from random import Random

from engine.model.commands import Amend, Away, Bust, Cancel, NewOrder, Terms
from engine.model.phrases import Text
from engine.model.prices import dollars
from engine.model.rulebooks import Instrument
from engine.model.times import at
from engine.simulation.scenario import Scenario, Shock, Task
from tests.engine.simulation.markets import QUIET, traded

SAMPLES = Path(__file__).with_name("samples")
FIRST_RELEASE = SAMPLES / "release-1"
ICEBERG = Terms(display=300, display_range=200, anonymous=True, stp="decrement", stp_key="k")
EVERYTHING = Scenario(
    "tout",
    (Instrument("NA", dollars("42.00")), Instrument("É.T", dollars("0.45"), "etf", 1)),
    Text("Everything", "Tout <b>y</b> est"),
    rules="2024",
    overrides={"allocation": "literal", "extension_percent": Fraction(5, 2), "extension_ticks": 5},
    seed=2**40,
    script=(
        NewOrder(at("15:45:01"), "É.T", "ice", "sell", "limit", 5_000, dollars("0.45"), "007", ICEBERG),
        NewOrder(at("15:45:02"), "É.T", "=1+1", "buy", "market", 2_000),
        Amend(at("15:45:03"), "É.T", "ice", 2_500, display=400),
        Away(at("15:45:04.000000001"), "É.T", "buy", dollars("0.44")),
        Bust(at("15:46"), "É.T", "1"),
        NewOrder(at("15:47"), "NA", "huge", "buy", "loc", 10**12, dollars("1.00")),
        Shock(at("15:48"), "NA", "news", Fraction(-1, 3)),
        Cancel(at("15:49"), "NA", "huge"),
    ),
    markets={"NA": replace(QUIET, activity=Fraction(1, 20), market_makers=1, offsetters=1)},
    task=Task(Text("Buy"), "NA", "buy", 4_000, limit=dollars("43.00")),
)


def everything():
    return traded(EVERYTHING, Random(5), 14)


def unpack(data):
    return [json.loads(line) for line in gzip.decompress(data.partition(b"\n")[2]).splitlines()]


def pack(lines):
    text = "".join(json.dumps(line) + "\n" for line in lines)
    return b"Close Call saved run, format 1\n" + gzip.compress(text.encode(), 1)
