"""What Explorer is told of the programs, and their installer."""

import os
import re
import shutil
from pathlib import Path
from typing import Any

from closecall import __version__
from engine.words import LANGUAGES, say, speaking
from standalone import HERE, NAME

_NSIS_LANGUAGES = {"en": "ENGLISH", "fr": "FRENCH"}


def version_resource() -> Any:
    """Without it, the firewall's question and Open with would show a bare file name."""
    from PyInstaller.utils.win32 import versioninfo as info

    numbers = (*map(int, re.findall(r"\d+", __version__)[:3]), 0)
    texts = {"FileDescription": NAME, "ProductName": NAME, "FileVersion": __version__, "ProductVersion": __version__}
    table = info.StringTable("040904B0", [info.StringStruct(*pair) for pair in texts.items()])
    return info.VSVersionInfo(
        info.FixedFileInfo(numbers, numbers),
        [info.StringFileInfo([table]), info.VarFileInfo([info.VarStruct("Translation", [0x409, 1200])])],
    )


def find_nsis() -> str | None:
    """Its own installer does not put it on the path."""
    folders = [str(Path(os.environ.get(name, ""), "NSIS")) for name in ("PROGRAMFILES(X86)", "PROGRAMFILES")]
    return shutil.which("makensis") or shutil.which("makensis", path=os.pathsep.join(folders))


def write_installer_script(work: Path, folder: Path, installer: Path) -> Path:
    """`installer.nsi`, with this build's names before it and the catalogue's words after it."""
    paths = {"FOLDER": folder, "INSTALLER": installer, "ICON": work / "closecall.ico"}
    lines = [f'!define VERSION "{__version__}"', *(f'!define {name} "{path}"' for name, path in paths.items())]
    lines.append((HERE / "installer.nsi").read_text("utf-8"))
    for language in LANGUAGES:
        with speaking(language):
            words = {"SAVED_RUN": say("standalone.saved_run"), "STILL_OPEN": say("standalone.still_open")}
        lines += [f'LangString {name} ${{LANG_{_NSIS_LANGUAGES[language]}}} "{text}"' for name, text in words.items()]
    script = work / "installer.nsi"
    script.write_text("\n".join([*lines, ""]), "utf-8-sig")
    return script
