"""What the first release wrote opens unchanged. Its own window and API made the samples, and printed their events."""

import json
import shutil
from hashlib import sha256

import pytest

import closecall
from engine.files.loading import load
from engine.files.saved.journal import recover, summarize
from engine.files.saved.progress import Progress, progress_of
from engine.files.saved.runs import save_run
from engine.files.saved.settings import Settings
from engine.model.times import at
from engine.simulation.run import Run
from engine.tasks.ranking import rank_class
from engine.teaching.attempt import Attempt
from engine.teaching.measures import measure
from tests.engine.files.saved_samples import FIRST_RELEASE

EVENTS = json.loads((FIRST_RELEASE / "events.json").read_text("utf-8"))


def digest(day):
    events = [{name: value for name, value in event.items() if name != "message"} for event in day.run().events()]
    return [len(events), sha256(json.dumps(events).encode()).hexdigest()]


@pytest.mark.parametrize("name", EVENTS)
def test_a_saved_run_gives_the_same_events_and_again_once_saved_anew(name, tmp_path):
    day = closecall.load(FIRST_RELEASE / name)
    day.save(tmp_path / "again.closecall")
    assert digest(day) == digest(closecall.load(tmp_path / "again.closecall")) == EVENTS[name]


def test_its_commands_still_act_as_the_trainer_and_under_its_own_2024_rules():
    day = closecall.run(FIRST_RELEASE / "trainer-2024.closecall")
    assert {"event": "cancelled", "time": "15:50:00", "id": "N6-15"}.items() <= next(
        event for event in day.events("cancelled") if event["id"] == "N6-15"
    ).items()
    assert "U1" in [event["id"] for event in day.events("accepted")]
    assert next(trade for trade in day.events("trade") if trade["sell"] == "U3")["suppressed"]


def test_a_class_ranks_with_the_same_scores():
    papers = rank_class(FIRST_RELEASE / "class")
    assert [(each.trader, each.exam, round(each.score.arrival_bps, 4)) for each in papers if each.place] == [
        ("Desk 4", True, 22.0238),
        ("Desk 7", True, 32.4702),
    ]
    assert all(each.unchecked for each in papers)


def test_its_run_stays_unchecked_once_saved_anew_and_ranks_apart_from_todays(tmp_path):
    old = closecall.load(FIRST_RELEASE / "class" / "Desk 4.closecall")
    old.save(tmp_path / "old.closecall")
    for name in ("a", "b"):
        run = Run(old._run.scenario)
        run.send(run.new_order("buy", "moc", run.scenario.task.qty))  # only a finished run can be first
        save_run(tmp_path / f"{name}.closecall", run)
    assert [(each.path.stem, each.unchecked, each.place) for each in rank_class(tmp_path)] == [
        ("a", False, 1), ("b", False, 1), ("old", True, None),
    ]  # fmt: skip


def test_todays_traders_take_over_from_its_run_at_its_price():
    run = load(FIRST_RELEASE / "class" / "Desk 4.closecall").saved.open()
    run.seek(at("15:53"))
    before = run.view().reference
    run.send(run.new_order("buy", "moc", 100))
    run.seek(at("15:53:09"))
    assert abs(run.view().reference / before - 1) < 0.001
    assert not [each for each in run.exchange().open_orders() if each.request.owner in ("MM1", "MM2", "MM3")]
    run.finish()
    assert abs(run.view().close.price / before - 1) < 0.01


def test_a_journal_gives_back_its_exam():
    summary, back = summarize(FIRST_RELEASE / "journal"), recover(FIRST_RELEASE / "journal")
    assert (summary.standing.trader, summary.standing.exam, summary.standing.locked) == ("Zoé", True, True)
    assert [each.action for each in back.run.commands] == ["new", "new", "amend", "cancel", "new", "cancel"]
    assert (back.run.time, back.run.exchange().order("U2").status) == (at("15:51"), "cancelled")


def test_a_scenario_opens_with_no_warning_and_plays():
    loaded = load(FIRST_RELEASE / "scenario.toml")
    market = loaded.scenario.markets["WLRS"]
    assert not loaded.warnings and (market.side, market.imbalance, market.paired) == ("buy", 25_000, 20_000)
    assert closecall.run(FIRST_RELEASE / "scenario.toml").events("close")[0]["extended"]


def test_a_lesson_can_be_taken_to_its_end():
    loaded = load(FIRST_RELEASE / "lesson.toml")
    attempt = Attempt(loaded.lesson, loaded.scenario)
    for place, step in enumerate(loaded.lesson.steps):
        attempt.place = place
        if step.ask:
            attempt.predict(measure(attempt.after(), step.ask))
        elif step.goals:
            attempt.send(attempt.solution())
    right, asked = attempt.score
    assert not loaded.warnings and right == asked > 0


def test_settings_keep_the_lesson_progress(tmp_path):
    shutil.copy(FIRST_RELEASE / "settings.json", tmp_path)
    Settings(tmp_path).set("motion", False)
    settings = Settings(tmp_path)
    assert progress_of(settings, "02-imbalance-message") == Progress(best=5)
    assert progress_of(settings, "03-near-and-far") == Progress(2, (1,))


def test_copies_of_its_bundled_strategies_still_run(tmp_path):
    copies = [shutil.copy(path, tmp_path / f"{path.stem}.py") for path in (FIRST_RELEASE / "strategies").iterdir()]
    assert all("from engine.rehearsal.desk import Desk" in copy.read_text("utf-8") for copy in copies)
    rehearsal = closecall.rehearse("demo", copies, runs=1, jobs=1)
    assert not rehearsal.failures and len(rehearsal.results) == 5 and all(each.filled for each in rehearsal.results)
