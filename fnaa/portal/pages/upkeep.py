"""The recycle bin, and the records that need attention."""

from flask import render_template, request
from flask.typing import ResponseReturnValue

from fnaa.errors import NotFound
from fnaa.messages import Message
from fnaa.model.identifiers import key_of
from fnaa.model.kinds import KINDS
from fnaa.portal.languages import _
from fnaa.portal.pages.account import form
from fnaa.portal.pages.editing import REFUSALS
from fnaa.portal.pages.history import resource_for
from fnaa.portal.routing import Pages, asked, done, typed, window
from fnaa.registry.institutions import CURATING, Institution
from fnaa.registry.named_ends import RESOLVING
from fnaa.registry.records import RECYCLING
from fnaa.search.query import MaintainedBy, Query, SortKey, WithWarnings
from fnaa.web.context import actor, registry

pages = Pages("upkeep")


@pages.page("GET POST /admin/recycle-bin", RECYCLING)
def recycle_bin() -> ResponseReturnValue:
    records = registry().records
    if identifier := typed("restore"):
        if not (kind := KINDS.get(resource_for(identifier))):
            raise NotFound(Message("There is no such record."))
        records.restore(actor(), kind, identifier)
        return done(_("The record was restored."), "site.permanent_address", identifier=identifier)
    if "erase" in request.form:
        records.erase(actor(), typed("erase"))
        return done(_("The record was erased for good."), ".recycle_bin")
    return render_template(
        "recycle_bin.html", page=records.recycle_bin(actor(), window()), window=window()
    )


@pages.page("GET /admin/quality", CURATING)
def quality() -> ResponseReturnValue:
    query = Query(WithWarnings(), (SortKey("name"),))
    key = key_of(asked("maintainer")) if actor().may(*CURATING) else actor().institution
    if key:
        query = query.narrowed(MaintainedBy(key))
    page = registry().searching.page(
        actor(), KINDS.get(asked("kind")), query, window(), private=True
    )
    warnings = [registry().records.quality(actor(), r.kind, r.identifier) for r in page.items]
    return render_template(
        "quality.html",
        page=page,
        warnings=warnings,
        maintainer=key and Institution(key, registry().institutions.seen(actor(), key)),
        window=window(),
    )


@pages.page("GET POST /admin/names", RESOLVING)
def named_ends() -> ResponseReturnValue:
    problem = None
    if request.method == "POST":
        try:
            registry().named_ends.resolve(actor(), typed("link"), typed("record"))
            return done(_("Done."), ".named_ends")
        except REFUSALS as refusal:
            problem = refusal
    page = registry().named_ends.page(actor(), window())
    return form("named_ends.html", problem, page=page, window=window())
