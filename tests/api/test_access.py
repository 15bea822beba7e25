import re
from dataclasses import replace

import pytest
import requests
from authlib.integrations.requests_client import OAuth2Session, OAuthError

from fnaa.registry import Registry
from fnaa.registry.permissions import (
    ALL,
    ANONYMOUS,
    DEFAULT_GROUPS,
    INSTITUTION_EDITORS,
    INSTITUTION_MANAGERS,
)
from tests.clients import ENTITIES, Client, record
from tests.databases import PASSWORD
from tests.institutions import member

OPEN_TO_ALL = {
    *(
        "/ardi.xsd",
        "/health",
        "/metrics",
        "/robots.txt",
        "/oauth/token",
        "/core/rest/passwordResets",
    ),
    *("/dates", "/language/<code>", "/account/openid", "/account/openid/return"),
    *("/account/sign-in", "/account/sign-out", "/account/reset"),
}
FOR_MEMBERS = {"/id/<identifier>/institution", "/id/<identifier>/institution/changes"}
"""Belonging opens these, with no permission."""
NOT_FOR_OWN = {"/admin/institutions"}
NO_CONTENT = {"docs.openapi", "docs.swagger_ui", "docs.static"}


def routes(app):
    for rule in app.url_map.iter_rules():
        if rule.endpoint not in NO_CONTENT and not rule.endpoint.endswith(".static"):
            for method in rule.methods - {"HEAD", "OPTIONS"}:
                yield rule, method, getattr(app.view_functions[rule.endpoint], "permissions", None)


def address(rule):
    return re.sub(r"<[^>]*>", "999", re.sub(r"<any\((\w+)[^>]*>", r"\1", rule.rule))


def outcome(client, method, path):
    """The portal sends a visitor to sign in, where the API answers 401."""
    response = client.send(method, path)
    return 401 if "/sign-in?" in response.headers.get("Location", "") else response.status_code


def test_every_route_declares_a_permission(app):
    for rule, _, permissions in routes(app):
        assert permissions is not None, rule
        assert set(permissions) <= ALL, rule
        assert permissions or rule.rule in OPEN_TO_ALL | FOR_MEMBERS, rule


@pytest.mark.parametrize(
    ("group", "belongs"),
    [
        *((group, False) for group in DEFAULT_GROUPS),
        (INSTITUTION_EDITORS, True),
        (INSTITUTION_MANAGERS, True),
    ],
)
def test_every_route_against_every_default_group(app, admin, group, belongs):
    """Its gate. What lies behind is in `test_access_by_institution`."""
    held, client = DEFAULT_GROUPS[ANONYMOUS] | DEFAULT_GROUPS[group], Client(app)
    if group != ANONYMOUS:
        client = member(app, admin, "tried", admin.create("Arquivo") if belongs else None, group)
    at_home = {name.removesuffix(":own") for name in held} if belongs else held
    for rule, method, permissions in routes(app):
        status = outcome(client, method, path := address(rule))
        counted = held if rule.rule in NOT_FOR_OWN else at_home
        if permissions and counted.isdisjoint(permissions):
            assert status == (403 if client.auth else 401), (method, path)
        elif permissions:
            assert status not in (401, 403, 500), (method, path)


def test_permissions_are_split_by_kind_and_by_way(admin, reader):
    admin.put("users/reader", {"permissions": ["functions.create", f"{ENTITIES}.proposeCreate"]})
    reader.post("functions", record("Licenciar"), 201)
    reader.post(f"proposals/{ENTITIES}", record("Mesa"), 201)
    reader.post(ENTITIES, record("Mesa"), 403)
    reader.post("proposals/functions", record("Fiscalizar"), 403)


def test_nested_groups_inherit_and_explain(admin, reader):
    admin.post("groups", {"name": "norte", "permissions": ["functions.create"]}, 201)
    admin.post("groups", {"name": "braga", "groups": ["norte"], "users": ["reader"]}, 201)
    reader.post("functions", record("Licenciar"), 201)
    explained = {
        p["name"]: p["through"] for p in admin.get("users/reader/permissions").json["records"]
    }
    assert explained["functions.create"] == [["braga", "norte"]]
    admin.put("groups/braga", {"subgroups": ["norte"]}, 422)
    admin.put("groups/braga", {"groups": ["braga"]}, 422)
    admin.put("groups/norte", {"subgroups": []})
    reader.post("functions", record("Fiscalizar"), 403)
    log = [
        (line["actor"], line["action"], line["subject"])
        for line in admin.get("audit").json["records"]
    ]
    assert log[0] == ("admin", "member.removed", "norte")
    assert ("admin", "permissions.granted", "norte") in log


