"""No command writes over a file that it reads."""

import os
import shutil
from pathlib import Path

import pytest

from closecall.cli import main
from closecall.commands.output import protect_inputs
from engine.files.atomic import SaveError
from resources import resource

TOO_LONG = "x" * 300


@pytest.fixture
def lesson(tmp_path, monkeypatch):
    """A file of the user's that every command can read, in the current folder."""
    monkeypatch.chdir(tmp_path)
    return Path(shutil.copy(resource("lessons", "01-moc-and-loc.toml"), "mine.toml"))


@pytest.mark.parametrize(
    ("words", "said"),
    [
        (["run"], "would be lost"),
        (["snapshot"], "would be lost"),
        (["rehearse", "--strategy", "moc", "--side", "buy", "--qty", "100"], "would be lost"),
        (["report"], "Give the debrief another name"),
        (["worksheet"], "Give the worksheet another name"),
    ],
)
def test_a_command_refuses_to_write_over_its_file(lesson, capsys, words, said):
    before = lesson.read_bytes()
    assert main([*words, str(lesson), "--out", str(lesson.absolute())]) == 2
    assert said in capsys.readouterr().err
    assert lesson.read_bytes() == before
    assert list(Path().iterdir()) == [lesson]


def test_rehearse_refuses_to_write_over_a_strategy(lesson, capsys):
    shutil.copy(resource("strategies", "moc.py"), "mine.py")
    assert main(["rehearse", "demo", "--strategy", "twap", "--strategy", "mine.py", "--out", "mine.py"]) == 2
    assert "would be lost" in capsys.readouterr().err
    assert Path("mine.py").read_bytes() == resource("strategies", "moc.py").read_bytes()


@pytest.mark.parametrize("link", [Path.hardlink_to, Path.symlink_to])
def test_an_input_is_known_under_another_name(lesson, link):
    other_name = Path("other.pdf")
    try:
        link(other_name, lesson)
    except OSError:
        pytest.skip("this system makes no such link")
    with pytest.raises(SaveError, match=r"other\.pdf is read by this command"):
        protect_inputs(other_name, ["demo", lesson])


def test_any_other_file_may_be_written(lesson):
    copy = Path(shutil.copy(lesson, "copy.toml"))
    protect_inputs(copy, [lesson, None, "", "demo", TOO_LONG])
    protect_inputs(Path("new.pdf"), [lesson])
    protect_inputs(Path(os.devnull), [os.devnull])


@pytest.mark.parametrize(
    "words", [["run", "mine.toml"], ["report", "mine.toml"], ["worksheet", "mine.toml"], ["template"]]
)
def test_a_name_that_is_too_long_is_explained(qapp, lesson, capsys, words):
    assert main([*words, "--out", f"{TOO_LONG}.csv"]) == 2
    assert TOO_LONG in capsys.readouterr().err
