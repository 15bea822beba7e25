"""Changing the maintainer of one record, or of a search's results."""

from flask import render_template, request
from flask.typing import ResponseReturnValue

from fnaa.errors import Invalid
from fnaa.portal.institution_search import institutions_named
from fnaa.portal.languages import _
from fnaa.portal.pages.finding import query_asked
from fnaa.portal.routing import Pages, asked, done, typed
from fnaa.registry.paging import Window
from fnaa.registry.permissions import Permission
from fnaa.search.clauses import NO_MAINTAINER
from fnaa.search.query import OneRecord, Query
from fnaa.web.context import actor, registry

pages = Pages("maintainers")


@pages.page("GET POST /maintainers/change", Permission.CHANGE_MAINTAINERS)
def change() -> ResponseReturnValue:
    """It takes a `record`, or else the parameters of the search page."""
    record = registry().records.get(actor(), None, asked("record")) if asked("record") else None
    query = Query(OneRecord(record.key)) if record else query_asked()
    page, problem = registry().searching.page(actor(), None, query, Window(0, 5), True), None
    is_stale = request.method == "POST" and typed("seen") != str(page.total)
    if request.method == "POST" and not is_stale and (chosen := typed("institution")):
        taker = None if chosen == NO_MAINTAINER else chosen
        try:
            transfer = registry().transfers.transfer(actor(), query, taker, typed("note"))
        except Invalid as invalid:
            problem = invalid
        else:
            if record:
                return done(_("Done."), "site.permanent_address", identifier=record.identifier)
            message = _("Records given another maintainer: %(count)s.", count=transfer.changed)
            return done(message, "finding.search", maintainer=chosen, private=1, sort="changed")
    shown = render_template(
        "maintainer_change.html",
        record=record,
        present=registry().institutions.seen(actor(), record.maintainer) if record else None,
        page=page,
        found=institutions_named(asked("to")),
        is_stale=is_stale,
        problem=problem,
    )
    return shown, 200 if request.method != "POST" else 409 if is_stale else 422
