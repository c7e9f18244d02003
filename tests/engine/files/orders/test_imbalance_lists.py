import pytest

from engine.model.prices import dollars
from engine.model.times import at
from tests.engine.files.order_samples import faults, loaded, workbook

HEADER = "Symbol,Imbalance Side,Imbalance Size,Imbalance Reference Price,moc_date\n"
LIST = HEADER + "NA,BUY,5812,19.989999999999998,20200102\n,SELL,7,5.0,20200102\nABC.X,SELL,81,1.035,20200102\n"
FRENCH = "Déséquilibres\nSymbole;Sens;Déséquilibre;Cours de référence\nNA;Achat;5 812;19,99 $\nabc.x;Vente;81;1,035\n"


@pytest.mark.parametrize(
    "content",
    [LIST, FRENCH.encode("cp1252"), workbook({"S": [line.split(",") for line in LIST.splitlines()]})],
    ids=["english", "french", "workbook"],
)
def test_the_first_message_is_the_files(tmp_path, content):
    run = loaded(tmp_path, content).start_run(False)
    run.seek(at("15:40"))
    messages = [run.view(symbol).message for symbol in run.symbols]
    assert [(each.symbol, each.side, each.qty, each.reference) for each in messages] == [
        ("NA", "buy", 5_812, dollars("19.99")),
        ("ABC.X", "sell", 81, dollars("1.035")),
    ]


def test_a_row_with_no_symbol_is_reported(tmp_path):
    assert [(each.row, each.cause.key) for each in loaded(tmp_path, LIST).warnings] == [(3, "file.row_without_symbol")]


def test_all_faults_come_at_once(tmp_path):
    rows = "A,BUY,1,5,20200102\nA,BUY,1,5,20200102\nB,UP,1,5,20200102\nC,BUY,-1,5,20200102\n"
    rows += "D,BUY,1,0,20200102\nE,BUY,1,5,20200103\n"
    assert [(row, cause) for row, _, cause in faults(tmp_path, HEADER + rows)] == [
        (3, "symbol_twice"), (4, "bad_word"), (5, "imbalance_size"), (6, "not_positive"), (7, "several_dates"),
    ]  # fmt: skip


def test_a_list_with_no_price_is_still_known_for_one(tmp_path):
    assert faults(tmp_path, "Symbol,Imbalance Side,Imbalance Size\nA,BUY,1\n") == [(1, "reference", "no_column")]
