"""The change feed of one institution, or of some records."""

from tests.clients import ENTITIES, entries

LINK = "isAssociatedWith"


def heard(client, cursor=0, **narrowing):
    """Whether each subject is there, as a mirror would have it."""
    page = client.get("changes", cursor=cursor, **narrowing).json
    assert page["total"] == len(page["records"])
    return {change["identifier"]: not change["deleted"] for change in page["records"]}


def latest(admin):
    return admin.get("changes").json["cursor"]


def test_it_has_the_records_and_the_relationships_that_touch_them(braga, faro, visitor):
    own, secret = braga.editor.create("Bento"), braga.editor.create("Segredo", public=False)
    one, two = faro.editor.create("Filipa"), faro.editor.create("Fausto")
    across = faro.editor.relate(one, LINK, own)["identifier"]
    hidden = braga.editor.relate(secret, LINK, own)["identifier"]
    within = faro.editor.relate(one, LINK, two)["identifier"]
    for client in (visitor, faro.editor):
        assert [*heard(client, maintainer=braga.identifier)] == [own, across]
        assert [*heard(client, record=own)] == [own, across]
        assert heard(client, record=secret) == {}
    assert [*heard(braga.editor, maintainer=braga.identifier)] == [own, secret, across, hidden]
    assert [*heard(visitor, record=[own, two])] == [own, two, across, within]
    assert [*heard(visitor, record=own, maintainer=faro.identifier)] == [across]
    for name in ("record", "maintainer"):
        assert name in visitor.get("changes", 400, **{name: "Braga"}).text


def test_a_record_moves_from_one_mirror_to_the_other(braga, faro, admin, visitor):
    moved = braga.editor.create("Bento")
    link = admin.relate(moved, LINK, admin.create("Outro"))["identifier"]
    cursor = latest(admin)
    admin.change(moved, maintainer=faro.identifier)
    assert heard(visitor, cursor, maintainer=braga.identifier) == {moved: False, link: False}
    assert heard(visitor, cursor, maintainer=faro.identifier) == {moved: True, link: True}
    cursor = latest(admin)
    admin.change(moved, history=entries("Mudou."))
    assert heard(visitor, cursor, maintainer=braga.identifier) == {}


def test_only_those_who_saw_a_private_record_hear_that_it_left(braga, faro, admin, visitor):
    secret = braga.editor.create("Segredo", public=False)
    cursor = latest(admin)
    admin.change(secret, maintainer=faro.identifier)
    assert heard(braga.editor, cursor) == {secret: False}
    assert heard(braga.editor, cursor, maintainer=braga.identifier) == {secret: False}
    admin.change(secret, publicEntity=True)
    assert heard(visitor, maintainer=braga.identifier) == {}


def test_the_public_is_not_told_where_a_withdrawn_record_went(braga, faro, admin, visitor):
    withdrawn = braga.editor.create("Bento")
    admin.change(withdrawn, publicEntity=False)
    admin.change(withdrawn, maintainer=faro.identifier)
    assert heard(visitor, maintainer=braga.identifier) == {withdrawn: False}
    assert heard(visitor, maintainer=faro.identifier) == {}


def test_records_come_with_a_merge_and_leave_with_its_undoing(braga, faro, admin, visitor):
    moved = faro.editor.create("Filipa")
    admin.post(f"{ENTITIES}/{braga.identifier}/merge", {"duplicate": faro.identifier})
    for institution in (braga, faro):
        assert heard(visitor, maintainer=institution.identifier) == {moved: True}
    cursor = latest(admin)
    admin.post(f"{ENTITIES}/{faro.identifier}/unmerge")
    assert heard(visitor, cursor, maintainer=braga.identifier) == {moved: False}
    assert heard(visitor, cursor, maintainer=faro.identifier) == {moved: True}
