"""Users, groups, their permissions and the audit log."""

import sys
from collections.abc import Sequence
from functools import cache

from flask import flash, g, render_template, request
from flask.typing import ResponseReturnValue

from fnaa.errors import Conflict, Forbidden, Invalid, Problem
from fnaa.model.elements import Document
from fnaa.model.identifiers import identifier_of, key_of
from fnaa.model.kinds import RESOURCES
from fnaa.portal.institution_search import institution_at, institutions_named, plainly_meant
from fnaa.portal.languages import _
from fnaa.portal.pages.account import form
from fnaa.portal.routing import Pages, asked, asked_key, done, typed, window
from fnaa.registry.paging import Window
from fnaa.registry.permissions import (
    ALL,
    FOR_OWN,
    INSTITUTION_EDITORS,
    READERS,
    Operation,
    Permission,
)
from fnaa.store.principals import GROUP, USER
from fnaa.store.records import Record
from fnaa.web.context import actor, registry

pages = Pages("administration")

_READING = [Permission.READ_USERS, Permission.READ_GROUPS]
_REFUSALS = (Invalid, Conflict, Forbidden)
_SPLIT = [name.split(".") for name in Permission]
_OTHERS = {subject: [one for of, one in _SPLIT if of == subject] for subject, _operation in _SPLIT}
"""The operations on each subject that is no kind of record."""


@pages.page("GET POST /admin/<any(user,group):kind>s", _READING)
def principals(kind: str) -> ResponseReturnValue:
    directory, problem = registry().directory, None
    only = _listed_institution() if kind == USER else None
    if request.method == "POST":
        try:
            created = directory.create(actor(), kind, _new_from_form(kind, only))
            return done(_("Done."), ".principal", kind=kind, name=created["name"])
        except _REFUSALS as refusal:
            problem = refusal
    may_create = actor().at(only).may(f"{kind}s.create")
    return form(
        "principals.html",
        problem,
        kind=kind,
        page=directory.page(actor(), kind, window(50), asked("q"), only),
        window=window(50),
        institution=registry().institutions.seen(actor(), only),
        institution_at=cache(institution_at),
        may_create=may_create,
        groups=directory.groups_to_give(actor(), only) if may_create and kind == USER else [],
        usual_group=INSTITUTION_EDITORS if only else READERS,
    )


def _listed_institution() -> int | None:
    if asked("institution"):
        return asked_key("institution")
    return None if actor().may(Permission.READ_USERS) else actor().institution


def _new_from_form(kind: str, institution: int | None) -> Document:
    body: Document = {name: typed(name).strip() for name in ("name", "title")}
    if kind == USER:
        body |= {"email": typed("email").strip(), "password": typed("password")}
        body |= {"groups": [READERS, typed("group") or READERS]}
        body |= {"institution": identifier_of(institution)} if institution else {}
    return body


@pages.page("GET POST /admin/<any(user,group):kind>s/<name>", _READING)
def principal(kind: str, name: str) -> ResponseReturnValue:
    directory = registry().directory
    stored = directory.get(actor(), kind, name)
    if request.method != "POST":
        return _principal_page(kind, stored)
    body = _from_form(kind)
    if (sought := typed("sought").strip()) and not {"remove", "send-away"} & request.form.keys():
        found = institutions_named(sought)
        if "find" in request.form or not (meant := plainly_meant(sought, found)):
            flash(
                _("Nothing is saved yet. Choose the institution, then save.")
                if found
                else _("Nothing is saved yet. No institution has that name."),
                "warn",
            )
            body |= {"institution": found[0].identifier} if len(found) == 1 else {}
            return _principal_page(kind, stored, body, found=found)
        body["institution"] = meant.identifier
    try:
        if "remove" in request.form:
            directory.remove(actor(), kind, name)
        elif "send-away" in request.form and kind == USER:
            directory.send_away(actor(), name)
        else:
            directory.update(actor(), kind, name, body)
            return _after_change(_("Your changes were saved."), kind, name)
    except _REFUSALS as refusal:
        return _principal_page(kind, stored, body, refusal)
    return _after_change(_("Done."), kind)


def _after_change(message: str, kind: str, name: str = "") -> ResponseReturnValue:
    """It may have taken the caller's own rights away."""
    g.pop("actor")
    if not actor().at_home.may(f"{kind}s.read"):
        return done(message, "finding.home")
    if name:
        return done(message, ".principal", kind=kind, name=name)
    return done(message, ".principals", kind=kind)


def _from_form(kind: str) -> Document:
    body: Document = {"title": typed("title").strip()}
    body |= {
        name: request.form.getlist(name)
        for name in ("groups", "permissions")
        if f"has-{name}" in request.form
    }
    if kind == USER:
        body |= {"email": typed("email").strip(), "disabled": "disabled" in request.form}
        body |= {"password": typed("password")} if typed("password") else {}
        if "institution" in request.form:
            body["institution"] = "" if typed("institution") == "none" else typed("institution")
    return body


def _principal_page(
    kind: str,
    stored: Document,
    sent: Document | None = None,
    problem: Problem | None = None,
    found: Sequence[Record] = (),
) -> ResponseReturnValue:
    directory, name, shown = registry().directory, stored["name"], stored | (sent or {})
    may_change = directory.may(actor(), "update", kind, name)
    known = [institution_at(one.get("institution")) for one in (stored, shown)]
    return form(
        "principal.html",
        problem,
        kind=kind,
        principal=shown,
        groups=_groups_offered(kind, stored, may_change),
        belongs="institution" in stored,
        institutions=[*{one.key: one for one in (*known, *found) if one}.values()],
        may_change=may_change,
        may_move=may_change and actor().may(Permission.UPDATE_USERS),
        may_remove=directory.may(actor(), "remove", kind, name),
        shows_permissions=actor().may(*_READING, Permission.GRANT),
        inherited={
            permission: [route for route in routes if route]
            for permission, routes in directory.explain(actor(), kind, name).items()
        },
        resources=RESOURCES,
        operations=Operation,
        others=_OTHERS,
        every=ALL,
        for_own=FOR_OWN,
    )


def _groups_offered(kind: str, stored: Document, may_change: bool) -> list[Document]:
    """A manager cannot read groups, and is offered those that they may give."""
    directory = registry().directory
    if actor().may(Permission.READ_GROUPS):
        groups = directory.page(actor(), GROUP, Window(0, sys.maxsize)).items
        return [group for group in groups if (kind, stored["name"]) != (GROUP, group["name"])]
    if may_change and kind == USER:
        return directory.groups_to_give(actor(), key_of(stored.get("institution")))
    return [{"name": name} for name in stored["groups"]]


@pages.page("GET /admin/audit", Permission.READ_AUDIT)
def audit() -> ResponseReturnValue:
    return render_template(
        "audit.html", page=registry().directory.audit_log(actor(), window(50)), window=window(50)
    )
