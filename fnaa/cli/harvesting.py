"""`fnaa harvest`."""

from typing import IO

import click

from fnaa.cli.import_report import ImportReport, printable
from fnaa.cli.opening import open_registry
from fnaa.messages import Message
from fnaa.model.labels import LANGUAGES
from fnaa.registry.importing.report import Outcome
from fnaa.registry.permissions import OPERATOR

_TOLD_EVERY = 1_000


@click.command()
@click.argument("name")
@click.option("--full", is_flag=True, help="Take everything again, not just what has changed.")
@click.option("--language", type=click.Choice(LANGUAGES), default="en", help="Of the report.")
@click.option(
    "--report",
    "report_file",
    type=click.File("w", encoding="utf-8", lazy=False),
    help="Write every outcome and warning to this file, as JSON.",
)
def harvest(name: str, full: bool, language: str, report_file: IO[str] | None) -> None:
    """Harvest a source now. Exits with 1 when the run fails, which a refused record does not do."""

    def tell(message: str) -> None:
        click.echo(printable(message, language), err=True)

    def note(outcome: Outcome) -> None:
        report.add(outcome)
        report.tally.count(outcome)
        if (done := report.tally.results.total()) % _TOLD_EVERY == 0:
            tell(Message("{count} imported", count=done))

    registry = open_registry()
    source = registry.harvests.get(OPERATOR, name).source
    if full:
        registry.harvests.reset(OPERATOR, name)
    with ImportReport(report_file, False, [], language) as report:
        run = registry.harvester.run(OPERATOR, name, tell, note)
        if run.failure:
            raise click.ClickException(printable(run.failure, language))
        for warning in run.warnings:
            tell(warning)
        if source.mode == "propose" and report.tally.results.total():
            tell(Message("The source only proposes, so its changes wait for a decision."))
        tell(Message("This run is import {number}.", number=run.import_id))
