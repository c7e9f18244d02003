"""A panel in the Trader view gets the public view, and cannot reach the exchange."""

import re
from collections.abc import Collection, Mapping

import pytest
from PySide6.QtWidgets import QLabel, QTextBrowser

from engine.exchange.exchange import Exchange
from engine.model.times import at
from engine.simulation.run import Run
from engine.tasks.session import Session
from gui.widgets.table import TableView
from tests.gui.driving import send

OTHERS = re.compile(r"\b(MM|N|IX|OF|H)\d+-\d+")


def reachable(start):
    """Through the public attributes and properties of our own objects."""
    seen, waiting = {}, [start]
    while waiting:
        each = waiting.pop()
        if id(each) in seen or isinstance(each, str | bytes | type) or callable(each):
            continue
        seen[id(each)] = each
        if isinstance(each, Collection) and not hasattr(each, "_fields") and not hasattr(each, "dtype"):
            waiting += list(each.values() if isinstance(each, Mapping) else each)[:20]
        elif type(each).__module__.startswith(("engine", "gui")):
            ours = [kind for kind in type(each).__mro__ if kind.__module__.startswith(("engine", "gui"))]
            names = {*getattr(each, "__dict__", ()), *(name for kind in ours for name in vars(kind))}
            waiting += [getattr(each, name, None) for name in names if not name.startswith("_")]
    return seen.values()


def hidden_state(panel):
    return {type(each).__name__ for each in reachable(panel) if isinstance(each, Exchange | Run | Session)}


@pytest.mark.parametrize("time", ["15:55", "16:00"])
def test_no_panel_leads_to_the_exchange_or_shows_anothers_id(open_window, time):
    window = open_window("demo", "15:52")
    assert hidden_state(window.panel("ladder")) == {"Exchange"}
    send(window, "sell", "loc", "9,000", "41.00")
    window.controller.clock.seek(at(time))
    window.controller.shown.set_trainer(False)
    window.panel("tiers").list_matches(4)
    for name in window.docks:
        panel = window.show_panel(name)
        panel.refresh()
        if name == "stepper":
            panel.go_to(20)
        texts = [each.text() for each in panel.findChildren(QLabel)]
        texts += [each.toPlainText() for each in panel.findChildren(QTextBrowser)]
        texts += [str(each.texts()) for each in panel.findChildren(TableView) if each.isVisible()]
        assert (name, hidden_state(panel), OTHERS.findall(" ".join(texts))) == (name, set(), [])
