"""An export with private records in it, loaded elsewhere, publishes none of them."""

import pytest

from fnaa.formats import readers
from fnaa.formats.writers import FORMATS
from fnaa.model.elements import name_of
from tests.clients import entries
from tests.imports import load_paths, results, source
from tests.standards import SCHEMAS, assert_valid

UNITS = "externalResources"
NOTE = {"value": "Sigilo da nota.", "type": "aviso à equipa"}
LOSSLESS = ["xml", "json", "csv", "tsv", "xlsx"]
MARC = [name for name in FORMATS if "marc" in name]
OF_ENTITIES = ["eac-cpf", "eac-cpf-2", "eac-cpf-3", "eag", *MARC]


@pytest.fixture
def export(admin, fnaa, tmp_path):
    """Each private name has the word Sigilo."""
    holding = {"holdingEntity": {"addresses": entries("Rua Um")}, "entityType": "corporateBody"}
    notes = {"internalNotes": [NOTE], "maintenanceNotes": entries("Revisto em Maio.")}
    body = admin.create("Arquivo Aberto", **holding, **notes)
    hidden_body = admin.create("Arquivo Sigilo", public=False, status="final", **holding)
    fonds = admin.create("Fundo Aberto", UNITS, **notes)
    series = admin.create("Série Aberta", UNITS)
    hidden_series = admin.create("Série Sigilo", UNITS, public=False)
    hidden_fonds = admin.create("Fundo Sigilo", UNITS, public=False)
    admin.relate(body, "isSubordinateOf", hidden_body)
    admin.relate(hidden_body, "isCreatorOf", fonds)
    admin.relate(body, "isCreatorOf", hidden_fonds)
    admin.relate(hidden_series, "isPartOfResource", fonds)
    admin.relate(series, "isPartOfResource", fonds)

    def run(name, *options):
        assert fnaa("export", "--format", name, "--output", tmp_path, *options).exit_code == 0
        return sorted(tmp_path.glob("*.*"))

    return run


def everything(client, **options):
    pages = (client.get(path, **options) for path in ("records", "relationships"))
    return [found for page in pages for found in page.json["records"]]


@pytest.mark.parametrize("name", [*LOSSLESS, *OF_ENTITIES, "ead"])
def test_a_visitor_sees_nothing_private(export, name, app, second_registry, visitor, admin):
    files = export(name, "--include-private")
    app.extensions["fnaa"] = second_registry
    assert set(results(load_paths(second_registry, *files))) == {"created"}
    assert "Aberto" in str(everything(visitor))
    assert "Sigilo" not in str(everything(visitor))
    loaded = everything(admin, **{"x-include": "private"})
    assert ("Série Sigilo" if name == "ead" else "Arquivo Sigilo") in str(loaded)
    assert (NOTE["value"] in str(loaded)) == (name not in ("eac-cpf", "eag"))
    if name != "ead":
        [link] = [found for found in loaded if found.get("type") == "isSubordinateOf"]
        assert (link["domain"], link["range"]) == ("fnaa:p:1", "fnaa:p:2")


@pytest.mark.parametrize("name", [*OF_ENTITIES, "ead"])
def test_each_file_is_valid_and_safe_by_itself(export, name, shared):
    for file in export(name, "--include-private"):
        if name in SCHEMAS:
            assert_valid(shared, name, file.read_bytes())
        for record in readers.read(source(file.read_bytes())):
            document, notes = record.document, record.document.pop("internalNotes", None)
            is_private = "Sigilo" in name_of(document)
            assert document.get("publicEntity") is (False if is_private else None)
            assert is_private or "Sigilo" not in str(record)
            if is_private and name.startswith("eac-cpf"):
                assert (document["status"], "maintenanceNotes" in document) == ("final", False)
            if name_of(document).endswith("Aberto") and name in ("ead", "eac-cpf-2", "eac-cpf-3"):
                assert NOTE in notes
            if not is_private and name in MARC:
                assert notes == entries(NOTE["value"])
                assert document["maintenanceNotes"] == entries("Revisto em Maio.")


def test_formats_with_no_mark_leave_internal_notes_out(export):
    for name in FORMATS.keys() - {*LOSSLESS, "eac-cpf-2", "eac-cpf-3", "ead", *MARC}:
        assert not [f for f in export(name, "--include-private") if b"da nota" in f.read_bytes()]
