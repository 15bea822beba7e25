"""Error pages. A form that cannot go through yet is carried along, so nothing typed is lost."""

from flask import current_app, g, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from werkzeug.exceptions import HTTPException

from fnaa.errors import Forbidden, NotSignedIn, Problem, TooManyRequests
from fnaa.portal.languages import N_, translate
from fnaa.portal.routing import RESUME_NAME, RESUME_PASSWORD, StaleForm, this_address
from fnaa.registry.permissions import PROPOSING, Permission, everywhere
from fnaa.web.context import REST, actor, prefers_html
from fnaa.web.negotiation import preferred_type

_TITLES = {
    403: N_("You may not do this"),
    404: N_("There is no such page"),
    410: N_("This has been removed"),
    413: N_("That is too large"),
    429: N_("Too many attempts. Try again later."),
    500: N_("Something went wrong on our side"),
    503: N_("The service is unavailable for a moment"),
}
_NOT_CARRIED = ("csrf_token", RESUME_NAME, RESUME_PASSWORD)
_OF_MEMBERS = everywhere(*PROPOSING.values()) | {Permission.IMPORT, Permission.OWN_ACCOUNT}


def is_for_a_person() -> bool:
    if g.get("in_portal"):
        return True
    return request.url_rule is None and not request.path.startswith(REST) and prefers_html()


def answer(error: Problem | HTTPException) -> ResponseReturnValue:
    g.in_portal = True
    status, problem = _status(error), error if isinstance(error, Problem) else None
    if isinstance(error, NotSignedIn) and request.method != "POST":
        return redirect(url_for("account.sign_in", next=this_address()))
    if isinstance(error, Forbidden) and request.method != "POST" and _joining_would_help():
        return redirect(url_for("joining.join", next=this_address()))
    if request.method == "POST" and (
        isinstance(error, NotSignedIn | StaleForm | TooManyRequests) or status == 503
    ):
        try:
            form = request.form
        except (Problem, HTTPException) as refusal:
            return _page(refusal)
        except OSError:
            return _page(error)
        fields = [
            (n, v)
            for n, v in form.items(multi=True)
            if n not in _NOT_CARRIED and "password" not in n.lower()
        ]
        tried = RESUME_NAME in form
        signing_in = tried or isinstance(error, NotSignedIn)
        shown = problem if tried or not signing_in else None
        return render_template(
            "resume.html", fields=fields, signing_in=signing_in, problem=shown
        ), status
    return _page(error)


def _joining_would_help() -> bool:
    """The page is one that any member may open, and the caller is a person who may not yet."""
    view = current_app.view_functions.get(request.endpoint or "")
    wanted = _OF_MEMBERS.intersection(getattr(view, "permissions", ()))
    offered = ("text/html", "application/xml", "application/json")
    is_program = actor().token or preferred_type(request, offered) in offered[1:]
    return not (is_program or wanted <= actor().permissions)


def _status(error: Problem | HTTPException) -> int:
    return error.status if isinstance(error, Problem) else error.code or 500


def _page(error: Problem | HTTPException) -> ResponseReturnValue:
    status = _status(error)
    problem = error if isinstance(error, Problem) and status != 404 else None
    title = translate(_TITLES.get(status, N_("That could not be done")))
    return render_template("error.html", title=title, status=status, problem=problem), status
