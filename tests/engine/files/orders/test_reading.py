import codecs

import pytest

from engine.files import limits
from engine.files.faults import FileError
from engine.files.loading import load
from engine.files.previewing import Request, read
from engine.files.tables.table import no_progress
from engine.model.commands import PLAIN, Amend, Away, Bust, Terms
from engine.model.prices import dollars
from engine.model.times import at
from engine.words import speaking
from tests.engine.files.order_samples import CLEAN, COMMANDS, EVERY_COLUMN, ROWS, faults, loaded

HEADER = "time,side,type,qty,price\n"
FRENCH = """Heure;Action;No d’ordre;Symbole;Sens;Type;Quantité;Prix ($);Courtier
15 h 45;Nouveau;a;NA;Achat;Limite;2\xa0000;1\xa0019,99\xa0$;007
15:50:03,25;;b;NA;Vente;ODC;12 000;;Société
15h51;Modifier;a;NA;;;;1020,5;
15 h 52;Annuler;a;NA;;;;;
"""
BLOTTER = """Ticker,Order ID,Timestamp,B/S,Order Type,Shares,Limit,Dealer,Instruction
na,a,3/1/2024 3:45 PM,B,LMT,"2,000","$1,019.9899999999998",007,
NA,b,3/1/2024 3:50:03.25 PM,S,Market on Close,12000.0,,Société,
NA,a,3/1/2024 3:51 PM,,,,1020.5,,Modify
NA,a,3/1/2024 3:52 PM,,,,,,CXL
"""


def joined(separator=",", end="\n", cell=str, row=list):
    return "".join(separator.join(map(cell, row(each))) + end for each in ROWS)


