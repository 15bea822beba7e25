"""Erasing a record for good. Only its bare identifier stays, so that it is never reused."""

from sqlalchemy import Connection

from fnaa.store import changes, indexing, origins, revisions, sql, vocabulary
from fnaa.store.changes import Change
from fnaa.store.records import Record, load, merged_into

_ITS_RELATIONSHIPS = "SELECT key FROM relationships WHERE domain_key = ? OR range_key = ?"
_ITS_PROPOSALS = "SELECT id FROM proposals WHERE subject = ? OR domain_key = ? OR range_key = ?"


def erase(connection: Connection, record: Record) -> None:
    key, now = record.key, sql.timestamp()
    for absorbed in load(connection, merged_into(connection, key)).values():
        erase(connection, absorbed)
    words: set[str] = set()
    for revision in revisions.documents_of(connection, key):
        words |= indexing.entries_of(record.kind, revision).words
    indexing.remove(connection, {key: record.document})
    vocabulary.forget_unused(connection, words)
    for statement in (
        f"DELETE FROM proposal_events WHERE proposal IN ({_ITS_PROPOSALS})",
        f"DELETE FROM proposals WHERE id IN ({_ITS_PROPOSALS})",
        f"DELETE FROM revisions WHERE subject = ? OR subject IN ({_ITS_RELATIONSHIPS})",
        "UPDATE relationships SET state = 'erased', document = '{}', awaited_identifier = NULL, "
        f"awaited_uri = NULL, awaited_name = NULL WHERE key IN ({_ITS_RELATIONSHIPS})",
        "UPDATE records SET state = 'erased', name = '', sort_key = '', type = NULL, "
        "earliest = NULL, latest = NULL, extent = NULL WHERE key = ?",
    ):
        sql.run(connection, statement, [key] * statement.count("?"))
    origins.forget(connection, key)
    sql.run(connection, "DELETE FROM import_items WHERE identifier = ?", [record.identifier])
    sql.run(connection, "DELETE FROM replies WHERE body LIKE ?", [f"%{record.identifier}%"])
    changes.add(connection, [Change(key, record.revision, "erased", now, False)])
