"""Doubt, and years before the common era, in and out of EAC and EAG."""

import re

import pytest

from fnaa.formats import readers
from fnaa.formats.writers import FORMATS
from fnaa.model.kinds import PRODUCING_ENTITIES
from fnaa.model.validation import validate
from tests.clients import record
from tests.formats.test_writers import described
from tests.imports import source
from tests.standards import assert_valid

VERSIONS = ["eac-cpf", "eac-cpf-2", "eac-cpf-3", "eag"]
RECORD = """<eac xmlns="https://archivists.org/ns/eac/v2"><control><recordId>1</recordId>
<maintenanceAgency><agencyName>Arquivo</agencyName></maintenanceAgency></control><cpfDescription>
<identity><nameEntry><part>Ivo</part></nameEntry></identity>
<description><existDates>{}</existDates></description></cpfDescription></eac>"""


def essence(document):
    [date] = validate(PRODUCING_ENTITIES, document)["datesOfExistence"]
    return date["value"], date.get("earliest"), date.get("latest")


def ranged(start, end):
    return f"<dateRange><fromDate {start}</fromDate><toDate {end}</toDate></dateRange>"


def written(name, text):
    body = record("Ivo", datesOfExistence=text, holdingEntity={})
    return FORMATS[name].write(described(PRODUCING_ENTITIES, body, with_links=False))


@pytest.mark.parametrize(("xml", "text", "earliest", "latest"), [
    ('<date certainty="approximate">1868</date>', "c. 1868", "1868-01-01", "1868-12-31"),
    ('<date certainty="circa">c. 1868</date>', "c. 1868", "1868-01-01", "1868-12-31"),
    ('<date certainty="inferred" standardDate="1868"/>', "1868?", "1868-01-01", "1868-12-31"),
    ('<date standardDate="1868%">1868</date>', "c. 1868?", "1868-01-01", "1868-12-31"),
    ('<date standardDate="186X"/>', "186X", "1860-01-01", "1869-12-31"),
    ('<date standardDate="1868/1870"/>', "1868 – 1870", "1868-01-01", "1870-12-31"),
    ('<date notAfter="1868">1868</date>', "before 1868", None, "1868-12-31"),
    ('<date notBefore="1868"/>', "after 1868", "1868-01-01", None),
    ('<date standardDate="1868" notBefore="1865" notAfter="1870">por 1868</date>',
     "por 1868", "1865-01-01", "1870-12-31"),
    (ranged('notBefore="1865" notAfter="1870">1868', 'standardDate="1900?">'),
     "c. 1868 – 1900?", "1865-01-01", "1900-12-31"),
    (ranged('status="unknown">', ">1900"), "? – 1900", None, "1900-12-31"),
    (ranged('calendar="gregorian" era="ce">1900', 'status="ongoing">'),
     "1900 –", "1900-01-01", None),
    (ranged('standardDate="-0099">100 a.C.', 'standardDate="-0043">44 a.C.'),
     "100 a.C. – 44 a.C.", "-0099-01-01", "-0043-12-31"),
    ('<date standardDate="-0044">44 a.C.</date>', "44 a.C.", "-0043-01-01", "-0043-12-31"),
    ('<date standardDate="0044" era="bce">44</date>', "44 BC", "-0043-01-01", "-0043-12-31"),
    ('<date standardDate="0000" era="bce"/>', "1 BC", "0000-01-01", "0000-12-31"),
])  # fmt: skip
def test_what_the_attributes_say_is_kept(xml, text, earliest, latest):
    [read] = readers.read(source(RECORD.format(xml)))
    assert (essence(read.document), read.warnings) == ((text, earliest, latest), [])


def test_what_is_not_understood_is_named():
    [read] = readers.read(source(RECORD.format('<date certainty="3" calendar="hijri">1200</date>')))
    assert read.warnings == ["Not mapped: date/@certainty, date/@calendar"]


@pytest.mark.parametrize(("name", "text", "xml"), [
    ("eac-cpf", "c. 1868", '<date standardDate="1868">c. 1868<'),
    ("eac-cpf-2", "c. 1868", '<date standardDate="1868" certainty="approximate">c. 1868<'),
    ("eac-cpf-3", "c. 1868", '<date standardDate="1868~" certainty="approximate">c. 1868<'),
    ("eac-cpf-3", "1850-1900?", '"1850">1850</fromDate><toDate standardDate="1900?" certainty='),
    ("eac-cpf-3", "?-1900", '<fromDate status="unknown">?<'),
    ("eac-cpf", "antes de 1850 – 1900", '<fromDate notAfter="1850">'),
    ("eac-cpf", "séc. XVI – 1610", '<fromDate notBefore="1501" notAfter="1600">'),
    ("eac-cpf-2", "18--", '<date notBefore="1800" notAfter="1899">18--<'),
    ("eac-cpf-2", "185-", '<date notBefore="1850" notAfter="1859">185-<'),
    ("eac-cpf", "séc. I a.C.", "<date>séc. I a.C.<"),
    ("eac-cpf-2", "1935-11-30", '<date standardDate="1935-11-30">'),
    ("eag", "c. 1868 – 1900?", ">c. 1868</date><rule></rule></repositorfound>"),
    ("eac-cpf", "44 a.C.", '<date standardDate="-0043">44 a.C.<'),
    ("eac-cpf", "1 a.C.", "<date>1 a.C.<"),
    ("eac-cpf-2", "1 a.C.", '<date standardDate="0000" era="bce">1 a.C.<'),
])  # fmt: skip
def test_each_version_says_what_it_can(name, text, xml):
    assert xml in written(name, text)


@pytest.mark.parametrize("name", VERSIONS)
@pytest.mark.parametrize(
    "text",
    ["c. 1850 – 1900?", "100 a.C. – 44 a.C.", "1 a.C. – 33 d.C.", "c. 63 a.C. – 1 a.C.", "1850? –"],
)
def test_dates_stay_valid_and_come_back(shared, name, text):
    xml = written(name, text)
    assert_valid(shared, name, xml)
    [read] = readers.read(source(xml))
    back, original = essence(read.document), essence(record("Ivo", datesOfExistence=text))
    if name == "eag":  # It has a date of foundation and one of closure, but no text for both.
        assert re.findall(r"\bc\. |\?", back[0]) == re.findall(r"\bc\. |\?", text)
        back, original = back[1:], original[1:]
    assert back == original


@pytest.mark.parametrize(
    ("text", "value", "warnings"),
    [("1900", "1850 – 1900", ["Not mapped: toDate/@standardDate"]), ("", "1850 – 1900-02-30", [])],
)
def test_an_impossible_standard_date_is_kept_or_reported(text, value, warnings):
    dates = ranged('standardDate="1850">1850', f'standardDate="1900-02-30">{text}')
    [found] = readers.read(source(RECORD.format(dates)))
    assert found.document["datesOfExistence"][0]["value"] == value
    assert [warning for warning in found.warnings if "standardDate" in warning] == warnings