FORMS = {
    **{name: CLEAN.encode(name) for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252")},
    "big-endian mark": codecs.BOM_UTF16_BE + CLEAN.encode("utf-16-be"),
    "semicolons": joined(";"),
    "tabs": joined("\t"),
    "windows line ends": joined(end="\r\n"),
    "old mac line ends": joined(end="\r"),
    "no last line end": CLEAN.rstrip(),
    "title": "Orders, for the close\n\n,,,\n" + CLEAN,
    "separator line": "sep=;\n" + joined(";"),
    "empty rows": joined(end="\n\n,,,,,,,,\n  \n"),
    "empty columns": joined(row=lambda cells: ["", *cells[:3], "", *cells[3:], "", ""]),
    "short rows": "\n".join(line.rstrip(",") for line in CLEAN.splitlines()),
    "spaces": joined(cell=" {}\xa0".format),
    "quotes": joined(cell='"{}"'.format),
    "reversed columns": joined(row=reversed),
    "reversed rows": "\n".join(map(",".join, [ROWS[0], *ROWS[:0:-1]])),
    "capitals": joined(cell=lambda text: text if text in ("a", "b", "Société") else text.upper()),
    "decomposed accents": CLEAN.replace("é", "e\u0301"),
    "french": FRENCH.encode("cp1252"),
    "blotter": BLOTTER,
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_commands(tmp_path, form):
    result = loaded(tmp_path, FORMS[form], prev_close=dollars(1000))
    assert (result.scenario.script, list(result.warnings)) == (COMMANDS, [])
    assert all(getattr(command, "terms", PLAIN) is PLAIN for command in result.scenario.script)


def test_every_column_is_read(tmp_path):
    iceberg, dark, peg, cross, amend, away, cleared, market, bust = loaded(tmp_path, EVERY_COLUMN).scenario.script
    assert iceberg.terms == Terms(
        display=500, display_range=200, anonymous=True, long_life=True, stp="manage", stp_key="1E5"
    )
    assert dark.terms == Terms("ioc", True, min_qty=200, mis=300, jitney=True, stp="decrement", stp_key="-k")
    assert (dark.side, dark.qty, dark.broker, iceberg.broker) == ("sell", 5_000_000_000, 'a,"b";c', "=1+1")
    assert (peg.terms.offset, cross.terms.cross_kind, market.qty, market.terms.bypass) == (-2, "vwap", 0, True)
    assert amend == Amend(at("15:44"), "NA", peg.id, offset=0)
    assert (away, cleared.price) == (Away(at("15:45"), "NA", "sell", dollars("10.05")), None)
    assert bust == Bust(at("15:48"), "NA", "1")


def test_buy_under_action_is_a_side_and_reference_is_no_imbalance(tmp_path):
    (order,) = loaded(tmp_path, "Time,Action,Type,Qty,Price,Reference\n15:45,SELL,LMT,100,10,x\n").scenario.script
    assert order.side == "sell"


def test_equal_times_keep_file_order_and_given_ids_are_never_reused(tmp_path):
    rows = "time,id,side,type,qty,price\n15:46,,buy,loc,1,10\n15:45,#1,buy,loc,2,10\n15:45,,buy,loc,3,10\n"
    rows += "15:47,,buy,loc,4,10\n"
    script = loaded(tmp_path, rows).scenario.script
    assert [order.qty for order in script] == [2, 3, 1, 4]
    assert len({order.id for order in script}) == 4


def test_all_faults_come_at_once_with_their_places(tmp_path):
    rows = "Title\n\n" + HEADER + "15:61,buy,moc,100,\n\n15:45,up,loc,1.5,x\n,buy,moc,,\n15:45,buy,loc,100,10,05\n"
    assert faults(tmp_path, rows) == [
        (4, "time", "bad_time"),
        (6, "side", "bad_word"), (6, "qty", "bad_qty"), (6, "price", "bad_price"),
        (7, "time", "no_time"), (7, "qty", "needed"),
        (8, "F", "extra_cell"),
    ]  # fmt: skip


@pytest.mark.parametrize(
    ("rows", "found"),
    [
        ("", (None, "", "empty")),
        (HEADER, (None, "", "no_rows")),
        (b"\x7fELF\x02\x01" + bytes(range(256)), (None, "", "not_text")),
        (CLEAN.encode() + b"15:53,cancel,\xe9\n", (6, "", "mixed_encodings")),
        ('time,action,id\n15:45,cancel,"a\nb"\n', (2, "id", "control_character")),
        (b"\xd0\xcf\x11\xe0 and so on", (None, "", "old_workbook")),
        ("time,type,qty\n15:45,moc,1\n", (1, "side", "no_column")),
        ("time,side,qty,price\n15:45,buy,1,10\n15:46,buy,1,10\n", (1, "type", "no_column")),
        ("time,side,type,qty,shares\n15:45,buy,moc,1,2\n", (1, "shares", "column_twice")),
        (HEADER + '15:45,buy,loc,100,"1,234"\n', (2, "price", "ambiguous_number")),
        (HEADER + "15:45,buy,loc,100,#N/A\n", (2, "price", "error_cell")),
        ("time,action,id\n15:45,cancel,#REF!\n", (2, "id", "error_cell")),
        (HEADER + "2024-03-01 15:45,buy,loc,1,10\n2024-03-04 15:45,buy,loc,1,10\n", (3, "time", "several_dates")),
        ("date," + HEADER + "1/3/24,15:45,buy,loc,1,10\n4/3/24,15:45,buy,loc,1,10\n", (3, "date", "several_dates")),
        ("time,action,id,symbol\n15:45,cancel,1,A\n15:45,cancel,1,B\n15:45,cancel,1,\n", (4, "symbol", "which_symbol")),
        ('time,side,type,qty,price,note\n15:45,buy,loc,1,10,"open\n15:46,buy,loc,1,10,\n', (2, "", "open_quote")),
        ("seed," + HEADER + "1,15:45,buy,loc,1,10\n2,15:45,buy,loc,1,10\n", (3, "seed", "setting_differs")),
        (HEADER + "15:45,buy,moc,100,\n", (None, "", "no_prev_close")),
    ],
)  # fmt: skip
def test_a_fault_names_its_cell_and_cause(tmp_path, rows, found):
    assert faults(tmp_path, rows) == [found]


@pytest.mark.parametrize(("first", "last"), [("15:45:00", "15:46"), ("15:45", "15:46:00")])
def test_dates_are_read_and_checked_when_a_long_file_changes_how_it_writes_times(tmp_path, first, last):
    start = f"date,{HEADER}2024-03-01,{first},buy,loc,1,10\n" + "2024-03-01,15:45:00,buy,loc,1,10\n" * 3_000
    assert loaded(tmp_path, f"{start}2024-03-01,{last},buy,loc,1,10\n").scenario.script[-1].time == at("15:46")
    assert faults(tmp_path, f"{start}2024-03-04,{last},buy,loc,1,10\n") == [(3_003, "date", "several_dates")]


def test_an_empty_row_chosen_as_the_header_is_a_fault():
    reading = read(Request(HEADER + '15:45,buy,loc,100,"10"\n\n', "pasted", header_row=3), no_progress)
    assert [fault.cause.key for fault in reading.error.faults] == ["file.no_rows"]


def test_a_message_is_in_the_users_language_and_holds_no_control_character(tmp_path):
    with pytest.raises(FileError) as caught:
        loaded(tmp_path, "Heure;Sens;Type;Qté\n15 h 45;Vante;ODC;\x1b[2J\n")
    with speaking("fr"):
        side, qty = (line.replace("\xa0", " ") for line in caught.value.lines(with_file=False))
    assert side == "ligne 2, colonne Sens : « Vante » est inconnu ici. Vouliez-vous dire « vente »?"
    assert "\x1b" not in qty


def test_what_is_left_out_or_assumed_gets_a_warning(tmp_path):
    rows = (
        "time,action,id,side,type,qty,price,brokr,,tif\n3:45,new,a,buy,limit,1,10.10,07,x,\n3:46,amend,a,,,2,,,,ioc\n"
    )
    result = loaded(tmp_path, rows)
    assert [(each.column, each.cause.key.removeprefix("file.")) for each in result.warnings] == [
        ("tif", "not_amended"), ("", "all_before_dawn"),
        ("brokr", "unknown_column_like"), ("I", "unknown_column"), ("", "prev_close_taken"),
    ]  # fmt: skip
    assert result.scenario.instruments[0].prev_close == dollars("10.10")


def test_the_symbol_option_names_or_picks(tmp_path):
    assert loaded(tmp_path, HEADER + "15:45,buy,loc,1,10\n", symbol="RY").scenario.script[0].symbol == "RY"
    rows = "symbol," + HEADER + "A,15:45,buy,moc,1,\nB,15:45,buy,loc,2,10\n"
    assert [order.qty for order in loaded(tmp_path, rows, symbol="b").scenario.script] == [2]
    assert faults(tmp_path, rows, symbol="C") == [(None, "", "no_such_symbol")]


def test_rows_far_down_keep_their_numbers_and_settle_an_early_doubt(tmp_path):
    rows = "time;side;type;qty;price\n" + "15:45:00;buy;loc;1;1,035\n" * 9_000 + "\n15:45:00;buy;loc;1;1,5\n"
    assert loaded(tmp_path, rows).scenario.script[0].price == dollars("1.035")
    assert faults(tmp_path, rows + "25:45:00;buy;loc;1;1\n") == [(9_004, "time", "bad_time")]


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        (lambda: HEADER + "\n" * (limits.MOST_ROWS + 1_000), "too_many_rows"),
        (lambda: HEADER[:-1] + ",x" * limits.MOST_COLUMNS, "too_many_columns"),
        (lambda: HEADER + "x" * 3 * limits.MOST_LINE, "line_too_long"),
        (lambda: f"id,{HEADER}{'x' * 201},15:45,buy,loc,1,10\n", "text_too_long"),
        (lambda: f"symbol,{HEADER}" + "".join(f"S{n},15:45,buy,loc,1,10\n" for n in range(5_001)), "too_many_symbols"),
    ],
)
def test_limits(tmp_path, rows, cause):
    assert [each[2] for each in faults(tmp_path, rows())] == [cause]


