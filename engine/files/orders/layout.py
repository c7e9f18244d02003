"""Works out an order file's columns from their cells as well as their headers, and ranks a workbook's sheets."""

from engine.files.orders import clues
from engine.files.orders.basket_columns import basket_columns
from engine.files.orders.imbalance_lists import is_imbalance_list
from engine.files.orders.order_words import NAMES, WORDS
from engine.files.tables.cells import folded, is_readable
from engine.files.tables.column_names import ColumnNames, column_names
from engine.files.tables.dates import days_of
from engine.files.tables.headers import broker_names, folded_header, name_of
from engine.files.tables.table import Table
from engine.files.tables.timestamps import is_time

# A header with one of these in it is about some later time than an order's entry.
_LATER_TIME_WORDS = "expir,good,til,end,fin,echeance,updat,modif,last,fill,settle,reglement,cancel"

_RANK_OF_ORDERS = 4  # an imbalance list ranks the same
_RANK_OF_TRADES = 3  # a basket with sides, or a rebalance
_RANK_OF_QUANTITIES = 2  # only symbols and quantities
_RANK_OF_HOLDINGS = 1  # symbols, with positions or a size that must be asked for
_NO_RANK = 0


def order_columns(table: Table) -> ColumnNames:
    """Returns the name that each column is taken to have: by its header first, and then by its cells."""
    names = column_names(table, NAMES)
    _find_time(table, names)
    _drop_tif_that_is_a_date(table, names)
    _drop_id_that_is_a_label(table, names)
    clues.add_clues(table, names, clues.OF_ORDERS)
    _drop_clues_that_never_differ(table, names)
    return names


def _find_time(table: Table, names: ColumnNames) -> None:
    """Corrects `names` so that "time" is the column that really holds the times.

    A Time column may hold only dates, a Date column may hold times too, and the times may be under an unknown header.
    """
    if "time" in names:
        place = names.index("time")
        if not _are_only_dates(table.sample(place)):
            return
        names[place] = None if "date" in names else "date"
        if "time" in names:
            return
    if "date" in names:
        place = names.index("date")
        if any(map(is_time, table.sample(place))):
            names[place] = "time"
            return
    candidates = [place for place, name in enumerate(names) if not name and _may_hold_entry_times(table, place)]
    if len(candidates) == 1:
        names[candidates[0]] = "time"


def _are_only_dates(cells: list[str]) -> bool:
    return bool(cells) and all(days_of(cell) and not is_time(cell) for cell in cells)


def _may_hold_entry_times(table: Table, place: int) -> bool:
    """Whether the column has an unknown header, and cells that could be the orders' times of entry."""
    cells = table.sample(place)
    header = table.header[place]
    if not header or name_of(header, NAMES):
        return False
    title = folded_header(header)
    if any(word in title for word in _LATER_TIME_WORDS.split(",")):
        return False
    return bool(cells) and all(":" in cell and is_time(cell) for cell in cells)


def _drop_tif_that_is_a_date(table: Table, names: ColumnNames) -> None:
    """Leaves out a broker's Good Till column if it holds dates, and not a time in force."""
    if "tif" not in names:
        return
    place = names.index("tif")
    has_brokers_header = folded(table.header[place]) in broker_names("tif")
    if has_brokers_header and not all(is_readable(WORDS["tif"], cell) for cell in table.sample(place)):
        names[place] = None


def _drop_id_that_is_a_label(table: Table, names: ColumnNames) -> None:
    """Leaves out Interactive Brokers' OrderRef if its cells repeat: it is then a basket's label, not an id."""
    if "id" not in names or "action" in names:
        return
    place = names.index("id")
    if folded(table.header[place]) != "orderref":
        return
    ids = table.sample(place)
    if len(set(ids)) < len(ids):
        names[place] = None


def _drop_clues_that_never_differ(table: Table, names: ColumnNames) -> None:
    """A column that is TSX, CAD or STK on every row tells no row from another, and so calls for no screening."""
    for name in ("exchange", "currency", "asset_class"):
        if name in names:
            place = names.index(name)
            cells = (row[place] for row in table.body() if place < len(row) and row[place])
            first = next(cells, "")
            if all(cell == first for cell in cells):
                names[place] = None


def holds_order_words(table: Table, place: int, name: str) -> bool:
    """Whether any of the column's first cells is a word for that name: MOC for `type`, say."""
    return any(is_readable(WORDS[name], cell) for cell in table.sample(place))


def sheet_rank(table: Table) -> int:
    """Returns how likely the sheet is to be the one wanted. The sheet with the highest rank is read."""
    names = order_columns(table)

    def holds(name: str) -> bool:
        return name in names and holds_order_words(table, names.index(name), name)

    if (holds("type") and "qty" in names) or (holds("action") and "id" in names):
        return _RANK_OF_ORDERS
    known_columns = [name for name in names if name]
    has_rows = any(table.sample(place) for place in range(len(names)))
    if len(known_columns) > 1 and has_rows and is_imbalance_list(table):
        return _RANK_OF_ORDERS
    basket = basket_columns(table)
    has_size = "qty" in basket.names or "target" in basket.names
    if "symbol" not in basket.names or not (has_size or basket.doubtful_sizes):
        return _NO_RANK
    if has_size and ("side" in basket.names or basket.is_rebalance):
        return _RANK_OF_TRADES
    return _RANK_OF_QUANTITIES if has_size and "qty" in names else _RANK_OF_HOLDINGS
