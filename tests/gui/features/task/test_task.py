from dataclasses import replace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from engine.files.loading import ScenarioOptions, load
from engine.files.saved.runs import SavedRun, save_run, write_saved_run
from engine.model.commands import NewOrder
from engine.model.prices import dollars
from engine.model.times import at
from engine.simulation.run import Run
from engine.simulation.scenario import Shock
from engine.tasks.exams import exam_seed
from engine.words import formats
from gui.features.task.exam_dialog import ExamDialog
from gui.panels.auction_view import AuctionView
from gui.theme import theme
from tests.engine.tasks.markets import scripted
from tests.engine.tasks.markets import send as send_at
from tests.gui.driving import blotter, click, send, type_in
from tests.gui.screens.looking import recording


def values(panel):
    return {name: figure.value.text() for name, figure in panel.figures.items()}


def test_position_cost_and_profit_follow_the_fills(small):
    window = small(layout="trade")
    send(window, "buy", "market", "300")
    send(window, "buy", "moc", "200")
    assert values(window.panel("position")) == {
        "shares": "Long 300",
        "average": "10.02",
        "profit": "−$3.00",
        "working": "200",
    }


def test_the_task_is_scored_beside_the_strategies(open_window, qtbot):
    window = open_window(layout="trade")
    click(window.panel("position").start)
    window.controller.clock.pause()
    assert not window.controller.shown.trainer
    send(window, "buy", "moc", "30,000")
    window.controller.clock.seek(at("16:00"))
    card, close = window.panel("scorecard"), window.controller.shown.view.close.price
    assert window.docks["scorecard"].in_view
    assert window.panel("position").progress.text() == "30,000 of 40,000 done"
    assert values(card)["close_bps"] == "+12.5"  # a quarter left undone, at 50 basis points
    qtbot.waitUntil(lambda: len(card.table.rows) > 1, timeout=120_000)
    without = load("demo").start_run()
    without.finish()
    assert without.view().close.price < close
    assert f"the close would have been {formats.price(without.view().close.price)}" in card.notes.text()
    assert f"the 30,000 shares done are worth {formats.amount(30_000 * close)}." in card.notes.text()
    assert "Impact cost" in card.split.parts and card.figures["impact"].title.text() == "Effect on close, bps"
    assert "You" in [row[1] for row in card.table.texts()]


def played(open_window, folder, scenario, *orders):
    """Returns a window on the close of a run with those orders."""
    run = Run(scenario)
    for order in orders:
        send_at(run, "15:45", *order)
    run.finish()
    save_run(folder / "played.closecall", run)
    window = open_window(folder / "played.closecall", layout="trade")
    window.controller.clock.seek(at("16:00"))
    return window


def test_beating_arrival_shows_a_saving_though_the_close_was_better_still(open_window, tmp_path):
    # It sells at 10.05 against an arrival price of 10.00, and the close is 10.10.
    scenario = scripted("sell")
    lift = NewOrder(at("15:46"), "T", "lift", "buy", "limit", 1_500, dollars("10.05"))
    scenario = replace(scenario, script=[*scenario.script, lift])
    window = played(open_window, tmp_path, scenario, ("sell", "limit", 1_000, "10.05"))
    card = window.show_panel("scorecard")
    assert (values(card)["arrival_bps"], values(card)["cost"]) == ("−50.0", "−$50.00")
    assert card.figures["cost"].isVisible() and not card.figures["profit"].isVisible()
    dollars_figure = window.show_panel("position").figures["profit"]
    assert (dollars_figure.title.text(), dollars_figure.value.text()) == ("Cost vs arrival", "−$50.00")
    assert dollars_figure.value.palette().windowText().color().name() == theme().filled.lower()


def test_the_scorecard_puts_an_unfinished_run_after_dearer_ones_and_says_why(open_window, tmp_path, qtbot):
    window = played(open_window, tmp_path, scripted(unfilled_bps=0), ("buy", "market", 500))
    card = window.show_panel("scorecard")
    qtbot.waitUntil(lambda: len(card.table.rows) > 1, timeout=60_000)
    assert card.remarks.text().startswith("50.0% left undone, over a fifth")
    click(card.enlarge_button)
    qtbot.waitUntil(lambda: card.table.columns[-1].title == "Note")
    rows = card.table.texts()
    own = [row[1] for row in rows].index("You")
    assert rows[own][-1] == "50.0% undone: cannot win."
    assert "100.0" in [row[3] for row in rows[:own]] and rows[own][3] == "55.0"
    assert all("cannot win" in row[-1] for row in rows[own:])


