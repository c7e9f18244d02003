"""The same three orders, as brokers and desks write them."""

from dataclasses import replace

import pytest

from engine.files.loading import ScenarioOptions, load
from engine.files.orders.order_words import COLUMNS
from engine.files.tables.headers import broker_names, header_names
from engine.model.commands import Amend
from engine.model.prices import dollars
from engine.model.times import at
from tests.engine.files.order_samples import CLOSE, CLOSE_ORDERS, faults, loaded, read

EXPORTS = {
    "signed, with sides": CLOSE.replace("1500", "-1500").replace("700", "(700)"),
    "signed, with no sides": "time,symbol,type,qty,price\n15:41,TD,moc,+5000,\n15:42,TD,loc,-1500,80.25\n"
    "15:43,TD,moc,700-,\n",
    "sides as 1 and -1": CLOSE.replace("buy", "1").replace("sell", "-1"),
    "a time in force": "time,symbol,side,type,qty,price,TIF\n15:41,TD,BOT,MKT,5000,0.00,At the Close\n"
    "15:42,TD,SLD,LMT,1500,80.25,ATC\n15:43,TD,SLD,,700,,MOC\n",
    "interactive brokers": "Action,Quantity,Symbol,SecType,TimeInForce,OrderType,LmtPrice,OrderRef,Date/Time\n"
    "BUY,5000,TD,STK,DAY,MOC,0,Basket,20240702;154100\nSELL,-1500,TD,STK,GTC,LOC,80.25,Basket,20240702;154200\n"
    "SELL,-700,TD,STK,DAY,MOC,0,Basket,20240702;154300\n",
    "fills beside limits": "Time placed,Time entered,Symbol,Security,Type,Order type,Qty,Units,Price,Limit price\n"
    "02 Jul 2024 03:41:00 PM,x,TD,A bank,Buy,Market On Close,5000,1,80.3,--\n"
    "02 Jul 2024 03:42:00 PM,x,TD,A bank,Sell,Limit On Close,1500,1,80.3,80.25\n"
    "02 Jul 2024 03:43:00 PM,x,TD,A bank,Sell,Market On Close,700,1,80.3,--\n",
    "an order manager": "EMSX_TICKER,EMSX_SIDE,EMSX_AMOUNT,EMSX_ORDER_TYPE,EMSX_LIMIT_PRICE,EMSX_TIF,Create Time\n"
    "TD,COVR,5000,MOC,0,DAY,154100\nTD CN Equity,SELL,1500,LOC,80.25,DAY,154200\nTD CT,SELL,700,MOC,0,DAY,154300\n",
    "in french": "Date de transaction;Heure de l’ordre;Type de transaction;Symbole;Type de prix;Quantité;Prix;Durée\n"
    "2024-07-02;15 h 41;ACHAT;TD;Au marché;5 000;-;À la clôture\n"
    "2024-07-02;15 h 42;VENTE;TD;Limite;1 500;80,25;À la clôture\n"
    "2024-07-02;15 h 43;VENTE;TD;Au marché;700;s.o.;À la clôture\n",
    "fix codes": "TransactTime,Symbol,Side,OrdType,OrderQty,Price,TimeInForce\n2024-07-02T19:41:00Z,TD,1,5,5000,,0\n"
    "2024-07-02T19:42:00Z,TD,2,B,1500,80.25,0\n2024-07-02T19:43:00Z,TD,2,1,700,,7\n",
    "utc in the header": CLOSE.replace("time", "time_utc").replace("15:", "2024-07-02 19:"),
    "utc and a date column": "Date," + CLOSE.replace("time", "Heure (UTC)").replace("15:", "2024-01-15,20:"),
    "a zone column": "Date,TZ," + CLOSE.replace("15:", "2024-07-02,PT,12:"),
    "lots": CLOSE.replace("qty", "Size (lots)").replace("00,", ","),
    "thousands and cents": "time,symbol,side,type,Qty ('000),Price in cents\n15:41,TD,buy,moc,5,\n"
    "15:42,TD,sell,loc,1.500,8025\n15:43,TD,sell,moc,0.7,\n",
    "newest first": "\n".join([CLOSE.splitlines()[0], *CLOSE.splitlines()[:0:-1]]),
}
STORY = "time,action,id,side,type,qty,price\n"


