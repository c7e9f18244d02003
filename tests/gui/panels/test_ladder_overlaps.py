from PySide6.QtCore import QRect

from engine.model.prices import price_text
from gui.panels.ladder_view import LadderView
from tests.gui.driving import send


def ladder(window):
    return window.panel("ladder").findChild(LadderView)


def test_no_note_covers_a_quantity_however_the_ladder_is_scrolled(open_window, monkeypatch):
    view, noted = ladder(open_window("demo", "15:57", size=(1366, 730))), 0
    for rows in (0, -8, -8, 30, 8):
        view.scroll_by(rows)
        with_notes = view.grab().toImage()
        with monkeypatch.context() as patch:
            patch.setattr(LadderView, "_draw_notes", lambda *_: None)
            without = view.grab().toImage()
        noted += with_notes != without
        for spot in (each for each in view.rows.cells if each.row is not None):
            box = view.box(spot).toRect().adjusted(1, 1, -1, -1)
            assert with_notes.copy(box) == without.copy(box), spot
    assert noted == 5


def test_an_order_just_off_the_bottom_leaves_the_legend_alone(open_window):
    window = open_window("demo", "15:46")
    view = ladder(window)
    view.scroll_by(0)
    legend = QRect(0, view.height() - 16, view.width(), 16)
    before = view.grab(legend).toImage()
    send(window, "buy", "limit", "1,000", price_text(view.rows.price_of(view.top - view.count)))
    assert window.controller.view.orders and view.grab(legend).toImage() == before
