"""Messages inside JSON: said in one language, or kept whole to be said later in any."""

from collections.abc import Callable
from typing import Any

import orjson

from fnaa.messages import Message


def dumps(value: object, written: Callable[[Message], object]) -> bytes:
    """`written` gives what stands for each message."""

    def plain(other: Any) -> object:
        if isinstance(other, Message):
            other = written(other)
        if isinstance(other, str):
            return str.__str__(other)
        if isinstance(other, dict):
            return dict(other)
        if isinstance(other, list):
            return list(other)
        raise TypeError(type(other))

    return orjson.dumps(value, plain, orjson.OPT_PASSTHROUGH_SUBCLASS)


def kept(value: object) -> str:
    return dumps(value, lambda m: {"template": m.template, "values": m.values}).decode()


def restored(text: str) -> Any:
    """What was `kept`. Its keys must be ours, or a user's could pass for a message."""
    return _restored(orjson.loads(text))


def _restored(value: Any) -> Any:
    if isinstance(value, list):
        return [*map(_restored, value)]
    if not isinstance(value, dict):
        return value
    members = {name: _restored(member) for name, member in value.items()}
    if members.keys() == {"template", "values"}:
        return Message(members["template"], **members["values"])
    return members
