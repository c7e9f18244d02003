"""A damaged class keeps its files, gives back what can be trusted, and says what is missing."""

import json
import shutil
from random import Random

import pytest
from python_calamine import CalamineWorkbook

from closecall.cli import main
from engine.classroom.journal import ClassFolder
from engine.classroom.keys import Holder
from engine.classroom.polls import Question
from engine.classroom.refusals import Refusal
from engine.classroom.replay import list_classes, replay
from engine.classroom.web.access import admit
from engine.classroom.workbook import write_workbook
from engine.exchange.exchange import Exchange
from engine.files.saved.runs import SavedRunError
from engine.model.phrases import Text
from engine.simulation.scenario import Shock
from tests.classroom.playing import a_class
from tests.classroom.processes import host_process
from tests.engine.files.saved_samples import SAMPLES


class Played:
    """Round 1 has closed and round 2 is live. Desk 3 was removed, and Desk 4 came last."""

    def __init__(self, source):
        with a_class(source, people=3) as made:
            classroom = made.room
            made.order("S1", "buy", "market", 100)
            made.go_to("15:47")
            made.order("S2", "sell", "moc", 200)
            made.session.send(Shock(0, "T", "freeze"))
            made.go_to("16:10")
            self.first_events = list(classroom.round.exchange("T").events)
            for _ in range(2):
                poll = classroom.pose(Question(question=Text("Which?"), choices=[Text("A"), Text("B")]))
                classroom.reply("S1", poll.id, poll.id - 1)
                classroom.reply("S2", poll.id, poll.id - 1)
            classroom.begin_round()
            for seat, time, qty in (("S1", "15:46", 300), ("S2", "15:47", 400), ("S1", "15:48", 500)):
                made.go_to(time)
                made.order(seat, "buy", "moc", qty)
            classroom.remove("S3")
            classroom.join("Desk 4")
            self.commands = classroom.round.commands
            self.tokens = {seat: classroom.keys.issue(Holder("seat", seat)) for seat in classroom.room.seats}
        self.folder = classroom.journal.folder
        self.journal = self.folder / "journal.txt"

    def spoil(self, old, new):
        whole = self.journal.read_bytes()
        assert old in whole
        self.journal.write_bytes(whole.replace(old, new))

    def drop_lines(self, unwanted):
        lines = self.journal.read_bytes().splitlines(keepends=True)
        self.journal.write_bytes(b"".join(line for line in lines if not unwanted(line)))


@pytest.fixture
def played(quiet_file):
    return Played(quiet_file)


def told(room):
    return " ".join(warning.en for warning in room.warnings)


def seat_opened(classroom, token):
    try:
        return admit(classroom.keys, classroom.room, token, "seat").seat
    except Refusal:
        return None


def first_round_events(folder):
    events = []
    replay(folder, lambda number: number == 1, lambda room: events.extend(room.round.exchange("T").events))
    return events


def test_no_changed_byte_goes_untold_loses_the_file_or_opens_anothers_seat(played, tmp_path):
    whole = played.journal.read_bytes()
    random = Random(19)
    places = []
    start = 0
    for line in whole.splitlines(keepends=True):  # in every line, and at its newline
        places += [start + random.randrange(len(line) - 1), start + len(line) - 1]
        start += len(line)
    for place in places:
        byte = random.choice([other for other in (0, 10, 32, 48, whole[place] ^ 1) if other != whole[place]])
        spoiled = whole[:place] + bytes([byte]) + whole[place + 1 :]
        folder = shutil.copytree(played.folder, tmp_path / str(place))
        (folder / "journal.txt").write_bytes(spoiled)
        with a_class(folder) as again:
            classroom = again.room
            newcomer = classroom.join("Newcomer").id
            opened = {seat: seat_opened(classroom, token) for seat, token in played.tokens.items()}
            commands = classroom.round.commands
        case = (place, byte)
        assert "journal is damaged" in told(classroom.room), case
        assert [copy.read_bytes() for copy in folder.glob("damaged-*")] == [spoiled], case
        assert newcomer not in played.tokens and opened == {"S1": "S1", "S2": "S2", "S3": None, "S4": "S4"}, case
        assert all(command in played.commands for command in commands), case
        assert len(commands) >= len(played.commands) - 1, case
        assert first_round_events(folder) == played.first_events, case
        assert all(reply == poll.id - 1 for poll in classroom.room.polls for reply in poll.replies.values()), case
        assert replay(folder, lambda _: True).warnings == classroom.room.warnings, case


