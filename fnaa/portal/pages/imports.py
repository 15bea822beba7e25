"""Uploading a file, checking its columns and its preview, and loading it."""

from dataclasses import replace

from flask import redirect, request, url_for
from flask.typing import ResponseReturnValue

from fnaa.errors import Conflict, Invalid, Malformed
from fnaa.formats.tables import columns
from fnaa.formats.tables.layouts import GUESS
from fnaa.formats.tables.targets import ROLES
from fnaa.model.kinds import KINDS, RESOURCES
from fnaa.portal.languages import translate
from fnaa.portal.pages.account import form
from fnaa.portal.routing import Pages, asked, typed, window
from fnaa.registry.importing.importer import ImportOptions
from fnaa.registry.importing.report import RESULTS
from fnaa.registry.importing.uploads import TASKS, is_owner, tasks_for
from fnaa.registry.permissions import Permission
from fnaa.registry.proposals.workflow import DECIDING
from fnaa.store.imports import Import
from fnaa.web import files
from fnaa.web.context import actor, registry

pages = Pages("imports")


@pages.page("GET POST /imports", Permission.IMPORT, takes_files=True)
def index() -> ResponseReturnValue:
    uploads, problem = registry().uploads, None
    if request.method == "POST":
        try:
            depth = max(request.form.get("depth", 0, int), 0) or None
            options = ImportOptions(
                private="private" in request.form, depth=depth, prune="prune" in request.form
            )
            new = uploads.upload(actor(), *files.uploaded_file(), options)
            return redirect(url_for(".show", number=new.id), 303)
        except Invalid as refusal:
            problem = refusal
    return form(
        "imports.html",
        problem,
        page=uploads.page(actor(), window()),
        window=window(),
        resources=RESOURCES,
    )


@pages.page("GET /imports/templates/<kind>.<suffix>", Permission.IMPORT)
def template(kind: str, suffix: str) -> ResponseReturnValue:
    return files.blank_table(kind, suffix)


@pages.page(
    "GET POST /imports/<int:number>", [Permission.IMPORT, Permission.MANAGE_IMPORTS, *DECIDING]
)
def show(number: int) -> ResponseReturnValue:
    uploads, problem = registry().uploads, None
    found = uploads.get(actor(), number)
    if (task := typed("task")) in TASKS:
        try:
            uploads.start(actor(), number, task, *_asked_for(found))
            return redirect(url_for(".show", number=number), 303)
        except (Conflict, Malformed) as refusal:
            problem = refusal
    result, resource = asked("result") or "faults", found.columns.get("resource", "")
    return form(
        "import.html",
        problem,
        job=found,
        tasks=[
            t
            for t in tasks_for(found)
            if (actor().at_home.may(*DECIDING) if t == "accept" else is_owner(actor(), found))
        ],
        kind=KINDS.get(resource),
        targets=columns.targets(resource) if resource else (),
        roles={role: translate(words) for role, words in ROLES.get(resource, {}).items()},
        resources=RESOURCES,
        guess=translate(GUESS),
        results=RESULTS,
        result=result,
        page=uploads.items(actor(), number, result, window(50)),
        window=window(50),
    )


def _asked_for(found: Import) -> tuple[ImportOptions, list[str]]:
    """The options in the form, and the names of those that it clears by leaving them empty."""
    options, cleared = ImportOptions(), []
    if "mapping" in request.form:
        options, cleared = _options(found), ["constants"]
    if "source" in request.form:
        same_source = {"same": True, "other": False}.get(typed("source"))
        options = replace(options, same_source=same_source)
        cleared += ["same_source", "prune"]
    return replace(options, prune="prune" in request.form), cleared


def _options(found: Import) -> ImportOptions:
    headers, targets = found.columns["headers"], found.columns["targets"]
    chosen = {
        header: typed(f"column-{place}")
        for place, header in enumerate(headers)
        if typed(f"column-{place}") not in ("", targets[place])
    }
    constants = found.options["constants"] | {typed("type-element"): typed("type")}
    kind = typed("kind")
    return ImportOptions(
        columns=found.options["columns"] | chosen,
        constants={element: value for element, value in constants.items() if element and value},
        kind=kind if kind in RESOURCES and kind != found.columns["resource"] else None,
    )
