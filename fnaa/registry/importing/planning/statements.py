"""What a record's source states now, beside what it stated before."""

from sqlalchemy import Connection

from fnaa.formats.reading import RELATION_COLUMN
from fnaa.messages import Message
from fnaa.model.agencies import is_unnamed, made_for
from fnaa.model.relationship_types import resource_of
from fnaa.registry.importing.candidates import Candidate
from fnaa.registry.importing.deliveries import IS_PART_OF
from fnaa.registry.importing.own_records import unknown_among
from fnaa.registry.importing.plan import Pending
from fnaa.registry.importing.planning.names import ambiguity
from fnaa.registry.importing.planning.own_references import Referrer, meant_by
from fnaa.registry.importing.planning.own_sources import OwnSources
from fnaa.registry.importing.planning.related_records import (
    Stated,
    only_the_name,
)
from fnaa.registry.importing.run import Run, digest
from fnaa.registry.permissions import Operation
from fnaa.store import origins
from fnaa.store.lookups import Lookups
from fnaa.store.origins import Statement


def compare_statements(
    connection: Connection, run: Run, candidates: list[Candidate]
) -> tuple[list[Pending[Statement]], list[Stated]]:
    """What the sources no longer state, and what they newly state.

    A statement already loaded is left alone, whatever was done to its relationship since.
    """
    lookups, gone, new = run.lookups(connection), [], []
    old = [c.key for c in candidates if c.outcome.result != "created" and _marks(c)]
    stated = origins.statements_of(connection, old)
    foreign = _of_others(lookups, run, candidates)
    for candidate in candidates:
        key, relations = candidate.key, candidate.source.relations
        if not ((before := stated.get(key, {})) or relations):
            continue
        marks = _marks(candidate)
        if run.harvest is not None and candidate.formerly:
            marks = (*marks, mark_of(candidate.formerly))
        now = {_mark(candidate, r.type) + digest(r): r for r in relations}
        if key in foreign:
            if now.keys() != {w for w in before if w.startswith(marks)}:
                candidate.outcome.warnings.append(
                    Message(
                        "Your institution does not maintain it, so its relations are not loaded."
                    )
                )
            continue
        gone += [
            Pending(Statement(key, words, link), candidate.outcome)
            for words, link in before.items()
            if words.startswith(marks) and words not in now
        ]
        unknown = {
            *map(id, unknown_among(lookups, key, relations) if candidate.is_own else relations)
        }
        new += [
            Stated(candidate, words, relation)
            for words, relation in now.items()
            if words not in before and id(relation) in unknown
        ]
    doubtful = [place for place, stated in enumerate(new) if _may_mean_another(stated)]
    found = lookups.origins(new[place].relation.other.identifier for place in doubtful)
    lookups.records(origin.record for origin in found)
    for place in doubtful:
        new[place] = _under_its_agency(lookups, run, new[place])
    return gone, new


def _of_others(lookups: Lookups, run: Run, candidates: list[Candidate]) -> set[int]:
    """The records whose source is another institution's, which alone says what that states."""
    if run.accepting or not run.actor.institution:
        return set()
    known = [one for one in candidates if one.outcome.result != "created" and not one.is_own]
    records, own = lookups.records(one.key for one in known), OwnSources(lookups, run)
    others = [
        one
        for one in known
        if run.is_anothers(Operation.UPDATE, one.kind.name, records[one.key].maintainer)
    ]
    ours = {o.identity for o in lookups.origins(one.identity[0] for one in others) if own.has(o)}
    return {one.key for one in others if one.identity not in ours}


def _may_mean_another(stated: Stated) -> bool:
    """With no agency, an identifier may be several sources'. A unit's parent is not in doubt."""
    candidate, relation = stated.candidate, stated.relation
    is_parent = relation.type == IS_PART_OF and candidate.source.format.startswith("ead")
    return bool(relation.other.identifier) and is_unnamed(stated.agency) and not is_parent


def _under_its_agency(lookups: Lookups, run: Run, stated: Stated) -> Stated:
    candidate, relation = stated.candidate, stated.relation
    if not (type_ := lookups.types.get(relation.type)):
        return stated
    resource = resource_of(type_.kind_at("domain" if relation.inverse else "range"))
    referrer = Referrer(stated.outcome.file, stated.agency, candidate.provenance)
    if (meant := meant_by(lookups, run, referrer, resource, relation.other)) is None:
        return stated
    if len(meant) == 1:
        return stated._replace(under=meant[0].agency)
    if meant:
        records = filter(None, (lookups.survivor(origin.record) for origin in meant))
        stated.warn(only_the_name(ambiguity(relation.other.identifier, records)))
    return stated._replace(under=made_for(stated.agency, candidate.provenance))


def mark_of(source: tuple[str, ...]) -> str:
    """A record may have several sources, and each takes back only its own statements."""
    return digest(source)[:8]


def _mark(candidate: Candidate, type_name: str) -> str:
    identity = candidate.identity
    return mark_of((*identity, type_name) if candidate.source.columns else identity)


def _marks(candidate: Candidate) -> tuple[str, ...]:
    """A table takes back only the types of relation that it has a column for."""
    if not (columns := candidate.source.columns):
        return (_mark(candidate, ""),)
    stating = (target for target, _ in columns if target.startswith(RELATION_COLUMN))
    return tuple(_mark(candidate, target.removeprefix(RELATION_COLUMN)) for target in stating)
