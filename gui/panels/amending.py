"""An order that is being amended in the ticket. It goes on trading meanwhile, so only what the user changed is sent."""

from dataclasses import dataclass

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
        seen = self.seen
        if now is None or not now.open:
            filled = now is not None and now.status == "filled"
            raise BadField(say("ticket.amend_gone.filled" if filled else "ticket.amend_gone.closed", id=self.id))
        open = qty - self.filled_since(now) if self.qty_typed and qty != seen.open else now.open
        if open < 1 <= qty:
            raise BadField(say("ticket.amend_overtaken", filled=self.filled_since(now)))
        changed = {name: new for name in AMENDABLE_TERMS if (new := getattr(terms, name)) != getattr(seen.terms, name)}
        return Amend(
            0, now.request.symbol, self.id, None if open == now.open else open, None if price == seen.limit else price,
            **changed,
        )  # fmt: skip
