#!/usr/bin/env python3
"""Sets Close Call up in an environment of its own, and starts it.

    python3 start.py               opens the window
    python3 start.py ARGUMENTS     goes to `closecall ARGUMENTS`
    python3 start.py test          runs the tests; further arguments go to pytest
    python3 start.py build         builds the application that needs no Python, in `dist`

It needs only the standard library, and keeps to syntax that an old Python can read far enough to refuse.
"""

import sys

if sys.version_info < (3, 11):  # noqa: UP036
    # The catalogue cannot be read yet, so this is said in both languages.
    VERSION = sys.version.split()[0]
    sys.exit(
        f"Close Call needs Python 3.11 or later, and this is {VERSION}.\n"  # Close Call needs Python 3.11 or later
        f"Close Call exige Python 3.11 ou plus; cette version est la {VERSION}."
    )

import ctypes
import hashlib
import importlib.util
import json
import os
import platform
import re
import shutil
import subprocess
import sysconfig
from pathlib import Path

from engine.words import language, say, set_language

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
WITHOUT_QT = {"run", "list", "rehearse", "host", "join", "template"}
WITHOUT_DISPLAY = {"snapshot", "report", "worksheet", "test", "build"}
EXTRAS = {"test": "test", "build": "standalone"}  # what a command adds to the environment
PACKAGES = ("closecall", "engine", "gui", "resources")
MODULES = ("closecall", "PySide6", "pyqtgraph", "numpy", "sortedcontainers")

# What Qt's wheels ask for. They only explain a failure: pip decides.
OLDEST_MACOS = 12
OLDEST_GLIBC = {"x86_64": (2, 28), "aarch64": (2, 39)}
NEWEST_PYTHON = (3, 15)
NEWEST_PYTHON_ON_MACOS = {12: (3, 13), 13: (3, 14)}
CONNECTION_FAULTS = re.compile(r"connection (broken|error)|(Connection|Proxy|SSL|Timeout)Error|HTTP error")

# What Qt links, and the Debian or Ubuntu package that brings it.
QT_LIBRARIES = {
    "libEGL.so.1": "libegl1",
    "libGL.so.1": "libgl1",
    "libdbus-1.so.3": "libdbus-1-3",
    "libfontconfig.so.1": "libfontconfig1",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libxkbcommon.so.0": "libxkbcommon0",
}
WINDOW_LIBRARIES = {
    "libX11-xcb.so.1": "libx11-xcb1",
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-image.so.0": "libxcb-image0",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-randr.so.0": "libxcb-randr0",
    "libxcb-render-util.so.0": "libxcb-render-util0",
    "libxcb-shape.so.0": "libxcb-shape0",
    "libxcb-sync.so.1": "libxcb-sync1",
    "libxcb-xfixes.so.0": "libxcb-xfixes0",
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
}


def note(text: str) -> None:
    """On stderr, so that `start.py run FILE --json` prints nothing but events."""
    print(text, file=sys.stderr, flush=True)


def succeeds(*command: str | Path, quiet: bool = False) -> bool:
    output = subprocess.DEVNULL if quiet else sys.stderr
    try:
        return subprocess.call(command, stdout=output, stderr=output) == 0
    except OSError:
        return False


def python() -> Path:
    return ENVIRONMENT / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python")


def environment_has(*modules: str) -> bool:
    check = f"import sys, importlib.util as u; sys.exit(not all(map(u.find_spec, {modules!r})))"
    return succeeds(python(), "-P", "-c", check, quiet=True)  # only 3.11 and later know -P


def make_environment() -> None:
    if not importlib.util.find_spec("ensurepip"):  # Debian and Ubuntu ship it apart
        install_packages([f"python3.{sys.version_info.minor}-venv"])
    note(say("start.making", folder=ENVIRONMENT))
    if not succeeds(sys.executable, "-m", "venv", "--clear", ENVIRONMENT):
        sys.exit(say("start.cannot_make", folder=ENVIRONMENT))


def numbers(version: str) -> tuple[int, ...]:
    return tuple(map(int, re.findall(r"\d+", version)[:2]))


def dotted(version: tuple[int, ...]) -> str:
    return ".".join(map(str, version))


def why_no_qt() -> str | None:
    """What it is about this system or this Python that no release of Qt serves."""
    newest = NEWEST_PYTHON
    system = platform.system()
    mine = sys.version_info[:2]
    macos = numbers(platform.mac_ver()[0])
    if sys.platform == "darwin" and macos:
        if macos[0] < OLDEST_MACOS:
            return say("start.old_system", needed=f"macOS {OLDEST_MACOS}", found=dotted(macos))
        newest = NEWEST_PYTHON_ON_MACOS.get(macos[0], newest)
        system = f"macOS {macos[0]}"
    if sys.platform == "linux":
        glibc = numbers(platform.libc_ver()[1])
        oldest = OLDEST_GLIBC.get(platform.machine(), ())
        if glibc and glibc < oldest:
            return say("start.old_system", needed=f"glibc {dotted(oldest)}", found=dotted(glibc))
    if sys.maxsize < 2**32:
        return say("start.python_32")
    if mine > newest:
        return say("start.new_python", system=system, newest=dotted(newest), found=dotted(mine))
    return None


def why_not_installed(log: str) -> str:
    missing = re.search(r"No matching distribution found for ([\w.-]+)", log)
    cause = why_no_qt()
    if cause and missing and missing[1].lower().startswith("pyside6"):
        return cause
    if CONNECTION_FAULTS.search(log):
        return say("start.no_connection")
    if missing:
        system = f"Python {platform.python_version()}, {sysconfig.get_platform()}"
        return say("start.no_release", package=missing[1], system=system)
    return say("start.cannot_install")


