import datetime
import io
import re
import zipfile

import pytest

from engine.files.tables import workbook_parts
from engine.model.prices import dollars
from tests.engine.files.order_samples import (
    CLOSE,
    CLOSE_ORDERS,
    COMMANDS,
    ROWS,
    faults,
    loaded,
    read,
    typed_rows,
    workbook,
)

SHEET = "xl/worksheets/sheet1.xml"
DAY = datetime.date(2024, 3, 1)


def changed(change, part=SHEET, data=None):
    packed = io.BytesIO()
    source = zipfile.ZipFile(io.BytesIO(data or workbook({"Orders": typed_rows()})))
    with source, zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as target:
        for name in source.namelist():
            target.writestr(name, change(source.read(name)) if name == part else source.read(name))
    return packed.getvalue()


def renamed(stored, linked):
    data = changed(lambda xml: xml.replace(b"sheet1.xml", linked.encode()), "xl/_rels/workbook.xml.rels")
    with zipfile.ZipFile(io.BytesIO(data)) as source:
        return archive({name.replace("sheet1.xml", stored): source.read(name) for name in source.namelist()})


def archive(parts):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as target:
        for name, content in parts.items():
            target.writestr(name, content)
    return packed.getvalue()


def with_qty_cell(cell):
    return changed(lambda xml: re.sub(rb'<c r="G2".*?</c>', cell, xml))


def prefixed(xml):
    return re.sub(rb"<(/?)(?=\w)", rb"<\1x:", xml).replace(b"xmlns=", b"xmlns:x=")


FORMS = {
    "text cells": lambda: workbook({"Orders": ROWS}),
    "typed cells": lambda: workbook({"Orders": typed_rows()}),
    "timestamps": lambda: workbook({"Orders": typed_rows(DAY)}),
    "1904 dates": lambda: workbook({"Orders": typed_rows(DAY)}, date_1904=True),
    "inline strings": lambda: workbook({"Orders": ROWS}, in_memory=False, constant_memory=True),
    "title and margins": lambda: workbook({"Orders": [["Orders"], [], *(["", "", *row] for row in typed_rows())]}),
    "notes first": lambda: workbook({"Notes": [["Read", "me"]], ".Old": ROWS[:2], "Orders": typed_rows()}),
    "prefixed tags": lambda: changed(prefixed),
    "an encoded link": lambda: renamed("feuille é.xml", "feuille%20%C3%A9.xml"),
    "an encoded name": lambda: renamed("sheet%201.xml", "sheet 1.xml"),
    "both encoded": lambda: renamed("sheet%201.xml", "sheet%201.xml"),
    "a number and a text": lambda: with_qty_cell(b'<c r="G2"><v>2000</v><is><t>1</t></is></c>'),
    "a text and a number": lambda: with_qty_cell(b'<c r="G2"><is><t>1</t></is><v>2000</v></c>'),
    "an inline text and a value": lambda: with_qty_cell(
        b'<c r="G2" t="inlineStr"><v>1</v><is><r><t>20</t></r><r><t>00</t></r></is></c>'
    ),
    "positions first": lambda: workbook(
        {"Held": [["Date", "Symbol", "Type", "Shares", "Price"], ["2024-03-01", "NA", "Stock", 1, 2]], "Orders": ROWS}
    ),
    "an empty form first": lambda: workbook({"Form": ROWS[:1], "Orders": ROWS}),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_commands(tmp_path, form):
    result = loaded(tmp_path, FORMS[form](), "orders.xlsx", prev_close=dollars(1000))
    assert (result.scenario.script, list(result.warnings)) == (COMMANDS, [])


def test_a_second_sheet_of_orders_is_not_dropped_silently(tmp_path):
    warning = loaded(tmp_path, workbook({"Monday": ROWS, "Tuesday": ROWS}), "two.xlsx").warnings[0]
    assert dict(warning.cause.values) == {"sheet": "Tuesday", "read": "Monday"}


def test_a_merged_cell_serves_each_row_that_it_spans(tmp_path):
    rows = [line.split(",") for line in CLOSE.splitlines()]
    rows[2][1] = ""
    rows[3][1] = "left over"
    rows[3][2] = ""
    assert read(tmp_path, workbook({"S": rows}, ["B2:B4", "C3:C4"]), "a.xlsx") == (CLOSE_ORDERS, [])


def test_a_header_in_two_tiers_and_a_tall_row_are_read_once(tmp_path):
    header, first, *rest = (line.split(",") for line in CLOSE.splitlines())
    rows = [[*header[:4], "Terms"], ["", "", "", "", *header[4:]], first, [], *rest]
    merges = ["E1:F1", *(f"{letter}{top}:{letter}{top + 1}" for letter in "ABCD" for top in (1, 3)), "E3:E4"]
    assert read(tmp_path, workbook({"S": rows}, merges), "a.xlsx")[0] == CLOSE_ORDERS


@pytest.mark.parametrize("content", [archive({"content.xml": ""}), archive({"xl/workbook.bin": ""}), "<html><table>"])
def test_another_kind_of_workbook_is_told_how_to_be_saved(tmp_path, content):
    assert faults(tmp_path, content, "a.xls") == [(None, "", "other_workbook")]


def test_a_number_with_three_decimals_is_never_thousands(tmp_path):
    data = workbook(
        {
            "S": [
                ["time", "side", "type", "qty", "price"],
                ["15:45", "b", "loc", 1, 1.035],
                ["15:45", "b", "loc", 1, "1,5"],
            ]
        }
    )
    assert loaded(tmp_path, data, "a.xlsx").scenario.script[0].price == dollars("1.035")


@pytest.mark.parametrize("cell", [b'<c r="H2" t="e"><v>#N/A</v></c>', b'<c r="H2"><f>A1*2</f></c>'])
def test_an_error_or_an_uncalculated_formula_is_no_blank(tmp_path, cell):
    data = changed(lambda xml: re.sub(rb'<c r="H2".*?</c>', cell, xml))
    assert faults(tmp_path, data, "a.xlsx") == [(2, "price", "error_cell")]


def test_a_second_date_names_its_row(tmp_path):
    rows = [[], *typed_rows(DAY)[:3], typed_rows(DAY.replace(day=4))[3]]
    assert faults(tmp_path, workbook({"S": rows}), "a.xlsx") == [(5, "time", "several_dates")]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda xml: xml[:-200], "bad_workbook"),
        (lambda xml: xml.replace(b"<worksheet", b'<!DOCTYPE w [<!ENTITY a "b">]><worksheet'), "bad_workbook"),
        (lambda xml: xml.replace(b"<sheetData>", b"<sheetData>" + b"<a>" * 99_000 + b"</a>" * 99_000), "bad_workbook"),
        (lambda xml: xml.replace(b'r="I2"', b'r="XFD2"'), "too_many_columns"),
        (lambda xml: xml.replace(b'<row r="5"', b'<row r="999999999"'), "too_many_rows"),
        (lambda xml: xml + b" " * 21_000_000, "packed_too_tightly"),
    ],
)
def test_damage_and_limits(tmp_path, change, cause):
    assert faults(tmp_path, changed(change), "a.xlsx") == [(None, "", cause)]


def test_the_unpacked_size_is_checked_before_unpacking(tmp_path, monkeypatch):
    monkeypatch.setattr(workbook_parts, "MOST_UNPACKED_BYTES", 1_000)
    monkeypatch.delattr(zipfile.ZipExtFile, "read")
    assert faults(tmp_path, workbook({"S": ROWS}), "a.xlsx") == [(None, "", "unpacks_too_large")]
