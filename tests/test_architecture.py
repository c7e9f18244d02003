"""docs/architecture.md stays true."""

import re
from collections import defaultdict
from pathlib import Path

from engine.files.loading import load
from engine.files.saved.settings import Settings
from engine.model.times import at
from engine.words import catalogue, formats
from gui.features import all_features
from gui.shell.window import Window

ROOT = Path(__file__).parents[1]
PAGE = (ROOT / "docs" / "architecture.md").read_text("utf-8")


def block(language):
    return re.search(f"```{language}\n(.*?)```", PAGE, re.S)[1]


def test_it_names_every_feature():
    table = PAGE.partition("| Feature |")[2].partition("\n\n")[0]
    assert re.findall(r"^\| `(\w+)` \|", table, re.M) == list(all_features())


def test_no_class_name_is_defined_twice():
    files_by_name = defaultdict(list)
    for package in ("engine", "gui", "closecall"):
        for path in sorted((ROOT / package).rglob("*.py")):
            for name in re.findall(r"^ *class (\w+)[(:]", path.read_text("utf-8"), re.M):
                files_by_name[name].append(path.relative_to(ROOT).as_posix())
    twice = {name: files for name, files in files_by_name.items() if len(files) > 1}
    assert twice.pop("Fill") == ["engine/book/record.py", "engine/strategies/turn.py"]  # strategies use these two
    assert twice.pop("Order") == ["engine/model/orders.py", "engine/strategies/turn.py"]
    assert twice == {}


def test_its_panel_example_runs(qtbot, monkeypatch, tmp_path):
    (tmp_path / "spread.toml").write_text(block("toml"), "utf-8")
    bundled = catalogue.resource
    monkeypatch.setattr(
        catalogue, "resource", lambda *parts: tmp_path / parts[1] if parts[1] == "spread.toml" else bundled(*parts)
    )
    feature = {}
    exec(block("python"), feature)
    window = Window(load("demo"), Settings(), all_features() | {"spread": feature["install"]})
    qtbot.addWidget(window)
    window.show()
    window.controller.clock.seek(at("15:52"))
    window.set_language("fr")
    window.menus.actions["spread.title"].trigger()
    view, dock = window.controller.shown.view, window.docks["spread"]
    assert dock.in_view and dock.panel.figure.text() == formats.price(view.ask - view.bid)
    keys = [key.toString() for action in window.menus.actions.values() for key in action.shortcuts()]
    assert len(keys) == len(set(keys))
