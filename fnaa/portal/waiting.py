"""What awaits the caller, for the page that signing in leads to."""

from datetime import UTC, datetime, timedelta
from typing import NamedTuple

from fnaa.portal.offers import may_any, may_open
from fnaa.portal.pages.account import own_requests
from fnaa.registry.access.access_requests import ShownRequest
from fnaa.registry.paging import Window
from fnaa.store.access_requests import WAITING
from fnaa.store.proposals import WAITING_STATES, QueueFilter
from fnaa.store.values import timestamp
from fnaa.web.context import actor, registry

_ANSWER_SHOWN_FOR = timedelta(days=7)
_ONE = Window(0, 1)
_UNDECIDED = QueueFilter(WAITING_STATES)


class _Waiting(NamedTuple):
    own_request: ShownRequest | None = None
    requests: int = 0
    proposals: int = 0
    news: int = 0


def waiting() -> _Waiting:
    caller = actor()
    if not caller.user_id or caller.token:
        return _Waiting()
    decides = may_any("decide", "validate")
    return _Waiting(
        _own_request(),
        registry().access_requests.waiting(caller) if may_open("joining.requests") else 0,
        registry().proposals.page(caller, _UNDECIDED, _ONE).total if decides else 0,
        registry().watching.news(caller, _ONE, unread_only=True).unread,
    )


def _own_request() -> ShownRequest | None:
    """The latest, while it waits and for some days after it is answered."""
    if not (own := own_requests()):
        return None
    latest, since = own[0].request, timestamp(datetime.now(UTC) - _ANSWER_SHOWN_FOR)
    is_news = latest.state == WAITING or (latest.decider and latest.modified > since)
    return own[0] if is_news else None
