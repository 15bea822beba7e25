"""Adding, editing and removing a relationship, from either end."""

from typing import Any

from flask import render_template, request
from flask.typing import ResponseReturnValue

from fnaa.errors import Invalid, Problem
from fnaa.messages import Message
from fnaa.model.elements import Document
from fnaa.model.identifiers import key_of
from fnaa.model.kinds import KINDS, RELATIONSHIPS
from fnaa.model.relationship_types import NARROWED_KINDS, RelationshipType, resource_of
from fnaa.model.relationships import ENDS, NAMED_END, other_end
from fnaa.portal.languages import _
from fnaa.portal.offers import allowed_on_link
from fnaa.portal.pages.editing import REFUSALS, either_way, propose
from fnaa.portal.record_form import kept_or_typed
from fnaa.portal.routing import Pages, asked, done, typed
from fnaa.registry.linking import fits
from fnaa.registry.permissions import Operation
from fnaa.search.query import InRole
from fnaa.store.records import Record
from fnaa.web.context import actor, registry

pages = Pages("linking")

_LINKS = [RELATIONSHIPS]


def body_from_form(type_: RelationshipType, original: Document, far: str) -> Document:
    """The original with what the form says of the far end and the attributes."""
    kept = original.get("attributes", {})
    attributes = {
        a.name: kept_or_typed(typed(f"attributes.{a.name}"), kept.get(a.name))
        for a in type_.attributes
    }
    body = original | {"type": type_.name, "attributes": attributes}
    name, chosen = kept_or_typed(typed("other"), original.get(f"{far}Name")), typed("chosen")
    if "other" not in request.form or (chosen == "name" and name == original.get(f"{far}Name")):
        return body
    body = {
        field: v
        for field, v in body.items()
        if field not in [far + part for part in ("", *NAMED_END)]
    }
    if chosen == "name":
        return body | {f"{far}Name": name}
    if not (identifier := _picked()):
        raise Invalid.at(far, Message("expected a record's identifier, or a name in the field"))
    return body | {far: identifier}


def _picked() -> str:
    """The identifier at the far end, as typed or as chosen from the list."""
    name, chosen = typed("other").strip(), typed("chosen")
    return "" if chosen == "name" else name if key_of(name) else chosen


def _is_proposing(action: str, *versions: Document) -> bool:
    """Saving takes the right on the relationship both as it is and as it would be."""
    allowed = (registry().rights.on_relationship(actor(), version) for version in versions)
    return "propose" in request.form or not all(action in one for one in allowed)


def show_form(
    record: Record,
    type_: RelationshipType,
    near: str,
    original: Document,
    problem: Problem | None,
    **more: Any,
) -> ResponseReturnValue:
    """Without JavaScript, the picker lists the records that match once the form has been sent."""
    far, found = other_end(near), []
    wanted, name = type_.kind_at(far), request.form.get("other", original.get(f"{far}Name", ""))
    if name and far not in original:
        roles = [InRole(NARROWED_KINDS[wanted])] if wanted in NARROWED_KINDS else []
        found = registry().searching.complete(
            actor(), KINDS[resource_of(wanted)], name, 8, True, *roles
        )
    other = registry().records.get(actor(), None, original[far]) if far in original else None
    ends = original or {near: record.identifier, far: _picked()}
    page = render_template(
        "relationship_form.html",
        allowed=registry().rights.on_relationship(actor(), ends),
        saves_if_own=not original
        and Operation.CREATE not in allowed_on_link(record)
        and actor().at_home.may(Operation.CREATE.on(RELATIONSHIPS)),
        record=record,
        type=type_,
        near=near,
        wanted=wanted,
        wanted_kind=resource_of(wanted),
        known_as=original.get(f"{far}Identifier") or original.get(f"{far}Uri"),
        name=name,
        other=other,
        found=found,
        attributes=original.get("attributes", {}),
        is_named=f"{far}Name" in original,
        problem=problem,
        **more,
    )
    return page, problem.status if problem else 200


@pages.page("GET POST /id/<identifier>/relate", either_way("create", _LINKS))
def create(identifier: str) -> ResponseReturnValue:
    record = registry().records.get(actor(), None, identifier)
    choices = {
        f"{type_.name} {end}": (type_, end)
        for type_ in registry().relationship_types.all(actor()).values()
        for end in (ENDS[:1] if type_.symmetric else ENDS)
        if fits(type_, end, record)
    }
    if asked("as") not in choices:
        by_kind: dict[str, list[tuple[str, RelationshipType, str]]] = {}
        for key, (type_, end) in choices.items():
            by_kind.setdefault(resource_of(type_.kind_at(other_end(end))), []).append(
                (key, type_, end)
            )
        return render_template("relationship_choice.html", record=record, by_kind=by_kind)
    (type_, near), problem = choices[asked("as")], None
    if request.method == "POST" and "find" not in request.form:
        try:
            body = body_from_form(type_, {near: record.identifier}, other_end(near))
            if _is_proposing("create", body):
                return propose(RELATIONSHIPS, "create", None, body)
            registry().relationships.create(actor(), body, typed("note"))
            return _back_to(record, _("The relationship was saved."))
        except REFUSALS as refusal:
            problem = refusal
    return show_form(record, type_, near, {}, problem, action="create")


@pages.page(
    "GET POST /id/<identifier>/relate/<link>",
    either_way("update", _LINKS) + either_way("remove", _LINKS),
)
def edit(identifier: str, link: str) -> ResponseReturnValue:
    record, relationships = (
        registry().records.get(actor(), None, identifier),
        registry().relationships,
    )
    stored, problem = relationships.get(actor(), link), None
    type_ = registry().relationship_types.get(actor(), stored.type)
    near = "domain" if stored.key_at("domain") == record.key else "range"
    if request.method == "POST" and "find" not in request.form:
        action = "remove" if "remove" in request.form else "update"
        try:
            body = (
                {}
                if action == "remove"
                else body_from_form(type_, stored.document, other_end(near))
            )
            body["revision"] = request.form.get("revision", type=int)
            if _is_proposing(action, stored.document, *[body] * (action == "update")):
                return propose(RELATIONSHIPS, action, link, body)
            if action == "remove":
                relationships.remove(actor(), link, typed("note"))
                return _back_to(record, _("The relationship was removed."))
            relationships.update(actor(), link, body, typed("note"))
            return _back_to(record, _("The relationship was saved."))
        except REFUSALS as refusal:
            problem = refusal
    return show_form(record, type_, near, stored.document, problem, action="update", stored=stored)


def _back_to(record: Record, message: str) -> ResponseReturnValue:
    return done(
        message, "site.permanent_address", identifier=record.identifier, _anchor="relationships"
    )
