import multiprocessing
from dataclasses import replace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog

from engine.files.loading import load
from engine.model.times import at
from engine.simulation.run import Run
from engine.strategies.driver import DEFAULT_LATENCY
from engine.strategies.strategy import read_strategy
from engine.tasks.score import score
from tests.engine.tasks.markets import drive, simulated
from tests.gui.driving import click, pick, send, sit_exam, type_in

PATIENCE = 90_000


@pytest.fixture
def window(open_window):
    window = open_window(layout="trade")
    scenario = simulated()
    scenario = replace(scenario, markets={"T": replace(scenario.markets["T"], imbalance=60_000)})  # the call is dear
    window.controller.open(replace(window.session.loaded, scenario=scenario), Run(scenario))
    yield window
    window.close()


@pytest.fixture
def panel(window):
    return window.show_panel("rehearsal")


@pytest.fixture
def add_file(panel, tmp_path, monkeypatch):
    def add(source):
        path = tmp_path / "mine.py"
        path.write_text(source, encoding="utf-8")
        monkeypatch.setattr(QFileDialog, "getOpenFileNames", lambda *_: ([str(path)], ""))
        choose(panel.strategies.files_menu, "Choose")

    return add


def choose(menu, text):
    menu.aboutToShow.emit()
    next(action for action in menu.actions() if action.text().startswith(text)).trigger()


def rehearse(qtbot, panel, runs):
    type_in(panel.numbers.runs.input, runs)
    click(panel.start_button)
    assert panel.cancel_button.isVisible()
    qtbot.waitUntil(panel.start_button.isVisible, timeout=PATIENCE)


def go_live(qtbot, window, name):
    choose(window.panel("rehearsal").live_menu, name)
    qtbot.waitUntil(lambda: window.features["rehearse"].live.trading, timeout=PATIENCE)
    window.controller.clock.pause()


@pytest.mark.long
def test_a_batch_shows_its_verdict_and_failures_and_any_run_opens(qtbot, window, panel, add_file):
    click(panel.strategies.buttons["split"])
    add_file("def on_start(desk):\n    raise ValueError('<b>no</b>')")
    rehearse(qtbot, panel, "10")
    assert panel.verdict.text().startswith("twap wins")
    assert [(row.name, row.strong) for row in panel.results.costs.rows] == [("moc", False), ("twap", True)]
    assert [row.figures[0] for row in panel.results.fills.rows] == ["100.0", "100.0"]
    assert [row.name for row in panel.results.differences.rows] == ["twap over moc"]
    for page in panel.pages.buttons.values():
        click(page)
        assert not panel.grab().isNull()
    assert panel.pages.buttons["failures"].text() == "Failures (10)"
    assert panel.results.failures.texts()[2] == ["mine.py", "3", "Raised at line 2: ValueError: <b>no</b>"]
    pick(panel.against, "Against the close")
    assert panel.results.costs.rows[0].figures[0] == "0.0"

    click(panel.pages.buttons["runs"])
    panel.results.runs.selectRow(13)
    outcome = panel.results.runs.selected
    click(panel.open_button)
    assert (outcome.strategy, window.session.run.scenario.seed) == ("twap", 4)
    assert score(window.session.run) == outcome.score and not panel.elsewhere.isVisible()

    window.set_language("fr")
    panel = window.panel("rehearsal")
    assert panel.results.isVisible() and len(panel.results.runs.rows) == 20
    assert panel.numbers.runs.input.text() == "10" and len(panel.strategies.chosen) == 3
    window.controller.clock.seek(0)  # an exam ends at the close
    sit_exam(window)
    assert not panel.results.isVisible() and not panel.start_button.isEnabled()


def test_cancel_keeps_the_closes_already_played_and_enter_presses_both(qtbot, window, panel):
    type_in(panel.numbers.runs.input, "50,000")
    window.menus.actions["rehearsal.show"].trigger()
    qtbot.keyClick(window.focusWidget(), Qt.Key.Key_Return)
    qtbot.waitUntil(lambda: panel.progress.value() >= 3, timeout=PATIENCE)
    qtbot.keyClick(window.focusWidget(), Qt.Key.Key_Return)
    qtbot.waitUntil(panel.start_button.isVisible, timeout=PATIENCE)
    assert panel.about.text().startswith(f"Cancelled after {len(panel.results.runs.rows)} of 150,000 runs.")
    assert not multiprocessing.active_children()


def test_what_is_wrong_is_said_in_the_panel(panel, add_file):
    type_in(panel.numbers.runs.input, "0")
    click(panel.start_button)
    assert panel.problem.text() == "Closes: type a number from 1 to 1,000,000."
    type_in(panel.numbers.runs.input, "5")
    panel.strategies.choose(())
    click(panel.start_button)
    assert panel.problem.text() == "Choose at least one strategy."
    add_file("\ndef (")
    click(panel.start_button)
    assert "mine.py, line 2" in panel.problem.text() and panel.start_button.isVisible()


def test_a_live_strategy_trades_as_in_a_batch_through_rewind_and_restart(qtbot, window, panel):
    controller, journal = window.controller, []
    window.session.command_listeners.append(journal.append)
    expected = drive(simulated(), read_strategy("split"), DEFAULT_LATENCY).run.commands
    go_live(qtbot, window, "split")
    for _ in range(40):
        controller.clock.advance(0.7)
    for time in ("15:55", "15:48", "16:00"):
        controller.clock.seek(at(time))
    assert window.session.run.commands == tuple(journal) == expected
    controller.restart()
    controller.clock.seek(at("15:55"))
    controller.clock.seek(at("15:47"))
    send(window, "buy", "market", "1000")
    controller.clock.seek(at("16:00"))
    assert score(window.session.run).done == 6_000
    assert window.show_panel("rehearsal").live_name.text() == "● split"
    controller.open(load("etf"))
    assert not window.features["rehearse"].live.trading and panel.live_button.isVisible()
    assert not multiprocessing.active_children()


def test_a_live_fault_pauses_the_clock_and_names_its_line(qtbot, window, panel, add_file):
    add_file("def on_start(desk):\n    desk.to_close('buy', 100)\ndef on_message(desk, message):\n    1 / 0")
    go_live(qtbot, window, "mine.py")
    window.controller.clock.seek(at("15:59"))
    assert (window.controller.clock.time, len(window.controller.shown.view.orders)) == (at("15:50"), 1)
    assert "mine.py stopped at 15:50:00, and its open orders stay. Raised at line 4" in window.notices.texts()[-1]
    window.controller.clock.seek(at("16:00"))
    assert score(window.session.run).done == 100


def test_with_no_task_the_panel_asks_for_one(qtbot, window, panel):
    assert not panel.numbers.qty.isVisible()
    window.controller.open(window.session.loaded, Run(replace(simulated(), task=None)))
    pick(panel.numbers.side.input, "Sell")
    type_in(panel.numbers.qty.input, "2k")
    go_live(qtbot, window, "moc")
    window.controller.clock.seek(at("15:46"))
    click(panel.stop_button)
    assert [(each.side, each.qty) for each in window.session.run.commands] == [("sell", 2_000)]
    assert not window.features["rehearse"].live.trading
