import pytest

from fnaa.model.words import fold, fold_letters, split_dates


def test_folding():
    assert fold("  D'Ávila—STRAẞE, Œuvre n.º 3; Łódź co\u00adoperar ﬁm Сталин") == (
        "d avila strasse oeuvre n o 3 lodz cooperar fim сталин"
    )


@pytest.mark.parametrize(
    ("heading", "name", "dates"),
    [
        ("Camões, Luís de, 1524?-1580", "Camões, Luís de", "1524?-1580"),
        ("Junta do Comércio. 1755-1834", "Junta do Comércio", "1755-1834"),
        ("Dupont, Jean (17..-1822)", "Dupont, Jean", "17..-1822"),
        ("Étude III (Paris ; 1509-....)", "Étude III (Paris)", "1509-...."),
        ("Lopes, Fernão, ca 1380-ca 1460", "Lopes, Fernão", "ca 1380-ca 1460"),
        ("Gabinete de Planeamento. 2007-", "Gabinete de Planeamento", "2007-"),
        ("Regimento de Infantaria 16. 1806-1834", "Regimento de Infantaria 16", "1806-1834"),
        ("Esquadra 751", "Esquadra 751", ""),
        ("Lei 107/2001", "Lei 107/2001", ""),
        ("1755", "1755", ""),
    ],
)
def test_trailing_dates(heading, name, dates):
    assert split_dates(heading) == (name, dates)


def test_latin_1_folds_the_same_alone_and_beside_another_script():
    for letter in map(chr, range(256)):
        assert f"{fold_letters(f'é{letter}')}ж" == fold_letters(f"é{letter}ж"), letter
