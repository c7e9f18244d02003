import pytest

from engine.files.tables.columns import Columns
from engine.files.tables.headers import broker_names, header_names
from engine.files.tables.reading import table_of_text
from engine.files.tables.table import no_progress
from tests.engine.files.order_samples import CLOSE, CLOSE_ORDERS, faults, loaded, read, workbook

HEADER, FIRST, SECOND, THIRD = CLOSE.splitlines()
REPORT = f"""Date,2024-03-01,Time,15:30,Broker,07,Symbol,TD
Account,Practice

{HEADER}
{FIRST}
Subtotal,TD,buy,,5000,
Sales
{HEADER.upper()}
{SECOND}
qty,side,type,symbol,time
700,sell,moc,TD,15:43
,TD Total,,,2200,
,,,,7200,80.25
Printed,2024-03-01 16:05
Prices are delayed, may differ, and are, as ever, no advice, nor an offer, nor a promise
Symbol,Shares,Price
TD,9000,80.10
"""


@pytest.mark.parametrize("form", [str, lambda text: workbook({"S": [line.split(",") for line in text.splitlines()]})])
def test_all_that_is_no_order_is_skipped_with_a_warning(tmp_path, form):
    result = loaded(tmp_path, form(REPORT), prev_close=80_000_000)
    assert result.scenario.script == CLOSE_ORDERS
    assert [(each.row, each.cause.key.removeprefix("file.skipped.")) for each in result.warnings] == [
        (1, "top"), (6, "total"), (7, "note"), (8, "header"), (10, "header"), (12, "total"), (13, "note"),
        (14, "note"), (15, "note"), (16, "table"),
    ]  # fmt: skip


@pytest.mark.parametrize(
    "row",
    [
        "Total général,,,,7200,",
        "TOTAL:,,,moc,5700,",
        "Total,TD,sell,moc,700,",
        "End of report,,,,,",
        ",Net,,,2800,",
        ",,Sell,,2200,",
        ",TD,,,7200,SubTotal",
        "3 orders,,,,7200,",
    ],
)
def test_a_footer_as_wide_as_the_table(tmp_path, row):
    script, warnings = read(tmp_path, CLOSE + row)
    assert script == CLOSE_ORDERS and len(warnings) == 1


@pytest.mark.parametrize(
    ("row", "column"),
    [
        ("15:44,TD,buy,mock,100,", "type"),
        (",TD,buy,,100,", "time"),
        ("soon,a bank,up,mock,100,", "time"),
        ("15:44,TD,,,,", "type"),
    ],
)
def test_a_spoilt_order_is_a_fault_and_no_note(tmp_path, row, column):
    assert faults(tmp_path, CLOSE + row)[0][:2] == (5, column)


def test_a_second_table_of_orders_loses_no_column(tmp_path):
    rows = CLOSE + f"{HEADER},broker\n{FIRST},07\n"
    assert faults(tmp_path, rows)[0] == (5, "", "other_header")


def test_many_subtotals_are_counted(tmp_path):
    warnings = loaded(tmp_path, HEADER + f"\n{SECOND}\nTotal,,,,1500," * 25, prev_close=80_000_000).warnings
    assert len(warnings) == 11 and warnings[-1].cause.values == {"count": 15}


def test_a_reader_with_no_marks_is_served_too():
    names = broker_names("symbol", "qty") | header_names({"symbol": "", "qty": "", "name": ""})
    rows = "Name,BBG Ticker,Qty (000s)\nTotal Energy,TOT CN,-1.5\nA bank,TD,2\nTotal,,0.5\n"
    columns = Columns(table_of_text(rows, "list", names), names)
    read_qty = columns.qty_reader("qty")
    assert [block.read("qty", read_qty) for block in columns.blocks(no_progress)] == [[-1_500, 2_000]]
