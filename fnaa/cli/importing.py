"""`fnaa import`."""

import io
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import IO, Any

import click
from rich.console import Console
from rich.progress import Progress, TaskID

from fnaa.cli.import_report import ImportReport
from fnaa.cli.opening import open_registry
from fnaa.formats import sources
from fnaa.formats.readers import READERS
from fnaa.formats.reading import Source
from fnaa.registry.importing.importer import ImportOptions, import_sources
from fnaa.registry.permissions import OPERATOR


@click.command("import")
@click.argument("paths", nargs=-1, required=True, type=click.Path(exists=True, path_type=Path))
@click.option("--dry-run", is_flag=True, help="Report what would happen, and change nothing.")
@click.option("--private", is_flag=True, help="Load every record as private.")
@click.option("--format", "format_", type=click.Choice(list(READERS)), help="Default: detected.")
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
    report_file: IO[str] | None,
) -> None:
    """Load files, folders and zip archives. Exits with 1 when any record was refused."""
    passed_over: list[str] = []
    found = list(sources.find(paths, passed_over))
    if not found:
        raise click.UsageError("There is no file to import in " + ", ".join(map(str, paths)))
    options = ImportOptions(format_, private, dry_run)
    console = Console(stderr=True)
    with (
        ImportReport(report_file, dry_run, passed_over) as report,
        Progress(console=console, transient=True, disable=not console.is_terminal) as progress,
    ):
        watched = _watched(found, progress)
        report.tally = import_sources(
            OPERATOR, open_registry().database, watched, options, report.add
        )
    if report.tally.results["refused"]:
        raise SystemExit(1)


def _watched(found: list[Source], progress: Progress) -> Iterator[Source]:
    task = progress.add_task("Importing", total=sum(source.size for source in found))
    done = 0
    for source in found:
        is_long = source.size > 1_000_000 and not progress.disable
        yield (
            replace(source, open=partial(_open, source, progress, task, done))
            if is_long
            else source
        )
        done += source.size
        progress.update(task, completed=done)


def _open(source: Source, progress: Progress, task: TaskID, done: int) -> IO[bytes]:
    """The file, moving the bar as it is read."""

    class Watched(io.BufferedReader):
        def read(self, size: int | None = -1, /) -> bytes:
            progress.update(task, completed=done + self.tell())
            return super().read(size)

    raw: Any = source.open()
    return Watched(raw)
