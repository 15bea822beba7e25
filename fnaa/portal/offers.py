"""What the caller may do, so that menus and forms offer nothing that would be refused."""

from typing import Any

from flask import current_app, g, url_for

from fnaa.errors import Problem
from fnaa.formats.writing import Link
from fnaa.model.elements import MAINTAINER, Document
from fnaa.model.identifiers import key_of
from fnaa.model.kinds import RELATIONSHIPS, RESOURCES
from fnaa.portal.languages import N_, translate
from fnaa.registry.permissions import Actor, Operation
from fnaa.registry.rights import Allowed, allowed_at
from fnaa.store.records import Record
from fnaa.web.context import actor, registry

_MANAGEMENT: list[tuple[str, Document, str]] = [
    ("upkeep.quality", {}, N_("Quality")),
    ("merging.duplicates", {}, N_("Duplicates")),
    ("upkeep.named_ends", {}, N_("Names with no record")),
    ("upkeep.recycle_bin", {}, N_("Recycle bin")),
    ("institution.index", {}, N_("Institutions")),
    ("administration.principals", {"kind": "user"}, N_("Users")),
    ("joining.requests", {}, N_("Access requests")),
    ("administration.principals", {"kind": "group"}, N_("Groups")),
    ("harvests.index", {}, N_("Harvest sources")),
    ("types.index", {}, N_("Relationship types")),
    ("administration.audit", {}, N_("Audit log")),
]
_NATIONAL = {"institution.index"}
"""Pages that a grant for one's own institution does not open."""


def me() -> Actor:
    """An error page must still be drawn when the caller cannot be told."""
    try:
        return actor()
    except Problem:
        nobody = g.actor = Actor("", frozenset())
        return nobody


def may_any(*operations: str) -> list[str]:
    """The resources on which the caller may do any of these, if only for their own institution."""
    somewhere = me().at_home
    return [r for r in RESOURCES if somewhere.may(*(f"{r}.{one}" for one in operations))]


def allowed_on(record: Record) -> Allowed:
    return allowed_at(me(), record.kind.name, record.maintainer)


def may_remove(record: Record) -> bool:
    """Removing an institution takes more than the right on its record."""
    return Operation.REMOVE in allowed_on(record) and registry().rights.may_remove(me(), record)


def allowed_on_link(record: Record, link: Link | None = None) -> Allowed:
    """On one of a record's relationships; with no link, on any of them."""
    far = key_of(link.other.get(MAINTAINER)) if link and link.other else None
    return allowed_at(me(), RELATIONSHIPS, record.maintainer, far)


def may_open(endpoint: str) -> bool:
    view: Any = current_app.view_functions[endpoint]
    caller = me() if endpoint in _NATIONAL else me().at_home
    return not view.permissions or caller.may(*view.permissions)


def management_pages() -> list[tuple[str, str]]:
    """The address and title of each page of management that the caller may open."""
    return [
        (url_for(endpoint, **values), translate(title))
        for endpoint, values, title in _MANAGEMENT
        if (me().at_home.may(f"{values['kind']}s.read") if values else may_open(endpoint))
    ]