@pytest.mark.parametrize(
    ("language", "place", "cost"), [("en", "Your place: ", "Cost vs arrival"), ("fr", "Votre rang", "Coût (départ)")]
)
def test_my_row_and_place_are_in_sight_and_enlarging_shows_all(open_window, tmp_path, qtbot, language, place, cost):
    window = played(open_window, tmp_path, scripted(), ("buy", "market", 100))
    window.resize(1366, 730)
    window.set_language(language)
    card = window.show_panel("scorecard")
    table = card.table
    qtbot.waitUntil(lambda: len(table.rows) > 1, timeout=60_000)
    own = next(number for number, line in enumerate(table.rows) if line.is_own)
    qtbot.waitUntil(lambda: table.viewport().rect().contains(table.visualRect(table.model().index(own, 1))))
    assert card.place.text().startswith(place) and f" {table.texts()[own][0]} " in card.place.text()
    assert not table.horizontalScrollBar().maximum()
    assert card.figures["cost"].title.text() == table.columns[-1].title == cost
    click(card.enlarge_button)
    qtbot.waitUntil(lambda: table.shows_all and table.columns[-1].title == "Note")
    assert not window.docks["ticket"].in_view
    click(card.enlarge_button)
    qtbot.waitUntil(lambda: window.docks["ticket"].in_view)


def test_the_ticket_drops_to_what_is_left_and_warns_of_an_excess_that_it_still_sends(open_window, tmp_path):
    save_run(tmp_path / "task.closecall", Run(scripted(max_order=400)))
    window = open_window(tmp_path / "task.closecall", layout="trade")
    click(window.panel("position").start)
    window.controller.clock.pause()
    ticket = window.panel("ticket")
    click(ticket.send_button)
    assert (ticket.send_button.text(), ticket.note.text()) == ("Buy 400 MOC", "U1 accepted.")
    click(ticket.send_button)
    assert (ticket.send_button.text(), ticket.note.text()) == ("Buy 200 MOC", "U2 accepted.")
    click(ticket.send_button)
    assert ticket.note.text() == "U3 accepted. Another such order would go 200 shares beyond your task."
    type_in(ticket.qty, "100")
    assert ticket.note.text().startswith("With your open orders, this would go 100 shares beyond your task.")
    click(ticket.side.buttons["sell"])
    assert "beyond your task" not in ticket.note.text()
    click(ticket.side.buttons["buy"])
    click(ticket.send_button)
    window.controller.clock.seek(at("16:00"))
    progress = window.show_panel("position").progress
    assert progress.text() == "1,100 of 1,000: 100 too many" and progress.property("faulty")


def test_the_calls_tag_gives_the_sum_of_my_orders(open_window, tmp_path):
    window = played(open_window, tmp_path, scripted(), *[("buy", "moc", qty) for qty in (300, 300, 300, 100)])
    assert [text for text in closing_book_words(window) if text.startswith("you")] == ["you 1,000"]


@pytest.mark.parametrize("height", [100, 112, 130])
def test_the_sentence_on_my_fill_is_cut_short_rather_than_lost(open_window, tmp_path, height):
    window = played(open_window, tmp_path, scripted(), ("buy", "moc", 1_000))
    view = window.show_panel("message").findChild(AuctionView)
    view.setFixedSize(500, height)
    view.show_result(view.result, ["Mine " + "and so on " * 60])
    written = closing_book_words(window)
    assert any(text.startswith("Mine") for text in written) and any(text.endswith("…") for text in written)


def closing_book_words(window):
    texts = []
    with recording(texts):
        window.show_panel("message").findChild(AuctionView).grab()
    return [text for text, _, _ in texts]


def test_hotkeys_fill_send_and_cancel(small):
    window = small(layout="trade")
    for name in ("trade.sell", "trade.type.loc"):
        window.menus.actions[name].trigger()
    ticket = window.panel("ticket")
    QTest.keyClicks(ticket.qty, "700")
    QTest.keyClick(ticket.qty, Qt.Key.Key_Return)
    window.menus.actions["trade.cancel_all"].trigger()
    assert blotter(window)[0][2:] == ["Sell", "LOC", "700", "10.01", "Cancelled"]


def test_a_warning_comes_before_each_cut_off(small):
    window = small(layout="trade")
    window.controller.clock.set_speed(1)
    for time, warning in (("15:49:00", []), ("15:49:40", ["15:50"]), ("15:55:40", ["15:56"]), ("15:59:45", ["16:00"])):
        window.controller.clock.seek(at(time))
        assert [
            at for at in ("15:50", "15:56", "16:00") if any(at in text for text in window.notices.texts())
        ] == warning


