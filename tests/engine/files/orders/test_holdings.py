"""A fund's holdings, a broker's portfolio and a rebalance sheet, as baskets. Every name and figure is invented."""

from types import SimpleNamespace

import pytest

import closecall
from closecall.cli import main
from engine.files.faults import FileError
from engine.files.loading import load
from engine.files.table_options import TableOptions
from engine.model.prices import dollars
from engine.words import speaking, tell
from tests.engine.files.order_samples import workbook

BUYS = {"ALDR": 4_000, "BIRC": 9_000, "NA": 1_500}
MIXED = {"ALDR": 4_000, "BIRC": -9_000, "NA": 1_500}
PLAIN = "ALDR,Alder Mining,4000,42.15\nBIRC,Birch Energy,9000,12.55\nNA,Northern Ash Bank,1500,140.20\n"
NAMED = "Ticker,Name,Shares,Price\n" + PLAIN
FUND = """Ticker,Name,Asset Class,Market Value,Shares,Price,Exchange
ALDR,Alder Mining,Equity,"168,600.00","4,000.00",42.15,Toronto Stock Exchange
BIRC,Birch Energy,Equity,"112,950.00","9,000.00",12.55,Toronto Stock Exchange
NA,Northern Ash Bank,Equity,"210,300.00","1,500.00",140.20,Toronto Stock Exchange
"""
CASH = 'CAD,CAD CASH,Cash,"5,200.00","5,200.00",100.00,-\n'
REBALANCE = "ALDR,10000,14000,4000,42.15\nBIRC,20000,11000,-9000,12.55\nNA,500,2000,1500,140.20\n"
DOUBTFUL = "Ticker,Shares,Target %,Trade,Price\n" + REBALANCE


@pytest.fixture
def save(tmp_path):
    def save_as_file(content):
        path = tmp_path / ("fund.csv" if isinstance(content, str) else "fund.xlsx")
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save_as_file


@pytest.fixture
def read(save):
    return lambda content, **options: load(save(content), table_options=TableOptions(**options))


def legs(loaded):
    signs = {"buy": 1, "sell": -1}
    return {leg.symbol.removesuffix(".TO"): signs[leg.side] * leg.qty for leg in loaded.scenario.task.legs}


def told(loaded):
    return " ".join(tell(warning.cause) for warning in loaded.warnings)


def table(header, *columns):
    rows = zip(BUYS, ("42.15", "12.55", "140.20"), *columns, strict=True)
    return header + "\n" + "".join(",".join(map(str, row)) + "\n" for row in rows)


@pytest.mark.parametrize(
    ("row", "reason"),
    [
        (CASH, "cash"),
        ("QQZFT,COLLATERAL AT DEALER,Cash Collateral and Margins,900,900,100,-", "cash"),
        ("XMM,MAPLE PREMIUM,Money Market,900,90,10,-", "cash"),
        ("EUR,EUR/CAD,FX,0,900,1.5,-", "cash"),
        ("ENC,Solde,Liquidités,900,900,1,", "cash"),
        ('PTZ7,INDEX FUTURE DEC 27,Futures,0.00,2.00,"1,850.00",Montreal', "future"),
        ("ALDR,Alder Mining,Equity Option,300,2,1.50,", "option"),
        ("PT,Indice,Contrats à terme,0,2,1850,", "future"),
        ("CAN,CANADA (GOVERNMENT OF),Fixed Income,9800,10000,98,-", "bond"),
        ('7700112D,Alder Mining,Equity,0.04,"4,000.00",0.00,-', "under $1"),
        ("OLD,Old Mines,Equity,0.40,4000,0.0001,-", "under $1"),
        ("OLD,Old Mines,Equity,0,4000,-,-", "under $1"),
        ("-,Private Company,Equity,900,90,10,-", "no symbol"),
        ("BIRC,Bircham Software,Equity,26400,300,88,NYSE", "outside Toronto"),
        ("OAK,Oak plc,Equity,26400,300,88,London Stock Exchange", "outside Toronto"),
    ],
)
def test_what_is_no_toronto_stock_is_left_out_with_its_reason(read, row, reason):
    loaded = read(FUND + row)
    assert legs(loaded) == BUYS
    assert reason in told(loaded).partition("1 row was left out")[2].partition("row 5")[0]
    assert (loaded.totals.rows_used, loaded.totals.rows_left_out) == (3, 1)


