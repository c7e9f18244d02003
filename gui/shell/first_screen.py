"""The docks that belong to no feature, and that every feature may use."""

from typing import NamedTuple

from gui.panels.blotter import BlotterPanel
from gui.panels.chart import ChartPanel
from gui.panels.curves import CurvesPanel
from gui.panels.ladder import LadderPanel
from gui.panels.message import MessagePanel
from gui.panels.ticket import TicketPanel
from gui.panels.tiers import TiersPanel
from gui.shell.dock import Dock


class FirstScreen(NamedTuple):
    ladder: Dock[LadderPanel]
    message: Dock[MessagePanel]
    chart: Dock[ChartPanel]
    curves: Dock[CurvesPanel]
    ticket: Dock[TicketPanel]
    blotter: Dock[BlotterPanel]
    tiers: Dock[TiersPanel]
