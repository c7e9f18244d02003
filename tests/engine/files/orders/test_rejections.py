import pytest

from closecall.cli import main
from engine.files.loading import load
from tests.engine.files.order_samples import loaded

HEADER = "time,side,type,qty,price,prev_close\n"
GOOD = "15:41,buy,loc,100,10,10\n"
OFF_TICK = "15:41,buy,loc,100,10.001,\n"
LATE = "19:41,buy,loc,100,10,\n"


@pytest.mark.parametrize(
    ("rows", "told"),
    [
        (GOOD + OFF_TICK * 2, "the exchange rejects 2 of 3 orders for one reason. "),
        (GOOD + LATE + LATE.replace("loc", "limit"), "the exchange rejects 2 of 3 orders for one reason. "),
        (GOOD + OFF_TICK, ""),
        (GOOD + OFF_TICK + LATE, ""),
    ],
)
def test_the_preview_and_the_command_line_agree(tmp_path, capsys, rows, told):
    result = loaded(tmp_path, HEADER + rows)
    warnings = result.all_warnings()
    expected = [told] if told else []
    assert [warning.text()[: len(told)] for warning in warnings] == expected
    assert main(["run", str(result.path), "--json"]) == 0
    assert capsys.readouterr().err.splitlines() == [each.text(str(result.path)) for each in warnings]


def test_a_preview_tries_only_the_start_of_a_long_file(tmp_path):
    (warning,) = loaded(tmp_path, HEADER + GOOD + OFF_TICK * 6_000).all_warnings()
    assert warning.text().startswith("in a trial of the first 5,000 rows, the exchange rejects 4,999 of 5,000")


def test_a_scenario_may_mean_its_rejections(tmp_path):
    path = tmp_path / "late.toml"
    path.write_text('orders = "time,side,type,qty\\n19:41,buy,moc,1"\n[[instrument]]\nsymbol = "A"\nprev_close = 10\n')
    assert load(path).all_warnings() == []
