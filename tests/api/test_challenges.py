"""The token endpoint's refusals (RFC 6749), and the challenges of the API (RFC 6750)."""

from urllib.parse import quote, quote_plus

import pytest
import requests

from tests.clients import ENTITIES, Client, record
from tests.databases import PASSWORD

BASIC, BEARER = 'Basic realm="FNAA", charset="UTF-8"', 'Bearer realm="FNAA"'
GRANT = "grant_type=client_credentials"


def ask(app, body=GRANT, auth=("editor", PASSWORD)):
    return app.test_client().post(
        "http://localhost:8000/oauth/token",
        data=body,
        auth=auth,
        content_type="application/x-www-form-urlencoded",
    )


def challenges(response):
    return response.headers.getlist("WWW-Authenticate")


def bearer(app, user, *scopes):
    return Client(app, token=user.post("tokens", {"scopes": scopes}).json["token"])


@pytest.mark.parametrize("encode", [quote_plus, quote, str])
def test_a_basic_secret_is_form_decoded_or_taken_as_it_is(app, registry, editor, encode):
    password = "pão + água fresca da fonte"
    editor.put("account", {"currentPassword": PASSWORD, "password": password})
    assert ask(app, auth=("editor", encode(password))).json["token_type"] == "Bearer"
    with registry.database.reading() as connection:
        assert not connection.exec_driver_sql("SELECT * FROM attempts").all()


@pytest.mark.parametrize(
    ("body", "error"),
    [
        ("", "invalid_request"),
        ("grant_type=", "invalid_request"),
        (f"{GRANT}&{GRANT}", "invalid_request"),
        (f"{GRANT}&scope=read&scope=write", "invalid_request"),
        (f"{GRANT}&client_id=editor&client_secret={quote(PASSWORD)}", "invalid_request"),
        ("grant_type=password", "unsupported_grant_type"),
        (f"{GRANT}&client_id=editor&client_secret=", None),
    ],
)
def test_a_malformed_token_request(app, body, error):
    response = ask(app, body)
    assert (response.status_code, response.json.get("error")) == (400 if error else 200, error)
    assert response.cache_control.no_store


def test_the_token_endpoint_challenges_with_a_realm(app):
    for auth in (("editor", "errada"), None):
        response = ask(app, auth=auth)
        assert (response.status_code, response.json["error"]) == (401, "invalid_client")
        assert challenges(response)[0].startswith(BASIC)
    assert (
        "access_token" in ask(app, f"{GRANT}&client_id=editor&client_secret={PASSWORD}", None).json
    )


def test_a_401_offers_both_schemes(app, visitor):
    for client in (visitor, Client(app, "editor", "errada")):
        assert challenges(client.post(ENTITIES, record("Mesa"), 401)) == [BASIC, BEARER]
    response = Client(app, token="errado").get(ENTITIES, 401)
    assert challenges(response) == [f'{BEARER}, error="invalid_token"', BASIC]


def test_both_pass_through_the_server(server):
    response = requests.get(f"{server}/core/rest/account")
    assert response.raw.headers.getlist("WWW-Authenticate") == [BASIC, BEARER]


def test_only_a_403_that_the_scope_caused_says_so(app, editor, reader, braga, faro):
    def refusal(client, identifier):
        return challenges(client.delete(f"{ENTITIES}/{identifier}", 403))

    for_scope = [f'{BEARER}, error="insufficient_scope", scope="{ENTITIES}.remove"']
    other = faro.editor.create("Junta")
    assert refusal(bearer(app, editor, "read"), other) == for_scope
    assert refusal(bearer(app, braga.editor, "read"), braga.editor.create("Mesa")) == for_scope
    for client in (reader, bearer(app, reader, "read"), bearer(app, braga.editor, "write")):
        assert refusal(client, other) == []
