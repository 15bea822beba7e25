"""The duplicates queue, and merging two records side by side."""

from flask import render_template, request
from flask.typing import ResponseReturnValue

from fnaa.errors import Forbidden, NotFound
from fnaa.messages import Message
from fnaa.model.kinds import KINDS
from fnaa.portal.languages import _
from fnaa.portal.pages.editing import REFUSALS, propose
from fnaa.portal.pages.history import resource_for
from fnaa.portal.routing import Pages, asked, done, typed, window
from fnaa.registry.duplicates import REVIEWING
from fnaa.registry.permissions import Operation
from fnaa.search.matching import Sought
from fnaa.store.records import Record
from fnaa.web.context import actor, registry

pages = Pages("merging")


@pages.page("GET POST /admin/duplicates", REVIEWING)
def duplicates() -> ResponseReturnValue:
    if request.method == "POST":
        registry().duplicates.dismiss(actor(), typed("first"), typed("second"))
        return done(_("Done."), ".duplicates")
    page, pending = registry().duplicates.page(actor(), window())
    return render_template("duplicates.html", page=page, pending=pending, window=window())


@pages.page("GET POST /id/<identifier>/merge", REVIEWING)
def merge(identifier: str) -> ResponseReturnValue:
    record, duplicate = registry().records.get(actor(), None, identifier), asked("duplicate")
    kind, merging, rights = record.kind, registry().merging, registry().rights
    if not duplicate:
        found = registry().duplicates.match(
            actor(), kind, Sought.like(kind, record.document), private=True
        )
        return render_template(
            "merge_choice.html",
            record=record,
            found=[m for m in found if m.record.key != record.key],
            absorbed=[
                other
                for other in merging.absorbed_by(actor(), record)
                if Operation.MERGE in rights.on_pair(actor(), record, other)
            ],
        )
    result = merging.merge(actor(), kind, identifier, duplicate, preview=True)
    other = registry().records.get(actor(), kind, duplicate)
    allowed, problem = rights.on_pair(actor(), record, other), None
    is_stale = _has_changed(record, other)
    if request.method == "POST" and not is_stale:
        try:
            if "propose" in request.form or Operation.MERGE not in allowed:
                return propose(kind.name, "merge", identifier, {"duplicate": duplicate})
            merging.merge(actor(), kind, identifier, duplicate, typed("note"))
            message = _("The records were merged.")
            return done(message, "site.permanent_address", identifier=identifier)
        except (*REFUSALS, Forbidden) as refusal:
            problem = refusal
    page = render_template(
        "merge.html",
        record=record,
        other=other,
        result=result,
        maintainers={
            one.key: registry().institutions.seen(actor(), one.maintainer)
            for one in (record, other)
        },
        allowed=allowed,
        is_stale=is_stale,
        problem=problem,
    )
    return page, problem.status if problem else 409 if is_stale else 200


def _has_changed(record: Record, other: Record) -> bool:
    """Since the preview that the form was sent from."""
    return request.form.getlist("seen", type=int) not in ([], [record.revision, other.revision])


@pages.page("POST /id/<identifier>/unmerge", Operation.MERGE.on_any_kind())
def unmerge(identifier: str) -> ResponseReturnValue:
    if not (kind := KINDS.get(resource_for(identifier))):
        raise NotFound(Message("There is no such record."))
    registry().merging.undo(actor(), kind, identifier)
    return done(_("The merge was undone."), "site.permanent_address", identifier=identifier)
