import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from engine.model.prices import dollars, tick_number
from engine.model.times import SECOND, at
from gui.panels.ladder_rows import Spot
from tests.gui.books import SIX_TIERS
from tests.gui.driving import LEFT, blotter, click, cut_short, fill_ticket, pick, send, type_in
from tests.gui.screens.looking import painted

HIDDEN = """time,id,symbol,side,type,qty,price,broker,display,stp,stp_key
15:30,bid,ABC,buy,limit,500,10.00,M,,,
15:30,ask,ABC,sell,limit,500,10.02,M,,,
15:30,ice,ABC,sell,limit,1000,10.03,B,200,,
15:31,drk,ABC,sell,dark,600,10.04,A,,,
15:31,peg,ABC,buy,peg_primary,300,,A,,,
15:35,m1,ABC,buy,moc,1400,,A,,,
15:36,far,ABC,sell,limit,2000,10.06,M,,,
15:37,s1,ABC,sell,limit,100,10.01,Z,,manage,K
15:37,s2,ABC,buy,limit,100,10.01,Z,,manage,K
"""


def spot(book, side, price):
    return Spot(book, side, price and tick_number(dollars(price)))


def test_the_message_shows_all_ten_fields(small):
    panel = small("15:50").panel("message")
    assert panel.figures.age.title == "Imbalance message of 15:50:00"
    assert {name: figure.value.text() for name, figure in panel.fields.items()} == {
        "qty": "Balanced",
        "paired": "paired 2,100",
        "market_qty": "MOC only: buy 1,000",
        "reference": "10.01",
        "near": "10.01",
        "far": "10.01",
        "variation": "0.00%",
    }


def test_the_ladder_draws_hidden_shares_apart_and_pegs_follow_the_quote(small):
    window = small("15:51", HIDDEN)
    ladder = window.panel("ladder").view
    iceberg = ladder.rows.cells[spot("continuous", "sell", "10.03")]
    assert (iceberg.shown, iceberg.reserves) == (200, 800)
    assert ladder.rows.cells[spot("continuous", "sell", "10.04")].dark == 600
    assert ladder.rows.cells[spot("closing", "buy", None)].shown == 1_400
    assert ladder.rows.marks["near"] == dollars("10.06")
    send(window, "buy", "limit", "100", "10.01")
    cell = ladder.rows.cells[spot("continuous", "buy", "10.01")]
    assert (cell.shown, cell.pegs, cell.own) == (100, 300, 100)


def test_the_close_says_how_far_it_is_from_the_near_price(small):
    words = " ".join(painted(small("16:00", HIDDEN).panel("message").picture))
    assert "$14,042 traded at $10.03" in words and "1,400 shares" in words
    assert "0.03 below the last near price" in words


def test_the_trader_view_shows_only_what_is_public_until_the_call(small):
    window = small("15:51", HIDDEN)
    assert blotter(window, "trades")[0][-1] == "Displayed · suppressed: off the public tape"
    click(window.header.view.buttons["trader"])
    cells = window.panel("ladder").view.rows.cells
    assert not any(cell.hidden or (where.book == "closing" and cell.solid) for where, cell in cells.items())
    assert blotter(window, "orders") == blotter(window, "trades") == []
    assert window.header.timeline.freeze_note == "starts at random, 15:56 to 15:57"
    assert "No preview" in fill_ticket(window, "buy", "moc", "100").note.text()
    assert window.show_panel("curves").waiting.isVisible()
    assert window.panel("tiers").waiting.isVisible()
    window.controller.clock.seek(at("16:00"))
    assert window.panel("tiers").caption.text().startswith("the call: 1,400 shares at 10.03")


def test_the_trader_view_looks_the_same_whatever_is_hidden(small):
    def picture(orders, freeze):
        window = small("15:45", orders, freeze_at=at(freeze))
        click(window.header.view.buttons["trader"])
        send(window, "sell", "loc", "300", "10.02")
        QApplication.processEvents()
        return window.grab().toImage()

    other = (
        HIDDEN.replace("1000,10.03", "5000,10.03").replace("moc,1400", "moc,90000").replace("600,10.04", "900,10.05")
    )
    assert picture(HIDDEN, "15:56:05") == picture(other, "15:56:55")


