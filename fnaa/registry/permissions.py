"""Every permission, the groups that a new registry has, and the acting user."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from enum import StrEnum
from functools import cached_property, reduce

from fnaa.errors import Forbidden, NotSignedIn, OutOfScope
from fnaa.messages import Message
from fnaa.model.elements import Kind
from fnaa.model.kinds import KINDS, RELATIONSHIPS, RESOURCES
from fnaa.store.tokens import Token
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
    ERASE = "erase"
    HISTORY = "history"
    REVERT = "revert"
    PROPOSE_CREATE = "proposeCreate"
    PROPOSE_UPDATE = "proposeUpdate"
    PROPOSE_REMOVE = "proposeRemove"
    MERGE = "merge"
    PROPOSE_MERGE = "proposeMerge"
    DECIDE = "decide"
    VALIDATE = "validate"

    def on(self, resource: str) -> str:
        return f"{resource}.{self}"

    def on_any_kind(self) -> list[str]:
        return [self.on(kind) for kind in KINDS]

    def on_kind_or_any(self, kind: Kind | None) -> list[str]:
        return [self.on(kind.name)] if kind else self.on_any_kind()


class Permission(StrEnum):
    """The permissions that belong to no kind of record."""

    READ_TYPES = "relationshipTypes.read"
    CREATE_TYPES = "relationshipTypes.create"
    UPDATE_TYPES = "relationshipTypes.update"
    REMOVE_TYPES = "relationshipTypes.remove"
    READ_USERS = "users.read"
    CREATE_USERS = "users.create"
    UPDATE_USERS = "users.update"
    REMOVE_USERS = "users.remove"
    READ_GROUPS = "groups.read"
    CREATE_GROUPS = "groups.create"
    UPDATE_GROUPS = "groups.update"
    REMOVE_GROUPS = "groups.remove"
    GRANT = "permissions.grant"
    READ_AUDIT = "audit.read"
    READ_CHANGES = "changes.read"
    SUPPRESS = "revisions.suppress"
    REGISTER = "account.register"
    OWN_ACCOUNT = "account.manage"
    OWN_TOKENS = "account.tokens"
    IMPORT = "imports.create"
    MANAGE_IMPORTS = "imports.manage"
    CHANGE_MAINTAINERS = "maintainers.change"
    MANAGE_HARVESTS = "harvestSources.manage"


PROPOSING = {
    "create": Operation.PROPOSE_CREATE,
    "update": Operation.PROPOSE_UPDATE,
    "remove": Operation.PROPOSE_REMOVE,
    "merge": Operation.PROPOSE_MERGE,
}
"""The operation that proposes each direct one."""


_FOR_RECORDS_ONLY = (
    Operation.SEARCH,
    Operation.READ_PRIVATE,
    Operation.ERASE,
    Operation.MERGE,
    Operation.PROPOSE_MERGE,
)
# Whoever may edit or review a kind sees its private records, as the paper has it.
_SEES_PRIVATE = (
    Operation.READ_PRIVATE,
    Operation.CREATE,
    Operation.UPDATE,
    Operation.REMOVE,
    Operation.DECIDE,
    Operation.VALIDATE,
)
_SEES_INTERNAL_NOTES = (Operation.UPDATE, Operation.DECIDE, Operation.VALIDATE)


def everywhere(*operations: Operation) -> frozenset[str]:
    return frozenset(
        operation.on(resource)
        for operation in operations
        for resource in RESOURCES
        if resource != RELATIONSHIPS or operation not in _FOR_RECORDS_ONLY
    )


_MANAGING_USERS = frozenset(name.value for name in Permission if name.startswith("users."))
FOR_OWN = {
    name: f"{name}:own"
    for name in everywhere(*Operation) | _MANAGING_USERS
    # A relationship is seen by whoever sees both its ends, so it is narrowed through them.
    if name != Operation.READ.on(RELATIONSHIPS)
}
"""The permissions that can be granted for one's own institution alone, and their names then."""


def for_own(permissions: Iterable[str]) -> frozenset[str]:
    return frozenset(FOR_OWN[name] for name in permissions if name in FOR_OWN)


def _with_own_as_whole(permissions: frozenset[str]) -> frozenset[str]:
    return permissions | {name for name, narrow in FOR_OWN.items() if narrow in permissions}


ALL = everywhere(*Operation) | {name.value for name in Permission} | for_own(FOR_OWN)

ANONYMOUS, READERS, ADMINISTRATORS = "anonymous", "readers", "administrators"
_READING = everywhere(Operation.SEARCH, Operation.READ, Operation.HISTORY) | {
    Permission.READ_TYPES.value,
    Permission.READ_CHANGES.value,
}
_PROPOSING = _READING | everywhere(*PROPOSING.values()) | {Permission.IMPORT.value}
_EDITING = _PROPOSING | everywhere(
    Operation.READ_PRIVATE,
    Operation.CREATE,
    Operation.UPDATE,
    Operation.REMOVE,
    Operation.RESTORE,
    Operation.REVERT,
    Operation.MERGE,
)
_REVIEWING = _PROPOSING | everywhere(Operation.READ_PRIVATE, Operation.DECIDE, Operation.VALIDATE)
OWN = frozenset({Permission.OWN_ACCOUNT.value, Permission.OWN_TOKENS.value})
"""These mean nothing to a visitor."""

INSTITUTION_EDITORS, INSTITUTION_MANAGERS = "institutionEditors", "institutionManagers"
_EDITING_OWN = _PROPOSING | OWN | for_own(_EDITING - _PROPOSING)

