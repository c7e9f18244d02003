"""A command in a journal. It is read before its scenario is known, so its symbol is checked when it is replayed."""

from collections.abc import Collection
from functools import lru_cache

from engine.files.saved.checks import require
from engine.files.saved.values import ActionReader, DamagedField
from engine.simulation.scenario import Shock
from engine.simulation.state import Action


def read_action(row: object, field: str) -> Action:
    """Reads one command, whatever symbol it names. Raises DamagedField, which names `field`."""
    match row:
        # An order or a cancel has its symbol third. Any other action is its kind and a table of fields.
        case [_, _, str(symbol), *_] | [_, {"symbol": str(symbol)}]:
            (action,) = _reader_of(symbol).read([row], field)
            return action
    raise DamagedField(field)


@lru_cache(maxsize=32)
def _reader_of(symbol: str) -> ActionReader:
    """A journal's thousands of commands share a few, so that the same terms are not checked again."""
    return ActionReader([symbol])


def require_symbol(action: Action, symbols: Collection[str]) -> None:
    """Raises DamagedField unless the action is for one of the symbols, or is a freeze."""
    is_for_all = isinstance(action, Shock) and action.kind == "freeze"
    require(is_for_all or action.symbol in symbols, "commands")
