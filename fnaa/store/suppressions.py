"""Suppressed revisions: they stay in the history, but only administrators read their text."""

from sqlalchemy import Connection

from fnaa.store import sql, tables


def numbers(connection: Connection, subject: int) -> set[int]:
    statement = "SELECT number FROM suppressions WHERE subject = ?"
    return {row[0] for row in sql.rows(connection, statement, [subject])}


def any_made_by(connection: Connection, proposal: int) -> bool:
    statement = (
        "SELECT 1 FROM suppressions s WHERE ? = (SELECT v.proposal FROM revisions v "
        "WHERE v.subject = s.subject AND v.number = s.number) LIMIT 1"
    )
    return bool(sql.rows(connection, statement, [proposal]))


def add(connection: Connection, subject: int, number: int, author: str, note: str) -> None:
    sql.insert(connection, tables.suppressions, [(subject, number, sql.timestamp(), author, note)])


def remove(connection: Connection, subject: int, number: int) -> None:
    statement = "DELETE FROM suppressions WHERE subject = ? AND number = ?"
    sql.run(connection, statement, [subject, number])


def forget(connection: Connection, subject: int) -> None:
    """For a subject whose revisions are erased."""
    sql.run(connection, "DELETE FROM suppressions WHERE subject = ?", [subject])