def test_an_exam_locks_the_view_the_past_and_the_seed_until_the_close(window):
    controller = window.controller
    window.menus.actions["trade.exam.start"].trigger()
    dialog = window.findChild(ExamDialog)
    type_in(dialog.name, "Desk 4")
    type_in(dialog.code, "Maple")
    click(dialog.begin)
    controller.clock.pause()
    controller.clock.seek(at("15:52"))
    click(window.header.view.buttons["trainer"])
    QTest.keyClick(window.header.timeline, Qt.Key.Key_Home)
    window.menus.actions["window.action.restart"].trigger()
    assert (controller.shown.trainer, window.header.banner.clock, window.scenario_bar.unusual.text()) == (
        False,
        "15:52:00",
        "",
    )
    assert controller.commands.send(Shock(0, "MAPL", "news", 5)) is None
    controller.clock.seek(at("16:00"))
    assert window.scenario_bar.unusual.text() == f"seed {exam_seed(' maple')}"
    assert (window.session.trader, window.session.counts_as_exam) == ("Desk 4", True)
    send(window, "buy", "moc", "100", time="15:46")
    assert not window.session.counts_as_exam


@pytest.mark.long
def test_a_class_is_ranked_by_replay_and_strays_are_listed_apart(window, tmp_path, qtbot):
    def sit(name, qty, seed=None):
        run = load("demo", ScenarioOptions(seed=seed)).start_run()
        run.send(run.new_order("buy", "moc", qty, broker="07"))
        save_run(tmp_path / f"{name}.closecall", run, trader=name, exam=True)
        return run

    sit("half", 20_000)
    honest = sit("whole", 40_000)
    sit("elsewhere", 40_000, seed=8)
    edited = replace(honest.make_recording(), freeze_at=at("15:56:59"))
    write_saved_run(tmp_path / "edited.closecall", SavedRun(honest.scenario, honest.commands, edited))
    (tmp_path / "torn.closecall").write_bytes(b"Close Call")
    panel = window.show_panel("ranking")
    panel.rank(tmp_path)
    qtbot.waitUntil(lambda: bool(panel.table.rows), timeout=120_000)
    assert [(row[0], row[1], row[4]) for row in panel.table.texts()] == [("1", "whole", "0.0"), ("2", "◐ half", "25.0")]
    apart = {row[0]: row[2] for row in panel.apart.texts()}
    assert apart["elsewhere.closecall"] == "Another market: demo, seed 8, 2021 rules."
    assert "edited" in apart["edited.closecall"]
    assert "torn.closecall" in apart


def test_the_ranking_marks_a_flagged_run_and_gives_no_place_for_doing_nothing(window, qtbot, tmp_path):
    plays = {"washed": [("buy", 1_100), ("sell", 100)], "idle": [], "half": [("buy", 500)]}
    plays["whole"] = [("buy", 1_000)]
    for name, orders in plays.items():
        run = Run(scripted())
        for side, qty in orders:
            run.send(run.new_order(side, "moc", qty))
        save_run(tmp_path / f"{name}.closecall", run, trader=name, exam=True)
    panel = window.show_panel("ranking")
    panel.rank(tmp_path)
    qtbot.waitUntil(lambda: bool(panel.table.rows), timeout=60_000)
    whole, half, washed, idle = rows = panel.table.texts()
    assert [list(row[:2]) for row in rows] == [["1", "whole"], ["2", "◐ half"], ["3", "⚑ washed"], ["", "idle"]]
    assert half[-1].startswith("Exam. 50.0% left undone, over a fifth") and whole[-2] == "$100.00"
    assert washed[-1].startswith("Exam. Wash trade") and idle[-1] == "Exam. No trade, so no place."
    assert not panel.apart.isVisible()


def test_the_ranking_calls_a_folder_empty_only_once_it_has_read_it(window, qtbot, tmp_path):
    panel = window.show_panel("ranking")
    panel.rank(tmp_path)
    assert panel.table.empty == "Replaying the saved runs…"
    qtbot.waitUntil(lambda: panel.table.empty.startswith("No saved run"))


def test_a_narrow_ranking_gives_the_selected_note_in_full_under_the_table(open_window, qtbot, tmp_path):
    for name, qty in (("whole", 1_000), ("most", 800)):
        run = Run(scripted())
        run.send(run.new_order("buy", "moc", qty))
        save_run(tmp_path / f"{name}.closecall", run, trader=name)
    window = open_window(size=(1366, 768))
    panel = window.show_panel("ranking")
    panel.rank(tmp_path)
    qtbot.waitUntil(lambda: bool(panel.table.rows), timeout=60_000)
    notes = len(panel.table.columns) - 1
    assert panel.table.isColumnHidden(notes) and panel.note.text() == "whole: Practice, not an exam."
    panel.table.selectRow(1)
    assert panel.note.text() == "most: Practice, not an exam."
    window.resize(2200, 900)
    qtbot.waitUntil(lambda: not panel.table.isColumnHidden(notes))


def test_the_ticket_starts_with_the_tasks_side_and_size(open_window):
    window = open_window()
    window.menus.actions["trade.start"].trigger()
    assert window.panel("ticket").send_button.text() == "Buy 40,000 MOC"
