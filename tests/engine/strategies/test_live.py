import multiprocessing

import pytest

from engine.model.commands import Cancel
from engine.model.times import END_OF_DAY, MILLISECOND, at
from engine.simulation.run import Run
from engine.strategies.live import LiveTrading, RemoteScript
from engine.strategies.script import Script, StrategyFault
from engine.tasks.session import Session
from tests.engine.strategies.test_driver import REACTIVE
from tests.engine.tasks.markets import drive, scripted, send, simulated, strategy

LATENCY = 20 * MILLISECOND
COUNTING = (
    REACTIVE + "    seen = []\n    def on_message(desk, m): seen.append(m); len(seen) % 9 or desk.take('buy', 300)"
)


def live(source=COUNTING, latency=LATENCY, start="15:45"):
    run = Run(simulated())
    run.seek(at(start))
    return LiveTrading(Session(run), Script(strategy(source)), latency)


def by_hand(trading, time):
    trading.seek(at(time))
    send(trading.run, time, "buy", "market", 700)
    trading.seek(at(time))


def test_a_rewind_replays_and_then_the_strategy_goes_on():
    trading = live()
    for time in ("15:53", "15:47", "15:49", "15:55", "15:46", "17:00"):
        trading.seek(at(time))
    assert trading.run.commands == drive(simulated(), COUNTING, LATENCY).run.commands


@pytest.mark.parametrize("latency", [0, LATENCY])
@pytest.mark.parametrize("branch_at", ["15:46", "15:51:30", "15:52:03"])
def test_after_a_branch_it_trades_as_if_the_old_future_had_never_been(latency, branch_at):
    straight, rewound = (live(latency=latency, start="15:46") for _ in range(2))
    for trading in (straight, rewound):
        by_hand(trading, "15:46")
    rewound.seek(at("15:58"))
    for trading in (straight, rewound):
        by_hand(trading, branch_at)
        trading.seek(END_OF_DAY)
    assert rewound.run.commands == straight.run.commands


def test_it_follows_a_branch_that_is_undone_and_an_order_cancelled_by_hand():
    straight, rewound = live(), live()
    for trading in (straight, rewound):
        trading.seek(at("15:45:01"))
        trading.run.send(Cancel(0, "T", "AUTO1"))
        trading.seek(at("15:55"))
    by_hand(rewound, "15:51")
    rewound.seek(at("15:52"))
    rewound.run.undo_branch()
    for trading in (straight, rewound):
        trading.seek(END_OF_DAY)
    assert rewound.run.commands == straight.run.commands


def test_a_branch_from_before_it_started_starts_it_there():
    rewound, straight = live(start="15:52"), Run(simulated())
    rewound.seek(at("15:55"))
    by_hand(rewound, "15:48")
    send(straight, "15:48", "buy", "market", 700)
    for trading in (rewound, LiveTrading(Session(straight), Script(strategy(COUNTING)), LATENCY)):
        trading.seek(END_OF_DAY)
    assert rewound.run.commands == straight.commands


def test_one_that_cannot_be_replayed_says_so():
    trading = live("import time\ndef on_start(desk): desk.send('buy', 'moc', time.perf_counter_ns() % 10**9 + 1)")
    trading.seek(at("15:50"))
    with pytest.raises(StrategyFault, match="same orders"):
        by_hand(trading, "15:47")


@pytest.fixture
def remote():
    scripts = []

    def start(source, **options):
        scripts.append(RemoteScript(strategy(source), **options))
        while not scripts[-1].is_ready(1):
            pass
        return scripts[-1]

    yield start
    for script in scripts:
        script.end()
    assert not multiprocessing.active_children()


def test_in_its_own_process_it_sends_what_it_does_in_a_batch(remote):
    trading = LiveTrading(Session(Run(simulated())), remote(COUNTING), LATENCY)
    while trading.run.time < END_OF_DAY:
        trading.seek(END_OF_DAY)
    assert trading.run.commands == drive(simulated(), COUNTING, LATENCY).run.commands


@pytest.mark.parametrize(
    ("action", "words"), [("1 / 0", "line 3"), ("while True: pass", "Hung"), ("os._exit(1)", "without an answer")]
)
def test_a_fault_stops_the_clock_at_its_instant(remote, action, words):
    run = Run(scripted())
    script = remote(f"import os\ndef on_message(desk, message):\n    {action}", turn_seconds=1)
    with pytest.raises(StrategyFault, match=words):
        LiveTrading(Session(run), script, 0).seek(at("15:59"))
    assert run.time == at("15:50")