@pytest.mark.parametrize(
    "row",
    [
        "CAD,,5200,1.00",
        "USD,,5200,1.37",
        "CASH,CASH,5200,1",
        "USD,US Dollar,5200,139.86",
        "CAD,Dollar canadien,5200,",
        "CASH_USD,,5200,",
        "$CASH,,5200,1",
        "USD Curncy,,5200,1.37",
        "Cash & Cash Investments,--,--,--",
        "ZZAXX**,HELD IN MONEY MARKET,,",
        "ZZAXX,Government Fund,5200,1.00",
        ",Net other assets,5200,1",
        "QQZFT,CASH COLLATERAL CAD QQZFT,900,100",
        "CADFWD,CAD/USD Forward,900,1",
        "MPL2010,Maple Investment Savings Account,900,10",
        "TB1,Canada Treasury Bill,900,99.2",
        "BT,Bons du Trésor,900,99.2",
        "PTZ7,S&P/TSX 60 DEC 27,2,1850",
        "PTZ7 Index,,2,1850",
        "SXFZ27,,2,1850",
        "ALDR CN 09/17/27 C44 EQUITY,,-2,0.45",
        "ALDR  270917C00044000,,-2,0.45",
        "ALDR17Sep27P44.00,,2,0.45",
        "ALDR,CALL ALDER MINING SEP 27 44,-2,0.45",
    ],
)
def test_cash_and_contracts_are_known_with_no_asset_class(read, row):
    assert legs(read(NAMED + row)) == BUYS


@pytest.mark.parametrize(
    "row",
    [
        "CASH,,100,50.02",
        "CASH.TO,,100,50.02",
        "CASH CN,,100,50.02",
        "CASH,High Interest Savings ETF,100,100",
        "USD,,100,61.20",
        "USD,Ultra Semiconductors,100,100",
        "CAD,Colonial Anthracite,100,1.50",
        "FUT,Future plc,100,9",
        "FF,Future Fuels 2030,100,9",
        "CCV,Cash Converters,100,0.25",
        "DOL,Dollarama,100,170",
        "DG,Dollar General,100,90",
        "ZMM,Maple Money Market Fund ETF,100,50",
        "OPCH,Option Care Health,100,30",
        "TOT,Total Energy Services,100,11",
        "STK1,,100,10",
        "ENB.PR.N,,100,20",
        "REI.UN,,100,20",
    ],
)
def test_a_stock_that_looks_like_something_else_counts(read, row):
    loaded = read(NAMED + row)
    assert list(legs(loaded).values()) == [4_000, 9_000, 1_500, 100] and "Toronto" not in told(loaded)


def test_a_listed_fund_of_cash_or_bonds_counts_and_so_does_a_cash_account(read):
    funds = "CASH,Savings ETF,Cash & equivalents,5000,100,50,TSX\nXBD,Bond Index,Fixed Income,2800,100,28,TSX\n"
    assert legs(read(FUND + funds)) == BUYS | {"CASH": 100, "XBD": 100}
    assert legs(read(table("Symbol,Last Price,Quantity,Type", BUYS.values(), ["Cash", "Margin", "Cash"]))) == BUYS


@pytest.mark.parametrize("value", ["1.00", "", "5000"])
def test_any_other_missing_price_is_asked_for(read, value):
    with pytest.raises(FileError, match="OLD has no price"):
        read(FUND + f"OLD,Old Mines,Equity,{value},4000,0.00,TSX")


def test_a_statements_sections_give_the_asset_class(read):
    header, _, _ = NAMED.partition("\n")
    others = "Options\nALDRC,Alder March,2,1\nCash and equivalents\nMPL,Maple Premium,900,10\n"
    assert legs(read(f"{header}\nCanadian equities\n{PLAIN}{others}")) == BUYS
    assert legs(read(f"{header}\nCash\n{PLAIN}")) == BUYS


def test_words_that_mean_something_else_in_a_basket_drop_nothing(read):
    assert legs(read(table("Ticker,Price,Status,Shares", ["Added", "Deleted", "Added"], MIXED.values()))) == MIXED
    regions = table("Ticker,Price,Region,Shares", ["West", "East", "West"], BUYS.values())
    assert legs(read(regions.replace("ALDR", "ALDR.TO"))) == BUYS


