"""The collector is given its times, so nothing here waits for a clock."""

import gc
import weakref
from time import monotonic, process_time

import pytest

from gui.shell import collector


class Cycle:
    def __init__(self):
        self.itself = self


class Turns:
    """Gives a collector a turn every tenth of a second, and notes the generations that it collects."""

    def __init__(self):
        self.collector = collector.Collector()
        self.now = monotonic()
        self.worked = process_time()
        self.generations = []

    def note(self, phase, about):
        if phase == "start":
            self.generations.append(about["generation"])

    def take(self, seconds, *, busy):
        for _ in range(round(seconds * 10)):
            self.now += 0.1
            if busy:
                self.worked += 0.05
            self.collector.take_turn(self.now, self.worked)


@pytest.fixture
def turns():
    gc.collect()
    gc.disable()
    turns = Turns()
    gc.callbacks.append(turns.note)
    yield turns
    gc.callbacks.remove(turns.note)


def old_garbage(turns):
    cycle = Cycle()
    turns.take(30, busy=True)
    return weakref.ref(cycle)


def test_new_garbage_is_freed_while_the_window_plays(turns):
    garbage = weakref.ref(Cycle())
    turns.take(0.1, busy=True)
    assert garbage() is None


def test_old_garbage_waits_until_the_window_has_been_idle_a_while(turns):
    garbage = old_garbage(turns)
    turns.take(600, busy=True)
    turns.take(2, busy=False)
    assert garbage() is not None
    assert 2 not in turns.generations
    turns.take(3, busy=False)
    assert garbage() is None
    turns.take(600, busy=False)
    assert turns.generations.count(2) == 1


def test_a_window_that_is_never_idle_frees_old_garbage_once_the_memory_has_grown(turns, monkeypatch):
    garbage = old_garbage(turns)
    monkeypatch.setattr(collector.sys, "getallocatedblocks", lambda: 100_000_000)
    turns.take(60, busy=True)
    assert garbage() is None
    assert turns.generations.count(2) == 1


def test_a_flood_of_new_objects_is_not_walked_until_the_window_is_idle(turns):
    flood = [Cycle() for _ in range(100_000)]
    garbage = weakref.ref(flood[0])
    del flood
    turns.take(0.1, busy=True)
    assert not turns.generations
    turns.take(61, busy=False)
    assert garbage() is None


def test_a_window_collects_from_its_timer(open_window, qtbot):
    open_window("demo")
    flood = [Cycle() for _ in range(1_000)]
    garbage = weakref.ref(flood[0])
    del flood
    assert not gc.isenabled()
    qtbot.waitUntil(lambda: garbage() is None)
