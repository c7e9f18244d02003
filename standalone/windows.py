"""The version details that Windows shows for the programs, and the script of their installer."""

import os
import re
import shutil
from pathlib import Path
from typing import Any

from closecall import __version__
from engine.words import LANGUAGES, say, speaking
from standalone import HERE, NAME

_NSIS_LANGUAGES = {"en": "${LANG_ENGLISH}", "fr": "${LANG_FRENCH}"}
_US_ENGLISH = 0x409
_UNICODE = 1200  # the code page


def version_resource() -> Any:
    """Returns the programs' name and version for Windows.

    Without them, the firewall's prompt and the Open With menu would show a bare file name.
    """
    from PyInstaller.utils.win32 import versioninfo as info

    major, minor, patch = map(int, re.findall(r"\d+", __version__)[:3])
    numbers = (major, minor, patch, 0)
    texts = {"FileDescription": NAME, "ProductName": NAME, "FileVersion": __version__, "ProductVersion": __version__}
    strings = [info.StringStruct(name, text) for name, text in texts.items()]
    table = info.StringTable(f"{_US_ENGLISH:04X}{_UNICODE:04X}", strings)
    translation = info.VarStruct("Translation", [_US_ENGLISH, _UNICODE])
    return info.VSVersionInfo(
        info.FixedFileInfo(numbers, numbers), [info.StringFileInfo([table]), info.VarFileInfo([translation])]
    )


def find_nsis() -> str | None:
    """Returns the path of `makensis`, if it is installed. NSIS's own installer does not add it to PATH."""
    folders = [str(Path(os.environ.get(name, ""), "NSIS")) for name in ("PROGRAMFILES(X86)", "PROGRAMFILES")]
    return shutil.which("makensis") or shutil.which("makensis", path=os.pathsep.join(folders))


def write_installer_script(work: Path, folder: Path, installer: Path) -> Path:
    """Writes a copy of `installer.nsi`, with this build's paths before it and the translated messages after it."""
    defined = {"VERSION": __version__, "FOLDER": folder, "INSTALLER": installer, "ICON": work / "closecall.ico"}
    lines = [f'!define {name} "{value}"' for name, value in defined.items()]
    lines.append((HERE / "installer.nsi").read_text("utf-8"))
    for language in LANGUAGES:
        with speaking(language):
            words = {"SAVED_RUN": say("standalone.saved_run"), "STILL_OPEN": say("standalone.still_open")}
        lines += [f'LangString {name} {_NSIS_LANGUAGES[language]} "{text}"' for name, text in words.items()]
    script = work / "installer.nsi"
    script.write_text("\n".join(lines) + "\n", "utf-8-sig")
    return script
