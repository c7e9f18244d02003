import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
from filelock import FileLock, Timeout

from engine.files.saved.settings import Settings, user_folder


def test_values_outlive_the_window(tmp_path):
    Settings(tmp_path / "new").set("recent", ["é.csv"])
    assert Settings(tmp_path / "new").get("recent", []) == ["é.csv"]


@pytest.mark.parametrize(
    ("stored", "default", "expected"),
    [("12", 3, 3), (True, 3, 3), (1, False, False), (2, 1.5, 2.0), (None, "en", "en"), ([], {}, {}), (0, 3, 0)],
)
def test_a_value_of_another_type_gives_the_default(tmp_path, stored, default, expected):
    Settings(tmp_path).set("key", stored)
    found = Settings(tmp_path).get("key", default)
    assert (found, type(found)) == (expected, type(expected))


def test_windows_keep_each_others_keys(tmp_path, monkeypatch):
    monkeypatch.setattr("engine.files.saved.settings._LOCK_PATIENCE", 60)  # however slow the disk

    def work(window):
        settings = Settings(tmp_path)
        for number in range(5):
            settings.set(f"{window}{number}", number)

    with ThreadPoolExecutor(2) as pool:
        list(pool.map(work, "ab"))
    settings = Settings(tmp_path)
    assert [settings.get(f"{window}{number}", -1) for window in "ab" for number in range(5)] == [*range(5)] * 2


@pytest.mark.parametrize(
    "damage",
    [b"", b"\xff\x00\x01", b"[]", b"3", b'{"format": "1"}', b'{"format": 1, "values": 3}', b"[" * 100_000],
    ids=range(7),
)
def test_damaged_settings_give_the_defaults_and_mend(tmp_path, damage):
    (tmp_path / "settings.json").write_bytes(damage)
    settings = Settings(tmp_path)
    assert settings.get("theme", "dark") == "dark"
    settings.set("theme", "light")
    assert Settings(tmp_path).get("theme", "dark") == "light"


def test_format_1_is_read_and_a_newer_one_is_left_alone(tmp_path):
    path = tmp_path / "settings.json"
    path.write_bytes(b'{"format": 1, "values": {"theme": "light"}}')
    assert Settings(tmp_path).get("theme", "dark") == "light"
    newer = b'{"format": 2, "values": {"theme": "light"}}'
    path.write_bytes(newer)
    settings = Settings(tmp_path)
    assert settings.get("theme", "dark") == "dark"
    settings.set("speed", 60)
    assert path.read_bytes() == newer


def test_a_setting_that_cannot_be_written_still_holds(tmp_path):
    (tmp_path / "file").touch()
    settings = Settings(tmp_path / "file" / "folder")
    settings.set("speed", 60)
    assert settings.get("speed", 1) == 60


@pytest.mark.parametrize(
    ("platform", "ending"),
    [("win32", "Local/Close Call"), ("darwin", "Application Support/Close Call"), ("linux", "state/closecall")],
)
def test_each_platform_has_its_folder_unless_one_is_chosen(monkeypatch, tmp_path, platform, ending):
    for name in ("CLOSECALL_HOME", "LOCALAPPDATA", "XDG_STATE_HOME"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setattr(sys, "platform", platform)
    assert user_folder().as_posix().endswith(ending)
    monkeypatch.setenv("CLOSECALL_HOME", str(tmp_path))
    assert user_folder() == tmp_path


def test_another_windows_lock_is_waited_for_and_never_broken(tmp_path):
    settings = Settings(tmp_path)
    with FileLock(tmp_path / "settings.json.lock"):
        settings.set("speed", 60)
        assert settings.get("speed", 1) == 60 and not settings.path.exists()
        with pytest.raises(Timeout):
            FileLock(tmp_path / "settings.json.lock", timeout=0).acquire()
    settings.set("theme", "light")
    assert Settings(tmp_path).get("speed", 1) == 60
