"""A private and a removed record, linked to public ones, show in no route and no format."""

import re
from itertools import product

import pytest

from fnaa.formats.writers import FORMATS
from fnaa.model.kinds import KINDS
from fnaa.registry.exporting import EXPORT_FORMATS
from tests.clients import ENTITIES, Client, entries

SECRET = "Zimbório"
LEAK = re.compile(
    r"zimb[oó]r|zimb\\u00f3r|(?<![\w.:-])1666(?![\w])|fnaa(:|-|%3A)[pfhe](:|-|%3A)[23]\b",
    re.IGNORECASE,
)
LINKS = {
    ENTITIES: [
        ("isSuccessorOf", ENTITIES),
        ("isSubordinateOf", ENTITIES),
        ("performs", "functions"),
        ("isCreatorOf", "externalResources"),
        ("isHolderOf", "externalResources"),
        ("isOwnerOfHeritage", "culturalHeritageRecords"),
    ],
    "functions": [("isPartOfFunction", "functions")],
    "externalResources": [("isPartOfResource", "externalResources")],
}
# None of these is itself what a leak looks like, for a page repeats what it was asked.
ASKED = [
    *("", "q=zimb*", "q=zimbuorio", "q=comum", "prefix=zimb", "name=Comum", "letter=z"),
    *("query=name=zimb*", "query=name=comum&x-include=private", "query=related=fnaa:p:1"),
    *("scanClause=name=y", "scanClause=cql.serverChoice=y", "record=fnaa:p:1", "record=fnaa:e:1"),
    *("record=fnaa:p:1&format=csv", "format=csv", "id=fnaa:p:1", 'queries={"a":{"query":"Comum"}}'),
    *(
        f"verb=ListRecords&metadataPrefix={p}"
        for p in ("oai_dc", "ardi", "eac-cpf", "eag", "marcxml")
    ),
]


@pytest.fixture
def planted(editor):
    """In each kind, 1 is public, 2 private and 3 removed."""
    for name, kind in KINDS.items():
        more = {"holdingEntity": {"addresses": entries("Rua")}} if name == ENTITIES else {}
        editor.create("Comum", name, **more)
        for _ in range(2):
            editor.create(
                f"Comum {SECRET}", name, public=False, **{kind.date_element: "1666"}, **more
            )
    for domain, links in LINKS.items():
        for (type_, range_), (near, far) in product(links, [(1, 2), (3, 1), (2, 1), (1, 3)]):
            ends = {
                "domain": f"fnaa:{KINDS[domain].letter}:{near}",
                "range": f"fnaa:{KINDS[range_].letter}:{far}",
            }
            editor.send(
                "POST", "relationships", ends | {"type": type_, "attributes": {"role": SECRET}}
            )
    for name, kind in KINDS.items():
        editor.delete(f"{name}/fnaa:{kind.letter}:3")


def addresses(app, number):
    for rule in app.url_map.iter_rules():
        if "GET" in rule.methods and not rule.endpoint.startswith("docs"):
            choices = [
                re.findall(r"\w+", part)[1:-1]
                if part.startswith("<any")
                else [f"fnaa:{letter}:{number}" for letter in "pfher"]
                if part in ("<identifier>", "<link>")
                else [*KINDS, "1", "0"]
                if part.startswith("<")
                else [part]
                for part in re.split(r"(<[^>]*>)", rule.rule)
            ]
            yield from map("".join, product(*choices))


def test_no_route_shows_them(app, planted, contributor):
    visitor, seen = Client(app), 0
    for address in addresses(app, 1):
        for client in (visitor, contributor):
            is_record = "fnaa:" in address
            if client.get(address, None).status_code in (401, 403, 404):
                continue
            asked = (
                ["", *(f"format={name}" for name in FORMATS)] if address.endswith(":1") else [""]
            )
            if not is_record and client is visitor:
                asked = [
                    *ASKED,
                    *(
                        f"query=comum&recordSchema={name}"
                        for name in FORMATS
                        if address.endswith("search")
                    ),
                ]
            for query, accept in product(asked, ("application/json", "text/html")):
                reply = client.get(f"{address}?{query}", None, headers={"Accept": accept})
                assert reply.status_code < 500
                assert not LEAK.search(reply.text), (address, query, LEAK.search(reply.text))
                seen += "Comum" in reply.text
    assert seen > 300
    assert visitor.get("records").json["total"] == len(KINDS)
    assert visitor.get("relationships").json["total"] == 0


def test_they_answer_as_records_that_never_were(app, planted, contributor):
    for client, number in product((Client(app), contributor), (2, 3)):
        for hidden, absent in zip(addresses(app, number), addresses(app, 9999), strict=True):
            if hidden != absent:
                one, other = (client.get(address, None) for address in (hidden, absent))
                assert (one.status_code, SECRET in one.text) == (other.status_code, False), hidden


def test_no_export_has_them(planted, fnaa, tmp_path):
    for name in set(EXPORT_FORMATS) - {"xlsx"}:
        assert fnaa("export", "--format", name, "--output", tmp_path / name).exit_code == 0
        texts = [file.read_text() for file in (tmp_path / name).iterdir()]
        assert ("Comum" in str(texts), LEAK.search(str(texts))) == (True, None), name
