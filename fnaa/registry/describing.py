"""Gathering what a writer needs to describe a record."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from sqlalchemy import Connection

from fnaa.formats.writing import Description, Format, Link, Maintainer, Site
from fnaa.model.isil import isil_of
from fnaa.model.relationships import ENDS
from fnaa.store import neighbours, records, relationships
from fnaa.store.database import Database
from fnaa.store.records import Record
from fnaa.store.relationships import Relationship
from fnaa.store.trees import Tree
from fnaa.store.values import batches
from fnaa.store.visibility import PUBLIC, Viewer

Maintainers = dict[int | None, Maintainer]


def as_links(connection: Connection, key: int, found: list[Relationship]) -> list[Link]:
    """Relationships as seen from the record with this key."""
    return _links_of_each(connection, {key: found})[key]


def _links_of_each(
    connection: Connection, found: dict[int, list[Relationship]]
) -> dict[int, list[Link]]:
    types = relationships.types(connection) if any(found.values()) else {}
    far_keys = {
        k for key in found for r in found[key] for end in ENDS if (k := r.key_at(end)) and k != key
    }
    others = {key: other.to_document() for key, other in records.load(connection, far_keys).items()}

    def link(key: int, relationship: Relationship) -> Link:
        far, stored = relationships.far_end(relationship, key), relationship.document
        return Link(
            relationship.identifier,
            types[relationship.type],
            far == "domain",
            relationship.attributes,
            relationship.name_at(far),
            others.get(relationship.key_at(far) or 0),
            stored.get(f"{far}Uri", ""),
            stored.get(f"{far}Identifier", ""),
            stored.get(f"{far}EntityType", ""),
        )

    return {key: [link(key, relationship) for relationship in found[key]] for key in found}


def maintainers_of(database: Database, viewer: Viewer, found: Iterable[Record]) -> Maintainers:
    """Those of these records that the viewer sees, in one query."""
    if not (keys := {record.maintainer for record in found if record.maintainer}):
        return {}
    with database.reading() as connection:
        return {
            key: Maintainer(one.identifier, one.name, isil_of(one.document))
            for key, one in records.load(connection, keys).items()
            if one.state == "live" and one.is_seen_by(viewer)
        }


def describe(
    database: Database,
    viewer: Viewer | None,
    record: Record,
    format_: Format,
    site: Site,
    with_parts: bool = False,
    maintainer: Maintainer | None = None,
) -> Description:
    """With the relationships and internal notes that the viewer sees; with no viewer, none."""
    description = Description(
        record.kind, record.to_document(viewer or PUBLIC), site, maintainer=maintainer
    )
    if not (format_.needs_links and viewer):
        return description
    with database.reading() as connection:
        if format_.is_finding_aid:
            found = _named_in(connection, viewer, [record.key])[record.key]
        else:
            found = neighbours.page(connection, viewer, record.key)
        description.links.extend(as_links(connection, record.key, found))
    if format_.is_finding_aid and with_parts:
        return replace(description, parts=_parts(database, viewer, record, site))
    return description


def _named_in(
    connection: Connection, viewer: Viewer, units: list[int]
) -> dict[int, list[Relationship]]:
    by_type = [
        neighbours.first_of_each(connection, viewer, units, type_name, "range", 2**60)
        for type_name in ("isCreatorOf", "isHolderOf", "isSubjectOf")
    ]
    return {unit: [link for found in by_type for link in found[unit]] for unit in units}


def _parts(
    database: Database, viewer: Viewer, top: Record, site: Site
) -> Iterator[tuple[int, Description]]:
    with database.reading(steady=True) as connection:
        for batch in batches(Tree(connection, viewer, top.kind).descendants(top.key), 500):
            keys = [key for _, key in batch]
            found = records.load(connection, keys)
            links = _links_of_each(connection, _named_in(connection, viewer, keys))
            for depth, key in batch:
                yield depth, Description(top.kind, found[key].to_document(viewer), site, links[key])
