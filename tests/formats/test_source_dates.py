import pytest

from fnaa.formats.source_dates import SourceDate, ends_of, in_doubt, shortest
from fnaa.model.dates import day_order, read_iso
from fnaa.model.validation import span_of


def dated(entry):
    bounds = span_of(entry, "dates" not in entry)._asdict()
    return entry | {name: day for name, day in bounds.items() if day}


@pytest.mark.parametrize(
    ("entry", "start", "end"),
    [
        ({"value": "c. 1911 - 1935-11-30"}, "1911~", "1935-11-30"),
        ({"value": "1850?-"}, "1850?", None),
        ({"value": "-ca. 1850?"}, None, "1850%"),
        ({"value": "1 de Janeiro de 1900"}, "1900-01-01", "1900-01-01"),
        ({"value": "Janeiro a Dezembro de 1900"}, "1900-01", "1900-12"),
        ({"value": "185- - 1900"}, "185X", "1900"),
        ({"value": "séc. XVIII"}, "1701", "1800"),
        ({"value": "Lisboa", "dates": "c. 1850", "from": "1848", "to": "1852"}, "1848~", "1852~"),
        ({"value": "o reinado?", "from": "1279-01-01"}, "1279-01-01?", None),
        ({"value": "Idos de Março", "from": "-0043-03-15"}, "-0043-03-15", None),
    ],
)
def test_each_end_is_as_precise_and_as_doubtful_as_it_was_stated(entry, start, end):
    assert [found and found.edtf for found in ends_of(dated(entry))] == [start, end]


@pytest.mark.parametrize(
    ("text", "approximate", "uncertain", "result"),
    [
        ("1911", True, False, "c. 1911"),
        ("1911", True, True, "c. 1911?"),
        ("1911", False, False, "1911"),
        ("por volta de 1911", True, False, "por volta de 1911"),
        ("[1850?]", False, True, "[1850?]"),
        ("1850 –", False, True, "1850? –"),
        ("– 1850", True, False, "– c. 1850"),
        ("reinado de D. Dinis", False, True, "reinado de D. Dinis?"),
        ("", True, True, ""),
    ],
)
def test_doubt_is_put_into_the_text_once(text, approximate, uncertain, result):
    assert in_doubt(text, approximate, uncertain) == result


@pytest.mark.parametrize(
    ("edtf", "date"),
    [
        ("1911~", ("c. 1911", "1911", "1911")),
        ("1850-03-02%", ("c. 1850-03-02?", "1850-03-02", "1850-03-02")),
        ("1850?/1860~", ("1850? – c. 1860", "1850", "1860")),
        ("1850/..", ("1850 –", "1850", "")),
        ("unknown/1850", ("– 1850", "", "1850")),
        ("185X", ("185X", "1850", "1859")),
        ("00XX", ("00XX", "0001", "0099")),
        ("-0109?", ("110 BC?", "-0109", "-0109")),
        ("-0099/0000", ("100 BC – 1 BC", "-0099", "+0000")),
        ("18uu", ("18XX", "1800", "1899")),
        ("1850-03-XX", ("1850-03", "1850-03", "1850-03")),
        ("1850-21", ("1850", "1850", "1850")),
        ("[1603,1604]", ("1603 or 1604", "1603", "1604")),
        ("{1603..1605,1610}", ("1603 – 1605, 1610", "1603", "1610")),
        ("-0099/-0043-03-15", ("100 BC – 0044-03-15 BC", "-0099", "-0043-03-15")),
        ("séc. XVIII", ("séc. XVIII", "", "")),
        ("", ("", "", "")),
    ],
)
def test_edtf_becomes_a_text_and_its_ends(edtf, date):
    assert SourceDate.of_edtf(edtf) == date


def test_days_before_the_common_era_are_read_shortened_and_ordered():
    assert read_iso("-0043") == ("-0043-01-01", "-0043-12-31")
    assert read_iso("+0000-02") == ("0000-02-01", "0000-02-29")
    assert [shortest(day, True) for day in ("-0043-12-31", "0000-02-29", "-0043-03-15")] == [
        "-0043",
        "0000-02",
        "-0043-03-15",
    ]
    days = ["-1200-06-01", "-0043-01-01", "-0043-03-15", "0000-12-31", "0001-01-01"]
    assert [*map(day_order, days)] == sorted(map(day_order, days))
