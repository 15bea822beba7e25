"""Asking to join an institution, and deciding who does."""

from dataclasses import dataclass, replace

from sqlalchemy import Connection

from fnaa.errors import Conflict, Forbidden, Invalid, NotFound, NotSignedIn
from fnaa.messages import Message
from fnaa.model.identifiers import identifier_of
from fnaa.model.validation import require_text
from fnaa.registry.access import belonging, directory, throttle
from fnaa.registry.access.accounts import require_user
from fnaa.registry.access.authentication import Authentication
from fnaa.registry.access.request_mail import RequestMail
from fnaa.registry.mail import Mailer
from fnaa.registry.paging import Page, Window
from fnaa.registry.permissions import Actor, Permission
from fnaa.registry.records import institution_named
from fnaa.store import access_requests, audit, principals, records
from fnaa.store.access_requests import (
    ACCEPTED,
    EVERY,
    REJECTED,
    WAITING,
    WITHDRAWN,
    AccessRequest,
    Reader,
    RequestFilter,
)
from fnaa.store.database import Database
from fnaa.store.principals import GROUP, Principal
from fnaa.store.records import Record
from fnaa.store.values import timestamp

DECIDING = Permission.UPDATE_USERS
_NOTE_LENGTH = 2000
_REQUESTS_IN_A_PERIOD = 10


@dataclass(frozen=True)
class ShownRequest:
    """`institution` is None where the caller may not see its record."""

    request: AccessRequest
    user: Principal
    institution: Record | None
    actions: list[str]

    @property
    def identifier(self) -> str:
        return identifier_of(self.request.institution)


class AccessRequests:
    def __init__(self, database: Database, authentication: Authentication, mailer: Mailer) -> None:
        self.database = database
        self._mail = RequestMail(mailer, authentication)

    def ask(
        self, actor: Actor, institution: str, note: str | None = None, destination: str = ""
    ) -> ShownRequest:
        """`destination` is a path in the portal, to which the mail of acceptance will lead."""
        require_user(actor)
        note = _checked(note)
        with self.database.writing() as connection:
            if not (user := principals.get(connection, actor.user_id)):
                raise NotSignedIn(Message("Sign in to do this."))
            if not (key := institution_named(connection, actor, institution, "institution")):
                raise Invalid.at("institution", Message("expected an institution"))
            if earlier := _waiting(connection, user.id, key):
                raise Conflict(
                    Message("You have already asked to join this institution."), id=earlier[0].id
                )
            throttle.spend(connection, {f"access request by {user.id}": _REQUESTS_IN_A_PERIOD})
            request = access_requests.add(connection, user.id, key, note, destination)
            _audit(connection, actor, request, user)
            self._mail.tell_deciders(connection, request, user)
            return _shown(connection, actor, request)

    def page(
        self, actor: Actor, wanted: RequestFilter, window: Window, with_own: bool = True
    ) -> Page[ShownRequest]:
        """Those that the actor may decide, and their own."""
        require_user(actor, DECIDING)
        reader = _reader(actor, with_own)
        with self.database.reading() as connection:
            found = access_requests.latest(connection, reader, wanted, *window)
            total = access_requests.count(connection, reader, wanted)
            return Page(total, [_shown(connection, actor, request) for request in found])

    def get(self, actor: Actor, id_: int) -> ShownRequest:
        require_user(actor, DECIDING)
        with self.database.reading() as connection:
            return _shown(connection, actor, _find(connection, actor, id_))

    def waiting(self, actor: Actor, institution: int | None = None) -> int:
        """How many the actor could decide now."""
        wanted = RequestFilter(institution=institution, states=(WAITING,))
        with self.database.reading() as connection:
            return access_requests.count(connection, _reader(actor, with_own=False), wanted)

    def accept(self, actor: Actor, id_: int, group: str, note: str | None = None) -> ShownRequest:
        with self.database.writing() as connection:
            request = _to_decide(connection, actor, id_)
            institution = records.get(connection, request.institution)
            if not institution or institution.state != "live":
                raise Conflict(Message("The institution is in the recycle bin."))
            (given,) = directory.all_named(connection, GROUP, [group], "group")
            belonging.admit(
                connection, actor, _user_of(connection, request), institution.key, given
            )
            request = replace(request, state=ACCEPTED, group_name=given.name, answer=_checked(note))
            return self._close(connection, actor, request)

    def reject(self, actor: Actor, id_: int, note: str | None) -> ShownRequest:
        with self.database.writing() as connection:
            request = _to_decide(connection, actor, id_)
            if not (answer := _checked(note)):
                raise Invalid.at("note", Message("expected a note, to reject a request"))
            return self._close(connection, actor, replace(request, state=REJECTED, answer=answer))

    def withdraw(self, actor: Actor, id_: int) -> ShownRequest:
        require_user(actor)
        with self.database.writing() as connection:
            request = _find(connection, actor, id_)
            if request.user_id != actor.user_id:
                raise Forbidden(Message("Only whoever made a request may withdraw it."))
            _require_waiting(request)
            return self._close(connection, actor, replace(request, state=WITHDRAWN))

    def _close(self, connection: Connection, actor: Actor, request: AccessRequest) -> ShownRequest:
        is_decided, user = request.state != WITHDRAWN, _user_of(connection, request)
        closed = replace(request, decider=actor.name if is_decided else "", modified=timestamp())
        # There are several only where the user asked two institutions that were then merged.
        for one in _waiting(connection, user.id, request.institution):
            own = {name: getattr(one, name) for name in ("id", "note", "destination", "created")}
            access_requests.save(connection, replace(closed, **own))
        _audit(connection, actor, closed, user)
        if is_decided:
            self._mail.tell_user(connection, closed, user)
        return _shown(connection, actor, closed)


