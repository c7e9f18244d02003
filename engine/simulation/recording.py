"""Everything that a run drew at random. A saved run keeps it, so that it replays alike in later versions."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from engine.model.commands import Command
from engine.model.times import Time

MODEL = 3  # the simulated traders' version; raise it when they send other orders for the same seed


class SentAtWake(NamedTuple):
    """What one simulated trader sent at one wake. `slot` orders the traders that woke at the same instant."""

    time: Time
    slot: int
    commands: list[Command]


@dataclass(frozen=True, slots=True)
class Recording:
    freeze_at: Time | None
    sent: Mapping[str, Sequence[SentAtWake]]  # by symbol
    refills: Mapping[str, Mapping[str, Sequence[int]]]  # by symbol and order id, every display of a random iceberg
    model: int = field(default=MODEL, compare=False)

    def only(self, symbols: Collection[str]) -> "Recording":
        sent = {symbol: self.sent[symbol] for symbol in symbols if symbol in self.sent}
        refills = {symbol: self.refills[symbol] for symbol in symbols if symbol in self.refills}
        return replace(self, sent=sent, refills=refills)
