"""A batch as a table for Excel. The runs' columns have the JSON's names, whatever the language."""

from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from statistics import fmean
from typing import Any, NamedTuple

from engine.files.atomic import SaveError
from engine.files.tables.export import Kind, Sheet, check_sheet_length, table_bytes, workbook_bytes
from engine.model.phrases import phrase
from engine.model.prices import DOLLAR
from engine.strategies.account import heading, notes, standing_texts, verdict_lines, warnings
from engine.strategies.batch import Batch
from engine.strategies.comparison import StrategyComparison
from engine.strategies.constants import SIZE
from engine.strategies.results import PART_FIELDS, LegResult, Result, result_of
from engine.strategies.summaries import StrategySummary, spread
from engine.strategies.trials import Plan
from engine.tasks.attribution import CostParts
from engine.tasks.score import task_of
from engine.words import say

_WORKBOOK = ".xlsx"
_TABLE_SUFFIXES = (_WORKBOOK, ".csv", ".tsv")
_OTHER_SPREADSHEETS = (".xls", ".xlsm", ".xlsb", ".ods")  # Excel would refuse plain text under such a name
_BPS_FIELDS = ("close_cost_bps", "tracking_bps")


class _SheetColumn(NamedTuple):
    title: str
    kind: Kind
    value: Callable[[Any], object]


class _LegOfRun(NamedTuple):
    run: Result
    leg: LegResult


def batch_bytes(path: Path, batch: Batch, comparison: StrategyComparison) -> bytes:
    """Returns the file that belongs under that name: a workbook, or the runs alone as text. Raises SaveError."""
    plan = batch.plan
    results = [result_of(plan, outcome) for outcome in batch.outcomes]
    runs = _sheet(say("rehearsal.page.runs"), _run_columns(plan), results)
    if path.suffix.lower() != _WORKBOOK:
        _, headings, rows = runs
        return table_bytes(path, headings, rows)
    finished = [summary for summary in comparison.summaries if summary.cost_by_seed]
    sheets = [runs, _sheet(say("rehearsal.sheet.summary"), _summary_columns(plan, comparison), finished)]
    if plan.scenario.is_basket:
        legs = [_LegOfRun(result, leg) for result in results for leg in result.legs]
        sheets.append(_sheet(say("rehearsal.page.legs"), _leg_columns(plan), legs))
    measure = say(f"rehearsal.axis.{comparison.against}")
    lines = [*verdict_lines(comparison), heading(batch), measure, *notes(batch), *warnings(batch)]
    verdict = say("rehearsal.sheet.verdict")
    sheets.append(_sheet(verdict, [_SheetColumn(verdict, "text", str)], lines))
    return workbook_bytes(sheets)


def names_a_table(path: Path) -> bool:
    return path.suffix.lower() in _TABLE_SUFFIXES + _OTHER_SPREADSHEETS


def check_table_name(path: Path) -> None:
    if path.suffix.lower() not in _TABLE_SUFFIXES:
        raise SaveError(phrase("rehearsal.not_a_table", file=str(path)))


def check_table_fits(path: Path, plan: Plan) -> None:
    """Raises SaveError now, and not after the batch, if a workbook could not hold it."""
    if path.suffix.lower() == _WORKBOOK:
        check_sheet_length(plan.trial_count * len(task_of(plan.scenario).parts))


def kind_of_setting(plan: Plan, name: str) -> Kind:
    """A varied name's column holds numbers, unless one of its values is something else."""
    values = [value for strategy in plan.strategies for varied, value in strategy.params if varied == name]
    if any(isinstance(value, str | bool) or value is None for value in values):
        return "text"
    return "qty" if name == SIZE else "exact"


def setting_cell(params: dict[str, Any], name: str) -> object:
    """It is blank only for a strategy without that constant."""
    if name in params and params[name] is None:
        return "None"
    return params.get(name)


