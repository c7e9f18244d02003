"""A plot's lines are as thick, in points, at every scale. A scale takes a process of its own."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

_MEASURE = """
from shiboken6 import delete
from gui.app import application
from gui.theme import colour
from gui.widgets.plots import add_curve, add_plot, plot_area, recolour, set_range

application()
area = plot_area("")
plot = add_plot(area)
for side in ("left", "bottom"):
    set_range(plot, side, 0, 3, [], str)
add_curve(plot, "#ff0000", 2).setData([0, 3], [1, 1])
dashed = add_curve(plot, "#0000ff", 1, dashed=True)
dashed.setData([0, 3], [2, 2])
area.resize(200, 120)
area.grab()
recolour(dashed, "#00ff00")
picture = area.grab().toImage()
columns = [[picture.pixelColor(x, y) for y in range(picture.height())] for x in range(150, 170)]
print(*(max(column.count(colour(hue)) for column in columns) for hue in ("#ff0000", "#00ff00")))
delete(area)  # or Python would take its parts down in any order
"""


@pytest.mark.parametrize(("scale", "pixels"), [(1, "2 1"), (1.5, "3 2"), (2, "4 2")])
def test_lines_grow_with_the_screens_scale(scale, pixels):
    environment, root = {**os.environ, "QT_SCALE_FACTOR": str(scale)}, Path(__file__).parents[2]
    done = subprocess.run(
        [sys.executable, "-c", _MEASURE], env=environment, cwd=root, capture_output=True, text=True, timeout=300
    )
    assert (done.stdout.strip(), done.returncode) == (pixels, 0), done.stderr
