"""The basket blotter: each leg, the totals, and the wave to send next."""

from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple, cast, get_args

from PySide6.QtWidgets import QLineEdit, QWidget

from engine.files.faults import BadValue
from engine.files.tables.cells import read_decimal
from engine.files.tables.export import Kind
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

# The picker's filters. `help` is others' closing imbalance: above zero if it favours the leg, below if against.
_GROUPS: dict[object, Callable[[LegRow], object]] = {
    "all": lambda leg: True,
    "buy": lambda leg: leg.side == "buy",
    "sell": lambda leg: leg.side == "sell",
    "with": lambda leg: (leg.help or 0) > 0,
    "against": lambda leg: (leg.help or 0) < 0,
    "left": lambda leg: leg.left,
}
_MOST_BPS = 2_000
_LEAST_PERCENT = Fraction(1, 100)
_ALL_SPARE_WIDTH = 99  # a stretch factor that outweighs its neighbours'


class _BasketMemory(NamedTuple):
    percent: str
    through: str
    limit: str
    way: str
    group: object


def _imbalance(leg: LegRow) -> str:
    if leg.close or leg.price:
        return say("basket.closed", price=leg.price)
    if leg.help is None:
        return formats.BLANK if leg.period else "…"
    if leg.help > 0:
        key = "basket.imbalance.with"
    elif leg.help < 0:
        key = "basket.imbalance.against"
    else:
        key = "basket.imbalance.none"
    text = say(key, qty=abs(leg.help))
    return say("basket.extended", imbalance=text) if leg.period == "extension" else text


def _columns() -> list[Column]:
    hues = theme()

    def leg_column(
        name: str, value: Callable[[LegRow], object], kind: Kind, hue: Callable[[LegRow], str | None] | None = None
    ) -> Column:
        def muted_until_current(leg: LegRow) -> str | None:
            if not leg.current:
                return hues.muted
            return hue(leg) if hue else None

        return Column(say(f"basket.column.{name}"), value, kind, muted_until_current, say(f"basket.tip.{name}"))

    def done_hue(leg: LegRow) -> str | None:
        return hues.filled if leg.done == leg.target else None

    def imbalance_hue(leg: LegRow) -> str | None:
        if leg.period == "extension":
            return hues.extension
        if leg.price or not leg.help:
            return None
        return hues.filled if leg.help > 0 else hues.error

    return [
        leg_column("symbol", lambda leg: leg.symbol, "text"),
        leg_column("side", lambda leg: say(f"term.side.{leg.side}"), "text", hue=lambda leg: hues.side(leg.side)),
        leg_column("target", lambda leg: leg.target, "qty"),
        leg_column("done", lambda leg: leg.done or None, "qty", hue=done_hue),
        leg_column("working", lambda leg: leg.working or None, "qty"),
        leg_column("left", lambda leg: leg.left or None, "qty"),
        leg_column("day", lambda leg: leg.day_percent, "number"),
        leg_column("cost", lambda leg: leg.cost_bps, "number"),
        leg_column("imbalance", _imbalance, "text", hue=imbalance_hue),
    ]


def _dollars(amount: int) -> str:
    return say("basket.dollars", qty=round(abs(amount) / DOLLAR))


def _exposure(amount: int) -> str:
    if amount > 0:
        key = "basket.net.bought"
    elif amount < 0:
        key = "basket.net.sold"
    else:
        key = "basket.net.flat"
    return say(key, amount=_dollars(amount))


