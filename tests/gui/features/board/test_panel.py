from dataclasses import replace

import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtTest import QTest

from engine.analysis.listings import Listing, Listings
from engine.analysis.viewer import TRADER_VIEW
from engine.model.prices import dollars
from engine.model.times import at
from engine.simulation.real_day import PublishedImbalance, real_day_scenario
from engine.simulation.run import Run
from tests.engine.simulation.test_real_day import invented_rows
from tests.gui.driving import click, pick, type_in

ROWS = [
    *invented_rows(6),
    PublishedImbalance("<b>X", "sell", 150, dollars("2.005")),
    PublishedImbalance("BIG", "buy", 5_000_000_000, dollars("100.00")),
]


@pytest.fixture
def board_at(window, qtbot):
    original = window.session.loaded
    window.controller.open(replace(original, scenario=real_day_scenario("list", ROWS)))

    def settled(time):
        window.controller.clock.seek(at(time))
        board = window.panel("board")
        qtbot.waitUntil(lambda: "updating" not in board.caption.text() and not board.listings.busy, timeout=30_000)
        return board

    return settled


def test_it_opens_for_many_symbols_with_the_largest_first(window, board_at):
    window.controller.shown.set_trainer(False)
    rows = board_at("15:40:01").table.texts()
    assert window.docks["board"].in_view
    assert rows[0] == ["BIG", "Buy", "5,000,000,000", "500,000,000,000", "100.00", "", "", "", "Published"]
    assert rows[-1][:5] == ["<b>X", "Sell", "150", "301", "2.005"]
    window.controller.open(replace(window.session.loaded, scenario=real_day_scenario("list", ROWS[:1])))
    assert window.docks["board"].isHidden()


def test_the_trader_view_shows_only_what_is_published(window, board_at):
    board = board_at("15:39")
    assert any(row[5] for row in board.table.texts())
    window.controller.shown.set_trainer(False)
    assert not any(any(row[1:8]) for row in board.table.texts())
    assert not any(any(row[1:8]) for row in board_at("15:39:59").table.texts())
    assert all(row[7] for row in board_at("16:10").table.texts())
    window.controller.clock.seek(at("15:59"))
    assert not any(row[7] for row in board.table.texts())


def test_it_filters_and_a_click_or_enter_chooses_the_symbol(window, board_at):
    board = board_at("15:41")
    pick(board.filter, "Sell side")
    assert {row[0] for row in board.table.texts()} == {row.symbol for row in ROWS if row.side == "sell"}
    table = board.table
    click(table.viewport(), QPointF(table.visualRect(table.model().index(len(table.rows) - 1, 0)).center()))
    assert window.controller.shown.symbol == "<b>X"
    pick(board.filter, "All")
    type_in(board.search, "bi s3")
    assert [row[0] for row in table.texts()] == ["BIG", "S3"]
    QTest.keyClick(board.search, Qt.Key.Key_Return)
    assert window.controller.shown.symbol == table.selected.symbol == "BIG"
    window.set_language("fr")
    assert [row[0] for row in board_at("15:41").table.texts()] == ["BIG", "S3"]


def test_working_in_slices_shows_the_same_day_and_leaves_the_run_alone():
    scenario = real_day_scenario("list", ROWS[:3])
    run, whole = Run(scenario), Run(scenario)
    listings = Listings(run, TRADER_VIEW, map(Listing, run.symbols))
    for time in ("16:10", "15:50"):
        run.seek(at(time))
        whole.seek(at(time))
        listings.follow(TRADER_VIEW)
        slices = 0
        while listings.busy:
            listings.work(0, watched="")
            slices += 1
            assert run.time == at(time)
        assert slices >= 3 * 15
        assert [(r.message, r.close) for r in listings.rows.values()] == [
            (whole.view(symbol).message, whole.view(symbol).close) for symbol in whole.symbols
        ]
