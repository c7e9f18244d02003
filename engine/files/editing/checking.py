"""What the scenario reader says of a draft, and what happens when it is played."""

from typing import NamedTuple

from engine.files.editing.draft import Key, Table, key_of
from engine.files.faults import MOST_LISTED, Fault, FileError
from engine.files.scenarios.reading import scenario_from_table
from engine.files.tables.table import Progress
from engine.model.events import Rejected
from engine.model.phrases import Phrase, phrase
from engine.model.prices import Price
from engine.model.times import SECOND, Time
from engine.simulation.run import Run
from engine.simulation.scenario import Scenario

_STRIDE = 10 * SECOND  # between chances to cancel


class DraftCheck(NamedTuple):
    table: Table
    scenario: Scenario | None
    faults: dict[Key, Fault]


class DraftPlay(NamedTuple):
    """One symbol's day, played aside."""

    symbol: str
    references: list[tuple[Time, Price]]
    nears: list[tuple[Time, Price]]
    close: tuple[Time, Price]
    outcome: Phrase
    rejections: Phrase | None  # of scripted orders


def check(table: Table, name: str) -> DraftCheck:
    try:
        return DraftCheck(table, scenario_from_table(table, name), {})
    except FileError as error:
        faults: dict[Key, Fault] = {}
        for fault in error.faults[:MOST_LISTED]:
            faults.setdefault(key_of(fault.column), fault)
        return DraftCheck(table, None, faults)


def try_out(scenario: Scenario, symbol: str, progress: Progress) -> DraftPlay:
    run = Run(scenario, rewindable=False)
    references = []
    rules = run.rules
    for time in range(scenario.begins, rules.call_at, _STRIDE):
        progress(0)
        run.seek(time)
        references.append((time, run.view(symbol).reference))
    run.seek(rules.extension_until)
    view = run.view(symbol)
    price = view.official.close if view.official else view.last_sale
    values = {"symbol": symbol, "seed": scenario.seed, "price": price}
    if view.close and view.close.qty:
        key = "editor.trial.extended" if view.close.extended else "editor.trial.call"
        outcome = Phrase(key, {**values, "qty": view.close.qty})
    else:
        outcome = Phrase("editor.trial.no_call", values)
    nears = [(message.time, message.near) for message in view.messages if message.near]
    close = view.close.time if view.close else rules.call_at, price
    run.finish()
    return DraftPlay(symbol, references, nears, close, outcome, _rejections(run, symbol))


def _rejections(run: Run, symbol: str) -> Phrase | None:
    scripted = {id(each) for each in run.scenario.script}
    rejected = [e for e in run.exchange(symbol).events if isinstance(e, Rejected) and id(e.command) in scripted]
    if not rejected:
        return None
    first = rejected[0]
    return phrase("editor.trial.rejected", count=len(rejected), at=first.time, reason=first.reason.phrase)
