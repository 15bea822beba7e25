"""Writing records to a folder: a file for each record, or a table for each kind."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import chain
from pathlib import Path

from sqlalchemy import Connection

from fnaa.errors import Malformed
from fnaa.formats.ardi.writing import to_xml
from fnaa.formats.rdf.graphs import write_together
from fnaa.formats.tables import writing as tables
from fnaa.formats.writers import FORMATS, RDF_FORMATS
from fnaa.formats.writing import Description, Format, Site
from fnaa.formats.xml_text import DECLARATION
from fnaa.messages import Message
from fnaa.model.elements import Document
from fnaa.model.identifiers import key_range
from fnaa.model.kinds import KINDS, RELATIONSHIPS
from fnaa.model.relationship_types import DEFAULT_TYPES
from fnaa.model.relationships import ENDS
from fnaa.registry.neighbourhood import Neighbourhood
from fnaa.registry.permissions import Actor
from fnaa.registry.searching import far_ends_for, viewer_for
from fnaa.search.hits import Search
from fnaa.search.query import Query
from fnaa.store import records, relationships
from fnaa.store.database import Database
from fnaa.store.records import Record
from fnaa.store.trees import Tree
from fnaa.store.values import batches, to_json
from fnaa.store.visibility import Viewer

EXPORT_FORMATS = (*FORMATS, *tables.MEDIA_TYPES)
_BATCH = 500


@dataclass
class Export:
    """`kind` may also be `relationships`. Only our own formats carry those by themselves."""

    actor: Actor
    database: Database
    site: Site
    kind: str | None = None
    query: Query = field(default_factory=Query)
    private: bool = False
    on_refusal: Callable[[str], None] = print
    written: int = 0
    unsuited: int = 0

    def to_folder(self, folder: Path, format_name: str, single_file: bool = False) -> None:
        """All from one moment of the registry, however long it takes."""
        if single_file and format_name not in RDF_FORMATS:
            raise Malformed(Message("A single file is for {formats}.", formats=[*RDF_FORMATS]))
        folder.mkdir(parents=True, exist_ok=True)
        kinds = [kind for kind in KINDS if self.kind in (None, kind)]
        with self.database.reading(steady=True):
            if format_name in tables.MEDIA_TYPES:
                for kind in kinds:
                    viewer = viewer_for(self.actor, KINDS[kind], self.private)
                    documents = (record.to_document(viewer) for record in self._records(kind))
                    self._table(folder, format_name, kind, documents)
                self._table(folder, format_name, RELATIONSHIPS, self._relationships())
            elif single_file:
                format_ = FORMATS[format_name]
                with (folder / f"registry.{format_.suffix}").open("w", encoding="utf-8") as file:
                    write_together(file, format_.suffix, self._texts(format_, kinds))
            else:
                for description in self._descriptions(FORMATS[format_name], kinds):
                    with self._counted():
                        _write_file(folder, FORMATS[format_name], description)
            if format_name in ("xml", "json"):
                _write_list(folder / f"{RELATIONSHIPS}.{format_name}", self._relationships())
            if format_name in ("xml", "json", *tables.MEDIA_TYPES):
                _write_list(folder / "relationshipTypes.json", self._own_types())

    def _search(self, connection: Connection, viewer: Viewer) -> Search:
        return Search(connection, viewer, self.query, far_ends_for(self.actor, self.private))

    def _records(self, kind: str) -> Iterator[Record]:
        with self.database.reading() as connection:
            search = self._search(connection, viewer_for(self.actor, KINDS[kind], self.private))
            first, last = key_range(kind)
            while keys := search.keys_between(first, last, _BATCH):
                yield from records.in_order(connection, keys)
                first = keys[-1] + 1

    def _texts(self, format_: Format, kinds: list[str]) -> Iterator[str]:
        for description in self._descriptions(format_, kinds):
            with self._counted():
                yield format_.write(description)

    @contextmanager
    def _counted(self) -> Iterator[None]:
        """Around the writing of one record, which its format may refuse."""
        try:
            yield
            self.written += 1
        except Malformed as problem:
            self.on_refusal(problem.detail)

    def _descriptions(self, format_: Format, kinds: list[str]) -> Iterator[Description]:
        describer = Neighbourhood(self.database).describer
        for batch in batches(chain.from_iterable(map(self._records, kinds)), _BATCH):
            describe = describer(self.actor, batch, format_, self.site, self.private, True)
            for record in batch:
                if not format_.suits(record.kind, record.document):
                    self.unsuited += 1
                elif not (format_.is_finding_aid and self._goes_with_its_parent(record)):
                    yield describe(record)

    def _goes_with_its_parent(self, unit: Record) -> bool:
        viewer = viewer_for(self.actor, unit.kind, self.private)
        with self.database.reading() as connection:
            return self.query == Query() and bool(
                Tree(connection, viewer, unit.kind).parents(unit.key)
            )

    def _relationships(self) -> Iterator[Document]:
        """Those whose records are all in the export."""
        if not (viewer := self.actor.viewer_of_links(self.private)):
            return
        with self.database.reading() as connection:
            types, after = relationships.types(connection), 0
            search = self._search(
                connection, viewer.only(self.kind if self.kind in KINDS else None)
            )
            published = Search(connection, viewer.public_only(), Query())
            while batch := relationships.after(connection, viewer, after, _BATCH // 2):
                ends = {key for r in batch for end in ENDS if (key := r.key_at(end))}
                there = {None, *search.keys_among(ends)}
                public = {None, *published.keys_among(ends)}
                for link in (r for r in batch if there.issuperset(map(r.key_at, ENDS))):
                    # Without its record, such an end would load as a name for all to see.
                    private = " ".join(end for end in ENDS if link.key_at(end) not in public)
                    document = link.to_document(types[link.type])
                    yield document | {"privateEnds": private} if private else document
                after = batch[-1].key

    def _own_types(self) -> Iterator[Document]:
        with self.database.reading() as connection:
            types = relationships.types(connection).values()
        return (type_.to_document() for type_ in types if type_.name not in DEFAULT_TYPES)

    def _table(
        self, folder: Path, format_name: str, resource: str, documents: Iterator[Document]
    ) -> None:
        if first := next(documents, None):
            with (folder / f"{resource}.{format_name}").open("wb") as file:
                count = tables.write_table(file, format_name, resource, chain([first], documents))
            self.written += count * (resource in KINDS)


def _write_file(folder: Path, format_: Format, description: Description) -> None:
    """One that could not be finished leaves nothing, and an earlier export's file as it was."""
    path = folder / f"{description.identifier.replace(':', '-')}.{format_.suffix}"
    unfinished = path.with_name(f".{path.name}")
    try:
        with unfinished.open("wb") as file:
            file.writelines(format_.file_pieces(description))
        unfinished.replace(path)
    except BaseException:
        unfinished.unlink(missing_ok=True)
        raise


def _write_list(path: Path, documents: Iterator[Document]) -> None:
    if not (first := next(documents, None)):
        return
    with path.open("w", encoding="utf-8", newline="") as file:
        if path.suffix == ".xml":
            file.write(f"{DECLARATION}<records>\n")
            file.writelines(
                to_xml(RELATIONSHIPS, document) + "\n" for document in chain([first], documents)
            )
            file.write("</records>\n")
        else:
            file.write(f"[\n{to_json(first)}")
            file.writelines(f",\n{to_json(document)}" for document in documents)
            file.write("\n]\n")
