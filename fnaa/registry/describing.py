"""Gathering what a writer needs to describe a record."""

from collections.abc import Iterator
from dataclasses import replace

from sqlalchemy import Connection

from fnaa.formats.writing import Description, Format, Link, Site
from fnaa.model.relationships import ENDS
from fnaa.store import neighbours, records, relationships
from fnaa.store.database import Database
from fnaa.store.records import Record
from fnaa.store.relationships import Relationship
from fnaa.store.trees import Tree
from fnaa.store.values import batches
from fnaa.store.visibility import PUBLIC, Viewer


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
    database: Database,
    viewer: Viewer | None,
    record: Record,
    format_: Format,
    site: Site,
    with_parts: bool = False,
) -> Description:
    """With the relationships and internal notes that the viewer sees; with no viewer, none."""
    description = Description(record.kind, record.to_document(viewer or PUBLIC), site)
    if not (format_.needs_links and viewer):
        return description
    with database.reading() as connection:
        if format_.is_finding_aid:
            found = _responsible_for(connection, viewer, record.key)
        else:
            found = neighbours.page(connection, viewer, record.key)
        description.links.extend(as_links(connection, record.key, found))
    if format_.is_finding_aid and with_parts:
        return replace(description, parts=_parts(database, viewer, record, format_, site))
    return description


def _responsible_for(connection: Connection, viewer: Viewer, unit: int) -> list[Relationship]:
    return [
        link
        for type_name in ("isCreatorOf", "isHolderOf")
        for link in neighbours.page(connection, viewer, unit, type_name, ("range",))
    ]


def _parts(
    database: Database, viewer: Viewer, top: Record, format_: Format, site: Site
) -> Iterator[tuple[int, Description]]:
    with database.reading(steady=True) as connection:
        for batch in batches(Tree(connection, viewer, top.kind).descendants(top.key), 500):
            found = records.load(connection, [key for _, key in batch])
            for depth, key in batch:
                yield depth, describe(database, viewer, found[key], format_, site)
