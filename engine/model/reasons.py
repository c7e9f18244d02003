"""Why an order was rejected or cancelled: a stable code, its values and the clause that decided."""

from collections.abc import Mapping
from typing import NamedTuple

from engine.model.phrases import Phrase
from engine.model.sources import rule_of

RULE_OF_REASON = {  # the clause behind each code; `sources` explains how clauses are named
    # Rejections
    "duplicate_id": "2.7/ids",
    "bad_quantity": "2.7/ids",
    "not_open": "2.7/ids",
    "too_early": "2.7",
    "continuous_over": "2.7",
    "off_tick": "2.1",
    "not_moc_eligible": "2.6",
    "price_needed": "2.8",
    "price_not_taken": "2.8",
    "term_not_taken": "2.8",
    "bad_size_term": "2.8",
    "display_not_board_lots": "2.8",
    "range_needs_display": "2.8",
    "long_life_cancel_oldest": "3.6/2024",
    "cross_outside_quote": "3.8",
    "cross_not_board_lots": "3.8/specialty",
    "session_cross_only": "3.8/session",
    "aggressive_offset": "4.1",
    "seek_needs_ioc": "4.4",
    "moc_in_freeze": "5.1",
    "no_cancel_in_imbalance": "5.1",
    "amend_not_more_aggressive": "5.1",
    "frozen": "5.1",
    "moc_after_message": "5.3",
    "loc_no_imbalance": "5.3",
    "loc_same_side": "5.3",
    "loc_too_large": "5.3",
    "loc_too_far": "5.3",
    "counted_in_message": "5.3",
    "no_amend_after_message": "5.3",
    "no_closing_offsets": "5.4",
    "call_over": "7.7",
    "extension_locked": "8.3/locked",
    "extension_no_imbalance": "8.3",
    "extension_same_side": "8.3",
    "extension_too_large": "8.3",
    "extension_price": "8.3/price",
    "cancel_too_soon": "9.1/cancel",
    "session_limit_only": "9.1",
    "session_price_only": "9.1",
    "day_over": "9.1",
    "no_such_trade": "9.2/bust",
    # Cancellations
    "requested": "2.7",
    "ioc": "3.5",
    "fok": "3.5",
    "bypass": "3.5/bypass",
    "cancel_newest": "3.6",
    "cancel_oldest": "3.6",
    "decrement": "3.6",
    "dark_odd_lot": "3.7/cancelled",
    "call_odd_lot": "3.7/cancelled",
    "cross_gave_way": "3.8",
    "minimum_not_met": "4.5",
}


class Reason(NamedTuple):
    code: str
    values: Mapping[str, object]
    clause: str

    @property
    def rule(self) -> str:
        """The rule's number alone, as the JSON gives it."""
        return rule_of(self.clause)

    @property
    def phrase(self) -> Phrase:
        return Phrase(f"reason.{self.code}", self.values, self.clause)

    def under(self, clause: str) -> "Reason":
        """Returns the same reason, for a case that another clause of the same rule decided."""
        return self._replace(clause=clause)


def because(code: str, /, **values: object) -> Reason:
    return Reason(code, values, RULE_OF_REASON[code])


REQUESTED = because("requested")
