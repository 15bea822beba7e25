"""Declaring a page with its permission, and what most pages need."""

from collections.abc import Callable, Sequence
from functools import wraps
from typing import Any

from flask import Blueprint, flash, g, redirect, request, session, url_for
from flask.typing import ResponseReturnValue
from werkzeug.wrappers import Response

from fnaa.errors import Forbidden, Problem
from fnaa.messages import Message
from fnaa.registry.paging import Window
from fnaa.web import files, sessions
from fnaa.web.context import actor, client_address, registry

View = Callable[..., ResponseReturnValue]
OPEN: tuple[str, ...] = ()
RESUME_NAME, RESUME_PASSWORD = "resume-name", "resume-password"


class StaleForm(Problem):
    """A form came without a good CSRF token."""


class Pages(Blueprint):
    def __init__(self, name: str) -> None:
        super().__init__(name, __name__)

    def page(
        self, route: str, needs: str | Sequence[str], takes_files: bool = False
    ) -> Callable[[View], View]:
        """`route` is one or two methods and a path. Any one of the permissions lets a caller in."""
        *methods, rule = route.split()
        permissions = [str(needs)] if isinstance(needs, str) else [*map(str, needs)]

        def declare(view: View) -> View:
            @wraps(view)
            def guarded(**arguments: Any) -> ResponseReturnValue:
                g.in_portal = True
                if request.method == "POST":
                    if takes_files and actor().at_home.may(*permissions):
                        files.allow_upload()
                    _admit_form(permissions)
                if permissions:
                    actor().at_home.require(*permissions)
                return view(**arguments)

            guarded.permissions = permissions  # type: ignore[attr-defined]
            self.add_url_rule(rule, view_func=guarded, methods=methods)
            return view

        return declare


def _admit_form(permissions: list[str]) -> None:
    if sessions.is_cross_site():
        raise Forbidden(Message("This form was sent from another site."))
    if not sessions.has_csrf_token():
        if permissions:
            actor().at_home.require(*permissions)
        raise StaleForm(Message("This page had expired."))
    if request.form.get(RESUME_NAME):
        sign_in(request.form[RESUME_NAME], request.form.get(RESUME_PASSWORD, ""))


def sign_in(name: str, password: str) -> None:
    start_session(registry().sessions.open(name.strip(), password, client_address()))


def start_session(secret: str | None) -> None:
    """A new session, and so a new CSRF token. With no secret, a visitor's."""
    if old := session.get(sessions.TOKEN):
        registry().sessions.close(old)
    session.clear()
    for stale in ("actor", "csrf_token"):
        g.pop(stale, None)
    if secret:
        session[sessions.TOKEN] = secret


def local_address(address: str | None) -> str:
    """The address if it is on this site, else the home page."""
    is_local = (
        address and address[0] == "/" and address[1:2] not in ("/", "\\") and address.isprintable()
    )
    return str(address) if is_local else url_for("finding.home")


def done(message: str, endpoint: str, **values: Any) -> Response:
    flash(message)
    return redirect(url_for(endpoint, **values), 303)


def window(size: int = 20) -> Window:
    number = request.args.get("page", 1, int)
    return Window((min(max(number, 1), 10**7) - 1) * size, size)


def typed(name: str) -> str:
    """A field of the form, with the browser's line ends made plain."""
    return request.form.get(name, "").replace("\r\n", "\n")


def asked(name: str) -> str:
    """A parameter of the address, without control characters."""
    return "".join(c if c.isprintable() else " " for c in request.args.get(name, "")).strip()
