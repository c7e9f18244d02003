"""A feature that finds a dock by its name depends on another feature, and import-linter cannot see it."""

import ast
from pathlib import Path

import pytest

import gui.features
from engine.files.scenarios.lessons import PANELS
from engine.files.stories import story
from gui.shell.layouts import COMPACT, LAYOUTS
from gui.shell.services import SharedDocks

FEATURES = Path(gui.features.__file__).parent
READ_NAMES_FROM_DATA = {"lessons/staging.py", "story/staging.py", "story/moments.py", "story/editor.py"}


def is_attribute(node, name):
    return isinstance(node, ast.Attribute) and node.attr == name


def is_windows_docks(node):
    return is_attribute(node, "docks") and ast.unparse(node.value).endswith(("window", "home"))


def is_lookup(node, *, reads_data):
    """Going through `window.docks.values()` is none, since it asks for no dock in particular."""
    if isinstance(node, ast.Subscript):
        return is_windows_docks(node.value)
    if isinstance(node, ast.Attribute):
        return node.attr == "show_panel" or (is_windows_docks(node.value) and node.attr != "values")
    if not isinstance(node, ast.Call):
        return False
    if is_attribute(node.func, "dock_named"):
        return not reads_data or isinstance(node.args[0], ast.Constant)
    if is_attribute(node.func, "bring_forward"):
        return bool(node.args)
    return is_attribute(node.func, "panel") or ast.unparse(node.func) in ("Arrangement", "Tabs")


def lookups_in(source, *, reads_data=False):
    return [ast.unparse(node) for node in ast.walk(ast.parse(source)) if is_lookup(node, reads_data=reads_data)]


def test_no_feature_looks_a_dock_up_by_name():
    lookups = {}
    for path in FEATURES.rglob("*.py"):
        name = path.relative_to(FEATURES).as_posix()
        if found := lookups_in(path.read_text("utf-8"), reads_data=name in READ_NAMES_FROM_DATA):
            lookups[name] = found
    assert lookups == {}


@pytest.mark.parametrize(
    "line",
    [
        "self._window.docks['lesson'].in_view",
        "window.docks.get(name)",
        "window.docks.items()",
        "window.panel('tiers')",
        "window.show_panel('why')",
        "window.arranger.bring_forward('why')",
        "window.stage.dock_named(name)",
        "Arrangement(orientation, [('why', 1)])",
    ],
)
def test_each_way_of_looking_one_up_is_seen(line):
    assert lookups_in(line)


def test_a_module_that_reads_names_from_data_may_not_spell_one_out():
    assert not lookups_in("stage.dock_named(stop.point)", reads_data=True)
    assert lookups_in("stage.dock_named('why')", reads_data=True)


def names_in(part):
    if isinstance(part, str):
        return part.split()
    return [name for inner, _ in part.parts for name in names_in(inner)]


def test_every_name_that_is_data_is_a_docks(window):
    names = set(PANELS) - {"orders"}  # a lesson's word for its own book
    for layout in (*LAYOUTS.values(), *COMPACT.values()):
        names.update(names_in(layout))
    names.update(story.PANELS)
    for dock in window.docks.values():
        names.update(dock.beside.split())
    assert names <= set(window.docks)


def test_every_shared_dock_is_registered(window):
    shared = [name for name, member in vars(SharedDocks).items() if isinstance(member, property)]
    assert [getattr(window.services.shared_docks, name).name for name in shared] == shared
