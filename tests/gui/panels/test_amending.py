"""The ticket sends what the user meant, though the order goes on trading while they type."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from engine.model.commands import Amend
from engine.model.prices import dollars
from engine.model.times import at
from tests.gui.books import SIX_TIERS
from tests.gui.driving import blotter, click, fill_ticket, send, type_in

SELLERS = SIX_TIERS + "15:46,s1,ABC,sell,limit,600,10.01,X\n15:47,s2,ABC,sell,limit,400,10.01,X\n"


@pytest.fixture
def window(small):
    """Bids 1,000, and presses Amend. 600 fill at 15:46, and the rest at 15:47."""
    window = small(orders=SELLERS)
    send(window, "buy", "limit", "1,000", "10.01")
    click(window.panel("blotter").amend_button)
    return window


def enter(window):
    QTest.keyClick(window.panel("ticket").price, Qt.Key.Key_Return)
    return window.session.run.exchange().order("U1")


def test_a_new_price_alone_leaves_the_quantity_alone(window):
    ticket = window.panel("ticket")
    window.controller.clock.seek(at("15:46"))
    type_in(ticket.price, "9.99")
    assert (ticket.qty.text(), ticket.send_button.text()) == ("400", "Amend U1: at 9.99")
    order = enter(window)
    assert (order.size, order.open, order.limit) == (1_000, 400, dollars("9.99"))


def test_fills_since_a_quantity_was_typed_count_towards_it(window):
    ticket = window.panel("ticket")
    type_in(ticket.qty, "800")
    window.controller.clock.seek(at("15:46"))
    assert "200 will stay open" in ticket.note.text() and ticket.send_button.text() == "Amend U1: 200 open"
    assert enter(window).size == 800


def test_a_quantity_typed_after_the_fill_is_the_new_open_quantity(window):
    window.controller.clock.seek(at("15:46"))
    type_in(window.panel("ticket").qty, "500")
    assert enter(window).open == 500


def test_a_quantity_that_fills_have_overtaken_is_not_sent(window):
    type_in(window.panel("ticket").qty, "500")
    window.controller.clock.seek(at("15:46"))
    assert enter(window).open == 400 and "leaves none to stay open" in window.panel("ticket").note.text()


def test_if_it_fills_whole_enter_sends_nothing_until_the_amend_is_left(window):
    ticket = window.panel("ticket")
    type_in(ticket.price, "9.99")
    window.controller.clock.seek(at("15:47"))
    enter(window)
    assert len(blotter(window)) == 1 and "U1 filled while you were amending it" in ticket.note.text()
    QTest.keyClick(ticket.price, Qt.Key.Key_Escape)
    assert ticket.send_button.text().startswith("Buy")


def test_a_second_enter_after_an_amend_sends_nothing(window):
    type_in(window.panel("ticket").price, "9.99")
    enter(window)
    enter(window)
    assert len(blotter(window)) == 1


def test_a_quantity_alone_keeps_a_price_that_was_dragged_meanwhile(window):
    window.session.send(Amend(0, "ABC", "U1", price=dollars("9.98")))
    type_in(window.panel("ticket").qty, "700")
    assert enter(window).limit == dollars("9.98")


@pytest.mark.parametrize("language", ["en", "fr"])
def test_a_price_that_reads_two_ways_is_not_sent(small, language):
    window = small()
    window.set_language(language)
    note = send(window, "buy", "limit", "100", "1,250")
    assert "1250" in note and "1.25" in note and not window.session.run.commands
    for typed, meant in (("1,250.00", "1250"), ("1250", "1250"), ("1,25", "1.25"), ("0,125", "0.125")):
        assert fill_ticket(window, "buy", "limit", "100", typed).command().price == dollars(meant)


def test_cancel_takes_every_selected_row_though_new_rows_came_above_them(small):
    window = small()
    for price in ("9.91", "9.92", "9.93", "9.94"):
        send(window, "buy", "limit", "100", price)
    panel = window.panel("blotter")
    for place, modifier in ((0, "NoModifier"), (2, "ControlModifier"), (3, "ControlModifier")):
        spot = panel.table.visualRect(panel.table.model().index(place, 1)).center()
        QTest.mouseClick(panel.table.viewport(), Qt.MouseButton.LeftButton, Qt.KeyboardModifier[modifier], spot)
    send(window, "buy", "limit", "100", "9.95")
    assert panel.cancel_button.text() == "Cancel 3" and not panel.amend_button.isEnabled()
    click(panel.cancel_button)
    assert list(window.controller.shown.view.orders) == ["U3", "U5"]


@pytest.mark.parametrize("armed", [False, True])
def test_a_right_click_cancels_only_on_an_armed_ladder(small, armed):
    window = small()
    send(window, "buy", "limit", "100", "9.99")
    ladder = window.panel("ladder")
    ladder.arm.setChecked(armed)
    spot = next(spot for spot, cell in ladder.view.rows.cells.items() if cell.own)
    click(ladder.view, ladder.view.box(spot).center(), Qt.MouseButton.RightButton)
    assert bool(window.controller.shown.view.orders) != armed
