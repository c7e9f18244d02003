import time
from pathlib import Path
from threading import Event

import pytest
from PySide6.QtWidgets import QDialog, QFileDialog, QMessageBox

from engine.files.saved.journal import recover
from engine.files.saved.runs import read_saved_run, save_run
from engine.files.saved.settings import user_folder
from engine.model.times import SECOND, at
from engine.simulation.run import Run
from engine.simulation.traders.noise import NoiseTrader
from gui.widgets.saving import ask_where, save_folder
from tests.engine.simulation import markets
from tests.gui.driving import send, sit_exam
from tests.gui.features.save.using import choose_file, journals, keeper, notice, press, shown, trigger, wait


@pytest.fixture
def window(small):
    window = small()
    send(window, "buy", "moc", "700", time="15:47")
    return window


@pytest.fixture
def path(window, tmp_path, qtbot):
    """The window's run, saved under a name typed with no suffix."""
    trigger(window, "save.save")
    choose_file(window, tmp_path / "ma séance")
    wait(qtbot, window)
    return tmp_path / "ma séance.closecall"


def sizes(path):
    return [order.qty for order in read_saved_run(path).commands]


def test_save_asks_for_a_name_once_and_the_file_opens_where_it_was(window, path, qtbot, open_window):
    assert notice(window, "Saved as ma séance.closecall") and sizes(path) == [700] and journals() == []
    send(window, "sell", "moc", "300", time="15:48")
    assert len(journals()) == 1
    trigger(window, "save.save")
    assert not shown(window, QFileDialog)
    wait(qtbot, window)
    again = open_window(path)
    assert again.controller.clock.time == at("15:48") and again.session.run.events() == window.session.run.events()
    assert keeper(again).saving.path == path and not keeper(again).unsaved


def test_every_save_dialog_opens_in_the_last_folder_saved_to_across_starts(path, open_window, tmp_path, monkeypatch):
    handouts = tmp_path / "handouts"
    handouts.mkdir()
    offered = []

    def answer(_parent, _title, name, _kinds):
        offered.append(Path(name))
        return str(handouts / "first.pdf"), ""

    monkeypatch.setattr(QFileDialog, "getSaveFileName", answer)
    ask_where(QDialog(open_window(path)), "Save", "debrief.pdf")
    assert offered == [path.parent / "debrief.pdf"]
    later = open_window(tmp_path / "orders.csv")
    trigger(later, "save.save_as")
    assert Path(shown(later, QFileDialog).directory().path()) == handouts
    shown(later, QFileDialog).reject()
    handouts.rmdir()
    assert save_folder(later).is_dir()


def test_a_restarted_run_is_not_saved_over_the_old_file(window, path):
    trigger(window, "window.action.restart")
    trigger(window, "save.save")
    shown(window, QFileDialog).reject()
    assert sizes(path) == [700]


def test_a_file_that_another_window_saved_is_not_overwritten_unasked(window, path, qtbot, open_window):
    other = open_window(path)
    send(other, "sell", "moc", "200")
    trigger(other, "save.save")
    wait(qtbot, other)
    trigger(window, "save.save")
    wait(qtbot, window)
    assert sizes(path) == [700, 200]
    press(notice(window, "has changed ma séance.closecall"), "Replace it")
    wait(qtbot, window)
    assert sizes(path) == [700]


def test_a_failed_save_says_why_and_the_work_stays_kept(window, tmp_path, qtbot):
    keeper(window).saving.save_to(tmp_path / "gone" / "run.closecall")
    wait(qtbot, window)
    assert notice(window, "its folder does not exist") and keeper(window).unsaved and len(journals()) == 1


def test_a_long_save_shows_progress_and_can_be_cancelled(window, tmp_path, qtbot, monkeypatch):
    stopped = []

    def endless(*given, **_named):
        try:
            while True:
                given[-1](0.25)
                time.sleep(0.01)
        finally:
            stopped.append(True)

    monkeypatch.setattr("gui.features.save.saving.save_run", endless)
    keeper(window).saving.save_to(tmp_path / "run.closecall")
    qtbot.waitUntil(lambda: bool(notice(window, "25%")))
    press(notice(window, "25%"), "Cancel")
    qtbot.waitUntil(lambda: bool(stopped))
    assert keeper(window).unsaved and not notice(window, "25%")


