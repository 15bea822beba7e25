"""Protection against lost updates."""

from collections.abc import Callable, Mapping

from fnaa.errors import Conflict, Invalid, PreconditionFailed
from fnaa.messages import Message

RevisionTest = Callable[[int], bool]
"""Whether the caller's `If-Match` accepts a revision."""


def check_revision(
    current: int, body: Mapping[str, object] | None, if_match: RevisionTest | None
) -> None:
    """With neither a revision nor `If-Match`, the write goes through."""
    if if_match and not if_match(current):
        raise PreconditionFailed(
            Message("It has changed: the revision is now {current}.", current=current),
            revision=current,
        )
    stated = revision_in(body or {})
    if stated not in (None, current):
        detail = Message(
            "This edit was made to revision {stated}, but the revision is now {current}.",
            stated=stated,
            current=current,
        )
        raise Conflict(detail, revision=current)


def revision_in(body: Mapping[str, object]) -> int | None:
    stated = body.get("revision")
    if stated is None or type(stated) is int:
        return stated
    raise Invalid.at("revision", Message("expected a whole number"))


def target_of(body: Mapping[str, object], field: str, addressed: str | None) -> str:
    """The identifier that an update is for: from its address, or from its body as in the paper."""
    stated = str(body.get(field) or "").strip()
    if addressed and stated and stated != addressed:
        raise Invalid.at(
            field, Message("expected {addressed}, as in the address", addressed=addressed)
        )
    if not (addressed or stated):
        raise Invalid.at(field, Message("expected the identifier of what is to be replaced"))
    return addressed or stated
