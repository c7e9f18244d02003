import pytest

from engine.classroom.web.addresses import Interface
from tests.gui.features.host.posing import Room

PROJECTOR = (1366, 768)


@pytest.fixture(autouse=True)
def loopback_only(monkeypatch):
    """The setup's first choice would be the machine's real network."""
    monkeypatch.setattr("gui.features.host.setup.interfaces", lambda: [Interface("127.0.0.1", "lo")])


@pytest.fixture
def window(open_window):
    return open_window(size=PROJECTOR)


@pytest.fixture
def room(window):
    return Room.host(window)


@pytest.fixture
def save_to(monkeypatch):
    """`save_to(path)` answers the next questions of where to save."""

    def answer(path):
        monkeypatch.setattr("PySide6.QtWidgets.QFileDialog.getSaveFileName", lambda *_: (str(path), ""))
        return path

    return answer
