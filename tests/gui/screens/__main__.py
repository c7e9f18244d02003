"""Walks through the window on a pretended screen, and prints what is clipped or overlaps.

python -m tests.gui.screens 1090x560 --scale 1.25 --lang fr --pictures FOLDER
"""

import argparse
import json
import os
import sys
import tempfile
from contextlib import chdir
from pathlib import Path

from PySide6.QtGui import QFont

from gui.app import application
from gui.theme import px
from tests.gui.screens.looking import faults
from tests.gui.screens.walks import WALKS, walk

TITLE_BAR = 32


def pretend(home, width, height, scale):
    """The screen has that room for a window, under its title bar."""
    screen = {"name": "laptop", "width": round(width * scale), "height": round((height + TITLE_BAR) * scale)}
    Path(home, "screen.json").write_text(json.dumps({"windowFrameMargins": False, "screens": [screen]}))
    os.environ.update(
        CLOSECALL_HOME=home, QT_QPA_PLATFORM="offscreen:configfile=screen.json", QT_SCALE_FACTOR=str(scale)
    )
    with chdir(home):  # a Windows path's colon would end the option
        return application()


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("size")
    parser.add_argument("--scale", type=float, default=1)
    parser.add_argument("--lang", choices=("en", "fr"), default="en")
    parser.add_argument("--walks", nargs="+", choices=WALKS, default=list(WALKS))
    parser.add_argument("--font")
    parser.add_argument("--pictures", type=Path)
    args, seen, sizes = parser.parse_args(), {}, []
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as home:
        app = pretend(home, *map(int, args.size.split("x")), args.scale)
        if args.font:
            app.setFont(QFont(args.font))
        for name, window in walk(args.lang, args.walks):
            seen[name] = faults(window)
            sizes.append(px(13))
            if args.pictures:
                args.pictures.mkdir(parents=True, exist_ok=True)
                window.grab().save(str(args.pictures / f"{name}.png"))
        ratio = app.primaryScreen().devicePixelRatio()
    found = {name: each for name, each in seen.items() if each}
    report = {"scale": ratio, "screens": len(seen), "least_type": min(sizes), "faults": found}
    print(json.dumps(report, indent=1, ensure_ascii=False))
    return bool(found)


if __name__ == "__main__":
    sys.stdout.reconfigure(encoding="utf-8")
    sys.exit(main())
