"""The worked table's rows, as they stand after so many tests."""

from collections.abc import Sequence

from PySide6.QtWidgets import QAbstractItemView

from engine.analysis.working import WorkedRow, Working
from engine.model.prices import Price
from engine.words import formats, say
from gui.theme import theme
from gui.widgets.columns import Column
from gui.widgets.fitted_table import FittedTable


def prices_text(row: WorkedRow) -> str:
    if row.low is None or row.high is None:
        return say("working.and_up", price=row.low) if row.low else say("working.and_down", price=row.high)
    return formats.price(row.low) if row.low == row.high else say("working.range", low=row.low, high=row.high)


class WorkedRows(FittedTable):
    def __init__(self) -> None:
        t = theme()
        self.working: Working | None = None
        self.tested = 0
        self.marked: Price | None = None
        self.hue = t.near  # of the price that is left

        def figure(name: str, hue: str) -> Column:
            return Column(
                say(f"working.{name}"), lambda row: getattr(row, name), "qty",
                lambda row: t.muted if self.is_struck(row) else hue, say(f"working.tip.{name}"),
            )  # fmt: skip

        columns = [
            Column(say("working.price"), prices_text, hue=self._hue, tooltip=say("working.tip.price")),
            figure("demand", t.buy),
            figure("supply", t.sell),
            figure("volume", t.text),
            Column(
                say("working.imbalance"), lambda row: abs(row.imbalance), "qty",
                lambda row: t.muted if self.is_struck(row) else t.text, say("working.tip.imbalance"),
            ),
            Column(say("working.outcome"), self._outcome, hue=self._hue),
        ]  # fmt: skip
        super().__init__(say("working.title"), columns)
        self.horizontalHeader().setSectionsClickable(False)
        self.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)

    def show_working(self, working: Working, tested: int, marked: Price | None, hue: str) -> None:
        before = self.working
        aim = marked if marked and marked != self.marked else working.price
        moved = before is None or (before.subject, before.price) != (working.subject, working.price)
        follow = moved or marked != self.marked or len(working.rows) != len(self.rows)
        self.working = working
        self.tested = tested
        self.marked = marked
        self.hue = hue
        self.show_rows(working.rows)
        if follow:
            self.centre_on(aim)

    def centre_on(self, price: Price) -> None:
        place = next((place for place, row in enumerate(self.rows) if row.holds(price)), None)
        if place is not None:
            self.updateGeometries()
            self.scrollTo(self.model().index(place, 0), QAbstractItemView.ScrollHint.PositionAtCenter)

    def widest(self, column: Column) -> Sequence[str]:
        """The last column has room for every test from the start, so that nothing moves as they are applied."""
        if column is not self.columns[-1] or self.working is None:
            return super().widest(column)
        return list({self._fate(row) for row in self.rows})

    def is_struck(self, row: WorkedRow) -> bool:
        return row.out_by is not None and row.out_by <= self.tested

    def tint(self, row: WorkedRow) -> str | None:
        return self.hue if self._has_won(row) else theme().text if self.marked and row.holds(self.marked) else None

    def _has_won(self, row: WorkedRow) -> bool:
        return row.out_by is None and self.working is not None and self.tested >= self.working.last_test

    def _hue(self, row: WorkedRow) -> str:
        return self.hue if self._has_won(row) else theme().muted if self.is_struck(row) else theme().text

    def _outcome(self, row: WorkedRow) -> str:
        return self._fate(row) if self.is_struck(row) or self._has_won(row) else ""

    def _fate(self, row: WorkedRow) -> str:
        assert self.working
        if row.out_by is None:
            return say(f"working.won.{self.working.subject}")
        return say("working.out.no_lot" if row.out_by and not self.working.pricing else f"working.out.{row.out_by}")