def _checked(note: str | None) -> str:
    require_text("note", note or "", _NOTE_LENGTH)
    return (note or "").strip()


def _reader(actor: Actor, with_own: bool = True) -> Reader:
    at_home = actor.institution if actor.at_home.may(DECIDING) else None
    return Reader(actor.user_id if with_own else None, at_home, actor.may(DECIDING))


def _waiting(connection: Connection, user_id: int, institution: int) -> list[AccessRequest]:
    wanted = RequestFilter(user_id=user_id, institution=institution, states=(WAITING,))
    return access_requests.latest(connection, EVERY, wanted)


def _find(connection: Connection, actor: Actor, id_: int) -> AccessRequest:
    wanted = RequestFilter(id=max(0, min(id_, 2**62)))
    if not (found := access_requests.latest(connection, _reader(actor), wanted)):
        raise NotFound(Message("There is no access request {id}.", id=id_))
    return found[0]


def _to_decide(connection: Connection, actor: Actor, id_: int) -> AccessRequest:
    actor.at_home.require(DECIDING)
    request = _find(connection, actor, id_)
    actor.at(request.institution).require(DECIDING)
    _require_waiting(request)
    return request


def _require_waiting(request: AccessRequest) -> None:
    if request.state != WAITING:
        raise Conflict(
            Message("This request has already been decided or withdrawn."), state=request.state
        )


def _user_of(connection: Connection, request: AccessRequest) -> Principal:
    user = principals.get(connection, request.user_id)
    assert user, "a request goes with its user"
    return user


def _shown(connection: Connection, actor: Actor, request: AccessRequest) -> ShownRequest:
    record, actions = records.get(connection, request.institution), []
    if request.state == WAITING:
        actions += ["accept", "reject"] if actor.at(request.institution).may(DECIDING) else []
        actions += ["withdraw"] if request.user_id == actor.user_id else []
    is_seen = record and record.state == "live" and record.is_seen_by(actor.viewer)
    return ShownRequest(
        request, _user_of(connection, request), record if is_seen else None, actions
    )


def _audit(connection: Connection, actor: Actor, request: AccessRequest, user: Principal) -> None:
    detail = f"{identifier_of(request.institution)} {request.group_name}".strip()
    audit.log(connection, actor.name, f"accessRequest.{request.state}", user.name, detail)
