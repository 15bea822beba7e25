"""Proposals, and the trail of what was said and done about each."""

from dataclasses import asdict, dataclass
from typing import Any

import orjson
from sqlalchemy import Connection, and_, func, insert, or_, select, text, update

from fnaa.model.elements import Document
from fnaa.model.kinds import RELATIONSHIPS
from fnaa.model.relationships import ENDS
from fnaa.store import counters, relationships, sql, tables
from fnaa.store.records import load, merged_into
from fnaa.store.visibility import JOIN_ENDS, Viewer, visible, visible_ends

WAITING_STATES = ("submitted", "underReview")
OPEN_STATES = (*WAITING_STATES, "returned")
STATES = (*OPEN_STATES, "accepted", "rejected", "withdrawn")

_table = tables.proposals
_DOCUMENTS = ("document", "appraised", "source")


@dataclass
class Proposal:
    """`action` is `create`, `update`, `remove` or `merge`. `base` is the revision it was made from.

    `appraised` is what a first reviewer approved, as a change to `appraised_base`, when a second
    must validate it. `revision` counts the author's submissions.
    """

    resource: str
    action: str
    author_id: int
    author: str
    document: Document
    title: str
    note: str = ""
    subject: int | None = None
    base: int | None = None
    domain_key: int | None = None
    range_key: int | None = None
    id: int = 0
    revision: int = 1
    state: str = "submitted"
    reviewer: str | None = None
    appraiser: str | None = None
    appraised: Document | None = None
    appraised_base: int | None = None
    import_id: int | None = None
    digest: str | None = None
    source: Document | None = None
    """For one from an import: its origin, and the relations to load once it is accepted."""
    created: str = ""
    modified: str = ""
    duplicate_base: int | None = None
    """For a merge: the revision of the duplicate, `range_key`, that was proposed or appraised."""
    institution: int | None = None
    """Its author's, when it was submitted."""


@dataclass(frozen=True)
class QueueFilter:
    states: tuple[str, ...] = ()
    resource: str | None = None
    author: str | None = None
    record: int | None = None
    id: int | None = None
    import_id: int | None = None
    maintainer: int | None = None
    institution: int | None = None
    """That of the author."""


def _proposal(row: Any) -> Proposal:
    values = row._asdict()
    return Proposal(**values | {name: orjson.loads(values[name]) for name in _DOCUMENTS})


def save(connection: Connection, proposal: Proposal) -> None:
    is_new = not proposal.id
    proposal.modified = sql.timestamp()
    if is_new:
        proposal.id, proposal.created = counters.take(connection, "proposals"), proposal.modified
    values = asdict(proposal) | {name: sql.to_json(getattr(proposal, name)) for name in _DOCUMENTS}
    statement = insert(_table) if is_new else update(_table).where(_table.c.id == proposal.id)
    connection.execute(statement.values(values))


def page(
    connection: Connection,
    user_id: int | None,
    decides: frozenset[str],
    viewer: Viewer,
    wanted: QueueFilter,
    offset: int,
    limit: int,
    institution: int | None = None,
    decides_own: frozenset[str] = frozenset(),
) -> tuple[int, list[Proposal]]:
    """A user's own proposals and those of the resources that they decide, latest first.

    Those of `decides_own` count only where `institution` answers for them.
    """
    c = _table.c
    is_seen = or_(c.resource != RELATIONSHIPS, text(_sees_all(viewer)))
    theirs = [c.author_id == (user_id or -1), and_(c.resource.in_(sorted(decides)), is_seen)]
    if institution and (resources := sorted(decides_own - decides)):
        theirs.append(and_(c.resource.in_(resources), text(_answered_for(viewer, institution))))
    conditions: list[Any] = [or_(*theirs)]
    if wanted.maintainer is not None:
        conditions.append(text(_answered_for(viewer, wanted.maintainer)))
    if wanted.institution is not None:
        conditions.append(c.institution == wanted.institution)
    if wanted.states:
        conditions.append(c.state.in_(wanted.states))
    if wanted.resource:
        conditions.append(c.resource == wanted.resource)
    if wanted.author:
        conditions.append(c.author == wanted.author)
    if wanted.record is not None:
        keys = _keys_seen(connection, viewer, wanted.record)
        conditions.append(or_(*(k.in_(keys) for k in (c.subject, c.domain_key, c.range_key))))
    if wanted.import_id is not None:
        conditions.append(c.import_id == min(wanted.import_id, 2**62))
    if wanted.id is not None:
        conditions.append(c.id == wanted.id)
    total = connection.execute(
        select(func.count()).select_from(_table).where(*conditions)
    ).scalar_one()
    latest = select(_table).where(*conditions).order_by(c.id.desc()).offset(offset).limit(limit)
    return total, [_proposal(row) for row in connection.execute(latest)]


