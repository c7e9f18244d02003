import pytest

from tests.gui.features.host.posing import Room, on_loopback

PROJECTOR = (1366, 768)


@pytest.fixture(autouse=True)
def loopback_only():
    with on_loopback():
        yield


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
