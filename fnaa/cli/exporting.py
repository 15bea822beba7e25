"""`fnaa export` and `fnaa template`."""

from pathlib import Path

import click

from fnaa.cli.opening import open_registry
from fnaa.formats.tables.writing import MEDIA_TYPES, write_template
from fnaa.formats.writing import Site
from fnaa.model.kinds import RESOURCES
from fnaa.registry.exporting import EXPORT_FORMATS, Export
from fnaa.registry.permissions import OPERATOR
from fnaa.search import cql


@click.command()
@click.option("--format", "format_", required=True, type=click.Choice(EXPORT_FORMATS))
@click.option("--output", required=True, type=click.Path(file_okay=False, path_type=Path))
@click.option("--kind", type=click.Choice(RESOURCES))
@click.option("--query", help="CQL.")
@click.option("--include-private", is_flag=True)
@click.option("--single-file", is_flag=True, help="For RDF: one graph of everything.")
def export(
    format_: str,
    output: Path,
    kind: str | None,
    query: str | None,
    include_private: bool,
    single_file: bool,
) -> None:
    """Write a file for each record, or a table for each kind."""
    registry, refusals = open_registry(), list[str]()
    site = Site(
        registry.settings.registry_name, registry.settings.base_url or "http://localhost:8000"
    )
    run = Export(
        OPERATOR, registry.database, site, kind, cql.parse(query), include_private, refusals.append
    )
    run.to_folder(output, format_, single_file)
    unsuited = f"; the format does not suit {run.unsuited} others" if run.unsuited else ""
    click.echo(f"{run.written} records written to {output}{unsuited}.")
    if refusals:
        raise click.ClickException("\n".join(refusals))


@click.command()
@click.argument("kind", type=click.Choice(RESOURCES))
@click.argument("file", type=click.Path(dir_okay=False, path_type=Path))
def template(kind: str, file: Path) -> None:
    """Write a blank table to fill in. FILE ends in .csv, .tsv or .xlsx."""
    if (format_name := file.suffix[1:].lower()) not in MEDIA_TYPES:
        raise click.UsageError("FILE must end in .csv, .tsv or .xlsx.")
    with file.open("wb") as output:
        write_template(output, format_name, kind)
