"""Requests a minute from one address. Each worker counts for itself, so that reads never write."""

import time
from collections import Counter

from fnaa.errors import TooManyRequests
from fnaa.messages import Message
from fnaa.settings import Settings

_MOST_ADDRESSES = 100_000


class RateLimit:
    def __init__(self, settings: Settings) -> None:
        self.limit = settings.rate_limit
        self.exempt = frozenset(settings.rate_limit_exempt.replace(",", " ").split())
        self._ends = 0.0
        self._counts: Counter[str] = Counter()

    def count(self, address: str) -> TooManyRequests | None:
        """The refusal, once the address is over the limit."""
        if not (self.limit and address) or address in self.exempt:
            return None
        now = time.monotonic()
        if now >= self._ends or len(self._counts) > _MOST_ADDRESSES:
            self._ends, self._counts = now + 60, Counter()
        self._counts[address] += 1
        if self._counts[address] > self.limit:
            detail = Message(
                "The limit is {limit:,} requests a minute from one address.", limit=self.limit
            )
            return TooManyRequests(detail, retryAfter=int(self._ends - now) + 1)
        return None
