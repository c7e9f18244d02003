"""Who sends orders, and how their order ids are kept apart.

The exchange uses the ids of the host, a scenario and the simulated traders as they are. Any other participant is a
guest, whose order `1` is known to the exchange as `name›1`. So two guests may use the same id, and a guest cannot learn
of another's orders by trying ids.
"""

TRAINER = ""  # a scenario's script, an order file or a script's `Day`: it may cancel or amend any order
HOST = "you"  # the person at the window, or their strategy
DIRECTOR = "director"  # the orders with which a trainer directs the market
DEFAULT_BROKER = "07"  # the host's, until they type another

MARK = "›"  # between a guest's name and its own id


def is_guest(participant: str) -> bool:
    return participant not in (TRAINER, HOST, DIRECTOR)


def exchange_id(participant: str, id: str) -> str:
    """Returns the exchange's id for a participant's own id. An id that is the exchange's already stays as it is."""
    if not is_guest(participant):
        return id
    if MARK in participant:
        raise ValueError(f"a participant's name cannot hold {MARK}")
    return f"{participant}{MARK}{own_id(participant, id)}"


def own_id(participant: str, id: str) -> str:
    """Returns what the participant calls the order with that id at the exchange."""
    return id.removeprefix(f"{participant}{MARK}") if MARK in id else id


def guest_of(id: str) -> str | None:
    """Returns the guest whose order has that id at the exchange, or None if the order is not a guest's."""
    return id.partition(MARK)[0] if MARK in id else None
