"""Tells stocks from the other things that a fund holds: cash, collateral, money-market paper, derivatives and bonds.

A ticker alone proves little, since CASH, USD and FUT are all listed. So a row is a stock unless its asset class, its
whole name, the form of its symbol or its figures say otherwise.
"""

import re
from decimal import Decimal
from functools import lru_cache
from typing import Literal

from engine.files.orders.clues import ClueRow
from engine.files.tables.cells import plain_words
from engine.files.tables.symbols import is_ticker

OtherAsset = Literal["cash", "derivative", "bond"]

# These patterns are matched with plain words: in lower case, with no accents or punctuation.
_DERIVATIVE_CLASS = re.compile(
    r"\b(?:futures?|fut|options?|opt|fop|(?<!covered )calls?|puts?|forwards?|fwd|swaps?|cfd|derivatives?|derives?"
    r"|a terme)\b"
)
_STOCK_CLASS = re.compile(r"\b(?:equity|equities|stocks?|stk|shares?|common|preferred|reit|etfs?|fnb|actions?)\b")
_CASH_CLASS = re.compile(
    r"""\b(?: cash | currency | currencies | curncy | fx | forex | foreign[ ]exchange | collateral | margins?
      | money[ ]?market | mmf | mmkt | stif | t[ ]?bills? | treasury[ ]bills? | commercial[ ]paper | repos?
      | repurchase | short[ ]term | deposits? | gic | encaisse | especes | liquidites? | tresorerie | devises?
      | monetaires? | garanties? | marges? | bons?[ ]du[ ]tresor | court[ ]terme | depots? )\b""",
    re.VERBOSE,
)
_BOND_CLASS = re.compile(r"\b(?:bonds?|fixed income|debt|notes?|obligations?|revenu fixe)\b")
_CLASS_HEADING = re.compile(
    r"""(?:\w+[ ])? (?: equity | equities | stocks? | actions | options | futures | derivatives | derives | bonds
      | fixed[ ]income | obligations | money[ ]market | marche[ ]monetaire | contrats[ ]a[ ]terme
      | short[ ]term[ ]investments | (?:and[ ])?(?:cash[ ])?equivalents ) (?:[ ]contracts)?""",
    re.VERBOSE,
)
_LISTED_FUND = re.compile(r"\b(?:etf|fnb)\b")
_COMPANY = re.compile(r"\b(?:inc|corp|corporation|ltd|limited|ltee|plc|group|holdings)\b")

_CURRENCIES = "cad|usd|eur|gbp|jpy|chf|aud|nzd|hkd|sek|nok|dkk|sgd|cny|mxn"
_MONEY_WORD = re.compile(
    rf"{_CURRENCIES}|cash|dollars?|euro|sterling|yen|currency|encaisse|especes|liquidites?|tresorerie|devises?|margin"
    r"|receivables?|payables?"
)
_BESIDE_MONEY = re.compile(
    r"""us|u|s|ca|cdn|canadian|canada|american|united|states|british|pound|japanese|foreign|and|or|other|net|in|at|on
      |hand|bank|broker|equivalents?|investments?|assets|liabilities|balance|sweep|account|offset|component|variation
      |initial|settled|pending|et|en|de|la|autres|canadiens?|canadiennes?|americains?|americaines?|solde|compte|quasi
      |forwards?|fwd|spot|fx|futures|\d+""",
    re.VERBOSE,
)
_CASH_NAME = re.compile(
    r"""\b(?: collateral | money[ ]m(?:ar)?ke?t | mmkt | t[ ]?bills? | treasury[ ]bills? | commercial[ ]paper
      | repurchase[ ]agreement | bankers?[ ](?:s[ ])?acceptances? | cash[ ](?:fund|man|management|mgmt|reserves?)
      | savings[ ]acc(?:oun)?t | csh[ ]fnd | net[ ]other[ ]assets | other[ ]assets | pending[ ]activity
      | marche[ ]monetaire | bons?[ ]du[ ]tresor | garanties?[ ]en[ ]especes | depot[ ]de[ ]garantie )\b""",
    re.VERBOSE,
)
_MONTH = "jan|feb|fev|mar|apr|avr|may|mai|jun|juin|jul|juil|aug|aou|sep|oct|nov|dec"
_EXPIRY = re.compile(rf"(?:\b|\d)(?:{_MONTH})[a-z]{{0,6}} ?\d\d|\b\d\d? \d\d? \d\d|\b\d{{4}} \d\d\b")
_CONTRACT_WORD = re.compile(r"\b(?:futures?|futr?|calls?|puts?|options?|forward|fwd|swap|e ?mini)\b")
_CONTRACT_NAME = re.compile(
    r"""\b(?: (?:index|idx|ix|60|500)[ ]fut(?:ures?|r)? | futures?[ ]contracts? | (?:call|put)[ ]options?
      | (?:fx|currency)[ ]forward | (?:return|equity|index)[ ]swap | contrats?[ ]a[ ]terme
      | options?[ ](?:d[ ]achat|de[ ]vente) )\b""",
    re.VERBOSE,
)
_DERIVATIVES_EXCHANGE = re.compile(r"\b(?:montreal|mx|xmod|cde|cme|cbot|globex|eurex|nymex|mercantile|futures)\b")

