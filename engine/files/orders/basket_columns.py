"""What a basket's columns may be called, and what each of a table's columns is taken to be."""

import re
from collections.abc import Sequence
from dataclasses import replace
from statistics import median
from typing import NamedTuple

from engine.files.orders import clues, order_words
from engine.files.orders.sizes import SizeColumns, holds_sizes, size_columns, size_kind
from engine.files.tables.cells import figure_in, folded, is_abbreviated
from engine.files.tables.column_names import ColumnMap, ColumnNames, column_names, with_choices
from engine.files.tables.headers import best_place, broker_names, header_names, header_words, name_of
from engine.files.tables.sides import is_side_word
from engine.files.tables.table import Table

# An export often has several columns that could serve, so these run from the best header to the last resort.
_TICKERS = (
    "holding ticker,holdings ticker,constituent ticker,component ticker,security ticker,stock ticker,issuer ticker,"
    "local ticker,exchange ticker,ticker code,bloomberg ticker,bbg ticker,stock symbol,security symbol,trading symbol,"
    "symbole boursier,symbole du titre,code mnemonique,mnemonique,mnemo"
)
_PRICES = (
    "prev close,previous close,prior close,cloture precedente,cloture de la veille,close,close price,closing price,"
    "cloture,cours de cloture,prix de cloture,last,last price,px last,last px,last trade,last sale,last close,close px,"
    "dernier cours,dernier prix,dernier,market price,mkt price,mark price,current price,cours actuel,prix actuel,"
    "prix courant,cours du marche,prix du marche,px,price,prix,cours,share price,unit price,price per share,"
    "local price,base price,prix unitaire,mark,quote"
)

# Each column, with its other headers between commas.
COLUMNS = {
    "symbol": order_words.COLUMNS["symbol"],
    "side": order_words.COLUMNS["side"] + ",add/delete,index change,index action",
    "qty": order_words.COLUMNS["qty"] + ",shares to trade,trade shares,net shares,share change,actions a negocier",
    "price": _PRICES,
    "adv": "average daily volume,avg daily volume,average volume,avg volume,avg vol,daily volume,adv shares,"
    "adv 20,adv 30,adv 20d,adv 30d,20d adv,30d adv,20 day adv,30 day adv,volume avg 30d,"
    "volume moyen,volume quotidien,volume quotidien moyen,vqm",
    "spread_bps": "spread,spread bp,avg spread,average spread,bid ask spread,fourchette,fourchette pb,ecart",
    "daily_volatility": "daily vol,volatility,annual volatility,annual vol,annualized volatility,sigma,"
    "volatilite,volatilite quotidienne,volatilite annuelle,volatilite par jour",
    "beta": "",
}
FIELDS = (*COLUMNS, "held", "target", *clues.OF_BASKETS)  # all that a user may take a column to be
_PLAIN_NAMES = broker_names("symbol", "side", "qty") | header_names(COLUMNS)
# These help to find the header's row, but the columns under them are judged with their cells.
_HOLDINGS_NAMES = header_names(
    {
        "symbol": _TICKERS,
        "qty": "shares held,position,holdings,current shares,target shares,quantity held,units held,shares/par,"
        "actions detenues,quantite detenue,titres detenus,parts",
        "value": "market value,valeur marchande",
        "weight": "poids,ponderation",
    }
)
NAMES = _HOLDINGS_NAMES | _PLAIN_NAMES

_NOT_IN_SHARES = re.compile(r"[%$]|\b(?:CAD|USD|pct)\b", re.IGNORECASE)  # as in the headers "% ADV" and "ADV ($M)"
_SURE_SYMBOL_TITLES = frozenset({"symbol", "ticker", "symbole", "sym", "tickersymbol"})
_VOLUME_WORDS = frozenset({"vol", "volume", "adv"})
_PERIOD_WORD = re.compile(r"\d+s?|[dmj]|days?|months?|mo|jours?|mois|avg|average|daily|px|moy|moyen|shares|today|s")
_LEAST_VOLUME = 500  # a column headed Vol with a lower median holds volatilities
_SIDE_TITLES = frozenset({"position", "longshort", "ls"})


class BasketColumns(NamedTuple):
    names: ColumnNames
    doubtful_sizes: Sequence[int]  # the places among which the user must choose the size
    is_rebalance: bool


