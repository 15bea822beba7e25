"""Managing the types of relationship."""

from flask import render_template, request
from flask.typing import ResponseReturnValue

from fnaa.errors import Conflict, Invalid
from fnaa.model.labels import LANGUAGES
from fnaa.model.relationship_types import (
    ATTRIBUTE_TYPES,
    CATEGORIES,
    DEFAULT_TYPES,
    END_KINDS,
    Attribute,
    RelationshipType,
)
from fnaa.portal.languages import _
from fnaa.portal.pages.account import form
from fnaa.portal.routing import Pages, asked, done, typed
from fnaa.registry.permissions import Permission
from fnaa.web.context import actor, registry

pages = Pages("types")

_MANAGING = [Permission.CREATE_TYPES, Permission.UPDATE_TYPES, Permission.REMOVE_TYPES]
_NEW = RelationshipType(
    "",
    END_KINDS[0],
    END_KINDS[0],
    "associative",
    {},
    {},
    attributes=DEFAULT_TYPES["performs"].attributes[:2],
)


@pages.page("GET /admin/types", _MANAGING)
def index() -> ResponseReturnValue:
    return render_template("types.html", types=registry().relationship_types.all(actor()).values())


@pages.page("GET POST /admin/types/edit", _MANAGING)
def edit() -> ResponseReturnValue:
    types, name, problem = registry().relationship_types, asked("name"), None
    type_ = types.get(actor(), name) if name else _NEW
    if request.method == "POST":
        type_ = _from_form(name or typed("name").strip())
        try:
            if "remove" in request.form:
                types.remove(actor(), name)
            else:
                (types.update if name else types.create)(actor(), type_)
            return done(_("Done."), ".index")
        except (Invalid, Conflict) as refusal:
            problem = refusal
    choices = {"kinds": END_KINDS, "categories": CATEGORIES, "attribute_types": ATTRIBUTE_TYPES}
    return form("type.html", problem, type=type_, is_new=not name, **choices)


def _from_form(name: str) -> RelationshipType:
    labels, inverse_labels = (
        {code: text for code in LANGUAGES if (text := typed(f"{field}-{code}").strip())}
        for field in ("label", "inverse")
    )
    attributes = tuple(
        Attribute(
            typed(f"name-{row}").strip(),
            typed(f"type-{row}"),
            f"required-{row}" in request.form,
            tuple(filter(None, map(str.strip, typed(f"choices-{row}").split("\n")))),
        )
        for row in range(60)
        if typed(f"name-{row}").strip()
    )
    return RelationshipType(
        name,
        typed("domainKind"),
        typed("rangeKind"),
        typed("category"),
        labels,
        inverse_labels,
        "symmetric" in request.form,
        "acyclic" in request.form,
        attributes,
    )
