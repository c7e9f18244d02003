import multiprocessing
from dataclasses import replace
from fractions import Fraction

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog
from python_calamine import CalamineWorkbook

from engine.files.loading import load
from engine.model.times import at
from engine.simulation.run import Run
from engine.strategies.driver import DEFAULT_LATENCY
from engine.strategies.strategy import read_strategy
from engine.tasks.score import score
from tests.engine.tasks.markets import drive, scripted, simulated
from tests.gui.driving import click, pick, send, sit_exam, type_in
from tests.gui.screens.looking import painted

PATIENCE = 90_000


@pytest.fixture
def window(open_window):
    window = open_window(layout="trade")
    scenario = simulated()
    dear_call = replace(scenario.markets["T"], imbalance=60_000, premium=Fraction(4))
    scenario = replace(scenario, markets={"T": dear_call})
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


@pytest.fixture
def scripted_panel(window):
    window.controller.open(replace(window.session.loaded, scenario=scripted()), Run(scripted()))
    return window.show_panel("rehearsal")


def on_offer(panel):
    picker = panel.vary.first.name.input
    return [picker.itemText(place) for place in range(picker.count())]


def test_it_offers_the_chosen_strategies_constants_and_refuses_bad_values(panel, add_file):
    assert on_offer(panel) == ["Nothing", "LAST_SECONDS", "EVERY", "IN_CALL", "Size"]
    pick(panel.vary.first.name.input, "IN_CALL")
    assert panel.vary.first.values.input.text() == "0, 25, 50, 75, 100"
    type_in(panel.vary.first.values.input, "0, half")
    click(panel.start_button)
    assert panel.problem.text() == "IN_CALL is a number, and half is not."
    click(panel.strategies.buttons["split"])
    add_file("raise SystemExit\nWAIT = '15:55'")
    assert on_offer(panel) == ["Nothing", "LAST_SECONDS", "EVERY", "WAIT", "Size"]
    assert not panel.vary.first.values.isVisible() and panel.vary.read() == {}


def test_a_sweep_is_drawn_and_told_and_a_run_opens_with_its_setting(qtbot, window, scripted_panel):
    panel = scripted_panel
    click(panel.strategies.buttons["twap"])
    pick(panel.vary.first.name.input, "IN_CALL")
    type_in(panel.vary.first.values.input, "100, 0, 5")
    rehearse(qtbot, panel, "10")
    chart = panel.results.sweep
    assert chart.isVisible()
    assert panel.verdict.text() == "split is best with IN_CALL=0, at 55.0 bps, but IN_CALL=5 cannot be told from it."
    assert {"Cost, bps", "Risk, bps", "by IN_CALL", "0", "5", "100", "55.0", "100.0", "moc"} <= set(painted(chart))
    assert "split: cost 100.0 (100.0 to 100.0), risk 0.0 (0.0 to 0.0), clearly worse" in chart.column_text(2)

    width = panel.width()
    click(panel.enlarge_button)
    qtbot.waitUntil(lambda: panel.width() > width)
    assert not window.docks["ladder"].isVisible()
    window.set_language("fr")
    panel = window.panel("rehearsal")
    assert panel.results.sweep.isVisible() and panel.vary.read() == {"IN_CALL": "100, 0, 5"}
    assert panel.enlarge_button.text() == "Réduire"

    click(panel.pages.buttons["runs"])
    panel.results.runs.selectRow(10)
    assert panel.results.runs.texts()[10][:3] == ["split", "100", "1"]
    click(panel.open_button)
    assert [(order.type, order.qty) for order in window.session.run.commands] == [("moc", 1_000)]
    assert window.docks["ladder"].isVisible()


