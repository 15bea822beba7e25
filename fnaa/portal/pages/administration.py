"""Users, groups, their permissions and the audit log."""

import sys

from flask import render_template, request
from flask.typing import ResponseReturnValue

from fnaa.errors import Conflict, Forbidden, Invalid, Problem
from fnaa.model.elements import Document
from fnaa.model.kinds import RESOURCES
from fnaa.portal.languages import _
from fnaa.portal.pages.account import form
from fnaa.portal.routing import Pages, asked, done, typed, window
from fnaa.registry.paging import Window
from fnaa.registry.permissions import ALL, Operation, Permission
from fnaa.store.principals import GROUP, USER
from fnaa.web.context import actor, registry

pages = Pages("administration")

_READING = [Permission.READ_USERS, Permission.READ_GROUPS]
_REFUSALS = (Invalid, Conflict, Forbidden)


@pages.page("GET POST /admin/<any(user,group):kind>s", _READING)
def principals(kind: str) -> ResponseReturnValue:
    directory, problem = registry().directory, None
    if request.method == "POST":
        body: Document = {name: typed(name).strip() for name in ("name", "title")}
        if kind == USER:
            body |= {
                "email": typed("email").strip(),
                "password": typed("password"),
                "groups": ["readers"],
            }
        try:
            created = directory.create(actor(), kind, body)
            return done(_("Done."), ".principal", kind=kind, name=created["name"])
        except _REFUSALS as refusal:
            problem = refusal
    page = directory.page(actor(), kind, window(50), asked("q"))
    return form("principals.html", problem, kind=kind, page=page, window=window(50))


@pages.page("GET POST /admin/<any(user,group):kind>s/<name>", _READING)
def principal(kind: str, name: str) -> ResponseReturnValue:
    directory = registry().directory
    shown, problem = directory.get(actor(), kind, name), None
    if request.method == "POST":
        body = _from_form(kind)
        try:
            if "remove" in request.form:
                directory.remove(actor(), kind, name)
                return done(_("Done."), ".principals", kind=kind)
            directory.update(actor(), kind, name, body)
            return done(_("Your changes were saved."), ".principal", kind=kind, name=name)
        except _REFUSALS as refusal:
            shown, problem = shown | body, refusal
    return _principal_page(kind, shown, problem)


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
    return body


def _principal_page(kind: str, shown: Document, problem: Problem | None) -> ResponseReturnValue:
    directory = registry().directory
    groups = (
        directory.page(actor(), GROUP, Window(0, sys.maxsize)).items
        if actor().may(Permission.READ_GROUPS)
        else []
    )
    routes = directory.explain(actor(), kind, shown["name"])
    return form(
        "principal.html",
        problem,
        kind=kind,
        principal=shown,
        groups=[group for group in groups if (kind, shown["name"]) != (GROUP, group["name"])],
        inherited={
            name: [" › ".join(route) for route in found if route] for name, found in routes.items()
        },
        resources=RESOURCES,
        operations=Operation,
        others=Permission,
        every=ALL,
    )


@pages.page("GET /admin/audit", Permission.READ_AUDIT)
def audit() -> ResponseReturnValue:
    return render_template(
        "audit.html", page=registry().directory.audit_log(actor(), window(50)), window=window(50)
    )
