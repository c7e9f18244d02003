import shutil
from dataclasses import replace

from engine.files.saved.runs import SavedRun, save_run, write_saved_run
from engine.model.prices import dollars
from engine.model.times import at
from engine.simulation.run import Run
from engine.tasks.ranking import rank_class
from engine.words import tell
from tests.engine.tasks.markets import scripted


def hand_in(folder, name, qty, exam, **task):
    run = Run(scripted(**task))
    run.send(run.new_order("buy", "moc", qty))
    save_run(folder / f"{name}.closecall", run, trader=name, exam=exam)


def test_practice_is_never_ranked_with_exams_however_good_or_many(tmp_path):
    hand_in(tmp_path, "exam", 800, True)
    hand_in(tmp_path, "perfect", 1_000, False)
    for name in ("a", "b", "c"):
        hand_in(tmp_path, name, 1_000, False, max_order=5_000)
    first, *others = rank_class(tmp_path)
    assert (first.trader, first.place) == ("exam", 1)
    assert all(paper.place is None and tell(paper.apart).startswith("Practice") for paper in others)


def test_a_folder_of_practice_alone_is_ranked(tmp_path):
    hand_in(tmp_path, "half", 500, False)
    hand_in(tmp_path, "whole", 1_000, False)
    assert [(paper.trader, paper.place) for paper in rank_class(tmp_path)] == [("whole", 1), ("half", 2)]


def test_a_flagged_run_comes_after_the_clean_ones_and_a_name_that_comes_twice_is_marked(tmp_path):
    run = Run(scripted())
    run.send(run.new_order("buy", "moc", 1_100))
    run.send(run.new_order("sell", "moc", 100))
    save_run(tmp_path / "washed.closecall", run, trader="washed", exam=True)
    hand_in(tmp_path, "most", 800, True)
    shutil.copy(tmp_path / "most.closecall", tmp_path / "most again.closecall")
    ranking = [(run.trader, run.place, run.repeated) for run in rank_class(tmp_path)]
    assert ranking == [("most", 1, True), ("most", 1, True), ("washed", 3, False)]


def test_a_run_with_no_fill_is_listed_last_with_no_place(tmp_path):
    unfilled = Run(scripted())
    unfilled.send(unfilled.new_order("buy", "limit", 100, dollars(9)))
    save_run(tmp_path / "an order.closecall", unfilled)
    hand_in(tmp_path, "little", 100, False)
    hand_in(tmp_path, "whole", 1_000, False)
    ranking = [(run.trader, run.place, run.apart) for run in rank_class(tmp_path)]
    assert ranking == [("whole", 1, None), ("little", 2, None), ("an order", None, None)]


def test_what_cannot_be_compared_is_apart_and_does_not_outvote_or_bar_the_rest(tmp_path):
    hand_in(tmp_path, "a stranger", 1_000, False, max_order=5_000)
    hand_in(tmp_path, "one", 1_000, False)
    hand_in(tmp_path, "two", 500, False)
    for name in ("x", "y", "z"):
        save_run(tmp_path / f"{name}.closecall", Run(replace(scripted(), task=None)), exam=True)
    (tmp_path / "torn.closecall").write_bytes(b"Close Call")
    (tmp_path / "notes.txt").write_text("not a run", "utf-8")
    runs = {run.trader: run for run in rank_class(tmp_path)}
    assert [run.place for run in runs.values()] == [1, 2, None, None, None, None, None]
    assert runs["a stranger"].apart.key == "trade.apart.other" and runs["x"].apart.key == "trade.apart.no_task"
    assert runs["torn"].apart and not runs["torn"].score


def test_an_edited_market_is_apart(tmp_path):
    run = Run(scripted())
    edited = replace(run.make_recording(), freeze_at=at("15:56:59"))
    write_saved_run(tmp_path / "edited.closecall", SavedRun(run.scenario, run.commands, edited))
    hand_in(tmp_path, "exam", 400, True)
    _, apart = rank_class(tmp_path)
    assert apart.apart.key == "trade.apart.not_genuine"
