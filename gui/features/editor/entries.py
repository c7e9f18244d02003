"""What each of the editor's pages asks for, in the language in force."""

from collections.abc import Iterable, Mapping
from typing import Any, Literal, NamedTuple, get_args

from engine.files.scenarios.sections import as_text
from engine.files.scenarios.writing import scenario_to_table
from engine.model.commands import ORDER_TYPES, SIDES, CrossKind, SelfTrade, TimeInForce
from engine.model.phrases import Text
from engine.model.prices import price_text
from engine.model.rulebooks import RULEBOOKS, Allocation, Kind
from engine.simulation.scenario import Benchmark, Market, Scenario, ShockKind, Task
from engine.words import formats, language, say
from gui.widgets.fields import typed_price, typed_whole_number

Form = Literal["text", "qty", "decimal", "price"]


class EditorField(NamedTuple):
    key: tuple[str, ...]  # within the page's table
    title: str
    tooltip: str = ""
    form: Form = "text"
    default: str = ""  # what a blank means: a field's grey text, or one of the choices
    choices: Mapping[str, str] = {}
    span: int = 1

    def shown(self, value: Any) -> str:
        if value is None or isinstance(value, dict):
            return ""
        if isinstance(value, list):
            return ", ".join(map(as_text, value))
        if self.form == "qty" and type(value) is int:
            return formats.qty(value)
        text = str(value)
        return text.replace(".", ",") if self.form in ("decimal", "price") and language() == "fr" else text

    def choice(self, value: Any) -> str:
        text = self.shown(value)
        return text.casefold() if text.casefold() in self.choices else text or self.default

    def stored(self, typed: str) -> str | None:
        """In a file 1,035 is a thousand and more; typed as a price, here as at the ticket, it is $1.035."""
        price = typed_price(typed) if self.form == "price" else None
        shares = typed_whole_number(typed) if self.form == "qty" else None  # 300k, as at the ticket
        return price_text(price) if price else (typed or None) if shares is None else str(shares)


class Group(NamedTuple):
    title: str
    entries: list[EditorField]
    switch: str = ""  # the key of a table that the group's check box adds or takes away


def _entry(
    path: str, form: Form = "text", default: Any = "", choices: Mapping[str, str] = {}, span: int = 1
) -> EditorField:
    key = tuple(path.split("."))
    name = path.replace(".", "_")
    entry = EditorField(key, say(f"editor.field.{name}"), say(f"editor.tip.{name}"), form, "", choices, span)
    return entry._replace(default=entry.shown(default))


def _term(name: str, form: Form = "text", choices: Mapping[str, str] = {}, default: str = "") -> EditorField:
    return EditorField((name,), say(f"term.field.{name}"), "", form, default, choices)


def _terms(group: str, values: Iterable[str]) -> dict[str, str]:
    return {value: say(f"term.{group}.{value}") for value in values}


def general() -> list[Group]:
    defaults = scenario_to_table(Scenario("", ()))
    rulebooks = {name: say("window.rules", rules=name) for name in RULEBOOKS}
    spans = {"title": 2, "description": 4}
    words = [_entry(f"{name}.{each}", span=span) for name, span in spans.items() for each in formats.LANGUAGES]
    day = [
        _entry("rules", default=defaults["rules"], choices=rulebooks),
        _entry("allocation", default="ranked", choices=_terms("allocation", get_args(Allocation))),
        _entry("start", default=defaults["start"]),
        _entry("freeze_at", default=say("editor.at_random")),
        _entry("seed", default=defaults["seed"]),
    ]
    return [Group(say("editor.group.words"), words), Group(say("editor.group.day"), day)]


