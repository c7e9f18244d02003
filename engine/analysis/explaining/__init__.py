"""Short answers to "why?", with this run's own numbers and the rule behind each sentence.

Whatever a trader may see comes through `explain`, which also keeps other people's ids from them.
"""

from engine.analysis.explaining.answer import Explanation
from engine.analysis.explaining.close import explain_close, explain_price, extension_clause
from engine.analysis.explaining.fields import FIELDS, explain_field
from engine.analysis.explaining.gap import explain_gap
from engine.analysis.explaining.matches import explain_tier
from engine.analysis.explaining.official import explain_official
from engine.analysis.explaining.orders import explain_order
from engine.analysis.explaining.questions import THE_CLOSE, Selection, explain
from engine.analysis.explaining.rejections import explain_rejection
from engine.analysis.explaining.results import own_results
from engine.analysis.explaining.trades import explain_trade

__all__ = [
    "FIELDS",
    "THE_CLOSE",
    "Explanation",
    "Selection",
    "explain",
    "explain_close",
    "explain_field",
    "explain_gap",
    "explain_official",
    "explain_order",
    "explain_price",
    "explain_rejection",
    "explain_tier",
    "explain_trade",
    "extension_clause",
    "own_results",
]