def basket_columns(table: Table, chosen: ColumnMap | None = None) -> BasketColumns:
    """Returns the name that each column is taken to have in a basket, with the user's choices."""
    chosen = chosen or {}
    headers = ["" if _needs_a_closer_look(table, place) else header for place, header in enumerate(table.header)]
    names = column_names(replace(table, header=headers), _PLAIN_NAMES)
    _find_symbol(table, names)
    _find_price(table, names)
    _find_long_or_short(table, names)
    clues.add_clues(table, names, ["value", "filled"])
    names = with_choices(names, chosen)

    if {"qty", "target"}.isdisjoint(chosen.values()):
        free = [
            place for place, name in enumerate(names) if name in (None, "qty", "spread_bps") and place not in chosen
        ]
        sizes = size_columns(table, names, free)
    else:
        has_holdings = any(size_kind(header) == "target" for header in table.header)
        sizes = SizeColumns({}, is_rebalance=has_holdings or "target" in chosen.values())
    names = [sizes.names.get(place, None if name == "qty" else name) for place, name in enumerate(names)]
    _find_volume(table, names, sizes.doubtful)
    clues.add_clues(table, names, [name for name in clues.OF_BASKETS if name not in names])
    _find_market(table, names)
    return BasketColumns(with_choices(names, chosen), sizes.doubtful, sizes.is_rebalance)


def _needs_a_closer_look(table: Table, place: int) -> bool:
    """Whether the column's header is a known one, and yet may mislead."""
    header = table.header[place]
    name = name_of(header, _PLAIN_NAMES)
    if name == "adv":
        return bool(_NOT_IN_SHARES.search(header))
    if name == "daily_volatility":
        return _is_headed_vol(header) and _holds_volumes(table, place)
    if name in ("qty", "side"):
        holds_numbers = holds_sizes(table, place) or any(map(is_abbreviated, table.sample(place)))
        return size_kind(header) not in (None, "shares") and holds_numbers
    return False


def _find_symbol(table: Table, names: ColumnNames) -> None:
    """A Holding Ticker wins over a Security, which is then the company's name."""
    places = [place for place, name in enumerate(names) if name == "symbol"]
    if any(folded(table.header[place]) in _SURE_SYMBOL_TITLES for place in places):
        return
    ticker = best_place(table.header, range(len(names)), _TICKERS)
    if ticker is not None:
        _give_only(names, "symbol", ticker)


def _find_price(table: Table, names: ColumnNames) -> None:
    place = best_place(table.header, range(len(names)), _PRICES)
    if place is not None and table.header.count(table.header[place]) == 1:
        _give_only(names, "price", place)


def _give_only(names: ColumnNames, name: str, place: int) -> None:
    names[:] = [None if other == name else other for other in names]
    names[place] = name


def _find_long_or_short(table: Table, names: ColumnNames) -> None:
    for place, header in enumerate(table.header):
        if "side" not in names and folded(header) in _SIDE_TITLES and any(map(is_side_word, table.sample(place))):
            names[place] = "side"


def _find_market(table: Table, names: ColumnNames) -> None:
    """Names a column of exchanges, countries or currencies by its cells, whatever its header."""
    from engine.files.orders.listings import kind_of_markets  # it is slow to import, and most runs open no basket

    for place, name in enumerate(names):
        if name is None and (kind := kind_of_markets(table.sample(place))) and kind not in names:
            names[place] = kind


def _find_volume(table: Table, names: ColumnNames, doubtful_sizes: Sequence[int]) -> None:
    """Names a column such as Volume or Vol 30D, which only its cells tell from a volatility. An average wins."""
    places = [place for place, header in enumerate(table.header) if _is_headed_vol(header)]
    places.sort(key=lambda place: folded(table.header[place]) in _VOLUME_WORDS)
    for place in places:
        if names[place] or place in doubtful_sizes or not table.sample(place):
            continue
        may_be_volatility = "vol" in header_words(table.header[place]) and not _holds_volumes(table, place)
        name = "daily_volatility" if may_be_volatility else "adv"
        is_in_shares = not _NOT_IN_SHARES.search(table.header[place])
        if name not in names and (may_be_volatility or is_in_shares):
            names[place] = name


def _is_headed_vol(header: str) -> bool:
    others = [word for word in header_words(header) if not _PERIOD_WORD.fullmatch(word)]
    return len(others) == 1 and others[0] in _VOLUME_WORDS


def _holds_volumes(table: Table, place: int) -> bool:
    cells = table.sample(place)
    numbers = [number for number in map(figure_in, cells) if number is not None]
    is_in_thousands = "000" in table.header[place]
    return is_in_thousands or any(map(is_abbreviated, cells)) or (bool(numbers) and median(numbers) >= _LEAST_VOLUME)
