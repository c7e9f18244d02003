"""An order's terms as files hold them."""

from typing import Any

from engine.model.commands import PLAIN, Terms


def unusual_terms(terms: Terms) -> dict[str, Any]:
    """Returns the terms that differ from a plain order's, by name."""
    return {name: value for name, value, usual in zip(Terms._fields, terms, PLAIN, strict=True) if value != usual}
