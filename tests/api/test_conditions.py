"""Entity tags and conditional requests."""

import pytest

from tests.clients import ENTITIES, entries, record

MESA, LINK = f"{ENTITIES}/fnaa:p:1", "relationships/fnaa:r:1"
IN_PORTUGUESE = {"Accept-Language": "pt"}


@pytest.fixture(autouse=True)
def link(editor):
    mesa = editor.create("Mesa", internalNotes=entries("Por confirmar"))
    return editor.relate(mesa, "isMemberOf", editor.create("Junta"))


def tag(client, address, **options):
    return client.get(address, **options).headers["ETag"]


def test_each_representation_has_its_own_tag(visitor, editor):
    readings = [
        (visitor, MESA, {"accept": "xml"}),
        (visitor, MESA, {}),
        (editor, MESA, {}),
        (visitor, MESA, {"accept": "rdf+xml"}),
        (visitor, MESA, {"format": "eac-cpf"}),
        (visitor, LINK, {"accept": "xml"}),
        (visitor, LINK, {}),
    ]
    tags = [tag(client, address, **options) for client, address, options in readings]
    for own, (client, address, options) in zip(tags, readings, strict=True):
        others = ", ".join([*(t for t in tags if t != own), '"1"'])
        client.get(address, 200, headers={"If-None-Match": others}, **options)
        for held in (own, f"W/{own}", f"{others}, {own}", "*"):
            kept = client.get(address, 304, headers={"If-None-Match": held}, **options)
            assert (kept.data, kept.headers["ETag"], "Accept" in kept.vary) == (b"", own, True)
    assert len({*tags, tag(visitor, LINK, headers=IN_PORTUGUESE)}) == len(readings) + 1


@pytest.mark.parametrize("address", [LINK, f"{MESA}?format=eac-cpf"])
def test_a_tag_follows_the_name_at_the_other_end(address, visitor, editor):
    held = {"If-None-Match": tag(visitor, address)}
    editor.change("fnaa:p:2", authorizedFormsOfName=entries("Conselho"))
    assert "Conselho" in visitor.get(address, headers=held).text


@pytest.mark.parametrize("address", [MESA, "/id/fnaa:p:1?format=ric-o", LINK, ENTITIES])
def test_no_shared_cache_keeps_an_editor_s_copy(address, visitor, editor):
    for client in (visitor, editor):
        response = client.get(address)
        assert {"Accept", "Authorization", "Cookie"} <= set(response.vary)
        assert ("Accept-Language" in response.vary) == (address == LINK)
        assert bool(response.cache_control.private) == (client is editor)
        assert bool(response.cache_control.no_cache) == (address != ENTITIES)


def test_if_match_takes_any_tag_of_the_revision(visitor, editor):
    ways = [
        lambda n: f'"{n}"',
        lambda n: f'W/"{n}"',
        lambda n: f'"0", "{n}"',
        lambda _: tag(visitor, MESA, accept="xml"),
        lambda _: "W/" + tag(editor, MESA),
        lambda _: tag(editor, MESA, format="marcxml"),
    ]
    for revision, way in enumerate(ways, 1):
        condition = {"If-Match": way(revision)}
        editor.get(MESA, headers=condition)
        editor.put(MESA, record(f"Mesa {revision}"), headers=condition)
        editor.put(MESA, record("Atrasada"), 412, headers=condition)
        editor.get(MESA, 412, headers=condition)
    editor.put(MESA, record("Outra"), 412, headers={"If-Match": '"70", "17-7"'})
    editor.get(MESA, headers={"If-Match": "*"})
    editor.put(MESA, record("Qualquer"), headers={"If-Match": "*"})
    editor.delete(LINK, headers={"If-Match": tag(editor, LINK, headers=IN_PORTUGUESE)})


def test_if_none_match_keeps_a_write_from_what_exists(editor, link):
    changed = record("Outra", authorityRecordIdentifier="fnaa:p:1")
    redirected = link | {"type": "isAssociatedWith"}
    writes = [
        *(("PUT", address, changed) for address in (MESA, ENTITIES, f"proposals/{MESA}")),
        *(("PUT", address, redirected) for address in (LINK, "relationships", f"proposals/{LINK}")),
        *(("DELETE", address, None) for address in (MESA, LINK, f"proposals/{MESA}")),
        *(("POST", f"{address}/revisions/1/revert", None) for address in (MESA, LINK)),
    ]
    before = editor.get("changes").json
    for method, address, body in writes:
        for held in ("*", tag(editor, LINK if "relationships" in address else MESA)):
            refusal = editor.send(method, address, body, 412, headers={"If-None-Match": held})
            assert "If-None-Match" in refusal.json["detail"]
    assert editor.get("changes").json == before
    editor.put(MESA, changed, headers={"If-None-Match": '"9"'})
    editor.post(ENTITIES, record("Nova"), 201, headers={"If-None-Match": "*"})


def test_a_condition_tells_nothing_of_a_private_record(editor, visitor, contributor):
    address = f"{ENTITIES}/{editor.create('Reservada', public=False)}"
    visitor.get(address, 404, headers={"If-None-Match": "*"})
    contributor.put(f"proposals/{address}", record("Outra"), 404, headers={"If-None-Match": "*"})


def test_an_sru_reply_is_private_when_it_may_hold_private_records(editor):
    replies = (editor.get(f"search?query=mesa{more}") for more in ("", "&x-include=private"))
    assert [bool(reply.cache_control.private) for reply in replies] == [False, True]
