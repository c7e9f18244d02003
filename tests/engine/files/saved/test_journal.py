import errno
import zlib
from pathlib import Path
from random import Random

import pytest

from engine.files.atomic import SaveError
from engine.files.saved.journal import Journal, WindowState, is_damaged, recover, summarize
from engine.files.saved.runs import SavedRunError
from engine.model.phrases import Text
from engine.model.times import SECOND, at
from engine.simulation.run import Run
from engine.simulation.traders.noise import NoiseTrader
from tests.engine.files.saved_samples import EVERYTHING, SAMPLES
from tests.engine.simulation.markets import random_action, small, whole_day

STANDING = WindowState("É.T", "Zoé", exam=True, locked=True)


def started(folder, run):
    journal = Journal(folder, run)
    journal.write_start()
    return journal


def send(run, journal, qty=100):
    run.send(run.new_order("buy", "moc", qty))
    journal.note(STANDING)


@pytest.mark.parametrize("recorded", [False, True])
def test_every_note_gives_back_the_run_and_the_branches_it_left(tmp_path, monkeypatch, recorded):
    recording = Run(EVERYTHING).make_recording() if recorded else None
    monkeypatch.setattr(NoiseTrader, "pause", 5 * SECOND)
    run, random = Run(EVERYTHING, (), recording), Random(2)
    journal = started(tmp_path, run)
    for _ in range(40):
        run.seek(max(at("15:45"), run.time + random.randint(-50, 80) * SECOND))
        run.undo_branch() if run.left_behind and random.random() < 0.2 else run.send(random_action(run, random))
        if random.random() < 0.7:
            journal.note(STANDING)
            back = recover(tmp_path)
            assert (back.run.branch, back.run.left_behind, back.standing) == (run.branch, run.left_behind, STANDING)
    journal.note(STANDING)
    assert len(run.left_behind) > 2
    assert whole_day(recover(tmp_path).run) == whole_day(run)


def test_a_line_torn_anywhere_loses_only_itself(tmp_path):
    run = Run(small(markets={}))
    journal, path = started(tmp_path, run), tmp_path / "journal.txt"
    assert summarize(tmp_path) is None
    send(run, journal)
    first = len(path.read_bytes())
    send(run, journal)
    whole = path.read_bytes()
    for size in range(first, len(whole) - 1, 7):
        path.write_bytes(whole[:size])
        assert recover(tmp_path).run.commands == run.commands[:1]


def test_the_note_after_a_failed_one_makes_up_for_it(tmp_path, monkeypatch):
    run = Run(small(markets={}))
    journal, path, real_open = started(tmp_path, run), tmp_path / "journal.txt", Path.open
    send(run, journal)

    def fills_up(*_, **__):
        with real_open(path, "ab") as file:
            file.write(b"half a li")
        raise OSError(errno.ENOSPC, "full")

    with pytest.raises(SaveError, match="disk is full"), monkeypatch.context() as patch:
        patch.setattr(Path, "open", fills_up)
        send(run, journal, 200)
    send(run, journal, 300)
    assert [order.qty for order in recover(tmp_path).run.commands] == [100, 200, 300]


def test_a_line_does_not_grow_with_the_commands_before_it(tmp_path):
    run = Run(small(markets={}))
    journal = started(tmp_path, run)
    for _ in range(200):
        send(run, journal)
    lines = (tmp_path / "journal.txt").read_bytes().splitlines()
    assert len(lines[-1]) < len(lines[1]) + 10  # the first has no number


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [(b'"format":4', b'"format":5', "newer"), (b'"kept":0', b'"kept":3', "damaged"), (b"MAPL", b"X", "damaged")],
)
def test_a_newer_or_senseless_journal_is_refused(tmp_path, old, new, words):
    run = Run(small(markets={}))
    send(run, started(tmp_path, run))
    text = (tmp_path / "journal.txt").read_bytes()[9:-1].replace(old, new)
    (tmp_path / "journal.txt").write_bytes(b"%08x %s\n" % (zlib.crc32(text), text))
    with pytest.raises(SavedRunError, match=words):
        recover(tmp_path)


