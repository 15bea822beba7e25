"""The key that signs cookies. It is in the database, so that every machine has the same one."""

import secrets

from sqlalchemy import Connection

from fnaa.store import sql, tables


def create(connection: Connection) -> None:
    sql.insert(connection, tables.secrets, [("cookies", secrets.token_hex(32))])


def read(connection: Connection) -> str:
    return str(sql.scalar(connection, "SELECT value FROM secrets WHERE name = 'cookies'"))
