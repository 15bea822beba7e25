"""What a record that is to be erased can be recognised by, where its identifier is not given."""

import re
from collections.abc import Iterable, Iterator

import orjson
from sqlalchemy import Connection

from fnaa.model.absorbing import description_of, paragraphs_of
from fnaa.model.elements import Document, name_of, names_of
from fnaa.model.identifiers import key_of
from fnaa.model.phrases import Phrases
from fnaa.model.relationships import ENDS
from fnaa.model.words import fold, significant, split_dates
from fnaa.store import (
    former_survivors,
    indexing,
    records,
    revisions,
    sql,
    text_index,
)
from fnaa.store.former_survivors import texts_in
from fnaa.store.indexing import NAMES_PER_RECORD
from fnaa.store.records import Record
from fnaa.store.text_index import NAMES, TEXTS, Token

_IDENTIFIER = re.compile(r"fnaa:[a-z]:\d+")
_SENTENCE_END = re.compile(r"(?<=\w{3}[.!?;])\s+")
_TELLING_WORDS, _SHORTEST = 5, 4


class Erased:
    """A record, those merged into it, and their relationships.

    `telling` phrases are found nowhere else by chance: the names, distinctive identifiers and long
    passages that no other record has. `own` adds its shorter texts, and `whole` shared names too.
    """

    def __init__(self, connection: Connection, record: Record) -> None:
        self.record, self.kind = record, record.kind
        self.records = [*_with_absorbed(connection, record)]
        self.keys = {one.key for one in self.records}
        self.links = {
            row[0]
            for end in ENDS
            for row in sql.rows_among(
                connection, f"SELECT key FROM relationships WHERE {end}_key IN ({{}})", self.keys
            )
        }
        self.survivors = former_survivors.of(connection, self.keys)
        self.documents = [d for key in self.keys for d in revisions.documents_of(connection, key)]
        statement = (
            "SELECT identifier, agency, base, earlier_base FROM origins WHERE record IN ({})"
        )
        origins = sql.rows_among(connection, statement, self.keys)
        self.sources = {(row[0], row[1]) for row in origins}
        bases = [orjson.loads(base) for row in origins for base in row[2:] if base]
        self.documents += filter(None, bases)
        self.descriptions = {
            text
            for key in self.links
            for document in revisions.documents_of(connection, key)
            for text in paragraphs_of(description_of(document))
        }
        self.merge_notes = {
            revision.note
            for key in self.keys
            for revision in revisions.of(connection, key)
            if revision.action in ("merged", "unmerged")
        }
        self._find_phrases(_Others(connection, self))

    def _find_phrases(self, others: "_Others") -> None:
        self.names = {
            form for d in self.documents for n in names_of(self.kind, d) for form in _forms(n)
        }
        self.namesakes = {name for name in self.names if others.are_named(name, exactly=True)}
        lines = {line for text in texts_in(self.documents) for line in text.splitlines()}
        texts = {fold(part) for line in lines for part in (line, *_SENTENCE_END.split(line))}
        texts |= {*map(fold, self.descriptions), *(w for name in self.names for w in name.split())}
        texts = {
            text for text in texts - self.names if len(text) >= _SHORTEST and not _is_number(text)
        }
        given = [e["value"] for d in self.documents for e in d.get("otherIdentifiers", ())]
        given += [identifier for identifier, _ in self.sources]
        codes = {fold(code) for code in given if indexing.is_distinctive(code)}
        own = {text for text in texts | codes if not others.say(text)}
        self.codes = codes & own
        passages = {text for text in own if text.count(" ") + 1 >= _TELLING_WORDS}
        names = {name for name in self.names if not others.are_named(name, exactly=False)}
        self.telling = Phrases(names | self.codes | passages)
        self.details = Phrases(own - {word for name in self.names for word in name.split()})
        self.own = Phrases(names | own)
        self.whole = Phrases(self.names | own)

    def is_among(self, identifiers: str) -> bool:
        """Whether a text has its identifier, or that of one of its relationships."""
        keys = {*map(key_of, _IDENTIFIER.findall(identifiers))}
        return not (self.keys.isdisjoint(keys) and self.links.isdisjoint(keys))

    def is_named(self, name: str) -> bool:
        """Whether this is its name, and no other record's."""
        return fold(name) in self.names and fold(name) not in self.namesakes

    def is_identified(self, identifier: str, agency: str) -> bool:
        return (identifier, agency) in self.sources or fold(identifier) in self.codes

    def is_described_by(self, document: Document, source: Document | None) -> bool:
        """Whether a proposed record is this one, and not a namesake."""
        if source and self.is_identified(source["identifier"], source["agency"]):
            return True
        if self.names.isdisjoint(map(fold, names_of(self.kind, document))):
            return False
        if (self.telling.folded - self.names) & {*map(fold, texts_in(document))}:
            return True
        dates, own = (
            {*texts_in([d.get(self.kind.date_element) for d in documents])}
            for documents in ([document], self.documents)
        )
        if dates and own and dates.isdisjoint(own):
            return False
        shares_details = not self.details.folded.isdisjoint(map(fold, texts_in(document)))
        return shares_details or self.is_named(name_of(document))

    def blanked(self, text: str) -> str:
        """Somebody else's text, without what it says of this record."""
        return str((self.whole if self.is_among(text) else self.telling).blanked(text))


