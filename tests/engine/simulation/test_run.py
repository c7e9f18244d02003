from dataclasses import replace
from fractions import Fraction
from random import Random

import pytest

from engine.exchange.exchange import Exchange
from engine.model.commands import Cancel, NewOrder
from engine.model.events import Accepted, PeriodStarted
from engine.model.participants import HOST
from engine.model.prices import dollars
from engine.model.times import END_OF_DAY, MILLISECOND, SECOND, at
from engine.simulation import track
from engine.simulation.run import Run
from engine.simulation.scenario import Shock
from engine.simulation.traders.noise import NoiseTrader
from engine.simulation.traders.trader import Trader
from tests.engine.simulation.markets import QUIET, random_action, small, traded, whole_day

SCRIPT = (
    NewOrder(at("15:46"), "A", "s1", "buy", "moc", 5_000),
    Shock(at("15:48"), "B", "news", Fraction(1, 2)),
    NewOrder(at("15:50"), "B", "U1", "sell", "limit", 900, dollars("42.30")),
    Cancel(at("15:58"), "B", "U1"),
)


@pytest.fixture(autouse=True)
def many_checkpoints(monkeypatch):
    monkeypatch.setattr(track, "_FEWEST_EVENTS", 120)


def picture(run):
    return [(run.exchange(s).events, run.exchange(s).open_orders(), run.view(s).fills) for s in run.symbols]


def straight(run):
    """The same branch, played once from the start with no checkpoint."""
    return picture(run.copy())


def wander(run, random, steps):
    """Goes both ways, often to an instant at which something was sent, and checks after some of the moves."""
    for _ in range(steps):
        choice = random.random()
        if choice < 0.25:
            run.seek(at("15:44") + random.randrange(18 * 60) * SECOND)
        elif choice < 0.35 and run.commands:
            run.seek(random.choice(run.commands).time + random.choice([-1, 0, 0, 1]))
        elif choice < 0.4:
            run.seek(random.choice([0, at("15:50"), at("15:56"), at("16:00"), at("16:10"), END_OF_DAY]))
        elif choice < 0.5:
            for _ in range(random.choice([1, 5, 100])):
                run.look_ahead(random.choice(run.symbols))
        elif choice < 0.57:
            run.seek_or_fill(run.time + 90 * SECOND, random.choice(run.symbols))
        elif choice < 0.65 and run.left_behind:
            run.undo_branch()
        else:
            run.send(random_action(run, random))
        if random.random() < 0.15:
            assert picture(run) == straight(run)
    run.finish()
    assert picture(run) == straight(run)


@pytest.mark.parametrize(("seed", "rules"), [(0, "2021"), (1, "2024"), (2, "2019")])
def test_a_rewound_run_equals_a_straight_one(seed, rules):
    run = Run(small(("A", "B"), seed=seed, rules=rules, script=SCRIPT))
    wander(run, Random(seed), 32)
    assert whole_day(run) == whole_day(Run(run.scenario, run.commands, rewindable=False))


@pytest.mark.parametrize("seed", [1])
def test_branches_of_a_recording_equal_a_run_with_none(seed):
    random = Random(seed)
    first = traded(small(("A", "B"), seed=seed, script=SCRIPT), random)
    run = Run(first.scenario, first.commands, first.make_recording())
    assert whole_day(run) == whole_day(first)
    wander(run, random, 32)
    assert whole_day(run) == whole_day(Run(run.scenario, run.commands))
    assert not any(map(run.traders_differ, run.symbols))


@pytest.mark.parametrize("seed", [1])
def test_branches_of_other_traders_recording_rewind_exactly_and_record_again(seed, monkeypatch):
    random = Random(seed)
    first = traded(small(("A", "B"), seed=seed, script=SCRIPT), random)
    recording, day = first.make_recording(), whole_day(first)
    monkeypatch.setattr(NoiseTrader, "pause", 7 * SECOND)
    run = Run(first.scenario, first.commands, recording)
    assert whole_day(run) == day
    assert run.traders_differ()
    wander(run, random, 32)
    assert whole_day(Run(run.scenario, run.commands, run.make_recording())) == whole_day(run)


def test_todays_traders_take_over_from_others_with_no_stale_quote_and_no_reused_id(monkeypatch):
    recording = Run(small()).make_recording()
    monkeypatch.setattr(NoiseTrader, "pause", 20 * SECOND)
    run = Run(small(), (), recording)
    run.seek(at("15:52"))
    before = list(run.events())
    run.send(run.new_order("buy", "moc", 100))
    day = whole_day(run)
    assert day[: len(before)] == before
    assert [event for event in day if event.event == "rejected"] == []
    quotes = [order for order in run.exchange().open_orders() if order.request.owner.startswith("MM")]
    assert quotes and all(order.request.time > at("15:52") for order in quotes)


