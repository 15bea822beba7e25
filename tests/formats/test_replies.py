"""Every record of an OAI-PMH or SRU reply is read or reported, whatever its format and packing."""

from dataclasses import replace
from xml.sax.saxutils import escape

import pytest

from fnaa.formats import readers, safe_xml
from fnaa.formats.reading import Deletion, ReadOptions, Refused, Skipped, SourceRecord
from fnaa.formats.writers import FORMATS
from fnaa.model.kinds import KINDS
from tests import clients
from tests.formats.test_oai_replies import METADATA, read, record, reply
from tests.formats.test_writers import described
from tests.holdings import ead, unit
from tests.imports import eac, load, results, source

SRU_1, SRU_2 = "http://www.loc.gov/zing/srw/", "http://docs.oasis-open.org/ns/search-ws/sruResponse"
DC = '<dc xmlns:d="http://purl.org/dc/elements/1.1/"><d:title>Atas</d:title></dc>'
MARC = METADATA["marcxml"][0]
DIAGNOSTIC = (
    '<diagnostic xmlns="http://www.loc.gov/zing/srw/diagnostic/">'
    "<uri>info:srw/diagnostic/1/65</uri><message>Record does not exist</message></diagnostic>"
)
PACKINGS = {
    "xml": str,
    "string": escape,
    "cdata": lambda text: f'<![CDATA[<?xml version="1.0" encoding="ISO-8859-1"?>{text}]]>',
}


def hit(data, more=""):
    return f"<s:record><s:recordData>{data}</s:recordData>{more}</s:record>"


def response(*hits, more="", namespace=SRU_1):
    inner = "".join(f"\n{one}" for one in hits)
    return (
        f'<s:searchRetrieveResponse xmlns:s="{namespace}"><s:records>{inner}</s:records>\n{more}'
        "</s:searchRetrieveResponse>"
    )


def soap(text):
    return f'<e:Envelope xmlns:e="urn:soap"><e:Header/><e:Body>{text}</e:Body></e:Envelope>'


def summary(items):
    return [(i.format if isinstance(i, SourceRecord) else type(i), i.line) for i in items]


def written(format_):
    kind = KINDS[format_.kinds[-1]]
    block = {"holdingEntity": {}} if format_.needs_role else {}
    return format_.write(described(kind, clients.record("Sé & Paço", **block), with_links=False))


@pytest.mark.parametrize("packing", PACKINGS.values(), ids=PACKINGS)
@pytest.mark.parametrize("name", [n for n in readers.READERS if n in FORMATS and FORMATS[n].schema])
def test_each_format_reads_the_same_in_a_reply_as_by_itself(name, packing):
    text = written(FORMATS[name])
    [alone] = read(text)
    assert alone.format == name
    data = packing(text)
    for wrapped in (
        response(hit(data), hit(data)),
        soap(response(hit(data), hit(data), namespace=SRU_2)),
        reply(record("a", data), record("b", data)),
    ):
        found = [(one.format, one.identifier, one.document) for one in read(wrapped)]
        assert found == [(name, alone.identifier, alone.document)] * 2
        # MARCXML and UNIMARC in XML share a reader, which tells them apart.
        assert readers.READERS[readers.detect(source(wrapped))] is readers.READERS[name]


def test_a_string_record_is_created(registry):
    assert results(load(registry, response(hit(escape(MARC))))) == ["created"]


def test_mixed_formats_and_everything_that_can_stand_for_a_record():
    items = read(
        response(
            hit(MARC),
            hit(DIAGNOSTIC),
            hit(escape(DC)),
            hit(escape("<record><leader>")),
            hit("<mods><title/></mods>"),
            hit(""),
            "<s:record><s:recordPosition>7</s:recordPosition></s:record>",
            hit("https://example.org/8"),
            hit(escape(DIAGNOSTIC)),
            hit(MARC),
            more=f"<s:diagnostics>{DIAGNOSTIC}</s:diagnostics>",
        )
    )
    sorts = ["marcxml", Refused, "dc", *[Refused] * 6, "marcxml", Skipped]
    assert summary(items) == list(zip(sorts, range(2, 13), strict=True))
    words = ["not exist", "well-formed", "<mods>", "no metadata", "no metadata", "not XML", "1/65"]
    for expected, refusal in zip(words, (i for i in items if type(i) is Refused), strict=True):
        assert expected in refusal.reason


def test_every_format_in_one_reply():
    names = [name for name in readers.READERS if name in FORMATS and FORMATS[name].schema]
    hits = (hit(escape(written(FORMATS[name]))) for name in names)
    assert [item.format for item in read(response(*hits))] == names


def test_ead_4_in_a_reply():
    text = (
        '<ead xmlns="https://standards.openpreservation.org/ead/v4"><archDesc level="fonds">'
        "<identificationData><unitTitle>Câmara</unitTitle></identificationData></archDesc></ead>"
    )
    found = read(reply(record("a", text), record("b", escape(text))))
    assert [clients.name_of(item.document) for item in found] == ["Câmara"] * 2


