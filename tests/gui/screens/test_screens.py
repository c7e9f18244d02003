"""Nothing is clipped or overlaps on the laptops that people have. A screen and its scale take a process each."""

import json
import subprocess
import sys
from pathlib import Path

import pytest
from PySide6.QtCore import QRectF

from gui.theme import font
from gui.widgets.basics import LEFT
from tests.gui.screens import looking
from tests.gui.screens.walks import settle

# The room that a window has there, in points.
ROOM = {1: "1366x697", 1.25: "1090x560", 1.5: "1280x650", 2: "1440x830"}


def look(scale, language, *walks):
    command = [sys.executable, "-m", "tests.gui.screens", ROOM[scale], "--scale", str(scale), "--lang", language]
    root = Path(__file__).parents[3]
    done = subprocess.run([*command, "--walks", *walks], cwd=root, capture_output=True, encoding="utf-8", timeout=900)
    assert "Traceback" not in done.stderr, done.stderr
    report = json.loads(done.stdout)
    assert done.returncode == bool(report["faults"])
    assert report["scale"] == scale and report["screens"] > 10
    return report


@pytest.mark.parametrize("language", ["en", "fr"])
@pytest.mark.parametrize("scale", ROOM)
@pytest.mark.long
def test_every_layout_is_whole(scale, language):
    report = look(scale, language, "layouts")
    assert report["faults"] == {}
    assert report["least_type"] >= 12


@pytest.mark.parametrize("walks", ["docks", "scenarios tasks dialogs", "lessons tour", "hosting"])
@pytest.mark.long
def test_all_else_is_whole_on_the_smallest_screen_in_the_longer_language(walks):
    report = look(1.25, "fr", *walks.split())
    assert report["faults"] == {}
    assert report["least_type"] >= 11


def squeeze_a_figure(window):
    window.panel("message").fields["near"].value.setFixedWidth(12)


def flatten_a_note(window):
    window.panel("ticket").note.setFixedHeight(4)


def narrow_a_button(window):
    window.panel("ticket").send_button.setFixedWidth(30)


def widen_the_pickers(window):
    window.scenario_bar.restart.setMinimumWidth(1_400)


def misplace_a_button(window):
    window.header.layout().setEnabled(False)
    window.header.language.move(window.header.banner.pos())


def paint_over_a_figure(window):
    bars = window.panel("tiers").bars
    draw = bars.draw
    bars.draw = lambda painter: (draw(painter), painter.drawText(bars.row_of(1).adjusted(30, 0, 0, 0), LEFT, "Over"))


def paint_in_too_small_a_box(window):
    window.panel("message").picture.draw = lambda painter: painter.drawText(QRectF(0, 0, 9, 19), LEFT, "Paired")


def enlarge_a_plots_labels(window):
    curves = window.show_panel("curves")
    settle(window)
    for label in curves.labels.values():
        label.setFont(font(140))


@pytest.mark.parametrize(
    ("spoil", "complaint"),
    [
        (squeeze_a_figure, "message/_Value: “42."),
        (flatten_a_note, "ticket/Label: “"),
        (narrow_a_button, "ticket/EnterButton: “Buy"),
        (widen_the_pickers, "some menus are folded away"),
        (misplace_a_button, "Banner overlaps EnterButton"),
        (paint_over_a_figure, "overlaps “Over”"),
        (paint_in_too_small_a_box, "“Paired” is clipped"),
        (enlarge_a_plots_labels, "curves/_Area: “"),
    ],
)
def test_each_kind_of_fault_is_seen(open_window, spoil, complaint):
    window = open_window("demo", "15:53")
    settle(window)
    assert not any(complaint in each for each in looking.faults(window))
    spoil(window)
    settle(window)
    assert any(complaint in each for each in looking.faults(window))