def test_a_click_on_the_ladder_fills_in_the_ticket(small):
    window = small()
    ladder, ticket = window.panel("ladder").view, window.panel("ticket")
    for where, summary in (
        (spot("continuous", "sell", "10.04"), "Sell 100 Limit at 10.04"),
        (spot("closing", "buy", "9.98"), "Buy 100 LOC at 9.98"),
        (spot("closing", "sell", None), "Sell 100 MOC"),
    ):
        click(ladder, ladder.box(where).center())
        assert ticket.send_button.text() == summary
    assert not window.session.run.commands


def test_an_armed_ladder_sends_drags_and_cancels(small):
    window = small()
    panel = window.panel("ladder")
    start, end = (panel.view.box(spot("continuous", "buy", price)).center() for price in ("9.97", "9.99"))
    click(panel.arm)
    click(panel.view, start)
    QTest.mousePress(panel.view, LEFT, pos=start.toPoint())
    QTest.mouseRelease(panel.view, LEFT, pos=end.toPoint())
    assert blotter(window) == [["15:45:00", "U1", "Buy", "Limit", "100", "9.99", "100 open"]]
    click(panel.view, end, Qt.MouseButton.RightButton)
    assert blotter(window)[0][-1] == "Cancelled"


def test_grouped_ticks_round_bids_down_and_asks_up(small):
    panel = small().panel("ladder")
    pick(panel.grouping, "×5")
    rows = panel.view.rows
    shown = {
        (where.side, rows.price_of(where.row)): cell.shown
        for where, cell in rows.cells.items()
        if where.book == "continuous"
    }
    assert shown == {("buy", dollars("10.00")): 500, ("sell", dollars("10.05")): 500}


def test_the_ladder_follows_the_market_unless_it_is_under_the_pointer(open_window):
    window = open_window("sell-off")
    window.controller.clock.seek(at("15:46"))
    ladder = window.panel("ladder").view
    top, ladder.held = ladder.top, True
    window.controller.clock.seek(at("15:55"))
    assert ladder.top == top
    ladder.held = False
    window.controller.clock.seek(at("15:56"))
    assert ladder.top - ladder.count < ladder.rows.row_of(ladder.rows.reference) <= ladder.top < top


@pytest.mark.long
def test_the_tiers_fill_in_turn_and_list_their_matches(small, qtbot):
    window = small()
    tiers = window.panel("tiers")
    assert tiers.caption.text() == "would close now at 10.01: 2,100 shares"
    assert list(tiers.bars.shares.values()) == [300, 200, 300, 700, 400, 200]
    send(window, "sell", "moc", "100")
    assert tiers.bars.own[2] == 100
    window.controller.clock.set_motion(True)
    window.controller.clock.seek(at("16:00"), staged=True)
    assert tiers.bars.filled(6) == 0
    qtbot.waitUntil(lambda: tiers.bars.filled(1) > 0, timeout=20_000)
    window.controller.staged.skip()
    click(tiers.bars, tiers.bars.row_of(1).center())
    assert tiers.matches.texts() == [["m2 · MOC · B", "m4 · MOC · B", "300"]]


def test_the_curves_name_the_test_that_decided(small):
    curves = small().show_panel("curves")
    assert curves.verdict.text() == "10.01 by test 1: most shares traded"
    prices, shares = curves.curves["sell"].getData()
    assert shares[prices < 10.01][-1] == 2_100


