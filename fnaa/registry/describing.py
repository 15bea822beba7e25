"""Gathering what a writer needs to describe a record."""

import sys

from sqlalchemy import Connection

from fnaa.formats.writing import Description, Format, Link, Site
from fnaa.model.relationships import ENDS
from fnaa.store import records, relationships
from fnaa.store.database import Database
from fnaa.store.records import Record
from fnaa.store.relationships import Relationship
from fnaa.store.visibility import Viewer


def as_links(connection: Connection, key: int, found: list[Relationship]) -> list[Link]:
    """Relationships as seen from the record with this key."""
    types = relationships.types(connection) if found else {}
    others = records.load(
        connection, {k for r in found for end in ENDS if (k := r.key_at(end)) and k != key}
    )
    links = []
    for relationship in found:
        far, stored = relationships.far_end(relationship, key), relationship.document
        other = others.get(relationship.key_at(far) or 0)
        links.append(
            Link(
                relationship.identifier,
                types[relationship.type],
                far == "domain",
                relationship.attributes,
                relationship.name_at(far),
                other.to_document() if other else None,
                stored.get(f"{far}Uri", ""),
                stored.get(f"{far}Identifier", ""),
            )
        )
    return links


def describe(
    database: Database, viewer: Viewer | None, record: Record, format_: Format, site: Site
) -> Description:
    """With the relationships that the viewer sees; with no viewer, without any."""
    links = []
    if format_.needs_links and viewer:
        with database.reading() as connection:
            _, found = relationships.page(connection, viewer, 0, sys.maxsize, record.key)
            links = as_links(connection, record.key, found)
    return Description(record.kind, record.to_document(), site, links)
