import pytest

from tests.gui.features.save.kills import kill_many
from tests.gui.features.save.monkey import Monkey, restart_and_measure


@pytest.mark.long
def test_kills_lose_no_acknowledged_command(tmp_path):
    acknowledged, lost = kill_many(tmp_path, 2)
    assert acknowledged >= 2 and not lost


@pytest.mark.long
def test_random_actions_raise_nothing(window, tmp_path, qtbot):
    monkey = Monkey(window, 1, tmp_path)
    with qtbot.captureExceptions() as raised:
        monkey.play(60)
    assert raised == [] and monkey.done.total() == 60


@pytest.mark.long
def test_restarts_keep_nothing_of_the_old_run(window):
    (python_before, qt_before), *_, (python, qt) = restart_and_measure(window, 5)[1:]
    assert python - python_before < 1_000  # one close of `demo` is some 25,000 objects
    assert qt <= qt_before
