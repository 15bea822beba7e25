"""What every writer takes: a record with its relationships, and the registry it is from."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from fnaa.formats.source_dates import span_or_none
from fnaa.formats.xml_text import DECLARATION
from fnaa.model.elements import Document, Entry, Kind, name_of
from fnaa.model.kinds import ARCHIVAL, ROLE_BLOCKS
from fnaa.model.relationship_types import RelationshipType, resource_of


class Site(NamedTuple):
    name: str
    base_url: str

    def address(self, identifier: str) -> str:
        """A record's permanent address."""
        return f"{self.base_url}/id/{identifier}"


class Maintainer(NamedTuple):
    """The institution that answers for a record.

    It may change, or be renamed, so a reader must go on knowing the record by its registry.
    """

    identifier: str
    name: str
    isil: str = ""


@dataclass(frozen=True)
class Link:
    """A relationship as seen from one record, which is its range when `inverse`.

    `other` is the record at the far end, as served. A named end has none, and may have a `uri`,
    a `source_identifier` and the `entity_type` that its source gave.
    """

    identifier: str
    type: RelationshipType
    inverse: bool
    attributes: Document
    name: str
    other: Document | None = None
    uri: str = ""
    source_identifier: str = ""
    entity_type: str = ""

    @property
    def far_kind(self) -> str:
        return resource_of(self.type.kind_at("domain" if self.inverse else "range"))

    @property
    def dates(self) -> Entry:
        """The `dates` attribute as an entry with its bounds; empty when there is none."""
        text = str(self.attributes.get("dates", ""))
        span = span_or_none(text)
        values = {"value": text, **(span._asdict() if span else {})}
        return {name: value for name, value in values.items() if value}


@dataclass(frozen=True)
class Description:
    """`document` is the record as served, with its identifier and revision.

    `parts` are the records below it from the top down, each with its depth, which starts at 1.
    There is no `maintainer` where the reader may not see it.
    """

    kind: Kind
    document: Document
    site: Site
    links: list[Link] = field(default_factory=list)
    parts: Iterable[tuple[int, "Description"]] = ()
    maintainer: Maintainer | None = None

    @property
    def identifier(self) -> str:
        return str(self.document["authorityRecordIdentifier"])

    @property
    def name(self) -> str:
        return name_of(self.document)

    @property
    def address(self) -> str:
        return self.site.address(self.identifier)

    @property
    def is_private(self) -> bool:
        return not self.document.get("publicEntity")

    def gives_away(self, link: Link) -> bool:
        """Whether stating a relationship in this record would publish a private one's name."""
        return not (self.is_private or (link.other or {}).get("publicEntity", True))

    @property
    def safe_links(self) -> list[Link]:
        """For a format that cannot mark a relation internal. The private end states the others."""
        return [link for link in self.links if not self.gives_away(link)]

    def address_of(self, link: Link) -> str:
        """Where the far end is: here, elsewhere, or under its source's identifier."""
        if link.other:
            return self.site.address(link.other["authorityRecordIdentifier"])
        return link.uri or link.source_identifier


@dataclass(frozen=True)
class Format:
    """A way to write one record. XML comes with no declaration, so that it can be embedded.

    `schema` is the format's identifier in SRU, for those in XML. One with a `schema_location`
    is also offered in OAI-PMH, under its `namespace` where that is not the identifier.
    """

    name: str
    title: str
    write: Callable[[Description], str]
    kinds: tuple[str, ...]
    schema: str = ""
    media_type: str = "application/xml"
    suffix: str = "xml"
    needs_links: bool = False
    needs_role: str = ""
    is_finding_aid: bool = False
    schema_location: str = ""
    namespace: str = ""
    stream: Callable[[Description], Iterable[str]] | None = None
    """Gives what `write` does, in pieces, for a format whose files can be large."""

    def suits(self, kind: Kind, document: Document) -> bool:
        if self.is_finding_aid and document.get("resourceType") not in (None, *ARCHIVAL):
            return False
        return kind.name in self.kinds and (
            not self.needs_role or ROLE_BLOCKS[self.needs_role] in document
        )

    def as_file(self, text: str) -> str:
        return DECLARATION * bool(self.schema) + text

    def file_pieces(self, description: Description) -> Iterator[bytes]:
        pieces = iter(self.stream(description) if self.stream else [self.write(description)])
        yield self.as_file(next(pieces)).encode()
        yield from map(str.encode, pieces)
