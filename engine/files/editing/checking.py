"""Checks a draft scenario for faults, and plays it as a trial."""

from typing import NamedTuple

from engine.files.editing.tables import Key, Table, key_of
from engine.files.faults import MOST_LISTED, Fault, FileError
from engine.files.scenarios.reading import scenario_from_table
from engine.files.tables.table import Progress
from engine.model.events import Rejected
from engine.model.phrases import Phrase, phrase
from engine.model.prices import Price
from engine.model.times import SECOND, Time
from engine.simulation.run import Run
from engine.simulation.scenario import Scenario

_SAMPLE_INTERVAL = 10 * SECOND  # at each, the reference price is noted and the user may cancel


class DraftCheck(NamedTuple):
    table: Table
    scenario: Scenario | None
    faults: dict[Key, Fault]  # the first fault of each key


class DraftPlay(NamedTuple):
    """What happened to one symbol in a trial run of the draft."""

    symbol: str
    references: list[tuple[Time, Price]]
    nears: list[tuple[Time, Price]]
    close: tuple[Time, Price]
    outcome: Phrase
    rejections: Phrase | None  # a sentence on the scripted orders that were rejected, if any were


def check(table: Table, name: str) -> DraftCheck:
    try:
        return DraftCheck(table, scenario_from_table(table, name), faults={})
    except FileError as error:
        faults: dict[Key, Fault] = {}
        for fault in error.faults[:MOST_LISTED]:
            faults.setdefault(key_of(fault.column), fault)
        return DraftCheck(table, scenario=None, faults=faults)


def try_out(scenario: Scenario, symbol: str, progress: Progress) -> DraftPlay:
    run = Run(scenario, rewindable=False)
    rules = run.rules
    references = []
    for time in range(scenario.begins, rules.call_at, _SAMPLE_INTERVAL):
        progress(0)  # it raises if the user has cancelled
        run.seek(time)
        references.append((time, run.view(symbol).reference))
    run.seek(rules.extension_until)
    view = run.view(symbol)
    nears = [(message.time, message.near) for message in view.messages if message.near]
    call = view.close
    close_time = call.time if call else rules.call_at
    close_price = view.official.close if view.official else view.last_sale
    values = {"symbol": symbol, "seed": scenario.seed, "price": close_price}
    if call and call.qty:
        outcome = phrase("editor.trial.extended" if call.extended else "editor.trial.call", **values, qty=call.qty)
    else:
        outcome = phrase("editor.trial.no_call", **values)
    run.finish()
    return DraftPlay(symbol, references, nears, (close_time, close_price), outcome, _rejections(run, symbol))


def _rejections(run: Run, symbol: str) -> Phrase | None:
    scripted = {id(action) for action in run.scenario.script}  # by identity: a trader's order may equal one of them
    events = run.exchange(symbol).events
    rejected = [event for event in events if isinstance(event, Rejected) and id(event.command) in scripted]
    if not rejected:
        return None
    first = rejected[0]
    return phrase("editor.trial.rejected", count=len(rejected), at=first.time, reason=first.reason.phrase)
