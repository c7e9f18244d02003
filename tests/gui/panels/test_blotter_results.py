"""After the call, the blotter says what each order came to, and why any of it missed."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QTextDocumentFragment

from engine.model.times import at
from tests.gui.driving import blotter, send

BOOK = """time,id,symbol,side,type,qty,price,broker
15:30,bid,ABC,buy,limit,500,9.99,M
15:30,ask,ABC,sell,limit,100,10.01,M
15:35,buyer,ABC,buy,moc,500,,A
15:36,seller,ABC,sell,loc,600,10.05,07
15:37,dear,ABC,sell,loc,300,10.20,B
"""


def status(window):
    return blotter(window, "mine")[0][-1]


def status_tip(window, row=0):
    model = window.panel("blotter").table.model()
    tip = model.data(model.index(row, model.columnCount() - 1), Qt.ItemDataRole.ToolTipRole)
    return QTextDocumentFragment.fromHtml(tip).toPlainText()


@pytest.mark.parametrize("trainer", [True, False])
def test_a_pegged_loc_that_missed_keeps_its_cause(small, trainer):
    window = small("15:58", BOOK)
    window.controller.shown.set_trainer(trainer)
    send(window, "buy", "loc", "2000", "10.40")
    window.controller.clock.seek(at("16:00"))
    assert status(window) == "Expired: pegged under the close"
    assert status_tip(window).endswith("the reference price pegged it at 10.00, under the close of 10.05.")

    window.controller.clock.seek(at("15:59"))
    assert "Expired" not in status_tip(window)
    assert status(window).startswith("Pegged at 10.00")


def test_a_partial_fill_gives_its_dollars_and_why_the_rest_missed(small):
    window = small("15:45", BOOK)
    send(window, "buy", "loc", "400", "10.05")
    window.controller.clock.seek(at("16:00"))
    assert status(window) == "Filled 200 at 10.05 in tier 5, for $2,010; the rest expired: MOC orders came first"
    assert "your broker, 07, also had limit sellers" in status_tip(window)


def test_a_resting_order_stays_open_and_says_why_it_missed(small):
    window = small("15:45", BOOK)
    send(window, "buy", "limit", "100", "9.90")
    window.controller.clock.seek(at("16:00"))
    assert status(window) == "100 open · Missed the call: limit under the close"


def test_the_trainer_sees_why_anybodys_order_expired(small):
    window = small("16:00", BOOK)
    assert blotter(window, "orders")[0][-1] == "Expired: limit over the close"
    assert status_tip(window).endswith("300 shares missed the call: its limit of 10.20 was over the close of 10.05.")
