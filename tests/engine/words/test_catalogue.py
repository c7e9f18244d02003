from engine.model.phrases import Text, phrase
from engine.words import cite, speaking, tell
from engine.words.catalogue import fill


def test_blanks_name_their_format():
    template = "{side:@term.side} {shares:qty} {shares:|share|shares} at {limit:price}"
    with speaking("en"):
        assert fill(template, {"side": "buy", "shares": 1_500, "limit": 10_005_000}) == "Buy 1,500 shares at 10.005"
        assert fill(template, {"side": None, "shares": 1, "limit": None}) == "— 1 share at —"


def test_zero_is_singular_only_in_french():
    for language, word in (("en", "many"), ("fr", "one")):
        with speaking(language):
            assert fill("{n:|one|many}", {"n": 0}) == word


def test_a_users_text_stays_text():
    assert fill("{id} {other}", {"id": "{other} \\1", "other": "x"}) == "{other} \\1 x"


def test_phrases_nest_and_missing_french_falls_back():
    with speaking("fr"):
        assert fill("{a} {b}", {"a": phrase("term.side.buy"), "b": Text("only English")}) == "Achat only English"
        assert tell(Text("yes", "oui")) == "oui"


def test_a_citation_says_what_is_our_assumption():
    with speaking("en"):
        assert cite("7.6") == "Rule 7.6: TMX notice of 2020"
        assert cite("7.2/no_call") == (
            "Rule 7.2: TMX notice of 2020, TMX order types guide. "
            "Only the minimum of one board lot in all is our reading"
        )
        assert cite("2.8") == "Rule 2.8: our assumption"


def test_words_about_a_missing_value_are_left_out():
    def delayed(vwap):
        return tell(phrase("message.note.delayed", price=10_500_000, vwap=vwap, at=0))

    assert "the last sale or the VWAP (10.00). It" in delayed(10_000_000)
    assert "the last sale. It" in delayed(None)
    assert fill("{id}{? at {price:price}?}.", {"id": "{?x?}", "price": None}) == "{?x?}."
