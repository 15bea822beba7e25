"""What the user may say of an import."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, field, replace
from typing import Any

from fnaa.errors import Malformed
from fnaa.formats.reading import (
    ReadOptions,
)
from fnaa.formats.tables.columns import IGNORED, check_targets, target_of
from fnaa.messages import Message
from fnaa.model.elements import INTERNAL_NOTES
from fnaa.model.kinds import PRODUCING_ENTITIES


@dataclass(frozen=True)
class ImportOptions:
    format: str | None = None
    columns: dict[str, str] = field(default_factory=dict)
    constants: dict[str, str] = field(default_factory=dict)
    private: bool = False
    dry_run: bool = False
    proposing: bool = False
    depth: int | None = None
    kind: str | None = None
    same_source: bool | None = None
    prune: bool = False

    def __post_init__(self) -> None:
        check_targets([*self.columns.values(), *self.constants])

    @property
    def reading(self) -> ReadOptions:
        return ReadOptions(self.format, self.columns, self.constants, self.depth, self.kind)

    def after(self, earlier: "ImportOptions", cleared: Collection[str] = ()) -> "ImportOptions":
        """These options, with an earlier task's for each that is neither given nor `cleared`.

        What withholds is never forgotten by oversight, even when its option is given anew.
        """
        kept: dict[str, Any] = {
            name: getattr(earlier, name)
            for name in ("format", "columns", "constants", "private", "depth", "kind", "prune")
            if not getattr(self, name) and name not in cleared
        }
        if self.same_source is None and "same_source" not in cleared:
            kept["same_source"] = earlier.same_source
        now = replace(self, **kept)
        columns = {header: t for header, t in earlier.columns.items() if _may_withhold(t)}
        constants = {t: value for t, value in earlier.constants.items() if _may_withhold(t)}
        return replace(now, columns=columns | now.columns, constants=constants | now.constants)


def _may_withhold(target: str) -> bool:
    element = target_of(PRODUCING_ENTITIES.name, target)
    return target == IGNORED or element in ("publicEntity", "status", INTERNAL_NOTES)


def pairs(texts: Iterable[str]) -> dict[str, str]:
    """Options written as `NAME=VALUE`."""
    found = {}
    for text in texts:
        name, _, value = text.rpartition("=")
        if not (name and value):
            raise Malformed(Message("Expected NAME=VALUE, not {text}.", text=repr(text)))
        found[name.strip()] = value.strip()
    return found