class BasketBlotter(Panel):
    def __init__(self, controller: Controller, following: Following) -> None:
        super().__init__(controller)
        self._following = following
        self.preview: WavePreview | None = None
        self._was_playing = False
        self.figures = {
            name: Figure(say(f"basket.total.{name}"), say(f"basket.total.{name}_tip"), size=16)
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
        self.limit = QLineEdit(maxLength=7, placeholderText=say("basket.wave.no_limit"))
        for name, edit in (("percent", self.percent), ("through", self.through), ("limit", self.limit)):
            edit.setFixedWidth(px(50))
            describe(edit, say(f"basket.wave.{name}"), say(f"basket.wave.{name}_tip"))
            edit.returnPressed.connect(self.preview_wave)
        self.way = Choice({way: say(f"basket.way.{way}") for way in get_args(Way)})
        self.way.setStyleSheet(f"QPushButton {{ padding: {px(4)}px; font-size: {px(12)}px; }}")
        self.way.chosen.connect(self._show_scope)
        self._through = QWidget()
        self._through_label = Label("", 13, muted, elide=True)
        row(self.through, self.limit, (self._through_label, 1), spacing=5, into=self._through)
        self.wave_button = button("", self.preview_wave, say("basket.wave.tip"), tone="buy", solid=True)
        self.problem = Label("", 13, theme().error, wrap=True)
        self._wave = QWidget()
        percent_label = Label(say("basket.wave.percent"), 13, muted)
        through = self._through, _ALL_SPARE_WIDTH
        row(self.percent, percent_label, self.way, through, None, self.wave_button, spacing=6, into=self._wave)

    def remember(self) -> _BasketMemory:
        return _BasketMemory(
            self.percent.text(), self.through.text(), self.limit.text(), self.way.value, self.group.value
        )

    def recall(self, memory: _BasketMemory) -> None:
        percent, through, limit, way, group = memory
        self.percent.setText(percent)
        self.through.setText(through)
        self.limit.setText(limit)
        self.way.choose(way)
        self.group.choose(group)

    def refresh(self) -> None:
        legs = self._following.legs
        for widget in (self._totals, self._wave, self.group):
            widget.setVisible(legs is not None)
        rows = list(legs.rows.values()) if legs else []
        self.table.empty = say("window.table.no_match" if legs else "basket.empty")
        in_group = _GROUPS[self.group.value]
        self.table.show_rows([leg for leg in rows if in_group(leg)], changes_only=True)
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

    def _legs_for_wave(self) -> list[LegRow]:
        """Returns the selected legs, or every listed leg if none is selected."""
        return self.table.selected_rows or list(self.table.rows)

    def _show_scope(self) -> None:
        """Says on the wave's button how many legs it covers, and shows the limit's field for the way that is chosen."""
        key = "selected" if self.table.selected_rows else "listed"
        self.wave_button.setText(say(f"basket.wave.{key}", count=len(self._legs_for_wave())))
        way = self.way.value
        self._through.setVisible(way != "moc")
        self.through.setVisible(way == "loc")
        self.limit.setVisible(way == "book")
        self._through_label.setText(say("basket.wave.limit" if way == "book" else "basket.wave.through"))

    def _regroup(self) -> None:
        self.table.clearSelection()
        self.refresh()

    def _pick(self, leg: LegRow) -> None:
        self.controller.shown.show_symbol(leg.symbol)

    def preview_wave(self) -> None:
        """Opens the wave's preview. The clock pauses meanwhile, so that what is sent is what was shown."""
        try:
            wave = self._read_wave()
        except BadField as fault:
            self._complain(str(fault))
            return
        legs = self._following.legs
        if legs and legs.behind:
            self._complain(say("basket.wave.behind"))
            return
        self._complain("")
        if legs is None or self.preview:
            return
        self._was_playing = self.controller.clock.playing
        self.controller.clock.pause()
        slices = self._following.plan([leg.symbol for leg in self._legs_for_wave()], wave)
        self.preview = WavePreview(self, slices, self._following.send)
        self.preview.finished.connect(self._preview_closed)
        self.preview.open()

    def _read_wave(self) -> Wave:
        """Returns the wave that the fields describe. Raises BadField."""
        way = cast(Way, self.way.value)
        percent = _read_number(self.percent, least=_LEAST_PERCENT, most=100)
        if way == "loc":
            return Wave(percent, way, _read_number(self.through, least=-_MOST_BPS, most=_MOST_BPS))
        if way == "book" and self.limit.text().strip():
            return Wave(percent, way, _read_number(self.limit, least=0, most=_MOST_BPS))
        restyle(self.limit, "faulty", False)
        return Wave(percent, way)

    def _preview_closed(self) -> None:
        self.preview = None
        if self._was_playing:
            self.controller.clock.play()

    def _complain(self, text: str) -> None:
        self.problem.setText(text)
        self.problem.setVisible(bool(text))


def _read_number(edit: QLineEdit, least: Fraction | int, most: int) -> Fraction:
    try:
        number: Fraction | None = Fraction(read_decimal(edit.text().strip()))
    except BadValue:
        number = None
    if number is None or not least <= number <= most:
        restyle(edit, "faulty", True)
        raise BadField(say("basket.wave.range", field=edit.accessibleName(), least=int(least), most=most))
    restyle(edit, "faulty", False)
    return number
