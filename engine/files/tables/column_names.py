"""What each column of a table is taken to be, and why one is left out."""

from collections.abc import Mapping, Sequence
from difflib import get_close_matches

from engine.files.tables.cells import folded
from engine.files.tables.headers import (
    NO_MEANING,
    OWN_RANK,
    VAGUE_RANK,
    HeaderMeaning,
    HeaderNames,
    broker_names,
    folded_header,
    meaning_of,
    name_of,
)
from engine.files.tables.sides import SIDE_HOLDERS, is_side_word
from engine.files.tables.table import Table
from engine.model.phrases import Phrase, phrase

ColumnNames = list[str | None]  # by the column's place; None leaves it out
ColumnMap = Mapping[int, str | None]  # the user's own choice, for some places

_LONGEST_MISSPELT_HEADER = 60


def column_names(table: Table, names: HeaderNames) -> ColumnNames:
    """Returns the name that each column is taken to have.

    If several have one meaning, the one with the best header is kept.
    """
    meanings = [meaning_of(header, names) for header in table.header]
    for place, header in enumerate(table.header):
        if folded_header(header) in SIDE_HOLDERS:
            meanings[place] = _side_holders_meaning(meanings[place], table.sample(place), meanings)

    best_places: dict[str | None, int] = {}
    for place, meaning in enumerate(meanings):
        best = meanings[best_places.setdefault(meaning.name, place)]
        if meaning.rank < best.rank:
            best_places[meaning.name] = place

    kept: ColumnNames = []
    for place, meaning in enumerate(meanings):
        best_place = best_places[meaning.name]
        # Two equally good headers of one meaning both stay, which later is a fault: only the user knows which is right.
        is_plain_tie = meaning == meanings[best_place] and meaning.rank in (OWN_RANK, VAGUE_RANK)
        kept.append(meaning.name if place == best_place or is_plain_tie else None)
    return kept


def _side_holders_meaning(own: HeaderMeaning, cells: Sequence[str], meanings: Sequence[HeaderMeaning]) -> HeaderMeaning:
    """Returns the meaning of a column with a header such as Action or Type, whose cells may be buys and sells."""
    if not any(map(is_side_word, cells)):
        return own
    names = [meaning.name for meaning in meanings]
    if "side" not in names:
        return HeaderMeaning("side", OWN_RANK)
    only_repeats_the_side = all(map(is_side_word, cells))
    can_be_spared = own.name == "action" or names.count(own.name) > 1
    return NO_MEANING if only_repeats_the_side and can_be_spared else own


def with_choices(guesses: Sequence[str | None], chosen: ColumnMap | None) -> ColumnNames:
    """Returns the guessed names, with the user's choices in place of any that they override."""
    chosen = chosen or {}
    taken = set(chosen.values())
    return [chosen.get(place, None if guess in taken else guess) for place, guess in enumerate(guesses)]


def why_left_out(table: Table, place: int, names: HeaderNames, used: Mapping[str, int]) -> Phrase:
    """Says why the column at that place is not read. `used` has the places of the columns that are read, by name."""
    header = table.header[place]
    if name := name_of(header, names):
        if name in used:
            return phrase("file.column_passed_over", other=table.label(used[name]))
        return phrase("file.column_unfit", name=name)
    own_titles = names.keys() - broker_names(*names.values())  # a near miss of a broker's header tells little
    title = folded(header[:_LONGEST_MISSPELT_HEADER])
    if near_misses := get_close_matches(title, sorted(own_titles), n=1, cutoff=0.8):
        return phrase("file.unknown_column_like", name=names[near_misses[0]])
    return phrase("file.unknown_column")