@pytest.mark.parametrize("export", EXPORTS)
def test_every_export_gives_the_same_orders(tmp_path, export):
    assert read(tmp_path, EXPORTS[export])[0] == CLOSE_ORDERS


@pytest.mark.parametrize(
    ("export", "warnings"),
    [
        ("signed, with no sides", ["sign_gives_side"]),
        ("interactive brokers", ["unknown_column", "column_unfit"]),
        ("fills beside limits", ["column_passed_over"] * 4),
        ("an order manager", ["one_stock"]),
        ("utc and a date column", ["zone.converted"]),
        ("lots", ["unit.lots"]),
        ("thousands and cents", ["unit.multiplied", "unit.cents"]),
        ("in french", []),
    ],
)
def test_what_was_assumed_is_said(tmp_path, export, warnings):
    assert read(tmp_path, EXPORTS[export])[1] == warnings


@pytest.mark.parametrize(("header", "cell"), [("Good Till", "2024-07-09"), ("Action", "Buy"), ("Expires", "16:00")])
def test_a_column_that_only_looks_like_ours_is_left_out(tmp_path, header, cell):
    (order,), warnings = read(tmp_path, f"symbol,side,type,qty,{header}\nTD,buy,moc,5000,{cell}\n")
    assert order == replace(CLOSE_ORDERS[0], time=at("15:35")) and len(warnings) == 2


def test_ids_may_be_words_for_sides(tmp_path):
    script, _ = read(tmp_path, "time,order,side,type,qty\n15:41,bid,buy,moc,1\n15:41,ask,sell,moc,1\n")
    assert [order.id for order in script] == ["bid", "ask"]


def test_no_brokers_header_is_also_one_of_our_own():
    assert broker_names(*COLUMNS).keys() & header_names(COLUMNS).keys() == set()


@pytest.mark.parametrize(
    ("rows", "found"),
    [
        (CLOSE.replace("5000", "-5000"), (2, "qty", "negative_buy")),
        (STORY + "15:41,new,a,buy,loc,100,10\n15:42,amend,a,,,-50,\n", (3, "qty", "negative_buy")),
        (CLOSE.replace("80.25", "MKT"), (3, "price", "bad_price")),
        (STORY + "15:41,new,a,buy,dark,100,ten\n", (2, "price", "bad_price")),
        (STORY + "15:41,new,a,buy,loc,100,10\n15:42,amend,a,,,,ten\n", (3, "price", "bad_price")),
        ("side,type,qty,tif\nbuy,peg_mid,100,CLS\n", (2, "tif", "not_at_the_close")),
        ("Time (UTC),side,type,qty\n19:45:00,buy,moc,100\n", (2, "Time (UTC)", "zone_without_date")),
        (CLOSE.replace("qty", "Size ($)"), (1, "Size ($)", "unit.not_shares")),
        (CLOSE.replace("price", "Limit (bps)"), (1, "Limit (bps)", "unit.not_dollars")),
        ("date,side,type,qty\n1/3/2024,buy,moc,1\n3/1/2024,buy,moc,1\n", (3, "date", "several_dates")),
    ],
)
def test_what_cannot_be_settled_is_a_fault(tmp_path, rows, found):
    assert faults(tmp_path, rows) == [found]


def test_a_price_that_an_order_cannot_have_is_left_to_the_exchange(tmp_path):
    script, _ = read(tmp_path, "time,side,type,qty,price\n15:41,b,moc,1,10\n15:41,b,loc,1,0\n15:41,b,peg_mid,1,0\n")
    assert [order.price for order in script] == [dollars(10), 0, None]


def test_an_amend_follows_its_orders_sign_and_lack_of_price(tmp_path):
    script, _ = read(tmp_path, "time,action,id,type,qty,price\n15:41,new,a,moc,-900,0\n15:42,amend,a,,-400,0\n")
    assert script[1] == Amend(at("15:42"), "STOCK", "a", 400)