DEFAULT_GROUPS = {
    ANONYMOUS: _READING | {Permission.REGISTER.value},
    READERS: _READING | OWN,
    "contributors": _PROPOSING | OWN,
    "editors": _EDITING | OWN,
    "reviewers": _REVIEWING | OWN,
    ADMINISTRATORS: ALL,
    INSTITUTION_EDITORS: _EDITING_OWN,
    INSTITUTION_MANAGERS: _EDITING_OWN | for_own(_REVIEWING - _PROPOSING | _MANAGING_USERS),
}
SCOPES = {"read": _READING, "propose": _PROPOSING, "write": _EDITING, "review": _REVIEWING}


def permissions_in_scope(scope: str) -> frozenset[str]:
    """A scope lists names from `SCOPES`, and permissions. An empty one has no limit."""
    named = frozenset().union(*(SCOPES.get(name, {name}) for name in scope.split()))
    return named | for_own(named) or ALL


@dataclass(frozen=True)
class Actor:
    """Whoever is acting: a user, a visitor who has not signed in, or the command line."""

    name: str
    permissions: frozenset[str]
    user_id: int | None = None
    token: Token | None = None
    """The token with which the user came, whose scope has narrowed `permissions`."""
    fixed_viewer: Viewer | None = None
    institution: int | None = None
    """The key of the producing entity to which the user belongs."""
    out_of_scope: frozenset[str] = frozenset()
    """What the user holds, and the token leaves out."""

    @property
    def is_visitor(self) -> bool:
        return self.user_id is None and self.name == ANONYMOUS

    def at(self, *institutions: int | None) -> "Actor":
        """As they stand towards what any of these answers for. This is the one rule of `:own`.

        It is for asking `may` and `require`, and is not to be acted with.
        """
        return self.at_home if self.institution and self.institution in institutions else self

    @cached_property
    def at_home(self) -> "Actor":
        """Towards their own institution, so it may do whatever they may do anywhere."""
        if not self.institution:
            return self
        return replace(
            self,
            permissions=self._as_if_national.permissions,
            out_of_scope=_with_own_as_whole(self.out_of_scope),
            fixed_viewer=self.viewer,
        )

    @cached_property
    def _as_if_national(self) -> "Actor":
        """Someone who holds everywhere what this actor holds at home."""
        return Actor(self.name, _with_own_as_whole(self.permissions))

    def holds_for(self, institution: int | None) -> frozenset[str]:
        """The permissions that they could pass on to a user of that institution."""
        everywhere_ = self.permissions - for_own(FOR_OWN)
        return everywhere_ | for_own(self.at(institution).permissions)

    def may(self, *permissions: str) -> bool:
        """Whether the actor holds any of these, and not just for their own institution."""
        return not self.permissions.isdisjoint(permissions)

    def require(self, *permissions: str) -> None:
        if self.may(*permissions):
            return
        if self.user_id is None:
            raise NotSignedIn(Message("Sign in to do this."))
        if left_out := [name for name in permissions if name in self.out_of_scope]:
            raise OutOfScope(left_out[0])
        wanted = reduce(lambda a, b: Message("{one} or {other}", one=a, other=b), permissions[:4])
        if len(permissions) > 4:
            wanted = Message("{wanted}, or the like", wanted=wanted)
        if self.may(*for_own(permissions)):
            raise Forbidden(
                Message(
                    "This needs the permission {wanted}, which you hold only for what your own "
                    "institution answers for.",
                    wanted=wanted,
                )
            )
        raise Forbidden(Message("This needs the permission {wanted}.", wanted=wanted))

    def as_if(self, stand_ins: dict[Operation, tuple[Operation, ...]]) -> "Actor":
        """With more operations wherever it holds their stand-in, but seeing no more than before."""
        more = {
            operation.on(resource)
            for held, operations in stand_ins.items()
            for operation in operations
            for resource in RESOURCES
            if self.may(held.on(resource))
        }
        return replace(self, permissions=self.permissions | more, fixed_viewer=self.viewer)

    def kinds_for(self, *operations: Operation) -> frozenset[str]:
        return frozenset(
            k for k in KINDS if self.may(*(operation.on(k) for operation in operations))
        )

    @cached_property
    def decides(self) -> frozenset[str]:
        """The resources whose proposals the actor may decide, at either stage."""
        return frozenset(
            r for r in RESOURCES if self.may(Operation.DECIDE.on(r), Operation.VALIDATE.on(r))
        )

    @cached_property
    def viewer(self) -> Viewer:
        private, internal = self.kinds_for(*_SEES_PRIVATE), self.kinds_for(*_SEES_INTERNAL_NOTES)
        kinds = self.kinds_for(Operation.READ) | private
        own = self._as_if_national.viewer if self.institution else None
        return self.fixed_viewer or Viewer(kinds, private, internal).with_own(self.institution, own)

    def viewer_of_links(self, include_private: bool = True) -> Viewer | None:
        """Whose relationships an export may include; None for an actor who may read none."""
        if not self.may(Operation.READ.on(RELATIONSHIPS)):
            return None
        return self.viewer if include_private else self.viewer.public_only()

    def viewer_for(self, *operations: Operation) -> Viewer:
        """The viewer, kept to the records on which the actor may do any of these."""
        anywhere = replace(self.viewer, institution=None, own=None)
        own = self.viewer.own or anywhere
        return anywhere.kept_to(self.kinds_for(*operations)).with_own(
            self.institution, own.kept_to(self.at_home.kinds_for(*operations))
        )

    @cached_property
    def searcher(self) -> Viewer:
        return self.viewer_for(Operation.SEARCH)


OPERATOR = Actor("command line", ALL)
"""Whoever runs `fnaa` on the server can already reach the database, and may do everything."""
