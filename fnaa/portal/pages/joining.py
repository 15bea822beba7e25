"""Asking to join an institution, and deciding who does."""

import re
from urllib.parse import quote, unquote

from flask import flash, redirect, request, url_for
from flask.typing import ResponseReturnValue

from fnaa.errors import Conflict, Forbidden, Invalid, NotFound, Problem
from fnaa.portal.institution_search import institution_at, institutions_named
from fnaa.portal.languages import _
from fnaa.portal.pages.account import form, own_requests
from fnaa.portal.routing import (
    Pages,
    asked,
    asked_key,
    done,
    next_address,
    this_address,
    typed,
    window,
)
from fnaa.registry.access.access_requests import DECIDING
from fnaa.registry.permissions import INSTITUTION_EDITORS, Permission
from fnaa.store.access_requests import STATES, WAITING, RequestFilter
from fnaa.store.records import Record
from fnaa.web.context import actor, registry

pages = Pages("joining")

_REFUSALS = (Invalid, Conflict, Forbidden, NotFound)
_LONGEST_ADDRESS = 2000


@pages.page("GET POST /join", Permission.OWN_ACCOUNT, any_user=True)
def join() -> ResponseReturnValue:
    destination, problem = _destination(), None
    record = _record_at(destination)
    if request.method == "POST":
        try:
            registry().access_requests.ask(
                actor(), typed("institution"), typed("note"), destination
            )
            flash(_("Your request was sent, and is waiting for a decision."))
            if record:
                return redirect(
                    url_for("site.permanent_address", identifier=record.identifier), 303
                )
            return redirect(url_for(".join", next=next_address()), 303)
        except _REFUSALS as refusal:
            problem = refusal
    sought, own = asked("q") or asked("institution"), own_requests()
    return form(
        "join.html",
        problem,
        record=record,
        sought=sought,
        found=institutions_named(sought),
        requests=own,
        is_waiting=any(one.request.state == WAITING for one in own),
        institution=registry().institutions.seen(actor(), actor().institution),
        has_email=bool(registry().accounts.email_of(actor())),
    )


def _destination() -> str:
    """The page that was wanted, as a path that can follow the site's address in a mail."""
    path = (next_address() or "").removeprefix(request.script_root)
    path = quote(path, safe="/:?&=%+")
    return path if path.startswith("/") and len(path) <= _LONGEST_ADDRESS else ""


def _record_at(path: str) -> Record | None:
    if not (match := re.match(r"/id/([^/?]+)", path)):
        return None
    try:
        return registry().records.get(actor(), None, unquote(match[1]))
    except Problem:
        return None


@pages.page("POST /join/<int:number>/withdraw", Permission.OWN_ACCOUNT, any_user=True)
def withdraw(number: int) -> ResponseReturnValue:
    registry().access_requests.withdraw(actor(), number)
    return done(_("Your request was withdrawn."), ".join", next=next_address())


@pages.page("GET POST /admin/access-requests", DECIDING)
def requests() -> ResponseReturnValue:
    problem = None
    if request.method == "POST":
        try:
            flash(_decide(request.form.get("request", 0, int)))
            return redirect(this_address(), 303)
        except _REFUSALS as refusal:
            problem = refusal
    state = request.args.get("state", WAITING)
    only = asked_key("institution")
    wanted = RequestFilter(institution=only, states=(state,) if state in STATES else ())
    page = registry().access_requests.page(actor(), wanted, window(), with_own=False)
    return form(
        "access_requests.html",
        problem,
        page=page,
        window=window(),
        state=state,
        only=institution_at(asked("institution")),
        groups={
            key: registry().directory.groups_to_give(actor(), key)
            for key in {one.request.institution for one in page.items if one.actions}
        },
        usual_group=INSTITUTION_EDITORS,
    )


def _decide(number: int) -> str:
    access_requests = registry().access_requests
    if "reject" in request.form:
        shown = access_requests.reject(actor(), number, typed("note"))
        return _("The request of %(name)s was rejected.", name=shown.user.name)
    shown = access_requests.accept(actor(), number, typed("group"), typed("note"))
    return _("The request of %(name)s was accepted.", name=shown.user.name)