def test_a_stock_to_be_added_is_not_worthless(read):
    with pytest.raises(FileError, match="NEW has no price"):
        read("Ticker,Shares,Target Shares,Value,Price\nALDR,100,200,4215,42.15\nNEW,0,500,0,\n")


@pytest.mark.parametrize(
    "size",
    ["Shares Held", "Position", "Holdings", "Units", "Quantity", "Shares/Par", "Quantité détenue", "# of Shares"],
)
def test_a_volume_beside_a_size_is_the_daily_volume(read, size):
    loaded = read(table(f"Ticker,Price,Volume,{size}", [1_500_000, 600_000, 900_000], MIXED.values()))
    assert legs(loaded) == MIXED and loaded.scenario.markets["BIRC"].adv == 600_000


@pytest.mark.parametrize(
    "text",
    [
        "Ticker,Shares,Target Shares,Trade,Price\n" + REBALANCE,
        "Ticker,Holdings,Target,Difference,Price\n" + REBALANCE,
        "Ticker,Current Shares,New Shares,Change,Price\n" + REBALANCE,
        "Ticker,Position,Target Position,Buy/(Sell),Price\n" + REBALANCE,
        "Ticker,Shares,Target Shares,Whatever,Price\n" + REBALANCE,
        "Ticker,Shares,Target %,Shares to Trade,Price\n" + REBALANCE,
        "Symbole,Quantité actuelle,Quantité cible,Écart,Cours\n" + REBALANCE,
        table("Ticker,Price,Shares,Target Shares", [10_000, 20_000, 500], [14_000, 11_000, 2_000]),
        table("Ticker,Price,Side,Shares,Target,Trade", "BSB", [0, 9_000, 500], [4_000, 0, 2_000], BUYS.values()),
        table("Ticker,Price,Side,Volume", "BSB", BUYS.values()),
        table("Ticker,Price,Position,Shares", ["Long", "Short", "Long"], BUYS.values()),
        table("Ticker,Price,Position,Shares,Change", [1, 2, 3], MIXED.values(), [1, -1, 0]),
        table("Ticker,Price,Action,Shares", ["Buy", "Sell", "Buy"], BUYS.values()) + "OAK,10,Hold,0\n",
    ],
)
def test_a_rebalance_trades_the_difference(read, text):
    assert legs(read(text)) == MIXED


@pytest.mark.parametrize(
    ("text", "named"),
    [
        (DOUBTFUL, "Trade, Shares"),
        ("Ticker,Current,Target,Difference,Price\n" + REBALANCE, "Difference, Current, Target"),
        ("Ticker,Target Shares,Shares,Difference,Price\n" + REBALANCE, "Difference"),
        ("Ticker,Shares,Target Shares,Trade,Price\n" + REBALANCE.replace("-", ""), "Trade"),
        (table("Ticker,Price,Shares,Target Weight", BUYS.values(), [30, 30, 40]), "Shares"),
        (table("Ticker,Price,Shares,Net Change", BUYS.values(), MIXED.values()), "Net Change, Shares"),
        (table("Ticker,Price,Side,En main,Volume", "BSB", BUYS.values(), [900_000] * 3), "En main, Volume"),
        (table("Ticker,Price,Volume", BUYS.values()), "Volume"),
        (table("Ticker,Price,Side,Amount", "BSB", BUYS.values()), "Amount"),
    ],
)
def test_a_doubtful_size_is_asked_for(read, text, named):
    with pytest.raises(FileError, match=f"{named}.*--column"):
        read(text)


@pytest.mark.parametrize(
    "text",
    [
        table("Symbol,Price,Quantity,Currency", BUYS.values(), ["CAD"] * 3) + "BIRC,88,300,USD\n",
        table("Symbole,Cours,Quantité,Pays", BUYS.values(), ["Canada"] * 3) + "BIRC,88,300,États-Unis\n",
        table("Symbol,Price,Quantity,Country,Currency", BUYS.values(), ["US", "CA", "CA"], ["CAD"] * 3)
        + "BIRC,88,300,US,CAD\n",
        table("Symbol,Price,Quantity,MIC", BUYS.values(), ["XTSE"] * 3) + "BIRC,88,300,XNAS\n",
        table("Symbol,Price,Quantity,Exchange,Location", BUYS.values(), ["TSX"] * 3, ["Bermuda", "Canada", "Peru"]),
        NAMED + "BIRC US Equity,Bircham,300,88\n",
        NAMED.replace("ALDR", "ALDR.TO") + "OAK.N,Oak,300,88\n",
    ],
)
def test_a_foreign_listing_beside_torontos_is_left_out(read, text):
    assert legs(read(text)) == BUYS


