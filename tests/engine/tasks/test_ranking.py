import shutil

from engine.files.saved.runs import save_run
from engine.simulation.run import Run
from engine.tasks.ranking import rank_class
from engine.words import tell
from tests.engine.tasks.markets import scripted


def hand_in(folder, name, qty, exam, **task):
    run = Run(scripted(**task))
    run.send(run.new_order("buy", "moc", qty))
    save_run(folder / f"{name}.closecall", run, trader=name, exam=exam)


def test_practice_is_never_ranked_with_exams_however_good_or_many(tmp_path):
    hand_in(tmp_path, "exam", 400, True)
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


def test_a_flagged_paper_has_no_place_and_a_name_that_comes_twice_is_marked(tmp_path):
    run = Run(scripted())
    run.send(run.new_order("buy", "moc", 1_100))
    run.send(run.new_order("sell", "moc", 100))
    save_run(tmp_path / "washed.closecall", run, trader="washed", exam=True)
    hand_in(tmp_path, "half", 500, True)
    shutil.copy(tmp_path / "half.closecall", tmp_path / "half again.closecall")
    assert [(each.trader, each.place, each.repeated) for each in rank_class(tmp_path)] == [
        ("half", 1, True), ("half", 1, True), ("washed", None, False),
    ]  # fmt: skip
