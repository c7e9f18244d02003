"""The conformance cases, through `closecall run --json`."""

import pytest

from closecall.cli import main
from tests.conformance.expectations import CASES, assert_passes, read_events


@pytest.mark.parametrize("case", CASES)
def test_the_command_line_passes(case, tmp_path, capsys):
    orders = tmp_path / "orders.csv"
    orders.write_text(case["orders"], "utf-8")
    assert main(["run", str(orders), "--json", *case["args"].split()]) == 0
    assert_passes(case, read_events(capsys.readouterr().out))
