"""An order that is being amended in the ticket. It goes on trading meanwhile, so only what the user changed is sent."""

from dataclasses import dataclass
from typing import Any

from engine.model.commands import AMENDABLE_TERMS, Amend, Terms
from engine.model.orders import OrderState
from engine.model.prices import Price
from engine.words import say
from gui.widgets.fields import BadField


@dataclass(slots=True)
class Amending:
    id: str
    seen: OrderState  # as the ticket shows it; its quantity follows the fills until the user types one
    qty_typed: bool = False

    def filled_since(self, now: OrderState) -> int:
        return max(0, now.filled - self.seen.filled)

    def amend(self, now: OrderState | None, qty: int, price: Price | None, terms: Terms) -> Amend:
        """Fills since a quantity was typed count towards it, so an order never ends larger than was meant.

        Raises BadField if there is nothing left to amend.
        """
        if now is None or not now.open:
            has_filled = now is not None and now.status == "filled"
            raise BadField(say("ticket.amend_gone.filled" if has_filled else "ticket.amend_gone.closed", id=self.id))
        return Amend(
            0,
            now.request.symbol,
            self.id,
            qty=self._new_open_qty(now, qty),
            price=None if price == self.seen.limit else price,
            **self._changed_terms(terms),
        )

    def _new_open_qty(self, now: OrderState, typed: int) -> int | None:
        """Returns the open quantity to ask for, or None if it is to stay as it is."""
        if not self.qty_typed or typed == self.seen.open:
            return None
        filled = self.filled_since(now)
        if 0 < typed <= filled:
            raise BadField(say("ticket.amend_overtaken", filled=filled))
        open_qty = typed - filled
        return None if open_qty == now.open else open_qty

    def _changed_terms(self, terms: Terms) -> dict[str, Any]:
        typed = {name: getattr(terms, name) for name in AMENDABLE_TERMS}
        return {name: value for name, value in typed.items() if value != getattr(self.seen.terms, name)}
