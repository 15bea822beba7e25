"""Coming into an institution, and who looks after its people."""

from sqlalchemy import Connection

from fnaa.registry.access import directory, granting, inheritance
from fnaa.registry.access.authentication import Authentication
from fnaa.registry.permissions import Actor, Permission
from fnaa.store import principals
from fnaa.store.principals import USER, Principal


def admit(
    connection: Connection, actor: Actor, user: Principal, institution: int, group: Principal
) -> None:
    """The user asked for this, so the actor need have no say over where they come from."""
    if user.institution != institution:
        granting.drop_own_rights(connection, actor.name, user)
        user = directory.set_institution(connection, actor.name, user, institution)
    granting.set_membership(connection, actor, user, group, True)


def deciders(
    connection: Connection, authentication: Authentication, institution: int
) -> list[Principal]:
    """Its managers who can be written to, or else whoever manages the users of all."""

    def may_decide(user: Principal) -> bool:
        actor = authentication.actor_for(connection, user)
        return actor.at(institution).may(Permission.UPDATE_USERS)

    def among(users: list[Principal]) -> list[Principal]:
        return [user for user in users if user.email and not user.disabled and may_decide(user)]

    return among(
        principals.where(connection, "kind = ? AND institution = ?", USER, institution)
    ) or among(inheritance.users_who_may(connection, Permission.UPDATE_USERS))