@pytest.mark.parametrize(
    ("options", "shares"), [({}, 500), ({"prev_close": dollars("0.40")}, 2_500), ({"board_lot": 10}, 50)]
)
def test_a_lot_is_the_stocks_own(tmp_path, options, shares):
    script, _ = read(tmp_path, "time,side,type,Qty in lots,price,Display (lots)\n15:41,b,limit,5,0.4,1\n", **options)
    assert (script[0].qty, script[0].terms.display) == (shares, shares // 5)


@pytest.mark.parametrize(
    ("old", "new", "warning"),
    [
        ("qty", "Qty (M)", "unit.taken_as_shares"),
        ("qty", "Amount", "unit.taken_as_shares"),
        ("price", "Price (USD)", "unit.taken_as_dollars"),
        ("15:41", "15:41-05:00", "zone.taken_for_toronto"),
        ("time", "Time (Tasmania)", "zone.unknown_remark"),
        ("time", "Routed", "taken_for_time"),
        ("time", "Sizes in lots\ntime", "skipped.top"),
        ("time", "All times are UTC\ntime", "zone.mentioned"),
    ],
)
def test_a_doubtful_unit_or_zone_is_named(tmp_path, old, new, warning):
    assert read(tmp_path, CLOSE.replace(old, new)) == (CLOSE_ORDERS, [warning])


@pytest.mark.parametrize("rules", ["2016", "2024"])
@pytest.mark.parametrize(("title", "cell"), [("", ""), ("Date,", "2024-03-01,"), ("Timestamp,", "20240301,")])
def test_with_no_time_all_go_in_before_the_first_message(tmp_path, rules, title, cell):
    rows = CLOSE.replace("time,", title).replace("15:41,", cell).replace("15:42,", cell).replace("15:43,", cell)
    result = loaded(tmp_path, rows, rules=rules, prev_close=dollars(80))
    assert result.scenario.script == [replace(order, time=at("15:35")) for order in CLOSE_ORDERS]
    assert [each.text() for each in result.all_warnings()] == [
        "there is no time column, so every row goes in at 15:35, before the first imbalance message."
    ]


@pytest.mark.parametrize(
    ("times", "story"),
    [
        (("15:43", "15:43", "15:43", "15:41"), "new a, new b, amend b, cancel b"),
        (("15:43", "15:43", "15:43", "15:43"), "new a, new b, amend b, cancel b"),
        (("15:43", "15:43", "15:43", "15:44"), "cancel b, amend b, new b, new a"),
    ],
)
def test_newest_first_keeps_a_cancel_after_its_order(tmp_path, times, story):
    rows = STORY + "{},cancel,b,,,,\n{},amend,b,,,50,\n{},new,b,s,moc,100,\n{},new,a,b,moc,100,\n".format(*times)
    assert ", ".join(f"{each.action} {each.id}" for each in read(tmp_path, rows)[0]) == story


def test_newest_first_within_each_symbol(tmp_path):
    rows = (
        "symbol,"
        + STORY
        + "".join(
            f"{name},15:43,cancel,b,,,,\n{name},15:43,new,b,s,moc,1,\n{name},15:41,new,a,b,moc,1,\n" for name in "XY"
        )
    )
    assert [each.action for each in read(tmp_path, rows)[0]] == ["new", "new", "new", "cancel", "new", "cancel"]


def test_the_symbol_option_picks_any_spelling(tmp_path):
    assert read(tmp_path, CLOSE.replace("TD", "TD.TO"), symbol="TD")[0] == CLOSE_ORDERS


@pytest.mark.parametrize(("first", "warned"), [("LMT,900,149", True), ("MOC,900,", False)])
def test_an_amend_that_would_move_an_order_to_the_close_is_named(tmp_path, first, warned):
    rows = f"Time,Action,ID,Side,Type,Qty,Price\n15:45,New,A,Buy,{first}\n15:46,Replace,A,Buy,MOC,800,\n"
    (tmp_path / "day.csv").write_text(rows, encoding="utf-8")
    said = [each.text() for each in load(tmp_path / "day.csv", ScenarioOptions(prev_close=dollars(150))).warnings]
    assert any("cannot turn A into a closing order" in each for each in said) == warned
