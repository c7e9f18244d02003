"""start.py's decisions. The commands are recorded and not run; `.ci/run` runs them for real."""

import ast
import io
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

import start
from closecall.cli import COMMANDS

SOURCE = Path(start.__file__).read_text("utf-8")


class Machine:
    def __init__(self):
        self.calls = []
        self.failing = set()
        self.log = ""
        self.installed = False
        self.compiled = []
        self.damaged = False  # pip believes that all is there

    def call(self, command, **options):
        words = [str(word) for word in command]
        if "-c" in words:
            return int(not self.installed or self.damaged or not start.python().exists())
        if words[-2:] == ["pip", "--version"]:
            return int(not start.python().exists())
        step = words[words.index("-m") + 1 :] if "-m" in words else words
        if step[0] == "compileall":
            self.compiled += [Path(folder).name for folder in step[2:]]
            return 0
        self.calls.append(step)
        if self.failing & set(step):
            if "--log" in step:
                Path(step[step.index("--log") + 1]).write_text(self.log, "utf-8")
            return 2
        if step[0] == "venv":
            start.python().parent.mkdir(parents=True, exist_ok=True)
            start.python().touch()
            self.installed = self.damaged = False
        self.installed |= step[0] == "pip"
        return 0

    def start(self, *arguments):
        self.calls.clear()
        assert start.main(list(arguments)) == 0
        return [call[0] for call in self.calls]