def install(extras: set[str]) -> None:
    note(say("start.installing"))
    project = f"{ROOT}[{','.join(sorted(extras))}]" if extras else ROOT
    log = ENVIRONMENT / "pip.log"
    log.unlink(missing_ok=True)
    # On an older system, an older wheel is better than a newer release that would have to be compiled.
    options = ["--quiet", "--progress-bar=off", "--disable-pip-version-check", "--prefer-binary", "--log", str(log)]
    if not succeeds(python(), "-P", "-m", "pip", "install", *options, "-e", project):
        sys.exit(why_not_installed(log.read_text("utf-8", "replace") if log.exists() else ""))
    log.unlink(missing_ok=True)
    # pip compiles what it copies, and it copies none of this folder.
    succeeds(python(), "-P", "-m", "compileall", "-q", *(ROOT / each for each in PACKAGES), quiet=True)


def prepare_environment(extras: set[str]) -> None:
    """The stamp is written last, so that an interrupted set-up is taken up again."""
    stamp = ENVIRONMENT / "closecall-installed.json"
    try:
        folder, digest, listed = json.loads(stamp.read_text("utf-8"))
        present = set(listed)
    except (OSError, ValueError, TypeError):
        folder = str(ROOT)
        digest = None
        present = set()
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes()).hexdigest()
    moved = folder != str(ROOT)
    if not moved and digest == wanted and extras <= present and environment_has(*MODULES):
        return
    extras = extras | present
    # An environment that never worked is not kept: this may be another Python, tried because the first would not do.
    reusable = not moved and stamp.exists() and succeeds(python(), "-P", "-m", "pip", "--version", quiet=True)
    if reusable:
        install(extras)
    if not (reusable and environment_has(*MODULES)):
        make_environment()
        install(extras)
    stamp.write_text(json.dumps([str(ROOT), wanted, sorted(extras)]), "utf-8")


def loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def has_font() -> bool:
    return any(
        next(Path(folder).rglob("*.[ot]t[fc]"), None) for folder in ("/usr/share/fonts", "/usr/local/share/fonts")
    )


def missing_packages(window: bool) -> list[str]:
    libraries = QT_LIBRARIES | WINDOW_LIBRARIES if window else QT_LIBRARIES
    missing = [package for library, package in libraries.items() if not loads(library)]
    return missing if has_font() else [*missing, "fonts-dejavu-core"]


def agrees() -> bool:
    if not (sys.stdin and sys.stdin.isatty()):
        return False
    note(say("start.ask_sudo"))
    return sys.stdin.readline().strip().lower() in ("y", "yes", "o", "oui")


def install_packages(packages: list[str]) -> None:
    if sys.platform != "linux" or not shutil.which("apt-get"):
        note(say("start.no_apt", packages=" ".join(packages)))
        return
    sudo = ["sudo"] if os.geteuid() else []
    update = [*sudo, "apt-get", "update"]
    add = [*sudo, "apt-get", "install", "-y", *packages]
    note(say("start.apt", command=f"{' '.join(update)} && {' '.join(add)}"))
    if sudo and not agrees():
        sys.exit(say("start.run_it_yourself"))
    succeeds(*update)  # one unreachable source fails this, and the install may still work
    if not succeeds(*add):
        sys.exit(say("start.run_it_yourself"))


def has_display() -> bool:
    return sys.platform != "linux" or any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")))


def first_word(arguments: list[str]) -> str | None:
    """The command or the file. Every option that can stand before it takes a value."""
    words = iter(arguments)
    for word in words:
        if not word.startswith("-"):
            return word
        if "=" not in word:
            next(words, None)
    return None


def closecall(*arguments: str) -> int:
    # -P keeps the user's folder, which may hold an `engine` or a `gui` of its own, off the path.
    return subprocess.call([python(), "-P", "-m", "closecall", *arguments])


def without_display(arguments: list[str]) -> int:
    note(say("start.no_display"))
    day = arguments if first_word(arguments) else ["demo", *arguments]
    return closecall("run", *day) or closecall("snapshot", *day, "--at", "15:58:00", "--out", "closecall.png")


def run_tests(arguments: list[str]) -> int:
    # The summary names what failed, and what was skipped for want of a browser.
    command = [str(python()), "-m", "pytest", "-n", "auto", "--maxprocesses", "4", "-rfEs", *arguments]
    return subprocess.call(command, cwd=ROOT, env=os.environ | {"QT_QPA_PLATFORM": "offscreen"})


def speaks_french(arguments: list[str]) -> bool:
    line = " ".join(arguments).replace("--lang=", "--lang ")
    return "--lang fr" in line if "--lang " in line else os.environ.get("LANG", "").startswith("fr")


def main(arguments: list[str]) -> int:
    set_language("fr" if speaks_french(arguments) else "en")
    command = first_word(arguments)
    needs_qt = command not in WITHOUT_QT and not {"-h", "--help", "--version"} & set(arguments)
    window = needs_qt and command not in WITHOUT_DISPLAY
    if needs_qt and sys.platform == "linux":
        missing = missing_packages(window and has_display())
        if missing:
            install_packages(missing)
    prepare_environment({EXTRAS[command]} if command in EXTRAS else set())
    if command == "build":
        rest = [word for word in arguments if word != command]
        return subprocess.call([python(), "-m", "standalone", "--lang", language(), *rest], cwd=ROOT)
    if command == "test":
        return run_tests(arguments[1:])
    return without_display(arguments) if window and not has_display() else closecall(*arguments)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