# These are matched with the symbol as it is written.
_CONTRACT_SYMBOL = re.compile(
    rf"""
      (?: \d{{6}} | \d\d?/\d\d?/\d\d(?:\d\d)? | (?:{_MONTH})[ ']?\d\d )     # an expiry, and then a strike:
      [ ]* (?: [CP][ ]?\d | \$?[\d.]+[ ]?(?:C|P|CALL|PUT)\b )               # RY 260918C00290000, RY 18SEP26 290 C
    | [ ](?:Index|Comdty)$ | =F$ | ^/[A-Z]                                  # PTZ7 Index, ES=F, /ESZ7
    | ^SX[FM][ ]?[HMUZ]\d\d?$                                               # Montréal's index futures
    """,
    re.IGNORECASE | re.VERBOSE,
)
_FUTURES_CODE = re.compile(r"[A-Z]{1,4}[FGHJKMNQUVXZ]\d\d?")  # PTZ7
_CURRENCY_SYMBOL = re.compile(
    rf"(?:{_CURRENCIES})[./]?(?:{_CURRENCIES})(?:=X)?|.*[ ]Curncy|\$+(?:cash\w*|{_CURRENCIES})|(?:cash|{_CURRENCIES})\$"
    rf"|(?:{_CURRENCIES})cash|cash(?:{_CURRENCIES})|-cash-|[A-Z]+\*\*",  # brokers mark a sweep fund with two stars
    re.IGNORECASE,
)
_MAY_BE_A_TICKER = re.compile(rf"(?:{_CURRENCIES}|cash|euro|yen)(?: (?:us|ca|u))?")
_COUPON = re.compile(r"\d ?%")
_MONEY_FUND_SYMBOL = re.compile(r"[A-Z]{3}XX")

_PAR = 100  # cash and bonds are often priced per hundred
_LEAST_EXCHANGE_RATE = Decimal("0.6")
_MOST_EXCHANGE_RATE = 2
_LEAST_MULTIPLIER = 5  # of a futures contract


def other_asset(row: ClueRow) -> OtherAsset | None:
    """Returns what a row of holdings is, or None for a stock."""
    name = plain_words(row["name"])
    is_listed_fund = bool(_LISTED_FUND.search(name))
    if _CONTRACT_SYMBOL.search(row["symbol"]):
        return "derivative"
    by_class = asset_of_class(row["asset_class"])
    if by_class == "bond":
        return "bond" if _is_single_bond(row) else None
    if by_class and not is_listed_fund:
        return by_class
    if is_listed_fund or _STOCK_CLASS.search(plain_words(row["asset_class"])):
        return None
    if _is_contract(row, name):
        return "derivative"
    if _is_cash(row, name):
        return "cash"
    return "bond" if _COUPON.search(row["name"]) and _is_priced_per_hundred(row) else None


