"""The forms that libraries and archives write, beyond the plain ones. Model-labelled."""

import re

import pytest

from fnaa.messages import in_language
from fnaa.model.date_ends import ends_of
from fnaa.model.dates import ImpossibleDate, Span, UnreadableDate, read_span
from fnaa.model.words import split_dates
from tests.machine import ROOT


def span(bounds):
    first, slash, last = bounds.partition("/")
    last = last if slash else first
    return Span(
        f"{first}-01-01" if 0 < len(first) < 6 else first or None,
        f"{last}-12-31" if 0 < len(last) < 6 else last or None,
    )


BLANKS = {
    "1700/1799": ["17- -", "ca 17 - -", "fl. 17 --", "17__", "17uu", "17??", "[17--?]", "17-"],
    "1700/1899": ["17--18--", "17---18--?", "17- -18- -", "17..-18..", "17 -18", "17-- ou 18--"],
    "1600/1721": ["16--1721", "16---1721", "16  -1721", "16 -1721", "16- - - 1721", "16---ca 1721"],
    "1640/1669": ["164-166-", "fl. 164--166-", "ca 164?-166?", "164.-166."],
    "1740/1749": ["174 -", "174u", "174X-??-??", "4 de Março de 174-", "4/3/174?"],
    "1740/1790": ["174--1790", "174-1790", "174?-1790"],
    "1900/": ["19---", "19..-....", "19-- -", "19---?"],
    "1050/1199": ["1050-11--"],
    "0300/0399": ["fl. 3--", "03.."],
    "0001/0097": ["00..-0097?"],
    "1000/1999": ["[1---]"],
    "1923": ["1923-??-??", "??/??/1923", "XX.XX.1923", "--/--/1923", "1923-XX"],
    "1923-04-01/1923-04-30": ["1923-04-?", "??/04/1923", "1923-04-1?", "1923/04"],
    # Three digits may be a whole year, and two dashes one.
    "0110/0170": ["110?-170?", "110-170.", "ca 110-ca 170", "110-170 d.C."],
    "0060/0130": ["ca 60-ca 130", "60?-130?"],
    "1850-03-12/1850-03-15": ["March 12--15, 1850", "12.-15.3.1850", "12.3. - 15.3.1850"],
}
TWO_READINGS = {
    "1611/1670": ["1611/2-1670", "1611/13-1670", "1611/1612-1670", "1611 or 2-1670"],
    "1611/1671": ["1611-1670/1", "1611-1670/71", "1611-1670/1671", "1611-1670 ou 1671"],
    "/1671": ["-1670/1", "m. 1670/1671"],
    "1611/1616": ["1611 (1612) - 1616"],
    "1611/": ["1611-not before 1670", "n. 1611/2", "1611/2-"],
    "1904/1905": ["1904/05", "ano letivo de 1904/5"],
    "1999/2003": ["1999/00-2002/03"],
    "2001-02-01/2001-05-31": ["2001/02-2001/05"],
    "1904-05-01/1904-05-31": ["1904-05"],
    "1731-02-11/1732-02-11": ["11 Feb 1731/2"],
}
QUALIFIED = {
    "1730/": ["[post. a 1730]", "post-1730", "1730 or later", "1730-atual", "geb. 1730"],
    "/1730": ["[ant. a 1730]", "pre-1730", "1730 (antes de)", "m. antes de 1730", "ob. 1730"],
    "1730": [
        *("s.d. [1730]", "[s.l.], 1730", "h. 1730", "v. 1730", "1730 ca.", "[c1730]", "1.730"),
        *("MDCCXXX", "1703 [i.e. 1730]", "Verão de 1730", "1730 (123)", "flor. 1730"),
    ],
    "1730/1780": [
        *("1730-1780, com lacunas", "1730-1780 (bulk 1750)", "1730-1750 (1780)", "*1730 +1780"),
        *("1730, cópia de 1780", "depois de 1730 e antes de 1780", "1730-entre 1770 e 1780"),
        *("1730 (Lisboa)-1780 (Porto)", "<1730-1780>", "de 1730 a c. 1780", "b. c. 1730, d. 1780"),
    ],
    "/": ["S/ data", "s.l., s.d.", "senza data", "o.J.", "non daté", "d. after 1730"],
}
DATELINES = {
    "1730-10-09": [
        *("Évora, 9 de Outubro de 1730", "Rio de Janeiro, 9 de Outubro de 1730", "9 Oct.bre 1730"),
        *("Madrid, a 9 de octubre de 1730", "1730, octubre, 9. Sevilla", "Paris, le 9 8bre 1730"),
        *("Braga, aos 9 dias do mês de Outubro de 1730", "9 de 8br.º de 1730", "9 Octobris 1730"),
        *("9.X.1730", "09/10/1730 10:15:00"),
    ],
    "1730": ["Rio de Janeiro, 1730"],
    "1730-12-09": ["9 Xbre 1730", "9 de Dez.bro de 1730", "9 de 10bro de 1730"],
}
PARTS = {
    "1676/1700": ["último quartel do século XVII", "ultimo quarto del XVII secolo"],
    "1651/1700": ["2. Hälfte 17. Jh.", "17th century, second half", "seconda metà del sec. XVII"],
    "1601/1700": ["saec. XVII", "sec. 17.", "seventeenth century", "fl. séc. 17?", "sec. XVII ex."],
    "0201/0300": ["3d cent."],
    "1901/1910": ["primeira década do século XX"],
    "1920/1939": ["décadas de 1920 e 1930", "1920s-1930s"],
    "1920-07-01/1920": ["2º semestre de 1920", "1920, 2.º semestre", "second half of 1920"],
    "1920-04-01/1920-06-30": ["2.º trimestre de 1920", "Q2 1920"],
}
CALENDARS = {
    "1262": ["Era de 1300", "1300 (Era de César)", "Era MCCC", "1262 (Era de 1300)"],
    "1262-05-04": ["4 de Maio da era de 1300", "Era 1300, Maio, 4"],
    "1853": ["1270 H (1853)", "5613 [1853]"],
    "1799-11-09": ["18 brumaire an VIII", "18 de brumário do ano VIII", "18 brum. an 8 (1799)"],
    "1795-09-22": ["6e jour complémentaire an III"],
    "1793-09-22/1795-09-22": ["an II-an III", "an II-III"],
    "1794-07-19/1794-08-17": ["thermidor an II"],
    "1793-11-21/1794-05-18": ["1er frimaire - 29 floréal an II"],
    "1793-12-21/1794-02-01": ["nivôse an II (21 décembre 1793) - pluviôse (1er février 1794)"],
    "1794-08-27/1807": ["10 fructidor an II (27 août 1794) - 2 brumaire an VIII (1807)"],
    "1793-09-22/1850": ["an II - 1850"],
    "1794/1850": ["an II (1794) - 1850"],
}
BEFORE_CHRIST = {
    "-0383/-0321": [
        *("384-322 a.C.", "384 B.C.-322 B.C.", "384?-322? BCE", "0384-0322 av. J.-C.", "v384-v322"),
        *("384-322 v. Chr.", "a.C. 384-322", "384-323/2 a. C.", "-0383/-0321", "-0383 – -0321"),
    ],
    "-0062/0014": ["63 a.C.-14 d.C.", "63 B.C.-A.D. 14", "-0062/0014", "63 BC-13 or 14 AD"],
    "-0003/0065": ["ca 4 a.C.-65"],
    "-0043-03-15": ["15 de Março de 44 a.C.", "March 15, 44 BC", "0044-03-15 BC", "-0043-03-15"],
    "-0499/-0400": ["séc. V a.C.", "5th cent. B.C.", "5. sec. a.C."],
    "-0499/-0450": ["1.ª metade do séc. V a.C."],
    "-0099/0100": ["séc. I a.C.-séc. I d.C."],
    "-1200/-1100": ["-1200/-1100", "1201-1101 a.C."],
    "/1200": ["-1200"],
    "0000": ["1 a.C."],
    "0023/0079": ["23-79 d.C."],
}
SHORTENED = {
    "1699/1760": ["1699/700-1760", "1699 ou 700-1760"],
    "1905/1906": ["ano lectivo de 1905-06", "ano económico 1905-06", "gerência de 1905/06"],
    "1905-06-01/1905-06-30": ["1905-06"],
    "1910/1914": ["1910-11 a 1913-14"],
    "1899/1900": ["1899-00"],
    "1882/1999": ["1882-19", "1882-19  "],
    "1914/1919": ["1914-19"],
    "1701/1750": ["1.º e 2.º quartel do séc. XVIII", "1º-2º quartel séc. 18"],
    "1751/1800": ["Séc. XVIII - 2.ª metade"],
    "1601/1750": ["séc. XVII - 1.ª metade do séc. XVIII"],
    "1920/1939": ["anos 20 e 30 do séc. XX", "décadas de 20 a 30 do século XX"],
    "1920/1929": ["déc. de 1920", "déc. 20 do séc. XX"],
    "1920-12-01/1920-12-31": ["déc. 1920", "dec. de 1920", "Dezº de 1920"],
    "1920-01-01/1920-09-30": ["1.º, 2.º e 3.º trimestre de 1920"],
    "1730-10-09": ["1730 10 09", "9 de Outr.º de 1730"],
    "1290-05-02": ["1290, Maio, 2 (Era de 1328)"],
    "-0042/0017": ["0043 av. J.-C.-0017"],
    "1730/1780": ["Datas extremas: 1730-1780"],
}
FORMS = (BLANKS, TWO_READINGS, QUALIFIED, DATELINES, PARTS, CALENDARS, BEFORE_CHRIST, SHORTENED)


