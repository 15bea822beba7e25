from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fnaa.model.dates import (
    ImpossibleDate,
    Span,
    UnreadableDate,
    day_order,
    read_iso,
    read_span,
    year_of,
)


def span(bounds):
    """`1850/1860-03-02` as a Span: a bare year is whole, and one date is both ends."""
    first, slash, last = bounds.partition("/")
    last = last if slash else first
    return Span(
        f"{first}-01-01" if len(first) == 4 else first or None,
        f"{last}-12-31" if len(last) == 4 else last or None,
    )


READINGS = {
    "1850": ["1850", "[1850?]", "c. 1850", "18[50]", "1850-00-00", "fl. 1850", "1850 (cópia)"],
    "1850-03-02": [
        "2 de Março de 1850",
        "2\u00a0mar.\u202f1850",
        "2 de Marc\u0327o de 1850",
        "March 2nd, 1850",
        "1850 March 2",
        "1850, Março, 2",
        "2. März 1850",
        "2 maart 1850",
        "2 marzo 1850",
        "02/03/1850",
        "2-3-1850",
        "2.III.1850",
        "2-Mar-1850",
        "18500302",
        "1850-03-02T10:15:00Z",
        "1850-03-02 10:15",
    ],
    "1850-03-01/1850-03-31": ["1850-03", "03/1850", "mars 1850", "1850-03-00"],
    "1850-03-02/1850-03-05": [
        "2 a 5 de Março de 1850",
        "March 2-5, 1850",
        "du 2 au 5 mars 1850",
        "2, 3 e 5 de Março de 1850",
        "1850-03-02/05",
        "1850-03-02-1850-03-05",
    ],
    "1850-12-20/1851-01-05": ["20 décembre - 5 janvier 1851", "1850 Dec. 20-Jan. 5"],
    "1850-03-01/1850-05-31": ["Março a Maio de 1850", "1850-03/1850-05", "1850-03/05"],
    "1914/1918": ["1914-18", "1914/18", *(f"1914{dash}1918" for dash in "-‐‑‒–—―−")],
    "1850/1860": [
        "entre 1850 e 1860",
        "between 1850 and 1860",
        "de 1850 até 1860",
        "desde 1850 hasta 1860",
        "1850 jusqu'à 1860",
        "n. 1850, m. 1860",
        "born 1850 - died 1860",
        "1860; 1850-1852, 1855",
        "1850 ou 1860",
        "ca. 1850?-ca. 1860",
        "(1850)-1860",
    ],
    "1850/1859": ["185-", "[185-?]", "185?", "1850s", "década de 1850", "anos 50 do séc. XIX"],
    "1800/1899": ["18--", "18..", "18XX", "1800s"],
    "1701/1800": ["séc. XVIII", "século 18", "18th c.", "s. XVIII", "finais do século XVIII"],
    "1601/1800": ["séc. XVII-XVIII", "XVIIe-XVIIIe siècles", "17th and 18th centuries"],
    "1701/1750": ["1.ª metade do séc. XVIII", "first half of the 18th century"],
    "1801/1850": ["séc. XIX, 1.ª metade"],
    "1301/": ["desde o séc. XIV"],
    "1773/1811-03-01": ["1773-1er mars 1811"],
    "1751/1800": ["segunda mitad del siglo XVIII", "2e moitié du XVIIIe siècle"],
    "1726/1750": ["2.º quartel do século XVIII"],
    "1701/1834": ["séc. XVIII-1834"],
    "1850/": [
        "1850-",
        "1850-?",
        "1850-9999",
        "1850>",
        "depois de 1850",
        "a partir de 1850",
        "posterior a 1850",
        "1850 até à atualidade",
        "1850 à nos jours",
        "1850 onwards",
        "b. 1850",
        "1850 - after 1900",
    ],
    "/1850": ["?-1850", "até 1850", "antes de 1850", "avant 1850", "d. 1850", "† 1850"],
    "/": ["s.d.", "[s/d]", "n.d.", "sem data", "sans date", "Unknown", "?", "0000-00-00"],
    "1793-11-21/1794-05-18": ["1er frimaire - 29 floréal (21 novembre 1793 - 18 mai 1794)"],
}


