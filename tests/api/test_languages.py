"""Refusals, reports and reasons are in English, unless `Accept-Language` prefers Portuguese."""

import orjson
import pytest

from fnaa.messages import Message
from fnaa.store import imports, sql
from tests.clients import ENTITIES, record, xml
from tests.portal.surfing import Surfer

PT = {"Accept-Language": "pt-PT, en;q=0.5"}
NAMELESS = b'[{"history": [{"value": "Sem nome"}], "entityType": "person"}]'
ODD = orjson.dumps([record("Mesa", entityType="person", status="pronto")])


def test_a_refusal(editor):
    english = editor.get(f"{ENTITIES}/fnaa:p:7", 404)
    assert english.json["detail"] == "There is no record fnaa:p:7."
    assert "Accept-Language" in english.headers["Vary"]
    assert (
        editor.get(f"{ENTITIES}/fnaa:p:7", 404, headers={"Accept-Language": "de"}).json
        == english.json
    )
    in_xml = xml(editor.get(f"{ENTITIES}/fnaa:p:7", 404, accept="xml", headers=PT))
    assert in_xml.findtext("{*}detail") == "Não existe o registo fnaa:p:7."


def test_each_fault_of_a_body(editor):
    body = record("Mesa", datesOfExistence=[{"value": "1", "from": "1900", "to": "1800"}])
    problem = editor.post(ENTITIES, body, 422, headers=PT).json
    said = "o fim (1800-12-31) é anterior ao início (1900-01-01)"
    assert said in problem["errors"][0]["message"]
    assert problem["detail"].startswith("datesOfExistence[0]: ")
    assert said in problem["detail"]


@pytest.mark.parametrize(
    ("path", "query", "said"),
    [
        ("records", {"maximumRecords": "x"}, "maximumRecords: Não é um número inteiro válido."),
        ("records", {"startRecord": "0"}, "startRecord: Tem de estar entre 1 e 1000000000000."),
        ("records", {"query": 'name = "a'}, "Erro de sintaxe na consulta: há aspas por fechar"),
        (f"{ENTITIES}/match", {}, "name: Falta um campo obrigatório."),
    ],
)
def test_what_libraries_refuse(visitor, path, query, said):
    assert visitor.get(path, 400, headers=PT, **query).json["detail"] == said


def test_match_reasons(editor):
    editor.create("Mesa da Consciência")

    def reasons(**options):
        reply = editor.get(f"{ENTITIES}/match", name="Mesa da Consciência", **options)
        assert "Accept-Language" in reply.headers["Vary"]
        return reply.json["candidates"][0]["reasons"]

    assert (reasons(), reasons(headers=PT)) == (["same name"], ["mesmo nome"])


def test_one_report_is_read_in_each_reader_s_language(app, editor):
    editor.post("imports", ODD, 202, name="a.json", headers=PT)
    english = "status: expected one of draft, final, revised, not 'pronto'; left out"
    portuguese = (
        "status: esperava-se um destes valores: draft, final, revised; "
        "e não 'pronto'; ficou de fora"
    )
    assert editor.get("imports/1/items").json["records"][0]["warnings"] == [english]
    assert editor.get("imports/1/items", headers=PT).json["records"][0]["warnings"] == [portuguese]
    assert portuguese in editor.get("imports/1/items", accept="xml", headers=PT).text
    assert portuguese in Surfer(app, "editor", "pt-PT").open("/imports/1").text


def test_a_failure_and_a_report_stored_as_plain_text(registry, editor):
    editor.post("imports", NAMELESS, 202, name="a.json")

    def failure(text):
        with registry.database.writing() as connection:
            imports.change(connection, 1, failure=text)
        return editor.get("imports/1", headers=PT).json["failure"]

    assert failure(Message("There is no such record.")) == "Não existe esse registo."
    assert failure("It {broke}.") == "It {broke}."


def test_erasure_reaches_the_values_in_a_stored_message(registry, editor, admin):
    identifier = editor.create("Zebedeu Xavier Quental")
    # The English shows only the first 40 characters of the value.
    status = f"{'pronto ' * 6}Zebedeu Xavier Quental"
    editor.post("imports", orjson.dumps([record("Mesa", entityType="person", status=status)]))
    editor.delete(f"{ENTITIES}/{identifier}")
    admin.delete(f"recycleBin/{identifier}")
    with registry.database.reading() as connection:
        assert "Zebedeu" not in sql.scalar(connection, "SELECT item FROM import_items")
    assert "ficou de fora" in editor.get("imports/1/items", headers=PT).text
