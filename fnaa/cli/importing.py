"""`fnaa import`."""

from dataclasses import replace
from pathlib import Path
from typing import IO

import click

from fnaa.cli.import_report import ImportReport
from fnaa.cli.opening import open_registry
from fnaa.cli.progress_bar import ProgressBar
from fnaa.formats import sources
from fnaa.formats.readers import READERS
from fnaa.model.kinds import RESOURCES
from fnaa.model.labels import LANGUAGES
from fnaa.registry.importing.importer import ImportOptions, import_sources, pairs
from fnaa.registry.importing.report import Outcome
from fnaa.registry.permissions import OPERATOR
from fnaa.registry.records import institution_named

_LARGE_BYTES = 4_000_000


@click.command("import")
@click.argument("paths", nargs=-1, required=True, type=click.Path(exists=True, path_type=Path))
@click.option("--dry-run", is_flag=True, help="Report what would happen, and change nothing.")
@click.option("--private", is_flag=True, help="Load every record as private.")
@click.option("--format", "format_", type=click.Choice(list(READERS)), help="Default: detected.")
@click.option("--map", "columns", multiple=True, metavar="COLUMN=ELEMENT", help="For a table.")
@click.option("--set", "constants", multiple=True, metavar="ELEMENT=VALUE", help="For every row.")
@click.option(
    "--kind", type=click.Choice(RESOURCES), help="What a table's rows are. Default: detected."
)
@click.option("--depth", type=click.IntRange(1), help="Levels of a finding aid; 1 is its top.")
@click.option(
    "--prune", is_flag=True, help="Move to the recycle bin the units that a finding aid leaves out."
)
@click.option(
    "--same-source/--other-source",
    default=None,
    help="For files with no agency whose identifiers are already here. Default: judged.",
)
@click.option(
    "--institution", metavar="ID", help="The producing entity that is to maintain the new records."
)
@click.option("--language", type=click.Choice(LANGUAGES), default="en", help="Of the report.")
@click.option(
    "--report",
    "report_file",
    type=click.File("w", encoding="utf-8", lazy=False),
    help="Write every outcome and warning to this file, as JSON.",
)
def import_(
    paths: tuple[Path, ...],
    dry_run: bool,
    private: bool,
    format_: str | None,
    columns: tuple[str, ...],
    constants: tuple[str, ...],
    depth: int | None,
    report_file: IO[str] | None,
    kind: str | None = None,
    prune: bool = False,
    same_source: bool | None = None,
    language: str = "en",
    institution: str | None = None,
) -> None:
    """Load files, folders and zip archives. Exits with 1 when any record was refused."""
    passed_over: list[str] = []
    found = list(sources.find(paths, passed_over))
    if not found:
        raise click.UsageError("There is no file to import in " + ", ".join(map(str, paths)))
    options = ImportOptions(
        format_,
        pairs(columns),
        pairs(constants),
        private,
        dry_run,
        depth=depth,
        kind=kind,
        same_source=same_source,
        prune=prune,
    )
    name = ", ".join(path.resolve().name for path in paths).encode(errors="replace").decode()[:300]
    database = open_registry().database
    with database.reading() as connection:
        key = institution_named(connection, OPERATOR, institution, "--institution")
    actor = replace(OPERATOR, institution=key or None)
    with (
        ImportReport(report_file, dry_run, passed_over, language=language) as report,
        ProgressBar(found) as bar,
    ):

        def note(outcome: Outcome) -> None:
            report.add(outcome)
            bar.redraw()

        is_large = bar.size > _LARGE_BYTES
        report.tally = import_sources(actor, database, bar.sources, options, note, name, is_large)
    if report.tally.results["refused"]:
        raise SystemExit(1)