def test_a_file_over_the_size_limit_is_not_read(tmp_path):
    path = tmp_path / "huge.csv"
    with path.open("wb") as file:
        file.truncate(limits.MOST_BYTES + 1)
    with pytest.raises(FileError, match="larger than the limit of 250 MB"):
        load(path)


def test_progress_rises_and_can_cancel(tmp_path):
    path = tmp_path / "long.csv"
    shares = []
    path.write_text(HEADER + "15:45:00,buy,loc,1,10\n" * 20_000)

    def progress(share):
        shares.append(share)
        if share > 0.3:
            raise TimeoutError

    with pytest.raises(TimeoutError):
        load(path, progress=progress)
    assert shares == sorted(shares) and len(shares) > 1 and shares[-1] < 0.6


def test_plain_times_are_read_to_the_nanosecond(tmp_path):
    times = ["00:00:00", "00:00:00.000000001", "09:30:59.5", "09:31:00", "15:59:59.999999999", "23:59:59.010"]
    rows = [f"{time},buy,moc,100" for time in times]
    commands = loaded(tmp_path, "\n".join(["time,side,type,qty", *rows]), prev_close=dollars(10)).scenario.script
    assert [command.time for command in commands] == [at(time) for time in times]


def test_rows_are_sorted_when_the_times_fall_only_from_one_block_to_the_next(tmp_path):
    rows_in_a_block = 2_000
    rows = ['15:01:00,buy,moc,"100"'] * rows_in_a_block + ["15:00:00,buy,moc,200", "15:02:00,buy,moc,300"]
    commands = loaded(tmp_path, "\n".join(["time,side,type,qty", *rows]), prev_close=dollars(10)).scenario.script
    assert [command.qty for command in commands] == [200, *[100] * rows_in_a_block, 300]
