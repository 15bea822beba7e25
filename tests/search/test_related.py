"""`related` reaches records of every kind, and only what the caller may see."""

import pytest

from tests.clients import ENTITIES, xml
from tests.portal.surfing import Surfer

PRIVATE = {"x-include": "private"}


@pytest.fixture(autouse=True)
def _related(editor):
    licensing = editor.create("Licenciar", "functions")
    watching = editor.create("Vigiar", "functions", public=False)
    editor.relate(editor.create("Câmara"), "performs", licensing)
    editor.relate(editor.create("Gabinete", public=False), "performs", licensing)
    editor.relate(editor.create("Guarda"), "performs", watching)


def withhold(admin, *names):
    held = admin.get("groups/anonymous").json["permissions"]
    admin.put("groups/anonymous", {"permissions": [p for p in held if p not in names]})


def by_sru(client, query, **parameters):
    root = xml(client.get(f"{ENTITIES}/search", query=query, **parameters))
    return root.xpath("//authorizedFormsOfName/entry/value/text()")


def by_rest(client, query, **parameters):
    return client.names(query, ENTITIES, **parameters)


@pytest.mark.parametrize("names", [by_rest, by_sru])
def test_on_a_kind_s_own_route(names, visitor, editor):
    for client, asked in ((visitor, {}), (visitor, PRIVATE), (editor, {})):
        assert names(client, "related = fnaa:f:1", **asked) == ["Câmara"]
        assert names(client, "related = fnaa:f:2", **asked) == []
        assert names(client, "related <> fnaa:f:2", **asked) == ["Câmara", "Guarda"]
    assert names(editor, "related = fnaa:f:1", **PRIVATE) == ["Câmara", "Gabinete"]
    assert names(editor, "related = fnaa:f:2", **PRIVATE) == ["Guarda"]


def test_facets_and_the_portal(app, visitor):
    page = visitor.get("functions", query="related = fnaa:p:1", facets=True).json
    assert page["facets"]["kind"] == [{"value": "functions", "count": 1}]
    text = Surfer(app).open(f"/search?query=related=fnaa:f:1&kind={ENTITIES}").text
    assert ("Câmara" in text, "Gabinete" in text) == (True, False)


@pytest.mark.parametrize("permission", ["relationships.read", "functions.read"])
def test_it_needs_the_relationship_and_its_other_end(permission, admin, visitor):
    withhold(admin, permission)
    for kind in (ENTITIES, "records"):
        assert visitor.names("related = fnaa:f:1", kind) == []


def test_the_other_kind_need_not_be_searchable(admin, visitor):
    withhold(admin, "functions.search")
    assert by_rest(visitor, "related = fnaa:f:1") == ["Câmara"]


@pytest.mark.parametrize(
    ("flags", "files"),
    [([], ["fnaa-p-1.json"]), (["--include-private"], ["fnaa-p-1.json", "fnaa-p-2.json"])],
)
def test_an_export(fnaa, tmp_path, flags, files):
    folder = tmp_path / "out"
    fnaa("export", "--output", folder, "--format", "json", "--query", "related = fnaa:f:1", *flags)
    assert sorted(path.name for path in folder.iterdir()) == files
