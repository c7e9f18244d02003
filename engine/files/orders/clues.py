"""Columns that give no order, but tell whether a row should count: its status, its kind of asset, its exchange."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from decimal import Decimal

from engine.files.tables.cells import figure_in, folded
from engine.files.tables.column_names import ColumnNames
from engine.files.tables.columns import Columns
from engine.files.tables.headers import best_place, header_words
from engine.files.tables.table import Table

# Each column's headers, from the best to the last resort.
TITLES = {
    "status": "status,order status,ord status,statut,statut de l'ordre,etat,etat de l'ordre,emsx status,order state,"
    "current status,final status,fill status,execution status,trade status,state,outcome,result,resultat",
    "filled": "filled,filled qty,filled quantity,qty filled,quantity filled,fill qty,fill quantity,filled shares,"
    "shares filled,cum qty,executed,executed qty,executed quantity,exec qty,qty executed,quantity executed,done,"
    "emsx filled,quantite executee,qte executee,execute,executee,quantite remplie",
    "detail": "detail,level of detail,data discriminator,row type,record type,line type,level,niveau,niveau de detail,"
    "type de ligne",
    "fill_id": "fill id,exec id,execution id,ib exec id,trade id,no d'execution,numero d'execution",
    "asset_class": "asset class,security type,sec type,asset type,asset category,instrument type,holding type,"
    "investment type,product type,security class,class of shares,categorie d'actif,categorie d'actifs,classe d'actif,"
    "classe d'actifs,type d'actif,type de titre,type de placement,type d'instrument,type de produit,asset group,"
    "type,category,categorie,class,classe,sector,secteur,gics sector",
    "exchange": "exchange,listing exchange,primary exchange,stock exchange,security exchange,exchange code,"
    "exchange name,exch,mic,bourse,place de cotation,place boursiere,listing,market,marche,venue",
    "currency": "market currency,local currency,trading currency,price currency,devise du marche,devise locale,"
    "currency,currency primary,currency code,ccy,crncy,curr,cur,devise,monnaie",
    "country": "country,location,country code,country of listing,listing country,trade country,pays,emplacement,lieu,"
    "region,domicile",
    "isin": "isin,isin code,code isin",
    "name": "name,security name,holding name,company,company name,security description,description,issuer,issuer name,"
    "nom,nom du titre,societe,emetteur,libelle,holding,holdings,security,titre,instrument,stock",
    "value": "value,market value,mkt value,mkt val,market val,mv,current value,position value,base market value,"
    "market value base,total value,valeur marchande,valeur de marche,valeur au marche,valeur boursiere,valeur,"
    "notional value,notional",
    "weight": "weight,weighting,weight pct,percent weight,portfolio weight,index weight,fund weight,of net assets,"
    "percent of net assets,of fund,of funds,percent of fund,poids,ponderation,de l'actif net",
}
OF_ORDERS = ("status", "filled", "detail", "fill_id", "asset_class", "exchange", "currency")
OF_BASKETS = tuple(name for name in TITLES if name != "fill_id")

# A report may print a row, and under it the parts that add up to it.
_WHOLES = "order,orders,ordre,new,new order,parent,parent order,summary,position,holding,sommaire,resume,total,symbol"
_PARTS = (
    "execution,executions,exec,fill,fills,partial fill,trade,child,child order,slice,lot,lots,tax lot,open lot,"
    "closed lot,detail,lot fiscal,execution partielle,transaction"
)
WHOLE_WORDS = frozenset(map(folded, _WHOLES.split(",")))
PART_WORDS = frozenset(map(folded, _PARTS.split(",")))
_MAY_NOT_BE_COUNTRIES = frozenset({"location", "region", "emplacement", "lieu"})
_USUAL_COUNTRIES = frozenset({"canada", "ca", "can", "us", "usa", "unitedstates", "etatsunis"})
_ACCOUNT_WORDS = frozenset(
    {
        "account",
        "acct",
        "compte",
        "client",
        "fund",
        "fonds",
        "portfolio",
        "portefeuille",
        "trader",
        "sleeve",
        "strategy",
    }
)
_ACCOUNT_FILLERS = frozenset({"name", "number", "no", "id", "code", "type", "ticker", "nom", "numero", "de", "du"})
_MAY_HOLD_LEVELS = (None, "action", "type", "asset_class")
# A broker's Type column may give the account's type, in which a stock is "Cash".
_ACCOUNT_TYPES = frozenset({"cash", "margin", "short", "financing", "comptant", "marge"})


@dataclass(frozen=True, slots=True)
class ClueRow:
    """A row as text, to be judged before any of it is read. A cell that the table lacks is blank."""

    number: int
    table: int  # how many headers are above it, beyond the first
    cells: Mapping[str, str]  # by column name
    written: tuple[str, ...]  # every cell, by place
    decimal_mark: str

    def __getitem__(self, name: str) -> str:
        return self.cells.get(name, "")

    def figure(self, name: str) -> Decimal | None:
        return figure_in(self[name], self.decimal_mark)


def add_clues(table: Table, names: ColumnNames, wanted: Collection[str]) -> None:
    """Gives the `wanted` clues to columns that have no name yet."""
    for name in wanted:
        free = [place for place, taken in enumerate(names) if not taken and _may_be(name, table, place)]
        place = best_place(table.header, free, TITLES[name])
        if place is not None:
            names[place] = name
    if "detail" not in names:
        place = place_of_levels(table, names)
        if place is not None and not names[place]:
            names[place] = "detail"


def column_of_levels(columns: Columns) -> int | None:
    """Returns the place of the column that tells orders from fills, which may be the Action or the Type too."""
    if "detail" in columns.places:
        return columns.places["detail"]
    names: ColumnNames = ["unread"] * len(columns.table.header)
    for name, place in columns.places.items():
        names[place] = name
    return place_of_levels(columns.table, names)


def has_clues(columns: Columns) -> bool:
    """Whether an order file has a column that may show a row not to count."""
    return any(name in columns.places for name in OF_ORDERS) or column_of_levels(columns) is not None


def place_of_levels(table: Table, names: ColumnNames) -> int | None:
    """Returns the place of a column, under any header, that marks both orders and fills, or positions and lots."""
    for place, name in enumerate(names):
        if name in _MAY_HOLD_LEVELS:
            words = set(map(folded, set(table.sample(place))))
            if words & WHOLE_WORDS and words & PART_WORDS:
                return place
    return None


def places_of_accounts(table: Table) -> list[int]:
    """Returns the places of the columns that say whose a row is. Two accounts may well hold the same stocks."""
    owners = [set(header_words(header)) - _ACCOUNT_FILLERS for header in table.header]
    return [place for place, words in enumerate(owners) if words and words <= _ACCOUNT_WORDS]


def _may_be(name: str, table: Table, place: int) -> bool:
    if name == "value":
        return "%" not in table.header[place]
    if name == "country" and folded(table.header[place]) in _MAY_NOT_BE_COUNTRIES:
        return not _USUAL_COUNTRIES.isdisjoint(map(folded, table.sample(place)))
    if name == "asset_class" and folded(table.header[place]) == "type":
        return not _ACCOUNT_TYPES.issuperset(map(folded, table.sample(place)))
    return True
