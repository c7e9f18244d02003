"""The liquidity heatmap, an entry in the chart's menu."""

from gui.features.heatmap.shading import Heatmap
from gui.shell.window import Window


def install(window: Window) -> Heatmap:
    heatmap = Heatmap(window)
    window.services.underlay = heatmap
    return heatmap
