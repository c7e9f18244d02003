import datetime
from dataclasses import replace

import pytest
from python_calamine import CalamineWorkbook

from engine.files.atomic import SaveError
from engine.files.event_json import event_fields
from engine.files.loading import ScenarioOptions, load
from engine.files.orders.writing import write_day, write_orders
from engine.files.tables.export import table_text, write_table
from engine.model.prices import dollars
from engine.model.times import at
from engine.simulation.run import Run
from engine.simulation.scenario import Shock
from engine.words import LANGUAGES, speaking
from tests.engine.files.order_samples import EVERY_COLUMN, loaded

HEADINGS = [("Broker", "text"), ("Shares", "qty"), ("Price", "price"), ("Time", "time")]
ROWS = [["=1+1", 5_000_000_000, dollars("10.05"), at("15:50")], ["007", None, None, None], ["<b>é</b>", 1, None, None]]


def test_csv_follows_the_language_and_keeps_text_as_text(tmp_path):
    path = tmp_path / "table.csv"
    write_table(path, HEADINGS, ROWS)
    assert path.read_text("utf-8").splitlines() == [
        "\ufeffBroker,Shares,Price,Time", '"=""=1+1""",5000000000,10.05,15:50:00', '"=""007""",,,', "<b>é</b>,1,,",
    ]  # fmt: skip
    with speaking("fr"):
        write_table(path, HEADINGS, ROWS)
        assert table_text(HEADINGS, ROWS).splitlines()[1].endswith("\t5000000000\t10,05\t15:50:00")
    assert path.read_text("utf-8").splitlines()[1].endswith(";5000000000;10,05;15:50:00")


def test_another_reader_finds_typed_cells_in_a_workbook(tmp_path):
    write_table(tmp_path / "table.xlsx", HEADINGS, ROWS)
    with CalamineWorkbook.from_path(tmp_path / "table.xlsx") as book:
        assert book.get_sheet_by_index(0).to_python()[1:] == [
            ["=1+1", 5e9, 10.05, datetime.time(15, 50)], ["007", "", "", ""], ["<b>é</b>", 1, "", ""],
        ]  # fmt: skip


@pytest.mark.parametrize("language", LANGUAGES)
@pytest.mark.parametrize("suffix", [".csv", ".tsv", ".xlsx"])
def test_orders_read_back_the_same(tmp_path, language, suffix):
    commands = loaded(tmp_path, EVERY_COLUMN).scenario.script
    with speaking(language):
        write_orders(tmp_path / f"out{suffix}", commands)
    assert load(tmp_path / f"out{suffix}").scenario.script == commands


def events(run):
    run.finish()
    return list(map(event_fields, run.events()))


@pytest.mark.parametrize(
    ("name", "options", "suffix"),
    [
        ("hidden", ScenarioOptions(rules="2024", allocation="literal", seed=2**62, board_lot=50), ".xlsx"),
        ("etf", ScenarioOptions(), ".csv"),
    ],
)
def test_a_day_reads_back_with_no_options(tmp_path, name, options, suffix):
    scenario = load(name, options).scenario
    quiet = {symbol: replace(market, activity=market.activity / 8) for symbol, market in scenario.markets.items()}
    overrides = {**scenario.overrides, "message_interval": at("00:00:30"), "extension_until": at("16:12")}
    run = Run(replace(scenario, markets=quiet, overrides=overrides, freeze_at=at("15:56:50")))
    run.seek(at("15:56:05"))
    run.send(Shock(0, run.symbols[0], "freeze"))
    run.send(run.new_order("buy", "limit", 100, scenario.instruments[0].prev_close))
    with speaking("fr"):
        write_day(tmp_path / f"day{suffix}", run)
    again = load(tmp_path / f"day{suffix}")
    assert not again.warnings
    assert events(again.start_run(False)) == events(run)


def test_a_text_too_long_for_a_cell_is_refused_and_never_cut(tmp_path):
    longest = "é" * 32_767
    headings = [("Note", "text")]
    write_table(tmp_path / "notes.xlsx", headings, [[longest]])
    with pytest.raises(SaveError, match=r"Row 3, column “Note”.*32,767 characters"):
        write_table(tmp_path / "notes.xlsx", headings, [["short"], [longest + "!"]])
    with CalamineWorkbook.from_path(tmp_path / "notes.xlsx") as kept:
        assert kept.get_sheet_by_index(0).to_python() == [["Note"], [longest]]
    write_table(tmp_path / "notes.csv", headings, [[longest + "!"]])
    assert longest + "!" in (tmp_path / "notes.csv").read_text("utf-8")
