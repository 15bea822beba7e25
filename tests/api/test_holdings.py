"""Finding aids, preserved packages and CLAV's functions, from import to reports."""

import csv
import dataclasses
from collections import Counter

import pytest

from tests.clients import ENTITIES, entries, record, xml
from tests.holdings import CLAV, FILE, NOTARY, PACKAGE, creator, ead, mets, unit
from tests.imports import eac, load, load_paths, results
from tests.portal.surfing import Surfer
from tests.standards import assert_valid

UNITS = "externalResources"
ARCHIVE = record(
    "Arquivo Distrital de Braga", holdingEntity={"institutionCodes": entries("PT-ADB")}
)


@pytest.fixture
def settings(settings):
    return dataclasses.replace(settings, preservation_url="https://example.org/{package}/{path}")


def outline(client, kind=UNITS, identifier=None):
    page = client.get(f"{kind}/{identifier}/tree" if identifier else f"{kind}/tree").json
    return [
        (one["name"], outline(client, kind, one["id"])) if one["parts"] else one["name"]
        for one in page["records"]
    ]


def facts(client, *types):
    found = client.get("relationships", maximumRecords=1000).json["records"]
    return sorted(
        (
            r["domainName"] + "?" * ("domain" not in r),
            r["type"],
            r["rangeName"] + "?" * ("range" not in r),
        )
        for r in found
        if r["type"] in types
    )


TREE = [
    ("Cartório de Bento Vaz", [("Notas para escrituras", ["Livro 2", "Livro 1"]), "Testamentos"])
]


def test_a_tree_keeps_its_order_and_infers_from_below(registry, visitor, editor):
    load(registry, NOTARY)
    assert set(results(load(registry, NOTARY))) == {"unchanged"}
    assert outline(visitor) == TREE
    assert visitor.get(f"{UNITS}/fnaa:e:1/tree").json["inferred"] == {
        "dates": {"earliest": "1701-01-01", "latest": "1730-12-31"},
        "extent": ["3 livros", "0.5 m.l."],
    }
    leaf = visitor.get(f"{UNITS}/fnaa:e:4/tree").json
    assert [one["id"] for one in leaf["ancestors"]] == ["fnaa:e:1", "fnaa:e:2"]
    editor.change("fnaa:e:2", UNITS, publicEntity=False)
    assert visitor.get(f"{UNITS}/fnaa:e:1/tree").json["inferred"]["extent"] == ["0.5 m.l."]
    assert visitor.get(f"{UNITS}/fnaa:e:4/tree").json["ancestors"] == []


def test_depth_then_the_rest(registry, visitor, fnaa, tmp_path):
    (file := tmp_path / "fundo.xml").write_text(NOTARY)
    assert "2 units below the depth" in fnaa("import", file, "--depth", 2).output
    assert outline(visitor) == [(TREE[0][0], ["Notas para escrituras", "Testamentos"])]
    assert Counter(results(load(registry, NOTARY))) == {"unchanged": 3, "created": 2}
    assert outline(visitor) == TREE


def test_a_changed_finding_aid_moves_its_units(registry, visitor):
    a, b = (unit(title, attributes=f'id="{title}"') for title in "AB")
    load(registry, ead("F", a, b))
    load(registry, ead("F", b, a))
    assert outline(visitor) == [("F", ["B", "A"])]
    load(registry, ead("F", unit("B", a, attributes='id="B"')))
    assert outline(visitor) == [("F", [("B", ["A"])])]


def test_a_tree_deeper_than_the_stack(registry, visitor):
    nested = ""
    for depth in range(1100):
        nested = unit(f"Nível {depth}", nested, dates="1800" * (not depth))
    assert set(results(load(registry, ead("Fundo", nested)))) == {"created"}
    assert len(visitor.get(f"{UNITS}/fnaa:e:1101/tree").json["ancestors"]) == 1100
    assert visitor.get(f"{UNITS}/fnaa:e:1/tree").json["inferred"]["dates"]["latest"] == "1800-12-31"
    assert visitor.get(f"{UNITS}/fnaa:e:1", format="ead").text.count("<c ") == 1100


@pytest.mark.parametrize("step", [1, -1])
@pytest.mark.parametrize(
    ("identifier", "name", "joined"),
    [("PT-NOT-0007", "O tabelião", True), ("7", "Bento Vaz", True), ("7", "Rui Pina", False)],
)
def test_creators_join_whichever_comes_first(registry, visitor, step, identifier, name, joined):
    for file in [
        ead("F", more=creator(name, identifier), eadid='</eadid><eadid mainagencycode="B">'),
        eac(identifier, "Vaz, Bento"),
    ][::step]:
        load(registry, file.replace("<eadid></eadid>", ""))
    assert facts(visitor, "isCreatorOf") == [
        ("Vaz, Bento" if joined else f"{name}?", "isCreatorOf", "F")
    ]


