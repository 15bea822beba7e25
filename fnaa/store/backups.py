"""A backup: a zip of every table that cannot be rebuilt, as JSON lines, for either database.

`manifest.json` gives the format, and each table's columns and SHA-256.
"""

import base64
import hashlib
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, Any

import orjson
from sqlalchemy import Boolean, Connection, LargeBinary, MetaData, Table, inspect

from fnaa import __version__
from fnaa.errors import Problem
from fnaa.messages import Message
from fnaa.store import migrating, sql, tables
from fnaa.store.principals import USER
from fnaa.store.text_index import INDEXES

_MANIFEST = "manifest.json"
_DERIVED = {table.name for table in tables.DERIVED}
_DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError),
    *(AttributeError, KeyError, TypeError, ValueError),
)


def _tables(connection: Connection, names: set[str]) -> list[Table]:
    """As the database has them, at whatever format. Those referred to come first."""
    metadata = MetaData()
    metadata.reflect(connection, only=sorted(names))
    return metadata.sorted_tables


def _batch_size(table: Table) -> int:
    return 10 if any(isinstance(column.type, LargeBinary) for column in table.c) else 500


def _encoded(value: bytes) -> str:
    return base64.b64encode(value).decode()


def write(connection: Connection, file: IO[bytes]) -> None:
    listed, kept = {}, tables.metadata.tables.keys() - _DERIVED
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as archive:
        for table in _tables(connection, kept):
            digest, statement = hashlib.sha256(), table.select().order_by(*table.primary_key)
            rows = connection.execute(statement.execution_options(yield_per=_batch_size(table)))
            with archive.open(f"{table.name}.jsonl", "w", force_zip64=True) as member:
                for batch in rows.partitions():
                    lines = b"".join(orjson.dumps(tuple(row), _encoded) + b"\n" for row in batch)
                    digest.update(lines)
                    member.write(lines)
            listed[table.name] = {
                "columns": [*map(str, table.c.keys())],
                "sha256": digest.hexdigest(),
            }
        manifest = {
            "format": migrating.stored_format(connection),
            "release": __version__,
            "created": sql.timestamp(),
            "tables": {str(name): entry for name, entry in listed.items()},
        }
        archive.writestr(_MANIFEST, orjson.dumps(manifest, option=orjson.OPT_INDENT_2))


def would_replace_content(connection: Connection) -> bool:
    """Whether the database holds anything that a new registry does not."""
    sources = ("records", "proposals", f"principals WHERE kind = '{USER}'")
    return any(sql.rows(connection, f"SELECT 1 FROM {source} LIMIT 1") for source in sources)


@contextmanager
def _damage_reported() -> Iterator[None]:
    try:
        yield
    except _DAMAGE as error:
        raise Problem(
            Message("The file is damaged, or is not a backup ({error}).", error=error)
        ) from None


class Backup:
    """Opening one reads it whole, to be sure that it is."""

    def __init__(self, file: IO[bytes]) -> None:
        with _damage_reported():
            self.archive = zipfile.ZipFile(file)
            manifest = orjson.loads(self.archive.read(_MANIFEST))
            self.format, self.tables = str(manifest["format"]), manifest["tables"]
            for name, entry in self.tables.items():
                member: Any = self.archive.open(f"{name}.jsonl")
                with member:
                    if hashlib.file_digest(member, "sha256").hexdigest() != entry["sha256"]:
                        raise ValueError(f"{name} does not match its checksum")
        migrating.require_known(self.format, "backup")

    def replace_tables(self, connection: Connection) -> None:
        """The database gets the backup's format and rows, and is then migrated."""
        _drop_tables(connection)
        others = set(inspect(connection).get_table_names())
        migrating.upgrade(connection, self.format)
        made = set(inspect(connection).get_table_names()) - others - _DERIVED
        kept = {name for name in made if not name.startswith((*INDEXES, "alembic_"))}
        for table in _tables(connection, kept):
            with _damage_reported():
                columns = [table.c[name] for name in self.tables[table.name]["columns"]]
            readers = [_reader(column.type) for column in columns]
            with self.archive.open(f"{table.name}.jsonl") as member:
                for lines in sql.batches(member, _batch_size(table)):
                    with _damage_reported():
                        rows = [
                            [
                                read(v) if read and v is not None else v
                                for read, v in zip(readers, row, strict=True)
                            ]
                            for row in map(orjson.loads, lines)
                        ]
                    sql.insert_into(connection, table.name, [c.name for c in columns], rows)
        migrating.upgrade(connection)


def _reader(type_: object) -> Any:
    return (
        base64.b64decode if isinstance(type_, LargeBinary) else isinstance(type_, Boolean) and bool
    )


def _drop_tables(connection: Connection) -> None:
    if migrating.stored_format(connection):
        tables.metadata.drop_all(connection)
        for name in (*INDEXES, "alembic_version"):
            sql.run(connection, f"DROP TABLE {name}")
