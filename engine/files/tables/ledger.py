"""What became of a table's rows: each is used, or left out for a reason, and the user has the last word."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from engine.files.faults import Fault, first_few, printable
from engine.model.phrases import Phrase, phrase

RowChoices = Mapping[int, bool]  # whether to use a row, by its number

BY_CHOICE = "chosen"
# Whoever leaves a row out for one of these gives a warning of its own.
_TOLD_ELSEWHERE = frozenset({"total", "note", "header", "table", "blank_symbol", "under_a_lot"})
_LONGEST_LABEL = 30


class LeftOutRow(NamedTuple):
    reason: str  # a key under file.left_out
    label: str = ""  # what a warning calls the row, beside its number
    is_final: bool = False  # the row has nothing that could be used, so the user cannot bring it back

    @property
    def why(self) -> Phrase:
        return phrase(f"file.left_out.{self.reason}")


class RowLedger:
    """Readers note here the rows that they leave out. It outlives a reading that fails, so a preview can show it."""

    def __init__(self, choices: RowChoices | None = None) -> None:
        self.left_out: dict[int, LeftOutRow] = {}
        self.rewritten: dict[int, dict[int, str]] = {}  # cells to read in place of the file's, by row and place
        self._choices = choices or {}

    def leave_out(self, row: int, reason: str, label: str = "") -> bool:
        """Leaves the row out, unless the user chose to use it. Returns whether it is left out."""
        if self._choices.get(row):
            return False
        self.left_out.setdefault(row, LeftOutRow(reason, label))
        return True

    def rule_out(self, row: int, reason: str, label: str = "") -> None:
        """Leaves the row out, whatever the user chose."""
        self.left_out[row] = LeftOutRow(reason, label, is_final=True)

    def admits(self, row: int) -> bool:
        """Whether to read the row. One that the user turned down is noted as left out."""
        if self._choices.get(row) is False:
            self.leave_out(row, BY_CHOICE)
        return row not in self.left_out

    def chosen_rows(self) -> list[int]:
        return list(self._choices)

    def concerns(self, rows: Sequence[int]) -> bool:
        """Whether any of the rows is not simply to be read as written."""
        notes = (self.left_out, self.rewritten, self._choices)
        return any(noted and not noted.keys().isdisjoint(rows) for noted in notes)

    def warnings(self) -> list[Fault]:
        """Returns a warning for each reason, which names its first rows."""
        names_by_reason: defaultdict[str, list[str]] = defaultdict(list)
        for number, row in sorted(self.left_out.items()):
            if row.reason not in _TOLD_ELSEWHERE:
                name = f"{number} ({printable(row.label, _LONGEST_LABEL)})" if row.label else str(number)
                names_by_reason[row.reason].append(name)
        return [
            Fault(phrase("file.rows_left_out", count=len(names), why=LeftOutRow(reason).why, rows=first_few(names)))
            for reason, names in names_by_reason.items()
        ]