def test_a_name_alone_needs_a_sure_match_or_an_editor(app, registry, editor, contributor):
    load(registry, [record("Pina, Rui de"), record("Silva, João"), record("Silva, João"), ARCHIVE])
    parts = [unit(f"Livro {n}", more=creator("João Silva")) for n in (1, 2)]
    load(registry, ead("F", *parts, more=creator("Rui de Pina")))
    assert [fact[0] for fact in facts(editor, "isCreatorOf")] == [
        *["João Silva?"] * 2,
        "Pina, Rui de",
    ]
    [waiting] = contributor.get("namedEnds").json["records"]
    assert (waiting["uses"], waiting["candidates"]) == (2, ["fnaa:p:2", "fnaa:p:3"])
    assert "João Silva" in Surfer(app, "contributor").open(waiting["proposeUrl"]).response.text
    address = f"relationships/{waiting['relationship']}/resolve"
    editor.post(address, {"record": "fnaa:e:1"}, 422)
    Surfer(app, "editor").open("/admin/names").submit(record="fnaa:p:3")
    assert editor.get("relationships", record="fnaa:p:3").json["total"] == 2
    editor.post(address, {"record": "fnaa:p:2"}, 409)


def test_quality_flags_levels_and_dates(app, registry, editor):
    parts = [
        unit("Secção", level="otherlevel", attributes='otherlevel="SC"', dates="1750"),
        unit("Tardio", dates="1790-1801"),
        unit("Certo", dates="desde 1750"),
    ]
    load(registry, ead("Série", *parts, level="series", dates="1700-1800"))
    assert [
        [warning["code"] for warning in editor.get(f"{UNITS}/fnaa:e:{n}/quality").json["warnings"]]
        for n in range(1, 5)
    ] == [[], ["impossibleLevel"], ["datesOutsideParent"], []]
    listed = Surfer(app, "editor").open("/admin/quality").page.xpath("//ul[@class='listing']/li/a")
    assert [link.text for link in listed] == ["Secção", "Tardio"]


def test_export_comes_back_as_the_same_tree(
    registry, second_registry, visitor, app, fnaa, tmp_path
):
    load(registry, ARCHIVE, eac("PT-NOT-0007", "Vaz, Bento"), NOTARY)
    assert fnaa("export", "--format", "ead", "--output", tmp_path).exit_code == 0
    assert [file.name for file in tmp_path.iterdir()] == ["fnaa-e-1.xml"]
    assert set(results(load_paths(registry, tmp_path))) == {"unchanged"}
    hit = xml(
        visitor.get("search", query="name = bento and kind = externalResources", recordSchema="ead")
    )
    assert hit.findtext(".//{*}origination/{*}corpname") == "Vaz, Bento"
    load_paths(second_registry, tmp_path)
    app.extensions["fnaa"] = second_registry
    assert outline(visitor) == TREE


def test_awkward_units_export_as_valid_ead(shared, editor):
    links = [
        "https://example.org:8/a b?c=d#e",
        "50% [sic]",
        "a:b:c#d#e",
        "http://[x",
        "1:2",
        "http://a:b/",
    ]
    awkward = {
        "levelOfDescription": "Unidade de instalação ‹新›",
        "dates": entries("desde 1900", "há muito", "3000"),
        "links": entries(*links),
        "description": [{"value": "<a>\n\n&", "type": t} for t in ("physloc", "odd", "<")],
        "indexTerms": [{"value": "x", "type": "<"}],
    }
    top, part = (editor.create("A & B", UNITS, **more) for more in ({"public": False}, awkward))
    editor.relate(part, "isPartOfResource", top)
    for identifier in (top, part):
        assert_valid(shared, "ead", editor.get(f"{UNITS}/{identifier}", format="ead").data)


def test_reports(app, registry, visitor):
    load(registry, ARCHIVE, eac("PT-NOT-0007", "=Vaz, Bento"), NOTARY)

    def table(name, **subject):
        text = visitor.get(f"reports/{name}", format="csv", **subject).text
        return list(csv.DictReader(text.removeprefix("\ufeff").splitlines()))

    [fonds] = table("guide", record="fnaa:p:1")
    assert [fonds[name] for name in ("dates", "extent", "inferred", "creators")] == [
        *("1701 – 1730", "3 livros; 0.5 m.l.", "dates; extent", "'=Vaz, Bento")
    ]
    inventory = table("inventory", record="fnaa:e:1")
    assert [(row["depth"], row["title"][:7]) for row in inventory] == list(
        zip("01221", ["Cartóri", "Notas p", "Livro 2", "Livro 1", "Testame"], strict=True)
    )
    assert table("producers") == table("producers", record="fnaa:p:1")
    assert [row["holdings"] for row in table("producers")] == ["Cartório de Bento Vaz"]
    assert table("producers", record="fnaa:p:2") == []
    assert "1701 – 1730 inferred" in Surfer(app).open("/reports/guide?record=fnaa:p:1").text
    visitor.get("reports/guide", 422)


