"""What an order file's columns and values may be called, in English and French."""

from engine.files.run_settings import FILE_COLUMNS, SYMBOL_COLUMNS
from engine.files.tables.cells import read_flag, read_qty, read_text, word_reader
from engine.files.tables.columns import CellReader
from engine.files.tables.headers import broker_names, header_names

# Each column, with its other headers between commas.
COLUMNS = {
    "time": "heure,timestamp,horodatage,datetime,date heure,date et heure,order time,entry time,exchange time,temps",
    "action": "instruction,operation,message type",
    "id": "order id,order,order no,order number,order ref,ref,clordid,identifiant,ordre,no ordre,no d'ordre,numero,no",
    "symbol": "ticker,symbole,stock,security,instrument,titre,sym,ticker symbol",
    "side": "sens,buy/sell,b/s,direction,cote,achat/vente,a/v",
    "type": "order type,ordtype,type d'ordre,type ordre",
    "qty": "quantity,shares,size,volume,quantite,qte,actions,order qty,nombre d'actions,taille",
    "price": "limit,limit price,lmt price,limit px,lmt px,order price,px,prix,cours,limite,prix limite,cours limite",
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
_SETTING_HEADERS = dict.fromkeys(SETTINGS, "") | {
    "prev_close": "previous close,cloture precedente,cloture de la veille"
}
NAMES = broker_names(*COLUMNS, "zone") | header_names(COLUMNS | _SETTING_HEADERS)

# The readers of the columns whose header gives no unit. A digit among the words is FIX's code.
WORDS: dict[str, CellReader] = {
    "action": word_reader(
        {
            "new": "n,add,order,nouveau,nouvel,nouvel ordre,saisie,new order,new order single",
            "cancel": "c,cxl,annuler,annulation,cancel order,cancel request,order cancel request",
            "amend": "modify,replace,cfo,modifier,modification,cancel/replace,order cancel replace request",
            "away": "away quote,externe,cotation externe",
            "bust": "annulation d'operation",
        }
    ),
    "type": word_reader(
        {
            "limit": "lmt,lim,limit order,2,limite,cours limite,a cours limite,ordre limite,ordre a cours limite",
            "market": "mkt,market order,at market,1,marche,au marche,ordre au marche,au cours du marche,au mieux",
            "moc": "market on close,market at close,market close,mkt on close,mkt cls,5,odc,odc au marche,"
            "odc au cours du marche,au marche a la cloture,marche a la cloture,au dernier cours",
            "loc": "limit on close,limit at close,limit close,lmt on close,lmt cls,b,odc limite,odc a cours limite,"
            "odcl,limite a la cloture,a cours limite a la cloture",
            "closing_offset": "rdc",
            "dark": "dark limit,cache,cache limite",
            "peg_mid": "midpoint,midpoint peg,mid peg,peg midpt,fixe median",
            "peg_primary": "primary peg,fixe primaire",
            "peg_market": "market peg,fixe au marche",
            "peg_mpi": "mpi,mpi peg,min improvement peg,fixe amelioration min",
            "sdl1": "seek dark 1,sdl choix 1",
            "sdl2": "seek dark 2,sdl choix 2",
            "cross": "application",
        }
    ),
    "tif": word_reader(
        {
            # A run is one day, so an order that would last longer is a day order.
            "day": "d,0,day order,good for day,gfd,today,jour,journee,1,6,gtc,gtd,gtem,good till cancel,"
            "good till cancelled,good till canceled,good til cancelled,good til canceled,good till date,ouvert",
            "ioc": "immediate or cancel,fak,fill and kill,3",
            "fok": "fill or kill,4",
            "close": "cls,clo,atc,at close,at the close,on close,on the close,closing,closing auction,moc,loc,7,"
            "market on close,limit on close,cloture,a la cloture,fermeture,a la fermeture,odc",
        }
    ),
    "offset": read_qty,
    "stp_key": read_text,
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
