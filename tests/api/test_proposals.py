import email
import email.policy
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest
from aiosmtpd.controller import Controller

from fnaa.model.kinds import KINDS
from fnaa.registry import Registry
from tests import running
from tests.clients import ENTITIES, Client, entries, record, xml

NEW = f"proposals/{ENTITIES}"


@pytest.fixture
def stored(editor):
    return editor.read(editor.create("Casa Pia", history="Fundada.", places="Lisboa"))


def propose(client, document, **changes):
    return client.put(NEW, document | changes, 201).headers["Location"]


@pytest.mark.parametrize("kind", KINDS)
def test_tables_12_and_13(kind, contributor, reviewer, visitor):
    names = "<authorizedFormsOfName><entry><value>{}</value></entry></authorizedFormsOfName>"
    body = f"<{kind}><publicEntity>true</publicEntity>{names.format('Primeiro')}</{kind}>"
    proposed = contributor.post(f"proposals/{kind}", body, 201, accept="xml", note="Falta este")
    assert (xml(proposed).findtext("state"), visitor.names()) == ("submitted", [])
    identifier = reviewer.post(proposed.headers["Location"] + "/accept").json["record"]

    changed = visitor.get(f"{kind}/{identifier}", accept="xml").text.replace("Primeiro", "Segundo")
    change = contributor.put(f"proposals/{kind}", changed, 201).headers["Location"]
    amended = changed.partition("?>")[2].replace("Segundo", "Terceiro")
    reviewer.post(f"{change}/accept", f"<accept><amended>{amended}</amended></accept>")
    assert visitor.names() == ["Terceiro"]
    first = visitor.get(f"{kind}/{identifier}/revisions/1").json
    assert (first["author"], first["reviewer"], first["note"]) == (
        "contributor",
        "reviewer",
        "Falta este",
    )

    removal = contributor.delete(f"proposals/{kind}/{identifier}", 201).headers["Location"]
    reviewer.post(f"{removal}/accept")
    visitor.get(f"{kind}/{identifier}", 410)


def test_relationships_are_proposed_and_checked_again_when_accepted(contributor, reviewer, editor):
    first, second = editor.create("A"), editor.create("B")
    link = {"type": "isSubordinateOf", "domain": first, "range": second}
    contributor.post(
        "proposals/relationships", link | {"range": editor.create("C", public=False)}, 422
    )
    forth, back = (
        contributor.post("proposals/relationships", body, 201).headers["Location"]
        for body in (link, link | {"domain": second, "range": first})
    )
    address = f"relationships/{reviewer.post(f'{forth}/accept').json['record']}"
    reviewer.post(f"{back}/accept", status=422)
    change = contributor.put(
        "proposals/relationships",
        contributor.get(address).json | {"attributes": {"dates": "1800"}},
        201,
    )
    editor.put(address, link | {"attributes": {"description": "Tutela"}})
    reviewer.post(change.headers["Location"] + "/accept")
    assert editor.get(address).json["attributes"] == {"dates": "1800", "description": "Tutela"}
    assert reviewer.get("proposals", record=first).json["total"] == 3


def test_a_proposal_is_validated_like_an_edit(contributor, stored):
    contributor.post(NEW, record("X", datesOfExistence="1900-1800"), 422)
    contributor.put(NEW, stored, 422)
    contributor.put(NEW, stored | {"revision": 7, "places": []}, 409)
    assert contributor.get("proposals").json["total"] == 0


def test_return_amend_and_accept(contributor, reviewer, admin, stored):
    address = propose(contributor, stored, places=entries("Lixboa"))
    assert reviewer.post(f"{address}/take").json["state"] == "underReview"
    admin.post(f"{address}/accept", status=409)
    reviewer.post(f"{address}/return", status=422)
    reviewer.post(f"{address}/return", {"note": "Grafia?"})
    reviewer.post(f"{address}/accept", status=409)
    reviewer.post(f"{address}/resubmit", status=403)
    contributor.post(f"{address}/comments", {"note": "Vou corrigir"}, 201)
    contributor.post(f"{address}/resubmit", {"amended": stored | {"places": entries("Belém")}})
    reviewer.post(f"{address}/accept", {"revision": 1}, 409)
    accepted = reviewer.post(f"{address}/accept", {"revision": 2}).json
    assert accepted["differences"] == [
        {"element": "places", "before": entries("Lisboa"), "after": entries("Belém")}
    ]
    assert [event["state"] for event in accepted["trail"]] == [
        "submitted",
        "underReview",
        "returned",
        "returned",
        "submitted",
        "accepted",
    ]
    for action in ("accept", "reject", "return"):
        reviewer.post(f"{address}/{action}", {"note": "Tarde"}, 409)
    contributor.post(f"{address}/withdraw", status=409)


def test_chosen_elements(contributor, reviewer, stored):
    address = propose(contributor, stored, places=entries("Porto"), history=[], status="final")
    reviewer.post(f"{address}/accept", {"elements": ["mandates"]}, 422)
    reviewer.post(f"{address}/accept", {"elements": ["history", "status"]})
    now = reviewer.read("fnaa:p:1")
    assert (now["places"], now.get("history"), now["status"]) == (entries("Lisboa"), None, "final")


def test_merging_and_resolving(contributor, reviewer, editor, stored):
    editor.change("fnaa:p:1", places=entries("Lisboa", "Belém"), history=entries("Nossa."))
    address = propose(
        contributor, stored, places=entries("Lisboa", "Xabregas"), history=entries("Vossa.")
    )
    conflict = {
        "element": "history",
        "base": entries("Fundada."),
        "current": entries("Nossa."),
        "proposed": entries("Vossa."),
    }
    assert reviewer.post(f"{address}/accept", status=409).json["conflicts"] == [conflict]
    assert reviewer.get(address).json["conflicts"] == [conflict]
    reviewer.post(f"{address}/accept", {"resolutions": {"history": "proposed"}})
    now = editor.read("fnaa:p:1")
    assert (now["places"], now["history"]) == (
        entries("Lisboa", "Belém", "Xabregas"),
        entries("Vossa."),
    )


