"""Alembic runs inside the transaction that `fnaa.store.migrating` hands it."""

from alembic import context

from fnaa.store.tables import metadata
from fnaa.store.text_index import INDEXES


def is_declared(name: str | None, type_: str, parents: object) -> bool:
    # The text indexes differ between databases, so they are not in the metadata.
    return not (type_ == "table" and str(name).startswith(INDEXES))


context.configure(
    connection=context.config.attributes["connection"],
    target_metadata=metadata,
    include_name=is_declared,
    render_as_batch=True,
)
context.run_migrations()
