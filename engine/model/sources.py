"""Where each clause of the rules comes from. A trainer must know what is TMX's and what is ours.

A statement names the clause that decided it: a rule's number for what the rule plainly says, or the number and a
name, such as `7.2/ties`, for a part with a source of its own. A clause tagged `A` is our assumption, and any other
tag beside that is what we modelled it on. The other tags are TMX's: `N20` is its notice of 2020, `G` its guide to order
types, and `D` its guide to dark trading.
"""

ASSUMPTION = "A"

_TAGS = {
    "1": "N14 N17 N18 N20 G D",
    "2.1": "G",
    "2.2": "N20",
    "2.3": "A",
    "2.4": "A",
    "2.5": "N18 G",
    "2.6": "G N21",
    "2.7": "N20",
    "2.7/opening": "A",  # nothing continuous before 09:30, for want of an opening auction
    "2.7/ids": "A",
    "2.8": "A",
    "3.1": "N17",
    "3.2": "N17",
    "3.2/2024": "G",
    "3.2/reserve": "G",
    "3.2/wait": "G",  # a long-life order's first second
    "3.2/dark": "D",
    "3.3": "G",
    "3.4": "N17 G",
    "3.4/dark": "A",
    "3.5": "N17 G",
    "3.5/bypass": "A",  # that it never rests
    "3.6": "N14",
    "3.6/incoming": "A",  # whose instruction decides, when they differ
    "3.6/2024": "G",
    "3.7": "G",
    "3.7/cancelled": "A",
    "3.8": "N17 G",
    "3.8/specialty": "N14 G",
    "3.8/session": "G A",
    "4.1": "N17",
    "4.1/2024": "N17 D",
    "4.1/no_quote": "A",
    "4.2": "N17",
    "4.2/midpoint": "D",
    "4.3": "N17",
    "4.3/2024": "D",
    "4.3/step": "D",
    "4.4": "N17",
    "4.5": "N17",
    "4.5/2024": "D",
    "5": "N20",
    "5/one_sided": "A",
    "5.1": "N20",
    "5.1/start": "N20 G",  # when the freeze starts
    "5.1/latest": "A",  # the latest start of the freeze
    "5.1/priority": "G A",  # after an amend
    "5.2": "N20",
    "5.2/rounding": "A",
    "5.3": "N18 N20",
    "5.3/uncounted": "A",
    "5.4": "N18",
    "5.4/withdrawn": "N20",
    "6": "N20",
    "6/imbalance": "N14 N20",
    "7.1": "N18 G",
    "7.1/reserve": "G",
    "7.1/dark": "N18",  # dark limits join, and pegs do not
    "7.1/capped": "N18",
    "7.1/minimum": "A",
    "7.2": "N20",  # the most shares
    "7.2/imbalance": "N18 G A",
    "7.2/ties": "A",  # tests 3 to 5
    "7.2/no_call": "G A",
    "7.2/offsets": "N18",
    "7.3": "N18 G",
    "7.3/ranked": "N18 A",
    "7.3/literal": "N20 G A",
    "7.4": "N18 N20",
    "7.4/walk": "A",
    "7.4/2024": "G A",  # tiers 5 and 6, for the guide's seven steps
    "7.5": "G A",
    "7.6": "N20",
    "7.7": "N18",
    "8.1": "N20 G",
    "8.1/either": "A",
    "8.2": "G",
    "8.3": "N20",
    "8.3/price": "N20 A",
    "8.3/locked": "A",
    "8.4": "N18",
    "8.4/limits": "A",
    "8.4/again": "A",  # test 4, from the price that gave way
    "8.4/limits_and_tie": "A",  # a close held within the limits, which one of tests 3 to 5 then chose
    "9.1": "N18 G",
    "9.1/cancel": "G",
    "9.1/early": "T",  # cancels as soon as the symbol has closed
    "9.1/amend": "A",
    "9.2": "N21",
    "9.2/bust": "A",
    "9.3": "N21",
    "9.3/quote": "N21 A",
    "9.4": "N21",
    "9.4/rounding": "A",
}
SOURCES = {clause: tuple(tags.split()) for clause, tags in _TAGS.items()}

# Where an assumption only completes a rule of TMX's, the name of the part that is ours. A citation says which it is.
OUR_PARTS = {
    "3.8/session": "session_cross",
    "5/one_sided": "one_sided",
    "5.1/latest": "latest_freeze",
    "5.1/priority": "amend_priority",
    "5.2/rounding": "rounding",
    "7.2/imbalance": "borrowed_tie_break",
    "7.2/ties": "tie_break",
    "7.2/no_call": "board_lot",
    "7.3/ranked": "reading",
    "7.3/literal": "reading",
    "7.4/walk": "pairing_order",
    "7.4/2024": "six_tiers",
    "7.5": "passive",
    "8.1/either": "either_distance",
    "8.3/price": "price_range",
    "8.4/limits": "limits",
    "8.4/again": "limits_and_tie",
    "8.4/limits_and_tie": "limits_and_tie",
    "9.3/quote": "blank_quote",
    "9.4/rounding": "rounding",
}


def rule_of(clause: str) -> str:
    """Returns the clause's number in the rule reference: "7.2" for "7.2/ties"."""
    return clause.partition("/")[0]


def is_ours(clause: str) -> bool:
    return ASSUMPTION in SOURCES[clause]


def tmx_sources(clause: str) -> list[str]:
    """Returns the tags of TMX's texts behind the clause. A part that we added stands on the texts of its rule."""
    tags = SOURCES[clause]
    if clause in OUR_PARTS:
        tags = SOURCES[rule_of(clause)] + tags
    return [tag for tag in dict.fromkeys(tags) if tag != ASSUMPTION]
