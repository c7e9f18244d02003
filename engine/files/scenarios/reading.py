"""A scenario from its TOML."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from itertools import pairwise
from operator import attrgetter
from typing import Any, get_args

from engine.files import limits
from engine.files.faults import Fault, FileError
from engine.files.orders.order_words import COLUMNS, NAMES
from engine.files.orders.reading import read_orders
from engine.files.run_settings import (
    OVERRIDES,
    PROFILE_KEYS,
    TIMES_IN_ORDER,
    Readers,
    amount,
    one_of,
    read_allocation,
    read_kind,
    read_lot,
    read_positive_price,
    read_rules,
    read_seed,
    whole,
)
from engine.files.scenarios.sections import Document, Section
from engine.files.tables.cells import read_symbol, read_text, read_time, word_reader
from engine.files.tables.reading import table_of_text
from engine.files.tables.table import Table
from engine.model.commands import MAX_QTY, Command, Side
from engine.model.phrases import Phrase, phrase
from engine.model.prices import MIN_PRICE
from engine.model.rulebooks import Instrument
from engine.model.times import SECOND
from engine.simulation.scenario import Leg, Market, Scenario, Shock, ShockKind, Task

FORMAT = 1

_SIDES: dict[Side, str] = {"buy": "b,achat", "sell": "s,vente"}
_read_side = word_reader(_SIDES)
_shares = whole(0, MAX_QTY // 100)
_some_shares = whole(1, MAX_QTY)
_traders = whole(0, limits.MOST_TRADERS)
_MARKET: Readers = {
    "side": _read_side,
    "imbalance": _shares,
    "paired": _shares,
    "size": whole(1, MAX_QTY // 1_000),
    "drift": amount(-90, 1_000),
    "volatility": amount(0, 50),
    "activity": amount(Decimal("0.001"), limits.MOST_ACTIVITY),
    **dict.fromkeys(("market_makers", "noise_traders", "index_funds", "offsetters", "hidden_traders"), _traders),
    "starts": read_time,
    **PROFILE_KEYS,
    "closing_flow": amount(0, 100),
    "block": _shares,
    "block_buys": amount(0, 100),
}
_TASK: Readers = {
    "benchmark": one_of("arrival", "close"),
    "starts": read_time,
    "limit": read_positive_price,
    "max_order": _some_shares,
    "max_position": _some_shares,
    "unfilled_bps": amount(0, 10_000),
    "broker": read_text,
}


def scenario_from_table(table: Mapping[str, Any], name: str) -> Scenario:
    """For an editor's values, which may all be text. Raises FileError, whose faults give each key's path."""
    document = Document(table, name)
    scenario = read_scenario(document, name)
    document.finish()
    return scenario


def read_scenario(document: Document, name: str) -> Scenario:
    """Leaves `document.finish()` to the caller, who may have more keys to read. Until then the result is unchecked."""
    root = document.root
    if (version := root.get("format", whole(1, 10**9), FORMAT)) > FORMAT:
        newer = Fault(phrase("file.newer", format=version), document.line_of("format"), "format")
        raise FileError(document.file, [newer], table=False)
    overrides = _given(section, OVERRIDES) if (section := root.section("overrides")) else {}
    instruments, markets = _instruments(root)
    script = [*_orders(root, list(instruments)), *(_shock(each, list(instruments)) for each in root.sections("shock"))]
    task = root.section("task")
    scenario = Scenario(
        name,
        list(instruments.values()),
        root.words("title"),
        root.words("description"),
        overrides=overrides | _given(root, {"allocation": read_allocation}),
        script=sorted(script, key=attrgetter("time")),
        markets=markets,
        task=_task(task, list(instruments)) if task else None,
        **_given(root, {"rules": read_rules, "seed": read_seed, "start": read_time, "freeze_at": read_time}),
    )
    for path, cause in conflicts(scenario):
        document.fault(cause, path)
    return scenario


def conflicts(scenario: Scenario) -> list[tuple[str, Phrase]]:
    """What is wrong with the scenario as a whole, by key. An option can cause these too."""
    rules = scenario.rulebook
    found = []
    for names in TIMES_IN_ORDER:
        for early, late in pairwise(names) if rules.modern_close or "freeze_from" not in names else ():
            first = getattr(rules, early)
            second = getattr(rules, late)
            if first > second or (first == second and "call_at" in (early, late)):
                cause = phrase("file.times_out_of_order", early=early, first=first, late=late, second=second)
                found.append((f"overrides.{late if late in scenario.overrides else early}", cause))
    if len(rules.message_times()) > limits.MOST_MESSAGES:
        found.append(("overrides.message_interval", phrase("file.too_many_messages", most=limits.MOST_MESSAGES)))
    if (
        scenario.freeze_at is not None
        and rules.modern_close
        and not rules.imbalance_from <= scenario.freeze_at < rules.call_at
    ):
        found.append(("freeze_at", phrase("file.freeze_outside", start=rules.imbalance_from, end=rules.call_at)))
    total = 0
    for place, instrument in enumerate(scenario.instruments, 1):
        if market := scenario.markets.get(instrument.symbol):
            traders = (
                market.market_makers
                + market.noise_traders
                + market.index_funds
                + market.offsetters
                + market.hidden_traders
            )
            seconds = max(
                600, (rules.call_at - (scenario.begins if market.starts is None else market.starts)) // SECOND
            )
            work = int(traders * market.activity * seconds)
            total += work
            if work > limits.MOST_WORK or total - work <= limits.MOST_TOTAL_WORK < total:
                most = limits.MOST_WORK if work > limits.MOST_WORK else limits.MOST_TOTAL_WORK
                found.append((f"instrument[{place}].market.activity", phrase("file.too_busy", most=most)))
    return found


def _given(section: Section, readers: Readers) -> dict[str, Any]:
    values = {key: section.get(key, read, None) for key, read in readers.items()}
    return {key: value for key, value in values.items() if value is not None}


def _instruments(root: Section) -> tuple[dict[str, Instrument], dict[str, Market]]:
    instruments: dict[str, Instrument] = {}
    markets: dict[str, Market] = {}
    sections = root.sections("instrument")
    if not 0 < len(sections) <= limits.MOST_SYMBOLS:
        root.fault(
            "instrument",
            phrase("file.too_many_symbols", most=limits.MOST_SYMBOLS) if sections else phrase("file.no_instrument"),
        )
    for section in sections:
        symbol = section.get("symbol", read_symbol, "", needed=True)
        if symbol in instruments and symbol:
            section.fault("symbol", phrase("file.symbol_twice", symbol=symbol))
        prev_close = section.get("prev_close", read_positive_price, MIN_PRICE, needed=True)
        instruments[symbol] = Instrument(
            symbol, prev_close, **_given(section, {"kind": read_kind, "board_lot": read_lot})
        )
        if traders := section.section("market"):
            market = markets[symbol] = Market(**_given(traders, _MARKET))
            if brokers := traders.values("brokers", read_text):
                markets[symbol] = replace(market, brokers=tuple(brokers))
            if (market.imbalance or market.paired or market.block) and not market.index_funds:
                traders.fault("index_funds", phrase("file.no_funds"))
    return instruments, markets


def _symbol(section: Section, symbols: Sequence[str]) -> str:
    """It may be left out where there is one instrument."""
    symbol = section.get("symbol", read_symbol, symbols[0] if symbols else "", needed=len(symbols) > 1)
    if symbols and symbol not in symbols:
        section.fault("symbol", phrase("file.unknown_symbol", symbol=symbol))
    return symbol


def _orders(root: Section, symbols: Sequence[str]) -> list[Command]:
    """`orders` and `[[order]]` both go through the order file's reader."""
    document = root.document
    commands = []
    sections = root.sections("order")
    header = [name for name in COLUMNS if name != "date"]
    only = symbols[0] if len(symbols) == 1 else ""
    rows = [
        [_symbol(each, symbols) if name == "symbol" else each.get(name, str, "") for name in header]
        for each in sections
    ]
    text = root.table.get("orders") if root.get("orders", str, "") else None
    for in_text in (True, False):
        try:
            if in_text and text:
                orders = read_orders(table_of_text(str(text), document.file, NAMES), only, known=symbols)
                for symbol in orders.first_prices.keys() - symbols if symbols else ():
                    root.fault(
                        "orders",
                        phrase("file.unknown_symbol", symbol=symbol) if symbol else phrase("file.which_symbol"),
                    )
            elif not in_text and rows:
                orders = read_orders(
                    Table(document.file, lambda: iter([header, *rows]), len(rows), 1, header),
                    only,
                    mark="#o",
                    known=symbols,
                )
            else:
                continue
        except FileError as error:
            for fault in error.faults:
                if not in_text:
                    document.fault(fault.cause, f"order[{(fault.row or 2) - 1}].{fault.column}".rstrip("."))
                else:
                    line = document.line_of("orders")
                    document.faults.append(
                        Fault(fault.cause, line and line + (fault.row or 0), f"orders.{fault.column}".rstrip("."))
                    )
        else:
            commands += orders.commands
            for name in dict.fromkeys(name for _, name in orders.settings):
                root.fault("orders", phrase("file.setting_in_orders", name=name))
            document.warnings += orders.warnings
    return commands


