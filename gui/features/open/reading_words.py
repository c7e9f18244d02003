"""What the preview says of a reading: the form that the file has, and what was found in it."""

from engine.files.faults import MOST_LISTED
from engine.files.previewing import FileReading
from engine.files.tables.table import Table
from engine.words import say, tell

_SEPARATORS = {",": "comma", ";": "semicolon", "\t": "tab", "|": "bar"}


def is_fix_log(table: Table) -> bool:
    """Whether the table came from a FIX log, the only form that has neither a sheet nor a separator."""
    return not table.sheet and not table.separator


def form_text(reading: FileReading) -> str:
    """Returns a sentence on the file's format. For a scenario, which is not a table, it is the description."""
    table = reading.table
    if table is None:
        return tell(reading.loaded.scenario.description) if reading.loaded else ""
    parts = [_table_form(table)]
    if reading.is_recalled:
        parts.append(say("importing.form.recalled"))
    if reading.has_more_rows:
        parts.append(say("importing.form.more_rows"))
    return ". ".join(parts)


def totals_text(reading: FileReading) -> str:
    return "   ".join(map(tell, reading.totals.phrases())) if reading.totals else ""


def _table_form(table: Table) -> str:
    if is_fix_log(table):
        return say("importing.form.fix")
    if len(table.sheets) > 1:
        return say("importing.form.sheets", count=len(table.sheets))
    if table.sheet:
        return say("importing.form.workbook", sheet=table.sheet)
    return say("importing.form.text", encoding=table.encoding, separator=_SEPARATORS[table.separator])


def summary(reading: FileReading) -> str:
    unpriced = [line for line in reading.lines or () if line.price is None]
    if unpriced:
        return say("basket.lines.unpriced", count=len(unpriced))
    if reading.error:
        count = len(reading.error.faults)
        if count > MOST_LISTED:
            return say("file.more_faults", most=MOST_LISTED)
        return say("importing.faults", count=count)
    if reading.loaded is None:
        return say("importing.to_send", count=len(reading.actions))
    scenario = reading.loaded.scenario
    actions = reading.actions
    symbols = len(scenario.instruments)
    if reading.lines:
        return say("basket.lines.ready", count=symbols, rules=scenario.rules)
    if scenario.markets or not actions:
        return say("importing.ready_scenario", symbols=symbols, rules=scenario.rules)
    return say("importing.ready", count=len(actions), symbols=symbols, first=actions[0].time, last=actions[-1].time)
