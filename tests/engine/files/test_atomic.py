import errno
import os
from pathlib import Path

import pytest

from engine.files.atomic import SaveError, replacing, write_atomic
from engine.words import speaking


@pytest.fixture
def old(tmp_path):
    path = tmp_path / "répétition.closecall"
    path.write_bytes(b"old")
    return path


def failing(code):
    def fail(*_, **__):
        raise OSError(code, os.strerror(code))

    return fail


def assert_alone_and_whole(old):
    assert {path: path.read_bytes() for path in old.parent.iterdir()} == {old: b"old"}


def test_a_write_replaces_the_file_and_leaves_no_draft(old):
    write_atomic(old, b"new")
    assert {path: path.read_bytes() for path in old.parent.iterdir()} == {old: b"new"}


@pytest.mark.parametrize("step", ["os.fsync", "pathlib.Path.touch", "pathlib.Path.replace"])
@pytest.mark.parametrize(
    ("code", "english", "french"),
    [
        (errno.ENOSPC, "the disk is full", "le disque est plein"),
        (errno.EROFS, "read-only", "lecture seule"),
        (errno.EACCES, "read-only", "lecture seule"),
        (errno.EIO, os.strerror(errno.EIO), "pas été enregistré"),
    ],
)
def test_a_failure_at_any_step_leaves_the_old_file_and_names_the_cause(old, monkeypatch, step, code, english, french):
    with monkeypatch.context() as patch, pytest.raises(SaveError) as caught:
        patch.setattr(step, failing(code))
        write_atomic(old, b"new")
    assert english in str(caught.value) and old.name in str(caught.value)
    with speaking("fr"):
        assert french in str(caught.value)
    assert_alone_and_whole(old)


def test_a_writer_that_fails_midway_leaves_the_old_file(old):
    with pytest.raises(ZeroDivisionError), replacing(old) as draft:
        draft.write_bytes(b"half")
        raise ZeroDivisionError
    assert_alone_and_whole(old)


def test_a_missing_folder_and_a_folder_in_the_way_are_named(tmp_path):
    with pytest.raises(SaveError, match="does not exist"):
        write_atomic(tmp_path / "nowhere" / "a.csv", b"")
    with pytest.raises(SaveError, match="a folder has that name"):
        write_atomic(tmp_path, b"")


def test_a_file_that_windows_holds_for_a_moment_is_tried_again(old, monkeypatch):
    busy = PermissionError(errno.EACCES, "busy")
    replace = Path.replace
    busy.winerror = 32
    refusals = [busy, busy]

    def held(draft, target):
        if refusals:
            raise refusals.pop()
        return replace(draft, target)

    monkeypatch.setattr(Path, "replace", held)
    write_atomic(old, b"new")
    assert old.read_bytes() == b"new"
