import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from engine.model.commands import ORDER_TYPES, Terms
from engine.model.prices import dollars
from engine.model.times import at
from gui.widgets.fields import typed_price, typed_whole_number
from tests.gui.driving import blotter, click, fill_ticket, pick, send, type_in


def test_the_preview_gives_the_fill_its_tiers_and_the_move(small):
    ticket = fill_ticket(small(), "buy", "moc", "1000")
    assert ticket.note.text() == ("If the call ran now: would fill 1,000 in tier 4. The close moves 10.01 → 10.02.")
    assert ticket.send_button.text() == "Buy 1,000 MOC"


def test_an_order_is_sent_from_the_keyboard(small):
    window = small()
    ticket = fill_ticket(window, "sell", "loc", "2k", "10,05")
    QTest.keyClick(ticket.price, Qt.Key.Key_Down)
    QTest.keyClick(ticket.price, Qt.Key.Key_Return)
    assert ticket.note.text() == "U1 accepted."
    assert blotter(window) == [["15:45:00", "U1", "Sell", "LOC", "2,000", "10.04", "Would not fill at 10.01."]]


def test_the_freeze_bars_moc_and_pegs_loc(small):
    window = small("15:57")
    ticket = window.panel("ticket")
    assert (ticket.types.buttons["moc"].text(), ticket.caption.text()) == ("MOC ✕", "❄ FREEZE")
    assert send(window, "buy", "moc", "100").startswith("Rejected: No MOC orders are taken in the freeze.")
    assert fill_ticket(window, "buy", "loc", "100", "10.50").note.text().startswith("Pegged at 10.01.")
    click(ticket.send_button)
    assert [row[-1][:15] for row in blotter(window)] == ["Pegged at 10.01", "Rejected: No MO"]


def test_a_marketable_order_previews_and_reports_its_trade(small):
    window = small()
    note = fill_ticket(window, "buy", "limit", "700", "10.02").note.text()
    assert note.startswith("Trades 500 now, at 10.02. 200 rest at 10.02.")
    assert send(window, "buy", "limit", "700", "10.02") == "U1 accepted. Traded 500 at 10.02."


@pytest.mark.parametrize(
    ("qty", "price", "said"),
    [("ten", "10", "Quantity: type a whole number"), ("100", "", "Limit: type a price"), ("9" * 15, "10", "the most")],
)
def test_a_field_that_cannot_be_read_sends_nothing(small, qty, price, said):
    window = small()
    assert said in send(window, "buy", "loc", qty, price)
    assert not window.session.run.commands


def test_quantities_past_32_bits_go_through(small):
    window = small()
    send(window, "buy", "moc", "5,000,000,000")
    window.controller.clock.seek(at("15:50"))
    assert blotter(window)[0][4] == "5,000,000,000"
    assert window.panel("message").headline.text() == "BUY 5,000,000,000"


def test_rarer_fields_appear_only_with_their_types(small):
    window = small()

    def shown():
        return {name for name, widget in ticket.terms.inputs.items() if widget.isVisible()}

    ticket = fill_ticket(window, "buy", "moc", "1000")
    assert shown() == set()
    fill_ticket(window, "buy", "peg_primary", "1000")
    assert shown() == {"offset", "min_qty", "mis"}
    fill_ticket(window, "buy", "limit", "1000", "9.99")
    click(ticket.options)
    type_in(ticket.terms.inputs["display"], "200")
    ticket.terms.inputs["anonymous"].click()
    pick(ticket.terms.inputs["stp"], "Decrement")
    click(ticket.send_button)
    fill_ticket(window, "buy", "moc", "1000")
    assert "display" not in shown()
    click(ticket.send_button)
    assert [order.terms for order in window.session.run.commands] == [
        Terms(display=200, anonymous=True, stp="decrement"),
        Terms(anonymous=True, stp="decrement"),
    ]


def test_the_form_grows_to_its_fields_where_there_is_room_and_scrolls_where_there_is_not(small):
    def heights():
        for _ in range(3):
            QApplication.processEvents()
            ticket.refresh()
        return ticket.form.height(), ticket.form.height_needed

    window = small(size=(1600, 1500))
    ticket = fill_ticket(window, "buy", "limit", "100", "9.99")
    plain, needed = heights()
    assert plain == needed
    click(ticket.options)
    expanded, needed = heights()
    assert plain < expanded == needed
    window.resize(1600, 700)
    squeezed, needed = heights()
    assert plain < squeezed < needed


def test_every_order_type_can_be_sent(small):
    window = small("15:39", rules="2019", freeze_at=None)
    for type in ORDER_TYPES:
        price = None if type in ("moc", "market") else "10.01"
        assert "accepted" in send(window, "buy", type, "100", price), type


def test_the_trainer_sets_the_away_quote_and_busts_a_trade(small):
    window = small()
    send(window, "sell", "away", None, "10.01")
    assert window.panel("ladder").view.rows.marks["away_ask"] == dollars("10.01")
    send(window, "sell", "market", "100")
    assert send(window, "sell", "bust", "1") == "Trade 1 is busted."
    assert blotter(window, "trades")[0][-1] == "Displayed · busted"


def test_amend_and_cancel_from_the_blotter(small):
    window = small()
    ticket, panel = window.panel("ticket"), window.panel("blotter")
    send(window, "sell", "loc", "300", "10.05")
    click(panel.amend_button)
    type_in(ticket.qty, "200")
    click(ticket.send_button)
    assert ticket.note.text() == "U1 amended. It keeps its time priority."
    assert blotter(window)[0][4] == "200"
    window.controller.clock.seek(at("15:51"))
    click(panel.cancel_button)
    assert "cannot be cancelled from 15:50" in ticket.note.text()
    window.controller.clock.seek(at("15:49"))
    click(panel.cancel_all_button)
    assert blotter(window)[0][-1] == "Cancelled"


@pytest.mark.parametrize(
    ("text", "price"),
    [("10.05", "10.05"), ("10,05", "10.05"), (" 0,125 $", "0.125"), ("1,795.50", "1795.5"), ("1 795,5", "1795.5")],
)
def test_prices_are_read_in_both_languages(text, price):
    assert typed_price(text) == dollars(price)


@pytest.mark.parametrize(
    ("text", "qty"), [("10\u00a0000", 10_000), ("1,5k", 1_500), ("-3", -3), ("10,5", None), ("", None)]
)
def test_quantities_are_read_in_both_languages(text, qty):
    assert typed_whole_number(text) == qty


def test_a_comma_before_three_digits_is_read_by_the_market(open_window):
    near = [dollars(each) for each in ("36.50", "36000", "1000")]
    assert [typed_price("36,405", each) for each in near] == [dollars("36.405"), dollars("36405"), None]
    window = open_window("demo", "15:46")
    for language, label in (("en", "Buy 100 Dark limit at 41.995"), ("fr", "Acheter 100 caché limité à 41,995")):
        window.set_language(language)
        window.order_entry().prepare(side="buy", type="dark", qty=100)
        type_in(window.panel("ticket").price, "41,995")
        assert window.panel("ticket").send_button.text() == label