def test_stocks_that_share_a_ticker_are_never_netted(read):
    abroad = "Symbol,Exchange,Quantity,Price\nMRK,NYSE,100,90\nMRK,Xetra,-200,120\nOAK,NYSE,300,10\nMRK,Xetra,-50,120\n"
    assert legs(read(abroad)) == {"MRK": 100, "MRK (Xetra)": -250, "OAK": 300}
    assert legs(read(NAMED + "BIRC,Bircham Software,300,88\n")) == BUYS | {"BIRC (Bircham Software)": 300}
    both = FUND + "BIRC,Bircham Software,Equity,26400,300,88,NYSE"
    assert legs(read(both, use_rows=[5])) == BUYS | {"BIRC (NYSE)": 300}


TITLED = 'Maple Fund\nHoldings as of,"Mar 3, 2026"\n\n' + NAMED
LOTS = """Symbol,{},Quantity,Price
ALDR,{},4000,42.15
ALDR,{},1000,40
ALDR,{},3000,41
BIRC,,9000,12.55
NA,,1500,140.20
"""
WEIGHED = "Ticker,Shares,Price,Market Value,Weight\nALDR,4000,42.15,168600,34\nBIRC,9000,12.55,112950,23\n"


@pytest.mark.parametrize(
    "text",
    [
        TITLED + "\n" + TITLED,
        NAMED + PLAIN,
        NAMED + NAMED.replace("ALDR,Alder Mining,4000,42.15", "aldr,ALDER MINING INC,4000.00,42.2"),
        NAMED + "\nDate,Action,Symbol,Price\n2026-01-02,Dividend,ALDR,0.5\n",
        "No,Ticker,Shares,Price\n1,ALDR,4000,42\n2,BIRC,9000,12\n3,NA,1500,140\n"
        "No,Ticker,Shares,Price\n1,NA,1500,140\n2,ALDR,4000,42\n3,BIRC,9000,12\n",
        NAMED + "Ticker,Name,Shares,Price\n" + "".join(reversed(PLAIN.splitlines(keepends=True))),
        "Top two\n" + NAMED.rpartition("NA,")[0] + "\nAll\n" + NAMED,
        NAMED.replace("\nNA,", "\nTicker,Name,Shares,Price\nNA,"),
        LOTS.format("LevelOfDetail", "SUMMARY", "LOT", "LOT"),
        LOTS.format("Genre", "Position", "Lot", "Lot"),
        LOTS.format("Acquired", "", "2024-01-02", "2025-03-04"),
        LOTS.format("Description", "Alder Mining", "Lot 1", "Lot 2"),
        WEIGHED + "NA,1500,140.20,210300,43\n" + WEIGHED.partition("\n")[0] + "\nOAK,49185,10,491850,100\n",
    ],
)
def test_what_is_printed_twice_counts_once(read, text):
    assert legs(read(text)) == BUYS


def test_honest_repeats_add_up(read):
    assert legs(read(NAMED + "NA,Northern Ash Bank,1500,140.20\n"))["NA"] == 3_000
    accounts = [table("Ticker,Price,Shares,Account No", BUYS.values(), [number] * 3) for number in (101, 102)]
    assert legs(read("".join(accounts))) == {symbol: 2 * qty for symbol, qty in BUYS.items()}
    assert legs(read(LOTS.format("Account", "RRSP", "TFSA", "Margin")))["ALDR"] == 8_000
    assert legs(read(LOTS.format("LevelOfDetail", "LOT", "LOT", "LOT")))["ALDR"] == 8_000


def test_leaving_a_row_out_does_not_bring_its_copy_in(read):
    assert legs(read(NAMED + NAMED, skip_rows=[2])) == {"BIRC": 9_000, "NA": 1_500}


