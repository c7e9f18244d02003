"""Which line of a TOML file each key is on, since the parser does not say.

A key is known by its path, such as `instrument[2].market.size`. The tables of an array count from 1.
"""

import re

_TABLE_HEADER = re.compile(r"\s*(?P<brackets>\[\[?)\s*(?P<name>[\w.]+)\s*\]")  # [task] or [[instrument]]
_ASSIGNMENT = re.compile(r"\s*(?P<key>[\w.]+)\s*=")  # seed = 7, or title.en = "…"
_LAST_STEP = re.compile(r"\[\d+\]$|\.?[^.\[\]]*$")  # the [2] or the .size that ends a path


def join_path(table: str, key: str) -> str:
    return f"{table}.{key}".lstrip(".")


class KeyLines:
    def __init__(self, text: str) -> None:
        self._lines: dict[str, int] = {}  # by path
        self._array_lengths: dict[str, int] = {}  # so far, by path
        table = ""
        for number, line in enumerate(text.split("\n"), 1):
            if header := _TABLE_HEADER.match(line):
                table = self._table_path(header["name"], is_array=header["brackets"] == "[[")
                self._lines.setdefault(table, number)
            elif assignment := _ASSIGNMENT.match(line):
                key = assignment["key"]
                outermost = key.partition(".")[0]
                self._lines.setdefault(join_path(table, key), number)
                self._lines.setdefault(join_path(table, outermost), number)

    def _table_path(self, dotted_name: str, *, is_array: bool) -> str:
        """Returns the path of the table that a header opens: [instrument.market] is in the latest [[instrument]]."""
        *outer_names, name = dotted_name.split(".")
        path = ""
        for outer_name in outer_names:
            path = self._latest(join_path(path, outer_name))
        path = join_path(path, name)
        if is_array:
            self._array_lengths[path] = self._array_lengths.get(path, 0) + 1
        return self._latest(path)

    def _latest(self, path: str) -> str:
        """Returns the path of the array's latest table, or the path unchanged if it is not an array's."""
        return f"{path}[{self._array_lengths[path]}]" if path in self._array_lengths else path

    def line_of(self, path: str) -> int | None:
        """Returns the key's line.

        For a missing or inline key, it is the line of the nearest table or key that holds it.
        """
        while path and path not in self._lines:
            outer = _LAST_STEP.sub("", path, count=1)
            path = outer if outer != path else ""  # a key with stray brackets has no step to drop
        return self._lines.get(path)
