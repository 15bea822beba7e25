"""The revisions of a record or relationship: list, compare, revert and suppress."""

from flask import render_template, request
from flask.typing import ResponseReturnValue

from fnaa.errors import NotFound
from fnaa.messages import Message
from fnaa.model.changes import Difference
from fnaa.model.elements import MAINTAINER
from fnaa.model.identifiers import key_of, resource_of_key
from fnaa.model.kinds import RESOURCES
from fnaa.portal.languages import _
from fnaa.portal.routing import Pages, done, typed, window
from fnaa.registry.history import shows_names
from fnaa.registry.permissions import Operation, Permission
from fnaa.web.context import actor, registry

pages = Pages("history")

_READING = [Operation.HISTORY.on(resource) for resource in RESOURCES]


def resource_for(identifier: str) -> str:
    if not (key := key_of(identifier)):
        raise NotFound(Message("There is no such identifier."))
    return resource_of_key(key)


@pages.page("GET /id/<identifier>/history", _READING)
def revisions(identifier: str) -> ResponseReturnValue:
    resource, history = resource_for(identifier), registry().history
    page = history.page(actor(), resource, identifier, window())
    newer, older = request.args.get("to", type=int), request.args.get("from", type=int)
    version = history.get(actor(), resource, identifier, newer, older) if newer else None
    return render_template(
        "history.html",
        identifier=identifier,
        resource=resource,
        page=page,
        reverts=registry().rights.may_revert(actor(), resource, identifier),
        named=shows_names(actor(), registry().settings),
        window=window(),
        version=version,
        differences=[*map(_with_names, version.differences)] if version else [],
    )


def _with_names(difference: Difference) -> Difference:
    """A transfer between institutions reads better by their names, where those are seen."""
    if difference.element != MAINTAINER:
        return difference
    sides = (difference.before, difference.after)
    names = registry().searching.names_of_maintainers(actor(), filter(None, sides))
    return Difference(MAINTAINER, *(names.get(side, side) for side in sides))


@pages.page(
    "POST /id/<identifier>/history/<int:number>", [Operation.REVERT.on(r) for r in RESOURCES]
)
def revert(identifier: str, number: int) -> ResponseReturnValue:
    registry().history.revert(actor(), resource_for(identifier), identifier, number)
    message = _("The content of revision %(number)s is back.", number=number)
    return done(message, ".revisions", identifier=identifier)


@pages.page("POST /id/<identifier>/history/<int:number>/suppress", Permission.SUPPRESS)
def suppress(identifier: str, number: int) -> ResponseReturnValue:
    undo = "undo" in request.form
    registry().history.suppress(
        actor(), resource_for(identifier), identifier, number, typed("note"), undo
    )
    message = (
        _("Revision %(number)s can be read again.", number=number)
        if undo
        else _("Revision %(number)s is suppressed.", number=number)
    )
    return done(message, ".revisions", identifier=identifier, to=number)
