"""Signing in through a small provider, started on loopback."""

import threading
import time
import tomllib
from dataclasses import replace
from urllib.parse import urlsplit

import pytest
import requests
from flask import Flask, redirect, request
from joserfc import jwt
from joserfc.jwk import RSAKey
from werkzeug.serving import make_server

from fnaa.registry import Registry
from tests.machine import ROOT
from tests.portal.surfing import Surfer

ADDRESS = {"email": "ines@example.org"}


@pytest.fixture
def replies():
    """What the provider answers at `userinfo`, and at `token` in place of one."""
    return {"userinfo": {"sub": "42"}}


@pytest.fixture
def claims(app, settings, replies):
    """What the provider will say of the next person."""
    provider, key = Flask(__name__), RSAKey.generate_key(2048, {"kid": "1"})
    server = make_server("127.0.0.1", 0, provider)
    issuer = f"http://127.0.0.1:{server.port}"
    claims = {"iss": issuer, "aud": "fnaa", "sub": "42", "preferred_username": "admin"}

    @provider.get("/.well-known/openid-configuration")
    def configuration():
        paths = {
            "authorization_endpoint": "authorize",
            "token_endpoint": "token",
            "userinfo_endpoint": "userinfo",
            "jwks_uri": "keys",
        }
        return {"issuer": issuer} | {name: f"{issuer}/{path}" for name, path in paths.items()}

    @provider.get("/keys")
    def keys():
        return {"keys": [key.as_dict(private=False)]}

    @provider.get("/userinfo")
    def userinfo():
        return replies["userinfo"] if request.authorization.token == "x" else ("", 401)

    @provider.get("/authorize")
    def authorize():
        asked = request.args
        return redirect(f"{asked['redirect_uri']}?code={asked['nonce']}&state={asked['state']}")

    @provider.post("/token")
    def token():
        assert (request.authorization.password, "code_verifier" in request.form) == (
            "segredo",
            True,
        )
        if "token" in replies:
            return replies["token"](request.form["code"]), 401
        now = int(time.time())
        signed = {"nonce": request.form["code"], "iat": now, "exp": now + 60} | claims
        return {
            "access_token": "x",
            "token_type": "Bearer",
            "id_token": jwt.encode({"alg": "RS256", "kid": "1"}, signed, key),
        }

    threading.Thread(target=server.serve_forever, daemon=True).start()
    oidc = {"oidc_issuer": issuer, "oidc_client_id": "fnaa", "oidc_client_secret": "segredo"}
    app.extensions["fnaa"] = Registry(replace(settings, **oidc))
    yield claims
    server.shutdown()


def sign_in(surfer):
    to_provider = surfer.http.get("/account/openid?next=/account").headers["Location"]
    back = urlsplit(requests.get(to_provider, allow_redirects=False).headers["Location"])
    return surfer.open(f"{back.path}?{back.query}").page.findtext(".//h1")


def test_a_new_identity_is_a_reader_and_never_takes_an_existing_name(app, claims, admin):
    assert sign_in(Surfer(app)) == sign_in(Surfer(app)) == "admin2"
    assert admin.get("users/admin2").json["groups"] == ["readers"]


def test_someone_signed_in_links_their_account(app, claims):
    assert sign_in(Surfer(app, "editor")) == sign_in(Surfer(app)) == "editor"


@pytest.mark.parametrize(
    "wrong", [{"aud": "other"}, {"iss": "https://example.org"}, {"nonce": "x"}, {"exp": 1}]
)
def test_a_bad_token_signs_nobody_in(app, claims, wrong):
    claims |= wrong
    assert sign_in(Surfer(app)) == "Sign in"


def test_the_profile_may_come_from_userinfo(app, claims, replies, admin):
    del claims["preferred_username"]
    replies["userinfo"] |= {"preferred_username": "ines", "name": "Inês", "email_verified": True}
    replies["userinfo"] |= ADDRESS
    sign_in(Surfer(app))
    user = admin.get("users/ines").json
    assert (user["title"], user["email"]) == ("Inês", ADDRESS["email"])


@pytest.mark.parametrize("other", [{"sub": "43"}, {}])
def test_userinfo_must_be_of_the_same_person(app, claims, replies, admin, other):
    replies["userinfo"] = other | ADDRESS
    surfer = Surfer(app)
    assert sign_in(surfer) == "Sign in"
    assert surfer.response.request.args["next"] == "/account"
    admin.get("users/admin2", 404)


@pytest.mark.parametrize("broken", [("", 503), "<html>", [1]])
def test_the_id_token_is_enough_when_userinfo_fails(app, claims, replies, broken):
    replies["userinfo"] = broken
    assert sign_in(Surfer(app)) == "admin2"


@pytest.mark.parametrize(
    ("in_token", "in_userinfo", "is_kept"),
    [
        (ADDRESS | {"email_verified": True}, {}, True),
        (ADDRESS | {"email_verified": "true"}, {}, True),
        (ADDRESS | {"xms_edov": True}, ADDRESS, True),
        (ADDRESS, ADDRESS | {"email_verified": True}, True),
        (ADDRESS | {"email_verified": "false"}, {}, False),
        (ADDRESS | {"xms_edov": False}, {}, False),
        (ADDRESS, {"email_verified": True}, False),
        ({"email_verified": True}, ADDRESS, False),
    ],
)
def test_only_a_verified_address_is_kept(
    app, claims, replies, admin, in_token, in_userinfo, is_kept
):
    claims |= in_token
    replies["userinfo"] |= in_userinfo
    sign_in(Surfer(app))
    assert admin.get("users/admin2").json["email"] == (ADDRESS["email"] if is_kept else "")


def test_an_address_that_is_verified_later_is_taken_then(app, claims, admin):
    claims |= ADDRESS
    sign_in(Surfer(app))
    claims["xms_edov"] = True
    sign_in(Surfer(app))
    assert admin.get("users/admin2").json["email"] == ADDRESS["email"]


def test_the_log_says_why_and_holds_no_secret(app, claims, replies, caplog):
    def logged():
        caplog.clear()
        sign_in(Surfer(app))
        [line] = [line for line in caplog.messages if line.startswith("OpenID Connect")]
        return line

    claims["iss"] = "https://example.org"
    assert "invalid_claim: Invalid claim: 'iss'" in logged()
    replies["token"] = lambda code: {
        "error": "invalid_client",
        "error_description": f"Expired:\nsegredo, {code}, {'eyJ0' * 9}.e30.c2ln." + " More." * 200,
    }
    assert "invalid_client: Expired: …, …, …. More." in (line := logged())
    assert len(line) < 400


def test_the_libraries_of_the_sign_in_are_declared():
    """Authlib brings joserfc, whose errors are caught, only from 1.7."""
    declared = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    floors = dict(line.partition(">=")[::2] for line in declared)
    for name, least in (("authlib", [1, 7]), ("joserfc", [1, 6])):
        assert [*map(int, floors[name].split("."))] >= least
