"""Signing in through a small provider, started on loopback."""

import threading
import time
from dataclasses import replace
from urllib.parse import urlsplit

import pytest
import requests
from flask import Flask, redirect, request
from joserfc import jwt
from joserfc.jwk import RSAKey
from werkzeug.serving import make_server

from fnaa.registry import Registry
from tests.portal.surfing import Surfer


@pytest.fixture
def claims(app, settings):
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
            "jwks_uri": "keys",
        }
        return {"issuer": issuer} | {name: f"{issuer}/{path}" for name, path in paths.items()}

    @provider.get("/keys")
    def keys():
        return {"keys": [key.as_dict(private=False)]}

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
