"""The commonest search, for words in public names, answered from the catalogue.

It gives the same hits in the same order as `hits.Search`, which does all the others.
"""

from sqlalchemy import Connection

from fnaa.model.kinds import KINDS
from fnaa.search.query import AllOf, Clause, Query, Words
from fnaa.search.word_search import WordSearch
from fnaa.store import catalogue, sql, text_index
from fnaa.store.indexing import NAMES_PER_RECORD
from fnaa.store.text_index import NAMES, Lookup, Token
from fnaa.store.visibility import Viewer, visible

_FARTHEST_HIT = 500
_MOST_CANDIDATES = 5_000


def _plain_words(clause: Clause) -> Words | None:
    """The clause, if it asks only for words or their beginnings."""
    if not isinstance(clause, Words) or not clause.in_names or clause.mode != "all":
        return None
    stems = (word.text.removesuffix("*") for word in clause.words if not (word.first or word.last))
    is_plain = sum(stem.isalnum() for stem in stems) == len(clause.words)
    return clause if is_plain and not (clause.elements or clause.is_approximate) else None


def page(
    connection: Connection, viewer: Viewer, query: Query, offset: int, limit: int
) -> tuple[int, list[int]] | None:
    """The count and a page of keys; None for a search of another sort."""
    parts = query.clause.parts if isinstance(query.clause, AllOf) else (query.clause,)
    clauses = [clause for clause in map(_plain_words, parts) if clause]
    is_usual = not (viewer.private_kinds or viewer.own or query.sort or query.beginning)
    if not (is_usual and 0 < len(clauses) == len(parts) and offset + limit <= _FARTHEST_HIT):
        return None
    words = WordSearch(connection)
    lookups = [[[Token(w.text.rstrip("*"), w.is_masked)] for w in c.words] for c in clauses]
    lookup = [group for one in lookups for group in one]
    kinds = [catalogue.Hits(connection, KINDS[kind], lookup) for kind in viewer.kinds]
    if len(lookup) == len(clauses):
        firsts = [hits.first(offset + limit) for hits in kinds]
    elif len(clauses) == 1:
        # The catalogue does not know whether the words are in one form of the name.
        together = _named(words, lookup)
        firsts = [hits.first_among(together, offset + limit) for hits in kinds]
    else:
        return None
    total, keys = sum(n for n, _ in firsts), [key for _, found in firsts for key in found]
    # Names of just these words come first, wherever they are filed.
    whole = {key for clause in clauses for key in _named(words, words.only_these(clause))}
    if len(whole) + len(keys) > _MOST_CANDIDATES:
        return None
    statement = (
        f"SELECT r.key, r.sort_key FROM records r WHERE r.key IN ({{}}) AND {visible(viewer)}"
    )
    ordered = sorted(
        (key not in whole, heading, key)
        for key, heading in sql.rows_among(connection, statement, whole.union(keys))
        if key not in whole or len(clauses) == 1 or any(h.has(key, heading) for h in kinds)
    )
    return total, [key for *_, key in ordered[offset : offset + limit]]


def _named(words: WordSearch, lookup: Lookup) -> set[int]:
    """The records, visible or not, that have these tokens in one name."""
    ids = text_index.ids(words.connection, NAMES, lookup) if lookup else []
    return {id_ // NAMES_PER_RECORD for id_ in ids}