def _with_absorbed(connection: Connection, record: Record) -> Iterator[Record]:
    for absorbed in records.in_order(connection, records.merged_into(connection, record.key)):
        yield from _with_absorbed(connection, absorbed)
    yield record


def _forms(name: str) -> set[str]:
    """As written, without its dates, and both in spoken order and inverted."""
    bare = split_dates(name)[0]
    surname, _, rest = bare.partition(",")
    *first, last = fold(bare).split() or [""]
    other_order = fold(f"{rest} {surname}") if rest else " ".join([last, *first])
    return {fold(name), fold(bare), other_order} - {""}


def _is_year(word: str) -> bool:
    return len(word) == 4 and word.isdigit()


def _is_number(text: str) -> bool:
    return text.replace(" ", "").isdigit()


class _Others:
    """The records that stay, with former survivors as they will be."""

    def __init__(self, connection: Connection, erased: Erased) -> None:
        self.connection, self.left_out = connection, erased.keys | erased.survivors.keys()
        kept = [survivor.after[-1] for survivor in erased.survivors.values()]
        self.names = [form for d in kept for n in names_of(erased.kind, d) for form in _forms(n)]
        self.texts = [*map(fold, texts_in(kept))]

    def are_named(self, name: str, exactly: bool) -> bool:
        if name in self.names or (not exactly and _within(name, self.names)):
            return True
        # In any order, for a heading may be inverted.
        words = significant([word for word in name.split() if not _is_year(word)])
        size = [[Token(indexing.size_token(len(words)))]] * exactly
        ids = self._ids(NAMES, name, size, NAMES_PER_RECORD)
        statement = "SELECT words FROM names WHERE id IN ({})"
        found = [row[0] for row in sql.rows_among(self.connection, statement, ids)]
        return bool(found) if exactly else _within(name, found) or self.are_named(name, True)

    def say(self, text: str) -> bool:
        if _within(text, self.texts):
            return True
        ids, statement = self._ids(TEXTS, text, [], 1), "SELECT words FROM texts WHERE id = ?"
        return any(_within(text, [sql.scalar(self.connection, statement, [id_])]) for id_ in ids)

    def _ids(self, index: str, text: str, more: list[list[Token]], per_record: int) -> list[int]:
        lookup = [[Token(word)] for word in dict.fromkeys(text.split()[:30])]
        where = f"hit.id / {per_record} NOT IN ({','.join(map(str, self.left_out))})"
        return text_index.ids(self.connection, index, lookup + more, where, limit=200)


def _within(phrase: str, texts: Iterable[str]) -> bool:
    return any(f" {phrase} " in f" {text} " for text in texts)