@lru_cache(maxsize=1_024)
def asset_of_class(asset_class: str) -> OtherAsset | None:
    """Returns what a cell such as "Money Market" or "OPT" names, or None for a stock or an unknown word."""
    words = plain_words(asset_class)
    is_cash = bool(_CASH_CLASS.search(words))
    if _DERIVATIVE_CLASS.search(words) and not is_cash:
        return "derivative"
    if _STOCK_CLASS.search(words):
        return None
    if _BOND_CLASS.search(words):
        return "bond"
    return "cash" if is_cash else None


def is_class_heading(text: str) -> bool:
    """Whether a line alone in its row may head the holdings of one class. "Cash" alone may head an account's stocks."""
    return bool(_CLASS_HEADING.fullmatch(plain_words(text)))


def _is_single_bond(row: ClueRow) -> bool:
    """Whether a row of fixed income is a bond, and not a listed fund of bonds."""
    return _is_priced_per_hundred(row) or bool(_COUPON.search(row["name"])) or not is_ticker(row["symbol"])


def _is_priced_per_hundred(row: ClueRow) -> bool:
    multiplier = _multiplier(row)
    return multiplier is not None and _is_exchange_rate(multiplier * _PAR)


def _is_contract(row: ClueRow, name: str) -> bool:
    if _CONTRACT_NAME.search(name) or _DERIVATIVES_EXCHANGE.search(plain_words(row["exchange"])):
        return True
    has_expiry = bool(_EXPIRY.search(name))
    has_contract_word = bool(_CONTRACT_WORD.search(name))
    if has_expiry and has_contract_word:
        return True
    if not _FUTURES_CODE.fullmatch(row["symbol"]):
        return False
    multiplier = _multiplier(row)
    is_valued_as_a_contract = multiplier is not None and (multiplier == 0 or multiplier >= _LEAST_MULTIPLIER)
    return has_expiry or has_contract_word or is_valued_as_a_contract


def _is_cash(row: ClueRow, name: str) -> bool:
    symbol = plain_words(row["symbol"])
    if _CURRENCY_SYMBOL.fullmatch(row["symbol"]):
        return True
    if _COMPANY.search(name):
        return False
    has_own_name = name not in ("", symbol)
    if has_own_name and _names_cash(name):
        return True
    if _MONEY_FUND_SYMBOL.fullmatch(row["symbol"]):
        return row.figure("price") == 1
    if not _MAY_BE_A_TICKER.fullmatch(symbol):
        return _names_cash(symbol)
    return row.figure("price") == 1 or (not has_own_name and _has_figures_of_cash(row))


def _names_cash(words: str) -> bool:
    """Whether the words are all about money, as "US dollar cash" is and "Cash Converters" is not."""
    if _CASH_NAME.search(words):
        return True
    others = [word for word in words.split() if not _BESIDE_MONEY.fullmatch(word)]
    return bool(others) and all(map(_MONEY_WORD.fullmatch, others))


def _has_figures_of_cash(row: ClueRow) -> bool:
    """Whether a row whose ticker is CASH or a currency is priced as money is: at par, or at an exchange rate."""
    price = row.figure("price")
    qty = row.figure("qty")
    value = row.figure("value")
    if not qty:
        return "qty" in row.cells
    if value:
        return _is_exchange_rate(value / qty)
    if not price:
        return False
    is_foreign_money = row["symbol"].upper() not in ("CAD", "CASH")
    return price == _PAR or (is_foreign_money and _is_exchange_rate(price))


def _is_exchange_rate(ratio: Decimal) -> bool:
    return _LEAST_EXCHANGE_RATE < ratio < _MOST_EXCHANGE_RATE


def _multiplier(row: ClueRow) -> Decimal | None:
    """Returns the row's value over its quantity times its price, which is 1 for a stock."""
    qty = row.figure("qty")
    price = row.figure("price")
    value = row.figure("value")
    if not qty or not price or value is None:
        return None
    return abs(value / (qty * price))
