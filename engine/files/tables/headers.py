"""What brokers and order managers call their columns, and what else a header may say: a unit or a time zone."""

import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from functools import cache, lru_cache
from typing import NamedTuple

from engine.files.tables.cells import folded
from engine.files.tables.zones import ZONE_WORDS

HeaderNames = Mapping[str, str]  # a column's name, by each title that it may have. A title is a folded header

# Brokers' headers for each column. An export often has several columns of one meaning, so each list runs from the best
# header to the last resort.
_BROKERS = {
    "time": "time placed,placed time,placed,placed at,placed on,order placed,date placed time,order date/time,"
    "order timestamp,transact time,transaction time,time entered,entered,entered at,time submitted,submitted,"
    "submitted at,submit time,submission time,create time,creation time,created time,created,created at,"
    "create date time,sending time,sent time,time sent,time of order,date and time,emsx time stamp,"
    "heure de l'ordre,heure de saisie,heure d'entree,heure de placement,heure de transmission,heure de creation,"
    "date et heure de l'ordre,place le,passe le,saisi le,trade time,execution time,exec time,heure d'execution",
    "date": "order date,date placed,date entered,entry date,transaction date,emsx date,date de l'ordre,"
    "date de transaction,date de l'operation,date d'operation",
    "zone": "time zone,tz,fuseau horaire,fuseau",
    "action": "msg type",
    "id": "client order id,ib order id,order num,emsx sequence,numero d'ordre,numero de l'ordre,no de l'ordre,"
    "id de l'ordre,id d'ordre",
    "symbol": "stock symbol,security symbol,trading symbol,local symbol,financial instrument,emsx ticker,"
    "bloomberg ticker,bbg ticker,bbg,ric,symbole boursier,symbole du titre",
    "side": "order side,trade side,buy or sell,bought/sold,emsx side,sens de l'ordre,achat ou vente",
    "type": "price type,order price type,emsx order type,type de l'ordre,type de prix,type de cours,genre d'ordre",
    "qty": "order quantity,order size,order shares,ordered qty,qty ordered,quantity ordered,total quantity,total qty,"
    "original quantity,original qty,orig qty,signed qty,signed quantity,trade qty,trade quantity,number of shares,"
    "no of shares,share qty,share quantity,shs,units,emsx amount,quantite de l'ordre,quantite totale,"
    "quantite demandee,nb d'actions,nb actions,nombre de titres,lots,board lots,round lots,number of lots,"
    "nombre de lots,amount",
    "price": "emsx limit price,price limit,prix de l'ordre,cours de l'ordre,limite de prix",
    "broker": "exec broker,executing broker,broker code,emsx broker,numero de courtier",
    "tif": "order duration,good till,good til,good through,emsx tif,duree de l'ordre,duree de validite",
    "display": "iceberg qty,iceberg quantity,visible qty,disclosed qty,disclosed quantity,display quantity",
}
_BROKER_NAMES = {folded(title): name for name, titles in _BROKERS.items() for title in titles.split(",")}
# These lose to a more exact title: beside "Limit price", a Price is the fill's, and beside "Symbol", a Security is the
# company's name.
_VAGUE_TITLES = frozenset(
    {"price", "prix", "cours", "type", "security", "instrument", "stock", "titre", "volume", "order", "ordre", "no"}
)

# Of two columns with one name, the one with the lower rank is meant.
OWN_RANK = 0  # a title from the reader's own list
VAGUE_RANK = 1
_BROKER_RANKS = {title: rank for rank, title in enumerate(_BROKER_NAMES, VAGUE_RANK + 1)}
_QUALIFIER_PENALTY = len(_BROKER_RANKS)  # for a title that fits only once a unit or a zone is dropped

LOTS = frozenset({"lots"})
MULTIPLES = {
    **dict.fromkeys(("00", "00s", "100", "100s", "hundreds", "centaines"), 100),
    **dict.fromkeys(("000", "000s", "1000", "1000s", "k", "thousand", "thousands", "millier", "milliers"), 1_000),
    **dict.fromkeys(("000000", "000000s", "1000000", "mm", "million", "millions"), 1_000_000),
}
CENTS = frozenset({"cent", "cents", "¢"})
MONEY = frozenset({"$", "cad", "usd", "dollars"})
LINKING_WORDS = frozenset({"in", "en", "of", "de", "x", "board", "round", "reguliers"})  # as in "Qty in board lots"
UNIT_WORDS = frozenset({*LOTS, *MULTIPLES, *CENTS, *MONEY})
_QUALIFIERS = UNIT_WORDS | LINKING_WORDS

