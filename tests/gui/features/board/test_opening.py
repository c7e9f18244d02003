"""The board and the official prices open by themselves, whatever had the stage before."""

from dataclasses import replace

import pytest

from engine.files.loading import ScenarioOptions, load
from engine.model.prices import dollars
from engine.simulation.real_day import real_day_scenario
from tests.engine.simulation.test_real_day import invented_rows
from tests.gui.driving import in_view
from tests.gui.features.host.posing import Room, on_loopback
from tests.gui.features.official.test_official import QUOTES


@pytest.fixture(params=["lesson", "scene"])
def staged(request, window):
    with on_loopback():
        if request.param == "lesson":
            window.controller.open(load("01-moc-and-loc"))
        else:
            Room.host(window).close()
        assert window.stage.is_set
        yield window


def test_the_board_opens_for_many_symbols(staged):
    assert staged.controller.open(replace(load("demo"), scenario=real_day_scenario("list", invented_rows(6))))
    assert "board" in in_view(staged)


def test_the_official_prices_open_for_an_etf(staged, tmp_path):
    path = tmp_path / "quotes.csv"
    path.write_text(QUOTES, encoding="utf-8")
    assert staged.controller.open(load(path, ScenarioOptions(prev_close=dollars("10.00"), kind="etf")))
    assert "official" in in_view(staged)
