"""What a user or group may do, counting the groups that it is in."""

from sqlalchemy import Connection

from fnaa.registry.permissions import ADMINISTRATORS, ALL, ANONYMOUS, FOR_OWN
from fnaa.store import principals
from fnaa.store.principals import GROUP, Principal

Route = tuple[str, ...]
"""The groups through which a permission arrives, nearest first; empty for a direct grant."""


def granted(connection: Connection, principal: Principal) -> frozenset[str]:
    """Administrators hold every permission, including those that a later release adds."""
    if (principal.kind, principal.name) == (GROUP, ADMINISTRATORS):
        return ALL
    return principals.granted_to(connection, principal.id) & ALL


def ancestry(connection: Connection, principal: Principal) -> dict[Principal, Route]:
    """The principal and every group above it, each by its shortest route."""
    routes: dict[Principal, Route] = {principal: ()}
    pending = [principal]
    for member in pending:
        for group in principals.groups_of(connection, member.id):
            if group not in routes:
                routes[group] = (*routes[member], group.name)
                pending.append(group)
    return routes


def permissions_of(connection: Connection, principal: Principal) -> frozenset[str]:
    return frozenset().union(*(granted(connection, p) for p in ancestry(connection, principal)))


def everyone(connection: Connection) -> Principal:
    """The group whose permissions all callers have, signed in or not."""
    group = principals.named(connection, GROUP, ANONYMOUS)
    assert group, "built-in groups cannot be removed"
    return group


def explain(connection: Connection, principal: Principal) -> dict[str, list[Route]]:
    """Each permission, with every route by which it arrives."""
    holders = list(ancestry(connection, principal).items())
    if principal.kind != GROUP:
        holders += [
            (p, (ANONYMOUS, *r)) for p, r in ancestry(connection, everyone(connection)).items()
        ]
    routes: dict[str, list[Route]] = {}
    for holder, route in holders:
        for permission in granted(connection, holder):
            routes.setdefault(permission, []).append(route)
    return dict(sorted(routes.items()))


def users_who_may(
    connection: Connection, permission: str, *institutions: int | None
) -> list[Principal]:
    """Everywhere, or for their own institution if it is one of these."""
    administrators = principals.named(connection, GROUP, ADMINISTRATORS)
    holders = [
        *principals.holders_of(connection, permission),
        administrators.id if administrators else 0,
    ]
    users = principals.users_within(connection, holders)
    narrow = FOR_OWN.get(permission) if any(institutions) else None
    if narrow and (holders := principals.holders_of(connection, narrow)):
        members = principals.users_within(connection, holders)
        users += [
            user
            for user in members
            if user.institution and user.institution in institutions and user not in users
        ]
    return users
