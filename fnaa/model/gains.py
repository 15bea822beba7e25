"""Which parts of a record came from the duplicates merged into it, and the record without them."""

from collections.abc import Iterable, Iterator, Mapping, Set
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from rapidfuzz import fuzz

from fnaa.model.elements import BOUNDS, INTERNAL_NOTES, Document, Entry
from fnaa.model.words import fold, significant, words_of

_HEADINGS = "authorizedFormsOfName"

_Part = tuple[str, object]
"""An entry, a scalar or a bare block: its path, and its content in a form that can be hashed."""


class Version(NamedTuple):
    """A revision of the survivor, with what each duplicate may have given it in that revision."""

    action: str
    document: Document
    offers: list[tuple[int, Document]]
    is_suppressed: bool = False


@dataclass(frozen=True)
class _Gain:
    """`displaced` are the record's own entries that an edit folded into this one."""

    givers: frozenset[int] = frozenset()
    is_edited: bool = False
    displaced: tuple[tuple[str, Entry], ...] = ()


class Gains:
    """One revision, and who gave each part of it that is not the record's own."""

    def __init__(self, document: Document, gained: Mapping[_Part, _Gain]) -> None:
        self.document = document
        self._gained = gained

    def without(self, givers: Set[int], even_if_edited: bool) -> Document:
        """Less what nobody else gave. It may be left with no heading."""
        gone = {
            part: gain
            for part, gain in self._gained.items()
            if gain.givers and gain.givers <= givers and (even_if_edited or not gain.is_edited)
        }
        return _without(self.document, gone, "")

    def without_duplicate(self, duplicate: int, is_withheld: bool) -> Document:
        """Edits stay, unless they would go on showing the text of a record that is withheld."""
        mild = self.without({duplicate}, False)
        if not is_withheld:
            return mild
        spared = {name: mild[name] for name in (_HEADINGS, INTERNAL_NOTES) if name in mild}
        strict = self.without({duplicate}, True)
        strict.pop(INTERNAL_NOTES, None)
        return spared | strict


def traced(history: Iterable[Version]) -> Iterator[Gains]:
    """The gains in each revision, oldest first."""
    before: dict[_Part, Any] = {}
    gained: dict[_Part, _Gain] = {}
    ever: dict[_Part, _Gain] = {}
    offered: dict[_Part, frozenset[int]] = {}
    was_suppressed = False
    for version in history:
        parts = dict(_parts(version.document))
        new = {part: value for part, value in parts.items() if part not in before}
        gone = {part: value for part, value in before.items() if part not in parts}
        offers = [(giver, dict(_parts(document))) for giver, document in version.offers]
        if version.action == "absorbed":
            gained |= dict.fromkeys(new, _Gain())
            for giver, offer in offers:
                offered |= {part: offered.get(part, frozenset()) | {giver} for part in offer}
                for part in offer.keys() & gained.keys():
                    gained[part] = replace(gained[part], givers=gained[part].givers | {giver})
        elif version.action == "unmerged":
            # The scalar of a duplicate that stays takes the place of the one that left.
            gained |= {p: _Gain(offered[p]) for p in new if p in offered and isinstance(p[1], str)}
        else:
            gained |= _rewritten(gone, new, gained, was_suppressed)
            for giver, offer in offers:
                gained |= dict.fromkeys(offer.keys() & new.keys(), _Gain(frozenset([giver]), True))
            if version.action == "reverted":
                gained |= {part: ever[part] for part in new if part in ever}
        gained = {part: gain for part, gain in gained.items() if part in parts}
        ever = {p: gain for p, gain in ever.items() if p not in parts} | gained
        yield Gains(version.document, dict(gained))
        before, was_suppressed = parts, version.is_suppressed


def with_scalars_of(document: Document, before: Document, others: list[Document]) -> Document:
    """A scalar that has been taken away is replaced by the first that another duplicate has."""
    lost = [name for name in before if name not in document and isinstance(before[name], str)]
    return {
        name: other[name] for other in others[::-1] for name in lost if name in other
    } | document


def is_rewrite(old: str, new: str, own: str = "") -> bool:
    """Whether a text was made from an old one, and not merely from the `own` text beside that."""
    known = set(words_of(own))
    first, second = (set(significant(words_of(text))) - known for text in (old, new))
    if not (first and second):
        return False
    if 2 * len(first & second) >= min(len(first), len(second)):
        return True
    return fuzz.ratio(fold(old[:200]), fold(new[:200])) >= 85


def _rewritten(
    gone: dict[_Part, Any], new: dict[_Part, Any], gained: dict[_Part, _Gain], was_suppressed: bool
) -> dict[_Part, _Gain]:
    """The entries that an edit made out of gained ones, in the same element or another."""
    old = {part: entry for part, entry in gone.items() if isinstance(part[1], frozenset)}
    taken, found = old.keys() & gained.keys(), {}
    for part, entry in new.items():
        if not (taken and isinstance(part[1], frozenset)):
            continue
        own = [
            (path, other)
            for (path, content), other in old.items()
            if (path, content) not in gained
            and path == part[0]
            and (path == _HEADINGS or is_rewrite(other["value"], entry["value"]))
        ]
        beside = " ".join(other["value"] for _, other in own)
        if sources := [
            gained[p] for p in taken if is_rewrite(old[p]["value"], entry["value"], beside)
        ]:
            displaced = [pair for source in sources for pair in source.displaced]
            givers = frozenset().union(*(source.givers for source in sources))
            found[part] = _Gain(givers, True, (*displaced, *([] if was_suppressed else own)))
    return found


def _part(path: str, value: Any) -> _Part:
    if isinstance(value, dict):
        return path, frozenset(item for item in value.items() if item[0] not in BOUNDS)
    return path, value


def _parts(block: Document, prefix: str = "") -> Iterator[tuple[_Part, Any]]:
    for name, value in block.items():
        if isinstance(value, dict):
            yield (name, None), value
            yield from _parts(value, f"{name}.")
        elif name != "publicEntity":
            for one in value if isinstance(value, list) else [value]:
                yield _part(prefix + name, one), one


def _without(block: Document, gone: dict[_Part, _Gain], prefix: str) -> Document:
    kept: Document = {}
    for name, value in block.items():
        path = prefix + name
        if isinstance(value, dict):
            if (inner := _without(value, gone, f"{name}.")) or (name, None) not in gone:
                kept[name] = inner
        elif isinstance(value, list):
            entries = []
            for entry in value:
                if gain := gone.get(_part(path, entry)):
                    back = [own for at, own in gain.displaced if at == path]
                    entries += [own for own in back if own not in entries and own not in value]
                else:
                    entries.append(entry)
            if entries:
                kept[name] = entries
        elif _part(path, value) not in gone:
            kept[name] = value
    return kept
