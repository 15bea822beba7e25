"""Which kind of record a table holds, and how sure that is."""

from dataclasses import dataclass, field
from pathlib import PurePath

from fnaa.formats.reading import ReadOptions
from fnaa.formats.tables import meanings
from fnaa.formats.tables.holders import are_holders
from fnaa.formats.tables.meanings import OWN, UNTOLD, Sample, share_understood, values_in
from fnaa.formats.tables.targets import ALIASES, IGNORED, NAME, ROLES
from fnaa.formats.tables.vocabulary import Meaning
from fnaa.messages import Message
from fnaa.model import labels
from fnaa.model.elements import SERVER_SET
from fnaa.model.identifiers import key_of, resource_of_key
from fnaa.model.kinds import EXTERNAL_RESOURCES, KINDS, PRODUCING_ENTITIES, RELATIONSHIPS
from fnaa.model.words import squeezed

_NEEDED = {
    **{kind: [{NAME, SERVER_SET[0], "surname", "forename", "ancestor"}] for kind in KINDS},
    RELATIONSHIPS: [{"domain", "domainName"}, {"range", "rangeName"}],
    ALIASES: [{"of"}, {"value"}],
}
"""A table of each sort has a column from each of its sets."""
GUESS = Message("a guess")
"""Marks a kind or a column in a preview."""

_SURE_LEAD = 1.5
_NAMES = {
    PRODUCING_ENTITIES.name: Message("producing entities"),
    "functions": Message("functions"),
    "culturalHeritageRecords": Message("cultural heritage records"),
    EXTERNAL_RESOURCES.name: Message("external resources"),
    RELATIONSHIPS: Message("relationships"),
    ALIASES: Message("further names"),
}


@dataclass(frozen=True)
class Layout:
    """`guessed` has the places of the columns whose targets are a guess."""

    resource: str
    headers: list[str]
    targets: list[str | None]
    guessed: list[int] = field(default_factory=list)
    is_kind_guessed: bool = False

    @property
    def score(self) -> int:
        known = set(self.targets) - {None, IGNORED}
        return len(known) if all(known & needed for needed in _NEEDED[self.resource]) else 0


@dataclass
class Reading:
    """A table's columns, taken for one kind."""

    resource: str
    headers: list[str]
    meanings: list[Meaning | None]
    is_kind_guessed: bool = False
    doubt: str = ""
    """Of whether the rows are holding institutions."""

    @property
    def layout(self) -> Layout:
        targets = [one.target if one else None for one in self.meanings]
        guessed = [place for place, one in enumerate(self.meanings) if one and one.is_guess]
        return Layout(self.resource, self.headers, targets, guessed, self.is_kind_guessed)

    def guesses(self) -> list[str]:
        """What was guessed, and how to correct it."""
        said: list[str] = []
        if self.is_kind_guessed:
            said.append(
                Message(
                    "The headers leave the kind of record in doubt. The guess is {kind}; to "
                    "correct it, choose another kind, as in --kind {other}.",
                    kind=_NAMES[self.resource],
                    other=PRODUCING_ENTITIES.name
                    if self.resource != PRODUCING_ENTITIES.name
                    else EXTERNAL_RESOURCES.name,
                )
            )
        said += filter(None, [self.doubt])
        said += [
            Message(
                "The column {header} was taken for {target}, which is a guess. To correct it, map "
                'the column, as in --map "{header}=ELEMENT"; the element - leaves it out.',
                header=header,
                target=one.target,
            )
            for header, one in zip(self.headers, self.meanings, strict=True)
            if one and one.is_guess
        ]
        return said


def reading_as(resource: str, headers: list[str], options: ReadOptions, sample: Sample) -> Reading:
    found = meanings.resolved(resource, headers, options.columns, sample)
    if resource != PRODUCING_ENTITIES.name:
        return Reading(resource, headers, found)
    as_holders = meanings.resolved(resource, headers, options.columns, sample, is_holding=True)
    if as_holders == found:
        return Reading(resource, headers, found)
    is_holding, doubt = are_holders(headers, found, _constants(resource, options), sample)
    return Reading(resource, headers, as_holders if is_holding else found, doubt=doubt)


def _constants(resource: str, options: ReadOptions) -> dict[str, str]:
    found = ((meanings.of_name(resource, name), text) for name, text in options.constants.items())
    return {meaning.target: text for meaning, text in found if meaning}


