import pytest

from engine.classroom.web import gate, server
from tests.classroom.hosting import hosted

QUIET = """
[[instrument]]
symbol = "T"
prev_close = "10.00"

[[order]]
time = "15:40"
id = "bid"
side = "buy"
type = "limit"
qty = 1000
price = "9.99"
broker = "02"

[[order]]
time = "15:40"
id = "ask"
side = "sell"
type = "limit"
qty = 1000
price = "10.01"
broker = "09"
"""


@pytest.fixture
def quiet_file(tmp_path):
    """A book of 9.99 to 10.01, with no simulated traders and no task."""
    path = tmp_path / "quiet.toml"
    path.write_text(f'freeze_at = "15:56:30"\n{QUIET}', "utf-8")
    return path


@pytest.fixture
def host(quiet_file):
    with hosted(quiet_file) as host:
        yield host


@pytest.fixture
def no_brakes(monkeypatch):
    monkeypatch.setattr(server, "_BRAKE_SECONDS", 0)
    monkeypatch.setattr(gate, "_LONGEST_WAIT_SECONDS", 0)
