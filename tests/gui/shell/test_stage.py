"""The stage has one holder at a time. `features/host/test_stage.py` has its hand-overs with a class."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from engine.files.loading import load
from engine.words import say
from gui.panels.tiers import TiersPanel
from gui.shell.arrangement import across
from gui.shell.stage import Clicker, Covering, StageHolder
from tests.gui.driving import click, in_view

LESSON = "01-moc-and-loc"
WATCH = {"ladder", "message", "chart", "ticket", "blotter", "tiers"}


def covered(window):
    return {name for name, dock in window.docks.items() if dock.covered}


def press(window, key):
    window.activateWindow()
    QApplication.processEvents()
    QTest.keyClick(window, key)


class Presenter:
    """Shows one panel alone, covers the others, and notes what the stage tells it."""

    def __init__(self, window, dock):
        self.heard = []
        self.dock = dock
        clicker = Clicker(forward=lambda: self.heard.append("forward"), back=lambda: self.heard.append("back"))
        self.holder = StageHolder(window.stage, on_lost=lambda: self.heard.append("lost"), clicker=clicker)

    def move_stage(self):
        self.holder.arrange(across((self.dock, 1)))
        self.holder.point_at(self.dock)
        self.holder.cover(Covering("lesson.covered", spared=[self.dock]))

    def take_stage(self):
        self.holder.take()
        self.move_stage()


@pytest.fixture
def presenter(window):
    presenter = Presenter(window, window.first_screen.chart)
    presenter.take_stage()
    return presenter


@pytest.fixture
def asking(open_window):
    """A lesson at a question, with panels covered."""
    window = open_window(LESSON)
    click(window.panel("lesson").next)
    assert "curves" in covered(window)
    return window


def test_leaving_gives_back_the_users_own_arrangement_and_the_keys(window):
    window.first_screen.tiers.close()
    window.arranger.keep_as_users_own()
    presenter = Presenter(window, window.first_screen.chart)
    presenter.take_stage()
    assert in_view(window) == {"chart"} and covered(window) == set(window.docks) - {"chart"}
    press(window, Qt.Key.Key_PageDown)
    press(window, Qt.Key.Key_PageUp)
    presenter.holder.leave()
    press(window, Qt.Key.Key_PageDown)
    assert presenter.heard == ["forward", "back"]
    assert in_view(window) == WATCH - {"tiers"}
    assert (window.stage.holder, window.stage.pointed_at, covered(window)) == (None, None, set())


def test_taking_it_tells_the_last_holder_once_and_takes_its_covers_and_keys(window, presenter):
    successor = StageHolder(window.stage)
    successor.take()
    successor.take()
    press(window, Qt.Key.Key_PageDown)
    assert presenter.heard == ["lost"]
    assert window.stage.pointed_at is None and not covered(window)
    assert in_view(window) == {"chart"}  # the layout does not flash up between them


def test_a_holder_that_has_lost_it_cannot_move_it(window, presenter):
    successor = Presenter(window, window.first_screen.ladder)
    successor.take_stage()
    presenter.move_stage()
    presenter.holder.leave()
    press(window, Qt.Key.Key_PageDown)
    assert in_view(window) == {"ladder"} and "ladder" not in covered(window)
    assert window.stage.pointed_at is window.first_screen.ladder
    assert successor.heard == ["forward"]


def test_a_layout_takes_it_from_a_holder_that_does_not_follow_layouts(window, presenter):
    window.use_layout("watch")
    assert presenter.heard == ["lost"]
    assert in_view(window) == WATCH and not covered(window)


def test_its_covers_follow_the_language(window, presenter):
    window.set_language("fr")
    texts = [widget.accessibleName() for widget in window.first_screen.ladder.children() if widget.isWidgetType()]
    assert say("lesson.covered") in texts


def test_a_panel_that_it_points_at_can_be_removed(window):
    dock = window.add_panel("spare", "chart.title", TiersPanel)
    presenter = Presenter(window, dock)
    presenter.take_stage()
    window.remove_panel(dock)
    assert window.stage.pointed_at is None
    presenter.holder.leave()
    assert in_view(window) == WATCH


def test_any_holder_that_takes_it_from_a_lesson_ends_the_lesson(asking):
    Presenter(asking, asking.first_screen.curves).take_stage()
    assert asking.features["lessons"].attempt is None and asking.session.mode == "free"
    assert in_view(asking) == {"curves"} and "curves" not in covered(asking)


def test_a_lesson_takes_it_from_any_holder(window, presenter):
    window.controller.open(load(LESSON))
    assert presenter.heard == ["lost"] and {"lesson", "lesson_book"} <= in_view(window)


def test_opening_another_run_ends_a_lessons_turn(asking):
    asking.controller.open(load("demo"))
    assert asking.stage.holder is None and not covered(asking)
    assert {"lesson", "ladder", "ticket"} <= in_view(asking)


def test_a_lesson_keeps_its_covers_and_keys_in_another_layout_and_its_stage_comes_back(asking):
    step = in_view(asking)
    asking.use_layout("watch")
    assert {"lesson", "tiers"} <= in_view(asking) and "tiers" in covered(asking)
    asking.use_layout("teach")
    assert in_view(asking) == step
    asking.use_layout("watch")
    press(asking, Qt.Key.Key_PageDown)
    assert asking.features["lessons"].attempt.verdict.revealed and not covered(asking)


def test_the_tour_has_a_stage_of_its_own_and_the_lesson_keeps_this_one(asking):
    course = asking.features["lessons"]
    before = in_view(asking), covered(asking), course.attempt.place
    asking.services.start_tour()
    tour = asking.features["story"].telling
    tour.timer.stop()
    for _ in range(3):
        press(tour.window, Qt.Key.Key_PageDown)
    assert tour.place == 3 and tour.window.stage.pointed_at is tour.window.first_screen.chart
    tour.end()
    QApplication.processEvents()
    assert course.on_stage and course.attempt.verdict is None
    assert (in_view(asking), covered(asking), course.attempt.place) == before


def test_an_etfs_prices_do_not_push_in_when_a_holder_follows_the_layout(open_window):
    window = open_window("etf")
    chart_alone = across((window.first_screen.chart, 1))
    holder = StageHolder(window.stage, on_layout=lambda _: holder.arrange(chart_alone))
    holder.take()
    window.use_layout("trade")
    assert in_view(window) == {"chart"}
    holder.leave()
    window.use_layout("watch")
    assert "official" in in_view(window)
