"""One form to create or edit a record, which saves or proposes as permissions allow."""

from contextlib import suppress
from typing import Any

from flask import jsonify, render_template, request
from flask.typing import ResponseReturnValue

from fnaa.errors import Conflict, Gone, Invalid, Moved, NotFound, Problem
from fnaa.messages import Message
from fnaa.model.changes import Clash, differences, merge, with_values
from fnaa.model.dates import ImpossibleDate, UnreadableDate
from fnaa.model.elements import INTERNAL_NOTES, Document, Kind
from fnaa.model.kinds import KINDS
from fnaa.model.omissions import spelled_out
from fnaa.model.validation import span_of, validate
from fnaa.portal import display, messages, record_form
from fnaa.portal.languages import _
from fnaa.portal.pages.history import resource_for
from fnaa.portal.routing import OPEN, Pages, asked, done, typed
from fnaa.registry.permissions import PROPOSING
from fnaa.registry.proposals.queue import Review
from fnaa.registry.records import prepared
from fnaa.registry.rights import allowed_at
from fnaa.store.records import Record
from fnaa.web.context import actor, registry

pages = Pages("editing")

REFUSALS = (Invalid, Conflict, Gone, Moved, NotFound)
"""What sends a form back to be mended, with everything that was typed."""


def either_way(action: str, resources: Any = KINDS) -> list[str]:
    return [name for r in resources for name in (f"{r}.{action}", PROPOSING[action].on(r))]


def is_proposing(resource: str, action: str, *maintainers: int | None) -> bool:
    return "propose" in request.form or action not in allowed_at(actor(), resource, *maintainers)


def is_submitted() -> bool:
    """Without JavaScript, the button that adds an entry also sends the form."""
    return request.method == "POST" and "add" not in request.form


def propose(
    resource: str, action: str, identifier: str | None, body: Document
) -> ResponseReturnValue:
    review = registry().proposals.propose(
        actor(), resource, action, identifier, body, typed("note")
    )
    message = _("Thank you. Your proposal will be reviewed.")
    return done(message, "proposals.show", number=review.proposal.id)


def show_form(
    kind: Kind,
    document: Document,
    original: Document,
    problem: Problem | None = None,
    status: int = 200,
    **more: Any,
) -> ResponseReturnValue:
    with suppress(Invalid):
        # For the dates as they were understood.
        document = validate(kind, document, original)
    maintainer = _maintainer_for(**more)
    page = render_template(
        "record_form.html",
        kind=kind,
        maintainer=maintainer,
        allowed=allowed_at(actor(), kind.name, maintainer),
        document=document,
        rows=lambda path: record_form.rows(path, document, original),
        problem=problem,
        **more,
    )
    return page, problem.status if problem else status


def _maintainer_for(
    action: str, record: Record | None = None, review: Review | None = None, **_more: Any
) -> int | None:
    """Who answers, or would answer, for what is in the form."""
    if review:
        subject = review.subject
        return subject.maintainer if isinstance(subject, Record) else review.proposal.institution
    if record:
        return record.maintainer
    # Of a record that has gone meanwhile there is only the form, which keeps the fields it had.
    is_own = action == "create" or f"has-{INTERNAL_NOTES}" in request.form
    return actor().institution if is_own else None


@pages.page("GET POST /new/<kind_name>", either_way("create"))
def create(kind_name: str) -> ResponseReturnValue:
    if not (kind := KINDS.get(kind_name)):
        raise NotFound(Message("There is no such kind of record."))
    actor().at_home.require(*either_way("create", [kind.name]))
    if request.method == "POST":
        document = record_form.from_form(kind, request.form, {})
    else:
        given = {"authorizedFormsOfName": asked("name"), kind.date_element: asked("dates")}
        given["otherIdentifiers"] = asked("identifier")
        document = {element: [{"value": text}] for element, text in given.items() if text}
        document["publicEntity"] = True
    problem, similar = None, []
    try:
        if is_submitted() or (request.method != "POST" and asked("name")):
            similar = registry().duplicates.of(actor(), kind, validate(kind, document))
        if any(match.record.identifier not in request.form.getlist("warned") for match in similar):
            return show_form(kind, document, {}, action="create", similar=similar)
        if is_submitted() and is_proposing(kind.name, "create", actor().institution):
            return propose(kind.name, "create", None, document)
        if is_submitted():
            record = registry().records.create(actor(), kind, document, typed("note"))
            return done(
                _("The record was created."), "site.permanent_address", identifier=record.identifier
            )
    except REFUSALS as refusal:
        problem = refusal
    return show_form(kind, document, {}, problem, action="create", similar=similar)


