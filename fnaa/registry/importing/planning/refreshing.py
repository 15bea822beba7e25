"""A record whose source has come again: what the source changed, beside what was edited here."""

from typing import NamedTuple

import orjson

from fnaa.errors import Conflict, Invalid
from fnaa.formats.tables.rows import is_status_header
from fnaa.messages import Message
from fnaa.model.absorbing import change_as_absorbed
from fnaa.model.changes import merge
from fnaa.model.elements import INTERNAL_NOTES, Document
from fnaa.model.validation import validate_leniently
from fnaa.registry import linking, records
from fnaa.registry.importing.candidates import Candidate
from fnaa.registry.importing.own_records import OUR_FORMATS, may_compare
from fnaa.registry.importing.plan import RecordChange, state_in_words
from fnaa.registry.importing.planning.own_sources import OwnSources
from fnaa.registry.importing.planning.withdrawals import made_private, merged_into_public
from fnaa.registry.importing.run import Run
from fnaa.registry.permissions import Operation
from fnaa.store import revisions
from fnaa.store.lookups import Lookups
from fnaa.store.origins import Origin
from fnaa.store.records import Record
from fnaa.store.values import to_json

_PUBLIC = "publicEntity"
_NO_NEWS_AFTER = {"private": ("hidden",), "overruled": ("hidden", "private", "draft")}


class Earlier(NamedTuple):
    """A record as its source last gave it. `key` is its own, though it may have been merged."""

    key: int
    base: Document
    origin: Origin | None = None


def base_of(lookups: Lookups, origin: Origin, record: Record) -> Document:
    """What the source last said, or the record as it is for someone who may not know that."""
    if origin.base:
        base: Document = orjson.loads(origin.base)
    elif origin.revision == record.revision:
        return record.document
    else:
        base = revisions.document(lookups.connection, record.key, origin.revision) or {}
    is_usable = base and may_compare(lookups, record, origin.revision, base)
    return base if is_usable else record.document


def refreshed(
    lookups: Lookups, run: Run, candidate: Candidate, record: Record, earlier: Earlier
) -> RecordChange | None:
    """Bring in what the source changed, and keep what was edited here. None if all is the same."""
    public = _is_public(candidate, record, earlier)
    try:
        return _refreshed(lookups, run, candidate, record, earlier, public)
    except (Conflict, Invalid) as problem:
        if public or not record.public or record.key != earlier.key:
            raise
        # What is newly withheld does not stay public for want of agreement on the rest.
        change = made_private(run, record, candidate.outcome)
        candidate.outcome.refuse(
            Message("{reason} It becomes private all the same.", reason=problem.detail)
        )
        return change


def _refreshed(
    lookups: Lookups, run: Run, candidate: Candidate, record: Record, earlier: Earlier, public: bool
) -> RecordChange | None:
    kind, outcome, base = candidate.kind, candidate.outcome, earlier.base
    given, is_withheld = candidate.over(base), candidate.is_withheld
    viewer = run.actor.viewer.at(record.maintainer)
    old, ours, new = (
        viewer.shown(kind.name, document) for document in (base, record.document, given)
    )
    if record.state == "removed":
        outcome.warnings.append(Message("The record is in the recycle bin, and stays there."))
    if record.key != earlier.key:
        if is_withheld and record.public and (new != old or not public):
            raise merged_into_public(record, Message("withholds it"))
        public = record.public
    if public and candidate.visibility == "private" and not candidate.is_own:
        if new != old:
            raise Conflict(
                Message(
                    "The source withholds it and has changed it, but {record} was "
                    "published here. Make that private, and import again.",
                    record=record.identifier,
                )
            )
        outcome.warnings.append(Message("It was published here, and stays public."))
    if public and not record.public:
        outcome.reason = Message("The source says that it is public, so it is published.")
    elif not (public or is_withheld):
        outcome.reason = Message("It is private here, and stays so.")
    if new == old and public == record.public:
        if ours | {_PUBLIC: old.get(_PUBLIC)} != old:
            outcome.reason = Message("The source is the same; the edits made here are kept.")
        if INTERNAL_NOTES in candidate.document.keys() - new.keys():
            outcome.warnings.append(
                Message("Internal notes are proposed only along with another change.")
            )
        return _of_origin_alone(run, candidate, record, earlier)
    # Catalogues converge on one record, whose maintainer then decides on what the others say.
    is_proposed = (
        run.harvest is not None
        and record.key != earlier.key
        and record.maintainer != run.institution
        and bool(earlier.origin and OwnSources(lookups, run).has(earlier.origin))
    )
    if is_proposed:
        outcome.reason = Message("It was merged into another's record, so the change is proposed.")
    else:
        run.require(Operation.UPDATE, kind.name, record.maintainer)
    if record.state != "live":
        raise Conflict(
            Message(
                "The source changed, but {record} is {state}.",
                record=record.identifier,
                state=state_in_words(record),
            )
        )
    if record.key != earlier.key:
        old, new = change_as_absorbed(old, new, ours)
    merged = _merged(record, old, ours, new) | {_PUBLIC: public}
    if merged != new | {_PUBLIC: public}:
        outcome.warnings.append(
            Message("The source changed; the edits made here are kept beside it.")
        )
    if INTERNAL_NOTES in candidate.document.keys() - new.keys():
        merged[INTERNAL_NOTES] = candidate.document[INTERNAL_NOTES]
    document = records.with_unseen_notes(
        kind, validate_leniently(kind, merged, []), record.document, viewer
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
        candidate.provenance or None,
    )
    return RecordChange(kind, record, document, outcome, origin, candidate, is_proposed=is_proposed)