def test_a_lost_order_is_told_with_its_round_time_and_seat_at_each_resume_and_in_the_workbook(played, tmp_path):
    played.spoil(b'"moc",400', b'"moc",900')
    for _ in range(2):
        with a_class(played.folder) as again:
            assert [order.qty for order in again.room.round.commands] == [300, 500]
            assert "In round 2, 1 entry is missing, after 15:47:00." in told(again.room.room)
            assert "may belong to Desk 2" in told(again.room.room)
    write_workbook(played.folder, tmp_path / "scores.xlsx")
    with CalamineWorkbook.from_path(tmp_path / "scores.xlsx") as book:
        rows = book.get_sheet_by_name("Warnings").to_python()[1:]
    assert [row[0] for row in rows] == [warning.en for warning in again.room.room.warnings]


@pytest.mark.parametrize(("seat", "words"), [("S2", "must join again: Desk 2"), ("S4", "2 entries are missing")])
def test_a_seat_whose_lines_are_all_lost_is_opened_by_nobody_and_its_id_is_never_given_again(played, seat, words):
    played.spoil(b'["seat","%s"' % seat.encode(), bytes(12))
    with a_class(played.folder):
        pass
    with a_class(played.folder) as again:
        newcomers = {again.room.join(name).id for name in "ABC"}
        assert not newcomers & played.tokens.keys() and seat_opened(again.room, played.tokens[seat]) is None
        assert again.room.round.commands == played.commands
        assert words in told(again.room.room)


def test_a_token_opens_no_newcomers_seat_even_if_its_own_vanished_without_trace(played):
    whole = played.journal.read_bytes()
    played.journal.write_bytes(whole[: whole.index(b'["seat","S4"')])
    with a_class(played.folder) as again:
        again.room.join("Newcomer")
        assert seat_opened(again.room, played.tokens["S4"]) is None


def test_a_finished_round_comes_back_from_its_recording_when_all_its_lines_are_lost(played):
    lines = played.journal.read_bytes().splitlines(keepends=True)
    second = next(place for place, line in enumerate(lines) if b'["round",2' in line)
    played.journal.write_bytes(b"".join(lines[second + 1 :]))
    assert first_round_events(played.folder) == played.first_events
    with a_class(played.folder) as again:
        assert (again.room.round.number, again.room.round.commands) == (2, played.commands)
        assert [seat.name for seat in again.room.room.present] == ["Desk 1", "Desk 2", "Desk 4"]


def test_a_journal_that_has_lost_its_end_is_known_by_the_recording(played):
    whole = played.journal.read_bytes()
    played.journal.write_bytes(whole[: whole.index(b'"moc",200')])
    assert first_round_events(played.folder) == played.first_events
    assert "Round 1 has its recording" in told(replay(played.folder, lambda _: True))


def test_orders_that_may_belong_to_either_of_two_rounds_are_left_out(played):
    played.drop_lines(lambda line: b'["round",2' in line or b'"moc",400' in line)
    room = replay(played.folder, lambda _: True)
    assert [order.qty for order in room.round.commands] == [500] and "left out" in told(room)


@pytest.mark.parametrize(
    "name", ["keys.json", "spare-keys.json", "round-2.closecall", "round-1-recording.closecall", "round-1-par.txt"]
)
def test_any_other_damaged_file_is_kept_told_and_mended(played, name):
    whole = (played.folder / name).read_bytes()
    middle = len(whole) // 2
    spoiled = whole[:middle] + bytes([whole[middle] ^ 1]) + whole[middle + 1 :]
    (played.folder / name).write_bytes(spoiled)
    for _ in range(2):
        with a_class(played.folder) as again:
            assert f"{name} is damaged" in told(again.room.room)
            assert seat_opened(again.room, played.tokens["S1"]) == "S1" and again.room.round.commands == played.commands
    assert [copy.read_bytes() for copy in played.folder.glob("damaged-*")] == [spoiled]
    assert (played.folder / name).read_bytes() == whole


