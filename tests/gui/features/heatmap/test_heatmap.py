import pytest
from PySide6.QtWidgets import QApplication

from engine.model.prices import DOLLAR, dollars
from engine.model.times import SECOND, at
from tests.gui.driving import send


@pytest.fixture
def window(small):
    window = small("15:50")
    next(each for each in window.panel("chart").menu.actions() if each.text() == "Liquidity heatmap").trigger()
    return window


def cell(window, time, price):
    """The shares to buy and to sell that are drawn at that point of the chart."""
    heatmap, image = window.features["heatmap"], window.panel("chart").shading.image
    while heatmap.catching_up.isActive():
        QApplication.processEvents()
    assert image.isVisible() and heatmap.times[-1] <= window.controller.clock.time
    spot = image.transform().inverted()[0].map(at(time) / SECOND + 1, dollars(price) / DOLLAR)
    return tuple(heatmap.shares[int(spot[0]), int(spot[1])])


def test_the_trader_view_shades_displayed_shares_only(window):
    assert cell(window, "15:49:20", "10.01") == (600, 1_200)
    window.controller.shown.set_trainer(False)
    assert cell(window, "15:49:20", "10.01") == (0, 0)
    assert cell(window, "15:49:20", "10.02") == (0, 500)


def test_it_is_right_after_a_jump_a_rewind_and_a_rebuild(window):
    send(window, "sell", "limit", "700", "10.02", time="15:54")
    window.controller.clock.seek(at("15:59"))
    assert [cell(window, time, "10.02") for time in ("15:53", "15:55")] == [(0, 500), (0, 1_200)]
    send(window, "sell", "limit", "100", "10.02", time="15:52")
    window.controller.clock.seek(at("15:58"))
    window.set_look("light")
    assert [cell(window, time, "10.02") for time in ("15:51", "15:55")] == [(0, 500), (0, 600)]
    chart = window.panel("chart")
    chart.underlay_action.trigger()
    assert not chart.shading.image.isVisible() and not chart.shading.legend.isVisible()
