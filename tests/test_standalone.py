"""The standalone application's recipe. `.ci/standalone` builds the Linux one and tries it."""

import os
import plistlib
import subprocess
import sys
from importlib.metadata import distribution
from pathlib import Path

import pytest
from PySide6.QtGui import QImageReader

from closecall.cli import COMMANDS
from gui.features import all_features
from resources import resource
from standalone import contents, icons, launch, linux, macos, notices, windows


def test_it_holds_what_is_imported_by_name():
    named = {f"closecall.commands.{name}" for name in COMMANDS} | {f"gui.features.{name}" for name in all_features()}
    assert named <= set(contents.own_modules())
    assert {resource("strategies", "moc.py"), resource("web", "index.html")} <= set(contents.resource_files())
    libraries = set(contents.strategies_libraries())
    assert {"__future__", "statistics", "numpy"} <= libraries and not {"tkinter", "readline"} & libraries


@pytest.mark.parametrize(
    ("file", "wanted"),
    [
        ("PySide6/plugins/platforms/qwindows.dll", True),
        ("PySide6/Qt/plugins/platforms/libqcocoa.dylib", True),
        ("PySide6/Qt/plugins/styles/libqmacstyle.dylib", True),
        ("PySide6/plugins/iconengines/qsvgicon.dll", True),
        ("PySide6/translations/qtbase_fr.qm", True),
        ("PySide6/translations/qtbase_de.qm", False),
        ("PySide6/Qt/plugins/platforminputcontexts/libqtvirtualkeyboardplugin.so", False),  # it is not under the LGPL
        ("PySide6/Qt/lib/QtQml.framework/Versions/A/QtQml", False),
    ],
)
def test_it_keeps_the_parts_of_qt_that_each_system_needs(file, wanted):
    assert contents.is_wanted_file(file) is wanted


def test_the_icons_can_be_read(qapp, tmp_path):
    icons.write_icons(tmp_path)
    for name, largest in (("closecall.ico", 256), ("closecall.icns", 1024)):
        reader = QImageReader(str(tmp_path / name))
        pictures = [reader.read() for number in range(reader.imageCount()) if reader.jumpToImage(number)]
        picture = max(pictures, key=lambda each: each.width())
        assert picture.width() == largest and picture.pixelColor(largest // 2, largest // 2).name() == "#f2cc60"


def test_finder_is_told_of_saved_runs():
    plist = plistlib.loads(plistlib.dumps(macos.info_plist("13.6.1")))
    (document,), (declared,) = plist["CFBundleDocumentTypes"], plist["UTExportedTypeDeclarations"]
    assert document["LSItemContentTypes"] == [declared["UTTypeIdentifier"]]
    assert declared["UTTypeTagSpecification"] == {"public.filename-extension": ["closecall"]}
    assert plist["LSMinimumSystemVersion"] == "13.0"


def test_the_installer_speaks_both_languages(tmp_path):
    script = windows.write_installer_script(tmp_path, tmp_path / "in", tmp_path / "out.exe").read_text("utf-8-sig")
    assert 'LangString SAVED_RUN ${LANG_ENGLISH} "Close Call saved run"' in script
    assert 'LangString SAVED_RUN ${LANG_FRENCH} "Séance Close Call enregistrée"' in script


@pytest.mark.skipif(sys.platform != "linux", reason="a Linux desktop's files")
def test_a_linux_folder_is_added_to_the_menu_and_removed(tmp_path):
    folder, data = tmp_path / "100% $mine", tmp_path / "share"
    linux.add_desktop_files(folder)
    environment = os.environ | {"XDG_DATA_HOME": str(data)}
    subprocess.run([folder / "add-to-menu"], env=environment, check=True, capture_output=True)
    entry = (data / "applications" / "closecall.desktop").read_text("utf-8")
    assert entry.endswith(f'Exec="{tmp_path}/100%% \\\\$mine/closecall-window" %f\n')
    subprocess.run([folder / "add-to-menu", "--remove"], env=environment, check=True, capture_output=True)
    assert not list(data.rglob("closecall.*"))


def test_programs_that_it_starts_get_the_users_own_libraries(monkeypatch):
    monkeypatch.setattr(os, "environ", {"LD_LIBRARY_PATH": "/app/_internal:/mine", "LD_LIBRARY_PATH_ORIG": "/mine"})
    launch.restore_library_path()
    assert os.environ["LD_LIBRARY_PATH"] == "/mine"


def test_a_package_with_no_licence_stops_the_build(tmp_path):
    title, text = notices._package(distribution("segno"))
    assert title.startswith("segno ") and "Redistribution" in text
    (tmp_path / "bare-1.dist-info").mkdir()
    (tmp_path / "bare-1.dist-info" / "METADATA").write_text("Name: bare\nVersion: 1\n")
    with pytest.raises(FileNotFoundError, match="bare has no licence"):
        notices._package(notices.Distribution.at(Path(tmp_path, "bare-1.dist-info")))