def test_a_removal_conflicts_with_a_later_edit(contributor, reviewer, editor, stored):
    address = contributor.delete(f"{NEW}/fnaa:p:1", 201).headers["Location"]
    editor.change("fnaa:p:1", status="final")
    reviewer.post(f"{address}/accept", status=409)
    reviewer.post(f"{address}/accept", {"resolutions": {"status": "proposed"}})
    assert editor.names() == []


def test_who_sees_and_decides(app, admin, contributor, reviewer, editor, stored):
    admin.put("users/reader", {"permissions": ["functions.decide"]})
    theirs = propose(contributor, stored, status="final")
    function = editor.post("proposals/functions", record("Licenciar"), 201).headers["Location"]
    own = propose(reviewer, stored, status="draft")
    totals = [
        c.get("proposals").json["total"] for c in (contributor, Client(app, "reader"), reviewer)
    ]
    assert totals == [1, 1, 3]
    contributor.get(function, 404)
    Client(app, "reader").post(f"{theirs}/accept", status=404)
    reviewer.post(f"{own}/accept", status=403)
    reviewer.post(f"{own}/withdraw")
    admin.post(propose(admin, stored, places=[]) + "/accept")
    for wanted, total in [
        ({"state": "submitted"}, 2),
        ({"kind": "functions"}, 1),
        ({"author": "reviewer"}, 1),
    ]:
        assert reviewer.get("proposals", **wanted).json["total"] == total

    editor.change("fnaa:p:1", status="revised", history=entries("Segredo"), publicEntity=False)
    assert not any(word in contributor.get(theirs).text for word in ("revised", "Segredo"))


def test_two_stages(app, settings, contributor, reviewer, admin, stored):
    app.extensions["fnaa"] = Registry(replace(settings, two_stage_review=True))
    address = propose(contributor, stored, status="final", places=[])
    appraised = reviewer.post(f"{address}/accept", {"elements": ["status"]}).json
    assert (appraised["state"], reviewer.read("fnaa:p:1")) == ("underReview", stored)
    reviewer.post(f"{address}/accept", status=403)
    assert admin.post(f"{address}/accept").json["state"] == "accepted"
    latest = admin.get(f"{ENTITIES}/fnaa:p:1/revisions/2").json
    assert (latest["reviewer"], [d["element"] for d in latest["differences"]]) == (
        "reviewer, admin",
        ["status"],
    )


def race(count, action):
    with ThreadPoolExecutor(count) as pool:
        return sorted(response.status_code for response in pool.map(action, range(count)))


def test_racing_reviewers_decide_once(app, contributor):
    address = contributor.post(NEW, record("Uma só"), 201).headers["Location"]
    accept = lambda n: Client(app, ("reviewer", "admin")[n % 2]).send("POST", f"{address}/accept")  # noqa: E731
    assert race(8, accept) == [200] + [409] * 7
    assert contributor.names() == ["Uma só"]


def test_racing_edits_lose_nothing(app, editor, stored):
    def edit(body):
        return lambda n: Client(app, "editor").send(
            "PUT", ENTITIES, body | {"places": entries(f"{n} {body['revision']}")}
        )

    assert race(8, edit(stored)) == [200] + [409] * 7
    assert race(8, edit(stored | {"revision": None})) == [200] * 8
    assert editor.get(f"{ENTITIES}/fnaa:p:1/revisions").json["total"] == 10


class Inbox(list):
    async def handle_DATA(self, server, session, envelope):
        self.append(email.message_from_bytes(envelope.content, policy=email.policy.default))
        return "250 OK"


def test_mail_goes_out_and_its_failure_loses_nothing(
    app, settings, contributor, reviewer, visitor, stored
):
    port, inbox = running.free_port(), Inbox()
    mailing = replace(settings, smtp_host="127.0.0.1", smtp_port=port, base_url="http://localhost")
    registry = app.extensions["fnaa"] = Registry(mailing)
    address = propose(contributor, stored, status="final")
    registry.mailer.deliver()  # Nothing listens yet.
    reviewer.post(f"{address}/accept", {"note": "Obrigado\r\nBcc: x@example.org"})
    registry.mailer.deliver()
    assert visitor.read("fnaa:p:1")["status"] == "final"

    (smtp := Controller(inbox, hostname="127.0.0.1", port=port)).start()
    try:
        with registry.database.writing() as connection:
            connection.exec_driver_sql("UPDATE outbox SET due = ''")
        visitor.post("passwordResets", {"name": "nobody"}, 204)
        with running.server(mailing):
            visitor.post("passwordResets", {"name": "READER@example.org"}, 204)
            running.wait_until(lambda: len(inbox) == 4)
    finally:
        smtp.stop()
    by_user = {message["To"].partition("@")[0]: message for message in inbox}
    assert sorted(by_user) == ["admin", "contributor", "reader", "reviewer"]
    assert "accepted" in by_user["contributor"]["Subject"]
    code = by_user["reader"].get_content().partition("token=")[2].split()[0]
    visitor.put("passwordResets", {"token": code, "password": "outra frase comprida"}, 204)
    visitor.put("passwordResets", {"token": code, "password": "mais uma frase comprida"}, 422)
    Client(app, "reader", "outra frase comprida").get("account")