@pytest.mark.parametrize(
    ("text", "bounds"),
    [(text, bounds) for forms in FORMS for bounds, texts in forms.items() for text in texts],
)
def test_a_form_gives_its_bounds(text, bounds):
    assert read_span(text) == span(bounds)


@pytest.mark.parametrize(
    "text",
    [
        *("p. 123-145", "23-79", "f. 123", "120 fl.", "n.º 1850", "123/1850", "45/1850", "123/45"),
        *("Caixa, 1850", "C-123", "AC 1850", "PT/TT/1850", "1000-001", "1850; 12", "12-15"),
        *(
            "Herculano, 1810-1877",
            "Foi em 1850 que nasceu",
            "1950 - Lisboa",
            "Fulano (1800) - Sicrano",
        ),
        *("100 a.C.-44", "Era de 1750", "1270 (Hégira)", "A.H. 1270", "floréal 1794", "ano II"),
        *("6e jour complémentaire an II", "anos 50", "1730+", "1234, verso", "1850, 123"),
    ],
)
def test_what_may_be_something_else_gets_no_bounds(text):
    with pytest.raises(UnreadableDate):
        read_span(text)


@pytest.mark.parametrize("text", ["44-100 a.C.", "entre 1860 e 1850", "30 de Fevereiro de 44 a.C."])
def test_an_impossible_date_says_so_in_portuguese(text):
    with pytest.raises(ImpossibleDate) as error:
        read_span(text)
    assert in_language(error.value.args[0], "pt").startswith("esta data é impossível")


