"""A record's page, and the rest of its relationships."""

from datetime import date

from flask import g, render_template, request
from flask.typing import ResponseReturnValue

from fnaa.formats.source_dates import shortest
from fnaa.formats.writers import FORMATS
from fnaa.model.elements import Document, names_of
from fnaa.model.kinds import RELATIONSHIPS
from fnaa.model.preservation import preservation_link
from fnaa.model.relationship_types import PART_OF
from fnaa.portal import markup, offers, pictures
from fnaa.portal.routing import Pages, asked, window
from fnaa.registry.paging import Window
from fnaa.registry.permissions import Operation
from fnaa.store.records import Record
from fnaa.web.context import actor, registry, site

pages = Pages("record")

_SCHEMA_TYPES = {
    "person": "Person",
    "producingEntities": "Organization",
    "functions": "DefinedTerm",
    "culturalHeritageRecords": "ArchiveComponent",
    "archivalMaterial": "ArchiveComponent",
    "legislation": "Legislation",
    "externalResources": "CreativeWork",
}


def show(identifier: str) -> ResponseReturnValue:
    """What the permanent address gives a browser."""
    g.in_portal = True
    record = registry().records.get(actor(), None, identifier)
    kind, neighbourhood = record.kind, registry().neighbourhood
    groups = neighbourhood.groups(actor(), record, Window(0, 10))
    edits = offers.allowed_on(record) & {Operation.UPDATE, Operation.PROPOSE_UPDATE}
    place = registry().trees.place(actor(), record, Window(0, 20)) if kind.name in PART_OF else None
    return render_template(
        "record.html",
        record=record,
        maintainer=registry().institutions.seen(actor(), record.maintainer),
        showcase=registry().institutions.showcase(actor(), record),
        has_working_page=registry().institutions.has_working_page(actor(), record),
        place=place,
        preserved_at=preservation_link(registry().settings.preservation_url, record.document) or "",
        groups=groups,
        graph=pictures.graph(record, groups),
        timeline=pictures.timeline(neighbourhood.succession(actor(), record, groups)),
        warnings=registry().records.quality(actor(), kind, identifier) if edits else [],
        formats=[f for f in FORMATS.values() if f.suits(kind, record.document)],
        address=site().address(record.identifier),
        today=date.today().isoformat(),
        structured=_schema_org(record),
    )


def _schema_org(record: Record) -> Document:
    document, kind = record.document, record.kind
    type_ = _SCHEMA_TYPES.get(document.get(kind.type_element, ""), _SCHEMA_TYPES[kind.name])
    dates = document.get(kind.date_element, [{}])
    start, end = {
        "Person": ("birthDate", "deathDate"),
        "Organization": ("foundingDate", "dissolutionDate"),
    }.get(type_, ("", ""))
    texts = document.get("description") or document.get("history") or [{"value": ""}]
    links = [entry.get("uri", entry["value"]) for entry in document.get("otherIdentifiers", ())]
    values = {
        "@context": "https://schema.org",
        "@type": "ArchiveOrganization" if record.has_role("holding") else type_,
        "@id": site().address(record.identifier),
        "identifier": record.identifier,
        "name": record.name,
        "alternateName": names_of(kind, document)[1:20],
        "description": markup.shortened(texts[0]["value"], 300),
        "sameAs": [*filter(markup.is_link, links)],
        start: shortest(dates[0].get("earliest"), False),
        end: shortest(dates[-1].get("latest"), True),
    }
    return {name: value for name, value in values.items() if name and value}


@pages.page("GET /id/<identifier>/relationships", Operation.READ.on(RELATIONSHIPS))
def relationships(identifier: str) -> ResponseReturnValue:
    record = registry().records.get(actor(), None, identifier)
    only = (asked("type"), "inverse" in request.args) if asked("type") else None
    groups = registry().neighbourhood.groups(actor(), record, window(50), only)
    return render_template("relationships.html", record=record, groups=groups, window=window(50))
