"""A class's saved runs, ranked. No score is read from a file: each is found again by replaying the run."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

from engine.files.saved.runs import SUFFIX, SavedRunError, fingerprint, read_saved_run
from engine.model.phrases import Phrase, phrase
from engine.simulation.scenario import Scenario
from engine.tasks.score import AnyScore, score


@dataclass(frozen=True, slots=True)
class RankedRun:
    """One saved run. `apart` says why it is not ranked."""

    path: Path
    trader: str
    exam: bool = False
    scenario: Scenario | None = None
    score: AnyScore | None = None
    apart: Phrase | None = None
    place: int | None = None
    unchecked: bool = False  # it was made against an earlier model of the market, which cannot be played again
    repeated: bool = False  # its trader is ranked more than once


def rank_class(folder: Path, progress: Callable[[float], None] = lambda _: None) -> list[RankedRun]:
    """The runs of the scenario and seed that most of the class used, best first, and then all the others.

    Practice can be rewound and can see the hidden book, so it is ranked only in a folder that holds no exam.
    """
    paths = sorted(path for path in folder.iterdir() if path.suffix.lower() == SUFFIX)
    marked = []
    for done, path in enumerate(paths):
        progress(done / len(paths))
        marked.append(_mark(path))
    if any(paper.exam and not paper.apart for paper, _ in marked):
        practice = phrase("trade.apart.practice")
        marked = [(paper if paper.exam or paper.apart else replace(paper, apart=practice), at) for paper, at in marked]
    commonest = Counter(market for paper, market in marked if not paper.apart).most_common(1)
    ranked: list[tuple[tuple[bool, float], RankedRun]] = []
    apart = []
    for paper, market in marked:
        if paper.apart or not paper.score or not paper.scenario:
            apart.append(paper)
        elif market == commonest[0][0] and paper.score.flags:
            apart.append(replace(paper, apart=phrase("trade.apart.flagged")))
        elif market == commonest[0][0]:
            ranked.append((paper.score.rank_key, paper))
        else:
            scenario = paper.scenario
            key = "trade.apart.other_model" if paper.unchecked else "trade.apart.other"
            other = phrase(key, name=scenario.name, seed=scenario.seed, rules=scenario.rules)
            apart.append(replace(paper, apart=other))
    keys = sorted(key for key, _ in ranked)
    tries = Counter(paper.trader.casefold() for _, paper in ranked)
    placed = [
        replace(paper, place=keys.index(key) + 1, repeated=tries[paper.trader.casefold()] > 1) for key, paper in ranked
    ]
    return sorted(placed, key=lambda paper: paper.place or 0) + apart


def _mark(path: Path) -> tuple[RankedRun, str]:
    try:
        saved = read_saved_run(path)
    except SavedRunError as error:
        return RankedRun(path, path.stem, apart=error.phrase), ""
    paper = RankedRun(path, saved.trader or path.stem, saved.exam, saved.scenario)
    if saved.scenario.task is None:
        return replace(paper, apart=phrase("trade.apart.no_task")), ""
    run = saved.open(rewindable=False)
    run.finish()
    unchecked = saved.is_from_another_model
    scored = score(run)
    doubt = None if unchecked or saved.is_genuine() else phrase("trade.apart.not_genuine")
    market = f"{fingerprint(saved.scenario)}/{saved.model if unchecked else ''}"
    return replace(paper, score=scored, apart=doubt, unchecked=unchecked), market
