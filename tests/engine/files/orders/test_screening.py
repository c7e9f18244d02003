"""Rows of an order file that should not count, and rows like them that should."""

import pytest

from closecall.cli import main
from engine.files.faults import FileError
from engine.model.commands import Amend, NewOrder
from engine.model.prices import dollars
from engine.words import tell
from tests.engine.files.order_samples import CLOSE, CLOSE_ORDERS, loaded, read

HEADER, *ORDERS = CLOSE.splitlines()
EXTRA = "15:44,TD,sell,moc,9000,"


def blotter(headers, usual, *more):
    return "\n".join([f"{HEADER},{headers}", *(f"{row},{usual}" for row in ORDERS), *more])


def sizes(tmp_path, text, name="orders.csv"):
    return [getattr(command, "qty", "cancel") for command in read(tmp_path, text, name)[0]]


@pytest.mark.parametrize("status", ["Cancelled", "CANCELED", "Cxl", "Rejected", "Annulé", "Rejetée", "Refusé", "8"])
@pytest.mark.parametrize("header", ["Status", "État de l'ordre", "OrdStatus"])
def test_a_cancelled_or_rejected_order_is_left_out(tmp_path, header, status):
    assert read(tmp_path, blotter(header, "Filled", f"{EXTRA},{status}")) == (CLOSE_ORDERS, ["rows_left_out"])


@pytest.mark.parametrize("status", ["Pending Cancel", "Cancel rejected", "Annulation en cours", "Expired", "Open", ""])
def test_an_order_that_stood_counts(tmp_path, status):
    assert sizes(tmp_path, blotter("Status", "Filled", f"{EXTRA},{status}"))[3:] == [9_000]


def test_an_order_that_was_cancelled_after_a_fill_counts(tmp_path):
    rows = f"{EXTRA},Cancelled,400", f"{EXTRA},Cancelled,0"
    assert sizes(tmp_path, blotter("Status,Filled Qty", "Open,0", *rows))[3:] == [400]
    text = blotter("Status", "Open", f"{EXTRA},Partially filled then cancelled")
    assert sizes(tmp_path, text)[3:] == [9_000] and read(tmp_path, text)[1] == ["filled_unknown"]


def test_a_file_with_its_own_cancels_tells_the_story_itself(tmp_path):
    text = """time,action,id,side,type,qty,price,status
15:41,new,a,buy,limit,100,10,Cancelled
15:42,new,b,buy,limit,200,10,Rejected
15:42,new,c,buy,limit,300,10,Open
15:43,cancel,a,,,,,Cancelled
15:43,amend,b,,,250,,
15:43,cancel,c,,,,,Rejected
"""
    assert sizes(tmp_path, text) == [100, 300, "cancel"]


@pytest.mark.parametrize(
    "text",
    [
        blotter("LevelOfDetail", "ORDER", *(f"{row},EXECUTION" for row in ORDERS)),
        blotter("Genre", "Ordre", "16:00,TD,buy,moc,2000,80.25,Exécution", "16:00,,,,3000,80.25,Exécution"),
        blotter("Action", "New", "16:00,TD,buy,moc,5000,80.25,Fill"),
        blotter("Exchange", "TSX", f"{EXTRA},NYSE"),
        blotter("AssetClass", "STK", f"{EXTRA},OPT"),
        CLOSE + "\n" + CLOSE,
        CLOSE.replace("15:43", f"{HEADER}\n15:43"),
    ],
)
def test_fills_copies_and_other_markets_do_not_count(tmp_path, text):
    assert read(tmp_path, text)[0] == CLOSE_ORDERS


@pytest.mark.parametrize(("header", "first", "later"), [("Status", "New", "Partially Filled"), ("Exec ID", "", "e1")])
def test_rows_under_an_orders_id_are_its_fills(tmp_path, header, first, later):
    rows = [f"15:41,a,buy,moc,500,{first}", f"16:00,a,buy,moc,200,{later}", f"15:42,b,buy,moc,300,{later}"]
    assert sizes(tmp_path, "\n".join([f"time,id,side,type,qty,{header}", *rows])) == [500, 300]


def test_identical_orders_and_fills_with_no_order_count(tmp_path):
    assert len(sizes(tmp_path, CLOSE + "\n".join(ORDERS))) == 6
    assert len(sizes(tmp_path, blotter("Status", "Filled", f"{ORDERS[2]},Filled"))) == 4
    assert len(sizes(tmp_path, blotter("LevelOfDetail", "EXECUTION"))) == 3
    assert len(sizes(tmp_path, blotter("Exchange", "TSX", f"{EXTRA},SMART", f"{EXTRA},Alpha"))) == 5


