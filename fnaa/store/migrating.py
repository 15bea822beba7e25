"""Bringing a database to the format of this release."""

from functools import cache
from pathlib import Path
from typing import Any

from sqlalchemy import Connection, inspect

from fnaa.errors import Conflict
from fnaa.messages import Message
from fnaa.store import sql

FORMAT = "0002"
"""The latest revision in `migrations/`."""


@cache
def _scripts() -> Path:
    package = Path(__file__).parent.parent
    in_checkout = package.parent / "migrations"
    return in_checkout if not (package / "bundled").is_dir() else package / "bundled" / "migrations"


def configuration(connection: Connection | None = None) -> Any:
    from alembic.config import Config  # Slow to import, and seldom needed.

    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(_scripts()).replace("%", "%%"))
    return config


def stored_format(connection: Connection) -> str | None:
    """None for a database that holds no registry yet."""
    if not inspect(connection).has_table("alembic_version"):
        return None
    return str(sql.scalar(connection, "SELECT version_num FROM alembic_version"))


def is_known(format_: str) -> bool:
    """False for a format that a later release wrote."""
    from alembic.script import ScriptDirectory

    scripts = ScriptDirectory.from_config(configuration())
    return format_ in (script.revision for script in scripts.walk_revisions())


def require_known(format_: str, what: str) -> None:
    if format_ != FORMAT and not is_known(format_):
        raise Conflict(
            Message(
                "The {what} has format {format}, which is newer than this release's {ours}. "
                "Install a later release.",
                what=Message("backup") if what == "backup" else Message("database"),
                format=format_,
                ours=FORMAT,
            )
        )


def upgrade(connection: Connection, to: str = "head") -> None:
    from alembic import command

    command.upgrade(configuration(connection), to)
