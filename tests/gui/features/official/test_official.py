from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from engine.files.loading import load
from engine.model.commands import Bust
from engine.model.times import at

QUOTES = """time,action,id,symbol,side,type,qty,price
15:00,new,bid,ABC,buy,limit,500,9.98
15:00,new,ask,ABC,sell,limit,500,10.02
15:57:30,new,up,ABC,buy,limit,100,10.01
"""


def figures(panel):
    return [figure.value.text() for figure in panel.figures.values()]


def rule(panel):
    return None if panel.rules.chosen is None else panel.rules.names[panel.rules.chosen]


def test_an_etf_shows_its_weighted_quotes(small):
    window = small("16:10", QUOTES, kind="etf")
    assert window.docks["official"].in_view
    panel = window.panel("official")
    assert figures(panel) == ["10.00", "9.9875", "10.02", "—"]
    assert (rule(panel), panel.caption.text()) == ("Weighted midpoint", "published at 16:10")
    assert panel.quotes.readout == "15:50:00 to 15:57:30 · bid 9.98, ask 10.02 · weighs 450 s of 600, or 75.00%"
    QTest.keyClick(panel.quotes, Qt.Key.Key_Right)
    assert panel.quotes.readout.endswith("bid 10.01, ask 10.02 · weighs 150 s of 600, or 25.00%")


def test_a_bust_is_revised_at_five(small):
    window = small("16:10", QUOTES + "15:58,new,take,ABC,buy,limit,100,10.02\n", kind="etf")
    panel = window.panel("official")
    assert (figures(panel)[0], rule(panel)) == ("10.02", "A late sale")
    window.controller.clock.seek(at("16:30"))
    window.controller.commands.send(Bust(0, "ABC", "1"))
    assert figures(panel)[::3] == ["10.02", "10.00 due"]
    window.controller.clock.seek(at("17:00"))
    assert (figures(panel)[::3], rule(panel)) == (["10.02", "10.00"], "Weighted midpoint")


def test_an_equity_waits_for_its_call(small):
    window = small("15:55")
    assert window.docks["official"].isHidden()
    panel = window.show_panel("official")
    assert (figures(panel), rule(panel)) == (["—"] * 4, None)
    window.controller.clock.seek(at("17:00"))
    assert (figures(panel), rule(panel)) == (["10.01", "10.00", "10.02", "None"], "Closing call")
    assert "no revision at 17:00" in panel.answer.toPlainText()


def test_the_panel_comes_and_goes_with_the_etf_scenario(open_window):
    window = open_window("etf", "15:46")
    assert "are drawn here" in window.panel("official").quotes.readout
    window.controller.clock.seek(at("16:10"))
    assert rule(window.panel("official")) == "Weighted midpoint"
    window.use_layout("trade")
    QApplication.processEvents()
    assert window.docks["official"].in_view
    window.controller.open(load("demo"))
    assert window.docks["official"].isHidden()