def _merged(record: Record, old: Document, ours: Document, new: Document) -> Document:
    merged, clashes = merge(old, ours, new)
    if clashes:
        reason = Message(
            "{elements} changed both in the source and in {record} here. "
            "The edit made here is kept; make the two agree and import again.",
            elements=[clash.element for clash in clashes],
            record=record.identifier,
        )
        if new.get(INTERNAL_NOTES) != old.get(INTERNAL_NOTES):
            reason = Message("{reason} The source may now withhold that text.", reason=reason)
        raise Conflict(reason)
    return merged


def _said_before(candidate: Candidate, earlier: Earlier) -> str:
    """`hidden` is private for a reason that was not noted."""
    if (origin := earlier.origin) and (origin.visibility or origin.outline):
        return origin.visibility or "unstated"
    if candidate.visibility == earlier.base.get("status") == "draft":
        return "draft"
    return "public" if earlier.base.get(_PUBLIC) else "hidden"


def _is_public(candidate: Candidate, record: Record, earlier: Earlier) -> bool:
    """Only a source that newly says so publishes or withholds: silence and repetition do not."""
    now, before = candidate.visibility, _said_before(candidate, earlier)
    if now == "unstated" or now == before or before in _NO_NEWS_AFTER.get(now, ()):
        return record.public
    # Another system's "published" is about that system, and it may have said so when overruled.
    if now == "public" and before in ("overruled", "hidden") and not _is_in_our_words(candidate):
        return record.public
    return now == "public"


def _is_in_our_words(candidate: Candidate) -> bool:
    headers = (h for target, h in candidate.source.columns or () if target == _PUBLIC)
    return candidate.source.format in OUR_FORMATS and not any(map(is_status_header, headers))


def _envelope(candidate: Candidate, earlier: Earlier) -> str | None:
    given = "" if candidate.source.stand_in else candidate.source.envelope
    return given or (earlier.origin and earlier.origin.envelope)


def _of_origin_alone(
    run: Run, candidate: Candidate, record: Record, earlier: Earlier
) -> RecordChange | None:
    """The record is the same, but its source may have said something new about it."""
    origin = earlier.origin
    may_update = run.may(Operation.UPDATE, candidate.kind.name, record.maintainer)
    if not origin or run.proposing or not may_update:
        return None
    now = origin._replace(visibility=candidate.visibility, envelope=_envelope(candidate, earlier))
    if origin.identity == candidate.formerly:
        identifier, agency, _ = candidate.identity
        now = now._replace(
            identifier=identifier, agency=agency, provenance=candidate.provenance or None
        )
    if now == origin:
        return None
    return RecordChange(candidate.kind, record, record.document, candidate.outcome, now, candidate)
