"""What a source withholds is read as a private record, or as internal notes."""

import pytest
from lxml import etree

from fnaa.formats import readers
from fnaa.model import limits
from fnaa.model.elements import name_of
from fnaa.model.validation import validate
from tests.holdings import ead, mets, unit
from tests.imports import eac, relation, source

MARK = 'audience="internal"'
NAMED = "<identity><nameEntry><part>{}</part></nameEntry></identity>"

EAC_2 = """<eac><control><recordId>x01</recordId><maintenanceAgency><agencyName>x02</agencyName>
</maintenanceAgency><sources><source valueURI="https://example.org/x03"><reference>x04</reference>
</source></sources></control><cpfDescription><identity><nameEntry><part>x05</part></nameEntry>
<nameEntrySet><nameEntry><part>x06</part><useDates><date standardDate="1807">x08</date></useDates>
</nameEntry></nameEntrySet></identity><description><biogHist><p>x09 <span>x10</span> x11</p>
<list><item>x12</item></list></biogHist></description><relations><relation>
<targetEntity targetType="resource" valueURI="https://example.org/x13"><part>x14</part>
</targetEntity><descriptiveNote><p>x15</p></descriptiveNote></relation></relations>
</cpfDescription></eac>"""
EAC_2010 = eac(
    "x01",
    "x02",
    "x03",
    "<places><place><placeEntry>x04</placeEntry></place></places>",
    relation("family", "x05", "x06", "<descriptiveNote><p>x07</p></descriptiveNote>"),
)
EAG = """<eag><control><recordId>x01</recordId><maintenanceAgency><agencyCode>x02</agencyCode>
</maintenanceAgency></control><archguide><identity><repositorid repositorycode="x03"/>
<autform>x04</autform><parform>x05</parform></identity><desc><repositories><repository><location>
<street>x06</street></location><email href="x07@example.org"/><holdings><descriptiveNote><p>x08</p>
</descriptiveNote></holdings></repository></repositories></desc></archguide><relations>
<eagRelation href="x09"><relationEntry>x10</relationEntry></eagRelation></relations></eag>"""
EAD = """<ead><eadheader><eadid mainagencycode="x01" url="https://example.org/x02">x03</eadid>
<filedesc><titlestmt><titleproper>x04</titleproper></titlestmt></filedesc></eadheader>
<frontmatter><p>x05</p></frontmatter><archdesc><did><unittitle>x06 <persname>x07</persname>
</unittitle><unitid>x08</unitid><unitdate normal="1809">x10</unitdate><origination>
<persname authfilenumber="x11"><part>x12</part></persname></origination>
<repository><corpname>x13</corpname></repository><dao href="https://example.org/x14"/></did>
<descgrp><acqinfo><p>x15 <extref href="https://example.org/x16">x17</extref></p></acqinfo></descgrp>
<controlaccess><subject>x18</subject></controlaccess><dsc><c><did><unittitle>x19</unittitle></did>
<c><did><unitid>x20</unitid></did></c></c></dsc></archdesc></ead>"""
WORDS = [*(f"x{n:02}" for n in range(1, 21)), "1807", "1809"]


def read(text):
    return list(readers.read(source(text)))


def flags(text):
    return [record.document.get("publicEntity") for record in read(text)]


def notes(record):
    return record.document.get("internalNotes")


def shown(record):
    """All that a visitor could be shown. The source identifier is only for finding it again."""
    if record.document.get("publicEntity") is False:
        return ""
    document = {name: v for name, v in record.document.items() if name != "internalNotes"}
    relations = [r for r in record.relations if r.type != "isPartOfResource"]
    return str((document, relations, record.agency, record.warnings))


