"""A warning when the exchange rejects most of a file's orders for one reason: the file was then likely misread."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from itertools import islice

from engine.exchange import entry
from engine.files.faults import Fault
from engine.model.commands import NewOrder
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
    """Warns if most of the orders in an order file's run have been rejected so far, for one cause."""
    reasons = []
    for symbol in run.symbols:
        for rejection in run.exchange(symbol).record.rejections:
            if type(rejection.command) is NewOrder:
                reasons.append(rejection.reason)
    return _warning(reasons, run.scenario.script)


def rejected_on_trial(scenario: Scenario) -> list[Fault]:
    """Plays the start of an order file as a trial, and warns if most of those orders are rejected for one cause."""
    first_actions = scenario.script[:_TRIED_ROWS]
    symbols_in_order = dict.fromkeys(action.symbol for action in first_actions)
    symbols = set(islice(symbols_in_order, _TRIED_SYMBOLS))
    script = [action for action in first_actions if action.symbol in symbols]
    instruments = [instrument for instrument in scenario.instruments if instrument.symbol in symbols]
    run = Run(replace(scenario, instruments=instruments, script=script), rewindable=False)
    run.seek(script[-1].time if script else 0)
    warnings = rejected_in(run)
    if len(script) == len(scenario.script):
        return warnings
    return [Fault(phrase("file.rejected_at_start", rows=len(script), finding=warning.cause)) for warning in warnings]


def rejected_if_sent(actions: Sequence[Action], facts_of: Callable[[str], entry.Facts]) -> list[Fault]:
    """Warns if most of these pasted orders would be rejected for one cause.

    It uses only public facts, so it gives nothing away in an exam.
    """
    orders = [action for action in actions if isinstance(action, NewOrder)]
    reasons = (entry.check_new(facts_of(order.symbol), order) for order in orders)
    return _warning([reason for reason in reasons if reason], orders)


def _warning(reasons: Sequence[Reason], actions: Iterable[Action]) -> list[Fault]:
    """Returns one warning if more than half of the orders in `actions` are rejected for one cause, or else none."""
    if not reasons:
        return []
    # Times in the wrong zone get a different code for each order type, so those codes count as one cause.
    causes = ["too_late" if reason.code in _TOO_LATE else reason.code for reason in reasons]
    main_cause, count = Counter(causes).most_common(1)[0]
    total = sum(1 for action in actions if type(action) is NewOrder)
    if count * 2 <= total:
        return []
    example = reasons[causes.index(main_cause)]
    return [Fault(phrase("file.mostly_rejected", count=count, total=total, reason=example.phrase))]
