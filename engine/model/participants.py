"""Who sends orders, and whose each id is.

The host's ids, a scenario's and the simulated traders' are the exchange's own, as an order file has them. Any other
participant is a guest, whose order `1` is known to the exchange as `name›1`. So two guests may use the same id, and no
id that a guest tries can tell it anything of another's.
"""

TRAINER = ""  # a scenario's script, an order file or a script's `Day`: it may cancel or amend any order
HOST = "you"  # the person at the window, or their strategy
DIRECTOR = "director"  # the orders with which a trainer directs the market
DEFAULT_BROKER = "07"  # the host's, until they type another

MARK = "›"


def is_guest(participant: str) -> bool:
    return participant not in (TRAINER, HOST, DIRECTOR)


def exchange_id(participant: str, id: str) -> str:
    """The exchange's id for a participant's own id. An id that is the exchange's already stays as it is."""
    if not is_guest(participant):
        return id
    if MARK in participant:
        raise ValueError(f"a participant's name cannot hold {MARK}")
    return f"{participant}{MARK}{own_id(participant, id)}"


def own_id(participant: str, id: str) -> str:
    """What the participant calls the order with that id at the exchange."""
    return id.removeprefix(f"{participant}{MARK}") if MARK in id else id


def guest_of(id: str) -> str | None:
    """The guest whose order has that id at the exchange; None if it is no guest's."""
    return id.partition(MARK)[0] if MARK in id else None
