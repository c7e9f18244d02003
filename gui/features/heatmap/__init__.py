"""The liquidity heatmap, an entry in the chart's menu."""

from gui.features.heatmap.shading import Heatmap
from gui.shell.window import Window


def install(window: Window) -> Heatmap:
    heatmap = window.services.underlay = Heatmap(window)
    return heatmap
