"""The cases, and what it means to pass one. Trades and rejections are complete lists; other events need only occur."""

import json
import tomllib
from collections import Counter
from decimal import Decimal
from pathlib import Path

import pytest

DECIMALS = ("price", "reference", "near", "far", "variation", "close", "bid", "ask", "vwap")

CASES = [
    pytest.param(case, id=f"{path.stem}: {case['name']}")
    for path in sorted(Path(__file__).with_name("cases").glob("*.toml"))
    for case in tomllib.loads(path.read_text("utf-8"))["case"]
]


def read_events(text):
    def exact(fields):
        return {name: Decimal(value) if name in DECIMALS and value else value for name, value in fields.items()}

    return [json.loads(line, object_hook=exact) for line in text.strip().splitlines()]


def trades_and_rejections(events):
    tape = []
    call = Counter()
    rejections = Counter()
    for event in events:
        if event["event"] == "rejected":
            rejections[event["id"], event["action"]] += 1
        elif event["event"] == "trade":
            match = event["buy"], event["sell"], event["price"], event.get("suppressed", False)
            if event.get("tier"):
                call[match, event["tier"]] += event["qty"]
            else:
                tape.append((match, event["qty"]))
    return tape, call, rejections


def includes(actual, wanted):
    if isinstance(wanted, dict):
        return all(name in actual and includes(actual[name], value) for name, value in wanted.items())
    if isinstance(wanted, list):
        return all(any(includes(one, each) for one in actual) for each in wanted)
    return actual == wanted


def assert_passes(case, events):
    wanted = read_events(case["expect"])
    assert trades_and_rejections(events) == trades_and_rejections(wanted)
    for each in wanted:
        if each["event"] not in ("trade", "rejected"):
            assert includes(events, [each]), (each, [event for event in events if event["event"] == each["event"]][-1:])
    if "messages" in case:
        assert sum(event["event"] == "imbalance" for event in events) == case["messages"]
