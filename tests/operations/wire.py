"""Requests written byte by byte, as no well-behaved client would."""

import base64
import http.client
import socket

from tests.databases import PASSWORD

EDITOR = {"Authorization": "Basic " + base64.b64encode(f"editor:{PASSWORD}".encode()).decode()}
CHUNKED = {"Transfer-Encoding": "chunked"}


def begin(port, path, headers, body=b"", method="POST"):
    connection = socket.create_connection(("127.0.0.1", port), timeout=40)
    lines = [f"{method} {path} HTTP/1.1", "Host: localhost"]
    lines += [f"{name}: {value}" for name, value in headers.items()]
    connection.sendall("\r\n".join([*lines, "", ""]).encode() + body)
    return connection


def chunk(data):
    return b"%x\r\n%b\r\n" % (len(data), data)


def answer(connection):
    with connection, http.client.HTTPResponse(connection) as reply:
        reply.begin()
        return reply.status, reply.read().decode()
