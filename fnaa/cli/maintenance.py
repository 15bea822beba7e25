"""`fnaa backup`, `restore`, `check`, `reindex` and `upgrade`."""

from collections import Counter
from pathlib import Path

import click

from fnaa.cli.opening import open_registry
from fnaa.registry import maintenance
from fnaa.settings import Settings
from fnaa.store import migrating
from fnaa.store.rereading import CORRECTED, GAINED, UNREAD


@click.command()
@click.argument("file", type=click.Path(dir_okay=False, path_type=Path))
def backup(file: Path) -> None:
    """Write the whole registry to a file. The server may be running."""
    if not file.parent.is_dir():
        raise click.UsageError(f"There is no folder {file.parent}.")
    maintenance.back_up(open_registry().database, file)
    click.echo(f"The registry is backed up in {file}.")


@click.command()
@click.argument("file", type=click.Path(exists=True, dir_okay=False, path_type=Path))
def restore(file: Path) -> None:
    """Bring a backup into an empty registry, on either database."""
    count = maintenance.restore(Settings.from_environment(), file)
    click.echo(f"Restored {count} records, with their history, proposals and accounts.")


@click.command()
def check() -> None:
    """Look for damage, and change nothing. Exits with 1 when there is any."""
    count = 0
    for fault in maintenance.check(open_registry().database):
        click.echo(fault)
        count += 1
    if count:
        raise click.ClickException(f"Faults found: {count}.")
    click.echo("No fault was found.")


@click.command()
def reindex() -> None:
    """Rebuild the indexes from the records. Writes wait meanwhile."""
    click.echo(f"Indexed {maintenance.reindex(open_registry().database)} records.")


@click.command()
def upgrade() -> None:
    """Migrate the database to this release's format, and read its dates again."""
    dates: Counter[str] = Counter()
    earlier, copy = maintenance.upgrade(Settings.from_environment(), dates.update)
    open_registry()
    if copy:
        click.echo(f"The database was first copied to {copy}.")
    change = f"went from format {earlier} to" if earlier else "is up to date, at format"
    click.echo(f"The database {change} {migrating.FORMAT}.")
    click.echo(
        f"Dates read again: {dates[GAINED]} gained bounds, {dates[CORRECTED]} were corrected, "
        f"{dates[UNREAD]} still cannot be read."
    )


COMMANDS = (backup, restore, check, reindex, upgrade)
