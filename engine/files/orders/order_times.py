"""An order file's times, in Toronto: from its time column, its date column, and a zone named in a cell or a header."""

import re
from collections.abc import Sequence
from functools import lru_cache

from engine.files.faults import BadValue
from engine.files.orders.order_words import NAMES
from engine.files.tables.cells import DASHES, read_text, trimmed
from engine.files.tables.columns import Columns
from engine.files.tables.headers import remark_words
from engine.files.tables.table import name_of
from engine.files.tables.timestamps import CleanTimes, Days, days_of, in_toronto, is_time, read_stamp
from engine.files.tables.zones import is_toronto, may_be_toronto, other_zone_in
from engine.model.phrases import Phrase, phrase
from engine.model.times import Time

# What a time's header may say in brackets that names no other place.
_HARMLESS = re.compile(r"[hmsdyfajn]+|\d+|am|pm|time|local|locale|heure|de|l|exchange|bourse|tsx|standard|daylight")


class OrderTimes:
    def __init__(self, columns: Columns) -> None:
        self._columns = columns
        self._clean = CleanTimes()
        self._zone = other_zone_in(columns.header("time")) or other_zone_in(columns.header("date"))
        self._zones_told: dict[str, Phrase | None] = {}
        self._first_day: tuple[str, Days] | None = None
        self._toronto = lru_cache(maxsize=100_000)(self._read)

    def check_dates(self) -> None:
        """For a block whose times are not read, or need no date."""
        self._columns.read("date", lambda text: self._same_day(day := _day_in(text), days_of(day)))

    def read(self) -> Sequence[Time]:
        """Of the block in hand."""
        columns = self._columns
        cells = columns.cells("time")
        if not self._zone and "zone" not in columns.places and (clean := self._clean.read(cells)):
            self.check_dates()
            return clean
        for row, cell in zip(columns.numbers, cells, strict=True):
            if not (text := trimmed(cell)) or text in DASHES:
                columns.fault(phrase("file.no_time"), row, "time")
        if "date" not in columns.places and "zone" not in columns.places:
            return columns.read("time", self._read, 0)
        times = []
        texts = columns.read("time", str)
        days = columns.read("date", _day_in, "")
        zones = columns.read("zone", str, "")
        for row, text, day, zone in zip(columns.numbers, texts, days, zones, strict=True):
            try:
                times.append(self._toronto(text, day, zone) if text else 0)
            except BadValue as error:
                times.append(0)
                columns.fault(error.cause, row, "date" if day and error.cause.key == "file.several_dates" else "time")
        return times

    def warn(self) -> None:
        columns = self._columns
        for cause in filter(None, self._zones_told.values()):
            columns.warn_once(cause, None, "time")
        header = columns.header("time")
        header_row = columns.table.header_row
        if header and not columns.is_chosen("time") and not name_of(header, NAMES):
            columns.warn_once(phrase("file.taken_for_time"), header_row, "time")
        if not self._zone and not all(is_toronto(word) or _HARMLESS.fullmatch(word) for word in remark_words(header)):
            columns.warn_once(phrase("file.zone.unknown_remark"), header_row, "time")
        if not self._zones_told and (row := columns.sifter.universal_time_row):
            columns.warn_once(phrase("file.zone.mentioned"), row, "time")

    def _read(self, text: str, day: str = "", zone: str = "") -> Time:
        written, own_day, own_zone = read_stamp(text)
        day = own_day or day
        zone = own_zone or zone or self._zone
        time, days = in_toronto((written, day, zone), text)
        if day:
            self._same_day(day, days)
        if zone and zone not in self._zones_told:
            self._zones_told[zone] = None
            if time != written:
                self._zones_told[zone] = phrase("file.zone.converted", zone=zone, written=written, time=time)
            elif not day and not is_toronto(zone) and may_be_toronto(zone):
                self._zones_told[zone] = phrase("file.zone.taken_for_toronto", zone=zone)
        return time

    def _same_day(self, text: str, days: Days) -> None:
        first, first_days = self._first_day = self._first_day or (text, days)
        if not days or not first_days:
            same = text == first
        else:  # 03/01 and 01/03 have the same two readings, and are two days
            same = days == first_days or (1 in (len(days), len(first_days)) and bool({*days} & {*first_days}))
        if not same:
            raise BadValue("file.several_dates", value=text, first=first)


def _day_in(text: str) -> str:
    """A date column may hold the time too."""
    return read_stamp(text)[1] if is_time(text) else read_text(text)
