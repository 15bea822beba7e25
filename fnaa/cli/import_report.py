"""An import's report: every refusal and a summary on screen, and everything in a file."""

import sys
from typing import IO

import click

from fnaa.registry.importing.report import RESULTS, Outcome, Tally
from fnaa.store.values import to_json

_WARNINGS_SHOWN = 40


class ImportReport:
    """The file is written as the import goes, so its size takes no memory."""

    def __init__(self, file: IO[str] | None, dry_run: bool, passed_over: list[str]) -> None:
        self.file = file
        self.dry_run = dry_run
        self.passed_over = passed_over
        self.tally = Tally()
        self._warnings = 0
        self._separator = ""

    def __enter__(self) -> "ImportReport":
        self._write('{"items": [')
        return self

    def add(self, outcome: Outcome) -> None:
        if self.file:
            self._write(f"{self._separator}\n{to_json(outcome.to_document())}")
            self._separator = ","
        if outcome.result in ("refused", "skipped"):
            _show(f"{outcome.place}: {outcome.result}: {outcome.reason}")
        for warning in outcome.warnings:
            self._warnings += 1
            if self._warnings <= _WARNINGS_SHOWN:
                _show(f"{outcome.place}: warning: {warning}")

    def __exit__(self, failure: type[BaseException] | None, *_: object) -> None:
        ending = {"dryRun": self.dry_run, "finished": not failure, "passedOver": self.passed_over}
        self._write(f"\n],\n{to_json(self.tally.to_document() | ending)[1:]}\n")
        if failure:
            click.echo(
                "The import stopped. What was loaded stays; run it again to go on.", err=True
            )
            return
        if self._warnings > _WARNINGS_SHOWN:
            where = self.file.name if self.file else "the file that --report writes"
            click.echo(f"{self._warnings - _WARNINGS_SHOWN} more warnings are in {where}.")
        if self.passed_over:
            more = f" and {len(self.passed_over) - 5} more" if len(self.passed_over) > 5 else ""
            _show(f"Passed over, as not data: {', '.join(self.passed_over[:5])}{more}")
        counts = self.tally.to_document()
        click.echo(", ".join(f"{counts[name]} {name}" for name in (*RESULTS, "warnings")))
        if self.tally.made:
            made = "{relationships} relationships and {relatedRecords} related records"
            click.echo(f"With them came {made.format(**counts)}.")
        if self.dry_run:
            click.echo("This was a dry run: nothing was changed.")

    def _write(self, text: str) -> None:
        if self.file:
            self.file.write(text)


def _show(text: str) -> None:
    # A file's text must not steer the terminal. The progress bar swaps `sys.stdout` as it runs.
    click.echo("".join(c if c.isprintable() else " " for c in text), file=sys.stdout)
