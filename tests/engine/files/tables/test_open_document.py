import io
import zipfile

import pytest

from tests.engine.files.order_samples import CLOSE_ORDERS, faults, read

HIDDEN = '<style:style style:name="hidden"><style:table-properties table:display="false"/></style:style>'
PADDING = '<table:table-cell table:number-columns-repeated="16000"/>'
NOTE = "<office:annotation><text:p>check this</text:p></office:annotation>"


def cell(text, attributes="", inside=""):
    return f"<table:table-cell {attributes}>{inside}<text:p>{text}</text:p></table:table-cell>"


def number(value, shown):
    return cell(shown, f'office:value-type="float" office:value="{value}"')


def time(minute):
    return cell("3 PM", f'office:value-type="time" office:time-value="PT15H{minute}M00S"')


def row(*cells, repeats=1):
    start = f'<table:table-row table:number-rows-repeated="{repeats}">'
    return start + "".join(text if "<" in text else cell(text) for text in cells) + PADDING + "</table:table-row>"


def sheet(name, *rows, style="shown"):
    return f'<table:table table:name="{name}" table:style-name="{style}">{"".join(rows)}</table:table>'


def ods(*sheets):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("content.xml", f"<office:body>{HIDDEN}{''.join(sheets)}</office:body>")
    return data.getvalue()


HEADER = row("time", "symbol", "side", "type", "qty", "price")
COVERED = "<table:covered-table-cell/>"


def test_a_sheet_reads_by_its_values(tmp_path):
    orders = sheet(
        "Orders",
        row(repeats=2),
        HEADER,
        row(time(41), cell("TD", 'table:number-rows-spanned="3"'), cell("buy", inside=NOTE), "moc", number(5000, "5k")),
        row(time(42), COVERED, "sell", "loc", number(1500, "1 500"), number(80.25, "80")),
        row(time(43), COVERED, "sell", "moc", number(700, "700")),
        row(repeats=1_048_000),
    )
    old = sheet("Old", HEADER, row("15:00", "RY", "buy", "moc", "1"), style="hidden")
    assert read(tmp_path, ods(old, orders), "orders.ods") == (CLOSE_ORDERS, [])


@pytest.mark.parametrize(
    ("bad_row", "cause"),
    [
        (row("x", repeats=10**9), "too_many_rows"),
        (row(cell("x", 'table:number-columns-repeated="999999999"')), "too_many_columns"),
        (row(number("many", "x")), "bad_workbook"),
    ],
)
def test_a_sheet_that_is_too_large_or_damaged_is_refused(tmp_path, bad_row, cause):
    assert faults(tmp_path, ods(sheet("Orders", HEADER, bad_row)), "orders.ods") == [(None, "", cause)]
