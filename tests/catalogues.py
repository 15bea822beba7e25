"""An OAI-PMH source on loopback, which can be made to go wrong in any way."""

import threading
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

NOW = "2001-02-03T04:05:06Z"


def header(number, status=""):
    identifier = f"<identifier>oai:arquivo.example.org:{number}</identifier>"
    return f"<header{status}>{identifier}<datestamp>2001-01-01</datestamp></header>"


def described(number, title=None):
    return (
        f"<record>{header(number)}<metadata>"
        '<oai_dc:dc xmlns:oai_dc="http://www.openarchives.org/OAI/2.0/oai_dc/" '
        'xmlns:dc="http://purl.org/dc/elements/1.1/">'
        f"<dc:title>{title or f'Livro {number}'}</dc:title>"
        f"<dc:identifier>PT/ADX/{number}</dc:identifier></oai_dc:dc></metadata></record>\n"
    )


def deleted(number):
    status = ' status="deleted"'
    return f"<record>{header(number, status)}</record>\n"


def envelope(content, now=NOW):
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n'
        '<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/">'
        f"<responseDate>{now}</responseDate><request/>\n{content}</OAI-PMH>"
    )


def listed(records, token="", now=NOW):
    ending = f"<resumptionToken>{token}</resumptionToken>"
    return envelope(f"<ListRecords>{''.join(records)}{ending}</ListRecords>", now)


def error(code):
    return envelope(f'<error code="{code}">Não pode ser</error>')


def answer(body="", status=200, **headers):
    def send(handler):
        data = body if isinstance(body, bytes) else body.encode()
        handler.send_response_only(status)
        for name, value in (
            {"Content_Type": "text/xml", "Content_Length": len(data)} | headers
        ).items():
            handler.send_header(name.replace("_", "-"), value)
        handler.end_headers()
        handler.wfile.write(data)

    return send


class Catalogue:
    """`faults` has, for the number of a page, what is sent in its place: each once, in turn."""

    def __init__(self):
        self.url, self.now, self.granularity = "", NOW, "YYYY-MM-DDThh:mm:ssZ"
        self.records = [*map(described, range(1, 6))]
        self.faults, self.lists, self.requests = {}, [], []

    @property
    def pages_asked(self):
        return [int(arguments.get("resumptionToken", "+1")) for arguments in self.lists]

    def reply(self, handler):
        self.requests.append(handler.headers)
        arguments = dict(parse_qsl(urlsplit(handler.path).query))
        if arguments["verb"] == "Identify":
            return envelope(f"<Identify><granularity>{self.granularity}</granularity></Identify>")
        self.lists.append(arguments)
        number = self.pages_asked[-1]
        return self.faults[number].pop(0) if self.faults.get(number) else self.page(number)

    def page(self, number):
        if not self.records:
            return error("noRecordsMatch")
        # A token has to be encoded, and the clock goes on while a list is fetched.
        token = f"+{number + 1}" if self.records[2 * number :] else ""
        now = self.now if number == 1 else "2099-01-01T00:00:00Z"
        return listed(self.records[2 * number - 2 : 2 * number], token, now)


@contextmanager
def served(tls=None):
    catalogue = Catalogue()

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            reply = catalogue.reply(self)
            with suppress(OSError):
                (reply if callable(reply) else answer(reply))(self)

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        catalogue.url = f"http://127.0.0.1:{server.server_port}/oai"
        if tls:
            server.socket = tls.wrap_socket(server.socket, server_side=True)
            catalogue.url = catalogue.url.replace("http", "https")
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield catalogue
        finally:
            server.shutdown()