def test_the_sample_of_format_1_is_still_read():
    summary, back = summarize(SAMPLES / "journal-1"), recover(SAMPLES / "journal-1")
    assert (summary.title, summary.commands, summary.time) == (Text("small"), 2, at("15:46"))
    assert [order.qty for order in back.run.commands] == [100, 300]
    assert [[order.qty for order in branch.commands] for branch in back.run.left_behind] == [[100, 200]]


def test_the_format_2_sample_keeps_who_sent_each_command():
    assert [each.owner for each in recover(SAMPLES / "journal-2").run.commands] == ["ann", "bob", "ann", "bob"]


def test_the_format_3_sample_keeps_that_it_was_free_play():
    back = recover(SAMPLES / "journal-3")
    assert back.standing.free_play and [order.qty for order in back.run.commands] == [100]


def test_the_format_4_sample_has_numbered_lines():
    back = recover(SAMPLES / "journal-4")
    assert [order.qty for order in back.run.commands] == [100, 200] and not back.is_damaged


def four_orders(folder):
    """A minute apart. Gives the run and its journal's lines."""
    run = Run(small(markets={}))
    journal = started(folder, run)
    for minute, qty in enumerate((100, 200, 300, 400)):
        run.seek(at("15:46") + 60 * minute * SECOND)
        send(run, journal, qty)
    return run, (folder / "journal.txt").read_bytes().splitlines(keepends=True)


def test_after_a_lost_line_the_later_commands_come_back_and_the_loss_is_told(tmp_path):
    _, lines = four_orders(tmp_path)
    (tmp_path / "journal.txt").write_bytes(b"".join([lines[0], *lines[2:]]))
    back = recover(tmp_path)
    assert [order.qty for order in back.run.commands] == [100, 300, 400]
    assert "1 entry is missing, after 15:46:00. Of your 4 commands, 3 are back." in back.standing.warnings[0].en


def test_what_builds_on_a_lost_branch_is_left_out(tmp_path):
    run = Run(small(markets={}))
    journal = started(tmp_path, run)
    for time, qty in (("15:46", 100), ("15:48", 200), ("15:47", 300), ("15:49", 400)):
        run.seek(at(time))
        send(run, journal, qty)
    path = tmp_path / "journal.txt"
    path.write_bytes(path.read_bytes().replace(b'"moc",300', b'"moc",900'))
    back = recover(tmp_path)
    assert [order.qty for order in back.run.commands] == [100, 200]
    assert "2 entries are missing, after 15:48:00" in back.standing.warnings[0].en


def test_no_changed_byte_goes_unnoticed_or_costs_more_than_its_own_command(tmp_path):
    run, lines = four_orders(tmp_path)
    whole = b"".join(lines)
    random = Random(19)
    newlines = [place for place, byte in enumerate(whole) if byte == ord("\n")]
    for place in [*newlines, *random.sample(range(len(whole)), 150)]:
        byte = random.choice([other for other in (0, 10, 32, 48, whole[place] ^ 1) if other != whole[place]])
        spoiled = whole[:place] + bytes([byte]) + whole[place + 1 :]
        (tmp_path / "journal.txt").write_bytes(spoiled)
        back = recover(tmp_path)
        assert back.is_damaged and is_damaged(tmp_path), (place, byte)
        assert len(back.run.commands) >= 3 and all(order in run.commands for order in back.run.commands), (place, byte)
        assert (tmp_path / "journal.txt").read_bytes() == spoiled


def test_a_journal_with_no_sound_line_is_not_taken_for_an_empty_one(tmp_path):
    (tmp_path / "journal.txt").write_bytes(bytes(300))
    with pytest.raises(SavedRunError, match="nothing in it can be read"):
        summarize(tmp_path)
