"""`fnaa import`."""

import gc
import multiprocessing
import time
from pathlib import Path
from typing import IO

import click
from rich.console import Console
from rich.progress import Progress

from fnaa.cli.import_report import ImportReport
from fnaa.cli.opening import open_registry
from fnaa.formats import sources
from fnaa.formats.readers import READERS
from fnaa.registry.importing.importer import ImportOptions, import_sources, pairs
from fnaa.registry.importing.report import Outcome
from fnaa.registry.permissions import OPERATOR

_LARGE_BYTES = 4_000_000


@click.command("import")
@click.argument("paths", nargs=-1, required=True, type=click.Path(exists=True, path_type=Path))
@click.option("--dry-run", is_flag=True, help="Report what would happen, and change nothing.")
@click.option("--private", is_flag=True, help="Load every record as private.")
@click.option("--format", "format_", type=click.Choice(list(READERS)), help="Default: detected.")
@click.option("--map", "columns", multiple=True, metavar="COLUMN=ELEMENT", help="For a table.")
@click.option("--set", "constants", multiple=True, metavar="ELEMENT=VALUE", help="For every row.")
@click.option("--depth", type=click.IntRange(1), help="Levels of a finding aid; 1 is its top.")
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
) -> None:
    """Load files, folders and zip archives. Exits with 1 when any record was refused."""
    passed_over: list[str] = []
    found = list(sources.find(paths, passed_over))
    if not found:
        raise click.UsageError("There is no file to import in " + ", ".join(map(str, paths)))
    options = ImportOptions(
        format_, pairs(columns), pairs(constants), private, dry_run, depth=depth
    )
    name = ", ".join(path.resolve().name for path in paths).encode(errors="replace").decode()[:300]
    console, size = Console(stderr=True), sum(source.size for source in found)
    # Shared, because another process may be the one that reads.
    done = multiprocessing.RawValue("q", 0)
    watched = sources.watched(found, lambda count: setattr(done, "value", count))
    # Nearly all that an import allocates is freed by counting, so looking for cycles is wasted.
    gc.set_threshold(200_000)
    with (
        ImportReport(report_file, dry_run, passed_over) as report,
        Progress(
            console=console, transient=True, auto_refresh=False, disable=not console.is_terminal
        ) as progress,
    ):
        task, shown = progress.add_task("Importing", total=size), 0.0

        def note(outcome: Outcome) -> None:
            nonlocal shown
            report.add(outcome)
            if time.monotonic() > shown + 0.1:
                progress.update(task, completed=done.value, refresh=True)
                shown = time.monotonic()

        database = open_registry().database
        report.tally = import_sources(
            OPERATOR, database, watched, options, note, name, size > _LARGE_BYTES
        )
    if report.tally.results["refused"]:
        raise SystemExit(1)
