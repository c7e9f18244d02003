from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from engine.analysis.explaining import Selection
from engine.model.times import at
from tests.gui.driving import click, pick, send


def shown(window):
    return window.panel("why").answer.toPlainText()


def click_row(window, tab, text):
    panel = window.show_panel("blotter")
    click(panel.tabs.buttons[tab])
    table = panel.table
    number = next(number for number, cells in enumerate(table.texts()) if text in cells)
    index = table.model().index(number, 1)
    table.scrollTo(index)
    QTest.mouseClick(table.viewport(), Qt.MouseButton.LeftButton, pos=table.visualRect(index).center())


def test_with_nothing_selected_it_explains_the_close(small):
    window = small("15:55")
    window.show_panel("why")
    assert shown(window).startswith("Why the close would be 10.01")
    window.controller.clock.seek(at("16:00"))
    assert "The call traded 2,100 shares at 10.01, for $21,021." in shown(window)
    assert "Rule 7.2: TMX notice of 2020" in shown(window) and "assum" not in shown(window)


def test_clicking_an_order_that_missed_brings_the_panel_forward_with_what_would_have_filled_it(small):
    window = small()
    send(window, "sell", "loc", "300", "10.01")
    window.controller.clock.seek(at("16:00"))
    click_row(window, "mine", "U1")
    assert window.docks["why"].in_view
    assert "2,100 rank ahead of it" in shown(window)
    assert "With a limit of 10.00, the call would have filled all 300" in shown(window)


def test_the_trader_view_hides_the_book_until_the_call(small):
    window = small()
    send(window, "sell", "loc", "300", "10.01", time="15:52")
    click_row(window, "mine", "U1")
    assert "rank ahead of it" in shown(window)
    window.controller.shown.set_trainer(False)
    assert "rank ahead of it" not in shown(window) and "The MOC book is not public" in shown(window)


def test_a_rejection_is_explained_until_a_rewind_undoes_it(small):
    window = small("15:57")
    controller = window.controller
    (rejected,) = controller.commands.send(controller.shown.viewpoint.new_order("buy", "moc", 100))
    controller.focus.select(Selection("rejection", rejected))
    assert "No MOC orders are taken in the freeze" in shown(window) and "5.1 · TMX" in shown(window)
    controller.clock.seek(at("15:50"))
    assert shown(window).startswith("Why the close would be")


def test_every_topic_can_be_picked(small):
    window = small("15:55")
    topics = window.show_panel("why").questions
    answers = set()
    for number in range(1, topics.count()):
        pick(topics, topics.itemText(number))
        answers.add(shown(window))
    assert len(answers) == 19
    pick(topics, "Reference price")
    assert "10.01 is the midpoint of the bid, 10.00, and the ask, 10.02." in shown(window)


def test_a_rule_opens_the_reference_by_mouse_and_by_keyboard(small):
    window, opened = small("16:00"), []
    window.services.rule_reference = opened.append
    answer = window.show_panel("why").answer
    points = (QPoint(answer.viewport().width() - 20, y) for y in range(0, 200, 3))
    QTest.mouseClick(answer.viewport(), Qt.MouseButton.LeftButton, pos=next(p for p in points if answer.anchorAt(p)))
    answer.setFocus()
    QTest.keyClick(answer, Qt.Key.Key_Tab)
    QTest.keyClick(answer, Qt.Key.Key_Return)
    assert opened == ["7.2", "7.2"]


def test_an_id_stays_text_and_the_answer_survives_a_change_of_language(small):
    window = small("15:45", "time,id,symbol,side,type,qty,price\n15:30,<b>x</b>{y},ABC,buy,loc,100,10.00\n")
    window.controller.focus.select(Selection("order", "<b>x</b>{y}"))
    window.set_language("fr")
    assert shown(window).startswith("Ordre <b>x</b>{y}")


def test_on_a_large_book_the_answer_comes_at_once_and_the_claims_follow(small, qtbot):
    rows = "".join(f"15:30,o{n},ABC,{'sell,loc,100,10.00' if n % 3 else 'buy,moc,100,'}\n" for n in range(1_800))
    window = small("16:00", "time,id,symbol,side,type,qty,price\n" + rows)
    window.controller.focus.select(Selection("order", "o1799"))
    assert "119,900 rank ahead of it" in shown(window) and "With a limit" not in shown(window)
    qtbot.waitUntil(lambda: "With a limit of 9.99, the call would have filled all 100" in shown(window))