def _sheet(name: str, columns: Sequence[_SheetColumn], rows: Sequence[Any]) -> Sheet:
    headings = [(column.title, column.kind) for column in columns]
    return name, headings, [[column.value(row) for column in columns] for row in rows]


def _setting_columns(plan: Plan, params_of: Callable[[Any], dict[str, Any]]) -> Iterator[_SheetColumn]:
    def column(name: str) -> _SheetColumn:
        return _SheetColumn(name, kind_of_setting(plan, name), lambda row: setting_cell(params_of(row), name))

    return map(column, plan.varied)


def _field(name: str, kind: Kind) -> _SheetColumn:
    return _SheetColumn(name, kind, lambda result: getattr(result, name))


def _dollar_field(name: str, kind: Kind) -> _SheetColumn:
    def in_price_units(result: Result | LegResult) -> int | None:
        dollars = getattr(result, name)
        return None if dollars is None else round(dollars * DOLLAR)

    return _SheetColumn(name, kind, in_price_units)


def _trial_columns(plan: Plan) -> list[_SheetColumn]:
    return [_field("strategy", "text"), *_setting_columns(plan, lambda result: result.params), _field("seed", "exact")]


def _figure_columns(plan: Plan) -> list[_SheetColumn]:
    """Returns the columns that a run and a leg both have."""
    in_bps = _BPS_FIELDS + PART_FIELDS if plan.breakdown else _BPS_FIELDS
    return [
        _dollar_field("close", "price"),
        _field("filled", "qty"),
        _field("cost_bps", "exact"),
        _dollar_field("cost_dollars", "money"),
        *(_field(name, "exact") for name in in_bps),
        _SheetColumn("conduct", "text", lambda result: " ".join(result.conduct) or None),
    ]


def _run_columns(plan: Plan) -> list[_SheetColumn]:
    reasons = _SheetColumn("conduct_reasons", "text", lambda result: " ".join(result.conduct_reasons) or None)
    return [*_trial_columns(plan), *_figure_columns(plan), reasons, _field("rejected", "qty"), _field("error", "text")]


def _leg_columns(plan: Plan) -> list[_SheetColumn]:
    def of_run(column: _SheetColumn) -> _SheetColumn:
        return column._replace(value=lambda row: column.value(row.run))

    def of_leg(column: _SheetColumn) -> _SheetColumn:
        return column._replace(value=lambda row: column.value(row.leg))

    return [*map(of_run, _trial_columns(plan)), *map(of_leg, [_field("symbol", "text"), *_figure_columns(plan)])]


def _summary_columns(plan: Plan, comparison: StrategyComparison) -> list[_SheetColumn]:
    def column(name: str, kind: Kind, value: Callable[[StrategySummary], object]) -> _SheetColumn:
        return _SheetColumn(say(f"rehearsal.column.{name}"), kind, value)

    def interval_end(end: int) -> Callable[[StrategySummary], float | None]:
        return lambda summary: interval[end] if (interval := summary.cost_interval) else None

    def part(name: str) -> _SheetColumn:
        return column(name, "number", lambda summary: getattr(summary.parts, name))

    standings = standing_texts(comparison)
    parts = CostParts._fields if plan.breakdown else ()
    return [
        column("strategy", "text", lambda summary: summary.played.name),
        *_setting_columns(plan, lambda summary: dict(summary.played.params)),
        column("closes", "qty", lambda summary: len(summary.costs)),
        column("mean_bps", "number", lambda summary: summary.mean_cost),
        column("interval_from", "number", interval_end(0)),
        column("interval_to", "number", interval_end(1)),
        column("risk", "number", lambda summary: spread(summary.costs).risk),
        column("median", "number", lambda summary: spread(summary.costs).median),
        column("mean_money", "money", lambda summary: summary.mean_money),
        column("mean_fill", "number", lambda summary: fmean(summary.fills)),
        *map(part, parts),
        column("standing", "text", lambda summary: standings.get(summary.strategy)),
    ]