def _shock(section: Section, symbols: Sequence[str]) -> Shock:
    kind: Any = section.get("kind", one_of(*get_args(ShockKind)), "freeze", needed=True)
    percent = section.get(
        "percent", amount(0, 100) if kind == "withdrawal" else amount(-90, 1_000), None, needed=kind != "freeze"
    )
    symbol = _symbol(section, symbols[:1] if kind == "freeze" and "symbol" not in section.table else symbols)
    shock = Shock(
        section.get("time", read_time, 0, needed=True), symbol, kind, **_given(section, {"seconds": whole(1, 86_400)})
    )
    return shock if percent is None else replace(shock, percent=percent)


def _basket(section: Section, tables: Sequence[Section], symbols: Sequence[str]) -> Task:
    legs: dict[str, Leg] = {}
    for each in tables:
        symbol = _symbol(each, symbols)
        if symbol in legs:
            each.fault("symbol", phrase("file.symbol_twice", symbol=symbol))
        side: Side = each.get("side", _read_side, "buy", needed=True)
        legs[symbol] = Leg(symbol, side, each.get("qty", _some_shares, 1, needed=True))
    for key in ("symbol", "side", "qty", "limit"):
        if section.get(key, str, None) is not None:
            section.fault(key, phrase("file.basket.own_key"))
    first = next(iter(legs.values()))
    terms = _given(section, _TASK)
    return Task(section.words("brief"), first.symbol, first.side, first.qty, legs=tuple(legs.values()), **terms)


def _task(section: Section, symbols: Sequence[str]) -> Task:
    if tables := section.sections("leg"):
        return _basket(section, tables, symbols)
    side = section.get("side", _read_side, None)
    qty = section.get("qty", _some_shares if side else whole(0, MAX_QTY), 0, needed=side is not None)
    task = Task(section.words("brief"), _symbol(section, symbols), side, qty, **_given(section, _TASK))
    if not (side or qty or task.max_position):
        section.fault("max_position", phrase("file.missing_key"))
    return task
