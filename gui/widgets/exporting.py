"""A table's rows to the clipboard or to a file for Excel."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from PySide6.QtWidgets import QApplication, QWidget

from engine.files.atomic import SaveError
from engine.files.tables.export import Kind, table_text, write_table
from engine.words import say
from gui.widgets.columns import Column
from gui.widgets.notices import notices_of
from gui.widgets.saving import ask_where

_NOTICE_SECONDS = 8


def _headings(columns: Sequence[Column]) -> list[tuple[str, Kind]]:
    return [(column.title, column.kind) for column in columns]


def _cells(columns: Sequence[Column], rows: Sequence[Any]) -> list[list[Any]]:
    return [[column.value(row) for column in columns] for row in rows]


def copy_rows(columns: Sequence[Column], rows: Sequence[Any]) -> None:
    QApplication.clipboard().setText(table_text(_headings(columns), _cells(columns, rows)))


def ask_for_table_file(parent: QWidget, title: str, name: str) -> Path | None:
    return ask_where(parent, title, f"{name}.xlsx", say("window.table.file_kinds"), also=(".tsv",))


def export_rows(parent: QWidget, title: str, columns: Sequence[Column], rows: Sequence[Any]) -> None:
    cells = _cells(columns, rows)  # now, since the clock runs on while the user picks a file
    if path := ask_for_table_file(parent, say("window.table.export"), title):
        try:
            write_table(path, _headings(columns), cells)
        except SaveError as error:
            notices_of(parent).show(str(error), error=True)
        else:
            notices_of(parent).show(say("importing.saved", file=str(path)), key="exporting", seconds=_NOTICE_SECONDS)
