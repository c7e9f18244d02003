import pytest

from engine.files.tables.symbols import Symbols, stock_of


@pytest.mark.parametrize(
    "spellings",
    [
        "TD,td,TD.TO,TD CN,TD CT Equity,TSX:TD,TSE: TD,TD:CA,TD-T,TD-CA,TD.TSX,TD (TSX)",
        "TECK.B,TECK-B.TO,TECK/B CN,TECKb.TO,TECK B,TECK.B.TO,TECK-B-T",
        "CAR.UN,CAR-UN.TO,CAR-U CN,CAR_u.TO",
        "ENB.PR.A,ENB-PA.TO,ENB.PR.A:CA",
        "T,T.TO,T CN,T-T",
    ],
)
def test_one_stock(spellings):
    assert set(map(stock_of, spellings.split(","))) == {spellings.partition(",")[0]}


def test_other_classes_and_other_markets_stay_apart():
    names = ["TD", "TD US", "TD.N", "TD.V", "TD.A", "TD.B", "TD.U", "TD.UN", "TD.T", "TD.CN", "TO", "CN", "TD Bank"]
    assert len(set(map(stock_of, names))) == len(names)


def test_the_known_spelling_or_else_the_first_names_the_stock():
    symbols = Symbols(["TD", "NA", "NA.TO"])
    assert [symbols.read(each) for each in ("td.to", "BMO.TO", "BMO", "na.to")] == ["TD", "BMO.TO", "BMO.TO", "NA.TO"]
    assert symbols.warnings()[0].cause.values == {"spellings": "TD.TO → TD, BMO → BMO.TO"}