@pytest.fixture
def machine(tmp_path, monkeypatch):
    machine = Machine()
    (tmp_path / "pyproject.toml").write_text("first")
    monkeypatch.setattr(start, "ROOT", tmp_path)
    monkeypatch.setattr(start, "ENVIRONMENT", tmp_path / ".venv")
    monkeypatch.setattr(start, "loads", lambda library: True)
    monkeypatch.setattr(start, "has_font", lambda: True)
    monkeypatch.setattr(start.importlib.util, "find_spec", lambda name: True)
    monkeypatch.setattr(start.subprocess, "call", machine.call)
    monkeypatch.setattr(start.shutil, "which", lambda name: name)
    monkeypatch.setattr(start.os, "geteuid", lambda: 0, raising=False)
    monkeypatch.setattr(sys, "platform", "linux")
    for name in ("WAYLAND_DISPLAY", "QT_QPA_PLATFORM", "LANG"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("DISPLAY", ":1")
    return machine


@pytest.mark.parametrize("platform", ["linux", "darwin", "win32"])
def test_only_the_first_start_installs(machine, monkeypatch, platform):
    monkeypatch.setattr(sys, "platform", platform)
    assert machine.start() == ["venv", "pip", "closecall"]
    assert machine.start("run", "my day.csv", "--json") == ["closecall"]
    assert machine.calls == [["closecall", "run", "my day.csv", "--json"]]
    assert machine.compiled == ["closecall", "engine", "gui", "resources"]
    assert start.python().parent.name == ("Scripts" if platform == "win32" else "bin")


def test_a_changed_project_is_installed_again(machine):
    machine.start()
    (start.ROOT / "pyproject.toml").write_text("second")
    assert machine.start() == ["pip", "closecall"]


def test_the_tests_add_their_tools_once(machine):
    machine.start()
    assert machine.start("test", "-k", "call") == ["pip", "pytest"]
    assert machine.calls[0][-1].endswith("[test]")
    assert machine.calls[1][-2:] == ["-k", "call"]
    assert machine.start() + machine.start("test") == ["closecall", "pytest"]


def test_a_failed_install_is_explained_and_taken_up_again(machine):
    machine.failing = {"pip"}
    with pytest.raises(SystemExit, match="installation failed"):
        machine.start()
    machine.failing = set()
    assert machine.start() == ["venv", "pip", "closecall"]  # perhaps with another Python


NO_QT = "ERROR: No matching distribution found for PySide6-Essentials!=6.12.0,>=6.9"
OFFLINE = "WARNING: Retrying (Retry(total=4)) after connection broken by 'NewConnectionError(…)'\n"


@pytest.mark.parametrize(
    ("system", "version", "python", "log", "told"),
    [
        ("darwin", "11.7.10", (3, 12), NO_QT, "needs macOS 12 or later, and this computer has 11.7"),
        ("darwin", "11.7.10", (3, 12), OFFLINE + NO_QT, "needs macOS 12 or later"),
        ("darwin", "12.7.6", (3, 14), NO_QT, "On macOS 12, Qt needs Python 3.13 or earlier, and this is 3.14"),
        ("darwin", "13.6", (3, 15), NO_QT, "On macOS 13, Qt needs Python 3.14 or earlier"),
        ("darwin", "12.7.6", (3, 13), OFFLINE + NO_QT, "Check your connection"),
        ("win32", "", (3, 16), NO_QT, "Qt needs Python 3.15 or earlier, and this is 3.16"),
        ("linux", "2.17", (3, 11), NO_QT, "needs glibc 2.28 or later, and this computer has 2.17"),
        ("linux", "2.36", (3, 11), NO_QT, "no release of PySide6-Essentials for Python"),
        ("win32", "", (3, 16), "No matching distribution found for numpy>=1.26", "no release of numpy for"),
        ("win32", "", (3, 12), "OSError: [Errno 28] No space left on device", "failed, for the reason above.$"),
    ],
)
def test_a_failed_install_names_its_cause(machine, monkeypatch, system, version, python, log, told):
    monkeypatch.setattr(start.platform, "mac_ver", lambda: (version, (), ""))
    monkeypatch.setattr(start.platform, "libc_ver", lambda: ("glibc", version))
    monkeypatch.setattr(start.platform, "machine", lambda: "x86_64")
    monkeypatch.setattr(start, "sys", SimpleNamespace(**vars(sys) | {"platform": system, "version_info": python}))
    machine.failing, machine.log = {"pip"}, log
    with pytest.raises(SystemExit, match=told):
        machine.start()


def test_a_32_bit_python_is_told_so(monkeypatch):
    monkeypatch.setattr(start, "sys", SimpleNamespace(**vars(sys) | {"maxsize": 2**31 - 1}))
    assert "needs a 64-bit Python" in start.why_not_installed(NO_QT)


def test_building_adds_its_tool_and_keeps_the_others(machine, monkeypatch):
    monkeypatch.delenv("DISPLAY")
    machine.start("test")
    assert machine.start("--lang", "fr", "build") == ["pip", "standalone"]
    assert machine.calls[0][-1].endswith("[standalone,test]")
    assert machine.calls[1][:3] == ["standalone", "--lang", "fr"]
    assert machine.start("build") + machine.start("test") == ["standalone", "pytest"]


def test_an_environment_that_lost_its_python_is_made_again(machine):
    machine.start()
    start.python().unlink()
    assert machine.start() == ["venv", "pip", "closecall"]


def test_an_environment_that_pip_cannot_mend_is_made_again(machine):
    machine.start()
    machine.damaged = True
    assert machine.start() == ["pip", "venv", "pip", "closecall"]


def test_a_moved_folder_gets_a_new_environment(machine, monkeypatch):
    machine.start()
    moved = start.ROOT / "moved"
    moved.mkdir()
    (moved / "pyproject.toml").write_text("first")
    monkeypatch.setattr(start, "ROOT", moved)
    assert machine.start() == ["venv", "pip", "closecall"]


@pytest.mark.parametrize(
    ("arguments", "day"),
    [([], ["demo"]), (["--seed", "3"], ["demo", "--seed", "3"]), (["--seed=3", "a.csv"], ["--seed=3", "a.csv"])],
)
def test_no_display_prints_the_close_and_saves_a_picture(machine, monkeypatch, capsys, arguments, day):
    monkeypatch.delenv("DISPLAY")
    machine.start(*arguments)
    assert machine.calls[2:] == [
        ["closecall", "run", *day],
        ["closecall", "snapshot", *day, "--at", "15:58:00", "--out", "closecall.png"],
    ]
    printed = capsys.readouterr()
    assert "no display" in printed.err and not printed.out


@pytest.mark.parametrize("arguments", [["--help"], ["list"], ["--lang", "fr", "run", "demo"], ["snapshot", "demo"]])
def test_commands_need_no_display(machine, monkeypatch, arguments):
    monkeypatch.delenv("DISPLAY")
    machine.start(*arguments)
    assert machine.calls[2:] == [["closecall", *arguments]]


def test_the_exit_status_is_passed_on(machine):
    machine.failing = {"closecall"}
    assert start.main(["run", "missing.csv"]) == 2


def test_root_is_shown_the_apt_command_and_it_runs(machine, monkeypatch, capsys):
    monkeypatch.setattr(start, "loads", lambda library: library not in ("libEGL.so.1", "libxcb-cursor.so.0"))
    machine.start()
    assert machine.calls[:2] == [["apt-get", "update"], ["apt-get", "install", "-y", "libegl1", "libxcb-cursor0"]]
    assert "apt-get install -y libegl1 libxcb-cursor0" in capsys.readouterr().err
    machine.start("snapshot", "demo")
    assert machine.calls[1][3:] == ["libegl1"]
    assert machine.start("run", "demo") == ["closecall"]


@pytest.mark.parametrize(
    ("typed", "terminal", "runs"), [("y\n", True, True), ("\n", True, False), ("y\n", False, False)]
)
def test_sudo_is_asked_for_first(machine, monkeypatch, capsys, typed, terminal, runs):
    keyboard = io.StringIO(typed)
    keyboard.isatty = lambda: terminal
    monkeypatch.setattr(sys, "stdin", keyboard)
    monkeypatch.setattr(start.os, "geteuid", lambda: 1000)
    monkeypatch.setattr(start, "has_font", lambda: False)
    if runs:
        assert machine.start()[:2] == ["sudo", "sudo"]
    else:
        with pytest.raises(SystemExit, match="Run that command"):
            machine.start()
        assert not machine.calls
    assert "sudo apt-get install -y fonts-dejavu-core" in capsys.readouterr().err


def test_a_system_without_apt_is_told_what_is_missing(machine, monkeypatch, capsys):
    monkeypatch.setattr(start.shutil, "which", lambda name: None)
    monkeypatch.setattr(start, "loads", lambda library: library != "libGL.so.1")
    assert machine.start("--lang", "fr") == ["venv", "pip", "closecall"]
    assert "équivalents de\N{NO-BREAK SPACE}: libgl1" in capsys.readouterr().err


def test_an_old_python_is_told_so():
    ast.parse(SOURCE, feature_version=(3, 6))
    pretend = f"import sys, runpy; sys.version_info = (3, 10); runpy.run_path({start.__file__!r})"
    done = subprocess.run([sys.executable, "-c", pretend], capture_output=True, text=True)
    assert done.returncode == 1
    assert done.stderr.startswith("Close Call needs Python 3.11 or later")


def test_it_needs_only_the_standard_library():
    done = subprocess.run([sys.executable, "-S", "-c", "import start"], cwd=start.ROOT, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")


def test_it_knows_what_each_command_needs():
    assert {*COMMANDS, "test", "build"} == start.WITHOUT_QT | start.WITHOUT_DISPLAY
