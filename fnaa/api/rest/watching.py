"""Watching records, and the news of them."""

from flask import Response
from marshmallow import Schema, fields

from fnaa.api.replies import no_content, paged, reply
from fnaa.api.routing import Routes
from fnaa.api.schemas import PageQuery, Parameters, between, described, page_of
from fnaa.model.elements import Document, Kind
from fnaa.model.identifiers import identifier_of, resource_of_key
from fnaa.registry.permissions import Permission
from fnaa.registry.watching.news import News
from fnaa.web.context import actor, registry

blueprint = Routes("news", "What you watch, and the news of it")

_SIGNED_IN: Parameters = {"needs": Permission.OWN_ACCOUNT, "any_user": True}


class StandingSchema(Schema):
    watching = fields.Boolean(**described("For either reason."))
    asked = fields.Boolean(**described("Whether you asked to."))
    asManager = fields.Boolean(**described("Whether you manage the record's maintainer."))


class WatchSchema(Schema):
    identifier = fields.String()
    kind = fields.String()
    name = fields.String()
    since = fields.String()


class NewsSchema(Schema):
    cursor = fields.Integer()
    identifier = fields.String(**described("Of the watched record."))
    kind = fields.String()
    name = fields.String(allow_none=True, **described("Null if it is removed, and out of sight."))
    relationship = fields.String(allow_none=True, **described("The one that changed, if any."))
    action = fields.String(**described("That of the revision, or `transferred`."))
    revision = fields.Integer(**described("Of the relationship if there is one, else the record."))
    at = fields.String()
    author = fields.String()
    reviewer = fields.String(allow_none=True)
    proposal = fields.Integer(allow_none=True)
    imported = fields.Boolean()
    message = fields.String()
    unread = fields.Boolean()


class NewsQuery(PageQuery):
    unread = fields.Boolean(load_default=False, **described("Only what is unread."))


class ReadQuery(Schema):
    cursor = fields.Integer(
        load_default=None,
        validate=between(0, 10**15),
        **described("That of the page which was read. By default, everything."),
    )


class NewsSettingsSchema(Schema):
    dailyMail = fields.Boolean(required=True)


def routes_for(kind: Kind) -> Routes:
    routes = Routes(f"{kind.name}Watching", f"Watching {kind.name}")
    watch = f"/{kind.name}/<identifier>/watch"

    @routes.operation(f"GET {watch}", **_SIGNED_IN, gives=StandingSchema)
    def read_watch(identifier: str) -> Response:
        """Whether you watch a record"""
        standing = registry().watching.standing(actor(), kind, identifier)
        reasons = {"asked": standing.asked, "asManager": standing.as_manager}
        return reply("watch", {"watching": any(standing), **reasons})

    @routes.operation(f"PUT {watch}", **_SIGNED_IN, status=204)
    def start_watching(identifier: str) -> Response:
        """Watch a record"""
        registry().watching.watch(actor(), kind, identifier)
        return no_content()

    @routes.operation(f"DELETE {watch}", **_SIGNED_IN, status=204)
    def stop_watching(identifier: str) -> Response:
        """Stop watching a record"""
        registry().watching.unwatch(actor(), kind, identifier)
        return no_content()

    return routes


@blueprint.operation("GET /watches", **_SIGNED_IN, query=PageQuery, gives=page_of(WatchSchema))
def list_watches(query: Parameters) -> Response:
    """The records that you asked to watch, by name"""
    page = registry().watching.page(actor(), query["window"])
    items = [
        {"identifier": r.identifier, "kind": r.kind.name, "name": r.name, "since": since}
        for r, since in page.items
    ]
    return paged(page.total, items, query["window"])


def _described(news: News, read_until: int) -> Document:
    item = news.item
    return {
        "cursor": item.sequence,
        "identifier": news.identifier,
        "kind": resource_of_key(item.record),
        "name": news.name,
        "relationship": identifier_of(item.subject) if news.is_of_relationship else None,
        "action": item.action,
        "revision": item.revision,
        "at": item.at,
        "author": item.author,
        "reviewer": item.reviewer,
        "proposal": item.proposal,
        "imported": bool(item.imported),
        "message": news.sentence,
        "unread": item.sequence > read_until,
    }


@blueprint.operation(
    "GET /news", **_SIGNED_IN, query=NewsQuery, gives=page_of(NewsSchema, "unread", "cursor")
)
def list_news(query: Parameters) -> Response:
    """What others changed in the records that you watch, latest first"""
    page = registry().watching.news(actor(), query["window"], query["unread"])
    items = [_described(news, page.read_until) for news in page.items]
    return paged(page.total, items, query["window"], unread=page.unread, cursor=page.cursor)


@blueprint.operation("POST /news/read", **_SIGNED_IN, query=ReadQuery, status=204)
def mark_read(query: Parameters) -> Response:
    """Mark the news as read"""
    registry().watching.mark_read(actor(), query["cursor"])
    return no_content()


@blueprint.operation("GET /news/settings", **_SIGNED_IN, gives=NewsSettingsSchema)
def read_settings() -> Response:
    """Whether you get the daily mail"""
    return reply("settings", {"dailyMail": registry().watching.wants_mail(actor())})


@blueprint.operation(
    "PUT /news/settings", **_SIGNED_IN, body=NewsSettingsSchema, gives=NewsSettingsSchema
)
def change_settings(body: Document) -> Response:
    """Turn the daily mail off or on"""
    registry().watching.set_mail(actor(), body["dailyMail"])
    return read_settings()