_LONGEST_HEADER = 100  # characters that are looked at
_REMARK = re.compile(r"\(.*?\)|\[.*?\]")  # in round or square brackets
_WORD = re.compile(
    r"""
      [A-Z]+ (?![a-z])  # the UTC of UTCTime
    | [A-Za-z][a-z]*    # and its Time
    | [0-9]+ s?         # 000s
    | [$¢%]
    """,
    re.VERBOSE,
)
_MARK_IN_A_NUMBER = re.compile(r"(?<=\d)[,. '’](?=\d{3}|s)")  # the comma of 1,000 or the apostrophe of 000's


class HeaderMeaning(NamedTuple):
    name: str | None  # the column's
    rank: int


NO_MEANING = HeaderMeaning(None, OWN_RANK)


class _HeaderTitles(NamedTuple):
    """The titles that one header may stand for."""

    whole: str
    without_remark: str
    without_unit: str  # and without the remark
    without_zone: str  # also without the remark


def header_names(synonyms: Mapping[str, str]) -> dict[str, str]:
    """Returns each column's name by its folded headers. `synonyms` gives a column's other headers, between commas."""
    names = {}
    for name, others in synonyms.items():
        for header in filter(None, (name, *others.split(","))):
            names[folded(header)] = name
    return names


def broker_names(*names: str) -> dict[str, str]:
    """Returns the brokers' titles for those columns, to be merged with a reader's own `header_names`."""
    return {title: name for title, name in _BROKER_NAMES.items() if name in names}


def folded_header(header: str) -> str:
    return folded(header[:_LONGEST_HEADER])


def header_words(header: str) -> list[str]:
    """Returns the header's words in lower case, with no accents."""
    decomposed = unicodedata.normalize("NFKD", header[:_LONGEST_HEADER])
    unaccented = "".join(character for character in decomposed if not unicodedata.combining(character))
    return [word.lower() for word in _WORD.findall(_MARK_IN_A_NUMBER.sub("", unaccented))]


def remark_words(header: str) -> set[str]:
    """Returns the words that the header has in brackets."""
    remarks = _REMARK.findall(header[:_LONGEST_HEADER])
    return set(header_words(" ".join(remarks)))


def name_of(header: str, names: HeaderNames) -> str | None:
    """Returns the name of the column with that header, ignoring a remark in brackets, a unit or a time zone."""
    return meaning_of(header, names).name


def best_place(headers: Sequence[str], places: Iterable[int], titles: str) -> int | None:
    """Returns the place whose header comes first among the `titles`, which are between commas, or None."""
    ranks = _ranks(titles)
    found = []
    for place in places:
        own = _titles(headers[place][:_LONGEST_HEADER])
        for title in (own.whole, own.without_remark, own.without_unit):
            if title in ranks:
                found.append((ranks[title], place))
    return min(found)[1] if found else None


@cache
def _ranks(titles: str) -> dict[str, int]:
    return {folded(title): rank for rank, title in enumerate(titles.split(","))}


def meaning_of(header: str, names: HeaderNames) -> HeaderMeaning:
    titles = _titles(header[:_LONGEST_HEADER])
    for title in (titles.whole, titles.without_remark):
        if name := names.get(title):
            return HeaderMeaning(name, _rank(title, name))
    if name := names.get(titles.without_unit):
        return HeaderMeaning(name, _rank(titles.without_unit, name) + _QUALIFIER_PENALTY)
    name = names.get(titles.without_zone, "")
    if name in ("time", "date"):
        return HeaderMeaning(name, _rank(titles.without_zone, name) + _QUALIFIER_PENALTY)
    return NO_MEANING


@lru_cache(maxsize=4_096)
def _titles(header: str) -> _HeaderTitles:
    without_remark = _REMARK.sub("", header)
    words = header_words(without_remark)
    return _HeaderTitles(
        whole=folded(header),
        without_remark=folded(without_remark),
        without_unit="".join(word for word in words if word not in _QUALIFIERS),
        without_zone="".join(word for word in words if word not in ZONE_WORDS),
    )


def _rank(title: str, name: str) -> int:
    if _BROKER_NAMES.get(title) == name:
        return _BROKER_RANKS[title]
    return VAGUE_RANK if title in _VAGUE_TITLES else OWN_RANK
