"""Revisions, and the change feed."""

from dataclasses import asdict

from flask import Response
from marshmallow import Schema, fields, validate

from fnaa.api.bodies import if_match
from fnaa.api.replies import Resource, address_with, paged, reply, versioned
from fnaa.api.rest.relationships import resources
from fnaa.api.routing import Routes
from fnaa.api.schemas import (
    SCHEMAS,
    NoteQuery,
    PageQuery,
    Parameters,
    between,
    described,
    page_of,
)
from fnaa.model.elements import Document
from fnaa.registry.history import Version, shows_names
from fnaa.registry.permissions import Operation, Permission
from fnaa.search.diagnostics import PAGE_SIZE
from fnaa.store.records import Record
from fnaa.web.context import actor, registry

blueprint = Routes("changes", "The change feed")


class DifferenceSchema(Schema):
    element = fields.String()
    before = fields.Raw(allow_none=True)
    after = fields.Raw(allow_none=True)


class RevisionSchema(Schema):
    revision = fields.Integer()
    action = fields.String()
    at = fields.String()
    author = fields.String(allow_none=True, **described("Null where it is hidden from visitors."))
    reviewer = fields.String(allow_none=True)
    note = fields.String(allow_none=True)
    proposal = fields.Integer(allow_none=True)
    comparedTo = fields.Integer(allow_none=True)
    differences = fields.List(fields.Nested(DifferenceSchema))
    suppressed = fields.Boolean(**described("If so, only those who may suppress get its text."))
    sameTextIn = fields.List(
        fields.Integer(),
        **described("For those who may suppress: other revisions that would give its text away."),
    )
    record = fields.Dict(**described("As it was. Left out of lists."))


class CompareQuery(Schema):
    compareTo = fields.Integer(load_default=None, **described("By default, the revision before."))


class ChangeSchema(Schema):
    cursor = fields.Integer()
    identifier = fields.String()
    kind = fields.String()
    action = fields.String()
    at = fields.String()
    revision = fields.Integer()
    deleted = fields.Boolean(**described("Whether it is gone now, for this caller."))


class FeedQuery(Schema):
    cursor = fields.Integer(load_default=0, validate=between(0, 10**15))
    maximumRecords = fields.Integer(load_default=100, validate=between(1, PAGE_SIZE))
    maintainer = fields.String(
        load_default=None, **described("An institution. What leaves it shows as deleted.")
    )
    record = fields.List(
        fields.String(),
        load_default=list,
        validate=validate.Length(max=PAGE_SIZE),
        **described("A record, with its relationships. Repeat it for more."),
    )


def _described(version: Version) -> Document:
    revision, named = version.revision, shows_names(actor(), registry().settings)
    return {
        "revision": revision.number,
        "action": revision.action,
        "at": revision.at,
        "author": revision.author if named else None,
        "reviewer": revision.reviewer if named else None,
        "note": revision.note,
        "proposal": revision.proposal,
        "comparedTo": version.compared_to,
        "differences": [*map(asdict, version.differences)],
        "suppressed": version.suppressed,
        **({"sameTextIn": version.same_text_in} if version.same_text_in else {}),
    }


def _revision_reply(resource: str, version: Version) -> Response:
    content = {"record": Resource(resource, version.document)} if version.document else {}
    return reply("revision", _described(version) | content)


def routes_for(resource: str) -> Routes:
    routes = Routes(f"{resource}History", f"The revisions of {resource}")
    many = f"/{resource}/<identifier>/revisions"
    one, read = f"{many}/<int:number>", Operation.HISTORY.on(resource)

    @routes.operation(f"GET {many}", read, query=PageQuery, gives=page_of(RevisionSchema))
    def list_revisions(identifier: str, query: Parameters) -> Response:
        """Its revisions, latest first, each with what it changed"""
        page = registry().history.page(actor(), resource, identifier, query["window"])
        return paged(page.total, [*map(_described, page.items)], query["window"])

    @routes.operation(f"GET {one}", read, query=CompareQuery, gives=RevisionSchema)
    def read_revision(identifier: str, number: int, query: Parameters) -> Response:
        """One revision, compared with any other"""
        version = registry().history.get(actor(), resource, identifier, number, query["compareTo"])
        return _revision_reply(resource, version)

    @routes.operation(
        f"POST {one}/revert",
        Operation.REVERT.on(resource),
        query=NoteQuery,
        gives=SCHEMAS[resource],
    )
    def revert(identifier: str, number: int, query: Parameters) -> Response:
        """Make an old revision's content the newest"""
        now = registry().history.revert(
            actor(), resource, identifier, number, query["note"], if_match()
        )
        return versioned(Resource.of(now) if isinstance(now, Record) else resources([now])[0])

    suppressing: Parameters = {"query": NoteQuery, "gives": RevisionSchema}

    @routes.operation(f"POST {one}/suppress", Permission.SUPPRESS, **suppressing)
    def suppress(identifier: str, number: int, query: Parameters) -> Response:
        """Withhold an old revision's text from everyone who may not suppress"""
        version = registry().history.suppress(actor(), resource, identifier, number, query["note"])
        return _revision_reply(resource, version)

    @routes.operation(f"POST {one}/unsuppress", Permission.SUPPRESS, **suppressing)
    def unsuppress(identifier: str, number: int, query: Parameters) -> Response:
        """Show a suppressed revision again"""
        version = registry().history.suppress(
            actor(), resource, identifier, number, query["note"], undo=True
        )
        return _revision_reply(resource, version)

    @routes.operation(f"DELETE {one}/suppress", Permission.SUPPRESS, **suppressing)
    def remove_suppression(identifier: str, number: int, query: Parameters) -> Response:
        """The same as unsuppress"""
        return unsuppress(identifier, number, query)

    return routes


@blueprint.operation(
    "GET /changes", Permission.READ_CHANGES, query=FeedQuery, gives=page_of(ChangeSchema, "cursor")
)
def list_changes(query: Parameters) -> Response:
    """The changes after a cursor, in order. Keep the reply's cursor for next time"""
    page = registry().history.changes(
        actor(), query["cursor"], query["maximumRecords"], query["maintainer"], query["record"]
    )
    cursor = page.items[-1]["cursor"] if page.items else query["cursor"]
    following = address_with(cursor=cursor) if page.total > len(page.items) else None
    return reply(
        "page", {"total": page.total, "records": page.items, "next": following, "cursor": cursor}
    )
