"""The page in which every list comes."""

from dataclasses import dataclass
from typing import Generic, NamedTuple, TypeVar

T = TypeVar("T")


class Window(NamedTuple):
    """Which part of a list is wanted."""

    offset: int = 0
    limit: int = 20


@dataclass(frozen=True)
class Page(Generic[T]):
    total: int
    items: list[T]

    @classmethod
    def cut(cls, items: list[T], window: Window) -> "Page[T]":
        return cls(len(items), items[window.offset : window.offset + window.limit])