@pytest.mark.parametrize(
    "text",
    [
        "Symbol,Current Price,Date,Time,Change,Volume,Trade Date,Purchase Price,Quantity\n"
        "ALDR.TO,42.15,2026/03/06,16:00 EST,0.1,1500000,20250203,39.5,4000.0\n"
        "BIRC.TO,12.55,2026/03/06,15:59 EST,-0.05,600000,20250611,11.2,9000.0\n"
        "NA.TO,140.20,2026/03/05,16:00 EST,0.6,900000,20240918,121.0,1500.0\n",
        table("Holding Ticker,Last Px,Security,Shares,Vol 30D", "xyz", BUYS.values(), ["1.5M", '"600,000"', "900k"]),
        table(
            "Symbol,Last,Quote Time,Qty,Volume", ["15:59"] * 3, ["4000.000", "9000.000", "1500.000"], [1, 600_000, 1]
        ),
        "Symbole;Dernier cours;Heure;Quantité;Volume\nALDR;42,15;16 h 00;4 000;1,5M\nBIRC;12,55;15 h 59;9 000;600 k\n"
        "NA;140,20;16 h 00;1 500;900 000\n",
    ],
)
def test_a_portfolio_opens_as_a_basket(read, text):
    loaded = read(text)
    assert legs(loaded) == BUYS
    assert [each.prev_close for each in loaded.scenario.instruments] == [*map(dollars, ("42.15", "12.55", "140.20"))]
    assert list(loaded.scenario.markets.values())[1].adv == 600_000


def test_a_small_vol_is_a_volatility(read):
    market = read(table("Ticker,Price,Shares,Vol 30D", BUYS.values(), [31.74] * 3)).scenario.markets["NA"]
    assert market.daily_volatility == 2 and market.adv > 100_000


@pytest.mark.parametrize(
    ("cell", "shares"), [("1,200k", 1_200_000), ("1.2M", 1_200_000), ("1,2 M", 1_200_000), ("1,200.5K", 1_200_500)]
)
def test_an_abbreviated_volume_keeps_its_thousands(read, cell, shares):
    assert read(f'symbol,qty,price,adv\nA,100,10.00,"{cell}"\n').scenario.markets["A"].adv == shares


def test_with_no_price_column_the_values_give_the_prices(read):
    loaded = read('company,ticker,shares,market value ($)\nAlder,ALDR,"4,000","$168,600.00"\nCASH FUND,,900,$900\n')
    assert legs(loaded) == {"ALDR": 4_000} and loaded.scenario.instruments[0].prev_close == dollars("42.15")


def test_a_basket_scales_to_board_lots_and_says_what_rounding_dropped(read):
    loaded = read(NAMED + "OAK,Oak,10,10\n", inflow=dollars(100_000))
    assert legs(loaded) == {"ALDR": 800, "BIRC": 1_800, "NA": 300}
    assert "leaves $1,630.00 of that untraded" in told(loaded) and "less than a board lot: OAK" in told(loaded)
    assert (loaded.totals.rows_used, loaded.totals.rows_left_out) == (3, 1)
    assert legs(read(NAMED, redemption=dollars(983_700))) == {symbol: -2 * qty for symbol, qty in BUYS.items()}
    with pytest.raises(FileError, match="too little"):
        read(NAMED, inflow=dollars(500))


def test_weights_need_an_amount(read):
    text = "Ticker,Weight (%),Price\nALDR,75,10\nBIRC,25,50\n"
    assert legs(read(text, inflow=dollars(100_000))) == {"ALDR": 7_500, "BIRC": 500}
    with pytest.raises(FileError, match="--inflow"):
        read(text)


def test_a_leg_that_no_close_could_take_is_named(read):
    said = told(read("symbol,qty,price,adv\nA,300,10,1000\nB,200,10,1000\nC,9000000,100,\nD,900,100,\n"))
    assert said.startswith("A: the size is over 25% of the daily volume") and "at that price: C." in said


def test_a_sheet_of_trades_comes_before_holdings_and_either_can_be_named(read):
    sheets = {"Fund": NAMED, "Trades": table("Ticker,Price,Side,Shares", "BSB", BUYS.values())}
    book = workbook({name: [line.split(",") for line in text.splitlines()] for name, text in sheets.items()})
    assert legs(read(book)) == MIXED
    assert legs(read(book, sheet="fund")) == legs(read(book, sheet="1")) == BUYS
    with pytest.raises(FileError, match=r"no sheet “Other”\. The workbook has: Fund, Trades"):
        read(book, sheet="Other")