def test_with_its_keys_lost_a_class_keeps_its_seats_under_new_ones(played):
    for path in played.folder.glob("*keys.json"):
        path.write_bytes(b"{")
    with a_class(played.folder) as again:
        assert "everybody must join again" in told(again.room.room) and len(again.seats) == 3
        assert seat_opened(again.room, played.tokens["S1"]) is None


def test_a_round_with_no_scenario_is_told_missing_and_its_number_is_not_used_again(played):
    for path in played.folder.glob("*round-2.closecall"):
        path.write_bytes(b"")
    with a_class(played.folder) as again:
        assert "Round 2 is missing" in told(again.room.room) and again.room.round.closed
        again.room.begin_round()
        assert again.room.round.number == 3


def test_every_line_of_a_format_1_class_may_be_damaged(tmp_path):
    lines = (SAMPLES / "class-1" / "journal.txt").read_bytes().splitlines(keepends=True)
    whole = replay(SAMPLES / "class-1", lambda _: True).round.commands
    for place, line in enumerate(lines):
        folder = shutil.copytree(SAMPLES / "class-1", tmp_path / str(place))
        (folder / "journal.txt").write_bytes(
            b"".join([*lines[:place], line[:11], b"#", line[12:], *lines[place + 1 :]])
        )
        with a_class(folder) as again:
            classroom = again.room
            classroom.set_room(locked=False)
            assert "journal is damaged" in told(classroom.room), line
            assert classroom.round.number == 2 and len(classroom.round.commands) >= len(whole) - 1, line
            assert classroom.join("Newcomer").id not in ("S1", "S2", "S3"), line


def test_a_format_1_removal_holds_whichever_of_its_bytes_is_changed(tmp_path):
    folder = shutil.copytree(SAMPLES / "class-1", tmp_path / "class")
    whole = (folder / "journal.txt").read_bytes()
    line = b'bf43bebb ["remove","S3"]\n'
    for place in range(whole.index(line), whole.index(line) + len(line)):
        for byte in (b"\0", b"\n", b"2"):
            (folder / "journal.txt").write_bytes(whole[:place] + byte + whole[place + 1 :])
            assert [seat.id for seat in replay(folder, lambda _: False).present] == ["S1", "S2"], (place, byte)


def test_a_damaged_class_is_never_pruned(played, quiet_file):
    played.spoil(b'"moc",400', b'"moc",900')
    for _ in range(11):
        with a_class(quiet_file, people=1):
            pass
    assert [past.folder for past in list_classes().readable if past.is_damaged] == [played.folder]


def test_resuming_tells_of_damage_on_standard_error_after_the_same_first_line(played, tmp_path):
    played.spoil(b'"moc",400', b'"moc",900')
    with (tmp_path / "errors").open("wb") as errors, host_process("--resume", "--port", 0, stderr=errors) as host:
        assert host.code == json.loads((played.folder / "keys.json").read_bytes())["code"]
        assert b"In round 2, 1 entry is missing" in (tmp_path / "errors").read_bytes()


def test_an_unreadable_class_is_not_passed_over_for_an_older_one(quiet_file, capsys):
    for _ in range(2):
        with a_class(quiet_file, people=1) as made:
            pass
    for path in made.room.journal.folder.glob("*round-1.closecall"):
        path.write_bytes(b"")
    assert main(["host", "--resume", "--port", "0"]) == 2
    assert "none of its rounds can be read" in capsys.readouterr().err
    with pytest.raises(SavedRunError), a_class(made.room.journal.folder):
        pass
    assert not list(made.room.journal.folder.glob("damaged-*"))


def fail_on_400_shares(monkeypatch):
    submit = Exchange.submit

    def failing(exchange, command):
        if getattr(command, "qty", None) == 400:
            raise ZeroDivisionError("planted")
        submit(exchange, command)

    monkeypatch.setattr(Exchange, "submit", failing)


