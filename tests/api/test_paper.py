"""Tables 1 to 11 of the paper, for each kind, in XML."""

import pytest
from lxml import etree

from fnaa.model.kinds import KINDS
from tests.clients import xml

NAME = (
    "Portugal. Ministério das Finanças e da Administração\nPública. Gabinete de Planeamento, "
    "Estratégia, Avaliação e Relações\nInternacionais. 2007"
)
EXAMPLE = """<{kind}>
<authorityRecordIdentifier>fnaa:p:1</authorityRecordIdentifier>
<authorizedFormsOfName><entry><key>0</key><value>{name}</value></entry></authorizedFormsOfName>
</{kind}>"""
SRW = {"s": "http://www.loc.gov/zing/srw/"}


@pytest.mark.parametrize("kind", KINDS)
def test_tables(kind, admin, editor, visitor):
    schema = etree.XMLSchema(xml(visitor.get("/ardi.xsd")))

    def valid(response):
        schema.assertValid(root := xml(response))
        return root

    def send(method, path, root, status=200):
        return valid(editor.send(method, path, etree.tostring(root), status, accept="xml"))

    def found(**query):
        reply = visitor.get(f"{kind}/search", operation="searchRetrieve", version="1.2", **query)
        records = xml(reply).findall("s:records/s:record/s:recordData/*", SRW)
        assert all(map(schema.validate, records))
        return [record.findtext("authorityRecordIdentifier") for record in records]

    # 6: add. It is private until it says otherwise.
    created = editor.post(kind, EXAMPLE.format(kind=kind, name=NAME), 201, accept="xml")
    record = valid(created)
    first = record.findtext("authorityRecordIdentifier")
    assert first == f"fnaa:{KINDS[kind].letter}:1"
    assert created.headers["Location"].endswith(f"/core/rest/{kind}/{first}")
    visitor.get(f"{kind}/{first}", 404)
    assert found() == []

    # 7: modify, and so publish. 2: read. 1: search and list.
    record.find("publicEntity").text = "true"
    assert send("PUT", kind, record).findtext("revision") == "2"
    read = valid(visitor.get(f"{kind}/{first}", accept="xml"))
    assert read.findtext("authorizedFormsOfName/entry/value") == NAME
    read.find("authorizedFormsOfName/entry/value").text = "Alfândega de Lisboa"
    read.tag = KINDS[kind].singular
    second = send("POST", kind, read, 201).findtext("authorityRecordIdentifier")
    assert found(query='nome = "financas ministerio"') == [first]
    assert found(sortBy="nome") == [second, first]
    assert found(sortBy="nome", startRecord=2, maximumRecords=1) == [first]
    assert valid(visitor.get(kind, accept="xml")).findtext("total") == "2"

    # 9: add a relationship. 3, 4 and 5: list and read it.
    attributes = [{"name": "dates", "type": "date"}]
    type_ = {"name": "follows", "domainKind": kind, "rangeKind": kind, "attributes": attributes}
    admin.post("relationshipTypes", type_, 201)
    body = (
        f"<relationships><type>follows</type><domain>{first}</domain><range>{second}</range>"
        "<attributes><entry><key>dates</key><value>2007</value></entry></attributes></relationships>"
    )
    link = send("POST", "relationships", etree.fromstring(body), 201)
    address = f"relationships/{link.findtext('identifier')}"

    def listed(end, identifier):
        page = valid(visitor.get(f"relationships/{end}/{identifier}", accept="xml"))
        return [item.findtext("rangeName") for item in page.iter("relationships")]

    assert listed("domain", first) == listed("range", second) == ["Alfândega de Lisboa"]
    assert listed("range", first) == listed("domain", second) == []

    # 10: modify it. 8: remove a record, and bring it back. 11: remove the relationship.
    link.find("attributes/entry/value").text = "2007-2010"
    send("PUT", "relationships", link)
    assert valid(visitor.get(address, accept="xml")).findtext(".//value") == "2007-2010"
    editor.delete(f"{kind}/{second}")
    visitor.get(f"{kind}/{second}", 410)
    assert (found(), listed("domain", first)) == ([first], [])
    assert valid(editor.get("recycleBin", accept="xml")).findtext("total") == "1"
    editor.post(f"{kind}/{second}/restore", status=200)
    assert listed("domain", first) == ["Alfândega de Lisboa"]
    editor.delete(address)
    visitor.get(address, 410)
    assert listed("domain", first) == []