@pytest.mark.parametrize(
    ("text", "bounds"), [(text, bounds) for bounds, texts in READINGS.items() for text in texts]
)
def test_text_gives_its_bounds(text, bounds):
    assert read_span(text) == span(bounds)


@pytest.mark.parametrize("name", ["dates.tsv", "dates-misread.tsv"])
def test_the_shared_cases_hold(shared, name):
    lines = (shared / "cases" / name).read_text(encoding="utf-8").splitlines()
    rows = [line.split("\t") for line in lines if not line.startswith("#")][1:]
    assert rows
    for text, earliest, latest in rows:
        assert read_span(text) == (earliest or None, latest or None), text


@pytest.mark.parametrize(
    "text",
    [
        "",
        "reinado de D. Dinis",
        "2 de Março",
        "12",
        "8/9/06",
        "123456",
        "1850, 12",
        "cx. 1850",
    ],
)
def test_other_text_is_unreadable(text):
    with pytest.raises(UnreadableDate):
        read_span(text)


def test_long_text_is_unreadable_and_quoted_in_part():
    with pytest.raises(UnreadableDate) as error:
        read_span("1850-" * 100_000)
    assert len(str(error.value)) < 200


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1900-02-29", "28 days"),
        ("31 de Abril de 1850", "30 days"),
        ("1850-13-01", "month 13"),
        ("12/31/1850", "month 31"),
        ("1860-1850", "before it starts"),
        ("5 a 2 de Março de 1850", "before it starts"),
    ],
)
def test_an_impossible_date_is_quoted_with_its_cause(text, cause):
    with pytest.raises(ImpossibleDate, match=cause) as error:
        read_span(text)
    assert text in str(error.value)


@pytest.mark.parametrize(
    ("text", "bounds"),
    [
        ("0922", "0922"),
        ("2004-02", "2004-02-01/2004-02-29"),
        ("18500302", "1850-03-02"),
        ("18500302T101500Z", "1850-03-02"),
        (" 1850-03-02T23:15:00.5-03:00 ", "1850-03-02"),
        ("1850-03-02+01:00", "1850-03-02"),
        ("2020-W01", "2019-12-30/2020-01-05"),
        ("2020-060", "2020-02-29"),
        ("0000", "/"),
    ],
)
def test_iso_dates_of_any_precision(text, bounds):
    assert read_iso(text) == span(bounds)


@pytest.mark.parametrize("text", ["", "1850/1860", "c. 1850", "02/03/1850", "1850-03-02T99"])
def test_iso_takes_one_standard_date_only(text):
    with pytest.raises(UnreadableDate):
        read_iso(text)


@pytest.mark.parametrize("text", ["1850-13", "1850-02-30", "2021-366", "2021-W54"])
def test_iso_refuses_a_day_that_does_not_exist(text):
    with pytest.raises(ImpossibleDate):
        read_iso(text)


PIECES = (
    "1850 0001 9999 0000 185 17 31 2 0 00 - / . , ? ( ) a e de séc. XX I mar metade anos W T "
    "-- x ou c. a.C. d.C. era an floréal último trimestre décadas 1603/4 Lisboa [ ] +"
)
NEAR_DATES = st.lists(st.sampled_from([*PIECES.split(), " "]), max_size=9)


@settings(derandomize=True, max_examples=1000, deadline=None, database=None)
@given(st.text() | NEAR_DATES.map("".join) | NEAR_DATES.map(" ".join))
def test_any_text_gives_real_days_in_order_or_a_date_error(text):
    for read in (read_span, read_iso):
        try:
            bounds = read(text)
        except (UnreadableDate, ImpossibleDate):
            continue
        days = [day for day in bounds if day]
        assert all(date.fromisoformat(f"{2000 + year_of(day) % 400}{day[-6:]}") for day in days)
        assert days == sorted(days, key=day_order)
