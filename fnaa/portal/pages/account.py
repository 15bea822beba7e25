"""Signing in and out, registering, resetting a password, and one's own account and tokens."""

from flask import flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from fnaa.errors import (
    Conflict,
    Forbidden,
    Invalid,
    NotFound,
    NotSignedIn,
    Problem,
    TooManyRequests,
)
from fnaa.messages import Message
from fnaa.portal import routing
from fnaa.portal.languages import _
from fnaa.portal.routing import OPEN, Pages, done, local_address, next_address, typed
from fnaa.registry.access.access_requests import ShownRequest
from fnaa.registry.paging import Window
from fnaa.registry.permissions import SCOPES, Permission
from fnaa.store.access_requests import RequestFilter
from fnaa.store.principals import USER
from fnaa.web.context import actor, client_address, registry

pages = Pages("account")
pages.add_app_template_global(next_address)

_REFUSALS = (Invalid, Conflict, Forbidden, NotSignedIn, TooManyRequests)


def form(template: str, problem: Problem | None = None, **values: object) -> ResponseReturnValue:
    return render_template(template, problem=problem, **values), problem.status if problem else 200


@pages.page("GET POST /account/sign-in", OPEN)
def sign_in() -> ResponseReturnValue:
    if request.method != "POST":
        return form("sign_in.html")
    try:
        routing.sign_in(typed("name"), typed("password"))
    except _REFUSALS as problem:
        return form("sign_in.html", problem)
    return redirect(local_address(request.args.get("next")), 303)


@pages.page("POST /account/sign-out", OPEN)
def sign_out() -> ResponseReturnValue:
    routing.start_session(None)
    return done(_("You have signed out."), "finding.home")


@pages.page("GET POST /account/register", Permission.REGISTER)
def register() -> ResponseReturnValue:
    if not registry().accounts.may_register(actor()):
        raise NotFound(Message("Self-registration is turned off."))
    if request.method != "POST":
        return form("register.html")
    body = {name: typed(name).strip() for name in ("name", "title", "email")}
    try:
        registry().accounts.register(
            actor(), body | {"password": typed("password")}, client_address()
        )
        routing.sign_in(body["name"], typed("password"))
    except _REFUSALS as problem:
        return form("register.html", problem)
    flash(_("Welcome. Your account is ready."))
    wanted = local_address(next_address())
    return redirect(url_for(".show") if wanted == url_for("finding.home") else wanted, 303)


@pages.page("GET POST /account/reset", OPEN)
def reset() -> ResponseReturnValue:
    accounts = registry().accounts
    try:
        if "token" in request.form:
            accounts.reset(typed("token").strip(), typed("password"))
            return done(_("Your password was changed."), ".sign_in", next=next_address())
        if request.method == "POST":
            accounts.request_reset(typed("name"), client_address())
            return done(
                _("If there is such an account, a code is on its way by e-mail."),
                ".reset",
                token="",
                next=next_address(),
            )
    except _REFUSALS as problem:
        return form("reset.html", problem)
    return form("reset.html")


@pages.page("GET POST /account", Permission.OWN_ACCOUNT)
def show() -> ResponseReturnValue:
    if request.method != "POST":
        return _account()
    body = {name: typed(name).strip() for name in ("title", "email")}
    body |= {"password": typed("password")} if typed("password") else {}
    try:
        registry().accounts.change(actor(), typed("currentPassword"), body, client_address())
    except _REFUSALS as problem:
        return _account(problem)
    if "password" in body:
        routing.sign_in(actor().name, body["password"])
    return done(_("Your changes were saved."), ".show")


@pages.page("POST /account/tokens", Permission.OWN_TOKENS)
def tokens() -> ResponseReturnValue:
    if number := request.form.get("revoke", type=int):
        registry().tokens.revoke(actor(), number)
        return done(_("The token was revoked."), ".show")
    try:
        scopes, days = request.form.getlist("scopes"), request.form.get("days", 0, int)
        _token, secret = registry().tokens.create(actor(), typed("label"), scopes or ["read"], days)
    except _REFUSALS as problem:
        return _account(problem)
    return _account(secret=secret)


def _account(problem: Problem | None = None, secret: str = "") -> ResponseReturnValue:
    user = registry().directory.get(actor(), USER, actor().name)
    held = registry().tokens.all(actor()) if actor().may(Permission.OWN_TOKENS) else None
    return form(
        "account.html",
        problem,
        user=user,
        tokens=held,
        secret=secret,
        scopes=SCOPES,
        institution=registry().institutions.seen(actor(), actor().institution),
        requests=own_requests(),
    )


def own_requests() -> list[ShownRequest]:
    wanted = RequestFilter(user_id=actor().user_id)
    return registry().access_requests.page(actor(), wanted, Window()).items