@pages.page("GET POST /id/<identifier>/edit", either_way("update"))
def edit(identifier: str) -> ResponseReturnValue:
    records, revision = registry().records, request.form.get("revision", type=int)
    try:
        record = records.get(actor(), None, identifier)
    except (Gone, Moved, NotFound) as gone:
        if not (revision and (kind := KINDS.get(resource_for(identifier)))):
            raise
        return show_form(
            kind,
            record_form.from_form(kind, request.form, {}),
            {},
            gone,
            action="update",
            revision=revision,
        )
    kind = record.kind
    actor().at(record.maintainer).require(*either_way("update", [kind.name]))
    try:
        base = registry().history.base(actor(), record, revision)
    except Conflict:
        return _compare_with_current(record)
    original = _shown(record, base.document)
    document = record_form.from_form(kind, request.form, original) if revision else original
    shown: Document = {"action": "update", "record": record, "revision": base.revision}
    if not is_submitted():
        return show_form(kind, document, original, **shown)
    try:
        if is_proposing(kind.name, "update", record.maintainer):
            return propose(kind.name, "update", identifier, document | {"revision": base.revision})
        return _save(record, original, prepared(kind, document, original))
    except REFUSALS as problem:
        return show_form(kind, document, original, problem, **shown)


def _shown(record: Record, document: Document) -> Document:
    return actor().viewer.at(record.maintainer).shown(record.kind.name, document)


def _compare_with_current(record: Record) -> ResponseReturnValue:
    """The form's revision cannot be read, so there is no telling who changed what."""
    current = _shown(record, record.document)
    document = record_form.from_form(record.kind, request.form, {})
    with suppress(Invalid):
        document = prepared(record.kind, document, current)
    clashes = [Clash(d.element, None, d.before, d.after) for d in differences(current, document)]
    return _show_clashes(record, _shown(record, document), clashes)


def _show_clashes(record: Record, document: Document, clashes: list[Clash]) -> ResponseReturnValue:
    shown: Document = {"action": "update", "record": record, "revision": record.revision}
    current = _shown(record, record.document)
    return show_form(record.kind, document, current, clashes=clashes, status=409, **shown)


def _save(record: Record, base: Document, document: Document) -> ResponseReturnValue:
    """What others changed meanwhile is kept. Where it clashes, the editor sees both and chooses."""
    merged, clashes = merge(base, record.document, document)
    if clashes:
        merged = with_values(merged, ((clash.element, clash.proposed) for clash in clashes))
        return _show_clashes(record, merged, clashes)
    body = spelled_out(record.kind.name, merged) | {"revision": record.revision}
    saved = registry().records.update(actor(), record.kind, record.identifier, body, typed("note"))
    message = (
        _("Nothing had changed.")
        if saved.revision == record.revision
        else _("Your changes were saved.")
    )
    return done(message, "site.permanent_address", identifier=record.identifier)


@pages.page("GET POST /id/<identifier>/remove", either_way("remove", KINDS))
def remove(identifier: str) -> ResponseReturnValue:
    record = registry().records.get(actor(), None, identifier)
    actor().at(record.maintainer).require(*either_way("remove", [record.kind.name]))
    if request.method != "POST":
        return render_template("remove.html", record=record)
    if "propose" in request.form or not registry().rights.may_remove(actor(), record):
        return propose(record.kind.name, "remove", identifier, {})
    registry().records.remove(actor(), record.kind, identifier, typed("note"))
    return done(_("The record is now in the recycle bin."), "finding.home")


@pages.page("GET /dates", OPEN)
def read_date() -> ResponseReturnValue:
    """How a date will be understood, as it is typed."""
    entry = {name: text for name in ("value", "from", "to") if (text := asked(name))}
    try:
        return jsonify(display.understood(span_of({"value": ""} | entry, True)._asdict()))
    except UnreadableDate:
        return jsonify(display.understood({}))
    except ImpossibleDate as error:
        return jsonify(messages.say(str(error), "dates"))
