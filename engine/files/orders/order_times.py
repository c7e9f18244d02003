"""An order file's times, in Toronto: from its time column, its date column, and a zone named in a cell or a header."""

import re
from collections.abc import Sequence
from functools import lru_cache

from engine.files.faults import BadValue, Fault
from engine.files.orders.order_words import NAMES
from engine.files.tables.cells import DASHES, read_text, trimmed
from engine.files.tables.columns import Columns, EntryBlock
from engine.files.tables.dates import Days, days_of
from engine.files.tables.headers import name_of, remark_words
from engine.files.tables.timestamps import CleanTimes, in_toronto, is_time, read_stamp
from engine.files.tables.zones import is_toronto, may_be_toronto, other_zone_in
from engine.model.commands import CLOSING_TYPES, Command, NewOrder
from engine.model.phrases import Phrase, phrase
from engine.model.times import HOUR, Time, at

_DAY_STARTS = at("07:00")
_CALL_ENDS = at("16:10")  # after an extension
_DAY_ENDS = at("17:00")
# How far UTC is ahead of Toronto.
_SUMMER_OFFSET = 4 * HOUR
_WINTER_OFFSET = 5 * HOUR

# What a time's header may say in brackets that names no other place.
_HARMLESS_WORD = re.compile(
    r"""
      [hmsdyfajn]+ | \d+ | am | pm      # a format, such as hh:mm:ss, aaaa-mm-jj or 24h
    | time | local | locale | heure | de | l | exchange | bourse | tsx | standard | daylight
    """,
    re.VERBOSE,
)


class OrderTimes:
    """Reads the times, and checks that all rows are of one day. Call `read` or `check_dates` for each block."""

    def __init__(self, columns: Columns) -> None:
        self._columns = columns
        self._clean_times = CleanTimes()
        self._header_zone = other_zone_in(columns.header("time")) or other_zone_in(columns.header("date"))
        self._zones_met: dict[str, Phrase | None] = {}  # each with its warning, if it needs one
        # The first row's date as written, and the days that it may mean.
        self._first_day: tuple[str, Days] | None = None
        self._cached_time = lru_cache(maxsize=100_000)(self._time)

    def check_dates(self, block: EntryBlock) -> None:
        """Checks that the block's dates are the first row's, without reading its times."""
        block.read("date", self._check_date_cell)

    def read(self, block: EntryBlock) -> Sequence[Time]:
        """Returns each row's time in Toronto, or 0 for a row with a fault."""
        columns = self._columns
        cells = block.cells("time")
        has_zone_column = "zone" in columns.places
        if not self._header_zone and not has_zone_column:
            times = self._clean_times.read(cells)
            if times:
                self.check_dates(block)
                return times
        for row, cell in zip(block.numbers, cells, strict=True):
            text = trimmed(cell)
            if not text or text in DASHES:
                columns.fault(phrase("file.no_time"), row, "time")
        if has_zone_column or "date" in columns.places:
            return self._read_with_dates_and_zones(block)
        return block.read("time", self._time, blank=0)

    def warn(self) -> None:
        """Warns of every time zone that was converted or assumed. Call it after the last block."""
        columns = self._columns
        for cause in filter(None, self._zones_met.values()):
            columns.warn_once(cause, row=None, name="time")
        header = columns.header("time")
        header_row = columns.table.header_row
        if header and not columns.is_chosen("time") and not name_of(header, NAMES):
            columns.warn_once(phrase("file.taken_for_time"), header_row, "time")
        remark_is_harmless = all(is_toronto(word) or _HARMLESS_WORD.fullmatch(word) for word in remark_words(header))
        if not self._header_zone and not remark_is_harmless:
            columns.warn_once(phrase("file.zone.unknown_remark"), header_row, "time")
        if columns.sifter.universal_time_row and not self._zones_met:
            columns.warn_once(phrase("file.zone.mentioned"), columns.sifter.universal_time_row, "time")

    def zone_doubts(self, commands: Sequence[Command]) -> list[Fault]:
        """Warns if times that name no zone fit the day only as UTC. The commands are in time order."""
        first = commands[0].time
        last = commands[-1].time
        fits_as_utc = first - _SUMMER_OFFSET >= _DAY_STARTS and last - _WINTER_OFFSET <= _DAY_ENDS
        if last <= _CALL_ENDS or not fits_as_utc or self._zones_met:
            return []
        closing = [order.time for order in commands if isinstance(order, NewOrder) and order.type in CLOSING_TYPES]
        is_too_late = closing[0] > _CALL_ENDS if closing else last > _DAY_ENDS
        if not is_too_late:
            return []
        cause = phrase("file.zone.likely_utc", last=last, summer=last - _SUMMER_OFFSET, winter=last - _WINTER_OFFSET)
        return [Fault(cause, column=self._columns.label("time"))]

    def _read_with_dates_and_zones(self, block: EntryBlock) -> list[Time]:
        texts = block.read("time", str)
        days = block.read("date", _day_in, blank="")
        zones = block.read("zone", str, blank="")
        times = []
        for row, text, day, zone in zip(block.numbers, texts, days, zones, strict=True):
            try:
                times.append(self._cached_time(text, day, zone) if text else 0)
            except BadValue as error:
                times.append(0)
                date_is_wrong = day and error.cause.key == "file.several_dates"
                self._columns.fault(error.cause, row, "date" if date_is_wrong else "time")
        return times

    def _time(self, text: str, row_day: str = "", row_zone: str = "") -> Time:
        """Reads one time. A date or zone in the cell overrides the one in its row's other columns."""
        written, own_day, own_zone = read_stamp(text)
        day = own_day or row_day
        zone = own_zone or row_zone or self._header_zone
        time, days = in_toronto(written, day, zone, text)
        if day:
            self._require_first_day(day, days)
        if zone and zone not in self._zones_met:
            self._zones_met[zone] = _zone_warning(zone, day, written, time)
        return time

    def _check_date_cell(self, text: str) -> None:
        day = _day_in(text)
        self._require_first_day(day, days_of(day))

    def _require_first_day(self, written: str, days: Days) -> None:
        """Raises BadValue unless this is the day of the file's first row."""
        if self._first_day is None:
            self._first_day = (written, days)
        first_written, first_days = self._first_day
        if not days or not first_days:
            is_same = written == first_written
        elif days == first_days:
            is_same = True
        else:
            # 03/01 and 01/03 have the same two readings, and are two days. So one of the dates must be certain.
            one_is_certain = len(days) == 1 or len(first_days) == 1
            is_same = one_is_certain and any(day in first_days for day in days)
        if not is_same:
            raise BadValue("file.several_dates", value=written, first=first_written)


def _zone_warning(zone: str, day: str, written: Time, toronto_time: Time) -> Phrase | None:
    if toronto_time != written:
        return phrase("file.zone.converted", zone=zone, written=written, time=toronto_time)
    if not day and not is_toronto(zone) and may_be_toronto(zone):
        return phrase("file.zone.taken_for_toronto", zone=zone)
    return None


def _day_in(text: str) -> str:
    """Returns the date in a cell of the date column, which may hold the time too."""
    return read_stamp(text).day if is_time(text) else read_text(text)