def instrument() -> list[Group]:
    usual = Market()
    own = [
        _entry("symbol"),
        _entry("prev_close", "price"),
        _entry("kind", default="equity", choices=_terms("kind", get_args(Kind))),
        _entry("board_lot", "qty", say("editor.by_price")),
    ]
    drawn = say("editor.by_seed")
    follows = say("editor.by_stock")

    def market(names: str, form: Form, default: str | None = None) -> list[EditorField]:
        return [_entry(f"market.{name}", form, default or int(getattr(usual, name))) for name in names.split()]

    stock = [
        *market("adv", "qty", formats.BLANK),
        *market("spread_bps daily_volatility beta", "decimal", say("editor.estimated")),
    ]
    flow = [
        _entry("market.side", choices={"": drawn} | _terms("side", SIDES)),
        *market("imbalance paired", "qty", drawn),
        *market("closing_flow", "decimal"),
        *market("block", "qty"),
        *market("block_buys drift", "decimal"),
        *market("volatility", "decimal", follows),
    ]
    traders = [
        *market("size", "qty", follows),
        *market("market_makers noise_traders index_funds offsetters hidden_traders", "qty"),
        *market("activity", "decimal"),
        _entry("market.starts", default=say("editor.with_scenario")),
        _entry("market.brokers", default=list(usual.brokers), span=4),
    ]
    everything = [*stock, *flow, *traders]
    return [Group(say("editor.group.instrument"), own), Group(say("editor.group.traders"), everything, "market")]


def order() -> list[Group]:
    none = {"": formats.BLANK}
    flag = {"": say("editor.no"), "true": say("editor.yes")}
    actions = {name: say(f"editor.action.{name}") for name in ("new", "cancel", "amend", "away", "bust")}
    main = [
        _entry("time"),
        _entry("symbol"),
        _entry("side", choices=none | _terms("side", (*SIDES, "short"))),
        _entry("type", choices=none | _terms("type", ORDER_TYPES)),
        _entry("qty", "qty"),
        _entry("price", "price"),
        _entry("broker"),
        _entry("id"),
        _entry("action", default="new", choices=actions),
    ]
    terms = [
        _term("tif", choices=_terms("tif", get_args(TimeInForce)), default="day"),
        *(_term(name, "qty") for name in ("display", "display_range", "min_qty", "mis", "offset")),
        *(_term(name, choices=flag) for name in ("anonymous", "jitney", "bypass", "long_life")),
        _term("stp", choices=none | _terms("stp", get_args(SelfTrade))),
        _term("stp_key"),
        _term("cross_kind", choices=none | _terms("trade_kind", get_args(CrossKind)))._replace(span=2),
    ]
    return [Group(say("editor.group.order"), main), Group(say("editor.group.terms"), terms)]


def task() -> list[Group]:
    def of_task(name: str, form: Form = "text", default: Any = "", choices: Mapping[str, str] = {}) -> EditorField:
        return _entry(f"task.{name}", form, default, choices)

    none = say("editor.no_limit")
    usual = Task(Text(), "", None, 0)
    benchmarks = {name: say(f"editor.benchmark.{name}") for name in get_args(Benchmark)}
    entries = [
        *(_entry(f"task.brief.{each}", span=4) for each in formats.LANGUAGES),
        of_task("symbol", default=say("editor.only_symbol")),
        of_task("side", choices={"": say("editor.for_profit")} | _terms("side", SIDES)),
        of_task("qty", "qty"),
        of_task("limit", "price", none),
        of_task("benchmark", default=usual.benchmark, choices=benchmarks),
        of_task("starts", default=say("editor.with_scenario")),
        of_task("max_order", "qty", none),
        of_task("max_position", "qty", none),
        of_task("unfilled_bps", "decimal", usual.unfilled_bps),
        of_task("broker", default=usual.broker),
    ]
    return [Group(say("editor.group.task"), entries, "task")]


def leg() -> list[Group]:
    side = _entry("side", choices={"": formats.BLANK} | _terms("side", SIDES))
    entries = [each._replace(tooltip="") for each in (_entry("symbol"), side, _entry("qty", "qty"))]
    return [Group(say("editor.group.leg"), entries)]


def shock() -> list[Group]:
    kinds = {"": formats.BLANK} | {name: say(f"editor.shock.{name}") for name in get_args(ShockKind)}
    kind = EditorField(("kind",), say("editor.field.shock"), say("editor.tip.shock"), choices=kinds, span=2)
    entries = [_entry("time"), _entry("symbol"), kind, _entry("percent", "decimal"), _entry("seconds", "qty", 120)]
    return [Group(say("editor.group.shock"), entries)]