def test_a_recording_with_anything_missing_or_added_differs():
    recording = Run(small()).make_recording()
    sent = recording.sent["MAPL"]
    for edited in (sent[1:], sent[:-1], [*sent, sent[-1]], []):
        run = Run(small(), (), replace(recording, sent={"MAPL": edited}))
        run.finish()
        assert run.traders_differ()


@pytest.mark.parametrize("frame", [160 * MILLISECOND, 1_920 * MILLISECOND + 1, 47 * SECOND])
def test_playback_speed_changes_nothing(frame):
    first = traded(small(), Random(frame))
    run = Run(first.scenario, first.commands)
    while run.time < at("16:00"):
        run.seek(run.time + frame)
        run.view()
    assert whole_day(run) == whole_day(first)


def test_an_order_in_the_past_starts_a_branch_and_undo_returns_to_the_old_one():
    run = traded(small(), Random(1))
    run.seek(at("16:05"))
    old = run.commands, run.time, list(run.events())
    run.seek(at("15:47"))
    run.send(run.new_order("buy", "moc", 50_000))
    assert all(command.time <= at("15:47") for command in run.commands)
    run.seek(at("16:05"))
    assert list(run.events()) != old[2]
    run.undo_branch()
    assert (run.commands, run.time, list(run.events())) == old


def test_send_returns_what_the_command_caused_and_ids_are_never_reused():
    run = Run(small(("A", "B"), script=SCRIPT))
    order = run.new_order("buy", "moc", 100, symbol="B")
    assert (order.id, order.owner) == ("U2", HOST)  # the script will use U1
    assert run.send(order) == [Accepted(run.time, "B", order)]
    assert run.new_order("buy", "moc", 100, symbol="A").id == "U3"


def test_a_freeze_shock_starts_the_freeze_of_every_symbol():
    run = Run(small(("A", "B"), freeze_at=at("15:56:50")))
    run.seek(at("15:56:10"))
    run.send(Shock(0, "A", "freeze"))
    freezes = [event for event in whole_day(run) if isinstance(event, PeriodStarted) and event.period == "freeze"]
    assert [(event.symbol, event.time) for event in freezes] == [("A", at("15:56:10")), ("B", at("15:56:10"))]


def test_a_symbol_does_not_depend_on_the_others():
    together = Run(small(("A", "B")))
    together.send(together.new_order("buy", "moc", 90_000, symbol="A"))
    assert [event for event in whole_day(together) if event.symbol == "B"] == whole_day(Run(small(("B",))))


def test_seek_or_fill_stops_at_each_of_the_users_fills():
    run = Run(small())
    run.seek(at("15:46"))
    run.send(run.new_order("buy", "limit", 3_000, run.view().bid + dollars("0.01")))
    run.send(run.new_order("buy", "moc", 100))
    stops = []
    while run.time < at("16:30"):
        run.seek_or_fill(at("16:30"))
        stops.append(run.time)
    assert stops[:-1] == sorted({fill.time for fill in run.view().fills if fill.time > at("15:46")})
    assert at("16:00") in stops and len(stops) > 2
    run.seek_or_fill(2 * END_OF_DAY)
    assert run.time == END_OF_DAY


@pytest.mark.parametrize("rules", ["2019", "2021"])
def test_no_traders_draws_or_wakes_depend_on_the_user(rules, monkeypatch):
    wakes = []
    after_pause = Trader.after_pause

    def watched(trader, now):
        wakes[-1].append((trader.name, now, hash(trader.random.getstate()[1])))
        return after_pause(trader, now)

    scenario = small(rules=rules, market=replace(QUIET, activity=Fraction(1, 2)))
    block = NewOrder(scenario.begins, "MAPL", "block", "sell", "moc", 900_000, owner=HOST)
    busy = (block, *traded(scenario, Random(3), 30).commands)
    monkeypatch.setattr(Trader, "after_pause", watched)
    days = []
    for commands in ((), busy):
        wakes.append([])
        days.append(whole_day(Run(scenario, commands, rewindable=False)))
    assert days[0] != days[1]
    assert wakes[0] == wakes[1] and len(wakes[0]) > 300


def test_a_command_that_the_exchange_fails_on_leaves_the_run_as_it_was(monkeypatch):
    run = traded(small(), Random(1))
    run.seek(at("15:50"))
    before = run.branch, list(run.events())
    submit = Exchange.submit

    def failing(exchange, command):
        submit(exchange, command)
        if command.id == "bad":
            raise ZeroDivisionError

    monkeypatch.setattr(Exchange, "submit", failing)
    with pytest.raises(ZeroDivisionError):
        run.send(NewOrder(0, "MAPL", "bad", "buy", "moc", 100))
    assert (run.branch, list(run.events()), run.left_behind) == (*before, [])