def test_a_command_that_fails_in_a_replay_is_told(played, monkeypatch):
    fail_on_400_shares(monkeypatch)
    with a_class(played.folder) as again:
        assert "a command from Desk 2 at 15:47:00 could not be played again (ZeroDivisionError" in told(again.room.room)
        assert [order.qty for order in again.room.round.commands] == [300, 500]


def test_a_command_that_failed_in_class_is_not_carried_out_by_a_replay(quiet_file, monkeypatch):
    with a_class(quiet_file, people=1) as made:
        with monkeypatch.context() as patch, pytest.raises(ZeroDivisionError):
            fail_on_400_shares(patch)
            made.order("S1", "buy", "moc", 400)
        made.order("S1", "buy", "moc", 100)
    room = replay(made.room.journal.folder, lambda _: True)
    assert [order.qty for order in room.round.commands] == [100] and room.warnings == []


def lines_told(folder):
    with a_class(folder) as again:
        return [warning.en for warning in again.room.room.warnings]


def seats_by_round(folder):
    seats = {}
    replay(folder, lambda _: True, lambda room: seats.update({room.round.number: set(room.round.parts)}))
    return seats


def cut_copies(folder, into, before):
    """Yields a copy of the folder for each line's end at which its journal can be cut, up to the line with `before`."""
    lines = (folder / "journal.txt").read_bytes().splitlines(keepends=True)
    last = next(place for place, line in enumerate(lines) if before in line)
    for count in range(1, last + 1):
        copy = shutil.copytree(folder, into / str(count))
        (copy / "journal.txt").write_bytes(b"".join(lines[:count]))
        yield copy


@pytest.mark.parametrize("second_is_finished", [False, True])
def test_a_journal_cut_at_any_line_before_the_last_round_says_so_and_keeps_who_sat_where(
    quiet_file, tmp_path, second_is_finished
):
    with a_class(quiet_file, people=2) as made:
        made.order("S1", "buy", "moc", 100)
        made.go_to("15:52")
        made.room.join("Removed later")
        token = made.room.keys.issue(Holder("seat", "S3"))
        made.go_to("16:10")
        made.room.remove("S3")
        made.room.join("After the close")
        made.room.begin_round()
        made.order("S2", "buy", "moc", 100)
        if second_is_finished:
            made.go_to("16:10")
    for folder in cut_copies(made.room.journal.folder, tmp_path, before=b'["round",2'):
        cut = (folder / "journal.txt").read_bytes()
        with a_class(folder) as again:
            classroom = again.room
            assert (classroom.round.number, again.seats) == (2, ["S1", "S2", "S4"]), folder
            assert set(classroom.round.parts) == {"S1", "S2", "S4"} and seat_opened(classroom, token) is None, folder
        words = told(classroom.room)
        fate = "Round 2 has its recording" if second_is_finished else "Round 2 has lost all its orders"
        assert "stops too soon" in words and fate in words and "Removed later" not in words, folder
        assert [copy.read_bytes() for copy in folder.glob("damaged-*")] == [cut], folder
        assert seats_by_round(folder)[1] == {"S1", "S2", "S3"}, folder
        assert replay(folder, lambda _: True).warnings == classroom.room.warnings, folder


@pytest.mark.parametrize("last_entry", [b'["time",58200', b'["aside"]'])
def test_a_journal_cut_at_any_line_of_its_only_finished_round_says_so(quiet_file, tmp_path, last_entry):
    with a_class(quiet_file, people=1) as made:
        made.order("S1", "buy", "moc", 100)
        made.go_to("15:52")
        made.room.join("Late")
        if last_entry == b'["aside"]':
            made.room.put_aside()
        else:
            made.go_to("16:10")
    for folder in cut_copies(made.room.journal.folder, tmp_path, before=last_entry):
        with a_class(folder) as again:
            assert "stops too soon" in told(again.room.room), folder
            assert again.room.join("Newcomer").id not in ("S1", "S2"), folder
        assert seats_by_round(folder) == {1: {"S1", "S2"}}, folder


