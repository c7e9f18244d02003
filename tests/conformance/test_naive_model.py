"""The naive model judges the engine, so it must pass the cases first."""

import csv
from decimal import Decimal

import pytest

from engine.model.commands import Amend, Away, Bust, Cancel, NewOrder, Terms
from engine.model.prices import DOLLAR, dollars
from engine.model.times import at, time_text
from tests.conformance.expectations import CASES, DECIMALS, assert_passes
from tests.engine.exchange.naive.day import Day


def command(row):
    cells = {name: int(text) if text.lstrip("-").isdigit() else text for name, text in row.items() if text}
    head = at(row["time"]), row["symbol"]
    price = dollars(row["price"]) if row.get("price") else None
    match row.get("action"):
        case "cancel":
            return Cancel(*head, row["id"])
        case "amend":
            return Amend(*head, row["id"], cells.get("qty"), price)
        case "away":
            return Away(*head, row["side"], price)
        case "bust":
            return Bust(*head, row["id"])
    terms = Terms(**{name: value == "true" or value for name, value in cells.items() if name in Terms._fields})
    return NewOrder(*head, row["id"], row["side"], row["type"], cells["qty"], price, row.get("broker", ""), terms)


def in_dollars(event):
    scaled = {
        name: Decimal(value) / (100 if name == "variation" else DOLLAR)
        for name, value in event.items()
        if name in DECIMALS and value is not None
    }
    return event | scaled | {"time": time_text(event.get("time", 0))}


@pytest.mark.parametrize("case", CASES)
def test_the_naive_model_passes(case):
    words = case["args"].split()
    options = dict(zip(words[::2], words[1::2], strict=True))
    day = Day(
        int(options["--rules"]),
        dollars(options["--prev-close"]),
        options.get("--kind", "equity"),
        at(options.get("--freeze-at", "15:56:30")),
        options.get("--allocation") == "literal",
    )
    for each in sorted(map(command, csv.DictReader(case["orders"].splitlines())), key=lambda sent: sent.time):
        day.send(each)
    day.advance(at(options.get("--until", "23:59")))
    book = [in_dollars({"id": id, "qty": qty, "price": price}) for id, (qty, _, price) in day.resting().items()]
    assert_passes(case, [*map(in_dollars, day.events()), {"event": "book", "orders": book}])