def test_the_command_line_totals_a_blotter_and_takes_a_row_back(tmp_path, capsys):
    path = loaded(tmp_path, blotter("Status", "Filled", f"{EXTRA},Cancelled")).path
    main(["run", str(path), "--prev-close", "80"])
    assert capsys.readouterr().err.splitlines() == [
        f"{path}: 1 row was left out (cancelled): row 5 (TD).",
        "Rows: 3 used, 1 left out. Bought: 1 order, 5,000 shares, $400,000.00. "
        "Sold: 2 orders, 2,200 shares, $176,375.00.",
    ]
    main(["run", str(path), "--prev-close", "80", "--use-rows", "5"])
    assert "Rows: 4 used, 0 left out." in capsys.readouterr().err


def log(*messages):
    return "".join(f"8=FIX.4.4|9=0|{message}|60=20240702-19:45:00|10=000|\n" for message in messages)


FIRST = "35=D|49=DESK|34=1|11=a|55=RY|54=1|38=300|40=2|44=25"
SECOND = "35=D|49=DESK|34=2|11=b|55=RY|54=2|38=900|40=5"


@pytest.mark.parametrize(
    "reply", ["35=8|56=DESK|11=b|39=8|150=8", "35=8|11=b|39=8", "35=3|56=DESK|45=2", "35=j|56=DESK|379=b"]
)
def test_an_order_that_a_log_shows_refused_is_left_out_with_its_cancel(tmp_path, reply):
    assert sizes(tmp_path, log(FIRST, SECOND, reply, "35=F|49=DESK|11=c|41=b"), "day.log") == [300]


def test_a_refused_duplicate_leaves_the_first_order_standing(tmp_path):
    text = log(FIRST, FIRST.replace("300", "700"), "35=8|56=DESK|11=a|150=8", "35=F|49=DESK|11=c|41=a")
    assert sizes(tmp_path, text, "day.log") == [300, "cancel"]


def test_a_refused_amend_or_cancel_changes_nothing(tmp_path):
    amend = "35=G|49=DESK|11={}|41=a|38=800|40=2|44=25"
    refusal = "35=9|56=DESK|11={}|41=a|39=0"
    messages = amend.format("b"), refusal.format("b"), "35=F|49=DESK|11=c|41=a", refusal.format("c"), amend.format("d")
    commands, _ = read(tmp_path, log(FIRST, *messages), "day.log")
    assert [(type(command), command.qty) for command in commands] == [(NewOrder, 300), (Amend, 800)]


@pytest.mark.parametrize("text", ["58=FIX desk, close only", "58=FIX.4.4", "58=as 8=FIX.4.2 says", "448=FIXED"])
@pytest.mark.parametrize("form", [str, lambda text: text.replace("\n", ""), lambda text: text.replace("|", "\n")])
def test_a_word_in_a_field_does_not_cut_its_message(tmp_path, text, form):
    commands, _ = read(tmp_path, form(log(f"{FIRST}|{text}|59=7", SECOND)), "day.log")
    assert [order.type for order in commands] == ["loc", "moc"]


def test_a_security_id_names_a_stock_that_has_no_ticker(tmp_path):
    names = "48=CA01", "55=[N/A]|48=CA02", "48=CA03", "55=NA|48=CA03"
    orders = [f"35=D|11={number}|{name}|54=1|38=100|40=5" for number, name in enumerate(names)]
    assert [order.symbol for order in read(tmp_path, log(*orders), "day.log")[0]] == ["CA01", "CA02", "NA", "NA"]


def test_a_logs_order_for_another_exchange_is_left_out(tmp_path):
    assert sizes(tmp_path, log(FIRST + "|207=XTSE", SECOND + "|207=XNYS"), "day.log") == [300]


@pytest.mark.parametrize(
    ("rows", "is_doubted"),
    [
        (["19:45,moc"], True),
        (["14:00,market", "20:50,moc"], True),
        (["15:45,moc", "16:30,market"], False),
        (["16:30,market"], False),
        (["23:45,moc"], False),
    ],
)
def test_times_that_fit_only_as_utc_are_said_to(tmp_path, rows, is_doubted):
    text = "time,type,side,qty\n" + "".join(f"{row},buy,100\n" for row in rows)
    warnings = loaded(tmp_path, text, prev_close=dollars(10)).warnings
    assert ["likely in UTC" in tell(warning.cause) for warning in warnings] == [True] * is_doubted


@pytest.mark.parametrize(
    "line", ['symbol\xa0= "A"', 'symbol =\xa0"A"', '\xa0symbol = "A"', 'symbol = "A"\xa0', "board_lot = 1\u202f000"]
)
def test_a_no_break_space_in_a_scenario_is_named(tmp_path, line):
    with pytest.raises(FileError, match=r"line 2: character \d+ of this line is a no-break space"):
        loaded(tmp_path, f"[[instrument]]\n{line}\nprev_close = 10\n", "day.toml")


def test_an_imbalance_list_with_blank_symbols_says_so(tmp_path):
    with pytest.raises(FileError, match="the symbol is blank"):
        loaded(tmp_path, "Symbol,Imbalance Side,Imbalance Size,Imbalance Reference Price\n,BUY,100,10\n,SELL,5,9\n")
