"""Values in the form in which they are stored, and in portions of a size to store."""

from collections.abc import Iterable, Iterator
from datetime import UTC, datetime
from itertools import islice
from typing import TypeVar

import orjson

_T = TypeVar("_T")


def batches(items: Iterable[_T], size: int) -> Iterator[list[_T]]:
    iterator = iter(items)
    while batch := list(islice(iterator, size)):
        yield batch


def to_json(value: object) -> str:
    return orjson.dumps(value).decode()


def timestamp(moment: datetime | None = None) -> str:
    """A moment, now by default, as it is stored and shown."""
    return (moment or datetime.now(UTC)).strftime("%Y-%m-%dT%H:%M:%S.%fZ")