def test_the_chart_draws_the_messages_and_reads_them_under_the_crosshair(small):
    chart = small("15:58", HIDDEN).panel("chart")
    assert chart.freeze.regions[0].getRegion() == (at("15:56:30") / SECOND, at("16:00") / SECOND)
    assert chart.lines.curves["near"].getData()[1][-1] == 10.06
    assert not chart.lines.labels["far"].isVisible()
    chart.options["band"].trigger()
    assert chart.lines.curves["band_high"].getData()[1][-1] == 10.30
    chart.area.scene().sigMouseMoved.emit(chart.prices.vb.mapViewToScene(QPointF(at("15:52") / SECOND + 0.5, 10.0)))
    assert chart.crosshair.readout.toPlainText().splitlines()[:3] == ["15:52:00", "Ref  10.01", "Near  10.06"]


def test_the_blotter_sorts_filters_and_copies(small, qtbot):
    window = small()
    panel = window.panel("blotter")
    assert len(blotter(window, "orders")) == 11
    header = panel.table.horizontalHeader()
    for _ in range(2):
        click(header.viewport(), QPointF(header.sectionViewportPosition(4) + 20, 8))
    assert panel.table.model().headerData(4, Qt.Orientation.Horizontal) == "Qty ▾"
    type_in(panel.filter, "sell loc")
    qtbot.waitUntil(lambda: [row[1] for row in panel.table.texts()] == ["l3", "l1", "l2"])
    QTest.keyClick(panel.table, Qt.Key.Key_C, Qt.KeyboardModifier.ControlModifier)
    assert QApplication.clipboard().text().splitlines()[1].split("\t")[:5] == ["15:37:00", "l3", "Sell", "LOC", "900"]


@pytest.mark.parametrize("name", ["<b>x</b>", "=1+1", "007"])
def test_users_text_stays_text(small, name):
    window = small(orders=SIX_TIERS.replace(",M\n", f",{name}\n").replace("ABC", name))
    assert blotter(window, "orders")[-1][-2] == window.header.symbol.currentText() == name
    model = window.panel("blotter").table.model()
    assert "<b>" not in model.data(model.index(10, 6), Qt.ItemDataRole.ToolTipRole)


def test_a_part_filled_order_says_what_filled_before_how_it_ended(small):
    statuses = {row[1]: row[-1] for row in blotter(small("16:00", SIX_TIERS.replace("loc,900", "loc,1500")), "orders")}
    assert statuses["l3"].startswith("900 of 1,500 filled; the rest expired")


def test_cancelling_several_orders_reports_them_all(small):
    window = small("15:51")
    for qty in ("100", "200", "300"):
        send(window, "buy", "limit", qty, "9.90")
    send(window, "buy", "moc", "100")
    click(window.panel("blotter").cancel_all_button)
    note = window.panel("ticket").note.text()
    assert note.startswith("3 orders cancelled, for 600 shares: U1, U2, U3. U4: Rejected")


def test_the_message_is_whole_in_a_small_french_window(open_window):
    window = open_window("demo", "15:53", size=(1090, 560))
    window.set_language("fr")
    for _ in range(3):
        QApplication.processEvents()
    assert cut_short(window.panel("message")) == []


def test_the_price_line_stops_short_of_the_curves_labels(open_window):
    window = open_window("demo", "15:53", size=(1366, 730))
    curves = window.panel("curves")
    for qty in ("100", "90,000"):
        fill_ticket(window, "sell", "moc", qty)
        curves.refresh()
        curves.grab()
        low, high = (curves.plot.vb.mapViewToScene(QPointF(0, y)).y() for y in curves.line.getData()[1])
        assert curves.ticket_label.isVisible() and low <= curves.ticket_label.sceneBoundingRect().top() + 4
        assert high >= curves.labels["buy"].sceneBoundingRect().bottom() - 4


def test_a_ticket_out_of_view_leaves_no_preview_behind(open_window):
    window = open_window("demo", "15:53")
    assert window.controller.focus.preview and window.show_panel("curves").ticket_label.isVisible()
    window.docks["ticket"].close()
    window.controller.clock.seek(at("15:54"))
    assert not window.panel("curves").ticket_label.isVisible()
    window.show_panel("ticket")
    assert window.controller.focus.preview
