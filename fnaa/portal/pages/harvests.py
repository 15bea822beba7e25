"""Managing the sources that are harvested."""

from flask import flash, render_template, request
from flask.typing import ResponseReturnValue

from fnaa.errors import Conflict, Invalid
from fnaa.model.elements import Document
from fnaa.model.identifiers import key_of
from fnaa.portal.institution_search import institutions_named, plainly_meant
from fnaa.portal.languages import _
from fnaa.portal.pages.account import form
from fnaa.portal.routing import Pages, asked, done, typed, window
from fnaa.registry.permissions import Permission
from fnaa.web.context import actor, registry

pages = Pages("harvests")

_MANAGING = Permission.MANAGE_HARVESTS
_NEW = {"mode": "load", "interval": 86_400}


@pages.page("GET /admin/harvests", _MANAGING)
def index() -> ResponseReturnValue:
    page = registry().harvests.page(actor(), window(50))
    return render_template("harvests.html", page=page, window=window(50))


@pages.page("GET POST /admin/harvests/source", _MANAGING)
def show() -> ResponseReturnValue:
    harvests, name = registry().harvests, asked("name")
    if request.method != "POST":
        return render_template("harvest.html", harvest=harvests.get(actor(), name))
    if "remove" in request.form:
        harvests.remove(actor(), name)
        return done(_("Done."), ".index")
    if "full" in request.form:
        harvests.reset(actor(), name)
    harvests.ask_for_run(actor(), name)
    return done(_("The harvest will start in a moment."), ".show", name=name)


@pages.page("GET POST /admin/harvests/edit", _MANAGING)
def edit() -> ResponseReturnValue:
    harvests, name, problem = registry().harvests, asked("name"), None
    source = harvests.get(actor(), name).to_document() if name else _NEW
    if request.method == "POST":
        source = _from_form()
        sought = typed("chosen") or typed("institution").strip()
        if not key_of(sought) and (found := institutions_named(sought)):
            if not (meant := plainly_meant(sought, found)):
                flash(_("Nothing is saved yet. Choose the institution, then save."), "warn")
                return form("harvest_form.html", name=name, source=source, found=found)
            source["institution"] = meant.identifier
        try:
            saved = (
                harvests.update(actor(), name, source) if name else harvests.create(actor(), source)
            )
            return done(_("Your changes were saved."), ".show", name=saved.source.name)
        except (Invalid, Conflict) as refusal:
            problem = refusal
    return form("harvest_form.html", problem, name=name, source=source)


def _from_form() -> Document:
    names = ("name", "url", "metadataPrefix", "set", "institution", "mode")
    interval = request.form.get("interval", type=int)
    body: Document = {name: typed(name).strip() for name in names}
    return body | {"interval": interval, "institution": typed("chosen") or body["institution"]}
