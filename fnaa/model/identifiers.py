"""Identifiers such as `fnaa:p:12`, and the integer keys that stand for them in storage.

A key holds the resource in its leading digit, so each converts to the other with no look-up.
"""

import re
from functools import lru_cache

from fnaa.model.elements import Kind
from fnaa.model.kinds import KINDS, RELATIONSHIPS

KEYS_PER_RESOURCE = 10**12
# Stored keys depend on this order.
_LETTERS = "pfher"
_RESOURCES = {kind.letter: name for name, kind in KINDS.items()} | {"r": RELATIONSHIPS}
_FIRST_KEYS = {
    _RESOURCES[letter]: (index + 1) * KEYS_PER_RESOURCE for index, letter in enumerate(_LETTERS)
}
_IDENTIFIER = re.compile(rf"fnaa:([{_LETTERS}]):([1-9][0-9]{{0,10}})")


def make_key(resource: str, number: int) -> int:
    return _FIRST_KEYS[resource] + number


def key_range(resource: str) -> tuple[int, int]:
    return make_key(resource, 0), make_key(resource, KEYS_PER_RESOURCE - 1)


@lru_cache(maxsize=8192)
def key_of(identifier: str | None, resource: str | None = None) -> int | None:
    """None for text that is no identifier, or one of another resource than that given."""
    found = _IDENTIFIER.fullmatch(identifier.strip()) if identifier else None
    if not found or resource not in (None, _RESOURCES[found[1]]):
        return None
    return make_key(_RESOURCES[found[1]], int(found[2]))


@lru_cache(maxsize=8192)
def identifier_of(key: int) -> str:
    index, number = divmod(key, KEYS_PER_RESOURCE)
    return f"fnaa:{_LETTERS[index - 1]}:{number}"


def resource_of_key(key: int) -> str:
    return _RESOURCES[_LETTERS[key // KEYS_PER_RESOURCE - 1]]


def kind_of_key(key: int) -> Kind:
    return KINDS[resource_of_key(key)]