def test_somebody_who_came_after_the_close_has_no_part_in_a_round_whose_close_is_lost(quiet_file):
    with a_class(quiet_file, people=1) as made:
        made.go_to("16:10")
        made.room.join("After the close")
    journal = made.room.journal.folder / "journal.txt"
    journal.write_bytes(journal.read_bytes().replace(b'["time",58200', b'["time",58201'))
    assert seats_by_round(journal.parent) == {1: {"S1"}}


def test_a_round_whose_first_entry_was_never_written_is_no_damage(played, monkeypatch):
    def die(*_):
        raise KeyboardInterrupt

    with a_class(played.folder) as again, monkeypatch.context() as patch:
        patch.setattr(again.room.journal, "write", die)
        with pytest.raises(KeyboardInterrupt):
            again.room.begin_round()
    assert (played.folder / "round-3.closecall").exists()
    assert lines_told(played.folder) == lines_told(played.folder) == []


def test_a_spare_that_was_never_written_is_added_in_silence(played):
    (played.folder / "spare-round-2.closecall").unlink()
    assert lines_told(played.folder) == [] and (played.folder / "spare-round-2.closecall").exists()


def test_a_format_1_journal_that_lacks_a_stored_round_says_so(tmp_path):
    *_, folder = cut_copies(SAMPLES / "class-1", tmp_path, before=b'["round",2')
    assert "Round 2 has lost all its orders, and is back at its start." in lines_told(folder)


def test_a_format_1_secret_that_could_not_have_been_drawn_is_told_lost(tmp_path):
    folder = shutil.copytree(SAMPLES / "class-1", tmp_path / "class")
    keys = json.loads((folder / "keys.json").read_bytes())
    (folder / "keys.json").write_text(json.dumps(keys | {"secret": "g" + "0" * 63}), "ascii")
    assert lines_told(folder)[0] == "Give out the new code: everybody must join again."


def test_a_deleted_recording_is_told_and_its_strategys_scores_go_with_it(played):
    (played.folder / "round-1-recording.closecall").unlink()
    played.spoil(b'"moc",200', b'"moc",900')
    store, _ = ClassFolder.take_up(played.folder)
    store.close()
    assert not (played.folder / "round-1-par.txt").exists()
    lines = lines_told(played.folder)
    assert "Round 1 has lost its recording, so it is played again from its orders." in lines
    assert "If round 1 has lost an order, its fills and scores may differ." in lines


@pytest.mark.parametrize("text", [b'["class"', b'["round",1', b'["round",2', b'["seat","S2"', b'["remove"'])
def test_a_damaged_line_that_is_known_from_elsewhere_is_not_told_missing(played, tmp_path, text):
    whole = played.journal.read_bytes()
    for place in {whole.index(text), whole.rindex(text)}:
        folder = shutil.copytree(played.folder, tmp_path / str(place))
        (folder / "journal.txt").write_bytes(whole[:place] + b"#" + whole[place + 1 :])
        fact, copy = lines_told(folder)
        assert fact == "The class’s journal is damaged, but nothing is missing." and str(folder) in copy


def test_a_format_1_removal_that_names_another_seat_blames_nobody(tmp_path):
    journal = shutil.copytree(SAMPLES / "class-1", tmp_path / "class") / "journal.txt"
    journal.write_bytes(journal.read_bytes().replace(b'["remove","S3"]', b'["remove","S2"]'))
    damage, *rounds, _ = lines_told(journal.parent)
    assert damage == "The class’s journal is damaged, but nothing is missing."
    assert [line.partition(" simulated")[0] for line in rounds] == [
        "Round 1 is worked out in a newer",
        "Round 2 is worked out in a newer",
    ]


def test_a_deleted_scenario_is_not_blamed_on_the_journal(played):
    for path in played.folder.glob("*round-2.closecall"):
        path.unlink()
    lines = lines_told(played.folder)
    assert lines[0] == "round-2.closecall is missing." and "is damaged" not in " ".join(lines)


def test_a_deleted_journal_is_told_missing_with_the_recordings_that_can_be_opened(played):
    played.journal.unlink()
    with pytest.raises(SavedRunError, match=r"journal\.txt is missing.*opened.*round-1-recording"):
        replay(played.folder, lambda _: True)
