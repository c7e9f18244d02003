"""One stock under its several spellings: RY, RY.TO, RY CN Equity, TSX:RY."""

import re
from collections.abc import Iterable

from engine.files.faults import BadValue, Fault, first_few
from engine.files.limits import MOST_SYMBOLS
from engine.files.tables.cells import read_symbol
from engine.model.phrases import phrase

# Only the marks of Toronto, or of Canada as a whole: RY US and ABC.V trade elsewhere.
_VENUE = "TSX|TSE|XTSE|TOR|CA"
_LISTING = re.compile(
    rf"(?:(?:{_VENUE}): ?)?(?P<ticker>[A-Z][A-Z0-9]{{0,7}}(?:[-./_ ][A-Z]{{1,2}}){{0,2}}?)"
    rf"(?:[-.:@ ](?:{_VENUE}|TO)|(?P<bloomberg>[ :]C[NT])|-TC?| \((?:{_VENUE})\))?(?: EQUITY|\.)?",
    re.IGNORECASE,
)
_REUTERS_CLASS = re.compile(r"([A-Z]+)(_u|[a-z])\.TO")  # BBDb.TO, REI_u.TO
_PREFERRED = re.compile(r"\.P([A-Z])$")  # Yahoo's BCE-PA.TO is the exchange's BCE.PR.A


def is_ticker(text: str) -> bool:
    return bool(_LISTING.fullmatch(text))


def stock_of(text: str) -> str:
    """The same for every spelling of one stock. A ticker comes out as the exchange writes it: BBD.B, REI.UN."""
    if reuters := _REUTERS_CLASS.fullmatch(text):
        return f"{reuters[1]}.{'UN' if reuters[2] == '_u' else reuters[2].upper()}"
    if not (found := _LISTING.fullmatch(" ".join(text.split()))):
        return text.casefold()
    ticker = found["ticker"].upper()
    if found["bloomberg"] and ticker.endswith("-U"):
        ticker += "N"
    return _PREFERRED.sub(r".PR.\1", re.sub("[-/_ ]", ".", ticker))


class Symbols:
    """Gives each stock one name: its spelling among `known`, or else the first that the file uses."""

    def __init__(self, known: Iterable[str] = ()) -> None:
        self.used: dict[str, None] = {}  # in the file's order
        self._spelt = {name.casefold(): name for name in known}
        self._stocks = {stock_of(name): name for name in reversed(self._spelt.values())}
        self._respelt: dict[str, str] = {}

    def read(self, text: str) -> str:
        symbol = read_symbol(text)
        name = self._spelt.get(symbol.casefold()) or self._stocks.get(stock_of(text), symbol)
        if len(self.used) >= MOST_SYMBOLS and name not in self.used:
            raise BadValue("file.too_many_symbols", most=MOST_SYMBOLS)
        self._spelt[symbol.casefold()] = name
        self._stocks.setdefault(stock_of(text), name)
        self.used[name] = None
        if name.casefold() != symbol.casefold():
            self._respelt[symbol] = name
        return name

    def warnings(self) -> list[Fault]:
        pairs = [f"{written} → {name}" for written, name in self._respelt.items()]
        return [Fault(phrase("file.one_stock", spellings=first_few(pairs)))] if pairs else []
