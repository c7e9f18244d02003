"""The plain account that `closecall run` prints."""

from closecall.commands.account import account
from engine.model.times import at
from tests.engine.analysis.small_runs import run_of, send


def test_the_close_its_tiers_and_my_orders_are_given_in_dollars():
    run = send(run_of(), "15:52", "sell", "moc", 200)
    run.seek(at("16:00"))
    lines = [" ".join(line.split()) for line in account(run)]
    assert any(line.startswith("Closed at 10.02 at 16:00: 1,000 shares, for $10,020.") for line in lines)
    assert "2 MOC × MOC 200 $2,004.00" in lines
    assert "Your order U1, sell 200 MOC: 200 filled, at 10.02, for $2,004." in lines
