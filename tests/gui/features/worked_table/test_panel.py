import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from engine.model.prices import DOLLAR
from engine.model.times import at
from engine.words import formats
from gui.theme import theme
from tests.gui.driving import click

TIED = """time,id,symbol,side,type,qty,price,broker
15:40,A,ABC,buy,loc,800,10.06,
15:40,B,ABC,buy,loc,300,10.02,
15:40,C,ABC,sell,loc,400,10.00,
15:40,D,ABC,sell,loc,300,10.02,
15:40,E,ABC,buy,loc,200,10.03,
"""


def table_of(window):
    window.menus.actions["working.title"].trigger()
    QApplication.processEvents()
    return window.panel("table")


def test_prices_are_struck_out_test_by_test(small):
    panel = table_of(small(orders=TIED))
    assert panel.rows.texts() == [
        ["10.06", "800", "700", "700", "100", "would close now"],
        ["10.04 to 10.05", "800", "700", "700", "100", "3. better limit short"],
        ["10.03", "1,000", "700", "700", "300", "2. more left over"],
        ["10.02", "1,300", "700", "700", "600", "2. more left over"],
        ["10.01", "1,300", "400", "400", "900", "1. fewer shares"],
        ["10.00", "1,300", "400", "400", "900", "1. fewer shares"],
    ]
    for test, struck in (("0", 0), ("1", 2), ("2", 4), ("3", 5)):
        click(panel.tests.buttons[test])
        assert sum(map(panel.rows.is_struck, panel.rows.rows)) == struck
        assert (panel.rows.texts()[0][-1] != "") == (test == "3")
        assert panel.finding.text().startswith(f"Test {test}" if struck else "Every price")
    assert not panel.tests.buttons["4"].isEnabled()


def test_the_table_and_the_curves_mark_the_same_price(small):
    window = small(orders=TIED)
    panel, curves = table_of(window), window.panel("curves")
    click(panel.rows.viewport(), QPointF(20, panel.rows.rowViewportPosition(2) + 4))
    assert curves.mark.isVisible() and round(curves.mark.getData()[0][0] * DOLLAR) == 10_030_000
    point = curves.area.mapFromScene(curves.plot.vb.mapViewToScene(QPointF(10.01, 700)))
    QTest.mouseClick(curves.area.viewport(), Qt.MouseButton.LeftButton, pos=point)
    assert [text[0] for row, text in zip(panel.rows.rows, panel.rows.texts(), strict=True) if panel.rows.tint(row)] == [
        "10.06",
        "10.01",
    ]
    assert panel.isVisible()


@pytest.mark.long
def test_the_curves_follow_the_table_to_the_far_price_and_come_back_without_it(open_window):
    window = open_window("demo", "15:52:05")
    panel, curves, far = table_of(window), window.panel("curves"), window.controller.shown.view.message.far
    click(panel.subjects.buttons["far"])
    place, won = next((n, row) for n, row in enumerate(panel.rows.texts()) if row[-1] == "✓ the far price")
    assert won[0] == formats.price(far)
    assert 0 <= panel.rows.rowViewportPosition(place) < panel.rows.viewport().height()
    assert curves.verdict.text().startswith(f"Far price: {formats.price(far)} by test")
    assert panel.caption.text() == curves.caption.text() == "message of 15:52:00"
    window.set_language("fr")
    assert window.panel("table").subjects.value == "far"
    window.show_panel("chart")
    assert window.panel("curves").verdict.text().startswith(formats.price(window.controller.shown.call.price))


def test_it_says_why_it_has_nothing_to_show(open_window):
    window = open_window("demo", "15:52", rules="2019")
    panel = table_of(window)
    click(panel.subjects.buttons["near"])
    assert panel.waiting.isVisible() and panel.waiting.text() == "These rules have no near or far price."
    click(panel.subjects.buttons["close"])
    window.controller.shown.set_trainer(False)
    assert not panel.rows.isVisible() and panel.waiting.text().startswith("Traders never see this book")


def test_the_price_that_is_left_is_dashed_green_until_it_is_the_close(small):
    window = small(orders=TIED)
    rows = table_of(window).rows

    def winner():
        place = next(place for place, row in enumerate(rows.rows) if row.out_by is None)
        picture = rows.viewport().grab().toImage()
        top = rows.rowViewportPosition(place)
        is_green = {picture.pixelColor(x, top).name() == theme().filled for x in range(picture.width())}
        return rows.texts()[place][-1], is_green

    assert winner() == ("would close now", {True, False})
    window.controller.clock.seek(at("16:00"))
    assert winner() == ("✓ the close", {True})