def test_progress_that_is_dismissed_stays_away_and_the_result_is_still_told(window, tmp_path, qtbot, monkeypatch):
    may_end = Event()
    monkeypatch.setattr("gui.features.save.saving.save_run", lambda *_, **_named: may_end.wait(60))
    saving = keeper(window).saving
    saving.save_to(tmp_path / "run.closecall")
    assert not notice(window, "0%")
    qtbot.waitUntil(lambda: bool(notice(window, "0%")))
    notice(window, "0%").dismiss.click()
    qtbot.waitSignal(saving.job.progressed).wait()
    assert not notice(window, "0%")
    may_end.set()
    wait(qtbot, window)
    assert notice(window, "Saved as run.closecall")


def test_an_exam_is_saved_with_its_trader_and_not_before_the_call(window, tmp_path, qtbot):
    sit_exam(window, "Zoé/B")
    trigger(window, "save.save")
    assert not shown(window, QFileDialog)
    window.controller.clock.seek(at("16:00"))
    trigger(window, "save.save")
    assert shown(window, QFileDialog).selectedFiles()[0].endswith("orders Zoé B.closecall")
    choose_file(window, tmp_path / "exam")
    wait(qtbot, window)
    saved = read_saved_run(tmp_path / "exam.closecall")
    assert (saved.trader, saved.exam) == ("Zoé/B", True)


def test_quitting_with_unsaved_orders_asks_and_can_be_cancelled_or_discard_them(window, qtbot):
    trigger(window, "window.action.quit")
    assert "1 command of yours" in shown(window, QMessageBox).text()
    press(shown(window, QMessageBox), "Cancel")
    assert window.isVisible() and len(journals()) == 1
    trigger(window, "window.action.quit")
    press(shown(window, QMessageBox), "Don’t save")
    qtbot.waitUntil(window.isHidden)
    assert list((user_folder() / "unsaved").iterdir()) == []


def test_quitting_can_save_first(window, tmp_path, qtbot):
    trigger(window, "window.action.quit")
    press(shown(window, QMessageBox), "Save")
    qtbot.waitUntil(lambda: bool(shown(window, QFileDialog)))
    choose_file(window, tmp_path / "last")
    qtbot.waitUntil(window.isHidden)
    assert sizes(tmp_path / "last.closecall") == [700] and list((user_folder() / "unsaved").iterdir()) == []


@pytest.mark.parametrize("changed", [False, True])
def test_a_branch_of_a_saved_run_says_if_the_traders_differ(open_window, tmp_path, qtbot, monkeypatch, changed):
    save_run(tmp_path / "old.closecall", Run(markets.small()))
    if changed:
        monkeypatch.setattr(NoiseTrader, "pause", 14 * SECOND)
    window = open_window(tmp_path / "old.closecall")
    with qtbot.waitSignal(keeper(window).other_traders.job.done, timeout=60_000):
        send(window, "buy", "moc", "700")
    assert bool(notice(window, "other simulated traders")) == changed


def test_one_symbol_of_a_saved_run_is_journalled_and_never_saved_over_the_whole(open_window, tmp_path):
    save_run(tmp_path / "both.closecall", Run(markets.small(("A", "B"))))
    window = open_window(tmp_path / "both.closecall", symbol="B")
    send(window, "buy", "moc", "700")
    assert keeper(window).saving.path is None
    assert recover(journals()[0].parent).run.events() == window.session.run.events()


def test_a_name_with_a_dot_gets_the_suffix_and_replaces_nothing_unasked(window, tmp_path, qtbot):
    path = tmp_path / "class 15.57.closecall"
    path.write_bytes(b"other")
    trigger(window, "save.save_as")
    choose_file(window, tmp_path / "class 15.57")
    wait(qtbot, window)
    assert path.read_bytes() == b"other"
    press(notice(window, "already exists"), "Replace it")
    wait(qtbot, window)
    assert sizes(path) == [700]
