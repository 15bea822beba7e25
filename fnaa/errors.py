"""What can go wrong in a use case. Each interface turns these into its own kind of reply."""

from dataclasses import dataclass
from functools import reduce
from typing import Any

from fnaa.messages import Message


@dataclass(frozen=True)
class Fault:
    """One thing wrong with a body: where it is, and what was expected there."""

    path: str
    message: str
    line: int | None = None

    @property
    def detail(self) -> str:
        if not self.path:
            return self.message
        return Message("{path}: {message}", path=self.path, message=self.message)

    def __str__(self) -> str:
        return self.detail


class Problem(Exception):
    """A refusal whose message is safe to show to the caller. `members` add to the reply."""

    status = 400

    def __init__(self, detail: str, **members: Any) -> None:
        super().__init__(detail)
        self.detail = detail
        self.members = members


class Malformed(Problem):
    def __init__(self, detail: str, line: int | None = None) -> None:
        super().__init__(detail, **({"line": line} if line else {}))
        self.line = line


class NotSignedIn(Problem):
    status = 401


class Forbidden(Problem):
    status = 403


class OutOfScope(Forbidden):
    """The user holds `permission`, but the scope of their token leaves it out."""

    def __init__(self, permission: str) -> None:
        super().__init__(
            Message(
                "This needs the permission {permission}, which the token's scope leaves out.",
                permission=permission,
            )
        )
        self.permission = permission


class NotFound(Problem):
    status = 404


class TooSlow(Problem):
    status = 408


class Conflict(Problem):
    status = 409


class Gone(Problem):
    status = 410


class PreconditionFailed(Problem):
    status = 412


class TooLarge(Problem):
    status = 413


def _then(first: str, rest: str) -> str:
    return Message("{first}; {rest}", first=first, rest=rest)


class Invalid(Problem):
    status = 422

    def __init__(self, faults: list[Fault]) -> None:
        shown = [fault.detail for fault in faults[:5]]
        if len(faults) > 5:
            shown.append(Message("and {count} more", count=len(faults) - 5))
        super().__init__(reduce(_then, shown) if shown else "")
        self.faults = faults

    @classmethod
    def at(cls, path: str, message: str) -> "Invalid":
        return cls([Fault(path, message)])


class Unavailable(Problem):
    status = 503


class TooManyRequests(Problem):
    status = 429


class Moved(Problem):
    """The record was merged into another. A read is redirected there; anything else conflicts."""

    status = 409

    def __init__(self, identifier: str, survivor: str) -> None:
        detail = Message(
            "{identifier} was merged into {survivor}.", identifier=identifier, survivor=survivor
        )
        super().__init__(detail, mergedInto=survivor)
        self.identifier, self.survivor = identifier, survivor
