"""Which of a table's columns are an order's, where the header alone does not say, and whether it holds orders."""

import re

from engine.files.orders.imbalance_lists import is_imbalance_list
from engine.files.orders.order_words import NAMES, WORDS
from engine.files.tables.cells import folded, is_readable
from engine.files.tables.columns import column_names
from engine.files.tables.headers import broker_names
from engine.files.tables.table import Table, name_of
from engine.files.tables.timestamps import days_of, is_time

_LATER_TIME = re.compile("expir|good|til|end|fin|echeance|updat|modif|last|fill|settle|reglement|cancel")


def order_columns(table: Table) -> list[str | None]:
    """What each column is taken to be."""
    names = column_names(table, NAMES)
    if "time" in names and _only_dates(table.sample(place := names.index("time"))):
        names[place] = None if "date" in names else "date"
    if "time" not in names and "date" in names and any(map(is_time, table.sample(place := names.index("date")))):
        names[place] = "time"
    if (
        "time" not in names
        and len(places := [at for at, name in enumerate(names) if not name and _is_clock(table, at)]) == 1
    ):
        names[places[0]] = "time"
    if "tif" in names and folded(table.header[place := names.index("tif")]) in broker_names("tif"):
        cells = table.sample(place)
        if not all(is_readable(WORDS["tif"], cell) for cell in cells):  # Good Till may hold a date
            names[place] = None
    if "id" in names and "action" not in names and folded(table.header[place := names.index("id")]) == "orderref":
        ids = table.sample(place)
        if len(set(ids)) < len(ids):  # Interactive Brokers' OrderRef is a label, often one for the whole basket
            names[place] = None
    return names


def _only_dates(cells: list[str]) -> bool:
    return bool(cells) and all(days_of(cell) and not is_time(cell) for cell in cells)


def _is_clock(table: Table, place: int) -> bool:
    """Whether a column with an unknown header holds times, which may be those of entry."""
    header = table.header[place]
    cells = table.sample(place)
    if not header or name_of(header, NAMES) or _LATER_TIME.search(folded(header[:100])):
        return False
    return bool(cells) and all(":" in cell and is_time(cell) for cell in cells)


def sheet_rank(table: Table) -> int:
    """2 for orders or imbalances, 1 for a mere list of quantities, such as positions, and otherwise 0."""
    names = order_columns(table)

    def holds(name: str) -> bool:
        return name in names and any(is_readable(WORDS[name], cell) for cell in table.sample(names.index(name)))

    if (holds("type") and "qty" in names) or (holds("action") and "id" in names):
        return 2
    if len(names) - names.count(None) > 1 and is_imbalance_list(table) and any(map(table.sample, range(len(names)))):
        return 2
    return int("symbol" in names and "qty" in names)
