"""A package's dates, from its descriptions and its header."""

import zipfile

import pytest

from fnaa.formats import readers, sources
from tests.holdings import PACKAGE, mets
from tests.imports import load_paths, source

HEADER = '<metsHdr CREATEDATE="2022-01-06T12:35:53Z" LASTMODDATE="2023-02-01T09:00:00Z"/>'
EAD = """<ead><eadheader><date>2022</date></eadheader><archdesc level="file"><did>
<unittitle>Cartas</unittitle><unitdate normal="1850/1860" certainty="approximate"/>
</did></archdesc></ead>"""


def package(description):
    """As E-ARK lays it out."""
    return f"""<mets xmlns:xlink="http://www.w3.org/1999/xlink" OBJID="uuid-{PACKAGE}">{HEADER}
<dmdSec ID="d1" STATUS="CURRENT">{description}</dmdSec><structMap TYPE="PHYSICAL" LABEL="CSIP">
<div LABEL="uuid-{PACKAGE}"><div LABEL="Metadata" DMDID="d1"/></div></structMap></mets>"""


def wrapped(inside):
    return package(f"<mdWrap><xmlData>{inside}</xmlData></mdWrap>")


def referring(href):
    return package(f'<mdRef MDTYPE="EAD" xlink:href="{href}"/>')


def origin(inside):
    related = "<relatedItem><originInfo><dateIssued>1999</dateIssued></originInfo></relatedItem>"
    return f"<mods>{related}<originInfo>{inside}</originInfo></mods>"


def dates(record):
    return [date["value"] for date in record.document.get("dates", ())]


@pytest.mark.parametrize(
    ("inside", "expected"),
    [
        (
            "<dc><created>1936-05-01T10:00:00</created><modified>2001</modified></dc>",
            ["1936-05-01"],
        ),
        ("<dc><date>1911~</date></dc>", ["c. 1911"]),
        ("<data_de_producao>1936</data_de_producao>", ["1936"]),
        ("<dataInicial>1900</dataInicial><dataFinal>1910</dataFinal>", ["1900 – 1910"]),
        (origin('<dateIssued encoding="iso8601">19360501</dateIssued>'), ["1936-05-01"]),
        (origin('<dateCreated point="start">1900</dateCreated>'), ["1900 –"]),
        (
            origin(
                '<dateCreated point="start" qualifier="approximate">1900</dateCreated>'
                '<dateCreated point="end">1910</dateCreated><dateCaptured>2010</dateCaptured>'
            ),
            ["c. 1900 – 1910"],
        ),
        (EAD, ["c. 1850/1860"]),
        ("<dc><title>Sem data</title></dc>", ["2022-01-06"]),
    ],
)
def test_a_package_s_own_dates(inside, expected):
    [record] = readers.read(source(wrapped(inside)))
    assert dates(record) == expected
    assert record.document["maintenanceEvents"][-2:] == [
        {"value": "2022-01-06T12:35:53Z", "type": "packaged"},
        {"value": "2023-02-01T09:00:00Z", "type": "modified"},
    ]


def test_a_package_with_none_has_those_of_its_public_files():
    text = mets("<date>1940-05</date>").replace("<dmdSec", f"{HEADER}<dmdSec", 1)
    assert [*map(dates, readers.read(source(text)))] == [["1936 – 1940-05"], ["1936", "1940-05"]]
    text = text.replace('<dmdSec ID="d1"', '<dmdSec ID="d1" audience="internal"')
    assert dates(next(readers.read(source(text)))) == ["2022-01-06"]


def test_archivematica_s_samples_all_have_dates(shared, registry, visitor):
    load_paths(registry, shared / "corpus/archivematica-mets")
    found = visitor.get("externalResources", query="levelOfDescription = package").json["records"]
    assert sorted(record["dates"][0]["earliest"] for record in found) == [
        *("1988-01-01", "2015-06-16", "2017-03-07", "2019-03-28")
    ]


@pytest.mark.parametrize("is_zipped", [False, True])
def test_a_description_in_a_file_of_its_own(tmp_path, is_zipped):
    files = {"sip/METS.xml": referring("metadata/descri%C3%A7%C3%A3o.xml")}
    files["sip/metadata/descrição.xml"] = EAD
    with zipfile.ZipFile(tmp_path / "sip.zip", "w") as archive:
        for name, text in files.items():
            archive.writestr(name, text)
        archive.extractall(tmp_path)
    found = sources.find([tmp_path / ("sip.zip" if is_zipped else "sip")], [])
    [record] = readers.read(next(one for one in found if one.name.endswith("METS.xml")))
    assert dates(record) == ["c. 1850/1860"]
    assert record.document["authorizedFormsOfName"] == [{"value": "Cartas"}]


@pytest.mark.parametrize("href", ["../outside.xml", "{outside}", "missing.xml", "broken.xml"])
def test_one_that_is_not_read_is_named(tmp_path, href):
    (outside := tmp_path / "outside.xml").write_text(EAD)
    (folder := tmp_path / "sip").mkdir()
    (folder / "broken.xml").write_text(EAD[:-9])
    (folder / "METS.xml").write_text(referring(href := href.format(outside=outside)))
    [record] = readers.read(sources.on_disk(folder / "METS.xml"))
    assert dates(record) == ["2022-01-06"]
    assert record.warnings[0].startswith(f"The description in {href} was not read")


def test_an_internal_reference_withholds_what_it_names(tmp_path):
    (tmp_path / "ead.xml").write_text(EAD)
    (tmp_path / "METS.xml").write_text(referring('ead.xml" audience="internal'))
    [record] = readers.read(sources.on_disk(tmp_path / "METS.xml"))
    assert record.document["publicEntity"] is False
