"""What an order file's columns and values may be called, in English and French."""

from collections.abc import Callable
from typing import Any

from engine.files.run_settings import FILE_COLUMNS, SYMBOL_COLUMNS
from engine.files.tables.cells import read_flag, word_reader
from engine.files.tables.table import header_names

COLUMNS = {
    "time": "heure,timestamp,horodatage,datetime,date heure,date et heure,order time,entry time,exchange time,temps",
    "action": "instruction,operation,message type",
    "id": "order id,order,order no,order number,order ref,ref,clordid,identifiant,ordre,no ordre,no d'ordre,numero,no",
    "symbol": "ticker,symbole,stock,security,instrument,titre,sym,ticker symbol",
    "side": "sens,buy/sell,b/s,direction,cote,achat/vente,a/v",
    "type": "order type,ordtype,type d'ordre,type ordre",
    "qty": "quantity,shares,size,volume,quantite,qte,actions,order qty,nombre d'actions,taille",
    "price": "limit,limit price,px,prix,cours,limite,prix limite,cours limite",
    "broker": "courtier,dealer,firm,participant,broker id,broker no,broker number,no de courtier",
    "tif": "time in force,duration,duree,validite",
    "display": "display size,display qty,max floor,quantite affichee,affichage",
    "display_range": "marge d'affichage,marge",
    "min_qty": "minimum quantity,min quantity,quantite minimale,quantite min",
    "mis": "minimum interaction size,min interaction,taille minimale,appariement min",
    "offset": "peg offset,decalage",
    "anonymous": "anon,anonyme",
    "jitney": "",
    "bypass": "contournement",
    "long_life": "duree etendue",
    "stp": "self trade,self trade prevention,autonegociation",
    "stp_key": "self trade key,cle,cle d'autonegociation",
    "cross_kind": "cross type,kind of cross,type d'application",
    "date": "trade date,jour,day",
}
SETTINGS = {**SYMBOL_COLUMNS, **FILE_COLUMNS}
NAMES = header_names(
    {**COLUMNS, **dict.fromkeys(SETTINGS, ""), "prev_close": "previous close,cloture precedente,cloture de la veille"}
)

read_side = word_reader(
    {
        "buy": "b,achat,acheter,acheteur,a,bid",
        "sell": "s,vente,vendre,vendeur,v,ask,offer",
        "short": "ss,sell short,short sell,short sale,decouvert,a decouvert,vente a decouvert",
        "both": "cross,les deux",
    }
)
WORDS: dict[str, Callable[[str], Any]] = {
    "action": word_reader(
        {
            "new": "n,add,order,nouveau,nouvel,nouvel ordre,saisie",
            "cancel": "c,cxl,annuler,annulation",
            "amend": "modify,replace,cfo,modifier,modification",
            "away": "away quote,externe,cotation externe",
            "bust": "annulation d'operation",
        }
    ),
    "side": read_side,
    "type": word_reader(
        {
            "limit": "lmt,limite,cours limite,a cours limite",
            "market": "mkt,marche,au marche",
            "moc": "market on close,odc,odc au marche,odc au cours du marche",
            "loc": "limit on close,odc limite,odc a cours limite,odcl",
            "closing_offset": "rdc",
            "dark": "dark limit,cache,cache limite",
            "peg_mid": "midpoint,midpoint peg,mid peg,fixe median",
            "peg_primary": "primary peg,fixe primaire",
            "peg_market": "market peg,fixe au marche",
            "peg_mpi": "mpi,mpi peg,min improvement peg,fixe amelioration min",
            "sdl1": "seek dark 1,sdl choix 1",
            "sdl2": "seek dark 2,sdl choix 2",
            "cross": "application",
        }
    ),
    "tif": word_reader({"day": "jour", "ioc": "immediate or cancel", "fok": "fill or kill"}),
    "stp": word_reader(
        {
            "cancel_newest": "annuler le plus recent",
            "cancel_oldest": "annuler le plus ancien",
            "decrement": "reduire,reduire et annuler",
            "manage": "gerer",
        }
    ),
    "cross_kind": word_reader(
        {
            "intentional": "intentionnelle",
            "internal": "interne",
            "basis": "base",
            "vwap": "cmpv",
            "contingent": "conditionnelle",
            "session": "seance",
        }
    ),
    **dict.fromkeys(("anonymous", "jitney", "bypass", "long_life"), read_flag),
}
