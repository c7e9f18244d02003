"""What brokers and order managers call their columns, and what else a header may say: a unit or a time zone."""

import re
import unicodedata
from collections.abc import Mapping
from functools import lru_cache

from engine.files.tables.cells import folded
from engine.files.tables.zones import ZONE_WORDS

# An export often has several columns of one meaning, so each list runs from the best to the last resort.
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
_BROKER_NAMES = {folded(each): name for name, titles in _BROKERS.items() for each in titles.split(",")}
_BROKER_RANKS = {title: rank for rank, title in enumerate(_BROKER_NAMES, 2)}
# Beside "Limit price" a Price is the fill's, and beside "Symbol" a Security is the company's name.
_VAGUE = frozenset(
    {"price", "prix", "cours", "type", "security", "instrument", "stock", "titre", "volume", "order", "ordre", "no"}
)
PLAIN_RANKS = (0, 1)

LOTS = frozenset({"lots"})
MULTIPLES = {
    **dict.fromkeys(("00", "00s", "100", "100s", "hundreds", "centaines"), 100),
    **dict.fromkeys(("000", "000s", "1000", "1000s", "k", "thousand", "thousands", "millier", "milliers"), 1_000),
    **dict.fromkeys(("000000", "000000s", "1000000", "mm", "million", "millions"), 1_000_000),
}
CENTS = frozenset({"cent", "cents", "¢"})
MONEY = frozenset({"$", "cad", "usd", "dollars"})
LINKS = frozenset({"in", "en", "of", "de", "x", "board", "round", "reguliers"})
UNIT_WORDS = frozenset({*LOTS, *MULTIPLES, *CENTS, *MONEY})
_QUALIFIERS = UNIT_WORDS | LINKS
_REMARK = re.compile(r"\(.*?\)|\[.*?\]")
_WORD = re.compile(r"[A-Z]+(?![a-z])|[A-Za-z][a-z]*|[0-9]+s?|[$¢%]")
_GROUPING = re.compile(r"(?<=\d)[,. '’](?=\d{3}|s)")


def broker_names(*names: str) -> dict[str, str]:
    """Brokers' spellings of those columns, to join a reader's own `header_names`."""
    return {title: name for title, name in _BROKER_NAMES.items() if name in names}


def header_words(header: str) -> list[str]:
    plain = "".join(each for each in unicodedata.normalize("NFKD", header[:100]) if not unicodedata.combining(each))
    return [word.lower() for word in _WORD.findall(_GROUPING.sub("", plain))]


def remark_words(header: str) -> set[str]:
    """Those in brackets."""
    return set(header_words(" ".join(_REMARK.findall(header[:100]))))


@lru_cache(maxsize=4_096)
def _titles(header: str) -> tuple[str, str, str, str]:
    """As written; with no remark in brackets; with no unit either; and with no time zone."""
    bare = _REMARK.sub("", header)
    words = header_words(bare)
    without_unit = "".join(word for word in words if word not in _QUALIFIERS)
    return folded(header), folded(bare), without_unit, "".join(word for word in words if word not in ZONE_WORDS)


def meaning_of(header: str, names: Mapping[str, str]) -> tuple[str | None, int]:
    """The column's name, and a rank: of two columns with one name, the lower rank is meant."""
    for step, title in enumerate(_titles(header[:100])):
        if (name := names.get(title)) and (step < 3 or name in ("time", "date")):
            rank = _BROKER_RANKS[title] if _BROKER_NAMES.get(title) == name else int(title in _VAGUE)
            return name, rank if step < 2 else rank + len(_BROKER_RANKS)
    return None, 0
