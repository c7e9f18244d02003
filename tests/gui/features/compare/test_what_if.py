import pytest
from PySide6.QtCore import QPointF

from engine.files.saved.runs import save_run
from engine.model.commands import Cancel
from engine.model.times import at
from engine.words import formats
from tests.gui.driving import click, send, sit_exam, type_in


@pytest.fixture
def directed(open_window):
    """A block that the trainer dropped in, and then an order of their own."""
    window = open_window("demo", "15:51")
    panel = window.show_panel("directing")
    type_in(panel.qty, "150k")
    click(panel.buttons["buy"])
    send(window, "sell", "moc", "1000", time="15:52")
    return window


def close_of(run):
    twin = run.copy()
    twin.finish()
    return twin.view().close.price


def what_if(window, qtbot):
    window.menus.actions["compare.what_if"].trigger()
    panel = window.panel("compare")
    qtbot.waitUntil(lambda: not panel.job.running, timeout=60_000)
    return panel


def tick(panel, place, qtbot):
    box = panel.moves.list.visualItemRect(panel.moves.list.item(place))
    click(panel.moves.list.viewport(), QPointF(box.left() + 8, box.center().y()))
    qtbot.waitUntil(lambda: not panel.job.running, timeout=60_000)


@pytest.mark.long
def test_any_move_can_be_left_out_compared_and_taken_out(directed, qtbot):
    run, panel = directed.session.run, what_if(directed, qtbot)
    block, own = run.commands
    assert [panel.moves.list.item(n).text() for n in range(2)] == [
        "15:51:00  Directed: buy 150,000 MOC",
        "15:52:00  U1: sell 1,000 MOC",
    ]
    assert panel.compared.comparison.second.close == close_of(run.variant(()))
    tick(panel, 1, qtbot)
    with_block, without = close_of(run), close_of(run.variant([own]))
    assert with_block > without
    assert panel.tables["figures"].texts()[0][1:3] == [formats.price(with_block), formats.price(without)]
    assert ["You sold", "1,000", "1,000", "="] in panel.tables["figures"].texts()
    click(panel.moves.take_out)
    assert (run.commands, close_of(run), run.time) == ((own,), without, at("15:52"))
    assert panel.moves.list.count() == 1
    click(directed.notices.shown[-1].buttons[0])
    assert run.commands == (block, own)


def test_a_directed_move_is_taken_back_where_it_was_made(directed):
    panel = directed.show_panel("directing")
    click(panel.take_back)
    assert [each.id for each in directed.session.run.commands] == ["U1"]
    assert directed.controller.shown.exchange.order("D1") is None
    assert not panel.take_back.isEnabled()


def test_an_order_takes_its_cancel_with_it(small):
    window = small()
    send(window, "buy", "moc", "300")
    window.controller.commands.send(Cancel(0, "ABC", "U1"))
    send(window, "buy", "moc", "100")
    window.controller.commands.take_out(window.session.run.commands[:1])
    assert [each.id for each in window.session.run.commands] == ["U2"]


def test_in_a_saved_run_the_traders_stop_answering_a_move_that_is_gone(directed, open_window, tmp_path):
    run, path = directed.session.run, tmp_path / "run.closecall"
    save_run(path, run)
    window = open_window(path)
    window.controller.commands.take_out(window.session.run.commands[:1])
    assert close_of(window.session.run) == close_of(run.variant(run.commands[1:]))


def test_nothing_is_taken_out_of_an_exam(directed):
    sit_exam(directed)
    directed.controller.commands.take_out(directed.session.run.commands)
    assert len(directed.session.run.commands) == 2


def test_directing_leaves_the_chart_in_view_when_presenting(open_window):
    window = open_window("demo", layout="present", size=(1366, 768))
    window.menus.actions["directing.title"].trigger()
    assert window.docks["directing"].in_view and window.docks["chart"].in_view
