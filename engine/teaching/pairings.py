"""What a run can be compared with: itself without some orders, an earlier branch, or other rules."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Literal, NamedTuple

from engine.analysis.comparison import Progress, RunComparison, compare, part, play_to
from engine.analysis.viewer import Viewer
from engine.files.loading import ScenarioOptions, apply_options
from engine.model.phrases import Phrase, phrase
from engine.model.rulebooks import RULEBOOKS
from engine.model.times import END_OF_DAY, Time
from engine.simulation.run import Branch, Run
from engine.simulation.state import Action
from engine.simulation.track import commands_in_common
from engine.teaching.marking import other_reading
from engine.teaching.what_if import UserMove, moves, without

_MOST_BRANCHES = 8
_REPLAY_SHARE = 0.3  # of the progress, for replaying a saved run beside today's traders


class Pairing(NamedTuple):
    kind: Literal["orders", "branch", "rules", "reading"]
    value: str = ""  # a branch's number from 1, or a rulebook's name


class Compared(NamedTuple):
    comparison: RunComparison
    names: tuple[Phrase, Phrase]
    notes: list[Phrase]


def _parting(run: Run, branch: Branch) -> Time:
    """Returns the time of the first command that the run and the branch do not share."""
    in_common = commands_in_common(run.commands, branch.commands)
    apart = [commands[in_common] for commands in (run.commands, branch.commands) if len(commands) > in_common]
    return min((action.time for action in apart), default=branch.time)


def pairings(run: Run) -> dict[Pairing, Phrase]:
    offered = {Pairing("orders"): phrase("compare.pair.orders")}
    numbered_branches = list(enumerate(run.left_behind, start=1))
    for number, branch in reversed(numbered_branches[-_MOST_BRANCHES:]):
        offered[Pairing("branch", str(number))] = phrase("compare.pair.branch", number=number, at=_parting(run, branch))
    for name in RULEBOOKS:
        if name != run.scenario.rules:
            offered[Pairing("rules", name)] = phrase("compare.pair.rules", first=run.scenario.rules, second=name)
    offered[Pairing("reading")] = phrase("compare.pair.reading")
    return offered


def _with_options(run: Run, options: ScenarioOptions) -> Run:
    """Returns a run with the same commands and freeze time, in the scenario as the options change it."""
    scenario = run.variant(commands=()).scenario
    return Run(apply_options(scenario, options), run.commands)


def compare_with(
    run: Run,
    left_behind: list[Branch],
    pairing: Pairing,
    left_out: Sequence[Action],
    symbol: str,
    viewer: Viewer,
    progress: Progress,
) -> Compared:
    """Plays both runs of a pairing, so `run` must be a copy. An "orders" pairing drops the moves in `left_out`.

    Raises FileError if the scenario does not fit the other rulebook.
    """
    if pairing.kind == "branch":
        names = phrase("compare.name.after"), phrase("compare.name.before")
        other = run.copy()
        other.resume(left_behind[int(pairing.value) - 1])
        return Compared(compare(run, other, symbol, progress, viewer), names, notes=[])

    notes = []
    if pairing.kind == "orders":
        names = phrase("compare.name.with"), phrase("compare.name.without")
        other = run.variant(without(run.commands, left_out))
        if not left_out:
            notes.append(phrase("compare.note.none_ticked" if moves(run, symbol) else "compare.note.no_orders"))
    elif pairing.kind == "rules":
        names = phrase("window.rules", rules=run.scenario.rules), phrase("window.rules", rules=pairing.value)
        other = _with_options(run, ScenarioOptions(rules=pairing.value))
        if symbol in run.scenario.markets and other.scenario.begins != run.scenario.begins:
            notes.append(phrase("compare.note.other_start"))
    else:
        reading = other_reading(run.rules)
        names = phrase(f"compare.name.{run.rules.allocation}"), phrase(f"compare.name.{reading}")
        other = _with_options(run, ScenarioOptions(allocation=reading))
    if run.recording:
        play_to(run, symbol, END_OF_DAY, part(progress, 0, _REPLAY_SHARE))
        progress = part(progress, _REPLAY_SHARE, 1)
        if run.traders_differ(symbol):
            notes.append(phrase("compare.note.traders"))
    with_todays_traders = run.variant(run.commands)
    return Compared(compare(with_todays_traders, other, symbol, progress, viewer), names, notes)


class Pairer:
    """Offers and starts comparisons of whichever run is open, without giving the run out."""

    def __init__(self, run: Callable[[], Run]) -> None:
        self._run = run

    @property
    def state(self) -> object:
        """A key that changes whenever the comparisons on offer, or their outcomes, would change."""
        run = self._run()
        return run.identity, run.commands, len(run.left_behind)

    def offers(self) -> dict[Pairing, Phrase]:
        return pairings(self._run())

    def moves(self, symbol: str) -> list[UserMove]:
        return moves(self._run(), symbol)

    def task(
        self, pairing: Pairing, left_out: Sequence[Action], symbol: str, viewer: Viewer
    ) -> Callable[[Progress], Compared]:
        """Returns a function that makes the comparison, and that is safe to call in another thread."""
        run = self._run()
        return partial(compare_with, run.copy(), list(run.left_behind), pairing, left_out, symbol, viewer)
