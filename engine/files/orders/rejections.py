"""A warning when the exchange rejects most of a file's orders for one reason: the file was then likely misread."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from itertools import islice

from engine.exchange import entry
from engine.files.faults import Fault
from engine.model.commands import NewOrder
from engine.model.events import Rejected
from engine.model.phrases import phrase
from engine.model.reasons import Reason
from engine.simulation.run import Run
from engine.simulation.scenario import Scenario
from engine.simulation.state import Action

# A preview must stay quick, however large the file.
_TRIED_ROWS = 5_000
_TRIED_SYMBOLS = 50
_TOO_LATE = frozenset({"call_over", "continuous_over", "session_limit_only", "session_price_only", "day_over"})


def rejected_in(run: Run) -> list[Fault]:
    """So far in the run of an order file, which has no orders but its script's."""
    events = (event for symbol in run.symbols for event in run.exchange(symbol).events if type(event) is Rejected)
    return _warning([event.reason for event in events if type(event.command) is NewOrder], run.scenario.script)


def rejected_on_trial(scenario: Scenario) -> list[Fault]:
    """Plays the start of an order file aside."""
    rows = scenario.script[:_TRIED_ROWS]
    symbols = set(islice(dict.fromkeys(each.symbol for each in rows), _TRIED_SYMBOLS))
    script = [each for each in rows if each.symbol in symbols]
    instruments = [each for each in scenario.instruments if each.symbol in symbols]
    run = Run(replace(scenario, instruments=instruments, script=script), rewindable=False)
    run.seek(script[-1].time if script else 0)
    found = rejected_in(run)
    if len(script) == len(scenario.script):
        return found
    return [Fault(phrase("file.rejected_at_start", rows=len(script), finding=each.cause)) for each in found]


def rejected_if_sent(actions: Sequence[Action], facts_of: Callable[[str], entry.Facts]) -> list[Fault]:
    """For pasted rows. Only public facts are asked, so this tells an exam's candidate nothing."""
    reasons = (entry.check_new(facts_of(each.symbol), each) for each in actions if isinstance(each, NewOrder))
    return _warning([reason for reason in reasons if reason], actions)


def _warning(reasons: Sequence[Reason], actions: Iterable[Action]) -> list[Fault]:
    if not reasons:
        return []
    # Times in the wrong zone get a different code for each order type, and have one cause.
    causes = ["too_late" if reason.code in _TOO_LATE else reason.code for reason in reasons]
    ((cause, count),) = Counter(causes).most_common(1)
    total = sum(type(each) is NewOrder for each in actions)
    if count * 2 <= total:
        return []
    return [Fault(phrase("file.mostly_rejected", count=count, total=total, reason=reasons[causes.index(cause)].phrase))]