@pytest.mark.parametrize("text", [EAC_2, EAC_2010, EAG, EAD], ids=["2.0", "2010", "eag", "ead"])
def test_whichever_element_is_internal_nothing_of_it_is_shown_or_lost(text):
    whole = read(text)
    for place in range(len([*etree.fromstring(text).iter()])):
        root = etree.fromstring(text)
        node = [*root.iter()][place]
        inside = etree.tostring(node, with_tail=False).decode()
        node.set("audience", "internal")
        records = read(etree.tostring(root))
        public = "".join(map(shown, records))
        assert [word for word in WORDS if word in inside and word in public] == [], node.tag
        assert [w for w in WORDS if w in str(whole) and w not in str(records)] == [], node.tag
        assert [record.identifier for record in records[:1]] == [whole[0].identifier]
        assert len(records) == len(whole)


@pytest.mark.parametrize(
    ("text", "covering"),
    [
        (EAC_2, {"eac", "cpfDescription", "identity"}),
        (EAC_2010, {"eac-cpf", "cpfDescription", "identity", "nameEntry", "part"}),
        (EAG, {"eag", "archguide", "identity", "autform"}),
        (EAD, {"ead", "archdesc", "did", "unittitle"}),
    ],
    ids=["2.0", "2010", "eag", "ead"],
)
def test_only_a_mark_over_the_record_or_its_only_name_makes_it_private(text, covering):
    private = set()
    for name in {etree.QName(node).localname for node in etree.fromstring(text).iter()}:
        root = etree.fromstring(text)
        next(root.iter(f"{{*}}{name}")).set("audience", "internal")
        if flags(etree.tostring(root))[0] is not None:
            private.add(name)
            assert set(flags(etree.tostring(root))) == {False}
    assert private == covering


@pytest.mark.parametrize(
    "mark", ['audience=" Internal "', 'AUDIENCE="INTERNAL"', 'xmlns:e="e:" e:audience="internal"']
)
@pytest.mark.parametrize("text", [EAC_2, EAC_2010, EAG, EAD], ids=["2.0", "2010", "eag", "ead"])
def test_a_wrapper_in_any_spelling(text, mark):
    count = len(read(text))
    batch = f"<batch><set {mark}><item>{text}</item></set>{text}</batch>"
    assert flags(batch) == [False] * count + [None] * count


def test_the_text_around_an_internal_span_stays():
    history = '<biogHist><p>Viveu <span AUDIENCE=" internal">preso</span> em Elvas.</p></biogHist>'
    [record] = read(eac("1", "Rui", description=history).replace("<eac-cpf", f"<eac-cpf {MARK}"))
    assert record.document["history"] == [{"value": "Viveu em Elvas."}]
    assert notes(record) == [{"value": "preso", "type": "span"}]
    assert record.document["publicEntity"] is False


def test_a_hidden_name_takes_its_link_and_normal_form_along():
    [record] = read(EAC_2.replace("<part>x14", f"<part {MARK}>x14"))
    assert (record.relations, "x13" in str(notes(record))) == ([], True)
    date = f'<unitdate normal="1931-04-02">1931<emph {MARK}>, 2 de Abril</emph></unitdate>'
    [record] = read(ead("F", more=date))
    assert record.document["dates"] == [{"value": "1931"}]
    assert notes(record) == [
        {"value": ", 2 de Abril", "type": "emph", "note": "normal: 1931-04-02"}
    ]


def test_an_internal_dsc_makes_its_components_private():
    text = ead("F", unit("A", unit("B"))).replace("<dsc>", f"<dsc {MARK}><p>Por rever</p>")
    records = read(text.replace("</dsc>", f"</dsc><dsc>{unit('C')}</dsc>"))
    assert [r.document.get("publicEntity") for r in records] == [None, False, False, None]
    assert notes(records[0]) == [{"value": "Por rever", "type": "dsc"}]


def test_a_public_identity_does_not_name_a_private_one():
    identities = "".join(
        f"<cpfDescription {mark}>{NAMED.format(name)}</cpfDescription>"
        for name, mark in (("Nome civil", MARK), ("Pseudónimo", ""))
    )
    text = "<eac><control><recordId>1</recordId></control><multipleIdentities{}</eac>"
    private, public = read(text.format(f">{identities}</multipleIdentities>"))
    assert (shown(private), name_of(public.document)) == ("", "Pseudónimo")
    assert "Nome civil" not in str(public)
    assert [r.other.identifier for r in private.relations] == [public.identifier]
    assert flags(text.format(f" {MARK}>{identities}</multipleIdentities>")) == [False, False]


