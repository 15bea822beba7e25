"""Undoing an import. Whatever has been edited since stays, and the report says so."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial

from sqlalchemy import Connection

from fnaa.errors import Conflict, Forbidden, Problem
from fnaa.messages import Message
from fnaa.model.identifiers import identifier_of, resource_of_key
from fnaa.model.kinds import RELATIONSHIPS
from fnaa.model.relationships import ENDS, validate_relationship
from fnaa.registry import linking, records
from fnaa.registry.importing.batching import withdraw_undecided
from fnaa.registry.importing.plan import state_in_words
from fnaa.registry.importing.report import Outcome
from fnaa.registry.permissions import Actor, Operation
from fnaa.registry.relationships import maintainers_of
from fnaa.store import (
    maintainers,
    neighbours,
    origins,
    relationships,
    revisions,
    suppressions,
)
from fnaa.store.database import Database
from fnaa.store.records import Write, get, load
from fnaa.store.revisions import Credit
from fnaa.store.visibility import EVERYTHING

_BATCH = 100
_BEFORE_MOVE = {"removed": "live", "restored": "removed"}


def undo(actor: Actor, database: Database, import_id: int) -> Iterator[Outcome]:
    """Its proposals are withdrawn first, so that none is accepted meanwhile. Then go the
    relationships, which have the higher keys, and the records. It is safe to run again."""
    credit, below = Credit(actor.name, f"Import {import_id} undone"), 2**62
    for number in withdraw_undecided(database, actor, import_id, credit.note or ""):
        yield Outcome("proposal", number, "updated", reason=Message("The proposal is withdrawn."))
    while True:
        with database.writing() as connection:
            touched = revisions.touched_by(connection, import_id, below, _BATCH)
            outcomes = [_undo_one(connection, actor, credit, *one) for one in touched]
        yield from outcomes
        if not touched:
            return
        below = touched[-1][0]


def _undo_one(
    connection: Connection, actor: Actor, credit: Credit, key: int, first: int, last: int
) -> Outcome:
    resource, is_seen = resource_of_key(key), _sees(connection, actor, key)
    outcome = Outcome("", None, identifier=identifier_of(key) if is_seen else "")
    try:
        needed = (Operation.REMOVE if first == 1 else Operation.UPDATE).on(resource)
        actor.at_home.require(needed)
        if not is_seen:
            raise Forbidden(Message("It is of a record that you may not see, so it is kept."))
        answering = _maintainers(connection, key, first)
        for present_or_former in answering:
            actor.at(*present_or_former).require(needed)
        undo_it = _undo_relationship if resource == RELATIONSHIPS else _undo_record
        is_record = resource != RELATIONSHIPS
        if state := _state_to_return_to(connection, key, first, last) if is_record else "":
            move = Operation.RESTORE if state == "live" else Operation.REMOVE
            actor.at(*answering[0]).require(move.on(resource))
            undo_it = partial(_undo_move, state=state)
        before = get(connection, key)
        outcome.name = before.name if before else ""
        if before and before.state == "live" and (first == 1 or state == "removed"):
            records.require_to_end(connection, actor, before, Operation.REMOVE.on(resource))
        if undo_it(connection, credit, key, first, last):
            outcome.result = "updated"
            outcome.reason = (
                Message("It is removed.") if first == 1 else Message("It is as before the import.")
            )
        if before and not before.public and (now := get(connection, key)) and now.public:
            outcome.warnings.append(
                Message("The import had made it private, so it is public again.")
            )
    except Problem as problem:
        outcome.refuse(problem.detail)
    return outcome


def _sees(connection: Connection, actor: Actor, key: int) -> bool:
    link = relationships.get(connection, key) if resource_of_key(key) == RELATIONSHIPS else None
    found = load(connection, filter(None, map(link.key_at, ENDS)) if link else [key]).values()
    return all(record.is_seen_by(actor.viewer) for record in found)


def _maintainers(connection: Connection, key: int, first: int) -> list[list[int | None]]:
    """A record's; or those of a relationship's ends, as it is and as it would be again."""
    if resource_of_key(key) != RELATIONSHIPS:
        return [[record.maintainer for record in load(connection, [key]).values()]]
    link = relationships.get(connection, key)
    documents = (link and link.document, revisions.document(connection, key, first - 1))
    return [maintainers_of(connection, document) for document in documents if document]


def _require_untransferred(
    connection: Connection, key: int, last: int, ends: Iterable[int | None] = ()
) -> None:
    """What is another institution's now stays, and so does a relationship between such records."""
    then = next(one.at for one in revisions.of(connection, key) if one.number == last)
    numbers = {
        end: revision.number
        for end in filter(None, ends)
        if (revision := revisions.as_of(connection, end, then))
    }
    if all(_is_transferred(connection, *one) for one in (numbers or {key: last}).items()):
        raise Conflict(Message("It has been given to another institution since, so it is kept."))


