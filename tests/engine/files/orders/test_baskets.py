from dataclasses import replace
from fractions import Fraction

import pytest

from engine.files.loading import FileError, ScenarioOptions, load
from engine.files.orders.template import write_basket_template
from engine.files.scenarios.writing import scenario_text
from engine.model.prices import dollars
from engine.simulation.scenario import Leg
from engine.words import speaking, tell

CLEAN = (
    "symbol,side,qty,price,adv,spread_bps,daily_volatility,beta\n"
    "AAA,buy,1200,10.5,900000,12,1.8,1.1\nBBB,sell,300,88,250000,5,2.5,0.7\n"
)


@pytest.fixture
def read(tmp_path):
    def read_text(text, **options):
        (tmp_path / "list.csv").write_text(text, encoding="utf-8")
        return load(tmp_path / "list.csv", ScenarioOptions(**options))

    return read_text


def told(faults):
    return " ".join(tell(each.cause) for each in faults)


def test_it_opens_as_one_task_in_a_market_made_from_its_profiles(read):
    loaded = read(CLEAN)
    scenario = loaded.scenario
    market = scenario.markets["BBB"]
    assert scenario.task.legs == (Leg("AAA", "buy", 1_200), Leg("BBB", "sell", 300)) and not loaded.warnings
    assert [each.prev_close for each in scenario.instruments] == [dollars("10.50"), dollars(88)]
    assert (market.adv, market.spread_bps, market.daily_volatility, market.beta) == (250_000, 5, 2.5, Fraction("0.7"))


@pytest.mark.parametrize(
    "text",
    [
        "Ticker,Shares,Last,ADV,Spread (bps),Daily vol,Beta\n"
        'AAA,"1,200",$10.50,900k,12,1.8%,1.1\nBBB,(300),88.00,0.25M,5,2.5%,0.7\n',
        "Symbole;Sens;Quantité;Cours;Volume moyen;Fourchette (pb);Volatilité quotidienne;Bêta\n"
        "AAA;Achat;1 200;10,50;900 000;12;1,8;1,1\nBBB;Vente;300;88;250 000;5;2,5;0,7\n",
        "Rebalance,Q4\n\nSymbol,Action,Quantity,Close,Avg volume,Spread %,Daily volatility,Beta\n"
        "AAA,BUY,1200,10.5,900000.4,0.12,0.018,1.1\nBBB,SELL,-300,88,250000,0.05,0.025,0.7\nTotal,,900,,,,,\n",
        "symbol,side,lots,price,adv (000),spread_bps,daily_volatility,beta\n"
        "AAA,B,12,10.5,900,12,1.8,1.1\nBBB,SS,3,88,250,5,2.5,0.7\n",
        CLEAN + "Buys,,1200,10.5,,,,\nCAD Cash,buy,5000,1,,,,\n",
        "symbol,Type,Add/Delete,qty,price,% ADV,ADV ($M),adv,spread_bps,daily_volatility,beta\n"
        "AAA,Equity,Add,1200.4,10.5,0.1%,9.45,900000,12,1.8,1.1\nBBB,ETF,Delete,300,88,0.1%,22,250000,5,2.5,0.7\n",
        CLEAN.replace("buy,1200", "buy,2000") + "AAA.TO,sell,800,,,,,\nCCC,buy,0,5,,,,\n",
    ],
)
def test_a_basket_as_desks_write_it_reads_like_a_clean_one(read, text):
    assert read(text).scenario == read(CLEAN).scenario


@pytest.mark.parametrize("cells", [("28.57", "39.68"), ("0.2857", "0.3968"), ("28.57%", "39.68%")])
def test_a_years_volatility_is_made_a_days_with_a_warning(read, cells):
    loaded = read("symbol,qty,price,volatility\nA,100,10,{}\nB,-100,10,{}\n".format(*cells))
    assert [float(each.daily_volatility) for each in loaded.scenario.markets.values()] == pytest.approx(
        [1.8, 2.5], 1e-3
    )
    assert "converted" in told(loaded.warnings)


def test_what_is_missing_is_estimated_and_said(read):
    loaded = read("symbol,qty,price,adv\nAAA,500000,40,\nBBB,100,0.40,70000\n")
    large, penny = loaded.scenario.markets.values()
    assert large.adv == 7_071_000 and penny.adv == 70_000 and penny.spread_bps >= 125 > large.spread_bps
    said = told(loaded.warnings)
    assert "no daily volume is given for AAA," in said and "no beta is given for AAA, BBB" in said and "a buy" in said


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("AAA,buy,100,", "AAA has no price"),
        ("AAA,buy,100,0", "AAA has no price"),
        ("AAA,buy,100,#N/A", "AAA has no price"),
        ("AAA,buy,100,n/a", "AAA has no price"),
        ("AAA,buy,-100,10", "negative"),
        ("AAA,,100,10", "a buy or a sell"),
        ("AAA,buy,,10", "needs a symbol and a quantity"),
        ("AAA,buy,0,10", "no row of this basket"),
    ],
)
def test_a_fault_names_its_cause(read, row, cause):
    with pytest.raises(FileError) as caught:
        read(f"symbol,side,qty,price\n{row}\n")
    assert cause in told(caught.value.faults)


def test_a_volume_in_the_wrong_unit_and_a_foreign_listing_are_doubted(read):
    said = told(read("symbol,qty,price,adv\nRY,45000,170,3.5\nAAPL US Equity,-100,200,\nREI.UN,100,18,\n").warnings)
    assert "RY: the size is more than the daily volume" in said and ". AAPL US Equity: this looks like" in said


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("symbol,qty,price\nBUYS,,\nRY,500,170\nSELLS,,\nTD,300,80\n", "given by headings"),
        ('symbol,side,"qty,price\nRY,buy,500,170\n', "never closed"),
        ("symbol,current,price\nRY,500,170\n", "no column is headed “qty”"),
    ],
)
def test_a_list_that_cannot_be_understood_says_what_it_lacks(read, text, cause):
    with pytest.raises(FileError, match=cause):
        read(text)


def test_a_spread_in_dollars_is_not_taken_for_basis_points(read):
    with pytest.raises(FileError, match="do not look like basis points"):
        read("symbol,qty,price,spread\nA,100,10,0.01\n")


def test_a_type_or_a_time_makes_it_orders_and_one_symbol_is_one_leg(read):
    assert read("symbol,side,qty,price,type\nAAA,buy,100,10,loc\n").scenario.task is None
    task = read(CLEAN, symbol="bbb").scenario.task
    assert (task.symbol, task.side, task.qty, task.legs) == ("BBB", "sell", 300, ())


@pytest.mark.parametrize("name", ["t.csv", "t.xlsx"])
@pytest.mark.parametrize("language", ["en", "fr"])
def test_the_template_opens(tmp_path, name, language):
    with speaking(language):
        write_basket_template(tmp_path / name)
    scenario = load(tmp_path / name).scenario
    assert len(scenario.task.legs) == 4 and scenario.markets["ASPN"].daily_volatility == Fraction("1.6")


def test_as_a_scenario_file_it_reads_back_the_same(read, tmp_path):
    scenario = read(CLEAN).scenario
    text = scenario_text(scenario)
    (tmp_path / "list.toml").write_text(text, encoding="utf-8")
    assert load(tmp_path / "list.toml").scenario == replace(scenario, script=[])
    (tmp_path / "list.toml").write_text(text.replace("[task]", "[task]\nqty = 5"), encoding="utf-8")
    with pytest.raises(FileError, match="takes no such key"):
        load(tmp_path / "list.toml")
