"""What every writer takes: a record with its relationships, and the registry it is from."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from fnaa.formats.xml_text import DECLARATION
from fnaa.model.elements import Document, Kind, name_of
from fnaa.model.kinds import ROLE_BLOCKS
from fnaa.model.relationship_types import RelationshipType


class Site(NamedTuple):
    name: str
    base_url: str

    def address(self, identifier: str) -> str:
        """A record's permanent address."""
        return f"{self.base_url}/id/{identifier}"


@dataclass(frozen=True)
class Link:
    """A relationship as seen from one record, which is its range when `inverse`.

    `other` is the record at the far end, as served. A named end has none, and may have a `uri`
    and a `source_identifier`.
    """

    identifier: str
    type: RelationshipType
    inverse: bool
    attributes: Document
    name: str
    other: Document | None = None
    uri: str = ""
    source_identifier: str = ""


@dataclass(frozen=True)
class Description:
    """`document` is the record as served, with its identifier and revision."""

    kind: Kind
    document: Document
    site: Site
    links: list[Link] = field(default_factory=list)

    @property
    def identifier(self) -> str:
        return str(self.document["authorityRecordIdentifier"])

    @property
    def name(self) -> str:
        return name_of(self.document)

    @property
    def address(self) -> str:
        return self.site.address(self.identifier)


@dataclass(frozen=True)
class Format:
    """A way to write one record. XML comes with no declaration, so that it can be embedded.

    `schema` is the format's identifier in SRU, for those in XML.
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

    def suits(self, kind: Kind, document: Document) -> bool:
        return kind.name in self.kinds and (
            not self.needs_role or ROLE_BLOCKS[self.needs_role] in document
        )

    def as_file(self, description: Description) -> str:
        return DECLARATION * bool(self.schema) + self.write(description)
