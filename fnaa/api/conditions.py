"""Entity tags, conditional requests, and what a cache may keep.

A tag is a revision and a digest of the reply, as in `3-9f2c…`. The digest tells representations
apart, whatever made them differ. A write compares only the revision, so any of them will do.
"""

import hashlib
from collections.abc import Iterable

from flask import Response, g, request
from werkzeug.datastructures import ETags

from fnaa.errors import PreconditionFailed
from fnaa.messages import Message
from fnaa.registry.preconditions import RevisionTest, check_revision
from fnaa.web.sessions import SAFE_METHODS

VARIES_BY = ("Accept", "Authorization", "Cookie")


def for_the_caller(response: Response, is_public: bool = False) -> Response:
    """Keeps a cache from giving the reply to someone who asked otherwise, or may see less."""
    response.vary.update(VARIES_BY)
    if g.get("varies_by_language"):
        response.vary.add("Accept-Language")
    caller = None if is_public else g.get("actor")
    if request.method in SAFE_METHODS and caller and caller.user_id:
        response.cache_control.private = True
    return response


def tagged(response: Response, revision: int, body: Iterable[bytes] | None = None) -> Response:
    """With its ETag; as a 304, to a reader who has it already. A streamed one gives its `body`."""
    digest = hashlib.sha256(f"{response.mimetype} ".encode())
    for piece in [response.get_data()] if body is None else body:
        digest.update(piece)
    tag = f"{revision}-{digest.hexdigest()[:16]}"
    response.set_etag(tag)
    response.cache_control.no_cache = True
    if request.method in SAFE_METHODS:
        check_revision(revision, None, _is_expected)
        if request.if_none_match.contains_weak(tag):
            response.status_code = 304
    return response


def if_match() -> RevisionTest | None:
    """What `If-Match` and `If-None-Match` ask of the revision that a write would change."""
    return _may_be_changed if request.if_match or request.if_none_match else None


def _may_be_changed(revision: int) -> bool:
    if _names(request.if_none_match, revision):
        detail = Message(
            "It exists, at revision {revision}, which If-None-Match rules out.", revision=revision
        )
        raise PreconditionFailed(detail, revision=revision)
    return _is_expected(revision)


def _is_expected(revision: int) -> bool:
    return not request.if_match or _names(request.if_match, revision)


def _names(tags: ETags, revision: int) -> bool:
    """A bare revision counts too, and so does a tag that compression has made weak."""
    named = {tag.partition("-")[0] for tag in tags.as_set(include_weak=True) if tag}
    return tags.star_tag or str(revision) in named
