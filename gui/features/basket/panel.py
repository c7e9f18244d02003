"""The basket blotter: each leg, the totals, and the wave to send next."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any, get_args

from PySide6.QtWidgets import QLineEdit, QWidget

from engine.files.faults import BadValue
from engine.files.tables.cells import read_decimal
from engine.model.prices import DOLLAR
from engine.tasks.legs import LegRow, Totals, totals
from engine.tasks.waves import Wave, Way
from engine.words import formats, say
from gui.controller import Controller
from gui.features.basket.following import Following
from gui.features.basket.preview import WavePreview
from gui.panels.base import Panel
from gui.theme import px, theme
from gui.widgets.basics import Choice, Figure, Label, Picker, button, column, describe, restyle, row, tip
from gui.widgets.columns import Column
from gui.widgets.fields import BadField
from gui.widgets.table import TableView

_GROUPS: dict[object, Callable[[LegRow], object]] = {
    "all": lambda leg: True,
    "buy": lambda leg: leg.side == "buy",
    "sell": lambda leg: leg.side == "sell",
    "with": lambda leg: (leg.help or 0) > 0,
    "against": lambda leg: (leg.help or 0) < 0,
    "left": lambda leg: leg.left,
}
_MOST_BPS = 2_000


def _imbalance(leg: LegRow) -> str:
    if leg.close or leg.price:
        return say("basket.closed", price=leg.price)
    if leg.help is None:
        return formats.BLANK if leg.period else "…"
    text = say(f"basket.imbalance.{'with' if leg.help > 0 else 'against' if leg.help else 'none'}", qty=abs(leg.help))
    return say("basket.extended", imbalance=text) if leg.period == "extension" else text


def _columns() -> list[Column]:
    t = theme()

    def of(name: str, value: Callable[[LegRow], Any], kind: Any, hue: Callable[[LegRow], str | None]) -> Column:
        def fading(leg: LegRow) -> str | None:
            return hue(leg) if leg.current else t.muted

        return Column(say(f"basket.column.{name}"), value, kind, fading, say(f"basket.tip.{name}"))

    def by_help(leg: LegRow) -> str | None:
        if leg.period == "extension":
            return t.extension
        return None if leg.price or not leg.help else t.filled if leg.help > 0 else t.error

    return [
        of("symbol", lambda leg: leg.symbol, "text", lambda _: None),
        of("side", lambda leg: say(f"term.side.{leg.side}"), "text", lambda leg: t.side(leg.side)),
        of("target", lambda leg: leg.target, "qty", lambda _: None),
        of("done", lambda leg: leg.done or None, "qty", lambda leg: t.filled if leg.done == leg.target else None),
        of("working", lambda leg: leg.working or None, "qty", lambda _: None),
        of("left", lambda leg: leg.left or None, "qty", lambda _: None),
        of("day", lambda leg: leg.day_percent, "number", lambda _: None),
        of("cost", lambda leg: leg.cost_bps, "number", lambda _: None),
        of("imbalance", _imbalance, "text", by_help),
    ]


def _dollars(amount: int) -> str:
    return say("basket.dollars", qty=round(abs(amount) / DOLLAR))


def _exposure(amount: int) -> str:
    return say(f"basket.net.{'bought' if amount > 0 else 'sold' if amount else 'flat'}", amount=_dollars(amount))


class BasketBlotter(Panel):
    def __init__(self, controller: Controller, following: Following) -> None:
        super().__init__(controller)
        self._following = following
        self.preview: WavePreview | None = None
        self._resume = False
        self.figures = {
            name: Figure(say(f"basket.total.{name}"), say(f"basket.total.{name}_tip"), 16)
            for name in ("value", "done", "working", "net", "cost")
        }
        self.table = TableView(say("basket.title"), _columns(), say("basket.empty"))
        self.table.picked.connect(self._pick)
        self.table.selectionModel().selectionChanged.connect(self._show_scope)
        self.group = Picker(say("basket.group.name"), {name: say(f"basket.group.{name}") for name in _GROUPS})
        self.group.picked.connect(self._regroup)
        self.tools = [self.group]
        self._build_wave()
        self._totals = QWidget()
        row(*((figure, 1) for figure in self.figures.values()), into=self._totals)
        column(self._totals, (self.table, 1), self._wave, self.problem, spacing=5, into=self)
        self.problem.hide()
        following.progressed.connect(self.refresh)

    def _build_wave(self) -> None:
        muted = theme().muted
        self.percent = QLineEdit("50", maxLength=6)
        self.through = QLineEdit("25", maxLength=7)
        for name, edit in (("percent", self.percent), ("through", self.through)):
            edit.setFixedWidth(px(50))
            describe(edit, say(f"basket.wave.{name}"), say(f"basket.wave.{name}_tip"))
            edit.returnPressed.connect(self.preview_wave)
        self.way = Choice({way: say(f"basket.way.{way}") for way in get_args(Way)})
        self.way.setStyleSheet(f"QPushButton {{ padding: {px(4)}px; font-size: {px(12)}px; }}")
        self.way.chosen.connect(self._show_scope)
        self._through = QWidget()
        row(self.through, (Label(say("basket.wave.through"), 13, muted, elide=True), 1), spacing=5, into=self._through)
        self.wave_button = button("", self.preview_wave, say("basket.wave.tip"), tone="buy", solid=True)
        self.problem = Label("", 13, theme().error, wrap=True)
        self._wave = QWidget()
        row(
            self.percent, Label(say("basket.wave.percent"), 13, muted), self.way, (self._through, 99), None,
            self.wave_button,
            spacing=6, into=self._wave,
        )  # fmt: skip

    def remember(self) -> Any:
        return self.percent.text(), self.through.text(), self.way.value, self.group.value

    def recall(self, memory: Any) -> None:
        percent, through, way, group = memory
        self.percent.setText(percent)
        self.through.setText(through)
        self.way.choose(way)
        self.group.choose(group)

    def refresh(self) -> None:
        legs = self._following.legs
        for each in (self._totals, self._wave, self.group):
            each.setVisible(legs is not None)
        rows = list(legs.rows.values()) if legs else []
        self.table.empty = say("window.table.no_match" if legs else "basket.empty")
        self.table.show_rows([leg for leg in rows if _GROUPS[self.group.value](leg)], changes_only=True)
        behind = legs.behind if legs else 0
        self.caption.setText(say("board.updating", done=len(rows) - behind, count=len(rows)) if behind else "")
        if legs:
            self._show_totals(totals(rows), len(rows))
            self._show_scope()

    def _show_totals(self, sums: Totals, count: int) -> None:
        bps = formats.number(sums.cost_bps, signed=True)
        texts = {
            "value": _dollars(sums.value),
            "done": say("basket.percent", percent=sums.done_percent),
            "working": say("basket.percent", percent=sums.working_percent),
            "net": _exposure(sums.net_cash),
            "cost": formats.BLANK if sums.cost_bps is None else say("basket.bps", bps=bps),
        }
        for name, text in texts.items():
            self.figures[name].value.setText(text)
        self.figures["value"].title.setText(say("basket.total.legs", count=count))
        target = say("basket.total.net_target", target=_exposure(sums.net_target))
        self.figures["net"].setToolTip(tip(f"{say('basket.total.net_tip')} {target}"))

    def _chosen(self) -> list[LegRow]:
        return self.table.selected_rows or list(self.table.rows)

    def _show_scope(self) -> None:
        key = "selected" if self.table.selected_rows else "listed"
        self.wave_button.setText(say(f"basket.wave.{key}", count=len(self._chosen())))
        self._through.setVisible(self.way.value == "loc")

    def _regroup(self) -> None:
        self.table.clearSelection()
        self.refresh()

    def _pick(self, leg: LegRow) -> None:
        self.controller.shown.show_symbol(leg.symbol)

    def preview_wave(self) -> None:
        """The clock waits, so that what is sent is what was shown."""
        try:
            way = next(each for each in get_args(Way) if each == self.way.value)
            percent = _number(self.percent, Fraction(1, 100), 100)
            wave = Wave(percent, way, _number(self.through, -_MOST_BPS, _MOST_BPS) if way == "loc" else Fraction(0))
        except BadField as fault:
            self._complain(str(fault))
            return
        legs = self._following.legs
        self._complain(say("basket.wave.behind") if legs and legs.behind else "")
        if legs and not legs.behind and not self.preview:
            self._resume = self.controller.clock.playing
            self.controller.clock.pause()
            slices = self._following.plan([leg.symbol for leg in self._chosen()], wave)
            self.preview = WavePreview(self, slices, self._following.send)
            self.preview.finished.connect(self._previewed)
            self.preview.open()

    def _previewed(self) -> None:
        self.preview = None
        if self._resume:
            self.controller.clock.play()

    def _complain(self, text: str) -> None:
        self.problem.setText(text)
        self.problem.setVisible(bool(text))


def _number(edit: QLineEdit, least: Fraction | int, most: int) -> Fraction:
    try:
        number: Fraction | None = Fraction(read_decimal(edit.text().strip()))
    except BadValue:
        number = None
    number = number if number is not None and least <= number <= most else None
    restyle(edit, "faulty", number is None)
    if number is None:
        raise BadField(say("basket.wave.range", field=edit.accessibleName(), least=int(least), most=most))
    return number
