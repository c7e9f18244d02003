"""The one way in: an order file, a scenario, a lesson, a saved run, an imbalance list, a basket, or a bundled name."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from difflib import get_close_matches
from functools import cache, cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from engine.files.faults import Fault, FileError, refusal
from engine.files.limits import MOST_TOML_BYTES
from engine.files.orders import baskets, imbalance_lists, order_words
from engine.files.orders.layout import sheet_rank
from engine.files.orders.reading import DEFAULT_SYMBOL, read_orders
from engine.files.orders.rejections import rejected_on_trial
from engine.files.scenarios.options import ScenarioOptions, apply_options
from engine.files.scenarios.reading import read_scenario
from engine.files.scenarios.sections import Document
from engine.files.tables.columns import ColumnMap
from engine.files.tables.reading import table_of_bytes
from engine.files.tables.table import Progress, Table, no_progress
from engine.files.text import decode, read_bytes
from engine.model.phrases import Text, phrase
from engine.model.rulebooks import Instrument
from engine.model.times import MINUTE, at
from engine.simulation.basket import basket_scenario
from engine.simulation.real_day import real_day_scenario
from engine.simulation.run import Run
from engine.simulation.scenario import Benchmark, Scenario, Shock
from resources import read_toml, resource

if TYPE_CHECKING:
    from engine.files.saved.runs import SavedRun
    from engine.files.scenarios.lessons import Lesson

__all__ = [
    "Bundled",
    "FileError",
    "Loaded",
    "ScenarioOptions",
    "apply_options",
    "bundled",
    "load",
    "load_table",
    "peek_table",
]

HEADER_NAMES = {**baskets.NAMES, **imbalance_lists.NAMES, **order_words.NAMES}
_NO_OPTIONS = ScenarioOptions()
_SAVED_RUN = b"Close Call saved run"
_LIKE_TOML = re.compile(rb"(?m)^\s*\[\[instrument\]\]")
_LATEST_START = at("15:45")


@dataclass(frozen=True)
class Loaded:
    scenario: Scenario
    warnings: Sequence[Fault] = ()
    path: Path | None = None  # None for a bundled name
    saved: "SavedRun | None" = None
    lesson: "Lesson | None" = None
    order_file: bool = False  # its orders run alone, and nobody meant them to be rejected

    def all_warnings(self) -> list[Fault]:
        """For those who show them before the day runs: first, whether the exchange would reject most of it."""
        return [*(rejected_on_trial(self.scenario) if self.order_file else ()), *self.warnings]

    def start_run(self, rewindable: bool = True) -> Run:
        return self.saved.open(rewindable=rewindable) if self.saved else Run(self.scenario, rewindable=rewindable)


@dataclass(frozen=True)
class Bundled:
    name: str
    path: Path
    lesson: bool

    @cached_property
    def title(self) -> Text:
        title = read_toml(self.path)["title"]
        return Text(**title) if isinstance(title, dict) else Text(title)


@cache
def bundled() -> tuple[Bundled, ...]:
    """The demo, the other scenarios, then the lessons."""
    found = [
        Bundled(path.stem, path, kind == "lessons")
        for kind in ("scenarios", "lessons")
        for path in resource(kind).glob("*.toml")
    ]
    return tuple(sorted(found, key=lambda each: (each.lesson, each.name != "demo", each.name)))


def lesson_number(scenario: Scenario) -> int | None:
    """From 1, for a bundled lesson."""
    lessons = [each for each in bundled() if each.lesson]
    return next(
        (n for n, each in enumerate(lessons, 1) if each.name == scenario.name and each.title == scenario.title), None
    )


def load(source: str | Path, options: ScenarioOptions = _NO_OPTIONS, progress: Progress = no_progress) -> Loaded:
    """Raises FileError. A file of that name comes before a bundled scenario."""
    path, own = _find(source)
    data = read_bytes(path)
    if _is_saved_run(path, data):
        return _load_saved(path, options, progress)
    if _is_toml(path, data):
        return _load_toml(path, data, options, own)
    table = table_of_bytes(data, str(path), HEADER_NAMES, sheet_rank, progress)
    del data
    return load_table(table, options, progress=progress, path=path)


def peek_table(path: Path, progress: Progress = no_progress) -> Table | None:
    """The file's rows and header, for a preview; None if it is a scenario or a saved run."""
    data = read_bytes(_find(path)[0])
    return (
        None
        if _is_saved_run(path, data) or _is_toml(path, data)
        else table_of_bytes(data, str(path), HEADER_NAMES, sheet_rank, progress)
    )


