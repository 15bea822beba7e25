"""A body that did not all arrive is refused, however it was sent and whichever server runs."""

import io
import json
import socket
import threading
from contextlib import contextmanager
from urllib.parse import urlencode
from wsgiref.simple_server import make_server

import pytest
from werkzeug.serving import make_server as make_werkzeug_server

from tests import running
from tests.clients import ENTITIES, record
from tests.operations import wire
from tests.portal.surfing import Surfer

IMPORTS = "/core/rest/imports?name=a.csv&task=load"
TABLE = b"authorizedFormsOfName\nMesa\nJunta\n"
FORM = b'--b\r\nContent-Disposition: form-data; name="file"; filename="a.csv"\r\n\r\n' + TABLE
MULTIPART = "multipart/form-data; boundary=b"


@pytest.fixture(scope="module")
def settings(databases, engine):
    return databases.fresh(engine)


@contextmanager
def in_a_thread(server):
    threading.Thread(target=server.serve_forever, args=(0.02,)).start()
    try:
        yield server.server_port
    finally:
        server.shutdown()
        server.server_close()


@pytest.fixture(scope="module", params=["fnaa", "werkzeug", "wsgiref"])
def served(request, settings, shared_app):
    if request.param == "fnaa":
        with running.server(settings, "--workers", "1") as server:
            yield request.param, server.port
    else:
        make = make_server if request.param == "wsgiref" else make_werkzeug_server
        with in_a_thread(make("127.0.0.1", 0, shared_app)) as port:
            yield request.param, port


@pytest.fixture(params=["JSON", "XML", "raw upload", "multipart upload", "portal edit"])
def sending(request, app, registry, editor, monkeypatch):
    """A method, path, headers and whole body."""
    if request.param == "portal edit":
        # A server of its own signs cookies with this registry's key.
        monkeypatch.setattr(app, "secret_key", registry.secret())
        path = f"/id/{editor.create('Casa')}/edit"
        surfer = Surfer(app, "editor").open(path)
        fields = surfer.fields(surfer.page.xpath("//main//form[@method='post']")[0])
        body = urlencode([*fields.items(multi=True)]).replace("Casa", "Casa+Pia").encode()
        cookie = {"Cookie": f"fnaa={surfer.http.get_cookie('fnaa').value}"}
        return path, cookie | {"Content-Type": "application/x-www-form-urlencoded"}, body
    address = f"/core/rest/{ENTITIES}"
    name = "<authorizedFormsOfName><entry><value>Mesa</value></entry></authorizedFormsOfName>"
    xml = f"<{ENTITIES}>{name}</{ENTITIES}>"
    path, type_, body = {
        "JSON": (address, "application/json", json.dumps(record("Mesa")).encode()),
        "XML": (address, "application/xml", xml.encode()),
        "raw upload": (IMPORTS, "text/csv", TABLE),
        "multipart upload": (IMPORTS, MULTIPART, FORM + b"\r\n--b--\r\n"),
    }[request.param]
    return path, wire.EDITOR | {"Content-Type": type_}, body


def written(editor):
    return [editor.get(what).json["total"] for what in ("changes", "imports")]


def test_a_cut_body_is_refused_and_a_whole_one_is_not(served, sending, editor):
    (server, port), (path, headers, body) = served, sending

    def status(framing, data, then_stops=True):
        connection = wire.begin(port, path, headers | framing, data)
        if then_stops:
            connection.shutdown(socket.SHUT_WR)
        return wire.answer(connection)[0]

    before = written(editor)
    assert status({"Content-Length": len(body) + 1}, body) == 400
    if server == "wsgiref":
        # It refuses chunks unread and hangs up, so sending one would race with the reset.
        assert status(wire.CHUNKED, b"", then_stops=False) == 411
        whole = ({"Content-Length": len(body)}, body)
    else:
        chunk = wire.chunk(body)
        for broken in (chunk, wire.chunk(body + b"more")[:-4], chunk + b"?\r\n"):
            assert status(wire.CHUNKED, broken) == 400
        whole = (wire.CHUNKED, chunk + wire.chunk(b""))
    assert written(editor) == before
    assert status(*whole, then_stops=False) in (201, 202, 303)
    assert written(editor) != before


def test_a_multipart_form_needs_its_closing_boundary(app, editor):
    before, whole = written(editor), FORM + b"\r\n--b--"
    surfer = Surfer(app, "editor")
    for end in range(1, len(whole)):
        sent = {"data": whole[:end], "content_type": MULTIPART}
        for reply in (
            app.test_client().post(IMPORTS, headers=wire.EDITOR, **sent),
            surfer.http.post("/imports", **sent),
        ):
            is_told = "cut short" in reply.text or "chegou incompleto" in reply.text
            assert (reply.status_code, is_told) == (400, True), end
    assert written(editor) == before


def test_chunks_are_refused_where_their_loss_would_not_show(app):
    reply = app.test_client().post(
        IMPORTS,
        input_stream=io.BytesIO(TABLE),
        headers=wire.EDITOR | wire.CHUNKED,
        environ_overrides={"SERVER_SOFTWARE": "Granian", "wsgi.input_terminated": True},
    )
    assert reply.status_code == 411
