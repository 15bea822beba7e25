"""What search keeps of a record: a row for each name, one for all its text, and identifiers.

A record's text is stored folded, one passage for each entry, as `|history: some words |…|`.
The text index finds the rows that have the words; order and position are checked on that text.
"""

import re
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager
from functools import cache
from typing import Any, NamedTuple

from sqlalchemy import Connection

from fnaa.errors import Invalid
from fnaa.messages import Message
from fnaa.model.elements import (
    Content,
    Document,
    Element,
    Entry,
    Kind,
    Shape,
    without_internal_notes,
)
from fnaa.model.identifiers import identifier_of, key_of, kind_of_key
from fnaa.model.likeness import acronyms_of
from fnaa.model.words import fold, significant, split_dates, words_of
from fnaa.store import sql, tables, text_index, vocabulary
from fnaa.store.database import Database
from fnaa.store.text_index import CATALOGUE, INDEXES, NAMES, TEXTS
from fnaa.store.visibility import Viewer, visible

NAMES_PER_RECORD = 10_000
"""A name's id is its record's key times this, plus its place among the record's names."""

HEADING_LENGTH = 200
"""How much of a name or identifier is kept for ordering and whole matches."""

_LARGEST_TSVECTOR = 900_000
_DISTINCTIVE = re.compile(r"(?=.*[^\W\d_])(?=.*\d).{8,}|\w+://.+")


class Name(NamedTuple):
    element: str
    heading: str
    bare_length: int
    """The length of `words` without the trailing dates."""
    size: int
    """How many words the name has, not counting dates and particles."""
    words: str


class Entries(NamedTuple):
    names: list[Name]
    text: str
    tokens: str
    words: set[str]
    identifiers: set[str]
    files_as: str = ""

    @property
    def sort_key(self) -> str:
        return self.files_as or self.names[0].heading


def name_ids(key: int) -> tuple[int, int]:
    """The first id of a record's names, and the first that is past them."""
    return key * NAMES_PER_RECORD, (key + 1) * NAMES_PER_RECORD


def element_token(element: str, word: str) -> str:
    """No word has an underscore, so these never collide with words."""
    return f"_{element.lower()}_{word}"


def size_token(size: int) -> str:
    return f"_{size}"


def is_distinctive(identifier: str) -> bool:
    """Whether two agencies are unlikely both to use this identifier, as they both would `65`."""
    return bool(_DISTINCTIVE.fullmatch(identifier)) and not key_of(identifier)


def acronym_token(acronym: str) -> str:
    return f"_a_{acronym}"


def identifier_value(text: str) -> str:
    # The end of a long address is what tells it from others.
    return fold(text)[-HEADING_LENGTH:]


def identifiers_of(kind: Kind, document: Document) -> set[str]:
    values = {
        identifier_value(entry[field])
        for element, value in _filled(kind.elements, document)
        if element.content is Content.IDENTIFIER
        for entry in value
        for field in ("value", "uri")
        if field in entry
    }
    return values - {""}


def _filled(elements: dict[str, Element], block: Document) -> Iterator[tuple[Element, Any]]:
    for name, value in block.items():
        element = elements[name]
        if element.shape is Shape.BLOCK:
            yield from _filled(element.children, value)
        else:
            yield element, value


def entries_of(kind: Kind, document: Document) -> Entries:
    names: list[Name] = []
    passages = []
    # Internal notes are in no index, so no search can tell of them.
    for element, value in _filled(kind.elements, without_internal_notes(document)):
        if not isinstance(value, list):
            if element.name not in (kind.type_element, "publicEntity"):
                passages.append(f"|{element.name}= {fold(str(value))} ")
            continue
        for entry in value:
            words = words_of(entry["value"])
            folded = " ".join(words)
            passages.append(f"|{element.name}: {folded} ")
            if "note" in entry:
                passages.append(f"|{element.name}: {fold(entry['note'])} ")
            if element.content is Content.NAME:
                bare, dates = split_dates(entry["value"])
                words = words_of(bare) if dates else words
                length, size = len(" ".join(words)), len(significant(words))
                names.append(Name(element.name, folded[:HEADING_LENGTH], length, size, folded))
    text = "".join(passages) + "|"
    tokens, found = _tokens(text)
    if len(tokens) > _LARGEST_TSVECTOR // 4 and len(tokens.encode()) > _LARGEST_TSVECTOR:
        raise Invalid.at(
            "", Message("expected fewer distinct words: the record is too large to index")
        )
    files_as = _files_as(document.get("authorizedFormsOfName", [{}])[0])
    return Entries(names, text, tokens, found, identifiers_of(kind, document), files_as)


def _files_as(heading: Entry) -> str:
    """It counts only while the name has all its words, so one left from an old name does not."""
    if "filesAs" not in heading:
        return ""
    words = words_of(heading["filesAs"])
    return " ".join(words)[:HEADING_LENGTH] if {*words} <= {*words_of(heading["value"])} else ""


