"""A record whose source has come again: what the source changed, beside what was edited here."""

from typing import NamedTuple

from fnaa.errors import Conflict
from fnaa.model.absorbing import as_absorbed
from fnaa.model.changes import merge
from fnaa.model.elements import INTERNAL_NOTES, Document
from fnaa.model.validation import validate_leniently
from fnaa.registry import linking, records
from fnaa.registry.importing.candidates import Candidate
from fnaa.registry.importing.own_records import OUR_FORMATS
from fnaa.registry.importing.plan import RecordChange
from fnaa.registry.importing.run import Run
from fnaa.registry.permissions import Operation
from fnaa.store.lookups import Lookups
from fnaa.store.origins import Origin
from fnaa.store.records import Record
from fnaa.store.values import to_json

_PUBLIC = "publicEntity"


class Earlier(NamedTuple):
    """A record as its source last gave it. `key` is its own, though it may have been merged."""

    key: int
    base: Document
    origin: Origin | None = None


def refreshed(
    lookups: Lookups, run: Run, candidate: Candidate, record: Record, earlier: Earlier
) -> RecordChange | None:
    """Bring in what the source changed, and keep what was edited here. None if all is the same."""
    kind, outcome, base = candidate.kind, candidate.outcome, earlier.base
    given, public = candidate.over(base), _is_public(candidate, record, earlier)
    old, ours, new = (
        run.actor.viewer.shown(kind.name, document) for document in (base, record.document, given)
    )
    is_withheld = not candidate.document[_PUBLIC]
    if record.state == "removed":
        outcome.warnings.append("The record is in the recycle bin, and stays there.")
    if record.key != earlier.key:
        if is_withheld and record.public and (new != old or not public):
            raise Conflict(
                f"The source withholds it, but it was merged into {record.identifier}, which is "
                "public. Undo the merge, or edit that record."
            )
        public = record.public
    if not (public or is_withheld):
        outcome.reason = "It is private here, and stays so."
    if new == old and public == record.public:
        if ours | {_PUBLIC: old.get(_PUBLIC)} != old:
            outcome.reason = "The source is the same; the edits made here are kept."
        if INTERNAL_NOTES in candidate.document.keys() - new.keys():
            outcome.warnings.append("Internal notes are proposed only along with another change.")
        return _of_origin_alone(run, candidate, record, earlier)
    run.require(Operation.UPDATE, kind.name)
    if record.state != "live":
        raise Conflict(f"The source changed, but {record.identifier} is {record.state}.")
    if record.key != earlier.key:
        old, new = as_absorbed(old), as_absorbed(new)
    merged = _merged(record, old, ours, new) | {_PUBLIC: public}
    if merged != new | {_PUBLIC: public}:
        outcome.warnings.append("The source changed; the edits made here are kept beside it.")
    if INTERNAL_NOTES in candidate.document.keys() - new.keys():
        merged[INTERNAL_NOTES] = candidate.document[INTERNAL_NOTES]
    document = records.with_unseen_notes(
        kind, validate_leniently(kind, merged, []), record.document, run.actor.viewer
    )
    linking.check_roles_kept(lookups.connection, record, document)
    if is_revision := document != record.document:
        outcome.result = "updated"
    # A later plan uses this as its base only for someone who could see it.
    given[_PUBLIC] = public and not is_withheld
    origin = Origin(
        *candidate.identity,
        earlier.key,
        record.revision + is_revision,
        False,
        None if document == given and record.key == earlier.key else to_json(given),
        to_json(base),
        candidate.visibility,
        _envelope(candidate, earlier),
    )
    return RecordChange(kind, record, document, outcome, origin, candidate)


def _merged(record: Record, old: Document, ours: Document, new: Document) -> Document:
    merged, clashes = merge(old, ours, new)
    if clashes:
        elements = ", ".join(clash.element for clash in clashes)
        raise Conflict(
            f"{elements} changed both in the source and in {record.identifier} here. "
            "The edit made here is kept; make the two agree and import again."
        )
    return merged


def _said_before(candidate: Candidate, earlier: Earlier) -> str:
    if (origin := earlier.origin) and (origin.visibility or origin.outline):
        return origin.visibility or "unstated"
    if candidate.visibility == earlier.base.get("status") == "draft":
        return "draft"
    return "public" if earlier.base.get(_PUBLIC) else "private"


def _is_public(candidate: Candidate, record: Record, earlier: Earlier) -> bool:
    """Only a source that newly says so publishes or withholds: silence and repetition do not."""
    now, before = candidate.visibility, _said_before(candidate, earlier)
    if now == "unstated" or now == before or {now, before} == {"private", "overruled"}:
        return record.public
    # Another system's "published" is about that system, and it said the same when overruled.
    if before == "overruled" and now == "public" and candidate.source.format not in OUR_FORMATS:
        return record.public
    return now == "public"


def _envelope(candidate: Candidate, earlier: Earlier) -> str | None:
    given = "" if candidate.source.stand_in else candidate.source.envelope
    return given or (earlier.origin and earlier.origin.envelope)


def _of_origin_alone(
    run: Run, candidate: Candidate, record: Record, earlier: Earlier
) -> RecordChange | None:
    """The record is the same, but its source may have said something new about it."""
    origin = earlier.origin
    if not origin or run.proposing or not run.may(Operation.UPDATE, candidate.kind.name):
        return None
    now = origin._replace(visibility=candidate.visibility, envelope=_envelope(candidate, earlier))
    if now == origin:
        return None
    return RecordChange(candidate.kind, record, record.document, candidate.outcome, now, candidate)