def test_a_remark_on_a_whole_reply_is_made_once():
    text = eac(
        "1", "Rui", description="<biogHist><p>A <span style='italic'>b</span></p></biogHist>"
    )
    first, _, second = read(reply(record("a", text), record("b", deleted=True), record("c", text)))
    assert len(first.warnings) == len(second.warnings) + 1


def test_an_oai_record_with_no_metadata_is_reported():
    items = read(reply(record("a", DC), record("b"), record("c", " "), record("d", MARC)))
    assert summary(items) == [("dc", 1), (Refused, 2), (Refused, 3), ("marcxml", 4)]


@pytest.mark.parametrize("blank_lines", [0, 60_000])
def test_a_string_has_the_lines_of_the_file(blank_lines):
    text = response(hit(DC) + "\n" * blank_lines, hit("\n\n" + escape(MARC)))
    assert read(text)[1].line == blank_lines + 5


def test_what_is_about_a_record_is_no_record():
    extra = f"<s:extraRecordData>{DC}{MARC}</s:extraRecordData>"
    more = f"<s:extraResponseData>{DC}</s:extraResponseData>"
    assert summary(read(response(hit(MARC, extra), more=more))) == [("marcxml", 2)]
    about = record("a", DC).replace("</record>", f"<about>{DC}</about></record>")
    assert summary(read(reply(about))) == [("dc", 1)]


@pytest.mark.parametrize(
    ("text", "sort", "words"),
    [
        (response(), Skipped, "no record"),
        (reply(), Skipped, "no record"),
        (
            reply(f"<set><setDescription>{DC}</setDescription></set>", verb="ListSets"),
            Skipped,
            "no",
        ),
        (
            f"<explainResponse><record><recordData>{DC}</recordData></record></explainResponse>",
            Skipped,
            "no",
        ),
        (response(more=f"<s:diagnostics>{DIAGNOSTIC}</s:diagnostics>"), Refused, "does not exist"),
        (
            '<OAI-PMH><error code="badArgument">No set</error></OAI-PMH>',
            Refused,
            "Argument: No set",
        ),
        (soap("<e:Fault><faultstring>Busy</faultstring></e:Fault>"), Refused, "fault: Busy"),
    ],
)
def test_a_reply_without_records_says_why(text, sort, words):
    [item] = read(text)
    assert (type(item), words in item.reason) == (sort, True)


def test_oai_records_inside_an_sru_reply():
    first, gone = read(response(hit(record("a", DC)), hit(record("b", deleted=True))))
    assert (first.format, first.envelope, gone) == ("dc", "a", Deletion("b", 3))


def test_a_format_that_is_asked_for_is_that_of_every_record():
    file = source(response(hit(DC), hit(escape(MARC))))
    items = readers.read(replace(file, options=ReadOptions("marcxml")))
    assert summary(items) == [(Refused, 2), ("marcxml", 3)]


def test_a_string_inside_something_internal_is_private():
    text = response(hit(escape(eac("1", "Rui")))).replace(
        "<s:record>", '<s:record audience="internal">'
    )
    assert read(text)[0].document["publicEntity"] is False


def test_records_before_a_break_still_load():
    text = reply(record("a", DC), record("b", MARC), record("c", MARC))
    assert summary(read(text[:-90])) == [("dc", 1), ("marcxml", 2), (Refused, 3)]


@pytest.mark.parametrize(
    ("text", "count"),
    [
        (reply(*(record(n, DC) for n in range(3_000))), 3_000),
        (response(*[hit(escape(DC)), hit("<mods/>")] * 1_500), 3_000),
        (reply(record("a", ead("F", unit("A") * 3_000))), 3_001),
    ],
    ids=["many", "strings", "one large"],
)
def test_a_reply_is_not_held_in_memory(monkeypatch, text, count):
    events, sizes = safe_xml.events, []

    def watched(*arguments, **options):
        for number, (event, node) in enumerate(events(*arguments, **options)):
            if number % 500 == 0:
                sizes.append(node.xpath("count(preceding::*)"))
            yield event, node

    monkeypatch.setattr(safe_xml, "events", watched)
    assert (len(read(text)), max(sizes) < 1_100) == (count, True)


@pytest.mark.parametrize("packing", ["xml", "string"])
def test_our_own_replies(visitor, editor, registry, packing):
    editor.post(clients.ENTITIES, clients.record("Sé"), 201)
    asked = {"operation": "searchRetrieve", "query": "Sé", "recordPacking": packing}
    for served in (
        visitor.get("/core/rest/search", **asked),
        visitor.get("/oai", verb="ListRecords", metadataPrefix="ardi"),
        visitor.get("/oai", verb="ListRecords", metadataPrefix="oai_dc"),
    ):
        assert results(load(registry, served.data)) == ["unchanged"]
