"""The state of one symbol's day: its period, its latest imbalance message, and its close once there is one."""

from dataclasses import dataclass, field

from engine.book.book import Book
from engine.model.events import Close, Delayed, Imbalance, Official
from engine.model.prices import Price
from engine.model.rulebooks import Instrument, Period, Rulebook
from engine.model.times import Time

CONTINUOUS_PERIODS: frozenset[Period] = frozenset({"free_entry", "imbalance", "freeze"})


@dataclass(slots=True)
class SymbolDay:
    instrument: Instrument
    rules: Rulebook
    freeze_at: Time | None
    book: Book
    period: Period = "overnight"
    message: Imbalance | None = None  # the latest
    counted: set[str] = field(default_factory=set)  # ids of the LOCs that the older rules' one message counted (5.3)
    final_reference: Price | None = None  # pegged LOC orders stop moving at the call's time (5.2)
    delayed: Delayed | None = None
    close: Close | None = None
    official: Official | None = None

    @property
    def last_sale(self) -> Price:
        return self.book.ledger.last_sale

    @property
    def bid(self) -> Price | None:
        return self.book.bids.best

    @property
    def ask(self) -> Price | None:
        return self.book.asks.best

    def period_at(self, time: Time) -> Period:
        rules = self.rules
        if time < rules.entry_from:
            return "overnight"
        if time < rules.continuous_from:
            return "pre_open"
        if time < rules.call_at:
            if self.instrument.kind != "equity":
                return "free_entry"
            if self.freeze_at is not None and time >= self.freeze_at:
                return "freeze"
            return "imbalance" if time >= rules.imbalance_from else "free_entry"
        if self.delayed and time < rules.extension_until:
            return "extension"
        if time < rules.session_from:
            return "closed"
        return "extended_session" if time < rules.session_until else "day_over"
