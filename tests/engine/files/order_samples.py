"""One small order file, and ways to save it."""

import datetime
import io

import pytest
import xlsxwriter

from engine.files.faults import FileError
from engine.files.loading import ScenarioOptions, load
from engine.model.commands import Amend, Cancel, NewOrder
from engine.model.prices import dollars
from engine.model.times import at

CLEAN = """time,action,id,symbol,side,type,qty,price,broker
15:45:00,new,a,NA,buy,limit,2000,1019.99,007
15:50:03.25,new,b,NA,sell,moc,12000,,Société
15:51:00,amend,a,NA,,,,1020.50,
15:52:00,cancel,a,NA,,,,,
"""
ROWS = [line.split(",") for line in CLEAN.splitlines()]
COMMANDS = [
    NewOrder(at("15:45"), "NA", "a", "buy", "limit", 2_000, dollars("1019.99"), "007"),
    NewOrder(at("15:50:03.25"), "NA", "b", "sell", "moc", 12_000, None, "Société"),
    Amend(at("15:51"), "NA", "a", None, dollars("1020.50")),
    Cancel(at("15:52"), "NA", "a"),
]
CLOSE = """time,symbol,side,type,qty,price
15:41,TD,buy,moc,5000,
15:42,TD,sell,loc,1500,80.25
15:43,TD,sell,moc,700,
"""
CLOSE_ORDERS = [
    NewOrder(at("15:41"), "TD", "#1", "buy", "moc", 5_000),
    NewOrder(at("15:42"), "TD", "#2", "sell", "loc", 1_500, dollars("80.25")),
    NewOrder(at("15:43"), "TD", "#3", "sell", "moc", 700),
]
EVERY_COLUMN = """time,action,id,symbol,side,type,qty,price,broker,tif,display,display_range,min_qty,mis,offset,\
anonymous,jitney,bypass,long_life,stp,stp_key,cross_kind
15:40:00.000000001,new,007,ACO.X,buy,limit,5000,0.495,=1+1,,500,200,,,,true,,,true,manage,1E5,
15:41,new,<b>x</b>,ACO.X,short,dark,5000000000,1000000,"a,""b"";c",ioc,,,200,300,,,true,,,decrement,-k,
15:42,new,<r>x</r>,NA,sell,peg_primary,100,,@x,,,,,,-2,,,,,,,
15:43,new,MAR1,NA,,cross,100,1.035,'=x,,,,,,,,,,,,,vwap
15:44,amend,<r>x</r>,NA,,,,,,,,,,,0,,,,,,,
15:45,away,,NA,sell,,,10.05,,,,,,,,,,,,,,
15:46,away,,NA,sell,,,,,,,,,,,,,,,,,
15:47,new,TRUE,NA,buy,market,0,,_x0041_,fok,,,,,,,,true,,,,
15:48,bust,1,NA,,,,,,,,,,,,,,,,,,
"""


def workbook(sheets, merges=(), **settings):
    """A cell is a value, or a value and its number format. A sheet whose name starts with a dot is hidden."""
    data = io.BytesIO()
    with xlsxwriter.Workbook(data, {"in_memory": True, "strings_to_formulas": False, **settings}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for merge in merges:
                sheet.merge_range(merge, "")
            for number, row in enumerate(rows):
                for place, cell in enumerate(row):
                    value, code = cell if isinstance(cell, tuple) else (cell, None)
                    sheet.write(number, place, value, code and book.add_format({"num_format": code}))
            if name.startswith("."):
                book.worksheets()[-1].hidden = 1
    return data.getvalue()


def typed_rows(day=None):
    """As Excel holds the clean file: time cells, numbers, and a broker that only its format makes 007."""

    def moment(text):
        time = datetime.time.fromisoformat(text)
        return (datetime.datetime.combine(day, time), "yyyy-mm-dd h:mm") if day else (time, "h:mm:ss AM/PM")

    rows = [ROWS[0]]
    for time, *texts, qty, price, broker in ROWS[1:]:
        numbers = [(float(text), code) if text else "" for text, code in ((qty, "#,##0"), (price, '#,##0.00 "$"'))]
        rows.append([moment(time), *texts, *numbers, (7, "000") if broker == "007" else broker])
    return rows


def loaded(folder, content, name="orders.csv", **options):
    path = folder / name
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return load(path, ScenarioOptions(**options))


def read(folder, content, name="orders.csv", **options):
    """The commands, and the names of the warnings' causes."""
    result = loaded(folder, content, name, **{"prev_close": dollars(40)} | options)
    return result.scenario.script, [each.cause.key.removeprefix("file.") for each in result.warnings]


def faults(folder, content, name="orders.csv", **options):
    """Each as its row, its column and its cause's name."""
    with pytest.raises(FileError) as caught:
        loaded(folder, content, name, **options)
    return [(each.row, each.column, each.cause.key.removeprefix("file.")) for each in caught.value.faults]
