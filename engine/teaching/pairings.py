"""What a run can be compared with."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Literal, NamedTuple

from engine.analysis.comparison import Progress, RunComparison, compare, part, play_to
from engine.analysis.viewer import Viewer
from engine.files.loading import ScenarioOptions, apply_options
from engine.model.phrases import Phrase, phrase
from engine.model.rulebooks import RULEBOOKS, Allocation
from engine.model.times import END_OF_DAY
from engine.simulation.run import Branch, Run
from engine.simulation.state import Action
from engine.teaching.what_if import UserMove, moves, without

_MOST_BRANCHES = 8


class Pairing(NamedTuple):
    kind: Literal["orders", "branch", "rules", "reading"]
    value: str = ""  # a branch's number from 1, or a rulebook's name


class Compared(NamedTuple):
    comparison: RunComparison
    names: tuple[Phrase, Phrase]
    notes: list[Phrase]


def _other_reading(run: Run) -> Allocation:
    return "literal" if run.rules.allocation == "ranked" else "ranked"


def _parting(run: Run, branch: Branch) -> int:
    """When the first command was sent that only one of the two has."""
    ours = run.commands
    theirs = branch.commands
    same = next((at for at, (one, other) in enumerate(zip(ours, theirs, strict=False)) if one != other), None)
    rest = [commands[min(len(ours), len(theirs)) if same is None else same :] for commands in (ours, theirs)]
    return min((commands[0].time for commands in rest if commands), default=branch.time)


def pairings(run: Run) -> dict[Pairing, Phrase]:
    offered = {Pairing("orders"): phrase("compare.pair.orders")}
    for number, branch in list(enumerate(run.left_behind, 1))[: -_MOST_BRANCHES - 1 : -1]:
        offered[Pairing("branch", str(number))] = phrase("compare.pair.branch", number=number, at=_parting(run, branch))
    for name in RULEBOOKS:
        if name != run.scenario.rules:
            offered[Pairing("rules", name)] = phrase("compare.pair.rules", first=run.scenario.rules, second=name)
    offered[Pairing("reading")] = phrase("compare.pair.reading")
    return offered


def compare_with(
    run: Run,
    left_behind: list[Branch],
    pairing: Pairing,
    left_out: Sequence[Action],
    symbol: str,
    viewer: Viewer,
    progress: Progress,
) -> Compared:
    """`run` is a copy, and is moved. `left_out` are the moves that the `orders` pairing does without.

    Raises FileError if the scenario does not fit the other rulebook.
    """
    notes = []
    if pairing.kind == "branch":
        names = phrase("compare.name.after"), phrase("compare.name.before")
        other = run.copy()
        other.resume(left_behind[int(pairing.value) - 1])
        return Compared(compare(run, other, symbol, progress, viewer), names, [])
    if pairing.kind == "orders":
        names = phrase("compare.name.with"), phrase("compare.name.without")
        other = run.variant(without(run.commands, left_out))
        if not left_out:
            notes.append(phrase("compare.note.none_ticked" if moves(run, symbol) else "compare.note.no_orders"))
    elif pairing.kind == "rules":
        names = phrase("window.rules", rules=run.scenario.rules), phrase("window.rules", rules=pairing.value)
        other = Run(apply_options(run.variant(()).scenario, ScenarioOptions(rules=pairing.value)), run.commands)
        if symbol in run.scenario.markets and other.scenario.begins != run.scenario.begins:
            notes.append(phrase("compare.note.other_start"))
    else:
        names = phrase(f"compare.name.{run.rules.allocation}"), phrase(f"compare.name.{_other_reading(run)}")
        other = Run(
            apply_options(run.variant(()).scenario, ScenarioOptions(allocation=_other_reading(run))), run.commands
        )
    if run.recording:
        play_to(run, symbol, END_OF_DAY, part(progress, 0, 0.3))
        progress = part(progress, 0.3, 1)
        if run.traders_differ(symbol):
            notes.append(phrase("compare.note.traders"))
    return Compared(compare(run.variant(run.commands), other, symbol, progress, viewer), names, notes)


class Pairer:
    """Offers and starts comparisons of whichever run is open, without giving the run out."""

    def __init__(self, run: Callable[[], Run]) -> None:
        self._run = run

    @property
    def state(self) -> object:
        """It changes when the offers or their outcomes do."""
        run = self._run()
        return run.identity, run.commands, len(run.left_behind)

    def offers(self) -> dict[Pairing, Phrase]:
        return pairings(self._run())

    def moves(self, symbol: str) -> list[UserMove]:
        return moves(self._run(), symbol)

    def task(
        self, pairing: Pairing, left_out: Sequence[Action], symbol: str, viewer: Viewer
    ) -> Callable[[Progress], Compared]:
        """For another thread."""
        run = self._run()
        return partial(compare_with, run.copy(), list(run.left_behind), pairing, left_out, symbol, viewer)
