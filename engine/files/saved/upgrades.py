"""What an earlier format left unsaid, filled in so that its runs give the same events as they did."""

from collections.abc import Sequence

from engine.model.commands import Cancel, NewOrder
from engine.simulation.recording import SentAtWake

# Format 1 knew neither of the limits that the 2024 rulebook puts on self-trade instructions.
RULES_OF_FORMAT_1 = {"managed_in_session": True, "long_life_cancel_oldest": True}


def sign_cancels(sent: Sequence[SentAtWake]) -> None:
    """Gives each cancel the owner of its order.

    Format 1 stored no owner, and a simulated trader only ever cancelled its own orders.
    """
    owners: dict[str, str] = {}
    for wake in sent:
        for place, command in enumerate(wake.commands):
            if isinstance(command, NewOrder):
                owners.setdefault(command.id, command.owner)
            elif isinstance(command, Cancel) and command.id in owners:
                wake.commands[place] = Cancel(command.time, command.symbol, command.id, owners[command.id])
