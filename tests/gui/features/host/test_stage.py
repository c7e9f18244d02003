"""A class's scenes, a lesson and a saved round take the stage from each other."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from engine.files.loading import load
from tests.gui.driving import click, in_view
from tests.gui.features.host.posing import Room, until

LESSON = "01-moc-and-loc"
SCORES = {"tiers", "class_scores"}
SAVED_SCORES = {"tiers", "class_saved"}


@pytest.fixture
def closed(room):
    [seat] = room.join("Desk 1")
    room.go_to("15:47")
    room.call(seat.order, "1", "buy", "moc", 1_000)
    room.close()
    return room


@pytest.fixture
def saved_round(closed, save_to, tmp_path):
    path = save_to(tmp_path / "class.closecall")
    click(closed.window.panel("class_scores").save)
    until(path.exists)
    return path


def ticked_tabs(room):
    return [scene for scene, tab in room.desk.bar.tabs.items() if tab.isChecked()]


def open_question(window):
    window.controller.open(load(LESSON))
    window.features["lessons"].go_to(1)
    assert window.docks["tiers"].covered


def test_a_class_takes_the_stage_from_a_lesson(window):
    open_question(window)
    Room.host(window)
    QTest.keyClick(window, Qt.Key.Key_PageDown)
    assert in_view(window) == {"class_join", "class_people"}
    assert window.features["lessons"].attempt is None and not window.docks["tiers"].covered


def test_a_lesson_takes_it_from_the_scores_and_they_take_it_back(closed):
    window = closed.window
    open_question(window)
    assert {"lesson", "class_answers"} <= in_view(window) and ticked_tabs(closed) == []
    click(closed.desk.bar.tabs["scores"])
    assert in_view(window) == SCORES and ticked_tabs(closed) == ["scores"]
    assert not window.features["lessons"].on_stage and not window.docks["tiers"].covered


@pytest.mark.long
def test_the_list_of_lessons_takes_it_from_a_scene_in_the_full_screen(closed):
    window = closed.window
    window.use_layout("present")
    window.menus.actions["lesson.menu.list"].trigger()
    assert in_view(window) == {"lesson"} and ticked_tabs(closed) == []
    window.use_layout("present")
    assert in_view(window) == {"lesson"}


@pytest.mark.long
def test_a_scene_goes_into_the_full_screen_and_back_and_gives_way_to_another_layout(closed):
    window = closed.window
    for layout in ("present", "watch"):
        window.use_layout(layout)
        assert in_view(window) == SCORES
    window.use_layout("trade")
    assert "position" in in_view(window) and ticked_tabs(closed) == [] and window.stage.holder is None


def test_another_run_ends_a_scene(closed):
    closed.window.controller.open(load("demo"))
    assert {"ladder", "ticket"} <= in_view(closed.window) and ticked_tabs(closed) == []


def test_ending_a_class_leaves_its_lesson_on_the_stage(room):
    window = room.window
    click(room.desk.bar.lessons)
    open_question(window)
    window.features["host"].end()
    assert {"lesson", "lesson_book"} <= in_view(window) and window.docks["tiers"].covered


@pytest.mark.long
def test_a_saved_round_takes_it_from_a_scene_or_a_lesson_and_gives_it_to_either(closed, saved_round):
    window = closed.window
    window.controller.open(load(saved_round))
    until(lambda: in_view(window) == SAVED_SCORES)
    assert ticked_tabs(closed) == []
    open_question(window)
    until(lambda: "class_saved" not in window.docks)
    assert "lesson_book" in in_view(window) and window.docks["tiers"].covered
    window.controller.open(load(saved_round))
    until(lambda: in_view(window) == SAVED_SCORES)
    assert not window.docks["tiers"].covered
    click(closed.desk.bar.tabs["scores"])
    until(lambda: "class_saved" not in window.docks)
    assert in_view(window) == SCORES


def test_a_saved_round_gives_way_to_a_layout(closed, saved_round):
    window = closed.window
    window.controller.open(load(saved_round))
    until(lambda: in_view(window) == SAVED_SCORES)
    window.use_layout("trade")
    assert "position" in in_view(window) and window.stage.holder is None
