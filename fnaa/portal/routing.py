"""Declaring a page with its permission, and what most pages need."""

from collections.abc import Callable, Sequence
from functools import wraps
from typing import Any
from urllib.parse import quote

from flask import Blueprint, flash, g, redirect, request, session, url_for
from flask.typing import ResponseReturnValue
from werkzeug.wrappers import Response

from fnaa.errors import Forbidden, Problem
from fnaa.messages import Message
from fnaa.model.identifiers import key_of
from fnaa.registry.access.accounts import require_user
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
        self,
        route: str,
        needs: str | Sequence[str],
        takes_files: bool = False,
        any_user: bool = False,
    ) -> Callable[[View], View]:
        """`route` is one or two methods and a path. Any one of the permissions lets a caller in.

        With `any_user`, so does being signed in.
        """
        *methods, rule = route.split()
        permissions = [str(needs)] if isinstance(needs, str) else [*map(str, needs)]

        def admit() -> None:
            if any_user:
                require_user(actor(), *permissions)
            elif permissions:
                actor().at_home.require(*permissions)

        def declare(view: View) -> View:
            @wraps(view)
            def guarded(**arguments: Any) -> ResponseReturnValue:
                g.in_portal = True
                if request.method == "POST":
                    if takes_files and actor().at_home.may(*permissions):
                        files.allow_upload()
                    _admit_form(admit)
                admit()
                return view(**arguments)

            guarded.permissions = permissions  # type: ignore[attr-defined]
            self.add_url_rule(rule, view_func=guarded, methods=methods)
            return view

        return declare


def _admit_form(admit: Callable[[], None]) -> None:
    if sessions.is_cross_site():
        raise Forbidden(Message("This form was sent from another site."))
    if not sessions.has_csrf_token():
        admit()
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
    return address if address and _is_local(address) else url_for("finding.home")


def next_address() -> str | None:
    """The page that the caller is on the way to, unless it is not on this site."""
    address = request.args.get("next", "")
    return address if _is_local(address) else None


def _is_local(address: str) -> bool:
    return address[:1] == "/" and address[1:2] not in ("/", "\\") and address.isprintable()


def this_address() -> str:
    return quote(request.script_root + request.path, safe="/:") + (
        f"?{request.query_string.decode(errors='replace')}" if request.query_string else ""
    )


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


def asked_key(name: str) -> int | None:
    """A filter by record: None if it is not asked for, and 0 for what is no identifier."""
    return (key_of(asked(name)) or 0) if asked(name) else None
