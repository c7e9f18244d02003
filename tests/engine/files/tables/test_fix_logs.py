import pytest

from engine.model.commands import Amend, Cancel, NewOrder, Terms
from engine.model.prices import dollars
from engine.model.times import at
from tests.engine.files.order_samples import CLOSE_ORDERS, faults, read

MESSAGES = [
    "35=A|49=DESK|98=0",
    "35=D|49=DESK|52=20240702-19:40:00|11=a|55=TECK|65=B|54=1|38=5000.000|40=2|44=60.250|59=0|111=500|76=07",
    "35=D|49=DESK|11=b|55=TECK/B CN|54=5|38=700|40=5|44=0|60=20240702-19:41:00.250",
    "35=D|49=DESK|43=Y|11=b|55=TECK/B CN|54=5|38=700|40=5|60=20240702-19:41:00.250",
    "35=D|49=FUND|11=b|55=TECK.B|54=2|38=900|40=2|44=60.3|59=7|60=20240702-19:42:00",
    "35=8|56=DESK|11=a|37=X1|14=1000|39=1",
    "35=G|49=DESK|11=a2|41=a|55=TECK.B|54=1|38=5000|40=2|44=60.26|111=500|60=20240702-19:43:00",
    "35=G|49=DESK|11=a3|41=a2|55=TECK.B|54=1|38=3000|40=2|44=60.26|111=500|60=20240702-19:44:00",
    "35=F|49=DESK|11=a4|41=a3|60=20240702-19:45:00",
    "35=F|49=FUND|11=b2|41=b|55=TECK.B|60=20240702-19:46:00",
]
LOG = "".join(f"8=FIX.4.4|9=100|{message}|10=000|\n" for message in MESSAGES)
COMMANDS = [
    NewOrder(at("15:40"), "TECK.B", "a", "buy", "limit", 5_000, dollars("60.25"), "07", Terms(display=500)),
    NewOrder(at("15:41:00.25"), "TECK.B", "b", "sell", "moc", 700, terms=Terms(short=True)),
    NewOrder(at("15:42"), "TECK.B", "FUND:b", "sell", "loc", 900, dollars("60.30")),
    Amend(at("15:43"), "TECK.B", "a", None, dollars("60.26")),
    Amend(at("15:44"), "TECK.B", "a", 2_000),
    Cancel(at("15:45"), "TECK.B", "a"),
    Cancel(at("15:46"), "TECK.B", "FUND:b"),
]
DELIMITERS = ["|", "\x01", "^A", "^", ";", ",", " ", "\t", " | ", "<SOH>", "\\x01", "\\u0001", "␁", "~", "\n"]
FORMS = {
    **{repr(delimiter): LOG.replace("|", delimiter) for delimiter in DELIMITERS},
    "an engine's prefix": "Session started\n" + LOG.replace("8=FIX", "2024-07-02 15:40:00,123 INFO [t=1] OUT : 8=FIX"),
    "one line": LOG.replace("\n", ""),
    "no envelope": "\r\n".join(MESSAGES),
    "quoted by a spreadsheet": "".join(f'"{line}"\n' for line in LOG.splitlines()),
    "utf-16": LOG.encode("utf-16"),
}


@pytest.mark.parametrize("form", FORMS)
def test_a_log_gives_its_orders_cancels_and_amends(tmp_path, form):
    assert read(tmp_path, FORMS[form], "day.log") == (COMMANDS, ["fix.skipped", "zone.converted", "one_stock"])


def test_a_code_that_we_do_not_take_is_named_with_its_line(tmp_path):
    assert faults(tmp_path, LOG.replace("40=5|44", "40=3|44"), "day.log") == [(3, "OrdType", "bad_word")]


def test_a_peg_is_read_and_its_offset_named(tmp_path):
    (order,), warnings = read(tmp_path, "8=FIX.4.2|35=D|11=p|55=TD|54=1|38=100|40=P|18=R|211=-0.01|")
    assert (order.type, warnings) == ("peg_primary", ["fix.unread", "no_time_column"])


def test_on_close_is_told_by_its_price(tmp_path):
    script, _ = read(tmp_path, "35=D|11=a|54=1|38=100|40=A|44=0\n35=D|11=b|54=1|38=100|40=A|44=0.50\n")
    assert [(order.type, order.price) for order in script] == [("moc", None), ("loc", dollars("0.50"))]


@pytest.mark.parametrize("closing", ["40=5", "40=B|44=149", "40=A|44=149", "40=2|44=149|59=7"])
def test_a_replace_that_would_move_an_order_to_the_close_is_named(tmp_path, closing):
    def warnings(first, then):
        return read(tmp_path, f"35=D|11=a|54=1|38=900|{first}\n{then}|11=b|41=a|54=1|38=800|{closing}\n")[1]

    assert "type_not_amended" in warnings("40=2|44=149", "35=G")
    assert "type_not_amended" not in warnings(closing, "35=G")
    assert "type_not_amended" not in warnings("40=2|44=149", "35=F")


def test_a_log_of_reports_alone_says_what_is_wanted(tmp_path):
    assert faults(tmp_path, "8=FIX.4.4|35=8|11=a|39=0|") == [(None, "", "fix.no_orders")]


def test_a_table_that_quotes_a_message_is_still_a_table(tmp_path):
    assert read(tmp_path, "time,symbol,side,type,qty,raw\n15:41,TD,buy,moc,5000,35=D|11=x|")[0] == CLOSE_ORDERS[:1]
