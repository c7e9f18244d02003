"""The menu entry and file type that a Linux desktop gets when the user runs `add-to-menu`."""

import shutil
from pathlib import Path

from engine.model.phrases import phrase
from engine.words.catalogue import in_both
from resources import resource
from standalone import HERE, NAME

_MIME_TYPE = "application/x-closecall"


def add_desktop_files(folder: Path) -> None:
    about = in_both(phrase("standalone.about"))
    saved_run = in_both(phrase("standalone.saved_run"))
    entry = f"""\
[Desktop Entry]
Type=Application
Name={NAME}
Comment={about.en}
Comment[fr]={about.fr}
Icon=closecall
Categories=Education;
MimeType={_MIME_TYPE};
StartupWMClass={NAME}
"""
    file_type = f"""\
<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="{_MIME_TYPE}">
    <comment>{saved_run.en}</comment>
    <comment xml:lang="fr">{saved_run.fr}</comment>
    <icon name="closecall"/>
    <glob pattern="*.closecall"/>
  </mime-type>
</mime-info>
"""
    desktop = folder / "_internal" / "desktop"
    desktop.mkdir(parents=True)
    (desktop / "closecall.desktop").write_text(entry, "utf-8")
    (desktop / "closecall.xml").write_text(file_type, "utf-8")
    shutil.copy(resource("icons", "closecall.svg"), desktop)
    Path(shutil.copy(HERE / "add-to-menu", folder)).chmod(0o755)
    (folder / "closecall-window").symlink_to("closecall")
