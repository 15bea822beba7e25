"""How a search's hits divide by kind, entity type, role, century and maintainer."""

from collections import Counter
from collections.abc import Callable, Mapping

from fnaa.model.elements import MAINTAINER
from fnaa.model.identifiers import identifier_of
from fnaa.model.kinds import KINDS, PRODUCING_ENTITIES, ROLE_BLOCKS
from fnaa.search.clauses import maintained_by
from fnaa.search.fragments import Sql
from fnaa.search.hits import FIRST_CENTURY, LAST_CENTURY, Search
from fnaa.search.query import Clause, InCentury, InRole, OfKind, OfType

CHOICES = {
    "kind": tuple(KINDS),
    "entityType": PRODUCING_ENTITIES.elements["entityType"].choices,
    "role": ("producing", *ROLE_BLOCKS),
    # -1 is the first century BC.
    "century": tuple(str(number) for number in range(-40, 23) if number),
}
Facets = dict[str, dict[str, int]]

_KIND_OF_LETTER = {kind.letter: name for name, kind in KINDS.items()}


def clauses_for(chosen: Mapping[str, str | None]) -> list[Clause]:
    """What narrows a search to one value of each facet. Unknown choices are passed over."""
    makers: dict[str, Callable[[str], Clause]] = {
        "kind": OfKind,
        "entityType": OfType,
        "role": InRole,
        "century": InCentury,
    }
    maintainer = chosen.get(MAINTAINER)
    return [
        make(value)
        for name, make in makers.items()
        if (value := chosen.get(name)) and value in CHOICES[name]
    ] + ([maintained_by(maintainer)] if maintainer else [])


def count(search: Search) -> Facets:
    """Maintainers come with the most hits first, and only if a hit has one."""
    maintained: Counter[int] = Counter()
    counts: dict[str, Counter[str]] = {name: Counter() for name in CHOICES}
    columns = f"r.kind, r.type, r.holding, r.member, {FIRST_CENTURY}, {LAST_CENTURY}"
    groups = search.select(
        f"{columns}, r.maintainer, count(*)", Sql("GROUP BY 1, 2, 3, 4, 5, 6, 7")
    )
    for letter, type_, holding, member, first, last, maintainer, hits in groups:
        if maintainer:
            maintained[maintainer] += hits
        counts["kind"][_KIND_OF_LETTER[letter]] += hits
        counts["entityType"][type_] += hits
        roles = (letter == PRODUCING_ENTITIES.letter, holding, member)
        for role, has_it in zip(CHOICES["role"], roles, strict=True):
            counts["role"][role] += hits * bool(has_it)
        for century in range(first, last + 1) if first is not None else ():
            counts["century"][str(century - (century < 1))] += hits
    found = {
        name: {value: counts[name][value] for value in values if counts[name][value]}
        for name, values in CHOICES.items()
    }
    if largest_first := sorted(maintained, key=lambda key: (-maintained[key], key)):
        found[MAINTAINER] = {identifier_of(key): maintained[key] for key in largest_first}
    return found