@cache
def _separator(element: str) -> str:
    return " " + element_token(element, "")


def _tokens(text: str) -> tuple[str, set[str]]:
    """Each word once for its element and, unless it is a scalar's, once by itself."""
    found: set[str] = set()
    by_element: dict[str, set[str]] = {}
    for passage in text[1:-1].split("|"):
        label, *words = passage.split()
        by_element.setdefault(label, set()).update(words)
    tokens = []
    for label, distinct in by_element.items():
        if distinct:
            separator = _separator(label[:-1])
            tokens.append(separator + separator.join(distinct))
            if label[-1] == ":":
                found |= distinct
    return " ".join(found) + "".join(tokens), found


def _name_tokens(words: str, size: int) -> str:
    acronyms = acronyms_of(words.split()) if size > 2 else ()
    return " ".join([words, size_token(size), *map(acronym_token, acronyms)])


def identifier_rows(key: int, values: set[str]) -> list[tuple[str, int]]:
    return [(value, key) for value in values | {identifier_of(key).replace(":", " ")}]


def add(connection: Connection, records: dict[int, Entries]) -> None:
    index = text_index.of(connection)
    names = [
        (key * NAMES_PER_RECORD + place, name)
        for key, entries in records.items()
        for place, name in enumerate(entries.names)
    ]
    sql.insert(connection, tables.names, [(id_, *name) for id_, name in names])
    index.add(
        connection, NAMES, [(id_, _name_tokens(name.words, name.size)) for id_, name in names]
    )
    sql.insert(connection, tables.texts, [(key, e.text) for key, e in records.items()])
    index.add(connection, TEXTS, [(key, entries.tokens) for key, entries in records.items()])
    identifiers = [row for k, e in records.items() for row in identifier_rows(k, e.identifiers)]
    sql.insert(connection, tables.identifiers, identifiers)
    vocabulary.add(connection, set().union(*(entries.words for entries in records.values())))


def remove(connection: Connection, documents: dict[int, Document]) -> None:
    """FTS5 must be told the tokens it was given, so they come from the stored text."""
    if not documents:
        return
    index = text_index.of(connection)
    names: list[Any] = []
    for key in documents:
        statement = "DELETE FROM names WHERE id >= ? AND id < ? RETURNING id, words, size"
        names += sql.rows(connection, statement, name_ids(key))
    index.remove(
        connection, NAMES, [(id_, _name_tokens(words, size)) for id_, words, size in names]
    )
    texts = sql.rows_among(connection, "DELETE FROM texts WHERE id IN ({}) RETURNING *", documents)
    index.remove(connection, TEXTS, [(key, _tokens(text)[0]) for key, text in texts])
    identifiers = [
        row
        for key, document in documents.items()
        for row in identifier_rows(key, identifiers_of(kind_of_key(key), document))
    ]
    sql.run_many(
        connection, "DELETE FROM identifiers WHERE value = ? AND record = ?", [*identifiers]
    )


def records_identified_by(
    connection: Connection, text: str, viewer: Viewer | None = None
) -> list[int]:
    """The first few. With a viewer, only of the live records that they see."""
    seen = f"JOIN records r ON r.key = record AND {visible(viewer)}" if viewer else ""
    statement = f"SELECT record FROM identifiers {seen} WHERE value = ? ORDER BY record LIMIT 20"
    return [row[0] for row in sql.rows(connection, statement, [identifier_value(text)])]


def tidy(connection: Connection) -> None:
    """After a bulk load. PostgreSQL would otherwise plan for the tables as they were."""
    for index in (NAMES, CATALOGUE):
        text_index.of(connection).tidy(connection, index)
    _analyse(connection)


def tidy_gradually(database: Database) -> None:
    """Like `tidy`, while others go on writing. Call it outside any transaction."""
    for index in (NAMES, CATALOGUE):
        tidy_in_steps(database.writing, index)
    # Statistics need no turn among the writers.
    with database.reading() as connection:
        _analyse(connection)


def tidy_in_steps(writing: Callable[[], AbstractContextManager[Connection]], index: str) -> None:
    is_first = more = True
    while more:
        with writing() as connection:
            more = text_index.of(connection).tidy_a_little(connection, index, is_first)
        is_first = False


def refill(connection: Connection, index: str) -> None:
    """The index of names or of texts, afresh from its table."""
    if index == NAMES:
        names = sql.rows(connection, "SELECT id, words, size FROM names ORDER BY id")
        rows = ((id_, _name_tokens(words, size)) for id_, words, size in names)
    else:
        texts = sql.rows(connection, "SELECT id, words FROM texts ORDER BY id")
        rows = ((key, _tokens(text)[0]) for key, text in texts)
    text_index.of(connection).clear(connection, index)
    for batch in sql.batches(rows, 2_000):
        text_index.of(connection).add(connection, index, batch)


def _analyse(connection: Connection) -> None:
    if not sql.is_sqlite(connection):
        sql.run(connection, f"ANALYZE {', '.join([*tables.metadata.tables, *INDEXES])}")
