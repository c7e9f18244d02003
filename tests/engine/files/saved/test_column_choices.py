import shutil
from pathlib import Path

import pytest

from engine.files.saved.column_choices import SETTING, ColumnMemory
from engine.files.saved.settings import Settings

SAMPLES = Path(__file__).parents[1] / "samples"
HEADER = ["Ticker", "Shares", "Target %", "Trade", "Price", ""]


@pytest.mark.parametrize(
    ("sample", "chosen"), [("settings-columns-1.json", {1: None, 3: "qty"}), ("release-1/settings.json", {})]
)
def test_stored_settings_give_their_columns(tmp_path, sample, chosen):
    shutil.copy(SAMPLES / sample, tmp_path / "settings.json")
    memory = ColumnMemory.of_setting(Settings(tmp_path).get(SETTING, {}))
    assert memory.recall(HEADER) == chosen and memory.recall(HEADER[1:]) == {}


def test_a_newer_versions_choices_are_neither_used_nor_overwritten():
    assert ColumnMemory.of_setting({"version": 2}).setting_with(HEADER, {3: "qty"}) is None


@pytest.mark.parametrize("tables", [None, [5], [{"header": [1], "columns": {}}], [{"header": [], "columns": {"x": 1}}]])
def test_damaged_choices_are_forgotten(tables):
    assert ColumnMemory.of_setting({"version": 1, "tables": tables}) == ColumnMemory()
