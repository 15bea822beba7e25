"""From a record to asking to join and back, and managing an institution's people."""

from dataclasses import replace
from urllib.parse import quote, urlsplit

import pytest
import requests

from fnaa.registry import Registry
from fnaa.registry.permissions import ALL, INSTITUTION_EDITORS, INSTITUTION_MANAGERS
from tests.clients import Client
from tests.databases import PASSWORD
from tests.institutions import member
from tests.portal.surfing import Surfer
from tests.portal.test_openid import claims as claims
from tests.portal.test_openid import replies as replies


@pytest.fixture
def settings(settings):
    return replace(settings, smtp_host="127.0.0.1", base_url="http://localhost")


def follow(surfer, text):
    return surfer.open(surfer.page.xpath("//main//a[normalize-space()=$t]/@href", t=text)[0])


def values(surfer, name):
    return surfer.page.xpath("//*[@name=$n]/@value", n=name)


def heading(surfer):
    return surfer.page.findtext(".//h1")


def last_mail(registry):
    with registry.database.reading() as connection:
        return connection.exec_driver_sql("SELECT text FROM outbox ORDER BY id DESC").first()[0]


def test_from_a_record_and_back_without_javascript(app, registry, admin, braga):
    admin.create("Braga, Teófilo", entityType="person")
    own = braga.editor.create("Mesa")
    nova = follow(follow(Surfer(app).open(f"/id/{own}"), "Propose a change"), "Register")
    nova.submit(name="nova", email="nova@example.org", password=PASSWORD)
    assert heading(nova) == "Join an institution"
    nova.open(f"{nova.address}&q=braga")
    assert values(nova, "institution") == [braga.identifier, "fnaa:p:2"]
    nova.submit(institution=braga.identifier, note="<b>Sou eu</b>")
    assert heading(nova) == "Mesa"
    assert "waiting for a decision" in nova.text
    assert "Awaiting a decision" in nova.open(f"/id/{own}/edit").text
    assert "Awaiting a decision" in nova.open("/account").text

    manager = Surfer(app, "braga-manager").open("/admin/access-requests")
    assert "<b>Sou eu</b>" in manager.text
    offered = ["contributors", INSTITUTION_EDITORS, INSTITUTION_MANAGERS, "readers"]
    assert values(manager, "group") == offered
    assert "expected a note" in manager.submit(reject="", status=422).text
    assert "nova was accepted" in manager.submit(accept="").text

    link = last_mail(registry).split()[-1]
    assert link == f"http://localhost/id/{own}/edit"
    assert "Save" in Surfer(app).open(link).submit(name="nova", password=PASSWORD).text
    assert "Arquivo de Braga" in nova.open("/account").text


def test_every_address_of_a_change_leads_to_joining(app, admin, braga):
    admin.post("users", {"name": "nova", "password": PASSWORD}, 201)
    one = f"/id/{braga.identifier}"
    addresses = [f"{one}/{action}" for action in ("edit", "remove", "relate", "merge")]
    for surfer in (Surfer(app, "reader"), Surfer(app, "nova")):
        for address in (*addresses, "/new/functions?name=Julgar", "/proposals", "/imports"):
            assert heading(surfer.open(address)) == "Join an institution"
            assert values(surfer, "next") == [address]
        surfer.open("/admin/users", status=403)
    assert heading(surfer.open("/account")) == "Join an institution"
    Client(app, "reader").get(f"{one}/edit", 403)


@pytest.mark.parametrize("address", ["https://example.org/", "//example.org", "/\\example.org"])
def test_an_address_that_is_not_ours_is_dropped(app, registry, braga, address):
    ending = f"next={quote(address)}"
    nova = Surfer(app).open(f"/account/register?{ending}")
    nova.submit(name="nova", email="nova@localhost", password=PASSWORD)
    assert nova.address == "/account"
    assert nova.open(f"/join?institution={braga.identifier}&{ending}").submit().address == "/join"
    braga.manager.post("accessRequests/1/accept", {"group": "contributors"})
    assert last_mail(registry).endswith("http://localhost/account\n")


