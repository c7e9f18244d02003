import gc
import os

import pytest

from engine.words import set_language

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")


@pytest.fixture(scope="session")
def qapp_cls():
    from gui.shell.application import Application

    return Application


@pytest.fixture(autouse=True)
def clean_user(tmp_path_factory, monkeypatch):
    """No test reads or writes the real user's folder, or leaves its language to the next."""
    monkeypatch.setenv("CLOSECALL_HOME", str(tmp_path_factory.mktemp("home")))
    set_language("en")
    yield
    gc.enable()  # a window leaves collecting to its own timer
    set_language("en")