def _is_transferred(connection: Connection, key: int, since: int) -> bool:
    """To follow the merge of its institution is no transfer."""
    made = [one for one in maintainers.transfers_of(connection, key) if one.revision > since]
    if not made:
        return False
    giver, taker = (
        one and maintainers.successor_of(connection, one) for one in (made[0].giver, made[-1].taker)
    )
    return giver != taker


def _require_unsuppressed(connection: Connection, key: int, number: int) -> None:
    if number in suppressions.numbers(connection, key):
        raise Conflict(
            Message(
                "It would go back to revision {number}, which is suppressed, so it is kept.",
                number=number,
            )
        )


def _undo_relationship(
    connection: Connection, credit: Credit, key: int, first: int, last: int
) -> bool:
    stored, before = (
        relationships.get(connection, key),
        revisions.document(connection, key, first - 1),
    )
    if not stored or (stored.state, stored.document) == ("live", before):
        return False
    later = [r.action for r in revisions.of(connection, key) if r.number > last]
    if stored.state != "live" and (later or not before):
        return False
    if set(later) - {"joined"}:
        raise Conflict(Message("It has been edited since, so it is kept."))
    _require_untransferred(connection, key, last, map(stored.key_at, ENDS))
    # Saved as the import's own work, so that a later import may state the fact afresh.
    as_import = Credit(credit.author, credit.note, import_id=0)
    if not before:
        origins.forget_statements_of(connection, key)
        relationships.save(connection, "removed", stored, stored.document, as_import, "removed")
        return True
    _require_unsuppressed(connection, key, first - 1)
    type_ = relationships.types(connection)[before["type"]]
    linking.check(connection, EVERYTHING, type_, validate_relationship(type_, before, before), key)
    relationships.save(connection, "reverted", stored, before, as_import)
    return True


def _state_to_return_to(connection: Connection, key: int, first: int, last: int) -> str:
    """Empty unless the import moved the record into the recycle bin, or out of it."""
    history = revisions.of(connection, key) if first > 1 else []
    moves = [r.action for r in history if first <= r.number <= last and r.action in _BEFORE_MOVE]
    return _BEFORE_MOVE[moves[0]] if len(moves) % 2 else ""


def _undo_move(
    connection: Connection, credit: Credit, key: int, first: int, last: int, state: str
) -> bool:
    record, before = get(connection, key), revisions.document(connection, key, first - 1)
    if not (record and before) or (record.state, record.document) == (state, before):
        return False
    if record.state == "merged" or record.document != revisions.document(connection, key, last):
        raise Conflict(Message("It has been edited since, so it is kept."))
    _require_untransferred(connection, key, last)
    _require_unsuppressed(connection, key, first - 1)
    action = "reverted" if record.state == state else "restored" if state == "live" else "removed"
    # Saved as an import's work, so that a later one may prune it or bring it back.
    records.write(connection, [Write(action, record, before, state)], replace(credit, import_id=0))
    origins.step_back(connection, key, first - 1)
    return True


def _undo_record(connection: Connection, credit: Credit, key: int, first: int, last: int) -> bool:
    record, before = get(connection, key), revisions.document(connection, key, first - 1)
    if not record or record.document == before or (record.state == "removed" and not before):
        return False
    if record.state != "live":
        raise Conflict(
            Message("It has been {state} since, so it is kept.", state=state_in_words(record))
        )
    if record.document != revisions.document(connection, key, last):
        raise Conflict(Message("It has been edited since, so it is kept."))
    _require_untransferred(connection, key, last)
    if before:
        _require_unsuppressed(connection, key, first - 1)
        records.write(connection, [Write("reverted", record, before)], credit)
        origins.step_back(connection, key, first - 1)
    elif neighbours.total(connection, EVERYTHING, key):
        raise Conflict(Message("Other records have been related to it since, so it is kept."))
    else:
        records.write(connection, [Write("removed", record, record.document, "removed")], credit)
        origins.forget(connection, key)
    return True
