import pytest

from engine.files.text import code_page_doubts, decode


@pytest.mark.parametrize("text", ["Côté;Quantité", "À la clôture", "3\xa0000", "Première, reçu", "QUANTITÉ;Marché"])
@pytest.mark.parametrize("code_page", ["cp1252", "mac_roman", "cp850"])
def test_french_survives_each_of_excels_code_pages(text, code_page):
    read, encoding = decode(text.encode(code_page), "a.csv")
    assert (read, bool(code_page_doubts(read, encoding))) == (text, code_page != "cp1252")


@pytest.mark.parametrize("text", ["No d’ordre", "A–B", "Gómez", "PEÑA", "“x”", "Fund™", "ÉCART", "10 €"])
def test_windows_text_stays_as_it_is(text):
    assert decode(text.encode("cp1252"), "a.csv") == (text, "Windows-1252")


def test_a_doubt_quotes_a_word_and_its_line():
    (doubt,) = code_page_doubts(*decode("id,broker\r\na,Łódź bank\r\n".encode("cp1250"), "a.csv"))
    assert doubt.row == 2 and doubt.cause.values["word"].endswith(" bank")
