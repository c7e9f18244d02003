import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from tests.engine.files.orders.test_holdings import CASH, DOUBTFUL, FUND
from tests.gui.driving import click, pick, type_in


@pytest.fixture
def settled(qtbot, window):
    def wait():
        dialog = window.features["open"].dialog
        qtbot.waitUntil(lambda: dialog.reading is not None)
        return dialog

    return wait


@pytest.fixture
def preview(window, settled, tmp_path):
    def open_file(text):
        (tmp_path / "fund.csv").write_text(text, encoding="utf-8")
        window.features["open"].open(tmp_path / "fund.csv")
        return settled()

    return open_file


def uses(grid):
    return [grid.item(row, grid.use_column).text() for row in range(1, grid.rowCount()) if not grid.isRowHidden(row)]


def click_box(grid, row):
    cell = grid.visualItemRect(grid.item(row, grid.use_column))
    QTest.mouseClick(grid.viewport(), Qt.MouseButton.LeftButton, pos=QPoint(cell.left() + 10, cell.center().y()))


def legs(window):
    return [(leg.symbol, leg.side, leg.qty) for leg in window.session.run.scenario.task.legs]


def test_every_row_is_shown_as_used_or_left_out_and_can_be_changed(window, preview, settled):
    dialog = preview(FUND + CASH + "Total,,,497050,,,\n")
    assert uses(dialog.grid) == ["Used"] * 3 + ["Left out: cash or money market", "Left out: a total"]
    assert dialog.totals.text().startswith("Rows: 3 used, 2 left out.   Bought: 3 legs, 14,500 shares, $491,850.00.")
    click_box(dialog.grid, 4)
    click_box(settled().grid, 1)
    assert uses(settled().grid)[:4] == ["Left out: your choice", "Used", "Used", "Used"]
    assert "15,700 shares" in dialog.totals.text()
    QTest.keyClick(dialog.grid.only_left_out, Qt.Key.Key_Space)
    assert uses(dialog.grid) == ["Left out: your choice", "Left out: a total"]
    click(dialog.open_button)
    assert [symbol for symbol, _, _ in legs(window)] == ["BIRC", "NA", "CAD"]


def test_one_box_sets_all_the_selected_rows(preview, settled):
    grid = preview(FUND).grid
    for row, key in ((1, Qt.KeyboardModifier.NoModifier), (2, Qt.KeyboardModifier.ShiftModifier)):
        QTest.mouseClick(
            grid.viewport(), Qt.MouseButton.LeftButton, key, grid.visualItemRect(grid.item(row, 0)).center()
        )
    click_box(grid, 2)
    assert uses(settled().grid) == ["Left out: your choice", "Left out: your choice", "Used"]
    click(settled().cancel_button)


def test_a_cancelled_order_can_be_taken_back(window, preview, settled):
    dialog = preview("time,side,type,qty,price,Status\n15:45,buy,loc,100,10,Filled\n15:46,sell,moc,900,,Annulé\n")
    assert uses(dialog.grid) == ["Used", "Left out: cancelled"] and len(dialog.actions_read.texts()) == 1
    click_box(dialog.grid, 2)
    assert settled().totals.text().endswith("Sold: 1 order, 900 shares, $9,000.00.")
    click(dialog.cancel_button)


def test_a_doubtful_size_is_asked_for_once(window, preview, settled):
    dialog = preview(DOUBTFUL)
    assert not dialog.open_button.isEnabled() and "Which column has the shares" in dialog.findings.texts()[0][3]
    pick(dialog.grid.pickers[3], "Quantity")
    click(settled().open_button)
    dialog = preview(DOUBTFUL.replace("-9000", "-700"))
    assert "as you chose last time" in dialog.form.text() and dialog.grid.pickers[3].currentText() == "Quantity"
    click(dialog.open_button)
    assert legs(window)[1] == ("BIRC", "sell", 700)


def test_a_basket_is_scaled_to_a_redemption(window, preview, settled, qtbot):
    dialog = preview(FUND)
    pick(dialog.flow.kind, "A redemption of")
    qtbot.waitUntil(lambda: dialog.status.text().startswith("Type the amount"))
    assert not dialog.open_button.isEnabled()
    type_in(dialog.flow.amount, "$100k")
    assert settled().totals.text().endswith("Sold: 3 legs, 2,900 shares, $98,370.00.")
    click(dialog.page.buttons["basket"])
    assert dialog.lines.isVisible() and dialog.lines.item(0, 2).text() == "800"
    click(dialog.open_button)
    assert legs(window)[0] == ("ALDR", "sell", 800)


def test_hundreds_of_like_faults_are_a_few_and_a_count(preview):
    dialog = preview("time,side,type,qty\n" + "15:45,buy,moc,lots\n" * 300)
    assert [row[3] for row in dialog.findings.texts()[5:]] == ["And 295 more like this, 300 in all."]
    click(dialog.cancel_button)


def test_a_funds_shares_and_prices_come_before_its_other_columns(preview):
    grid = preview(FUND).grid
    header = grid.horizontalHeader()
    shown = [grid.horizontalHeaderItem(header.logicalIndex(place)).text() for place in range(5)]
    assert shown == ["Row", "Ticker", "Shares", "Price", "Name"]


def test_the_ticket_suggests_no_more_than_a_small_leg(window, preview):
    click(preview("Ticker,Shares,Price,Volume\nALDR,300,42.15,5000000\nNA,500,140.20,900000\n").open_button)
    assert window.panel("ticket").qty.text() == "300"
