"""A name with non-sorting words files without them, and is found with them."""

from tests.clients import ENTITIES, entries

SECULO = [{"value": "O Século jornal", "filesAs": "Século jornal"}]


def test_order_letter_and_search(registry, editor, visitor, fnaa):
    for name in ("Primeiro de Janeiro jornal", "Tribuna jornal", "Novidades jornal"):
        editor.create(name)
    identifier = editor.create("", authorizedFormsOfName=SECULO)
    filed = ["Novidades jornal", "Primeiro de Janeiro jornal", "O Século jornal", "Tribuna jornal"]
    assert visitor.names("name = jornal") == editor.names("jornal sortBy name") == filed
    assert visitor.names("name = jornal", maximumRecords=2) == filed[:2]
    assert visitor.names('name == "O Século jornal"') == ["O Século jornal"]
    assert "Século" in visitor.get("/browse", accept="html", letter="s").text
    assert fnaa("check").exit_code == fnaa("reindex").exit_code == fnaa("check").exit_code == 0

    # A form that was left from the old name no longer counts.
    editor.change(identifier, authorizedFormsOfName=[SECULO[0] | {"value": "Avante jornal"}])
    assert visitor.names("name = jornal")[0] == "Avante jornal"
    editor.change(identifier, authorizedFormsOfName=entries("Verdade jornal"))
    editor.delete(f"{ENTITIES}/{identifier}")
    assert visitor.names("name = jornal") == [*filed[:2], filed[3]]
    assert fnaa("check").exit_code == 0
