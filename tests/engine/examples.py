"""Small worked examples, kept in an `examples.txt` beside each floor's tests. Every event is asserted.

    # 3.1 A title | rules=2024 kind=etf       starts an example of that rule, at 14:00 with a previous close of 10.00
    a sell limit 300 10.01 A display=100      id, side, type, quantity, then any price, broker and terms
    cancel a / amend a qty=200 / away sell 10.02 / bust 1
    > trade x a 300 10.01 displayed           the events that the line above causes, after a new order's acceptance
    quote 10.00 10.02                         500 shares on each side, as `bid` and `ask`
    until 16:00                               moves the clock
    skip 15:57                                moves it past periods, messages and, after the close, official prices
    book / last                               lists the open orders, or gives the last sale

Each example also runs in a mirror, where buys are sells and prices are reflected in the previous close, unless it
says `mirror=no`.
"""

import re
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import pytest

from engine.exchange.exchange import Exchange
from engine.model.commands import OPPOSITE, PLAIN, Amend, Away, Bust, Cancel, NewOrder
from engine.model.events import Accepted
from engine.model.prices import dollars, price_text
from engine.model.rulebooks import RULEBOOKS, Instrument
from engine.model.times import at, time_text
from engine.words import LANGUAGES, speaking, tell

SYMBOL = "ABC"
FIELDS = {
    "rejected": "command.id reason.code",
    "cancelled": "id qty reason.code",
    "amended": "id qty price kept_priority",
    "deferred": "id action until",
    "expired": "id qty",
    "refilled": "id qty",
    "stepped_away": "id price",
    "away": "side price",
    "trade": "buy sell qty price kind tier suppressed",
    "busted": "trade.number",
    "imbalance": "reference side qty",
    "phase": "period",
    "delayed": "price vwap",
    "close": "price qty extended",
    "official": "close bid ask basis",
}
PRICES = ("price", "reference", "near", "far", "vwap", "close", "bid", "ask")
MIRRORED_NAMES = OPPOSITE | {"bid": "ask", "ask": "bid"}


class Example(NamedTuple):
    rule: str
    title: str
    options: dict
    steps: list  # each a line, and the events that it causes


def read_examples(folder):
    examples = []
    for line in filter(None, Path(folder, "examples.txt").read_text("utf-8").splitlines()):
        if line.startswith("#"):
            heading, _, options = line[2:].partition(" | ")
            examples.append(Example(*heading.split(" ", 1), dict(pair.split("=") for pair in options.split()), []))
        elif line.startswith(">"):
            examples[-1].steps[-1][1].append(line[2:])
        else:
            examples[-1].steps.append((line, []))
    return examples


def each_example(test_file):
    cases = [
        pytest.param(example, rules, mirrored, id=f"{example.rule} {example.title} {rules}{' mirrored' * mirrored}")
        for example in read_examples(Path(test_file).parent)
        for rules in example.options.get("rules", "2021").split(",")
        for mirrored in ([False] if example.options.get("mirror") == "no" else [False, True])
    ]
    return pytest.mark.parametrize(("example", "rules", "mirrored"), cases)


def play(example, rules, mirrored):
    desk = Desk(example.options, rules, mirrored)
    for line, expected in example.steps:
        assert desk.do(*line.split()) == expected, line


class Desk:
    def __init__(self, options, rules, mirrored):
        self.mirrored = mirrored
        self.centre = dollars(options.get("close", "10.00"))
        rulebook = replace(RULEBOOKS[rules], allocation=options.get("allocation", "ranked"))
        self.exchange = Exchange(
            Instrument(SYMBOL, self.centre, options.get("kind", "equity")), rulebook, at("15:56:30")
        )
        self.exchange.advance(at(options.get("from", "14:00")))

    def mirror(self, name, value):
        if not self.mirrored or value is None:
            return value
        return 2 * self.centre - value if name in PRICES else OPPOSITE[value] if name.endswith("side") else value

    def read(self, words):
        values = {}
        for word in words:
            name, equals, text = word.partition("=")
            if not equals:
                name, text = ("price", word) if "." in word else ("broker", word) if word.isupper() else (word, "")
            value = dollars(text) if name == "price" else int(text) if re.fullmatch(r"-?\d+", text) else text or True
            values[name] = self.mirror(name, value)
        return values

    def do(self, first, *words):
        exchange, count = self.exchange, len(self.exchange.events)
        head = exchange.now, SYMBOL
        match first:
            case "book":
                orders = [
                    (o.request.id, o.open, exchange.executable_price(o.request.id)) for o in exchange.open_orders()
                ]
                return [f"{id} {qty} {self.word('price', price)}" for id, qty, price in orders]
            case "last":
                return [self.word("price", exchange.ledger.last_sale)]
            case "quote":
                return self.do("bid", "buy", "limit", "500", words[0]) + self.do(
                    "ask", "sell", "limit", "500", words[1]
                )
            case "until" | "skip":
                exchange.advance(at(words[0]))
            case "cancel" | "bust":
                exchange.submit((Cancel if first == "cancel" else Bust)(*head, words[0]))
            case "amend":
                exchange.submit(Amend(*head, words[0], **self.read(words[1:])))
            case "away":
                exchange.submit(Away(*head, self.mirror("side", words[0]), self.read(words[1:]).get("price")))
            case _:
                terms = self.read(words[3:])
                price, broker = terms.pop("price", None), terms.pop("broker", "")
                side, terms = self.mirror("side", words[0]), PLAIN._replace(**terms) if terms else PLAIN
                order = NewOrder(*head, first, side, words[1], int(words[2]), price, broker, terms)
                exchange.submit(order)
                if exchange.events[count].event != "rejected":
                    assert exchange.events[count] == Accepted(*head, order)
                    count += 1
        skipped = ("phase", "imbalance", "official") if first == "skip" else ()
        return [self.describe(event) for event in exchange.events[count:] if event.event not in skipped]

    def describe(self, event):
        if hasattr(event, "reason"):
            for language in LANGUAGES:
                with speaking(language):
                    assert "{" not in tell(event.reason.phrase)
        names = FIELDS[event.event].split()
        if getattr(event, "full", False):
            names += ["paired", "market_side", "market_qty", "near", "far", "variation"]
        words = [event.event]
        for name in names:
            value = event
            for part in name.split("."):
                value = getattr(value, MIRRORED_NAMES.get(part, part) if self.mirrored else part)
            words.append(self.word(name, value))
        return " ".join(filter(None, words))

    def word(self, name, value):
        """A blank is a dash, and a flag is its name or nothing."""
        value = self.mirror(name, value)
        if value is None:
            return "" if name == "tier" else "-"
        if isinstance(value, bool):
            return name * value
        return price_text(value) if name in PRICES else time_text(value) if name == "until" else str(value)
