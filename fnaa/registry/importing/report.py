"""What became of each item in an import."""

from collections import Counter
from dataclasses import dataclass, field
from typing import Literal

from fnaa.model.elements import Document

Result = Literal["created", "updated", "unchanged", "refused", "skipped"]
RESULTS: tuple[Result, ...] = ("created", "updated", "unchanged", "refused", "skipped")
_Mark = tuple[Result, str, str, int]


@dataclass(slots=True)
class Outcome:
    file: str
    line: int | None
    result: Result = "unchanged"
    identifier: str = ""
    name: str = ""
    reason: str = ""
    warnings: list[str] = field(default_factory=list)

    @property
    def place(self) -> str:
        return f"{self.file}:{self.line}" if self.line else self.file

    def refuse(self, reason: str) -> None:
        self.result, self.reason = "refused", reason

    def mark(self) -> _Mark:
        return self.result, self.identifier, self.reason, len(self.warnings)

    def go_back(self, mark: _Mark) -> None:
        """Forget what a plan that was not applied had said."""
        self.result, self.identifier, self.reason, warnings = mark
        del self.warnings[warnings:]

    def to_document(self) -> Document:
        return {name: getattr(self, name) for name in self.__slots__}


@dataclass
class Tally:
    """`results` counts the items read. `made` counts what came with them."""

    results: Counter[str] = field(default_factory=Counter)
    warnings: int = 0
    made: Counter[str] = field(default_factory=Counter)

    def count(self, outcome: Outcome) -> None:
        self.results[outcome.result] += 1
        self.warnings += len(outcome.warnings)

    def to_document(self) -> Document:
        return {result: self.results[result] for result in RESULTS} | {
            "warnings": self.warnings,
            "relationships": self.made["relationships"],
            "relatedRecords": self.made["relatedRecords"],
        }
