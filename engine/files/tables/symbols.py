"""One stock under its several spellings: RY, RY.TO, RY CN Equity, TSX:RY."""

import re
from collections.abc import Iterable

from engine.files.faults import BadValue, Fault, first_few
from engine.files.limits import MOST_SYMBOLS
from engine.files.tables.cells import read_symbol
from engine.model.phrases import phrase

# Only the codes for Toronto, or for Canada as a whole: RY US and ABC.V trade elsewhere.
_VENUE = "TSX|TSE|XTSE|TOR|CA"
_LISTING = re.compile(
    rf"""
    (?: (?:{_VENUE}):[ ]? )?                # TSX:RY
    (?P<ticker>
        [A-Z][A-Z0-9]{{0,7}}
        (?: [-./_ ][A-Z]{{1,2}} ){{0,2}}?   # its class: BBD.B, BCE.PR.A
    )
    (?: [-.:@ ](?:{_VENUE}|TO)              # RY.TO, RY:CA
      | (?P<bloomberg>[ :]C[NT])            # RY CN
      | -TC?                                # RY-T
      | [ ]\((?:{_VENUE})\)                 # RY (TSX)
    )?
    (?: [ ]EQUITY | \. )?                   # RY CN Equity
    """,
    re.IGNORECASE | re.VERBOSE,
)
_REUTERS_CLASS = re.compile(r"(?P<root>[A-Z]+)(?P<share_class>_u|[a-z])\.TO")  # BBDb.TO, REI_u.TO
_CLASS_SEPARATOR = re.compile("[-/_ ]")
_YAHOO_PREFERRED = re.compile(r"\.P(?P<series>[A-Z])$")  # Yahoo's BCE-PA.TO is the exchange's BCE.PR.A


def is_ticker(text: str) -> bool:
    return bool(_LISTING.fullmatch(text))


def names_toronto(text: str) -> bool:
    """Whether the symbol has a code for Toronto or Canada, as RY.TO has and RY has not."""
    listing = _LISTING.fullmatch(text.removesuffix("."))
    return listing is not None and listing["ticker"].upper() != text.upper().removesuffix(" EQUITY").removesuffix(".")


def stock_of(text: str) -> str:
    """Returns one name for all the spellings of a stock. A ticker is as the exchange writes it: BBD.B, REI.UN."""
    if reuters := _REUTERS_CLASS.fullmatch(text):
        share_class = "UN" if reuters["share_class"] == "_u" else reuters["share_class"].upper()
        return f"{reuters['root']}.{share_class}"
    listing = _LISTING.fullmatch(" ".join(text.split()))
    if not listing:
        return text.casefold()
    ticker = listing["ticker"].upper()
    if listing["bloomberg"] and ticker.endswith("-U"):  # Bloomberg's REI-U is the exchange's REI.UN
        ticker += "N"
    ticker = _CLASS_SEPARATOR.sub(".", ticker)
    return _YAHOO_PREFERRED.sub(r".PR.\g<series>", ticker)


class Symbols:
    """Gives each stock one name: its spelling among `known`, or else the first that the file uses."""

    def __init__(self, known: Iterable[str] = ()) -> None:
        self.used: dict[str, None] = {}  # the names, in the file's order
        self._by_spelling = {name.casefold(): name for name in known}
        self._by_stock: dict[str, str] = {}
        for name in self._by_spelling.values():
            self._by_stock.setdefault(stock_of(name), name)
        self._renamed: dict[str, str] = {}  # by the file's spelling

    def read(self, text: str) -> str:
        written = read_symbol(text)
        spelling = written.casefold()
        stock = stock_of(text)
        name = self._by_spelling.get(spelling) or self._by_stock.get(stock, written)
        if len(self.used) >= MOST_SYMBOLS and name not in self.used:
            raise BadValue("file.too_many_symbols", most=MOST_SYMBOLS)
        self._by_spelling[spelling] = name
        self._by_stock.setdefault(stock, name)
        self.used[name] = None
        if name.casefold() != spelling:
            self._renamed[written] = name
        return name

    def warnings(self) -> list[Fault]:
        if not self._renamed:
            return []
        pairs = [f"{written} → {name}" for written, name in self._renamed.items()]
        return [Fault(phrase("file.one_stock", spellings=first_few(pairs)))]
