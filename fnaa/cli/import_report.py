"""An import's report: every refusal and a summary on screen, and everything in a file."""

import sys
from collections.abc import Iterator
from typing import IO

import click

from fnaa.messages import Message, in_json, in_language
from fnaa.registry.importing.report import Outcome, Tally
from fnaa.store.values import to_json

_WARNINGS_SHOWN = 40


def printable(message: str, language: str) -> str:
    """The text of a file, or of a harvested source, must not steer the terminal."""
    return "".join(c if c.isprintable() else " " for c in in_language(message, language))


class ImportReport:
    """The file is written as the import goes, so its size takes no memory."""

    def __init__(
        self, file: IO[str] | None, dry_run: bool, passed_over: list[str], language: str = "en"
    ) -> None:
        self.file = file
        self.dry_run = dry_run
        self.passed_over = passed_over
        self.language = language
        self.tally = Tally()
        self._warnings = 0
        self._separator = ""

    def __enter__(self) -> "ImportReport":
        self._write('{"items": [')
        return self

    def add(self, outcome: Outcome) -> None:
        if self.file:
            item = in_json.dumps(outcome.to_document(), self._said).decode()
            self._write(f"{self._separator}\n{item}")
            self._separator = ","
        place, reason = outcome.place, outcome.reason
        if outcome.result == "refused":
            self._show(Message("{place}: refused: {reason}", place=place, reason=reason))
        elif outcome.result == "skipped":
            self._show(Message("{place}: skipped: {reason}", place=place, reason=reason))
        for warning in outcome.warnings:
            self._warnings += 1
            if self._warnings <= _WARNINGS_SHOWN:
                self._show(Message("{place}: warning: {warning}", place=place, warning=warning))

    def __exit__(self, failure: type[BaseException] | None, *_: object) -> None:
        ending = {"dryRun": self.dry_run, "finished": not failure, "passedOver": self.passed_over}
        self._write(f"\n],\n{to_json(self.tally.to_document() | ending)[1:]}\n")
        if failure and self.tally.results.total():
            stopped = Message("The import stopped. What was loaded stays; run it again to go on.")
            click.echo(self._said(stopped), err=True)
        elif not failure:
            for line in self._summary():
                self._show(line)

    def _summary(self) -> Iterator[Message]:
        if (more := self._warnings - _WARNINGS_SHOWN) > 0:
            where = self.file.name if self.file else Message("the file that --report writes")
            yield Message("{count} more warnings are in {where}.", count=more, where=where)
        if names := self.passed_over[:5]:
            more = len(self.passed_over) - 5
            shown = (
                Message("{names} and {count} more", names=names, count=more) if more > 0 else names
            )
            yield Message("Passed over, as not data: {names}", names=shown)
        results, made = self.tally.results, self.tally.made
        yield Message(
            "{created} created, {updated} updated, {unchanged} unchanged, {refused} refused, "
            "{skipped} skipped, {warnings} warnings",
            created=results["created"],
            updated=results["updated"],
            unchanged=results["unchanged"],
            refused=results["refused"],
            skipped=results["skipped"],
            warnings=self.tally.warnings,
        )
        if made:
            yield Message(
                "With them came {relationships} relationships and {records} related records.",
                relationships=made["relationships"],
                records=made["relatedRecords"],
            )
        if self.dry_run:
            yield Message("This was a dry run: nothing was changed.")

    def _said(self, message: Message) -> str:
        return in_language(message, self.language)

    def _show(self, message: Message) -> None:
        # The progress bar swaps `sys.stdout` as it runs.
        click.echo(printable(message, self.language), file=sys.stdout)

    def _write(self, text: str) -> None:
        if self.file:
            self.file.write(text)