def test_nobody_grants_what_they_do_not_hold(admin, editor):
    managing = ["users.create", "users.update", "groups.update", "permissions.grant"]
    admin.put("users/editor", {"permissions": managing})
    editor.put("users/reader", {"permissions": ["functions.create"], "groups": ["editors"]})
    editor.put("users/reader", {"permissions": ["functions.erase"]}, 403)
    editor.put("users/editor", {"groups": ["editors", "administrators"]}, 403)
    editor.put("groups/reviewers", {"subgroups": ["editors"]}, 403)
    editor.post("users", {"name": "outra", "password": PASSWORD, "groups": ["reviewers"]}, 403)
    editor.put("users/admin", {"password": "tomada de assalto"}, 403)
    editor.post("tokens", {}, 403, user="admin")
    admin.get("users/outra", 404)


def test_the_last_administrator_stays(admin):
    admin.delete("users/admin", 409)
    admin.delete("groups/administrators", 409)
    admin.put("users/admin", {"disabled": True}, 409)
    admin.put("users/admin", {"groups": []}, 409)
    admin.put("groups/administrators", {"permissions": []}, 409)
    admin.put("groups/administrators", {"subgroups": ["editors"]})
    admin.delete("users/admin")


def test_registration_reads_and_no_more(app, settings, admin, visitor):
    visitor.post("register", {"name": "nova", "password": PASSWORD, "groups": ["editors"]}, 422)
    assert visitor.post("register", {"name": "nova", "password": PASSWORD}, 201).json["groups"] == [
        "readers"
    ]
    Client(app, "nova").post(f"proposals/{ENTITIES}", record("Mesa"), 403)
    app.extensions["fnaa"] = Registry(replace(settings, self_registration=False))
    visitor.post("register", {"name": "outra", "password": PASSWORD}, 403)


def test_emptying_anonymous_closes_the_registry(app, admin, visitor, reader):
    admin.put("groups/anonymous", {"permissions": []})
    for rule, method, permissions in routes(app):
        if permissions:
            assert outcome(visitor, method, address(rule)) == 401, rule
    reader.get(ENTITIES)


@pytest.mark.parametrize(
    "weak", ["curta", "password123", "qwertyuiop", "Reader2026", "a" * 20, "x" * 2000]
)
def test_weak_passwords_are_refused(reader, weak):
    reader.put("account", {"currentPassword": PASSWORD, "password": weak}, 422)


def test_changing_a_password_and_disabling(app, admin, reader):
    new = "  só minúsculas, com espaços " * 3
    reader.put("account", {"currentPassword": "não é esta", "password": new}, 422)
    reader.put("account", {"currentPassword": PASSWORD, "password": new})
    reader.get("account", 401)
    Client(app, "reader", new.strip()).get("account", 401)
    token = Client(app, "reader", new).post("tokens", {}).json["token"]
    admin.put("users/reader", {"disabled": True})
    Client(app, "reader", new).get("account", 401)
    Client(app, token=token).get("account", 401)


def test_tokens_are_scoped_expiring_and_revocable(app, registry, editor):
    made = editor.post(
        "tokens", {"name": "portal", "scopes": ["propose", "functions.create", "users.read"]}
    ).json
    bearer = Client(app, token=made["token"])
    bearer.post("functions", record("Licenciar"), 201)
    bearer.post(ENTITIES, record("Mesa"), 403)
    bearer.get("users", 403)
    assert made["token"] not in editor.get("tokens").text
    editor.delete(f"tokens/{made['id']}")
    bearer.get("functions", 401)

    bearer = Client(app, token=editor.post("tokens", {}).json["token"])
    bearer.post("tokens", {}, 403)
    with registry.database.writing() as connection:
        connection.exec_driver_sql("UPDATE tokens SET expires = '2020'")
    bearer.get("functions", 401)


def test_workers_agree_on_revocations_and_throttling(server, admin):
    def status(user, password=PASSWORD):
        return requests.post(
            f"{server}/core/rest/functions", json=record("X"), auth=(user, password)
        ).status_code

    assert {status("editor") for _ in range(8)} == {201}
    admin.put("users/editor", {"groups": ["readers"]})
    assert {status("editor") for _ in range(8)} == {403}
    assert [status("editor", f"palpite {n}") for n in range(12)] == [401] * 10 + [429] * 2
    assert (status("editor"), status("admin")) == (429, 201)


def test_an_oauth_client_proposes(server, fnaa, contributor):
    secret = fnaa("user", "token", "contributor", "--scope", "propose").output.strip()
    address = f"{server}/oauth/token"
    with OAuth2Session("contributor", secret) as client:
        client.fetch_token(address, grant_type="client_credentials")
        proposed = client.post(f"{server}/core/rest/proposals/{ENTITIES}", json=record("Mesa"))
        assert proposed.status_code == 201
        for name, scope, error in [
            ("editor", None, "invalid_client"),
            ("contributor", "write", "invalid_scope"),
        ]:
            with pytest.raises(OAuthError, match=error):
                OAuth2Session(name, secret, scope=scope).fetch_token(
                    address, grant_type="client_credentials"
                )
        contributor.delete("tokens/1")
        assert client.get(proposed.headers["Location"]).status_code == 401
    assert (
        contributor.post("http://example.org/oauth/token", status=400).json["error"]
        == "invalid_request"
    )
