import errno
import shutil
import sys
from pathlib import Path

import pytest
from PySide6.QtCore import QTimer

from engine.files.saved.drafts import KeptDraft, read_draft
from engine.files.saved.journal import recover
from engine.files.saved.settings import user_folder
from engine.model.times import at
from gui.features.save.errors import log_path
from gui.features.save.recovery import WorkList
from gui.features.save.unsaved_folders import Folder
from tests.engine.files.saved_samples import SAMPLES
from tests.gui.driving import blotter, click, send, sit_exam
from tests.gui.features.save.using import journals, keeper, notice, press, shown, trigger, wait

OFFER = "Unsaved work was kept"


@pytest.fixture
def window(small):
    window = small()
    send(window, "buy", "moc", "700", time="15:47")
    return window


def sizes(run):
    return [order.qty for order in run.commands]


def listed(window):
    trigger(window, "save.recover_list")
    dialog = shown(window, WorkList)
    return dialog, [dialog.list.item(row).text().partition("·  ")[2] for row in range(dialog.list.count())]


def test_a_command_is_on_disk_before_anything_shows_it(window):
    on_disk = []
    window.session.command_listeners.append(lambda _: on_disk.append(sizes(recover(journals()[0].parent).run)))
    send(window, "sell", "moc", "300")
    assert on_disk == [[700, 300]]


def test_after_a_crash_the_run_comes_back_with_its_undo_and_is_kept_again(window, crash, small, qtbot):
    send(window, "sell", "moc", "300", time="15:49")
    send(window, "sell", "moc", "200", time="15:48")
    rows = blotter(window)
    crash(window)
    after = small()
    assert "orders, with 2 commands of yours, at 15:48:00" in notice(after, OFFER).label.text()
    press(notice(after, OFFER), "Recover")
    wait(qtbot, after)
    assert blotter(after) == rows and after.controller.clock.time == at("15:48") and keeper(after).unsaved
    trigger(after, "window.action.undo_branch")
    assert [sizes(recover(path.parent).run) for path in journals()] == [[700, 300]]


def test_an_exam_comes_back_locked_even_after_quitting(window, small, qtbot):
    sit_exam(window, "Zoé")
    trigger(window, "window.action.quit")
    after = small()
    press(notice(after, OFFER), "Recover")
    wait(qtbot, after)
    assert (after.session.mode, after.session.counts_as_exam, after.session.trader) == ("exam", True, "Zoé")


def test_an_offer_that_is_dismissed_stays_in_the_menu_and_one_discarded_goes(window, crash, small):
    crash(window)
    click(notice(small(), OFFER).dismiss)
    third = small()
    assert not notice(third, OFFER)
    dialog, rows = listed(third)
    assert rows == ["orders, with 1 command of yours, at 15:47:00"]
    press(dialog, "Discard")
    assert "Nothing to recover" in dialog.note.text() and journals() == []
    dialog.close()


def test_a_restart_sets_the_orders_aside_and_only_the_latest_ten_runs_stay(window, qtbot):
    for qty in range(1, 13):
        window.controller.restart()
        window.controller.commands.send(window.session.run.new_order("buy", "moc", 100 * qty))
    dialog, rows = listed(window)
    assert len(rows) == 10
    press(dialog, "Recover")
    wait(qtbot, window)
    assert sizes(window.session.run) == [1_100]


def test_a_clean_exit_with_nothing_unsaved_leaves_nothing(small):
    window = small()
    trigger(window, "window.action.quit")
    assert window.isHidden() and list((user_folder() / "unsaved").iterdir()) == []


def test_two_windows_neither_offer_nor_overwrite_each_others_work(window, small):
    other = small()
    send(other, "sell", "moc", "300")
    assert not notice(other, OFFER) and keeper(other).recovery.find(aside=True) == []
    assert sorted(sizes(recover(path.parent).run) for path in journals()) == [[300], [700]]


def test_work_offered_in_two_windows_is_recovered_by_one(window, crash, small, qtbot):
    crash(window)
    first, second = small(), small()
    press(notice(first, OFFER), "Recover")
    wait(qtbot, first)
    press(notice(second, OFFER), "Recover")
    assert notice(second, "already recovered") and len(journals()) == 1


