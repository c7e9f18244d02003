"""Where each row's stock trades, so that one ticker in two markets is never taken for one stock."""

import re
from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal
from functools import lru_cache
from typing import Literal, NamedTuple

from engine.files.orders.clues import ClueRow
from engine.files.tables.cells import plain_words
from engine.files.tables.symbols import names_toronto, stock_of

# A "doubtful" stock may well trade in Toronto: it has a foreign head office, say, or an unknown venue.
Region = Literal["toronto", "abroad", "doubtful", "unstated"]

_FOREIGN_SYMBOL = re.compile(
    r"""
      (?P<bloomberg>.+) [ :] (?: US|UW|UQ|UP|UR|LN|GR|GY|FP|JP|JT|AU|AT|HK|SW|NA|IM|SM )
    | (?P<yellow_key>.+) [ ] (?!C[NTVF])[A-Z]{2} [ ]Equity
    | (?P<reuters>[A-Z0-9-]+) \. (?:N|O|OQ|L|US|DE|PA|AX|HK|SW|AS|MI)
    | (?:NYSE|NASDAQ|NYSEARCA|AMEX|LSE|LON|ASX|US) :[ ]? (?P<google>.+)
    """,
    re.IGNORECASE | re.VERBOSE,
)
_JUNIOR_SYMBOL = re.compile(r"[A-Z-]+(?:\.(?:V|CN|NE)|[ ]CV(?:[ ]Equity)?)|(?:TSXV|CVE|CSE):.+", re.IGNORECASE)
_US_DOLLAR_UNITS = re.compile(r"[.-]U(?:\.TO)?$")  # DLR.U trades in Toronto, in US dollars
_ISIN = re.compile(r"(?P<country>[A-Z]{2})[A-Z0-9]{9}\d")

# These are matched with plain words.
_CANADA = re.compile(r"canada|canadian|canadien|ca|can|cdn|cad|cn")
_OTHER_CANADIAN_EXCHANGE = re.compile(r"\b(?:venture|croissance|tsx ?v|xtsx|cve|cse|cnsx|neo|cboe canada|cboe ca)\b")
_TORONTO = re.compile(r"\b(?:toronto|tsx|tse|xtse|tor|tmx)\b|^(?:to|t|ct)$")
_FOREIGN_EXCHANGE = re.compile(
    r"""\b(?: nyse | new[ ]york | nasdaq(?![ ](?:cx|canada)) | nasd | nms | nyq | arca | amex | bats | island | otc
      | pink | xnys | xnas | xngs | xase | arcx | us | usa | un | uw | uq | united[ ]states | etats[ ]unis
      | london | londres | lse | xlon | ln | euronext | paris | xetra | frankfurt | deutsche | swiss | six
      | tokyo | hong[ ]kong | hkex | asx | australian | borsa | bolsa | omx | korea | taiwan | shanghai )\b""",
    re.VERBOSE,
)
_NO_COUNTRY = re.compile(r"|n a|other|autres?|unknown|north america|amerique du nord|americas|global")
_OFFSHORE = re.compile(r"bermud\w+|bm|.*ca[yi]mans?.*|ky|jersey|guernsey|.*virgin.*")
_CURRENCY_CODE = re.compile(r"[A-Z]{3}|US\$|\$ ?US")
_HOME_MARKET = re.compile(r"toronto(?: stock exchange)?|bourse de toronto|tsx|tse|xtse|canada|ca|can|cn")
_HOME_CURRENCY = "cad"
_LONGEST_MARKET_NAME = 40  # letters
_OTHER_STOCKS_PRICE = Decimal("1.1")  # one ticker's prices, if this many times apart, are not one stock's


class Venue(NamedTuple):
    region: Region
    market: str = ""  # as the file names it


_TORONTO_LISTING = Venue("toronto")


def listing_of(row: ClueRow) -> Venue:
    return _listing(row["symbol"], row["exchange"], row["currency"].upper(), row["country"], row["isin"])


@lru_cache(maxsize=4_096)
def _listing(symbol: str, exchange: str, currency: str, country: str, isin: str) -> Venue:
    """Goes by the surest sign. A country comes late, since it is often the head office's."""
    venue = plain_words(exchange)
    if _OTHER_CANADIAN_EXCHANGE.search(venue):
        return Venue("doubtful", exchange)
    if _FOREIGN_EXCHANGE.search(venue):
        return Venue("abroad", exchange)
    if _TORONTO.search(venue) or _CANADA.fullmatch(venue) or names_toronto(symbol):
        return _TORONTO_LISTING
    if _FOREIGN_SYMBOL.fullmatch(symbol):
        return Venue("abroad")
    if _JUNIOR_SYMBOL.fullmatch(symbol):
        return Venue("doubtful")
    in_canadian_dollars = currency in ("CAD", "CDN", "CAN")
    if _CURRENCY_CODE.fullmatch(currency) and not in_canadian_dollars and not _US_DOLLAR_UNITS.search(symbol):
        return Venue("abroad", exchange or country or currency)
    place = plain_words(country)
    if _CANADA.fullmatch(place):
        return _TORONTO_LISTING
    if not _NO_COUNTRY.fullmatch(place):
        may_be_listed_here = in_canadian_dollars or _OFFSHORE.fullmatch(place)
        return Venue("doubtful" if may_be_listed_here else "abroad", country)
    code = _ISIN.fullmatch(isin)
    if code and code["country"] != "CA":
        return Venue("doubtful", code["country"])
    return _TORONTO_LISTING if in_canadian_dollars else Venue("unstated", exchange)