def test_sizes_causes_and_a_negative_size_are_shown(qtbot, window, scripted_panel, add_file):
    panel = scripted_panel
    panel.strategies.choose(("moc",))
    add_file("def on_start(desk):\n    desk.take('buy', -100)")
    pick(panel.vary.first.name.input, "Size")
    type_in(panel.vary.first.values.input, "500, 2k")
    rehearse(qtbot, panel, "10")
    assert panel.verdict.text() == "moc wins at 500 / 2,000 shares. Over a fifth left undone at some sizes: mine.py."
    assert panel.warning.isVisible() and panel.warning.text().startswith("mine.py, line 2: a negative size")

    click(panel.pages.buttons["causes"])
    click(panel.results.causes.ask_button)
    qtbot.waitUntil(panel.results.causes.chart.isVisible, timeout=PATIENCE)
    idle = panel.results.causes.chart.rows[1]
    assert (idle.name, idle.figures) == ("mine.py 500 (unfinished)", ("0.0", "0.0", "100.0", "50.5", "150.5"))

    click(panel.pages.buttons["runs"])
    panel.results.runs.selectRow(10)
    click(panel.open_button)
    assert window.session.run.scenario.task.qty == score(window.session.run).done == 2_000


def test_two_things_are_varied_drawn_and_exported(qtbot, window, scripted_panel, tmp_path, monkeypatch):
    panel = scripted_panel
    panel.strategies.choose(("split",))
    second = panel.vary.second
    assert not second.isVisible()
    pick(panel.vary.first.name.input, "IN_CALL")
    type_in(panel.vary.first.values.input, "0, 100")
    click(panel.vary.add_button)
    assert second.isVisible() and second.name.input.findText("IN_CALL") == -1
    pick(second.name.input, "Size")
    type_in(second.values.input, "1k, 2k")
    rehearse(qtbot, panel, "10")
    assert panel.enlarge_button.text() == "Shrink"
    qtbot.waitUntil(lambda: {"by IN_CALL", "1k", "2k", "55.0", "100.0"} <= set(painted(panel.results.sweep)))
    headlines = set()
    for page in ("sweep", "causes", "runs"):
        click(panel.pages.buttons[page])
        headlines.add(panel.verdict.text())
    assert len(headlines) == 1
    assert [column.title for column in panel.results.runs.columns[:3]] == ["Strategy", "IN_CALL", "Size"]

    monkeypatch.setattr("gui.widgets.exporting.ask_where", lambda *_, **__: tmp_path / "runs.xlsx")
    click(panel.export_button)
    with CalamineWorkbook.from_path(tmp_path / "runs.xlsx") as book:
        assert book.sheet_names == ["Runs", "Summary", "Verdict"]
        titles, *rows = book.get_sheet_by_name("Runs").to_python()
    assert (titles[:4], len(rows)) == (["strategy", "IN_CALL", "qty", "seed"], 40)

    window.set_language("fr")
    assert window.panel("rehearsal").vary.read() == {"IN_CALL": "0, 100", "qty": "1k, 2k"}


def test_doubtful_sizes_are_warned_of_at_once_while_the_old_results_are_dimmed(qtbot, scripted_panel):
    panel = scripted_panel
    panel.strategies.choose(("moc",))
    rehearse(qtbot, panel, "1")
    assert panel.results.costs.rows[0].figures[1] == "—"
    pick(panel.vary.first.name.input, "Size")
    type_in(panel.vary.first.values.input, "112,500")
    click(panel.start_button)
    assert panel.dimming.isEnabled() and "write 112500" in panel.problem.text()
    qtbot.waitUntil(panel.start_button.isVisible, timeout=PATIENCE)
    assert not panel.dimming.isEnabled() and not panel.problem.isVisible()
    assert "write 112500" in panel.warning.text()
    assert "Risk needs two closes or more." in painted(panel.results.sweep)


def test_closing_the_enlarged_panel_brings_the_layout_back(qtbot, window, panel):
    window.features["rehearse"].enlarger.toggle()
    window.docks["rehearsal"].close()
    qtbot.waitUntil(window.docks["ladder"].isVisible)


def test_a_live_strategy_warns_once_of_a_negative_size(qtbot, window, panel, add_file):
    add_file("def on_time(desk):\n    desk.to_close('buy', -100)")
    go_live(qtbot, window, "mine.py")
    for time in ("15:46", "15:47"):
        window.controller.clock.seek(at(time))
    assert sum("mine.py, line 2: a negative size" in text for text in window.notices.texts()) == 1