@pytest.mark.parametrize(
    ("text", "ends"),
    [
        ("1611/2-1670", ["1611?", "1670"]),
        ("1611 ca.-1670?", ["1611~", "1670?"]),
        ("provavelmente 1611", ["1611?", "1611?"]),
        ("16--1721", ["16XX", "1721"]),
        ("1904/05", ["1904", "1905"]),
        ("c. 384-322? a.C.", ["-0383~", "-0321?"]),
        ("110 BC?", ["-0109?", "-0109?"]),
        ("an II", ["1793-09-22", "1794-09-21"]),
    ],
)
def test_doubt_stays_with_its_end(text, ends):
    entry = {"value": text, **read_span(text)._asdict()}
    assert [end.edtf for end in ends_of(entry)] == ends


def test_the_manual_s_examples_hold():
    rows = re.findall(
        r"^\| (`.*`) \| (\S+) \| (\S+) \|$", (ROOT / "docs/dates.md").read_text(), re.MULTILINE
    )
    assert len(rows) > 20
    for texts, *bounds in rows:
        for text in re.findall("`(.*?)`", texts):
            assert read_span(text) == span("/".join(bounds).replace("none", "")), text


@pytest.mark.parametrize(
    "dates",
    [
        *("ca 17- -", "fl. ca 1730", "17XX-18XX", "1611/2-1670", "1611 or 1612-1670"),
        *("384-322 a.C.", "63 B.C.-14 A.D.", "0384?-0322? av. J.-C.", "fl. séc. V a.C."),
    ],
)
def test_they_are_found_at_the_end_of_a_heading(dates):
    assert split_dates(f"Vaz, Bento, {dates}") == ("Vaz, Bento", dates)