def load_table(
    table: Table,
    options: ScenarioOptions = _NO_OPTIONS,
    chosen: ColumnMap | None = None,
    progress: Progress = no_progress,
    path: Path | None = None,
) -> Loaded:
    name = Path(table.file).stem
    if imbalance_lists.is_imbalance_list(table):
        rows, skipped = imbalance_lists.read_imbalances(table, progress, chosen)
        return Loaded(apply_options(real_day_scenario(name, rows), options), skipped, path)

    if baskets.is_basket(table, chosen):
        return load_basket(baskets.read_basket(table, progress, chosen, price=options.prev_close), table, options, path)

    def lot_of(instrument: Instrument) -> int:
        return replace(instrument, **options.given("prev_close", "board_lot")).lot

    orders = read_orders(table, options.symbol or DEFAULT_SYMBOL, chosen, progress, lot_of=lot_of)
    settings = orders.settings
    prices = orders.first_prices
    unset = [
        symbol
        for symbol in prices
        if options.prev_close is None
        and (symbol, "prev_close") not in settings
        and symbol.casefold() == (options.symbol or symbol).casefold()
    ]
    if unpriced := [symbol for symbol in unset if prices[symbol] is None]:
        raise FileError(table.file, [Fault(phrase("file.no_prev_close", symbol=symbol)) for symbol in unpriced])
    taken = [Fault(phrase("file.prev_close_taken", symbol=symbol, price=prices[symbol])) for symbol in unset]
    overrides = {key: value for (symbol, key), value in settings.items() if not symbol}
    own = {key: overrides.pop(key) for key in ("rules", "seed", "freeze_at") if key in overrides}
    first = orders.commands[0].time
    start = min(_LATEST_START, first - first % MINUTE) if orders.timed else _LATEST_START
    scenario = Scenario(name, orders.instruments, overrides=overrides, start=start, script=orders.commands, **own)
    return Loaded(apply_options(scenario, options), [*orders.warnings, *taken], path, order_file=True)


def load_basket(
    basket: baskets.Basket, table: Table, options: ScenarioOptions, path: Path | None, benchmark: Benchmark = "close"
) -> Loaded:
    if basket.faults:
        raise FileError(table.file, basket.faults)
    scenario = basket_scenario(Path(table.file).stem, basket.lines, benchmark)
    return Loaded(apply_options(scenario, options), basket.warnings, path)


def _find(source: str | Path) -> tuple[Path, bool]:
    """The file, and whether it is the user's own."""
    path = Path(source)
    names = {each.name: each.path for each in bundled()}
    try:
        exists = path.exists()
    except (OSError, ValueError):
        exists = False
    if str(source) in names and not (exists and path.is_file()):
        return names[str(source)], False
    if exists:
        return path, True
    close = get_close_matches(str(source)[:100], names, 1)
    raise (
        refusal(str(source), "file.not_found_like", name=close[0]) if close else refusal(str(source), "file.not_found")
    )


def _is_saved_run(path: Path, data: bytes) -> bool:
    return data.startswith(_SAVED_RUN) or path.suffix.lower() == ".closecall"


def _is_toml(path: Path, data: bytes) -> bool:
    return path.suffix.lower() == ".toml" or bool(_LIKE_TOML.search(data[:20_000]))


def _load_toml(path: Path, data: bytes, options: ScenarioOptions, own: bool) -> Loaded:
    if len(data) > MOST_TOML_BYTES:
        raise refusal(str(path), "file.too_large", megabytes=MOST_TOML_BYTES // 1_000_000)
    document = Document.parse(decode(data, str(path))[0], str(path))
    scenario = read_scenario(document, path.stem)
    lesson = None
    if "step" in document.root.table:
        from engine.files.scenarios.lessons import read_lesson

        lesson = read_lesson(document, scenario)
    document.finish()
    return Loaded(apply_options(scenario, options), document.warnings, path if own else None, lesson=lesson)


def _load_saved(path: Path, options: ScenarioOptions, progress: Progress) -> Loaded:
    from engine.files.saved.runs import SavedRunError, read_saved_run

    try:
        saved = read_saved_run(path, progress)
    except SavedRunError as error:
        raise FileError("", [Fault(error.phrase)]) from None
    scenario = apply_options(saved.scenario, options)
    if scenario == saved.scenario:
        return Loaded(scenario, (), path, saved)
    # Another market: the user's commands are kept, and today's traders play.
    symbols = dict.fromkeys(each.symbol for each in scenario.instruments)
    commands = [
        each if each.symbol in symbols else replace(each, symbol=scenario.instruments[0].symbol)
        for each in saved.commands
        if each.symbol in symbols or (isinstance(each, Shock) and each.kind == "freeze")
    ]
    only_fewer = apply_options(saved.scenario, ScenarioOptions(symbol=options.symbol)) == scenario
    recording = saved.recording.only(symbols) if saved.recording and only_fewer else None
    saved = replace(saved, scenario=scenario, commands=commands, recording=recording, exam=saved.exam and only_fewer)
    return Loaded(scenario, () if only_fewer else [Fault(phrase("file.saved_run_changed"))], path, saved)
