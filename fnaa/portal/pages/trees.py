"""The trees of functions and holdings, and the reports to print."""

from flask import render_template
from flask.typing import ResponseReturnValue

from fnaa.errors import NotFound
from fnaa.messages import Message
from fnaa.model.kinds import KINDS, RELATIONSHIPS
from fnaa.model.relationship_types import PART_OF
from fnaa.portal.routing import Pages, asked, window
from fnaa.registry.permissions import Operation
from fnaa.web import files
from fnaa.web.context import actor, registry

pages = Pages("tree")

_LINKS = Operation.READ.on(RELATIONSHIPS)
_PRINTED_ROWS = 2_000


@pages.page("GET /tree/<any(functions,externalResources):kind_name>", _LINKS)
def tops(kind_name: str) -> ResponseReturnValue:
    page = registry().trees.tops(actor(), KINDS[kind_name], window(50))
    return render_template("tree.html", kind_name=kind_name, page=page, window=window(50))


@pages.page("GET /id/<identifier>/parts", _LINKS)
def parts(identifier: str) -> ResponseReturnValue:
    record = registry().records.get(actor(), None, identifier)
    if record.kind.name not in PART_OF:
        raise NotFound(Message("This kind of record has no parts."))
    place = registry().trees.place(actor(), record, window(100))
    return render_template("tree_level.html", record=record, place=place, window=window(100))


@pages.page("GET /reports/<any(producers,guide,inventory):name>", _LINKS)
def report(name: str) -> ResponseReturnValue:
    opened = registry().reports.open(actor(), name, asked("record"))
    if asked("format") == "csv":
        return files.report_as_csv(opened)
    rows = window(_PRINTED_ROWS)
    page = registry().reports.page(opened, rows)
    return render_template("report.html", report=opened, page=page, window=rows)