def kind_of_markets(cells: Sequence[str]) -> Literal["exchange", "currency"] | None:
    """Returns what a column is if most of its cells name markets, Toronto's and another among them."""
    words = [plain_words(cell) for cell in cells if cell]
    if _HOME_CURRENCY in words and "usd" in words:
        return "currency"
    at_home = sum(1 for word in words if _HOME_MARKET.fullmatch(word))
    abroad = sum(1 for word in words if len(word) <= _LONGEST_MARKET_NAME and _FOREIGN_EXCHANGE.search(word))
    return "exchange" if at_home and abroad and 2 * (at_home + abroad) > len(words) else None


def is_outside_toronto(row: ClueRow) -> bool:
    is_junior = _JUNIOR_SYMBOL.fullmatch(row["symbol"]) or _OTHER_CANADIAN_EXCHANGE.search(plain_words(row["exchange"]))
    return bool(is_junior) or listing_of(row).region == "abroad"


@lru_cache(maxsize=4_096)
def _ticker(symbol: str) -> str:
    """Returns the ticker with no market's code: RY for both RY.TO and RY US."""
    if foreign := _FOREIGN_SYMBOL.fullmatch(symbol):
        symbol = foreign["bloomberg"] or foreign["yellow_key"] or foreign["reuters"] or foreign["google"]
    return stock_of(symbol)


def foreign_rows(rows: Sequence[ClueRow]) -> list[ClueRow]:
    """Returns the rows to leave out for being listed elsewhere. A list with nothing from Toronto keeps them all."""
    regions = [listing_of(row).region for row in rows]
    tickers = [_ticker(row["symbol"]) for row in rows]
    at_home = {ticker for ticker, region in zip(tickers, regions, strict=True) if region in ("toronto", "unstated")}
    # A bare ticker beside the same one with a foreign market's code is Toronto's.
    is_listed_twice = [
        region in ("abroad", "doubtful") and ticker in at_home for ticker, region in zip(tickers, regions, strict=True)
    ]
    if "toronto" not in regions and not any(is_listed_twice):
        return []
    return [
        row for row, region, twice in zip(rows, regions, is_listed_twice, strict=True) if twice or region == "abroad"
    ]


def names_apart(rows: Sequence[ClueRow]) -> dict[int, str]:
    """Returns a symbol such as "MRK (Xetra)", by row, for each stock that shares its ticker with an earlier one."""
    firsts: defaultdict[str, list[ClueRow]] = defaultdict(list)  # a row for each different stock, by ticker
    names = {}
    for row in rows:
        stocks = firsts[stock_of(row["symbol"])]
        same = next((first for first in stocks if not _difference(row, first)), None)
        if same is None:
            if stocks:
                names[row.number] = f"{row['symbol']} ({_difference(row, stocks[0])})"
            stocks.append(row)
        elif same.number in names:
            names[row.number] = names[same.number]
    return names


def _difference(row: ClueRow, other: ClueRow) -> str:
    """Returns what shows the row to be another stock than `other`, which has its ticker, or "" if nothing does."""
    listing = listing_of(row)
    other_listing = listing_of(other)
    both_at_home = {listing.region, other_listing.region} <= {"toronto", "unstated"}
    both_name_a_market = listing.market and other_listing.market
    if (both_name_a_market or not both_at_home) and listing.market.casefold() != other_listing.market.casefold():
        return listing.market or "TSX"
    if _differ(row["isin"], other["isin"]):
        return row["isin"]
    first_word = plain_words(row["name"]).partition(" ")[0]
    other_first_word = plain_words(other["name"]).partition(" ")[0]
    is_another_company = _differ(first_word, other_first_word) and _differ(row["price"], other["price"])
    if is_another_company:
        return row["name"]
    return row["price"] if _are_far_apart(row.figure("price"), other.figure("price")) else ""


def _are_far_apart(price: Decimal | None, other: Decimal | None) -> bool:
    if not price or not other:
        return False
    return max(price, other) > _OTHER_STOCKS_PRICE * min(price, other)


def _differ(cell: str, other: str) -> bool:
    return bool(cell and other) and cell != other