def test_an_internal_control_area_still_tells_a_draft_and_its_agency():
    def hidden(agency, status):
        opening = f"<control {MARK}><publicationStatus>{status}</publicationStatus>"
        return read(eac("1", "Rui", agency).replace("<control>", opening))[0]

    draft, final, other = hidden("A", "inProcess"), hidden("A", "approved"), hidden("B", "approved")
    assert (draft.document["publicEntity"], "publicEntity" in final.document) == (False, False)
    assert draft.agency == final.agency != other.agency


def test_more_internal_parts_than_a_record_may_have_entries():
    count = limits.ENTRIES + 1
    [record] = read(ead("F", more="".join(f"<note {MARK}>n{n}</note>" for n in range(count))))
    [note] = validate(record.kind, record.document)["internalNotes"]
    assert len(note["value"].split()) == count


def with_status(word, title, *parts):
    status = f'<odd type="publicationStatus"><p>{word}</p></odd>'
    return unit(title, status, *parts)


@pytest.mark.parametrize(
    ("draft", "published"),
    [
        ("Draft", "published"),
        ("Preliminar", "Publicado"),
        ("Ébauche", "Publié"),
        ("草稿", "已发布"),
    ],
)
def test_atom_s_drafts_and_their_parts(draft, published):
    parts = with_status(draft, "A", with_status(published, "B")), with_status(published, "C")
    assert flags(ead("F", *parts)) == [None, False, False, True]


def test_an_internal_status_is_still_obeyed():
    assert flags(ead("F", with_status("Draft", "A").replace("<odd", f"<odd {MARK}")))[1] is False


def test_marc_s_nonpublic_notes():
    def field(tag, indicator=" ", **subfields):
        inner = "".join(f'<subfield code="{c[-1]}">{v}</subfield>' for c, v in subfields.items())
        return f'<datafield tag="{tag}" ind1="{indicator}" ind2=" ">{inner}</datafield>'

    fields = (
        field(100, a="Sá, Ana"),
        field(667, a="x01"),
        field(880, _6="667-01", a="x02"),
        field(856, u="https://example.org/a", x="x03"),
        field(583, "0", a="x04"),
        field(400, a="Sá, Ana", x="Crítica"),
    )
    [record] = read(f"<record>{''.join(fields)}</record>")
    assert [note["value"] for note in notes(record)] == WORDS[:4]
    assert "x0" not in shown(record)
    assert record.document["sources"][0]["uri"] == "https://example.org/a"


@pytest.mark.parametrize(
    ("act", "restriction", "end", "flag"),
    [
        ("Disseminate", "Disallow", "2999", False),
        ("publish", "disallow", "OPEN", False),
        ("Publish", "Disallow", "2001-01-01", None),
        ("Publish", "Allow", "", None),
        ("Delete", "Disallow", "", None),
    ],
)
def test_a_file_that_premis_forbids_publishing(act, restriction, end, flag):
    rights = f"""<amdSec ID="a1"><rightsMD ID="r1"><rightsGranted><act>{act}</act>
<restriction>{restriction}</restriction><termOfRestriction><endDate>{end}</endDate>
</termOfRestriction></rightsGranted></rightsMD></amdSec><fileSec>"""
    text = mets("<fonds>Casa</fonds>").replace("<fileSec>", rights)
    assert flags(text.replace("<file ID", '<file ADMID="a1" ID')) == [None, None, flag]
    assert flags(text.replace('LABEL="objects"', 'LABEL="objects" ADMID="r1"')) == [flag] * 3


def test_internal_metadata_in_a_package():
    _, file = read(mets(f"<acqinfo {MARK}><p>x01</p></acqinfo>"))
    assert (notes(file), "x01" in shown(file)) == ([{"value": "x01", "type": "acqinfo"}], False)