def test_with_registration_off_a_visitor_is_told_whom_to_ask(app, settings, braga):
    app.extensions["fnaa"] = Registry(replace(settings, self_registration=False))
    surfer = Surfer(app).open(f"/id/{braga.identifier}/edit")
    assert "Ask a manager" in surfer.text
    assert "/account/register" not in surfer.response.text
    assert heading(surfer.submit(name="reader", password=PASSWORD)) == "Join an institution"


def test_a_new_identity_goes_on_to_joining(app, claims, braga):
    surfer = Surfer(app).open(wanted := f"/id/{braga.identifier}/edit")
    (start,) = surfer.page.xpath("//main//a[contains(@href, 'openid')]/@href")
    provider = surfer.http.get(start).headers["Location"]
    back = urlsplit(requests.get(provider, allow_redirects=False).headers["Location"])
    assert heading(surfer.open(f"{back.path}?{back.query}")) == "Join an institution"
    assert values(surfer, "next") == [wanted]


def test_withdrawing_and_finding_nothing(app, braga):
    surfer = Surfer(app, "reader")
    assert "No institution has that name" in surfer.open("/join?q=zebreira").text
    assert "Request withdrawn" in surfer.open("/join?q=arquivo").submit().submit().text


def test_an_administrator_sets_an_institution_by_name(app, admin, braga, faro):
    surfer = Surfer(app, "admin").open("/admin/users/reader").submit(sought="arquivo", find="")
    assert values(surfer, "institution") == [braga.identifier, faro.identifier, "none"]
    assert "institution" not in admin.get("users/reader").json
    surfer.submit(institution=faro.identifier)
    assert admin.get("users/reader").json["institution"] == faro.identifier
    surfer.submit(sought="arquivo de braga").submit(title="Leitora")
    assert admin.get("users/reader").json["institution"] == braga.identifier
    surfer.submit(institution="none")
    assert "institution" not in admin.get("users/reader").json


def test_the_grid_has_every_permission_and_keeps_what_is_granted(app, admin):
    surfer = Surfer(app, "admin").open(f"/admin/groups/{INSTITUTION_MANAGERS}")
    assert sorted(values(surfer, "permissions")) == sorted(ALL)
    before = admin.get(f"groups/{INSTITUTION_MANAGERS}").json
    surfer.submit()
    assert admin.get(f"groups/{INSTITUTION_MANAGERS}").json == before


def test_a_manager_adds_changes_and_sends_away(app, admin, braga, faro):
    surfer = Surfer(app, "braga-manager").open("/admin/users")
    assert "faro" not in surfer.text
    surfer.submit(name="nova", password=PASSWORD)
    user = admin.get("users/nova").json
    assert (user["institution"], user["groups"]) == (
        braga.identifier,
        [INSTITUTION_EDITORS, "readers"],
    )
    admin.put("users/nova", {"permissions": ["functions.update:own"]})
    surfer.submit(groups=[INSTITUTION_MANAGERS])
    user = admin.get("users/nova").json
    assert (user["groups"], user["permissions"]) == (
        [INSTITUTION_MANAGERS],
        ["functions.update:own"],
    )
    assert "nova" not in surfer.submit({"send-away": ""}).text
    user = admin.get("users/nova").json
    assert (user.get("institution"), user["groups"], user["permissions"]) == (None, ["readers"], [])
    surfer.open("/admin/users/faro-editor", status=403)


def test_a_manager_is_offered_nothing_that_would_be_refused(app, admin, braga):
    member(app, admin, "chefe", braga.identifier, "editors")
    surfer = Surfer(app, "braga-manager").open("/admin/users/chefe")
    assert not surfer.page.xpath("//main//button")
    assert surfer.open("/admin/users/braga-manager").submit({"send-away": ""}).address == "/"
