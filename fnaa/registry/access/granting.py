"""Giving and taking permissions and groups. Nobody gives or takes what they do not hold."""

from collections.abc import Iterable, Set

from sqlalchemy import Connection

from fnaa.errors import Conflict, Forbidden, Invalid
from fnaa.messages import Message
from fnaa.registry.access import inheritance
from fnaa.registry.permissions import (
    ADMINISTRATORS,
    ALL,
    ANONYMOUS,
    FOR_OWN,
    READERS,
    Actor,
    Permission,
)
from fnaa.store import audit, principals
from fnaa.store.principals import GROUP, Principal


def require_holding(
    actor: Actor, permissions: Iterable[str], institution: int | None = None
) -> None:
    """`institution` is that of the user who has, or would have, the permissions."""
    if missing := sorted(set(permissions) - actor.holds_for(institution)):
        raise Forbidden(
            Message(
                "This involves permissions that you do not hold: {missing}.", missing=missing[:5]
            )
        )


def require_above(connection: Connection, actor: Actor, principal: Principal) -> None:
    """That the actor holds all that this user or group does."""
    require_holding(actor, inheritance.permissions_of(connection, principal), principal.institution)


def set_grants(
    connection: Connection, actor: Actor, principal: Principal, wanted: set[str]
) -> None:
    if unknown := sorted(wanted - ALL):
        raise Invalid.at(
            "permissions", Message("there is no permission {unknown}", unknown=unknown[0])
        )
    held = inheritance.granted(connection, principal)
    if wanted == held:
        return
    actor.require(Permission.GRANT)
    if (principal.kind, principal.name) == (GROUP, ADMINISTRATORS):
        raise Conflict(Message("Administrators always hold every permission."))
    require_holding(actor, wanted ^ held, principal.institution)
    _save_grants(connection, actor.name, principal, held, wanted)


def _save_grants(
    connection: Connection, by: str, principal: Principal, held: Set[str], wanted: Set[str]
) -> None:
    principals.set_grants(connection, principal.id, wanted)
    for action, changed in (("granted", wanted - held), ("revoked", held - wanted)):
        if changed:
            audit.log(
                connection,
                by,
                f"permissions.{action}",
                principal.name,
                " ".join(sorted(changed)),
            )


def set_membership(
    connection: Connection, actor: Actor, member: Principal, group: Principal, belongs: bool
) -> None:
    require_holding(actor, inheritance.permissions_of(connection, group), member.institution)
    if belongs and member.id in {above.id for above in inheritance.ancestry(connection, group)}:
        cycle = Message(
            "{member} cannot be in {group}: that makes a cycle",
            member=member.name,
            group=group.name,
        )
        raise Invalid.at("groups", cycle)
    if belongs and (member.kind, member.name) == (GROUP, ANONYMOUS):
        raise Invalid.at(
            "groups",
            Message("{group} is everyone; grant it permissions directly", group=ANONYMOUS),
        )
    _save_membership(connection, actor.name, member, group, belongs)


def _save_membership(
    connection: Connection, by: str, member: Principal, group: Principal, belongs: bool
) -> None:
    principals.set_membership(connection, member.id, group.id, belongs)
    action = "member.added" if belongs else "member.removed"
    audit.log(connection, by, action, group.name, member.name)


def drop_own_rights(connection: Connection, by: str, user: Principal) -> None:
    """What one institution gave a user is not for them to take to another. They can still read."""
    held = inheritance.granted(connection, user)
    if narrow := held & set(FOR_OWN.values()):
        _save_grants(connection, by, user, held, held - narrow)
    groups = principals.groups_of(connection, user.id)
    left = [g for g in groups if _depends_on_institution(inheritance.permissions_of(connection, g))]
    for group in left:
        _save_membership(connection, by, user, group, False)
    if left and left == groups and (readers := principals.named(connection, GROUP, READERS)):
        _save_membership(connection, by, user, readers, True)


def _depends_on_institution(permissions: Set[str]) -> bool:
    return any(own in permissions and name not in permissions for name, own in FOR_OWN.items())
