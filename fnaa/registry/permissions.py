"""Every permission, the groups that a new registry has, and the acting user."""

from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property

from fnaa.errors import Forbidden, NotSignedIn
from fnaa.model.kinds import KINDS, RELATIONSHIPS, RESOURCES
from fnaa.store.visibility import Viewer


class Operation(StrEnum):
    """What can be done to a resource. The permission is named like `functions.create`."""

    SEARCH = "search"
    READ = "read"
    READ_PRIVATE = "readPrivate"
    CREATE = "create"
    UPDATE = "update"
    REMOVE = "remove"
    RESTORE = "restore"

    def on(self, resource: str) -> str:
        return f"{resource}.{self}"

    def on_any_kind(self) -> list[str]:
        return [self.on(kind) for kind in KINDS]


class Permission(StrEnum):
    """The permissions that belong to no kind of record."""

    READ_TYPES = "relationshipTypes.read"
    CREATE_TYPES = "relationshipTypes.create"
    UPDATE_TYPES = "relationshipTypes.update"
    REMOVE_TYPES = "relationshipTypes.remove"
    READ_USERS = "users.read"
    CREATE_USERS = "users.create"
    UPDATE_USERS = "users.update"
    IMPORT = "imports.create"


_FOR_RECORDS_ONLY = (Operation.SEARCH, Operation.READ_PRIVATE)
# Whoever may edit a kind sees its private records, as the paper has it.
_SEES_PRIVATE = (Operation.READ_PRIVATE, Operation.CREATE, Operation.UPDATE, Operation.REMOVE)


def _everywhere(*operations: Operation) -> frozenset[str]:
    return frozenset(
        operation.on(resource)
        for operation in operations
        for resource in RESOURCES
        if resource != RELATIONSHIPS or operation not in _FOR_RECORDS_ONLY
    )


ALL = _everywhere(*Operation) | {permission.value for permission in Permission}

ANONYMOUS, READERS, ADMINISTRATORS = "anonymous", "readers", "administrators"
_READING = _everywhere(Operation.SEARCH, Operation.READ) | {Permission.READ_TYPES.value}
_EDITING = _everywhere(
    Operation.READ_PRIVATE, Operation.CREATE, Operation.UPDATE, Operation.REMOVE, Operation.RESTORE
) | {Permission.IMPORT.value}
DEFAULT_GROUPS = {
    ANONYMOUS: _READING,
    READERS: _READING,
    "contributors": _READING,
    "editors": _READING | _EDITING,
    "reviewers": _READING | _everywhere(Operation.READ_PRIVATE),
    ADMINISTRATORS: ALL,
}


@dataclass(frozen=True)
class Actor:
    """Whoever is acting: a user, a visitor who has not signed in, or the command line."""

    name: str
    permissions: frozenset[str]
    user_id: int | None = None

    def may(self, *permissions: str) -> bool:
        """Whether the actor holds any of these."""
        return not self.permissions.isdisjoint(permissions)

    def require(self, *permissions: str) -> None:
        if self.may(*permissions):
            return
        if self.user_id is None:
            raise NotSignedIn("Sign in to do this.")
        raise Forbidden(f"This needs the permission {' or '.join(permissions[:5])}.")

    def kinds_for(self, *operations: Operation) -> frozenset[str]:
        return frozenset(
            k for k in KINDS if self.may(*(operation.on(k) for operation in operations))
        )

    @cached_property
    def viewer(self) -> Viewer:
        private = self.kinds_for(*_SEES_PRIVATE)
        return Viewer(self.kinds_for(Operation.READ) | private, private)

    @cached_property
    def searcher(self) -> Viewer:
        """The viewer, kept to the kinds that the actor may search."""
        kinds = self.kinds_for(Operation.SEARCH)
        return Viewer(self.viewer.kinds & kinds, self.viewer.private_kinds & kinds)


OPERATOR = Actor("command line", ALL)
"""Whoever runs `fnaa` on the server can already reach the database, and may do everything."""
