"""The four rulebooks, as data, and the instruments they apply to."""

from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Literal

from engine.model.prices import DOLLAR, Price, standard_board_lot
from engine.model.times import SECOND, Time, at

Allocation = Literal["ranked", "literal"]
Kind = Literal["equity", "etf", "other"]
Period = Literal[
    "overnight",  # nothing is taken yet
    "pre_open",  # closing orders only
    "free_entry",
    "imbalance",
    "freeze",
    "extension",
    "closed",  # between the close and the extended session
    "extended_session",
    "day_over",
]


@dataclass(frozen=True, slots=True)
class Instrument:
    symbol: str
    prev_close: Price
    kind: Kind = "equity"
    board_lot: int | None = None  # if None, the previous close decides it (2.1)

    @property
    def lot(self) -> int:
        return self.board_lot or standard_board_lot(self.prev_close)


@dataclass(frozen=True, slots=True)
class Rulebook:
    """The defaults are those of 2021."""

    name: str = "2021"

    entry_from: Time = at("07:00")
    continuous_from: Time = at("09:30")
    vwap_from: Time = at("15:40")
    imbalance_from: Time = at("15:50")
    weighting_from: Time = at("15:50")  # an ETF's official prices come from the quotes after this
    freeze_from: Time = at("15:56")
    freeze_until: Time = at("15:57")  # the freeze starts at a random time between these two
    call_at: Time = at("16:00")
    extension_until: Time = at("16:10")  # also when official prices go out
    session_from: Time = at("16:15")
    session_until: Time = at("17:00")
    message_interval: Time = 10 * SECOND
    long_life_wait: Time = SECOND

    extension_percent: Fraction = Fraction(3)
    extension_ticks: int = 5
    acceptance_percent: Fraction = Fraction(10)
    acceptance_ticks: int = 5

    # What makes an order large enough to meet a dark order at the national quote (4.3).
    large_lots: int = 50
    large_value: Price = 100_000 * DOLLAR
    large_lots_value: Price = 0  # an order of more than `large_lots` must also be worth more than this

    allocation: Allocation = "ranked"
    modern_close: bool = True  # repeated ten-field messages and a freeze, or else one four-field message
    closing_offsets: bool = False
    dark_in_call: bool = True
    managed_in_call: bool = True  # a managed self-trade in the call stays off the tape
    managed_in_session: bool = True  # so does one in the extended session
    long_life_cancel_oldest: bool = True  # a long-life order may carry "cancel oldest"
    early_cancels: bool = True  # cancels are taken as soon as the symbol has closed
    passive_pegged_fills: bool = False  # a pegged LOC may fill at any close within its own limit (7.5)
    broker_before_long_life: bool = False  # in the queue; bypass orders then get broker priority too
    narrow_pegs_at_midpoint: bool = False  # market and MPI pegs go to the midpoint of a narrow spread (4.1)
    mis_meets_displayed: bool = True  # an order with a minimum interaction size may trade with displayed orders

    @property
    def moc_until(self) -> Time:
        """Before this an MOC order is sure to be taken (5.1, 5.3)."""
        return self.freeze_from if self.modern_close else self.imbalance_from

    def message_times(self) -> range:
        """With a single message, the step is so long that the next would fall after the call."""
        step = self.message_interval if self.modern_close else self.call_at
        return range(self.imbalance_from, self.call_at, step)


_2021 = Rulebook()
_2019 = replace(
    _2021,
    name="2019",
    imbalance_from=at("15:40"),
    modern_close=False,
    closing_offsets=True,
    managed_in_call=False,
    early_cancels=False,
)
_2016 = replace(_2019, name="2016", closing_offsets=False, dark_in_call=False)
_2024 = replace(
    _2021,
    name="2024",
    large_lots_value=30_000 * DOLLAR,
    managed_in_session=False,
    long_life_cancel_oldest=False,
    passive_pegged_fills=True,
    broker_before_long_life=True,
    narrow_pegs_at_midpoint=True,
    mis_meets_displayed=False,
)
RULEBOOKS = {rulebook.name: rulebook for rulebook in (_2016, _2019, _2021, _2024)}