def header_strength(cells: list[str], options: ReadOptions) -> int:
    """How many cells are known headers, for the kind that knows most. 0 if none gives a name."""
    headers, best = [cell.strip() for cell in cells[:2000]], 0
    for resource in _resources(options):
        found = Reading(resource, headers, meanings.resolved(resource, headers, options.columns))
        if found.layout.score:
            best = max(best, sum(map(bool, found.meanings)))
    return best


def _resources(options: ReadOptions) -> list[str]:
    """AtoM's further names are about producing entities."""
    if options.kind == PRODUCING_ENTITIES.name:
        return [options.kind, ALIASES]
    return [options.kind] if options.kind else [*_NEEDED]


def likeliest(headers: list[str], options: ReadOptions, sample: Sample, sheet_name: str) -> Reading:
    """The kind that the columns suit best; between equals, the one in the sheet's name."""
    headers = [header.strip() for header in headers[:2000]]
    readings = [reading_as(resource, headers, options, sample) for resource in _resources(options)]
    weights = {one.resource: _weight(one, options, sample) for one in readings}
    named = [r for r in weights if weights[r] and _is_named_after(sheet_name, r)]
    best, *others = sorted(
        readings, key=lambda one: -weights[one.resource] - 0.7 * (one.resource in named)
    )
    lead = weights[best.resource] - max((weights[one.resource] for one in others), default=0)
    best.is_kind_guessed = not (
        options.kind
        or best.resource in named
        or lead
        >= _SURE_LEAD + 0.5 * (best.resource == EXTERNAL_RESOURCES.name and NAME not in headers)
        or SERVER_SET[0] in best.layout.targets
        or _is_a_list_of_names(best, others)
    )
    return best


def _is_named_after(sheet_name: str, resource: str) -> bool:
    words = (resource, *(labels.term("kind", resource, code) for code in labels.LANGUAGES))
    return any(squeezed(word) in squeezed(PurePath(sheet_name).stem) for word in words)


def _weight(reading: Reading, options: ReadOptions, sample: Sample) -> float:
    """Each known column counts, and one that is typical of the kind counts more."""
    if not reading.layout.score:
        return 0
    weights: dict[tuple[str, str], float] = {}
    for place, one in enumerate(reading.meanings):
        if one and one.target != IGNORED:
            weight = _weight_of(reading.resource, one, values_in(sample, place))
            weights[one[:2]] = max(weight, weights.get(one[:2], 0))
    constants = _constants(reading.resource, options)
    return sum(weights.values()) + 1.5 * len(constants)


def _weight_of(resource: str, one: Meaning, values: list[str]) -> float:
    if one.target == SERVER_SET[0] and (key := key_of(next(iter(values), ""))):
        return 100 * (resource_of_key(key) == resource)
    if one.target == NAME:
        # A name is a person's or a body's unless something says otherwise, and a title is a unit's.
        is_entity = resource == PRODUCING_ENTITIES.name and one.rank < 3 and one.section != OWN
        is_typical = one.section in (resource, "units") and not one.is_guess
        return 0.5 if one.rank > 2 else 1 + 0.5 * is_typical + 0.6 * is_entity
    share = share_understood(one.target, values)
    if share != UNTOLD and one.target not in ("status", "publicEntity", "levelOfDetail"):
        return 0.5 + 2.5 * share
    if one.is_guess or (one.target == "indexTerms" and one.type):
        return 0.5 if one.section == "any" else 1.5
    is_common = one.section == "any" or (
        one.target in (*_COMMON, KINDS.get(resource, PRODUCING_ENTITIES).date_element)
        and not one.type
    )
    is_common |= one.section == "inventory" and one.target not in ROLES[resource]
    return 1 if is_common or one.target.startswith(f"{NAME}.") else 1.5


_COMMON = frozenset.intersection(*(frozenset(kind.elements) for kind in KINDS.values()))


def _is_a_list_of_names(best: Reading, others: list[Reading]) -> bool:
    """Names with nothing that points elsewhere are what an authority file is for."""
    if best.resource != PRODUCING_ENTITIES.name:
        return False
    for place, one in enumerate(best.meanings):
        rivals = [
            rival
            for other in others
            if other.resource in KINDS and (rival := other.meanings[place])
        ]
        if one and one.target == NAME:
            if one.rank > 2:
                return False
        elif any(not one or _is_telling(rival) for rival in rivals):
            return False
    return True


def _is_telling(rival: Meaning) -> bool:
    return rival.target in (NAME, "description", "classification") or rival.section == "units"
