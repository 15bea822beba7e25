"""Managing users and groups. The last administrator stays."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from sqlalchemy import Connection

from fnaa.errors import Conflict, Invalid, NotFound
from fnaa.messages import Message, by_english
from fnaa.model.elements import Document
from fnaa.model.identifiers import identifier_of, key_of
from fnaa.model.validation import require_text
from fnaa.registry.access import inheritance, passwords
from fnaa.registry.access.granting import drop_own_rights, require_above, set_grants, set_membership
from fnaa.registry.access.granting import require_holding as require_holding
from fnaa.registry.paging import Page, Window
from fnaa.registry.permissions import (
    ADMINISTRATORS,
    ANONYMOUS,
    DEFAULT_GROUPS,
    READERS,
    Actor,
    Permission,
)
from fnaa.registry.records import institution_named
from fnaa.store import audit, principals, tokens
from fnaa.store.database import Database
from fnaa.store.principals import GROUP, USER, Principal

_NAME = re.compile(r"\w[\w.@+-]{0,79}")
_EMAIL = re.compile(r"[\w.+'=#$%&*/!?^`{|}~-]{1,64}@[\w.-]{1,200}")
_BUILT_IN = (ANONYMOUS, READERS, ADMINISTRATORS)
_FIELDS = ("title", "email", "disabled")
_KINDS = by_english(Message("user"), Message("group"))


def create_default_groups(connection: Connection) -> None:
    for name, permissions in DEFAULT_GROUPS.items():
        principals.set_grants(connection, principals.add(connection, GROUP, name).id, permissions)


def find(connection: Connection, kind: str, name: str) -> Principal:
    if not (principal := principals.named(connection, kind, name)):
        raise NotFound(Message("There is no {kind} {name}.", kind=_KINDS[kind], name=name[:80]))
    return principal


def find_for(
    connection: Connection, actor: Actor, operation: str, kind: str, name: str
) -> Principal:
    actor.at_home.require(permission := f"{kind}s.{operation}")
    principal = find(connection, kind, name)
    actor.at(principal.institution).require(permission)
    return principal


def is_user_name(name: str) -> bool:
    return bool(_NAME.fullmatch(name)) and name.lower() != ANONYMOUS


def add(connection: Connection, by: str, kind: str, name: str) -> Principal:
    if not (is_user_name(name) if kind == USER else _NAME.fullmatch(name)):
        raise Invalid.at("name", Message("expected up to 80 letters, digits and . @ + - _"))
    if principals.named(connection, kind, name):
        raise Conflict(Message("There is already a {kind} {name}.", kind=_KINDS[kind], name=name))
    audit.log(connection, by, f"{kind}.created", name)
    return principals.add(connection, kind, name)


def set_details(connection: Connection, by: str, principal: Principal, body: Document) -> Principal:
    """The title, the e-mail address and whether the account is disabled, where they are given."""
    require_text("title", body.get("title", ""), 200)
    if body.get("email") and not _EMAIL.fullmatch(body["email"]):
        raise Invalid.at("email", Message("expected an e-mail address"))
    changed = {n: body[n] for n in _FIELDS if n in body and body[n] != getattr(principal, n)}
    if not changed:
        return principal
    detail = ", ".join(f"{name}: {value}" for name, value in changed.items())
    audit.log(connection, by, f"{principal.kind}.changed", principal.name, detail)
    if changed.keys() - {"title"}:
        tokens.revoke_all(connection, principal.id, tokens.RESET)
    if changed.get("disabled"):
        tokens.revoke_all(connection, principal.id, tokens.SESSION)
    return principals.save(connection, replace(principal, **changed))


def set_password(connection: Connection, by: str, user: Principal, password_hash: str) -> Principal:
    """Ends whatever the old password had opened. Personal tokens are revoked one by one."""
    tokens.revoke_all(connection, user.id, tokens.SESSION, tokens.RESET, tokens.ACCESS)
    audit.log(connection, by, "user.passwordSet", user.name)
    return principals.save(connection, replace(user, password_hash=password_hash))


def describe(connection: Connection, principal: Principal) -> Document:
    document: Document = {
        "name": principal.name,
        "title": principal.title,
        "created": principal.created,
        "groups": [group.name for group in principals.groups_of(connection, principal.id)],
        "permissions": sorted(inheritance.granted(connection, principal)),
    }
    if principal.kind == USER:
        document |= {"email": principal.email, "disabled": bool(principal.disabled)}
        if principal.institution:
            document["institution"] = identifier_of(principal.institution)
        return document
    members = principals.members_of(connection, principal.id)
    return document | {
        "users": [member.name for member in members if member.kind == USER],
        "subgroups": [member.name for member in members if member.kind == GROUP],
    }


def set_institution(
    connection: Connection, by: str, user: Principal, institution: int | None
) -> Principal:
    detail = identifier_of(institution) if institution else "-"
    audit.log(connection, by, "user.institutionSet", user.name, detail)
    return principals.save(connection, replace(user, institution=institution))


class Directory:
    """`kind` is `user` or `group` throughout."""

    def __init__(self, database: Database) -> None:
        self.database = database

    def page(
        self,
        actor: Actor,
        kind: str,
        window: Window,
        containing: str = "",
        institution: int | None = None,
    ) -> Page[Document]:
        actor.at_home.require(reading := f"{kind}s.read")
        with self.database.reading() as connection:
            found = principals.where(connection, "kind = ?", kind)
            found = [one for one in found if actor.at(one.institution).may(reading)]
            found = [one for one in found if institution in (None, one.institution)]
            wanted = containing.lower()
            page = Page.cut(
                [p for p in found if wanted in f"{p.name} {p.title} {p.email}".lower()], window
            )
            return Page(page.total, [describe(connection, principal) for principal in page.items])

    def get(self, actor: Actor, kind: str, name: str) -> Document:
        with self._reading(actor, kind, name) as (connection, principal):
            return describe(connection, principal)

    def groups_to_give(self, actor: Actor, institution: int | None) -> list[Document]:
        """The name and title of each that the actor could put a user of that institution in."""
        actor.at(institution).require(Permission.CREATE_USERS, Permission.UPDATE_USERS)
        held = actor.holds_for(institution)
        with self.database.reading() as connection:
            return [
                {"name": group.name, "title": group.title}
                for group in principals.where(
                    connection, "kind = ? AND name <> ?", GROUP, ANONYMOUS
                )
                if inheritance.permissions_of(connection, group) <= held
            ]

    def may(self, actor: Actor, operation: str, kind: str, name: str) -> bool:
        """Whether the actor could `update` or `remove` it."""
        with self._reading(actor, kind, name) as (connection, principal):
            if not actor.at(principal.institution).may(f"{kind}s.{operation}"):
                return False
            held = inheritance.permissions_of(connection, principal)
            is_free = (kind, operation) == (GROUP, "update")
            return is_free or held <= actor.holds_for(principal.institution)

    def explain(self, actor: Actor, kind: str, name: str) -> dict[str, list[inheritance.Route]]:
        with self._reading(actor, kind, name) as (connection, principal):
            return inheritance.explain(connection, principal)

    @contextmanager
    def _reading(
        self, actor: Actor, kind: str, name: str
    ) -> Iterator[tuple[Connection, Principal]]:
        is_own = (kind, name) == (USER, actor.name) and actor.may(Permission.OWN_ACCOUNT)
        with self.database.reading() as connection:
            if is_own and actor.user_id:
                yield connection, find(connection, kind, name)
            else:
                yield connection, find_for(connection, actor, "read", kind, name)

    def create(self, actor: Actor, kind: str, body: Document) -> Document:
        """Whoever creates users only for their own institution need not name it."""
        actor.at_home.require(creating := f"{kind}s.create")
        with self._changing() as connection:
            principal = add(connection, actor.name, kind, body["name"])
            if not actor.may(creating):
                principal = set_institution(connection, actor.name, principal, actor.institution)
                body = {
                    name: value for name, value in body.items() if value or name != "institution"
                }
            return self._apply(connection, actor, principal, body, creating)

    def update(self, actor: Actor, kind: str, name: str, body: Document) -> Document:
        """What the body leaves out stays as it is."""
        with self._changing() as connection:
            principal = find_for(connection, actor, "update", kind, name)
            return self._apply(connection, actor, principal, body, f"{kind}s.update")

    def send_away(self, actor: Actor, name: str) -> None:
        """Out of their institution, and out of the groups that go with one."""
        with self._changing() as connection:
            user = find_for(connection, actor, "update", USER, name)
            require_above(connection, actor, user)
            drop_own_rights(connection, actor.name, user)
            set_institution(connection, actor.name, user, None)

    def remove(self, actor: Actor, kind: str, name: str) -> None:
        with self._changing() as connection:
            principal = find_for(connection, actor, "remove", kind, name)
            if kind == GROUP and principal.name in _BUILT_IN:
                raise Conflict(
                    Message("The group {name} is built in, and cannot be removed.", name=name)
                )
            require_above(connection, actor, principal)
            principals.delete(connection, principal.id)
            audit.log(connection, actor.name, f"{kind}.removed", principal.name)

    def audit_log(self, actor: Actor, window: Window) -> Page[Document]:
        actor.require(Permission.READ_AUDIT)
        with self.database.reading() as connection:
            return Page(*audit.page(connection, *window))

    def has_users(self) -> bool:
        with self.database.reading() as connection:
            return bool(principals.where(connection, "kind = ?", USER))

    @contextmanager
    def _changing(self) -> Iterator[Connection]:
        with self.database.writing() as connection:
            administrators = [find(connection, GROUP, ADMINISTRATORS).id]
            before = principals.users_within(connection, administrators)
            yield connection
            if before and not principals.users_within(connection, administrators):
                raise Conflict(Message("This would leave the registry with no administrator."))

    def _apply(
        self,
        connection: Connection,
        actor: Actor,
        principal: Principal,
        body: Document,
        permission: str,
    ) -> Document:
        institution = principal.institution
        if principal.kind == USER:
            # Whoever sets a user's password or address can act as that user.
            require_above(connection, actor, principal)
            if "institution" in body and key_of(body["institution"]) != (institution or -1):
                named = institution_named(connection, actor, body["institution"], "institution")
                institution = named or None
        if institution and institution != principal.institution:
            actor.at(institution).require(permission)
            principal = set_institution(connection, actor.name, principal, institution)
            require_above(connection, actor, principal)
        principal = set_details(connection, actor.name, principal, body)
        if "password" in body:
            password_hash = passwords.hashed(body["password"], principal.name)
            principal = set_password(connection, actor.name, principal, password_hash)
        if "permissions" in body:
            set_grants(connection, actor, principal, set(body["permissions"]))
        now = describe(connection, principal)
        for field, kind in (("groups", GROUP), ("users", USER), ("subgroups", GROUP)):
            if field not in body:
                continue
            before, after = (all_named(connection, kind, d[field], field) for d in (now, body))
            for other in sorted(before ^ after, key=lambda other: other.name):
                pair = (principal, other) if field == "groups" else (other, principal)
                set_membership(connection, actor, *pair, other in after)
        # Last, for whoever sends a user away may no longer change their groups.
        if principal.institution and not institution:
            if not actor.may(permission):
                drop_own_rights(connection, actor.name, principal)
            principal = set_institution(connection, actor.name, principal, None)
        return describe(connection, principal)


def all_named(connection: Connection, kind: str, names: list[str], field: str) -> set[Principal]:
    try:
        return {find(connection, kind, name) for name in names}
    except NotFound as problem:
        raise Invalid.at(field, problem.detail) from None
