"""The audit log of accounts, permissions, suppressions and erasures. Erasure may blank a line."""

from sqlalchemy import Connection, func, select

from fnaa.model.elements import Document
from fnaa.store import counters, sql, tables


def log(connection: Connection, actor: str, action: str, subject: str, detail: str = "") -> None:
    line = (counters.take(connection, "audit"), sql.timestamp(), actor, action, subject, detail)
    sql.insert(connection, tables.audit, [line])


def page(connection: Connection, offset: int, limit: int) -> tuple[int, list[Document]]:
    total = connection.execute(select(func.count()).select_from(tables.audit)).scalar_one()
    latest = select(tables.audit).order_by(tables.audit.c.id.desc()).offset(offset).limit(limit)
    return total, [
        {str(k): v for k, v in row.items()} for row in connection.execute(latest).mappings()
    ]