@pytest.mark.parametrize("column", ["qty=Trade", "Quantity = trade", "qty=D"])
def test_the_command_line_names_a_column_and_ends_with_totals(save, capsys, column):
    assert main(["run", str(save(DOUBTFUL + "CAD,900,0,-900,1\n")), "--column", column, "--until", "9:00"]) == 0
    printed = capsys.readouterr()
    assert printed.err.splitlines()[-1] == (
        "Rows: 3 used, 1 left out. Bought: 2 legs, 5,500 shares, $378,900.00. Sold: 1 leg, 9,000 shares, $112,950.00."
    )
    assert "Rows:" not in printed.out


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--column", "qty=Nope"], "no column is headed “Nope”"),
        (["--sheet", "A"], "not a workbook"),
        (["--inflow", "1M", "--redemption", "1M"], "not both"),
        (["--skip-rows", "2-4"], "every row was left out"),
    ],
)
def test_an_option_that_cannot_apply_is_refused(save, capsys, options, cause):
    assert main(["run", str(save(NAMED)), *options]) == 2
    assert cause in capsys.readouterr().err


@pytest.mark.filterwarnings("ignore:.*fund.csv")
def test_the_api_has_the_same_options(save):
    day = closecall.load(save(DOUBTFUL), columns={"qty": "Trade"}, skip_rows=[2, 4], redemption="$12,550")
    assert [(leg.symbol, leg.side, leg.qty) for leg in day._run.scenario.task.legs] == [("BIRC", "sell", 1_000)]
    with pytest.raises(ValueError, match="not an amount"):
        closecall.load(save(NAMED), inflow=-5)
    with pytest.raises(ValueError, match="only for a table"):
        closecall.load("demo", sheet="A")


def test_many_like_faults_give_the_first_few_and_a_count(read):
    with pytest.raises(FileError) as caught:
        read("symbol,qty,price\n" + "".join(f"S{number},100,\n" for number in range(300)))
    lines = caught.value.lines(with_file=False)
    assert len(caught.value.faults) == 300 and len(lines) == 6
    assert lines[-1] == "column price: and 295 more like this, 300 in all."
    with speaking("fr"):
        assert "295 autres" in str(caught.value)


@pytest.mark.parametrize(
    ("header", "home", "abroad"), [("Primary Exch", "TSX", "NASDAQ"), ("Mkt", "CA", "US"), ("Dev.", "CAD", "USD")]
)
def test_a_column_of_markets_is_known_by_its_cells(read, header, home, abroad):
    rows = f"ALDR,{home},1000,42.15\nALDR,{abroad},-500,41.00\nNA,{home},100,140.20\n"
    assert legs(read(f"Ticker,{header},Shares,Price\n{rows}")) == {"ALDR": 1_000, "NA": 100}


def test_one_ticker_at_prices_far_apart_is_not_netted(read):
    apart = read("Ticker,Shares,Price\nALDR,1000,42.15\nALDR,-500,30.10\n")
    assert legs(apart) == {"ALDR": 1_000, "ALDR (30.10)": -500}
    assert legs(read("Ticker,Shares,Price\nALDR,1000,42.15\nALDR,-500,42.30\n")) == {"ALDR": 500}


def test_shares_held_are_the_size_beside_an_abbreviated_volume(read):
    loaded = read("Symbole;Quantité détenue;Cours;Volume\nALDR;1 000;42,15;1 200k\nNA;500;140,20;1,5M\n")
    assert legs(loaded) == {"ALDR": 1_000, "NA": 500}
    assert [market.adv for market in loaded.scenario.markets.values()] == [1_200_000, 1_500_000]


def test_the_question_about_the_size_suggests_no_column(read):
    with pytest.raises(FileError) as caught:
        read("Ticker,Shares,Proposed,Price\nALDR,20000,11000,42.15\nNA,1000,3000,140.20\n")
    assert "Shares, Proposed?" in str(caught.value) and "held=HEADER" in str(caught.value)
    assert "=Shares" not in str(caught.value)


def test_holdings_with_no_profile_get_one_warning_about_it(read):
    assert told(read(NAMED)).count("estimated") == 1


def test_the_window_asks_about_a_doubtful_size_in_its_preview(save, monkeypatch):
    previewed = []

    def run_window(loaded, language, version, then):
        then(SimpleNamespace(services=SimpleNamespace(open_file=previewed.append)))
        return 0

    monkeypatch.setenv("QT_QPA_PLATFORM", "offscreen")
    monkeypatch.setattr("gc.disable", lambda: None)
    monkeypatch.setattr("gui.app.run_window", run_window)
    path = save(DOUBTFUL)
    assert main([str(path)]) == 0 and previewed == [path]
