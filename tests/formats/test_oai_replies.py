"""Records and deletions in an OAI-PMH reply."""

import pytest

from fnaa.formats import readers, safe_xml
from fnaa.formats.reading import Deletion, Refused, Skipped
from tests.holdings import ead, mets, unit
from tests.imports import eac, source

METADATA = {
    "xml": ('<f:record xmlns:f="f:"><functions xmlns=""/></f:record>', 1),
    "eac-cpf": (eac("1", "Rui"), 1),
    "eag": ("<eag><archguide><identity><autform>A</autform></identity></archguide></eag>", 1),
    "ead": (ead("F", unit("A", unit("B"))), 3),
    "mets": (mets(), 2),
    "marcxml": (
        '<record xmlns="http://www.loc.gov/MARC21/slim"><datafield tag="100">'
        '<subfield code="a">Rui</subfield></datafield></record>',
        1,
    ),
}


def header(identifier, deleted=False):
    status = ' status="deleted"' * deleted
    return f"<header{status}><identifier> {identifier} </identifier><setSpec>s</setSpec></header>"


def record(identifier, metadata="", deleted=False):
    metadata = metadata and f"<metadata>{metadata}</metadata>"
    return f"<record>{header(identifier, deleted)}{metadata}</record>"


def reply(*content, verb="ListRecords"):
    inner = "\n".join(content)
    return (
        f'<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/"><{verb}>{inner}</{verb}></OAI-PMH>'
    )


def read(text):
    return list(readers.read(source(text)))


@pytest.mark.parametrize("name", METADATA)
def test_each_record_has_its_header_and_a_deleted_one_loads_nothing(name):
    metadata, count = METADATA[name]
    text = reply(record("a", metadata), record("b", metadata, True), record("c", metadata))
    items = read(f"<harvest>{text}{metadata}</harvest>")
    assert [item.envelope for item in items] == [*"a" * count, "b", *"c" * count, *[""] * count]
    assert [item.envelope for item in items if isinstance(item, Deletion)] == ["b"]
    assert items[0].format == name


@pytest.mark.parametrize("name", METADATA)
def test_hundreds_of_deletions_before_the_first_record(name):
    gone = (record(f"g{n}", deleted=True) for n in range(300))
    items = read(reply(*gone, record("a", METADATA[name][0])))
    assert items[:300] == [Deletion(f"g{n}", n + 1) for n in range(300)]
    assert (items[-1].format, items[-1].envelope) == (name, "a")


@pytest.mark.parametrize(
    "text",
    [
        reply(record("a", deleted=True)),
        reply(record("a", deleted=True), verb="GetRecord"),
        reply(header("a", True), header("b"), verb="ListIdentifiers"),
        record("a", deleted=True),
    ],
)
def test_a_reply_with_only_deletions(text):
    assert read(text) == [Deletion("a", 1)]


def test_a_reply_with_nothing_to_load_says_why():
    unknown, gone = read(reply(record("a", "<mods/>"), record("b", deleted=True)))
    assert ("<mods>" in unknown.reason, gone) == (True, Deletion("b", 2))
    [empty], [error] = (
        read(f'<OAI-PMH><error code="{code}"/></OAI-PMH>') for code in ("noRecordsMatch", "badVerb")
    )
    assert (type(empty), type(error), "badVerb" in error.reason) == (Skipped, Refused, True)


def test_a_header_quoted_inside_a_record_deletes_nothing():
    quoted = f"<sources><source><objectXMLWrap>{record('x', deleted=True)}</objectXMLWrap></source>"
    text = eac("1", "Rui").replace("</control>", f"{quoted}</sources></control>")
    assert [item.envelope for item in read(reply(record("a", text)))] == ["a"]


def test_deletions_are_not_kept_in_memory(monkeypatch):
    events, before = safe_xml.events, []

    def watched(*arguments):
        for event, node in events(*arguments):
            if safe_xml.local_name(node) == "record":
                before.append(node.getparent().index(node))
            yield event, node

    monkeypatch.setattr(safe_xml, "events", watched)
    assert len(read(reply(*(record(n, deleted=True) for n in range(50))))) == 50
    assert max(before) == 1
