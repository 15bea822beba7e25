"""A client of the REST API, and the small records that tests are made of."""

from lxml import etree

from tests.databases import PASSWORD

ENTITIES = "producingEntities"


def entries(*values):
    return [{"value": value} for value in values]


def record(name, public=True, **elements):
    """An element given as text becomes one entry, unless it is a scalar."""
    scalars = ("Type", "Level", "status", "levelOf", "Identifier")
    for element, value in elements.items():
        if isinstance(value, str) and not (
            element.endswith(scalars) or element.startswith(scalars)
        ):
            elements[element] = entries(value)
    return {"authorizedFormsOfName": entries(name), "publicEntity": public, **elements}


def name_of(document):
    return document["authorizedFormsOfName"][0]["value"]


def xml(response):
    return etree.fromstring(response.data)


class Client:
    """Paths are under `/core/rest` unless they start with a slash. Replies are JSON by default."""

    def __init__(self, app, user=None, password=PASSWORD, token=None):
        self.http = app.test_client()
        self.auth = (user, password) if user else None
        self.headers = {"Authorization": f"Bearer {token}"} if token else {}

    def send(self, method, path, body=None, status=None, accept="json", headers=None, **query):
        options = {"json": body} if body is not None else {}
        if isinstance(body, str | bytes):
            options = {"data": body, "content_type": "application/xml"}
        headers = {"Accept": f"application/{accept}", **self.headers, **(headers or {})}
        if "Content-Type" in headers:
            options["content_type"] = headers.pop("Content-Type")
        response = self.http.open(
            path if path.startswith(("/", "http")) else f"/core/rest/{path}",
            method=method,
            auth=self.auth,
            headers=headers,
            query_string=query or None,
            **options,
        )
        assert status in (None, response.status_code), (response.status_code, response.text)
        return response

    def get(self, path, status=200, **options):
        return self.send("GET", path, None, status, **options)

    def post(self, path, body=None, status=None, **options):
        response = self.send("POST", path, body, status, **options)
        assert status or response.status_code in (200, 201, 202, 204), response.text
        return response

    def put(self, path, body, status=200, **options):
        return self.send("PUT", path, body, status, **options)

    def delete(self, path, status=204, **options):
        return self.send("DELETE", path, None, status, **options)

    def create(self, name, kind=ENTITIES, **elements):
        return self.post(kind, record(name, **elements), 201).json["authorityRecordIdentifier"]

    def read(self, identifier):
        return self.get(f"/id/{identifier}").json

    def change(self, identifier, kind=ENTITIES, **elements):
        return self.put(f"{kind}/{identifier}", self.read(identifier) | elements).json

    def relate(self, domain, type_, range_, status=201, **attributes):
        body = {"type": type_, "domain": domain, "range": range_, "attributes": attributes}
        return self.post("relationships", body, status).json

    def names(self, query=None, kind="records", **parameters):
        page = self.get(kind, **({"query": query} if query else {}), **parameters).json
        return [name_of(document) for document in page["records"]]