def test_damaged_work_is_refused_in_words_and_not_offered_again(window, crash, small, qtbot):
    crash(window)
    journals()[0].with_name("start.closecall").write_bytes(b"Close Call saved run, format 1\nxx")
    after = small()
    press(notice(after, OFFER), "Recover")
    wait(qtbot, after)
    assert notice(after, "is damaged") and not notice(small(), OFFER)


def test_a_damaged_journal_gives_back_the_rest_says_what_is_missing_and_is_never_pruned(window, crash, small, qtbot):
    send(window, "sell", "moc", "300", time="15:48")
    send(window, "sell", "moc", "200", time="15:49")
    crash(window)
    (path,) = journals()
    spoiled = path.read_bytes().replace(b'"moc",300', b'"moc",900')
    path.write_bytes(spoiled)
    for _ in range(2):  # the second time, from the sound journal that the first wrote
        after = small()
        press(notice(after, OFFER), "Recover")
        wait(qtbot, after)
        assert sizes(after.session.run) == [700, 200]
        assert str(path) in notice(after, "Of your 3 commands, 2 are back").label.text()
        crash(after)
    for _ in range(12):
        Folder.make().set_aside()
    assert path.read_bytes() == spoiled


def test_a_full_disk_is_told_and_trading_goes_on_until_there_is_room(window, monkeypatch):
    def full(path, *given, real_open=Path.open, **named):
        if path.name == "journal.txt":
            raise OSError(errno.ENOSPC, "full")
        return real_open(path, *given, **named)

    with monkeypatch.context() as patch:
        patch.setattr(Path, "open", full)
        send(window, "buy", "moc", "200")
    assert notice(window, "the disk is full")
    send(window, "sell", "moc", "300")
    assert not notice(window, "the disk is full") and sizes(recover(journals()[0].parent).run) == [700, 200, 300]


def test_a_folder_that_was_cleared_is_made_again(window):
    shutil.rmtree(journals()[0].parent)
    send(window, "sell", "moc", "300")
    assert sizes(recover(journals()[0].parent).run) == [700, 300]


def test_a_user_folder_that_cannot_be_made_is_told(small, tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("CLOSECALL_HOME", str(tmp_path / "file" / "home"))
    window = small()
    send(window, "buy", "moc", "700")
    assert notice(window, "would not survive a crash") and sizes(window.session.run) == [700]


def test_an_unfinished_scenario_comes_back_until_it_is_dropped(small, crash):
    window, taken = small(), []
    keeper(window).keep_draft("stand_in", "<b>Mine</b>", {"cells": ["4"]})
    keeper(window).keep_draft("stand_in", "<b>Mine</b>", {"cells": ["42,"]})
    crash(window)
    after = small()
    after.services.editors["stand_in"] = taken.append
    press(notice(after, "Unfinished scenario: <b>Mine</b>"), "Recover")
    assert taken == [{"cells": ["42,"]}] and len(list(user_folder().glob("unsaved/*/draft.json"))) == 1
    keeper(after).drop_draft("stand_in")
    after.close()
    assert not notice(small(), OFFER)


def test_the_sample_of_a_draft_in_format_1_is_still_read():
    assert read_draft(SAMPLES / "draft-1") == KeptDraft("editor", "Été", {"rows": [["MAPL", "42,"]]})


def test_an_unexpected_error_is_logged_once_and_shown_and_the_run_goes_on(small, qtbot, monkeypatch):
    passed_on = []
    monkeypatch.setattr(sys, "excepthook", lambda kind, *_: passed_on.append(kind))
    window = small()
    send(window, "buy", "moc", "700")
    window.controller.clock.play()
    for _ in range(2):
        QTimer.singleShot(0, lambda: 1 / 0)
    qtbot.waitUntil(lambda: len(passed_on) == 2 and bool(notice(window, "ZeroDivisionError: division by zero")))
    assert log_path().read_text("utf-8").count("Traceback") == 1 and not window.controller.clock.playing
    send(window, "sell", "moc", "300")
    assert sizes(window.session.run) == [700, 300]