def test_packages_sit_under_their_levels(app, registry, visitor):
    load(registry, ARCHIVE, record("Casa Pia de Lisboa"))
    load(registry, ead("Fundo da Casa Pia", more="<unitid>PT/ADB/CP</unitid>"))
    files = [
        mets("<c1>PT_ADB</c1><c2>CP</c2><c3/><c5>FOT</c5><c7>4</c7>"),
        mets("<serie>FOT</serie><fundo>CP</fundo><codearq>PT_ADB</codearq>", FILE),
        mets("<c1>PT_ADB</c1><c2>Outro</c2>", PACKAGE.replace("9", "1")),
    ]
    load(registry, *files)
    assert set(results(load(registry, *files))) == {"unchanged"}
    package = ("fotos", ["Retrato de grupo"])
    assert outline(visitor) == [
        ("Fundo da Casa Pia", [("FOT", [("4", [package]), package])]),
        ("Outro", [package]),
    ]
    assert facts(visitor, "isHolderOf") == [("Arquivo Distrital de Braga", "isHolderOf", "Outro")]
    assert facts(visitor, "isCreatorOf")[0][0] == "Casa Pia de Lisboa"
    assert visitor.names(f"identifier = {PACKAGE}") == ["fotos"]
    found = visitor.get(UNITS, q=f"foto 1.tif {PACKAGE}").json["records"][0]
    assert found["description"] == [{"value": "Domínio público", "type": "rights"}]
    page = Surfer(app).open(f"/id/{found['authorityRecordIdentifier']}").page
    assert f"https://example.org/{PACKAGE}/objects/foto%201.tif" in page.xpath("//a/@href")
    assert "not a package" in load(registry, mets(uuid="x"))[0].reason


def test_clav(registry, visitor):
    assert "refused" not in results(load(registry, *CLAV, dry_run=True))
    outcomes = load(registry, *CLAV)
    assert [text for o in outcomes for text in (*o.warnings, o.reason) if text] == [
        'The row is empty: its fields are blank or "NaT".',
        "The acronym MJ is repeated; references go to the other.",
        "Participants with no role: AP.",
        "The isRegulatedBy relation with Lei_9_1900 keeps only the name: there is no such record.",
        "There is no record 9 for these indexTerms.",
    ]
    assert set(results(load(registry, *CLAV))) == {"unchanged", "skipped"}
    process = "Produção de atos legislativos"
    assert outline(visitor, "functions") == [
        ("ORDENAMENTO", [("Elaboração de diplomas", [process, "Publicação"])])
    ]
    [found] = visitor.get("functions", query="sitio and identifier = 100.10.001").json["records"]
    assert [(entry["value"], entry.get("note")) for entry in found["appraisal"]] == [
        ("5 anos", None),
        ("Data de cessação da vigência", None),
        ("Conservação (C)", "Critério legal: Art.º 1.º"),
    ]
    assert facts(visitor, "performs", "isMemberOf", "isSuccessorOfFunction", "isRegulatedBy") == [
        ("Administração Pública", "performs", process),
        ("Ministério da Justiça", "isMemberOf", "Administração Pública"),
        ("Ministério da Justiça", "performs", process),
        (process, "isRegulatedBy", "Decreto-Lei 4/2015"),
        (process, "isRegulatedBy", "Lei_9_1900?"),
        ("Publicação", "isSuccessorOfFunction", process),
    ]
    roles = visitor.get("relationships", type="participatesIn").json["records"]
    assert [link["attributes"] for link in roles] == [{"role": "Iniciar"}, {}]
    assert visitor.names("identifier = 07", ENTITIES) == ["Ministério da Justiça"]


def test_clav_s_files_may_come_one_by_one(registry, visitor):
    for file in CLAV:
        load(registry, file)
    named = visitor.get("relationships").json["records"]
    assert [r["rangeName"] for r in named if not {"domain", "range"} <= r.keys()] == ["Lei_9_1900"]


def test_a_finding_aid_can_be_proposed_and_undone(contributor, reviewer, editor):
    editor.post(ENTITIES, ARCHIVE)
    contributor.post("imports", NOTARY, name="a.xml", task="propose")
    reviewer.post("imports/1/accept")
    assert outline(editor) == TREE
    assert facts(editor, "isHolderOf")[0][0] == "Arquivo Distrital de Braga"
    editor.post("imports", ead("Outro", unit("A", unit("B")), eadid="2"), task="load", depth=2)
    assert outline(editor) == [*TREE, ("Outro", ["A"])]
    editor.post("imports/2/undo")
    assert outline(editor) == TREE