def _sees_all(viewer: Viewer) -> str:
    """The subject, the ends that are proposed, and the duplicate of a merge."""
    return (
        f"(EXISTS (SELECT 1 FROM proposals l {JOIN_ENDS} "
        f"WHERE l.id = proposals.id AND {visible_ends(viewer, None)}) "
        f"AND (proposals.subject IS NULL OR EXISTS (SELECT 1 FROM relationships l {JOIN_ENDS} "
        f"WHERE l.key = proposals.subject AND {visible_ends(viewer, None)}) "
        "OR EXISTS (SELECT 1 FROM records r "
        f"WHERE r.key = proposals.subject AND {visible(viewer, 'r', None)})))"
    )


def _answered_for(viewer: Viewer, institution: int) -> str:
    """The proposals on an institution's records, of those whose records the viewer sees."""

    def maintains(key: str) -> str:
        """The record, or the last of those it was merged into."""
        survivor = (
            "WITH RECURSIVE chain (key, next) AS (SELECT m.key, m.merged_into UNION "
            "SELECT n.key, n.merged_into FROM chain JOIN records n ON n.key = chain.next) "
            "SELECT key FROM chain WHERE next IS NULL"
        )
        return (
            "EXISTS (SELECT 1 FROM records r WHERE r.key = (SELECT CASE WHEN m.merged_into IS NULL "
            f"THEN m.key ELSE ({survivor}) END FROM records m WHERE m.key = {key}) "
            f"AND r.maintainer = {institution:d} AND {visible(viewer, 'r', None)})"
        )

    return (
        f"(CASE WHEN proposals.resource = '{RELATIONSHIPS}' "
        f"THEN {maintains('proposals.domain_key')} OR {maintains('proposals.range_key')} "
        "OR EXISTS (SELECT 1 FROM relationships l WHERE l.key = proposals.subject "
        f"AND ({maintains('l.domain_key')} OR {maintains('l.range_key')})) "
        f"WHEN proposals.subject IS NULL THEN proposals.institution = {institution:d} "
        f"ELSE {maintains('proposals.subject')} OR EXISTS (SELECT 1 FROM records r "
        f"WHERE r.key = proposals.range_key AND r.maintainer = {institution:d}) END "
        f"AND {_sees_all(viewer)})"
    )


def _keys_seen(connection: Connection, viewer: Viewer, key: int) -> list[int]:
    """A subject and all that was merged into it, as far as the viewer may know of them."""
    if link := relationships.get(connection, key):
        ends = load(connection, filter(None, map(link.key_at, ENDS)))
        return [key] * all(end.is_seen_by(viewer) for end in ends.values())
    found, pending = [], [key]
    while pending:
        seen = [r.key for r in load(connection, pending).values() if r.is_seen_by(viewer)]
        found += seen
        pending = [merged for one in seen for merged in merged_into(connection, one)]
    return found


def add_event(
    connection: Connection, proposal: Proposal, actor: str, action: str, note: str
) -> None:
    id_ = counters.take(connection, "proposal_events")
    event = (id_, proposal.id, sql.timestamp(), actor, action, proposal.state, note)
    sql.insert(connection, tables.proposal_events, [event])


def trail(connection: Connection, proposal: int) -> list[Document]:
    names = ("at", "actor", "action", "state", "note")
    statement = f"SELECT {','.join(names)} FROM proposal_events WHERE proposal = ? ORDER BY id"
    return [
        dict(zip(names, row, strict=True)) for row in sql.rows(connection, statement, [proposal])
    ]


def last_time(connection: Connection, proposal: int, *actions: str) -> str:
    """When any of these steps was last taken."""
    times = [event["at"] for event in trail(connection, proposal) if event["action"] in actions]
    return str(times[-1]) if times else ""


_WAITING = f"FROM proposals WHERE state IN {WAITING_STATES}"


def waiting_with(connection: Connection, digest: str) -> tuple[int, int] | None:
    """The proposal with this content that awaits a decision, and its import."""
    return next(
        iter(sql.rows(connection, f"SELECT id, import_id {_WAITING} AND digest = ?", [digest])),
        None,
    )


def waiting_from(connection: Connection, import_id: int) -> list[int]:
    return [
        row[0]
        for row in sql.rows(
            connection, f"SELECT id {_WAITING} AND import_id = ? ORDER BY 1", [import_id]
        )
    ]


def resources_from(connection: Connection, import_id: int) -> list[str]:
    return [
        row[0]
        for row in sql.rows(
            connection, f"SELECT DISTINCT resource {_WAITING} AND import_id = ?", [import_id]
        )
    ]
